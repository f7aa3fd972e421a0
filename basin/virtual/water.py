"""The waves that follow, by linear theory, from the voltage that the flap's servo really got."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.fft import irfft, next_fast_len

from basin.campaign.facility import Facility
from wavegen import Flap, wavenumber
from wavegen.dispersion import group_speed_m_s

RATE_HZ = 100
MODEL_RATE_HZ = 25
HIGHEST_HZ = 10.0
LOOK_AHEAD_S = 50


@dataclass(frozen=True, eq=False)
class Signal:
    """A voltage that plays `volts` over and over from `start_s` to `end_s`, and is `idle_v` outside that."""

    idle_v: float
    volts: np.ndarray | None = None
    rate_hz: float = 1.0
    start_s: float = 0.0
    end_s: float = -math.inf

    def at(self, time_s: np.ndarray) -> np.ndarray:
        if self.volts is None:
            return np.full(len(time_s), self.idle_v)
        index = self._index(time_s)
        return np.where((index >= 0) & (time_s < self.end_s), self.volts[index % len(self.volts)], self.idle_v)

    def between(self, first_s: float, last_s: float) -> "Signal":
        """The same signal within this span, holding no samples from outside it."""
        first, last = self._index(np.array([first_s, last_s]))
        if self.volts is None or self.start_s > first_s or last - first >= len(self.volts):
            return self
        kept = self.volts.take(np.arange(first, last + 2), mode="wrap")
        start_s = self.start_s + first / self.rate_hz
        return replace(self, volts=kept, start_s=start_s)

    def _index(self, time_s: np.ndarray) -> np.ndarray:
        return np.floor((time_s - self.start_s) * self.rate_hz + 0.5).astype(np.int64)


def flap_efficiency(frequency_hz: np.ndarray) -> np.ndarray:
    """The share of linear theory that this flap gives: it leaks at low frequency and lags at high."""
    return 0.75 + 0.12 * np.exp(-np.square(np.log(frequency_hz / 0.95) / 0.5))


@lru_cache(maxsize=8)
def _by_line(paddle: Flap, seconds: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Wavenumber, the inverse of the group speed, and the wave that the flap makes by theory."""
    f = np.arange(1, round(HIGHEST_HZ * seconds)) / seconds
    # The top end is rounded off: a sharp edge would ring, and so make waves before the flap moves.
    top = np.sin(np.pi / 2 * np.clip((HIGHEST_HZ - f) / 2, 0, 1)) ** 2
    # Single precision is ample, and a drifting model needs the field at hundreds of places.
    return (
        wavenumber(f, depth_m=paddle.depth_m).astype(np.float32),
        (1 / group_speed_m_s(f, depth_m=paddle.depth_m)).astype(np.float32),
        paddle.response(f, distance_m=0) * top / RATE_HZ,
    )


class Water:
    """The whole wave field from `start_s`, when the water was calm, to `end_s`, as a sum of components."""

    def __init__(self, facility: Facility, *, start_s: float, volts: np.ndarray) -> None:
        self.start_s = start_s
        span_s = len(volts) / RATE_HZ
        self.end_s = start_s + span_s
        self._seconds = next_fast_len(math.ceil(2.25 * span_s), real=True)
        self._kept = math.ceil(span_s)
        self._length_m, self._reflection = facility.basin.length_m, facility.virtual.reflection
        half_stroke_m = facility.flap.stroke_m / 2
        position_m = np.clip(volts / facility.flap.volts_per_m, -half_stroke_m, half_stroke_m)
        lines = np.fft.rfft(position_m, self._seconds * RATE_HZ)[1 : round(HIGHEST_HZ * self._seconds)]
        self.wavenumber, slowness_s_m, response = _by_line(facility.paddle, self._seconds)
        self._spans_per_m = slowness_s_m / np.float32(span_s)
        self.frequency_hz = np.arange(1, len(lines) + 1, dtype=np.float32) / self._seconds
        self._made = (lines * response).astype(np.complex64) * flap_efficiency(self.frequency_hz)

    def _after(self, distance_m: float) -> np.ndarray:
        # What is too slow to arrive within the span is left out, or the transform would wrap it round.
        in_time = np.clip((1.25 - distance_m * self._spans_per_m) * 4, 0, 1)
        phase = self.wavenumber * distance_m
        return self._made * (in_time * np.cos(phase) - 1j * (in_time * np.sin(phase)))

    def components(self, position_m: float) -> tuple[np.ndarray, np.ndarray]:
        """Those that come from the flap, and those that come back from the beach."""
        return self._after(position_m), self._reflection * self._after(2 * self._length_m - position_m)

    def series(self, components: np.ndarray, rate_hz: int) -> np.ndarray:
        """Their sum in time, from `start_s`; a row for each row of components."""
        lines = np.zeros((*components.shape[:-1], self._seconds * rate_hz // 2 + 1), dtype=np.complex64)
        lines[..., 1 : components.shape[-1] + 1] = components * rate_hz
        return irfft(lines, self._seconds * rate_hz)[..., : self._kept * rate_hz + 1]
