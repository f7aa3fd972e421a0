"""A wave train: one seeded realisation of a sea."""

import math
from dataclasses import dataclass

import numpy as np

from wavegen.errors import WaveError, require_positive
from wavegen.spectrum import SeaState, in_band, jonswap_shape

MOST_SAMPLES = 20_000_000
FEWEST_WAVES = 10


@dataclass(frozen=True, eq=False)
class WaveTrain:
    """η(t) = Re Σ aₙ exp(2πi fₙ t), which repeats after `period_s`."""

    sea: SeaState
    seed: int
    period_s: float
    frequency_hz: np.ndarray
    amplitude_m: np.ndarray

    def elevation_m(self, *, rate_hz: float) -> np.ndarray:
        """One whole period of the elevation."""
        return self.filtered(1.0, rate_hz=rate_hz)

    def filtered(self, response: np.ndarray | float, *, rate_hz: float) -> np.ndarray:
        """One whole period of the train after each component is multiplied by `response`."""
        require_positive(rate_hz=rate_hz)
        count = round(self.period_s * rate_hz)
        if count > MOST_SAMPLES:
            raise WaveError(f"the train would have {count:,} samples; the limit is {MOST_SAMPLES:,}")
        if not math.isclose(count, self.period_s * rate_hz, abs_tol=1e-6):
            raise WaveError(f"{self.period_s:g} s is not a whole number of samples at {rate_hz:g} Hz")
        if rate_hz <= 2 * self.frequency_hz[-1]:
            raise WaveError(f"a rate of {rate_hz:g} Hz is too low for waves of up to {self.frequency_hz[-1]:.2f} Hz")
        lines = np.zeros(count // 2 + 1, dtype=complex)
        lines[np.rint(self.frequency_hz * self.period_s).astype(int)] = self.amplitude_m * response
        return np.fft.irfft(lines, count) * (count / 2)


def make_train(sea: SeaState, *, seed: int, period_s: float) -> WaveTrain:
    """Fixed amplitudes and random phases, so that Hm0 over any whole period is exactly the sea's Hs."""
    require_positive(period_s=period_s)
    if seed < 0:
        raise WaveError(f"the seed must be zero or more, not {seed}")
    waves = period_s / sea.tp_s
    if not FEWEST_WAVES <= waves <= MOST_SAMPLES / 100:
        raise WaveError(
            f"a train must last from {FEWEST_WAVES} to {MOST_SAMPLES // 100:,} peak periods, not {waves:.3g}"
        )
    frequency_hz = np.arange(1, math.ceil(sea.band_hz[1] * period_s) + 1) / period_s
    frequency_hz = frequency_hz[in_band(frequency_hz, sea.band_hz)]
    shape = jonswap_shape(frequency_hz * sea.tp_s, sea.gamma)
    size_m = sea.hs_m / 4 * np.sqrt(2 * shape / shape.sum())
    # numpy promises that PCG64's raw bits never change; it does not promise that of its distributions.
    turns = (np.random.PCG64(seed).random_raw(len(frequency_hz)) >> np.uint64(11)) / 2.0**53
    return WaveTrain(sea, seed, period_s, frequency_hz, size_m * np.exp(2j * np.pi * turns))
