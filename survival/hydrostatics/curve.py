"""A GZ curve with its equilibrium and its range, on each side to which the ship could settle."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from survival.hydrostatics.floating import Buoyancy, Floating, Weight, float_at

# Water on a level deck runs to one side within a fraction of a degree, so the first steps are small.
FINE_DEG = np.concatenate([[0, 0.03, 0.1, 0.25, 0.5], np.arange(1.0, 61)])
COARSE_DEG = np.array([0, 0.5, 2, 4, 6, 8, 10, 12.5, 15, 18, 22, 27, 35, 45])
PROBES_DEG = np.array([0.1, 0.5, 1, 2, 3, 5])  # a ship that would fall the other way within these could settle there
NEARLY_UPRIGHT_DEG = 1.0
NO_LEVER = 1e-8  # of the hull's length
Openings = Callable[[Floating], np.ndarray]  # their heights above the water, by row and opening


@dataclass(frozen=True, eq=False)
class Side:
    """The curve for heel to one side, counted positive that way. `sign` is 1 for starboard."""

    sign: int
    heel_deg: np.ndarray
    gz_m: np.ndarray
    equilibrium_deg: float | None
    end_deg: float
    ended_by: Literal["vanishing", "opening", "sinking", "end of curve"]

    @property
    def range_deg(self) -> float:
        return 0.0 if self.equilibrium_deg is None else self.end_deg - self.equilibrium_deg

    def in_range(self, until_deg: float = np.inf) -> tuple[np.ndarray, np.ndarray]:
        """Heel and GZ from the equilibrium to the end of the range, or to `until_deg` if that comes first."""
        start, end = self.equilibrium_deg, min(self.end_deg, until_deg)
        if start is None or end <= start:
            return np.array([start or 0.0]), np.zeros(1)
        return self.between(start, end)

    def between(self, start_deg: float, end_deg: float) -> tuple[np.ndarray, np.ndarray]:
        inside = self.heel_deg[(self.heel_deg > start_deg) & (self.heel_deg < end_deg)]
        heel = np.concatenate([[start_deg], inside, [end_deg]])
        return heel, np.interp(heel, self.heel_deg, self.gz_m)

    def area_m_rad(self, until_deg: float = np.inf) -> float:
        heel, gz = self.in_range(until_deg)
        return float(np.trapezoid(gz, np.radians(heel)))

    @property
    def peak(self) -> tuple[float, float]:
        """Heel and GZ at the greatest GZ in the range."""
        heel, gz = self.in_range()
        return float(heel[gz.argmax()]), float(gz.max())


@dataclass(frozen=True, eq=False)
class Curve:
    """The first of `sides` is that of `towards`, from which heel is counted. There are none if she sinks upright."""

    towards: int
    floating: Floating
    sides: tuple[Side, ...]

    @property
    def sinks(self) -> bool:
        return not self.sides

    @property
    def equilibrium_deg(self) -> float | None:
        """Where she goes from upright; in perfect balance, to the side of `towards`."""
        if self.sinks:
            return None
        side = self.sides[-1] if np.interp(0, self.sides[0].heel_deg, self.sides[0].gz_m) > 0 else self.sides[0]
        return None if side.equilibrium_deg is None else side.equilibrium_deg * side.sign * self.towards + 0.0

    @property
    def equilibria_deg(self) -> list[float]:
        """Each heel at which she could lie."""
        angles = [s.equilibrium_deg * s.sign * self.towards for s in self.sides if s.equilibrium_deg is not None]
        return angles[:1] if angles and np.ptp(angles) < 1e-6 else angles

    def lying_at(self, heel_deg: float) -> Floating:
        return self.floating.at(np.array([heel_deg * self.towards]))

    def whole_degrees(self, sign: int = 1) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Heel, GZ and deck water from upright to 60°, or to where she sinks; with -1, to the other side."""
        sign *= self.towards
        rows = self.floating.rows(slice(None, None, sign))
        heel = sign * rows.heel_deg + 0.0
        whole = (heel >= 0) & (heel == heel.round())
        return heel[whole], sign * rows.gz_m[whole] + 0.0, rows.deck_water_m3[whole]


def settle(
    buoyancy: Buoyancy,
    weight: Weight,
    *,
    towards: int,
    near: Floating | None = None,
    openings: Openings | None = None,
    symmetric: bool = False,
    both_sides: bool = False,
    coarse: bool = False,
) -> Curve:
    """The range ends where one of the `openings` is immersed. Of a `symmetric` ship, one side tells all.

    Of any other, the second side is worked out if she could settle there, or with `both_sides`.
    """
    grid = COARSE_DEG if coarse else FINE_DEG
    least_m = NO_LEVER * float(np.ptp(buoyancy.body.bounds[:, 0]))

    def solved(heel_deg: np.ndarray, start: Floating | None) -> Floating:
        rows = float_at(buoyancy, weight, np.sort(heel_deg), start)
        upright = rows.heel_deg == 0
        rows.gz_m[upright & (symmetric | (np.abs(rows.gz_m) < least_m))] = 0.0
        return rows.rows(np.isfinite(rows.level_m))

    floating = solved(towards * (grid if symmetric else np.append(-PROBES_DEG, grid)), near)
    if 0 not in floating.heel_deg:
        return Curve(towards, floating.rows(slice(0)), ())
    signs = [towards]
    own = _side(floating, towards, openings, grid[-1])
    falls_away = (own.gz_m[own.heel_deg <= 0] >= 0).any()
    if not symmetric and (both_sides or falls_away or (own.equilibrium_deg or np.inf) < NEARLY_UPRIGHT_DEG):
        signs.append(-towards)
        floating = floating.joined(solved(-towards * grid[1:], floating))
    if not coarse:
        sides = [_side(floating, sign, openings, grid[-1]) for sign in signs]
        if len(closer := np.concatenate([side.sign * _worth_a_closer_look(side) for side in sides])):
            floating = floating.joined(solved(closer, floating))
    return Curve(towards, floating, tuple(_side(floating, sign, openings, grid[-1]) for sign in signs))


def _side(floating: Floating, sign: int, openings: Openings | None, last_deg: float) -> Side:
    rows = floating.rows(slice(None, None, sign))
    heel, gz = sign * rows.heel_deg, sign * rows.gz_m
    rising = np.flatnonzero((gz[:-1] <= 0) & (gz[1:] > 0))
    if (gz[(heel >= 0) & (heel <= PROBES_DEG[-1])] <= 0).any():
        rising = rising[heel[rising] >= 0]
    else:  # she lies to the other side, and this side's range begins there
        rising = rising[heel[rising] < 0][::-1]
    if not len(rising):
        return Side(sign, heel, gz, None, 0.0, "vanishing")
    index = rising[0]
    start = _zero(heel, gz, index)
    ends: list[tuple[float, Literal["vanishing", "opening", "sinking", "end of curve"]]] = [
        (float(heel[-1]), "end of curve" if heel[-1] >= last_deg else "sinking")
    ]
    if len(falling := np.flatnonzero(gz[index + 1 :] <= 0)):
        ends.append((_zero(heel, gz, index + falling[0]), "vanishing"))
    if openings is not None:
        for height in openings(rows).T:
            if np.interp(start, heel, height) <= 0:
                ends.append((start, "opening"))
            elif len(under := np.flatnonzero(height[index + 1 :] <= 0)):
                ends.append((max(start, _zero(heel, height, index + under[0])), "opening"))
    return Side(sign, heel, gz, start, *min(ends))


def _zero(heel: np.ndarray, values: np.ndarray, index: int) -> float:
    return float(heel[index] + (heel[index + 1] - heel[index]) * values[index] / (values[index] - values[index + 1]))


def _worth_a_closer_look(side: Side) -> np.ndarray:
    """More angles around the equilibrium, the peak and the end of the range, where a kink may lie."""
    if side.equilibrium_deg is None:
        return np.empty(0)
    wanted = [(side.peak[0] - 1e-6, 4), (side.peak[0] + 1e-6, 4)]
    wanted += [(side.equilibrium_deg, 10)] * (side.equilibrium_deg != 0) + [(side.end_deg, 4)] * (
        side.ended_by == "vanishing"
    )
    angles = [np.empty(0)]
    for angle, parts in wanted:
        if 0 < (after := int(np.searchsorted(side.heel_deg, angle))) < len(side.heel_deg):
            angles.append(np.linspace(side.heel_deg[after - 1], side.heel_deg[after], parts + 1)[1:-1])
    return np.concatenate(angles)
