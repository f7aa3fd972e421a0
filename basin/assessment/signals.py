"""One channel at model scale in, results at full scale out."""

import math
from dataclasses import replace

import numpy as np

from acquisition import Channel, RecordError
from acquisition.quality import find_stuck
from survival import Readings, RollVerdict, judge_roll
from survival.modeltest.seas import MeasuredSea
from wavegen import WaveAnalysis, analyse_waves

MOST_MISSING = 0.02
PROBE_FAULT = "the probe is"


def roll_verdict(
    roll: Channel, *, scale: float, method: str, window_s: tuple[float, float] | None, readings: Readings
) -> RollVerdict:
    """`roll` is in degrees; it and the window are in the file's own time."""
    root = math.sqrt(scale)
    full = roll.at_full_scale(scale)
    assert full.time_s is not None
    return judge_roll(
        full.time_s,
        full.values,
        faults=find_stuck(full) if len(full.values) > 1 else [],
        method=method,
        window_s=window_s and (window_s[0] * root, window_s[1] * root),
        readings=readings,
    )


def sea_state(
    elevation: Channel, *, scale: float, nominal_tp_s: float | None = None, check_probe: bool = True
) -> WaveAnalysis:
    """`elevation` is in metres at model scale; the nominal period and the results are at full scale."""
    values, missing = elevation.evenly_sampled()
    if missing > MOST_MISSING:
        raise RecordError(
            f"{missing:.1%} of channel '{elevation.name}' is missing, and at most {MOST_MISSING:.0%} is bridged: "
            "choose a whole stretch with --start and --end"
        )
    analysis = analyse_waves(
        values, rate_hz=elevation.rate_hz, nominal_tp_s=nominal_tp_s and nominal_tp_s / math.sqrt(scale)
    )
    warnings = [f"{missing:.2%} of the samples are missing and were bridged"] if missing else []
    faults = find_stuck(elevation) if check_probe else []
    for kind in ("frozen", "clipped"):
        if starts := [fault.start_s for fault in faults if fault.kind == kind]:
            warnings.append(f"{PROBE_FAULT} {kind} in {len(starts)} places, first at {starts[0]:.1f} s in the file")
    return replace(analysis, warnings=(*analysis.warnings, *warnings)).at_full_scale(scale)


def measured(analysis: WaveAnalysis | None) -> MeasuredSea | None:
    if analysis is None:
        return None
    return MeasuredSea(hm0_m=analysis.hm0_m, h13_m=analysis.h13_m, tp_s=analysis.tp_s, tz_s=analysis.tz_s)


def moves(values: np.ndarray) -> bool:
    """Whether they show more than noise, which differs as much from sample to sample."""
    known = values[np.isfinite(values)]
    return bool(len(known) > max(2, len(values) / 2) and known.std() > np.diff(known).std())
