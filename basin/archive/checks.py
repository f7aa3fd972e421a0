"""Signs that a mapping is wrong. An import is for good, so they are looked for before it is made."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from acquisition import Channel, RecordError, find_faults
from basin.archive.signals import Mapped
from basin.assessment.signals import sea_state
from survival.modeltest.methods import ROLL_LIMIT_DEG, Sea
from wavegen import WaveAnalysis, WaveError

FAR_OFF = 2.0
HEEL_SHORTFALL = 0.25
_SLIPS = (100, 1000, 1 / 0.0254, 1 / 0.3048, 10)


def rough_sea(probe: Channel | None, *, scale: float) -> WaveAnalysis | None:
    """Over the whole record and in its own band, at full scale."""
    try:
        return sea_state(probe, scale=scale, check_probe=False) if probe else None
    except (RecordError, WaveError):
        return None


def sea_of(seas: Sequence[Sea], found: WaveAnalysis | None, named: str | None) -> Sea:
    """Of method 1995's two, that whose peak period is the record's."""
    fitting = [sea for sea in seas if named in (None, sea.name)]
    if not fitting:
        raise RecordError(f'the mapping has sea = "{named}", which this campaign\'s method does not have')
    if len(fitting) > 1 and found:
        fitting.sort(key=lambda sea: abs(math.log(sea.tp_s / found.tp_s)))
        offs = [abs(math.log(sea.tp_s / found.tp_s)) for sea in fitting]
        fitting = fitting[:1] if offs[1] > offs[0] + 0.1 or fitting[0].name == fitting[1].name else fitting
    if len(fitting) > 1:
        raise RecordError('its waves do not show which sea it is: give sea = "steep" or "resonant" in the mapping')
    return fitting[0]


def require_plausible(found: WaveAnalysis | None, sea: Sea, *, scale: float) -> None:
    """A probe that failed is no reason to refuse a run, but waves that are right but for a factor are."""
    if found is None or found.gamma is None:
        return
    height, period = found.hm0_m / sea.hs_m, found.tp_s / sea.tp_s
    told = f"its sea comes out as Hs {found.hm0_m:.3g} m and Tp {found.tp_s:.3g} s at full scale"
    told += f", where {sea.hs_m:g} m and {sea.tp_s:.3g} s are nominal"
    if any(abs(math.log(period) - sign * math.log(scale) / 2) < 0.2 for sign in (1, -1)):
        raise RecordError(f"{told}: check scale in the mapping")
    if height > FAR_OFF or (
        abs(math.log(period)) < 0.2 and any(0.7 < height * slip < 1.2 for slip in (*_SLIPS, scale))
    ):
        raise RecordError(f"{told}: check the probe's unit in the mapping")


def bears_out(roll: Channel, heel_deg: float, *, scale: float) -> bool:
    """Whether mean roll in the first minute is about the declared starting heel, which is to starboard."""
    first = roll.values[roll.times < roll.times[0] + 60 / math.sqrt(scale)]
    if not np.isfinite(first).any():
        return False
    return bool(np.nanmean(first) * math.copysign(1, heel_deg) >= (1 - HEEL_SHORTFALL) * abs(heel_deg))


def require_upright_start(roll: Channel) -> None:
    """Degrees that were taken for radians would be a capsize, and a capsize stands."""
    known = roll.values[np.isfinite(roll.values)]
    if (
        len(known)
        and (first_deg := abs(np.median(known[: len(known) // 50 + 1]))) > ROLL_LIMIT_DEG
        and abs(first_deg - 360) > ROLL_LIMIT_DEG
    ):
        raise RecordError(f"its roll begins at {first_deg:.0f}°: check roll's unit in the mapping")


def passes_limit(roll: Channel) -> bool:
    return bool((np.abs((roll.values + 180) % 360 - 180) > ROLL_LIMIT_DEG).any())


def health(mapped: Sequence[Mapped]) -> list[str]:
    told = []
    for each in mapped:
        if kinds := Counter(fault.kind for fault in find_faults(each.channel)):
            faults = ", ".join(f"{kind} ({count})" for kind, count in kinds.items())
            told.append(f"'{each.given.name}' in {each.path.name} has {faults}")
    return ["; ".join([*told, "see basin inspect"])] if told else []
