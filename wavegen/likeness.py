"""Whether two records are of the same wave train, wherever in the basin and whenever each was begun."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft

from wavegen.dispersion import wavenumber
from wavegen.spectrum import jonswap_shape

BAND = (0.75, 1.75)  # of the peak frequency: above it, real waves soon lose their phase
SAMPLES_PER_PERIOD = 5
FURTHEST_WAVELENGTHS = 25
LEAST_CORRELATION = 0.4
CHANCE = 1e-5  # that two different trains are taken for one


@dataclass(frozen=True)
class Likeness:
    """`correlation` is the greatest over all delays and distances; `needed` is what chance does not reach."""

    correlation: float
    needed: float

    @property
    def same(self) -> bool:
        return self.correlation >= self.needed

    @property
    def different(self) -> bool:
        """A short record shows neither."""
        return not self.same and self.needed < 0.6


def thinned(elevation_m: np.ndarray, *, rate_hz: float, tp_s: float) -> np.ndarray:
    """The record as `likeness` takes it: at five samples a peak period."""
    count = max(2, round(len(elevation_m) / rate_hz / tp_s * SAMPLES_PER_PERIOD))
    return fft.irfft(fft.rfft(elevation_m - elevation_m.mean()), count)


def likeness(first: np.ndarray, second: np.ndarray, *, tp_s: float, gamma: float, depth_m: float) -> Likeness:
    """Of two `thinned` records. Each frequency has the same weight, and the sign of a probe has none."""
    count = fft.next_fast_len(len(first) + len(second), real=True)
    ratio = fft.rfftfreq(count, 1 / SAMPLES_PER_PERIOD)
    inside = (ratio >= BAND[0]) & (ratio <= BAND[1])
    if not inside.any():
        return Likeness(0.0, math.inf)
    weight = jonswap_shape(ratio[inside], gamma) ** -0.5
    one, other = (fft.rfft(each, count)[inside] * weight for each in (first, second))
    # Scaled so that a record that lies wholly within the other gives 1.
    powers = np.vdot(one, one).real / len(first) * np.vdot(other, other).real / len(second)
    if not powers > 0:
        return Likeness(0.0, math.inf)
    k = wavenumber(ratio[inside] / tp_s, depth_m=depth_m)
    wavelength_m = 2 * np.pi / float(wavenumber(1 / tp_s, depth_m=depth_m))
    distances_m = wavelength_m * np.arange(-FURTHEST_WAVELENGTHS, FURTHEST_WAVELENGTHS + 0.1, 0.5)
    moved = one * other.conj() * np.exp(1j * np.outer(distances_m, k))
    sums = fft.ifft(moved.astype(np.complex64), fft.next_fast_len(3 * len(k)), norm="forward")
    shorter = min(len(first), len(second))
    # By chance, the square of a correlation over n independent samples is exponential with mean 1/n.
    independent = shorter / SAMPLES_PER_PERIOD * (BAND[1] - BAND[0])
    needed = math.sqrt(math.log(len(distances_m) * len(k) / CHANCE) / independent)
    return Likeness(min(1.0, float(np.abs(sums).max() / math.sqrt(powers) / shorter)), max(LEAST_CORRELATION, needed))
