"""The JONSWAP sea and its Froude scaling."""

import math
from dataclasses import dataclass, replace

import numpy as np

from wavegen.errors import require_positive

# In multiples of the peak frequency. A cut at 3 would put Tz outside the rule's tolerance by itself,
# and what a probe shows above 4 is mostly noise, which shortens Tz by as much as 30 %.
BAND = (0.5, 4.0)


@dataclass(frozen=True, kw_only=True)
class SeaState:
    """A long-crested JONSWAP sea."""

    hs_m: float
    tp_s: float
    gamma: float = 3.3

    def __post_init__(self) -> None:
        require_positive(hs_m=self.hs_m, tp_s=self.tp_s, gamma=self.gamma)

    @property
    def band_hz(self) -> tuple[float, float]:
        return band_around(self.tp_s)

    def at_model_scale(self, scale: float) -> "SeaState":
        """This sea at 1:`scale` by Froude's law: lengths over λ, times over √λ."""
        require_positive(scale=scale)
        return replace(self, hs_m=self.hs_m / scale, tp_s=self.tp_s / math.sqrt(scale))


def band_around(tp_s: float) -> tuple[float, float]:
    """The frequencies in Hz between which a sea is made and measured."""
    return BAND[0] / tp_s, BAND[1] / tp_s


def in_band(frequency_hz: np.ndarray, band_hz: tuple[float, float]) -> np.ndarray:
    """Which frequencies lie in the band; one on its edge does, whatever the rounding."""
    return (frequency_hz >= band_hz[0] * (1 - 1e-9)) & (frequency_hz <= band_hz[1] * (1 + 1e-9))


def jonswap_shape(ratio: np.ndarray, gamma: float) -> np.ndarray:
    """r⁻⁵ exp(−1.25 r⁻⁴) γ^exp(−(r − 1)²/2σ²), for r = f/fp; σ is 0.07 below the peak and 0.09 above."""
    inverse_fourth = 1 / np.square(np.square(ratio))
    peak = np.exp(-0.5 * np.square((ratio - 1) / np.where(ratio <= 1, 0.07, 0.09)))
    return inverse_fourth / ratio * np.exp(math.log(gamma) * peak - 1.25 * inverse_fourth)


def jonswap(frequency_hz: np.ndarray, sea: SeaState) -> np.ndarray:
    """Spectral density in m²/Hz: zero outside 0.5 to 4 fp, and with 4√m0 = Hs inside."""
    frequency_hz = np.asarray(frequency_hz, dtype=float)
    ratio = np.linspace(*BAND, 1401)
    area = np.trapezoid(jonswap_shape(ratio, sea.gamma), ratio) / sea.tp_s
    shape = jonswap_shape(np.clip(frequency_hz * sea.tp_s, *BAND), sea.gamma)
    return np.where(in_band(frequency_hz, sea.band_hz), shape * (sea.hs_m / 4) ** 2 / area, 0.0)
