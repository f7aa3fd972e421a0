"""Which part of an imported record is the test proper, and which is still water. Times are the run's own."""

import math
from dataclasses import dataclass

import numpy as np

from acquisition import Channel, RecordError
from wavegen.arrival import Arrival, find_arrival

LONGER = 1.15  # waves that ran up to this many times the planned length are taken for it, with their ramps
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


def window_in(waves: Window, *, planned_s: float) -> Window:
    """The whole time that the waves ran, or the planned length in the middle of it. Hs has no say in the choice."""
    spare_s = waves.end_s - waves.start_s - planned_s
    if not 0 < spare_s <= (LONGER - 1) * planned_s:
        return waves
    return Window(waves.start_s + spare_s / 2, waves.end_s - spare_s / 2)


def still_water(roll: Channel, probe: Channel, arrival: Arrival, *, scale: float) -> Window | None:
    """The last of the calm before the waves: earlier, the model may have been in someone's hands."""
    root = math.sqrt(scale)
    start_s = max(roll.times[0], probe.times[0], arrival.still_s - 4 * LEAST_STILL_S / root)
    values = roll.values[slice(*np.searchsorted(roll.times, [start_s, arrival.still_s]))]
    values = values[np.isfinite(values)]
    enough = (arrival.still_s - start_s) * root >= LEAST_STILL_S and len(values) > 4
    return Window(float(start_s), arrival.still_s) if enough and values.std() <= MOST_STILL_ROLL_DEG else None
