"""Stretches in which a sensor stopped following its signal. Each is its first sample and the one after its last."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from acquisition.record import median

# A sound signal also stands still, at its turning points, but it gets there gradually. If it stays within
# one band for n samples, a parabola moves 4 bands within n/2 samples more; and within n/4 more, even a
# sixth power moves only 11.
CLIP_BANDS = 6
FREEZE_BANDS = 20
JUMP_BANDS = 3
NOISE_BAND = 7  # standard deviations, from lowest to highest
AT_REST, RAMPED = (0.015, 1.0), (0.15, 0.6)  # standard deviations, a quarter of a cycle and a whole one away
Stuck = Literal["frozen", "clipped"]


def frozen_or_clipped(values: np.ndarray) -> list[tuple[int, int, Stuck]]:
    """A sensor that sticks ahead of the logger is flat only to within the logger's noise, and is found too."""
    if len(values) < 2:
        return []
    if values.min() == values.max():
        return [(0, len(values), "frozen")]
    signal = _Signal(values)
    found: dict[tuple[int, int], Stuck] = dict.fromkeys(signal.clipped(), "clipped")
    taken = np.zeros(len(values), dtype=bool)
    for first, last in found:
        taken[first:last] = True
    for first, last in signal.frozen():
        if not taken[first:last].any():
            found[first, last], taken[first:last] = "frozen", True
    return [(first, last, kind) for (first, last), kind in sorted(found.items())]


def stretches(true: np.ndarray, least: float) -> list[tuple[int, int]]:
    """Those longer than `least` in which `true` holds."""
    edged = np.concatenate([[False], true, [False]])
    edges = np.flatnonzero(edged[1:] != edged[:-1]).reshape(-1, 2)
    return [(first, last) for first, last in edges[edges[:, 1] - edges[:, 0] > least].tolist()]


class _Signal:
    def __init__(self, values: np.ndarray) -> None:
        self.values, self.steps = values, np.diff(values)
        ordered = np.diff(np.sort(values))
        self.still = self.steps == 0
        self.step = max(median(ordered[ordered > 0]), self._quantum())
        lengths = np.diff(np.flatnonzero(np.concatenate([[True], ~self.still, [True]])))
        # Above 1 where a slow sensor is held between its updates.
        self.usual = 1.0 if 2 * np.count_nonzero(lengths == 1) > len(lengths) else float(np.median(lengths))
        # Fourth differences all but remove smooth motion. Noise within one step is only the rounding.
        noise = median(np.abs(np.diff(self.steps, 3))) / 0.6745 / np.sqrt(70) if len(values) > 4 else 0.0
        self.band = float(NOISE_BAND * noise) if noise > self.step / 2 and self.usual == 1 else 0.0
        mean = values.mean()
        above = values > mean + self.band
        clear = above[above | (values < mean - self.band)]
        crossings = int(np.count_nonzero(clear[1:] != clear[:-1]))
        self.cycle = max(8, 2 * int(len(values) - lengths.max()) // max(1, crossings))

    def _quantum(self) -> float:
        """The step by which it both enters and leaves its flat stretches, if it often does.

        A channel that was worked out from quantised ones has such steps, but its values lie on no grid.
        """
        flat = np.array(stretches(self.still[1:-1], 1)).reshape(-1, 2) + 1
        if len(flat) < 5:
            return 0.0
        entries, exits = np.abs(self.steps[flat[:, 0] - 1]), np.abs(self.steps[flat[:, 1]])
        alike = exits[np.abs(entries - exits) < 0.1 * exits]
        return float(np.quantile(alike, 0.8, method="lower")) if len(alike) >= max(5, 0.15 * len(flat)) else 0.0

    def _movement(self, first: int, last: int, reach: int) -> float:
        """How far the signal moves within `reach` samples of a flat stretch, on the quieter side."""
        sides = [self.values[max(0, first - reach) : first], self.values[last : last + reach]]
        return min((float(np.abs(side - self.values[first]).max()) for side in sides if len(side)), default=0.0)

    def clipped(self) -> Iterator[tuple[int, int]]:
        least, values = CLIP_BANDS * max(self.step, 2 * self.band), self.values
        for extreme in (values <= values.min() + self.band, values >= values.max() - self.band):
            for first, last in stretches(extreme, 2 * self.usual):
                if first > 0 and self._movement(first, last, (last - first) // 2) > least:
                    yield first, last

    def frozen(self) -> Iterator[tuple[int, int]]:
        band = max(self.step, self.band)
        # Amid noise, a long run of equal samples is no accident.
        sure = 12 if self.band > NOISE_BAND * self.step else len(self.values)
        for first, last in self._suspect(stretches(self.still, 3 * self.usual - 1), band, sure):
            noisy = last - first > sure and self._movement(first, last + 1, 3 * sure) > 2.5 * self.step
            if noisy or self._stuck(first, last + 1, band):
                yield first, last + 1
        for first, last in self._flat_within_noise():
            if self._stuck(first, last, self.band):
                yield first, last

    def _suspect(self, equal: list[tuple[int, int]], band: float, sure: int) -> list[tuple[int, int]]:
        """Without the short ones with a gentle end, of which a quantised signal has thousands."""
        if not equal:
            return []
        first, last = np.array(equal).T
        reach = (last - first + 4) // 4
        travel = np.concatenate([[0.0], np.cumsum(np.abs(self.steps))])
        end = len(travel) - 1
        jumps = travel[np.minimum(last + 1, end)] - travel[last] > 0.99 * JUMP_BANDS * band
        moves = travel[first] - travel[np.maximum(first - reach, 0)] > 0.99 * FREEZE_BANDS * band
        return [equal[n] for n in np.flatnonzero(jumps | moves | (last - first >= min(sure, 0.6 * self.cycle - 1)))]

    def _flat_within_noise(self) -> Iterator[tuple[int, int]]:
        """Longest first: by blocks of ever fewer samples, each stretch then grown to its true ends."""
        values, taken = self.values, np.zeros(len(self.values), dtype=bool)
        for size, flat in reversed(list(self._flat_blocks())):
            for start, end in stretches(flat, 1):
                first, last = start * size, end * size
                part = values[first:last]
                if taken[first] or part.max() - part.min() > 1.5 * self.band:
                    continue
                level = part.sum() / len(part)
                first -= self._within(values[max(0, first - size) : first][::-1], level)
                last += self._within(values[last : last + size], level)
                taken[first:last] = True
                yield first, last

    def _flat_blocks(self) -> Iterator[tuple[int, np.ndarray]]:
        size, low, high = 1, self.values, self.values
        while self.band and (size := 2 * size) <= len(self.values) // 4:
            pairs = len(low) // 2 * 2
            low, high = np.minimum(low[0:pairs:2], low[1:pairs:2]), np.maximum(high[0:pairs:2], high[1:pairs:2])
            if size >= max(4, self.cycle / 16) and (flat := high - low <= 1.3 * self.band).any():
                yield size, flat

    def _within(self, values: np.ndarray, level: float) -> int:
        """How many of the first values keep to the level."""
        off = np.abs(values - level) > 0.7 * self.band
        return int(off.argmax()) if off.any() else len(values)

    def _rests(self, first: int, last: int) -> bool:
        """Whether it dies away before a long flat stretch and builds up after it, as no swing does at its turn."""
        values, spread = self.values, self.values.std()
        # Only a computed signal is ramped to exactly nothing; a measured one takes longer to settle.
        limits = RAMPED if self.still[first : last - 1].all() and not self.band else AT_REST
        return all(
            np.abs(values[max(0, first - reach) : last + reach] - values[first]).max() < most * spread
            for reach, most in zip((self.cycle // 4, self.cycle), limits, strict=True)
        )

    def _stuck(self, first: int, last: int, band: float) -> bool:
        values = self.values
        # A sensor that wakes up jumps to where the signal has gone meanwhile; a sound one moves off gently.
        if last < len(values) and (jump := abs(self.steps[last - 1])) > JUMP_BANDS * band:
            later = np.abs(self.steps[last : last + round(2 * self.usual)])
            if jump > 3 * later.max(initial=0):
                return True
        if last - first > 0.6 * self.cycle and self._rests(first, last):
            return False
        if last - first > 2 * self.cycle:
            return first > 0 and self._movement(first, last, self.cycle) > CLIP_BANDS * band
        # Two systems of waves can cancel for half a cycle, but not so exactly that no sample differs.
        long = last - first > self.cycle or (last - first > 0.6 * self.cycle and self.still[first : last - 1].all())
        reach = self.cycle if long else (last - first + 3) // 4
        return first > 0 and self._movement(first, last, reach) > FREEZE_BANDS * band
