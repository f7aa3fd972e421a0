"""Linear waves in water of finite depth."""

import numpy as np

from wavegen.errors import require_positive

GRAVITY_M_S2 = 9.81


def wavenumber(frequency_hz: np.ndarray | float, *, depth_m: float) -> np.ndarray:
    """k in rad/m from ω² = g k tanh kh, for frequencies above zero."""
    require_positive(depth_m=depth_m)
    deep = np.square(2 * np.pi * np.asarray(frequency_hz, dtype=float)) * depth_m / GRAVITY_M_S2
    kh = deep / np.sqrt(np.tanh(deep))  # within 5 %, so that four Newton steps reach rounding error
    for _ in range(4):
        tanh = np.tanh(kh)
        kh = kh - (kh * tanh - deep) / (tanh + kh * (1 - tanh * tanh))
    return kh / depth_m


def group_speed_m_s(frequency_hz: np.ndarray | float, *, depth_m: float) -> np.ndarray:
    """The speed at which wave energy travels: ω/2k · (1 + 2kh/sinh 2kh)."""
    k = wavenumber(frequency_hz, depth_m=depth_m)
    kh = k * depth_m
    return np.pi * frequency_hz / k * (1 - 4 * kh * np.exp(-2 * kh) / np.expm1(-4 * kh))
