"""Radii of gyration from swinging the model in air. A cradle's own inertia is taken off by swinging it alone."""

import math
from dataclasses import dataclass

from survival.inputs import InputError
from survival.model.uncertainty import Measured, combined

GRAVITY_M_S2 = 9.81
_NONE = Measured(0.0)


@dataclass(frozen=True, kw_only=True)
class Cradle:
    """`mass` is as a share of the model's; `below_m` is its own centre's distance under the knife edge."""

    mass: Measured = _NONE
    period_s: Measured = _NONE
    below_m: Measured = _NONE


def _root(square: Measured) -> Measured:
    if not square.value > 0:
        raise InputError("these figures give no radius: the period is too short for them. Is it that of a whole swing?")
    return combined(math.sqrt, square)


def knife_edge_radius_m(*, period_s: Measured, below_m: Measured, cradle: Cradle) -> Measured:
    """A compound pendulum, with the model's centre of gravity h below the edge: k² = g h (T/2π)² − h²."""

    def square(period: float, below: float, mass: float, own_period: float, own_below: float) -> float:
        inertia = (below + mass * own_below) * period**2 - mass * own_below * own_period**2
        return GRAVITY_M_S2 * inertia / (2 * math.pi) ** 2 - below**2

    return _root(combined(square, period_s, below_m, cradle.mass, cradle.period_s, cradle.below_m))


def bifilar_radius_m(*, period_s: Measured, length_m: Measured, spacing_m: Measured, cradle: Cradle) -> Measured:
    """On two upright wires of length L, d apart, with the centre of gravity midway: k = (T/2π)·(d/2)·√(g/L)."""

    def square(period: float, length: float, spacing: float, mass: float, own_period: float) -> float:
        inertia = (1 + mass) * period**2 - mass * own_period**2
        return GRAVITY_M_S2 * inertia * (spacing / 2) ** 2 / ((2 * math.pi) ** 2 * length)

    return _root(combined(square, period_s, length_m, spacing_m, cradle.mass, cradle.period_s))


def radius_in_water_m(*, period_s: Measured, gm_m: Measured) -> Measured:
    """With the added inertia of the water: k = T·√(g GM)/2π."""
    return combined(lambda period, gm: period * math.sqrt(GRAVITY_M_S2 * gm) / (2 * math.pi), period_s, gm_m)
