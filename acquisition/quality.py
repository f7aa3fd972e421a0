"""Stretches in which a sensor stopped following its signal."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from acquisition.record import Channel

# A quantised signal also stands still, at its turning points, but it gets there a step at a time. If it
# is flat for n samples, a parabola moves 9 steps within n samples more, and a cubic 14.
CLIP_STEPS = 6
FREEZE_STEPS = 40


@dataclass(frozen=True)
class Fault:
    kind: Literal["frozen", "clipped"]
    start_s: float
    end_s: float


def find_faults(channel: Channel) -> list[Fault]:
    """Where the channel is frozen or clipped, in its own time. A quantised or quiet one is neither."""
    known = np.isfinite(channel.values)
    time_s, values = channel.times[known], channel.values[known]
    if len(values) < 2:
        return []
    levels = np.unique(values)
    if len(levels) == 1:
        return [Fault("frozen", float(time_s[0]), float(time_s[-1]))]
    step = float(np.median(np.diff(levels)))
    edges = np.concatenate([[0], np.flatnonzero(np.diff(values)) + 1, [len(values)]])
    lengths = np.diff(edges)
    usual = np.median(lengths)  # above 1 where a slow sensor is held between its updates
    crossings = max(1, int(np.diff(values > values.mean()).sum()))
    cycle = max(8, 2 * int(len(values) - lengths.max()) // crossings)

    faults = []
    for index in np.flatnonzero(lengths > 2 * usual):
        first, last = int(edges[index]), int(edges[index + 1])
        if first > 0 and values[first] in (levels[0], levels[-1]) and _cut_off(values, first, last, step):
            faults.append(Fault("clipped", float(time_s[first]), float(time_s[last - 1])))
        elif lengths[index] > 3 * usual and _stuck(values, first, last, step, cycle):
            faults.append(Fault("frozen", float(time_s[first]), float(time_s[last - 1])))
    return faults


def _movement(values: np.ndarray, first: int, last: int, reach: int) -> float:
    """How far the signal moves within `reach` samples of a flat stretch, on the quieter side."""
    sides = [values[max(0, first - reach) : first], values[last : last + reach]]
    return min(float(np.abs(side - values[first]).max()) for side in sides if len(side))


def _cut_off(values: np.ndarray, first: int, last: int, step: float) -> bool:
    return _movement(values, first, last, (last - first + 1) // 2) > CLIP_STEPS * step


def _stuck(values: np.ndarray, first: int, last: int, step: float, cycle: int) -> bool:
    if first == 0:  # still water before the waves ends gently; a sensor that wakes up jumps
        later = np.abs(np.diff(values[last : last + 10]))
        return abs(values[last] - values[0]) > max(CLIP_STEPS * step, 2 * later.max(initial=0))
    steps = CLIP_STEPS if last - first > 2 * cycle else FREEZE_STEPS
    return _movement(values, first, last, min(last - first, cycle)) > steps * step
