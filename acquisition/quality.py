"""Stretches in which a sensor stopped following its signal."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from acquisition.record import Channel

# A sound signal also stands still, at its turning points, but it gets there gradually. If it stays within
# one band for n samples, a parabola moves 4 bands within n/2 samples more; and within n/4 more, even a
# sixth power moves only 11.
CLIP_BANDS = 6
FREEZE_BANDS = 20
JUMP_BANDS = 3
NOISE_BAND = 7  # standard deviations, from lowest to highest


@dataclass(frozen=True)
class Fault:
    kind: Literal["frozen", "clipped"]
    start_s: float
    end_s: float


def find_faults(channel: Channel) -> list[Fault]:
    """Where the channel is frozen or clipped, in its own time. A quantised or quiet one is neither.

    A sensor that sticks ahead of the logger is flat only to within the logger's noise, and is found too.
    """
    known = np.isfinite(channel.values)
    time_s, values = channel.times[known], channel.values[known]
    if len(values) < 2:
        return []
    if values.min() == values.max():
        return [Fault("frozen", float(time_s[0]), float(time_s[-1]))]
    signal = _Signal(values)
    found: dict[tuple[int, int], Literal["frozen", "clipped"]] = dict.fromkeys(signal.clipped(), "clipped")
    for first, last in signal.frozen():
        if not any(first < end and start < last for start, end in found):
            found[first, last] = "frozen"
    return [Fault(kind, float(time_s[a]), float(time_s[b - 1])) for (a, b), kind in sorted(found.items())]


def _stretches(true: np.ndarray, least: float) -> list[tuple[int, int]]:
    edges = np.flatnonzero(np.diff(true, prepend=False, append=False)).reshape(-1, 2)
    return [(first, last) for first, last in edges[edges[:, 1] - edges[:, 0] > least].tolist()]


class _Signal:
    """Stretches are given by their first sample and the one after their last."""

    def __init__(self, values: np.ndarray) -> None:
        self.values = values
        self.step = float(np.median(np.diff(np.unique(values))))
        lengths = np.diff(np.flatnonzero(np.diff(values, prepend=np.inf, append=np.inf)))
        self.usual = float(np.median(lengths))  # above 1 where a slow sensor is held between its updates
        # Fourth differences all but remove smooth motion. Noise within one step is only the rounding.
        noise = np.median(np.abs(np.diff(values, 4))) / 0.6745 / np.sqrt(70) if len(values) > 4 else 0.0
        self.band = float(NOISE_BAND * noise) if noise > self.step / 2 and self.usual == 1 else 0.0
        clear = values[np.abs(values - values.mean()) > self.band] > values.mean()
        self.cycle = max(8, 2 * int(len(values) - lengths.max()) // max(1, int(np.diff(clear).sum())))

    def _movement(self, first: int, last: int, reach: int) -> float:
        """How far the signal moves within `reach` samples of a flat stretch, on the quieter side."""
        sides = [self.values[max(0, first - reach) : first], self.values[last : last + reach]]
        return min((float(np.abs(side - self.values[first]).max()) for side in sides if len(side)), default=0.0)

    def clipped(self) -> Iterator[tuple[int, int]]:
        least = CLIP_BANDS * max(self.step, 2 * self.band)
        for extreme in (self.values.min(), self.values.max()):
            for first, last in _stretches(np.abs(self.values - extreme) <= self.band, 2 * self.usual):
                if first > 0 and self._movement(first, last, (last - first) // 2) > least:
                    yield first, last

    def frozen(self) -> Iterator[tuple[int, int]]:
        for first, last in _stretches(np.diff(self.values) == 0, 3 * self.usual - 1):
            # Amid noise, a long run of equal samples is no accident.
            if self._stuck(first, last + 1, max(self.step, self.band)) or (
                self.band > NOISE_BAND * self.step and last - first > 12
            ):
                yield first, last + 1
        for first, last in self._flat_within_noise():
            if self._stuck(first, last, self.band):
                yield first, last

    def _flat_within_noise(self) -> Iterator[tuple[int, int]]:
        """Longest first: by blocks of ever fewer samples, each stretch then grown to its true ends."""
        values, taken = self.values, np.zeros(len(self.values), dtype=bool)
        size = 1 << max(0, (len(values) // 4).bit_length() - 1)
        while self.band and size >= max(4, self.cycle / 16):
            blocks = values[: len(values) // size * size].reshape(-1, size)
            for start, end in _stretches(np.ptp(blocks, axis=1) <= 1.3 * self.band, 1):
                first, last = start * size, end * size
                if taken[first] or np.ptp(values[first:last]) > 1.5 * self.band:
                    continue
                level = values[first:last].mean()
                before, after = values[max(0, first - size) : first][::-1], values[last : last + size]
                first -= int(np.cumprod(np.abs(before - level) <= 0.7 * self.band).sum())
                last += int(np.cumprod(np.abs(after - level) <= 0.7 * self.band).sum())
                taken[first:last] = True
                yield first, last
            size //= 2

    def _stuck(self, first: int, last: int, band: float) -> bool:
        values = self.values
        # A sensor that wakes up jumps to where the signal has gone meanwhile; a sound one moves off gently.
        later = np.abs(np.diff(values[last : last + 1 + round(2 * self.usual)]))
        if last < len(values) and abs(values[last] - values[last - 1]) > max(
            JUMP_BANDS * band, 3 * later.max(initial=0)
        ):
            return True
        if last - first > 2 * self.cycle:
            return first > 0 and self._movement(first, last, self.cycle) > CLIP_BANDS * band
        # Two systems of waves can cancel for half a cycle, but not so exactly that no sample differs.
        long = last - first > self.cycle * (1 if np.ptp(values[first:last]) else 0.6)
        reach = self.cycle if long else (last - first + 3) // 4
        return first > 0 and self._movement(first, last, reach) > FREEZE_BANDS * band
