"""Measures of a roll record. Samples need not be evenly spaced."""

import numpy as np

# Smaller steps are put down to noise, or to a slow sensor held between its updates.
SMALLEST_STEP_DEG = 1.0
SMALLEST_KINK_DEG = 5.0
SPIKE_DEG = 22.0
LEVEL_S, BLIP_S = 60.0, 10.0
GREATEST_ACCELERATION_DEG_S2 = 40.0  # rolling 35° each way with a period of 6 s


def median(values: np.ndarray) -> float:
    """The upper of the two middle values, which takes a fraction of the time of `np.median`."""
    middle = len(values) // 2
    return float(np.partition(values, middle)[middle])


def moving_mean(time_s: np.ndarray, values: np.ndarray, window_s: float) -> np.ndarray:
    """Centred on each sample; near the ends, the mean of as much of the window as was recorded."""
    return MovingMean(time_s, window_s)(values)


class MovingMean:
    """`moving_mean` for several series on the same times."""

    def __init__(self, time_s: np.ndarray, window_s: float) -> None:
        count, step_s = len(time_s), (time_s[-1] - time_s[0]) / max(1, len(time_s) - 1)
        before_s, after_s = window_s / 2 * (1 + 1e-9), window_s / 2 * (1 - 1e-9)
        if count > 1 and np.ptp(np.diff(time_s)) < 1e-7 * step_s:  # then no search is needed
            back, on = min(count, int(before_s / step_s)), min(count, int(after_s / step_s) + 1)
            self._first, self._last = np.arange(-back, count - back), np.arange(on, count + on)
            self._first[:back], self._last[count - on :] = 0, count
        else:
            self._first, self._last = (
                np.searchsorted(time_s, time_s - before_s),
                np.searchsorted(time_s, time_s + after_s),
            )
        self._weights = 1.0 / (self._last - self._first)

    def __call__(self, values: np.ndarray) -> np.ndarray:
        level, running = values.mean(), np.zeros(len(values) + 1)
        np.cumsum(values - level, out=running[1:])
        means = running.take(self._last)
        means -= running.take(self._first)
        means *= self._weights
        means += level
        return means


def spells(time_s: np.ndarray, true: np.ndarray) -> list[tuple[float, float]]:
    """The first and last time of each unbroken stretch in which `true` holds."""
    edges = np.flatnonzero(np.diff(true, prepend=False, append=False)) if true.any() else np.empty(0, dtype=int)
    return list(zip(time_s[edges[::2]].tolist(), time_s[edges[1::2] - 1].tolist(), strict=True))


def cycle_starts(roll_deg: np.ndarray, mean_deg: np.ndarray) -> np.ndarray:
    """Indices of the up-crossings of the mean heel.

    Roll has to get clear of the mean on both sides. Otherwise noise would add cycles, and so
    thin out the share of them that pass the limit.
    """
    swing = roll_deg - mean_deg
    size = np.abs(swing)
    clear = np.flatnonzero(size > 0.25 * median(size) + 2 * noise_deg(swing))
    above = swing[clear] > 0
    return clear[1:][above[1:] & ~above[:-1]]


def mean_period_s(time_s: np.ndarray, roll_deg: np.ndarray) -> float | None:
    """The middle length of its cycles about a mean over a twentieth of the record, which suits any scale of time."""
    if len(time_s) < 100:
        return None
    starts = cycle_starts(roll_deg, moving_mean(time_s, roll_deg, (time_s[-1] - time_s[0]) / 20))
    return median(np.diff(time_s[starts])) if len(starts) > 20 else None


def noise_deg(values: np.ndarray) -> float:
    """The standard deviation of white noise, from fourth differences, which all but remove smooth motion."""
    return median(np.abs(np.diff(values, 4))) / 0.6745 / 70**0.5 if len(values) > 4 else 0.0


def growth_deg(time_s: np.ndarray, mean_deg: np.ndarray) -> float:
    """How much a straight line through the mean heel grows in magnitude; from zero, if it crosses zero."""
    from_middle_s = time_s - time_s.mean()
    start, end = mean_deg.mean() + from_middle_s[[0, -1]] * (from_middle_s * mean_deg).sum() / (from_middle_s**2).sum()
    return float(abs(end) - (abs(start) if start * end > 0 else 0))


def jump_offsets(time_s: np.ndarray, roll_deg: np.ndarray, *, fastest_deg_s: float, sane_deg: float) -> np.ndarray:
    """For each sample, how far it has been carried by jumps that no hull could make.

    The first sample within `sane_deg` of upright is taken to be right.
    """
    offsets = np.zeros(len(roll_deg))
    if len(roll_deg) < 3:
        return offsets
    step_s, step_deg = np.diff(time_s), np.diff(roll_deg)
    if np.abs(step_deg).max() <= SMALLEST_STEP_DEG and step_s.max() <= 2 * step_s.min():
        return offsets  # no step is large enough for any of the tests below
    nearby = np.lib.stride_tricks.sliding_window_view(np.pad(step_deg / step_s, 2, mode="reflect"), 5)
    kink_deg = step_deg - np.median(nearby, axis=1) * step_s
    noisy_deg = 8 * noise_deg(roll_deg)
    floor_deg = max(SMALLEST_STEP_DEG, noisy_deg, 4 * float(np.median(np.abs(step_deg))))
    too_fast = np.abs(step_deg) > np.maximum(fastest_deg_s * step_s, floor_deg)
    too_sharp = np.abs(kink_deg) > np.maximum(
        GREATEST_ACCELERATION_DEG_S2 * step_s**2, max(SMALLEST_KINK_DEG, noisy_deg)
    )
    jumps = np.where(too_fast, step_deg, np.where(too_sharp, kink_deg, 0.0))
    # Even at one sample a second, no hull gets this far out and back between two of them.
    spikes = np.flatnonzero(
        (step_deg[:-1] * step_deg[1:] < 0) & (np.minimum(*np.abs([step_deg[:-1], step_deg[1:]])) > SPIKE_DEG)
    )
    for offset in (0, 1) if np.median(step_s) < 1.1 and len(spikes) < len(step_s) / 100 else ():
        jumps[spikes + offset] = step_deg[spikes + offset]
    # A tracker that finds the model again may be wrong at first: across the gap that looks like motion.
    for gap in np.flatnonzero((step_s > 2.5 * np.median(step_s)) & (jumps == 0)):
        soon = slice(gap + 1, np.searchsorted(time_s, time_s[gap + 1] + 1.0, side="right"))
        if jumps[soon].sum() * step_deg[gap] < 0:
            jumps[gap] = -jumps[soon].sum()

    carried = 0.0
    where = np.flatnonzero(jumps)
    for index, until in zip(where, [*where[1:], len(jumps)], strict=False):
        before, carried = carried, carried + jumps[index]
        if abs(carried) < 0.25 * abs(before):  # it has jumped back
            carried = 0.0
        offsets[index + 1 : until + 1] = carried
        # A blip that dies away leaves the level where it was, and must not cast doubt on all that follows.
        early, over, late = np.searchsorted(time_s, time_s[index] + np.array([-LEVEL_S, BLIP_S, BLIP_S + LEVEL_S]))
        if carried and over < late <= until and time_s[index] - time_s[0] > BLIP_S:
            shift = roll_deg[over:late].mean() - (roll_deg - offsets)[early : index + 1].mean()
            ends = np.interp([time_s[index] - 0.5, time_s[index + 1] + 0.5], time_s, roll_deg)
            rate_change = ((ends[1] - roll_deg[index + 1]) - (roll_deg[index] - ends[0])) / 0.5
            if abs(shift) < abs(carried) / 2 and abs(rate_change) > 2 * abs(carried) / BLIP_S:
                offsets[over : until + 1] = carried = 0.0
    return offsets - offsets[np.argmax(np.abs(roll_deg) <= sane_deg)]
