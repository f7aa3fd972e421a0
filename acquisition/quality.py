"""The health of a channel: all that can be told of a sensor's or a clock's faults from the samples alone."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from acquisition import units
from acquisition.record import Channel, longest_step_s, median
from acquisition.stuck import frozen_or_clipped, stretches

Kind = Literal["gap", "frozen", "clipped", "spike", "time backwards", "time repeats", "wrapped"]
LONGEST_SPIKE = 3  # samples
SPIKE_STEPS = 8  # times the usual step around it
SPIKE_SPREADS = 1.0  # times the standard deviation of the channel


@dataclass(frozen=True)
class Fault:
    """A gap lies between two samples that are there, as does a jump of time or angle."""

    kind: Kind
    start_s: float
    end_s: float


def find_faults(channel: Channel) -> list[Fault]:
    """In the order of the samples, and in the channel's own time; if it has none, in samples from 0.

    A quantised or quiet channel has no fault.
    """
    values = channel.values
    time_s = np.arange(len(values), dtype=float) if channel.time_s is None else channel.time_s
    known = np.flatnonzero(np.isfinite(values))
    found: list[tuple[int, int, Kind]] = [*_time_faults(time_s), *_gaps(time_s, values)]
    within: list[tuple[int, int, Kind]] = []
    if len(known) > 1:
        whole, wraps = _unwrapped(values[known], channel.unit)
        within += [(index, index + 1, "wrapped") for index in wraps]
        within += [(first, last, "spike") for first, last in _spikes(whole, known)]
        within += [(first, last - 1, kind) for first, last, kind in frozen_or_clipped(whole)]
    found += [(known[first], known[last], kind) for first, last, kind in within]
    return [Fault(kind, float(time_s[first]), float(time_s[last])) for first, last, kind in sorted(found)]


def find_stuck(channel: Channel) -> list[Fault]:
    """Only where it is frozen or clipped."""
    time_s, values = channel.times, channel.values
    if not (known := np.isfinite(values)).all():
        time_s, values = time_s[known], values[known]
    return [Fault(kind, float(time_s[a]), float(time_s[b - 1])) for a, b, kind in frozen_or_clipped(values)]


def _time_faults(time_s: np.ndarray) -> Iterator[tuple[int, int, Kind]]:
    steps = np.diff(time_s)
    yield from ((first, last, "time backwards") for first, last in stretches(steps < 0, 0))
    yield from ((first, last, "time repeats") for first, last in stretches(steps == 0, 0))


def _gaps(time_s: np.ndarray, values: np.ndarray) -> Iterator[tuple[int, int, Kind]]:
    steps, missing = np.diff(time_s), ~np.isfinite(values)
    lost = missing[:-1] | missing[1:]
    if len(forward := steps[steps > 0]):
        lost |= steps > longest_step_s(forward)
    yield from ((first, last, "gap") for first, last in stretches(lost, 0))


def _unwrapped(values: np.ndarray, unit: str | None) -> tuple[np.ndarray, list[int]]:
    """An angle without its jumps by a whole turn, and the samples before them. With no unit it may be either kind."""
    if unit and units.measures(unit, "deg"):
        turns = [360 / units.factor(unit, to="deg")]
    else:
        turns = [] if unit and (units.is_known(unit) or units.is_other(unit)) else [360.0, 2 * math.pi]
    steps = np.diff(values)
    for turn in turns:
        middles = np.abs(values[:-1] + steps / 2)  # 0 for a jump at ±180°, and 180° for one at 0 and 360°
        jumps = (np.abs(np.abs(steps) - turn) < 0.1 * turn) & (
            np.minimum(middles, np.abs(middles - turn / 2)) < 0.05 * turn
        )
        others = np.count_nonzero(np.abs(steps[~jumps]) > turn / 4)
        if jumps.any() and others <= min(0.001 * len(steps), 2 * jumps.sum() - 2) and np.ptp(values) <= 1.001 * turn:
            return np.unwrap(values, period=turn), np.flatnonzero(jumps).tolist()
    return values, []


def _spikes(values: np.ndarray, places: np.ndarray) -> Iterator[tuple[int, int]]:
    """A jump out and back within a few samples, far beyond both the steps around it and the channel's spread."""
    steps = np.diff(values)
    size = np.abs(steps)
    if len(steps) < 20 or not size.any():
        return
    low, high = np.quantile(values, [0.02, 0.98])
    spread = float(np.clip(values, low, high).std())
    resolution = float(size[size > 0].min())  # a quiet channel flickers by this much
    least = max(SPIKE_SPREADS * spread, SPIKE_STEPS * max(resolution, median(size)))
    for end, inward in ((0, size[:21]), (len(values) - 1, size[:-22:-1])):  # there it cannot come back
        if inward[0] > max(3 * least, SPIKE_STEPS * inward[1:].max()):
            yield end, end
    after = -1
    for out in np.flatnonzero(size > least)[:100_000].tolist():
        back = out + 1 + np.flatnonzero(steps[out + 1 : out + 1 + LONGEST_SPIKE] * np.sign(steps[out]) < -size[out] / 2)
        if out <= after or not len(back) or places[back[0] + 1] - places[out] > 2 * LONGEST_SPIKE:
            continue
        around = np.concatenate([size[max(0, out - 20) : out], size[back[0] + 1 : back[0] + 21]])
        if size[out] > SPIKE_STEPS * np.quantile(around, 0.75):
            yield out + 1, (after := int(back[0]))
