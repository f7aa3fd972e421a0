"""Where a measured spectrum peaks."""

import math
from dataclasses import dataclass

import numpy as np

from wavegen.spectrum import jonswap_shape

GAMMA_BOUNDS = (0.5, 20.0)


@dataclass(frozen=True)
class JonswapFit:
    tp_s: float
    gamma: float
    misplaced: float  # the greatest difference of cumulative energy between fit and record, as a share


def energetic_frequency_hz(frequency_hz: np.ndarray, density: np.ndarray) -> float:
    """The middle of the third of an octave that holds the most energy.

    Unlike the highest line, this is not drawn away by a probe's drift or by the tank's seiche.
    """
    running = np.concatenate([[0.0], np.cumsum(density)])
    edges_hz = np.geomspace(frequency_hz[0], frequency_hz[-1], 400)
    low = np.searchsorted(frequency_hz, edges_hz / 1.12)
    high = np.searchsorted(frequency_hz, edges_hz * 1.12, side="right")
    best = int(np.argmax(running[high] - running[low]))
    lines = slice(low[best], high[best])
    return float(np.average(frequency_hz[lines], weights=density[lines]))


def fit_jonswap(frequency_hz: np.ndarray, density: np.ndarray, *, near_hz: float) -> JonswapFit:
    """Least squares on the periodogram, with the level, the peak frequency and γ all free."""
    from scipy.optimize import leastsq  # it takes longer to import than all the rest

    measured = density / density.sum()

    def unpack(logs: np.ndarray) -> tuple[float, float]:
        peak_hz = near_hz * math.exp(min(max(logs[0] - 1, -0.7), 0.7))
        return peak_hz, math.exp(min(max(logs[1], math.log(GAMMA_BOUNDS[0])), math.log(GAMMA_BOUNDS[1])))

    def fitted(logs: np.ndarray) -> np.ndarray:
        peak_hz, gamma = unpack(logs)
        shape = jonswap_shape(frequency_hz / peak_hz, gamma)
        return shape * (shape @ measured / (shape @ shape))

    best, *_ = leastsq(lambda logs: fitted(logs) - measured, [1.0, 1.0], ftol=1e-5, xtol=1e-5, full_output=True)
    peak_hz, gamma = unpack(best)
    shape = fitted(best)
    return JonswapFit(1 / peak_hz, gamma, float(np.abs(np.cumsum(shape / shape.sum() - measured)).max()))
