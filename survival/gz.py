"""A righting-lever curve given as a table."""

from dataclasses import dataclass

import numpy as np

from survival.ship import Stated


@dataclass(frozen=True, eq=False)
class GzCurve:
    """Straight between its points. Heel is positive towards the damage."""

    heel_deg: np.ndarray
    gz_m: np.ndarray

    @classmethod
    def from_stated(cls, stated: Stated) -> "GzCurve":
        """A table that begins upright is continued to the other side by a half turn about its first point."""
        heel, gz = np.array(stated.heel), np.array(stated.gz)
        if heel[0] < 0:
            return cls(heel, gz)
        return cls(np.concatenate([-heel[:0:-1], heel]), np.concatenate([2 * gz[0] - gz[:0:-1], gz]))

    def at(self, heel_deg: float) -> float:
        return float(np.interp(heel_deg, self.heel_deg, self.gz_m))

    def equilibrium_deg(self, lever_m: float = 0.0) -> float | None:
        """Where the ship settles from upright under a heeling lever; None if it does not."""
        excess = self.gz_m - lever_m
        rising = np.flatnonzero((excess[:-1] <= 0) & (excess[1:] > 0))
        angles = [float(np.interp(0, excess[i : i + 2], self.heel_deg[i : i + 2])) for i in rising]
        if self.at(0) <= lever_m:
            return min((angle for angle in angles if angle >= 0), default=None)
        return max((angle for angle in angles if angle <= 0), default=None)

    def slope_m(self, heel_deg: float) -> float:
        """The metacentric height at this heel, in metres to the radian."""
        return (self.at(heel_deg + 0.5) - self.at(heel_deg - 0.5)) / float(np.radians(1))
