"""Equilibrium in sinkage and trim, at many angles of heel at once.

The ship heels about her own x axis and trims about the horizontal athwartships. In her axes the sea is
the plane up·p = level, with up = (sin θ, cos θ sin φ, cos θ cos φ) for trim θ by the stern and heel φ to starboard.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields

import numpy as np

from survival.hydrostatics.body import Body, Immersion

NEWTON_STEPS = 14
TOLERANCE = 3e-5  # of the hull's length, on the last step; what is left after it is of second order
LARGEST_TRIM_STEP = 0.05
SURVEYED, WORTH_A_SURVEY = 10, 150_000  # angles; and angles times triangles
FOUNDERING_TRIM = np.radians(45)


@dataclass(frozen=True, eq=False)
class Lift:
    """Net buoyancy as (V, Vx, Vy, Vz, deck water), and its derivatives by level and by trim."""

    value: np.ndarray
    by_level: np.ndarray
    by_trim: np.ndarray

    @classmethod
    def of(cls, found: Immersion, forward: np.ndarray) -> "Lift":
        rows = np.zeros((3, len(forward), 5))
        rows[..., :4] = found.solid, found.plane[:, 0], -(found.plane[:, :, 1:] @ forward[:, :, None])[:, :, 0]
        return cls(*rows)


@dataclass(frozen=True, eq=False)
class Buoyancy:
    """`body` displaces the sea. `inside` gives the lift that water within takes away, from up, forward and level."""

    body: Body
    inside: Callable[[np.ndarray, np.ndarray, np.ndarray], Lift] | None = None

    def lift(self, up: np.ndarray, forward: np.ndarray, level: np.ndarray) -> Lift:
        lift = Lift.of(self.body.below(up, level), forward)
        if self.inside is None:
            return lift
        lost = self.inside(up, forward, level)
        return Lift(lift.value - lost.value, lift.by_level - lost.by_level, lift.by_trim - lost.by_trim)


@dataclass(frozen=True, eq=False)
class Weight:
    """As the volume of sea that it displaces, and its centre."""

    volume_m3: float
    centre_m: np.ndarray


@dataclass(frozen=True, eq=False)
class Floating:
    """A row for each heel, in rising order; NaN where she does not float. GZ rights a heel to starboard."""

    heel_deg: np.ndarray
    trim: np.ndarray
    level_m: np.ndarray
    gz_m: np.ndarray
    deck_water_m3: np.ndarray

    @property
    def up(self) -> np.ndarray:
        return axes(np.radians(self.heel_deg), self.trim)[0]

    def rows(self, index: np.ndarray | slice) -> "Floating":
        return Floating(*(getattr(self, each.name)[index] for each in fields(self)))

    def joined(self, other: "Floating") -> "Floating":
        both = Floating(*(np.append(getattr(self, each.name), getattr(other, each.name)) for each in fields(self)))
        return both.rows(np.unique(both.heel_deg.round(9), return_index=True)[1])

    def at(self, heel_deg: np.ndarray) -> "Floating":
        """By straight lines between the rows."""
        return Floating(*(np.interp(heel_deg, self.heel_deg, getattr(self, each.name)) for each in fields(self)))

    def heights_m(self, points: np.ndarray) -> np.ndarray:
        """Of points above the sea, by row and point."""
        return self.up @ points.T - self.level_m[:, None]

    def draught_and_trim_m(self, lpp_m: float) -> tuple[float, float]:
        """Of the first row, on the centreline: amidships, and aft less forward."""
        up = self.up[0]
        return float((self.level_m[0] - up[0] * lpp_m / 2) / up[2]), float(lpp_m * up[0] / up[2])


def axes(heel: np.ndarray, trim: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Up, forward and to port, level with the sea, in ship axes."""
    sin, cos, rise, run = np.sin(heel), np.cos(heel), np.sin(trim), np.cos(trim)
    up, forward, port = np.array([[rise, run * sin, run * cos], [run, -rise * sin, -rise * cos], [0 * sin, cos, -sin]])
    return up.T, forward.T, port.T


def float_at(buoyancy: Buoyancy, weight: Weight, heel_deg: np.ndarray, near: Floating | None = None) -> Floating:
    """`near` is a solution to start from; beyond its ends, the waterplane is turned about the middle of the hull."""
    heel_deg = np.asarray(heel_deg, dtype=float)
    if near is None or not np.isfinite(near.level_m).any():
        near = _upright(buoyancy, weight)
        if not np.isfinite(near.level_m[0]):
            return Floating(heel_deg, *np.full((4, len(heel_deg)), np.nan))
    known = near.rows(np.isfinite(near.level_m))
    start = known.at(heel_deg)
    up, middle = start.up, buoyancy.body.bounds.mean(axis=0)
    pivot = middle + up * (start.level_m - up @ middle)[:, None]
    heel = np.radians(heel_deg)
    guess = np.array([start.trim, (axes(heel, start.trim)[0] * pivot).sum(axis=1)])
    if len(known.heel_deg) == 1 and len(heel) * buoyancy.body.triangles > WORTH_A_SURVEY:
        guess = _surveyed(buoyancy, weight, heel, guess)
    rows = _newton(buoyancy, weight, heel, *guess)

    # Deck edges make kinks on which Newton's method can fail. Going outwards, bracket those, until she sinks.
    for side in (heel_deg >= 0, heel_deg < 0):
        outwards = np.flatnonzero(side)[np.argsort(np.abs(heel_deg[side]))]
        for place in np.flatnonzero(np.isnan(rows[0, outwards])):
            index = outwards[place]
            trim = rows[0, outwards[place - 1]] if place else start.trim[index]
            rows[:, index] = _bracketed(buoyancy, weight, heel[index], trim)
            if np.isnan(rows[0, index]):
                rows[:, outwards[place:]] = np.nan
                break
    return Floating(heel_deg, *rows)


def _surveyed(buoyancy: Buoyancy, weight: Weight, heel: np.ndarray, guess: np.ndarray) -> np.ndarray:
    """A better guess of trim and level: a polynomial through a few solutions, after which one step mostly does."""
    nodes = heel.min() + np.ptp(heel) * (1 - np.cos(np.linspace(0, np.pi, SURVEYED))) / 2
    index = np.unique(np.abs(heel - nodes[:, None]).argmin(axis=1))
    if len(index) < SURVEYED:
        return guess
    found = _newton(buoyancy, weight, heel[index], *guess[:, index])[:2]
    powers = np.vander(heel, SURVEYED)
    return (powers @ np.linalg.solve(powers[index], found.T)).T if np.isfinite(found).all() else guess


def _upright(buoyancy: Buoyancy, weight: Weight) -> Floating:
    zero, up = np.zeros(8), np.tile([0.0, 0.0, 1.0], (8, 1))
    levels = np.linspace(buoyancy.body.bounds[0, 2], buoyancy.body.bounds[1, 2], 8)
    level = np.interp([weight.volume_m3], buoyancy.body.below(up, levels).volume, levels)
    row = _newton(buoyancy, weight, zero[:1], zero[:1], level)
    if np.isnan(row[0, 0]):
        row[:, 0] = _bracketed(buoyancy, weight, 0.0, 0.0)
    return Floating(zero[:1], *row)


def _newton(buoyancy: Buoyancy, weight: Weight, heel: np.ndarray, trim: np.ndarray, level: np.ndarray) -> np.ndarray:
    """Rows of trim, level, GZ and deck water; NaN where it does not converge on a trim that is stable."""
    bounds = buoyancy.body.bounds
    (length, _, depth), middle = np.ptp(bounds, axis=0), bounds.mean(axis=0)
    rows, left = np.full((4, len(heel)), np.nan), np.arange(len(heel))
    for _ in range(NEWTON_STEPS):
        up, forward, port = axes(heel[left], trim)
        lift = buoyancy.lift(up, forward, level)
        couple = lift.value[:, 1:4] - weight.volume_m3 * weight.centre_m
        excess, moment = lift.value[:, 0] - weight.volume_m3, (couple * forward).sum(axis=1)
        a, b = lift.by_level[:, 0], lift.by_trim[:, 0]
        c = (lift.by_level[:, 1:4] * forward).sum(axis=1)
        d = (lift.by_trim[:, 1:4] * forward - couple * up).sum(axis=1)
        determinant = a * d - b * c
        stable = (a > 1e-9 * weight.volume_m3 / length) & (determinant < 0)
        determinant[~stable] = -1.0
        sink, tilt = (b * moment - d * excess) / determinant, (c * excess - a * moment) / determinant

        rise = np.abs(sink - tilt * (forward @ middle))
        done = stable & (rise + np.abs(tilt) * length / 2 < TOLERANCE * length)
        final = lift.value + lift.by_level * sink[:, None] + lift.by_trim * tilt[:, None]
        gz = ((weight.centre_m - final[:, 1:4] / weight.volume_m3) * port).sum(axis=1)
        rows[:, left[done]] = np.array([trim + tilt, level + sink, gz, -final[:, 4]])[:, done]

        share = 1 / np.maximum(1, np.maximum(np.abs(tilt) / LARGEST_TRIM_STEP, rise / (depth / 4)))
        trim, level = trim + share * tilt, level + share * sink
        going = stable & ~done & (np.abs(trim) < FOUNDERING_TRIM)
        left, trim, level = left[going], trim[going], level[going]
        if not len(left):
            break
    return rows


def _bracketed(buoyancy: Buoyancy, weight: Weight, heel: float, trim: float) -> np.ndarray:
    """Let her trim the way that she is pushed until the moment turns; NaN if she sinks or founders first."""
    from scipy.optimize import brentq

    length = float(np.ptp(buoyancy.body.bounds[:, 0]))

    def balance(angle: float) -> tuple[float, np.ndarray]:
        up, forward, port = axes(np.array([heel]), np.array([angle]))

        def lift(level: float) -> np.ndarray:
            return buoyancy.lift(up, forward, np.array([level])).value[0]

        low, high = (float(each[0]) for each in buoyancy.body.span(up))
        if lift(high)[0] <= weight.volume_m3:
            raise _SinksError
        level = brentq(lambda each: lift(each)[0] - weight.volume_m3, low, high, xtol=1e-9 * length)
        value = lift(level)
        offset = value[1:4] / weight.volume_m3 - weight.centre_m
        return float(offset @ forward[0]), np.array([angle, level, -offset @ port[0], -value[4]])

    try:
        moment, row = balance(trim)
        step = np.copysign(0.002, moment)
        while abs(moment) > 1e-9 * length:
            ahead = float(np.clip(trim + step, -FOUNDERING_TRIM, FOUNDERING_TRIM))
            if ahead == trim:
                raise _SinksError
            if balance(ahead)[0] * moment <= 0:
                return balance(brentq(lambda angle: balance(angle)[0], trim, ahead, xtol=1e-9))[1]
            trim, step = ahead, np.clip(2 * step, -LARGEST_TRIM_STEP, LARGEST_TRIM_STEP)
        return row
    except _SinksError:
        return np.full(4, np.nan)


class _SinksError(Exception):
    pass


def metacentric_height_m(body: Body, weight: Weight, floating: Floating) -> float:
    """At the first row, with the waterplane's inertia about its own centre and with trim free."""
    up, forward, port = (axis[0] for axis in axes(np.radians(floating.heel_deg[:1]), floating.trim[:1]))
    found = body.below(up[None], floating.level_m[:1])
    plane, centre = found.plane[0], found.solid[0, 1:] / found.volume[0]
    inertia = (plane[1:, 1:] - np.outer(plane[0, 1:], plane[0, 1:]) / max(plane[0, 0], 1e-300)) / weight.volume_m3
    rise = (centre - weight.centre_m) @ up
    return float(port @ inertia @ port + rise - (port @ inertia @ forward) ** 2 / (forward @ inertia @ forward + rise))
