"""Which part of an imported record is the test proper, and which is still water. Times are the run's own."""

import math
from dataclasses import dataclass

import numpy as np

from acquisition import Channel, RecordError
from wavegen.arrival import Arrival, find_arrival, repeats_after

LONGER = 1.15  # waves that ran up to this many times the planned length are taken for it, with their ramps
FADING_PERIODS = 10
LEAST_STILL_S = 15.0  # at full scale
MOST_STILL_ROLL_DEG = 0.5


@dataclass(frozen=True)
class Window:
    start_s: float
    end_s: float


def arrival_at(probe: Channel, *, tp_s: float) -> Arrival | None:
    try:
        values, _ = probe.evenly_sampled()
    except RecordError:
        return None
    found, first_s = find_arrival(values, rate_hz=probe.rate_hz, tp_s=tp_s), float(probe.times[0])
    return Arrival(first_s + found.still_s, first_s + found.start_s, first_s + found.end_s)


def window_in(waves: Window, probe: Channel | None, *, planned_s: float, tp_s: float) -> Window:
    """Whole planned lengths if the waves repeat after one, or ran little longer; else all the time that they ran.

    Hs has no say in the choice.
    """
    length_s = waves.end_s - waves.start_s
    if probe is None or length_s <= planned_s:
        return waves
    if length_s > LONGER * planned_s:
        span = probe.between(waves.start_s, waves.end_s)
        if not repeats_after(span.evenly_sampled()[0], round(planned_s * span.rate_hz)):
            return waves
    whole_s = length_s // planned_s * planned_s
    # Late, since the short waves are the last to arrive, and it is the end of a run that must be stationary.
    end_s = waves.end_s - min((length_s - whole_s) / 2, FADING_PERIODS * tp_s)
    return Window(end_s - whole_s, end_s)


def still_water(roll: Channel, probe: Channel, arrival: Arrival, *, scale: float) -> Window | None:
    """The last of the calm before the waves: earlier, the model may have been in someone's hands."""
    root = math.sqrt(scale)
    start_s = max(roll.times[0], probe.times[0], arrival.still_s - 4 * LEAST_STILL_S / root)
    values = roll.values[slice(*np.searchsorted(roll.times, [start_s, arrival.still_s]))]
    values = values[np.isfinite(values)]
    enough = (arrival.still_s - start_s) * root >= LEAST_STILL_S and len(values) > 4
    return Window(float(start_s), arrival.still_s) if enough and values.std() <= MOST_STILL_ROLL_DEG else None
