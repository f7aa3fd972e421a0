"""The heeling moments of SOLAS II-1/8.2.3.4, in tonne-metres."""

from dataclasses import dataclass

import numpy as np

from survival.ship import Ship

PASSENGER_T, CROWD_ARM = 0.075, 0.45  # of the breadth, where no plan of the crowd is given
WIND_T_M2 = 120 / 9810


@dataclass(frozen=True)
class Moments:
    """None where the ship file does not give one."""

    passengers: float | None
    survival_craft: float | None
    wind: float | None

    @property
    def missing(self) -> list[str]:
        return [name for name, value in vars(self).items() if value is None]

    @property
    def greatest_known(self) -> float:
        return max(value or 0.0 for value in vars(self).values())


def heeling_moments(ship: Ship, *, draught_m: float | None) -> Moments:
    given = ship.heeling_moments
    passengers, wind = given.passengers, given.wind
    if given.passenger_count is not None:
        passengers = PASSENGER_T * given.passenger_count * CROWD_ARM * ship.particulars.breadth
    if given.wind_profile and draught_m is not None:
        wind = WIND_T_M2 * windage(given.wind_profile, draught_m=draught_m)[1]
    return Moments(passengers, given.survival_craft, wind)


def windage(profile: list[list[float]], *, draught_m: float) -> tuple[float, float]:
    """The lateral area above the waterline, and its moment about half the draught."""
    area_m2, moment_m3 = _above(np.array(profile), draught_m)
    return area_m2, moment_m3 + area_m2 * draught_m / 2


def _above(outline: np.ndarray, draught_m: float) -> tuple[float, float]:
    """The area of a polygon above the waterline, and its moment about that line: −∮ h dx and −∮ h²/2 dx."""
    x, height = outline[:, 0], outline[:, 1] - draught_m
    ahead = np.roll(height, -1)
    a, b = np.maximum(height, 0), np.maximum(ahead, 0)
    dry = np.divide(b - a, ahead - height, out=np.ones(len(x)), where=ahead != height)
    run = (np.roll(x, -1) - x) * dry
    return abs(float(run @ (a + b) / 2)), abs(float(run @ (a * a + a * b + b * b) / 6))
