"""How much wave a flap or a piston makes, by linear theory."""

import math
from dataclasses import dataclass

import numpy as np

from wavegen.dispersion import wavenumber
from wavegen.errors import require_positive


@dataclass(frozen=True, kw_only=True)
class Flap:
    """A paddle hinged `hinge_depth_m` below still water, or a piston if that is None.

    The hinge may lie below the tank's floor. The paddle's position is taken at still-water level,
    positive towards the beach.
    """

    depth_m: float
    hinge_depth_m: float | None

    def __post_init__(self) -> None:
        require_positive(depth_m=self.depth_m)
        if self.hinge_depth_m is not None:
            require_positive(hinge_depth_m=self.hinge_depth_m)

    def height_per_stroke(self, frequency_hz: np.ndarray | float) -> np.ndarray:
        """H/S = 4 sinh kh/(sinh 2kh + 2kh) · [sinh kh + (cosh k(h − d) − cosh kh)/kd], for hinge depth d.

        It is written with decaying exponentials, because sinh overflows at high frequency.
        """
        h = self.depth_m
        k = wavenumber(frequency_hz, depth_m=h)
        d = math.inf if self.hinge_depth_m is None else self.hinge_depth_m
        wetted = min(d, h)
        piston = -np.expm1(-2 * k * h)
        lost_to_hinge = np.expm1(-k * wetted) * np.expm1(-k * (2 * h - wetted)) / (k * d)
        return piston * (piston - lost_to_hinge) / (2 * k * h * np.exp(-2 * k * h) - np.expm1(-4 * k * h) / 2)

    def response(self, frequency_hz: np.ndarray, *, distance_m: float) -> np.ndarray:
        """Complex elevation at a distance, per unit of position; at the paddle it follows the velocity."""
        k = wavenumber(frequency_hz, depth_m=self.depth_m)
        return 1j * self.height_per_stroke(frequency_hz) * np.exp(-1j * k * distance_m)
