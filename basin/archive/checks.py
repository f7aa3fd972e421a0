"""Signs that a mapping is wrong. An import is for good, so they are looked for before it is made."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from acquisition import Channel, RecordError, find_faults
from basin.archive.signals import Mapped
from basin.assessment.signals import sea_state
from survival.modeltest.methods import Sea
from wavegen import WaveAnalysis, WaveError

FAR_OFF = 2.0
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


def require_reaches(roll: Channel, heel_deg: float) -> None:
    """`heel_deg` is the declared starting heel, to starboard."""
    if not (roll.values * math.copysign(1, heel_deg) >= 0.9 * abs(heel_deg)).any():
        raise RecordError(
            f"its roll never reaches the starting heel of {abs(heel_deg):g}°: check roll's unit and sign in the mapping"
        )
    first = roll.values[: len(roll.values) // 20]
    if np.isfinite(first).any() and abs(np.nanmean(first)) < abs(heel_deg) / 4:
        raise RecordError(
            f"its roll begins about {np.nanmean(first):.2f}°, not the starting heel of {abs(heel_deg):g}°. If it was "
            "zeroed there, give that heel to starboard as add in roll's [[channel]]"
        )


def health(mapped: Sequence[Mapped]) -> list[str]:
    told = []
    for each in mapped:
        if kinds := Counter(fault.kind for fault in find_faults(each.channel)):
            faults = ", ".join(f"{kind} ({count})" for kind, count in kinds.items())
            told.append(f"'{each.given.name}' in {each.path.name} has {faults}")
    return ["; ".join([*told, "see basin inspect"])] if told else []
