"""The mass, centre and radii of a hull with its weights, and the weight that is still lacking."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, kw_only=True)
class Mass:
    """The radii are about its own centre: for roll, and for pitch."""

    mass_kg: float
    centre_m: tuple[float, float, float]
    radii_m: tuple[float, float] = (0.0, 0.0)

    def inertias_about(self, point_m: Sequence[float]) -> np.ndarray:
        x, y, z = np.subtract(self.centre_m, point_m)
        return self.mass_kg * (np.square(self.radii_m) + np.array([y * y + z * z, x * x + z * z]))


def block_radii_m(length_m: float, breadth_m: float, height_m: float) -> tuple[float, float]:
    return math.hypot(breadth_m, height_m) / math.sqrt(12), math.hypot(length_m, height_m) / math.sqrt(12)


def together(parts: Sequence[Mass]) -> Mass:
    mass_kg = sum(each.mass_kg for each in parts)
    x, y, z = (sum(each.mass_kg * each.centre_m[axis] for each in parts) / mass_kg for axis in range(3))
    roll, pitch = np.sqrt(np.sum([each.inertias_about((x, y, z)) for each in parts], axis=0) / mass_kg).tolist()
    return Mass(mass_kg=mass_kg, centre_m=(x, y, z), radii_m=(roll, pitch))


def lacking(found: Mass, target: Mass) -> Mass | None:
    """What would make the one into the other; None if it is heavy enough already.

    Its radii are how far to spread it, to each side and fore and aft. One is NaN where the model has too much
    inertia even with all of it in one place.
    """
    if (mass_kg := target.mass_kg - found.mass_kg) <= 1e-3 * target.mass_kg:
        return None
    x, y, z = (
        (np.multiply(target.centre_m, target.mass_kg) - np.multiply(found.centre_m, found.mass_kg)) / mass_kg
    ).tolist()
    centre_m, lump = target.centre_m, Mass(mass_kg=mass_kg, centre_m=(x, y, z))
    left = target.inertias_about(centre_m) - found.inertias_about(centre_m) - lump.inertias_about(centre_m)
    roll, pitch = (math.sqrt(each / mass_kg) if each >= 0 else math.nan for each in left)
    return Mass(mass_kg=mass_kg, centre_m=(x, y, z), radii_m=(roll, pitch))
