"""What the beach sends back, from the probe array of a wave calibration."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from acquisition import RecordError
from basin.assessment.recorded import Recorded
from basin.assessment.signals import moves
from basin.campaign.channels import Role
from basin.campaign.facility import Facility
from basin.campaign.folder import FACILITY
from survival.inputs import parse
from wavegen import WaveError
from wavegen.dispersion import group_speed_m_s
from wavegen.drive import RAMP_PERIODS
from wavegen.reflection import Separated, separate
from wavegen.spectrum import band_around


@dataclass(frozen=True)
class Reflection:
    """`spectra` are at full scale. The coefficient is None if too little came back within the record."""

    spectra: Separated
    coefficient: float | None


@lru_cache(maxsize=64)
def reflection_in(recorded: Recorded) -> Reflection | None:
    """None without two or more probes of an array that showed a whole period of the waves, and suit their lengths."""
    names, scale = recorded.named(Role.ARRAY), recorded.number("scale")
    if len(names) < 2 or recorded.near is None:
        return None
    basin = parse(recorded.content.text(FACILITY) or "", Facility, source=f"{recorded.file}'s {FACILITY}").basin
    start_s, end_s = np.add(recorded.window_s, max(map(recorded.delay_s, names)))
    tp_s = recorded.number("nominal_tp_s")
    try:
        whole = {name: recorded.content.channel(name).between(start_s, end_s) for name in names}
        probes = [each.at_full_scale(scale) for each in whole.values() if moves(each.values)]
        if len(probes) < 2 or end_s > recorded.number("stopped_s", np.inf):
            return None
        places_m = [recorded.content.channels[each.name]["position_m"] for each in probes]
        spectra = separate(
            np.array([np.interp(probes[0].times, each.times, each.values) for each in probes]),
            positions_m=[scale * place_m for place_m in places_m],
            rate_hz=probes[0].rate_hz,
            depth_m=scale * basin.depth_m,
            band_hz=band_around(tp_s),
        )
    except (RecordError, WaveError):
        return None
    # In a long tank the waves are back for only the last part of the record, and the shortest not at all.
    speed_m_s = group_speed_m_s(spectra.frequency_hz * scale**0.5, depth_m=basin.depth_m)
    made_s = recorded.number("drive_start_s") + RAMP_PERIODS / 2 * tp_s / scale**0.5
    back_s = made_s + (2 * basin.length_m - np.mean(places_m)) / speed_m_s
    return Reflection(spectra, spectra.coefficient(np.clip((end_s - back_s) / (end_s - start_s), 0, 1)))
