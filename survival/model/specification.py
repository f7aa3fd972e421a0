"""What the workshop is to build for one case (method 2005, 3.2; method 1995, 2.2 and its guidance)."""

import math
from dataclasses import dataclass

import numpy as np

from survival.damage.cases import PENETRATION, damage_length_m
from survival.gz import GzCurve
from survival.model.swing import GRAVITY_M_S2
from survival.modeltest.methods import REVISED, Method
from survival.ship import Damage, Ship, Stated

SUPERSTRUCTURES = 3
STANDARD_HEIGHTS_M = ((75.0, 125.0), (1.80, 2.30))  # by length, as in the Load Lines Convention
ROLL_RADIUS, PITCH_RADIUS = (0.35, 0.40), (0.20, 0.25)  # of the breadth and the length; method 1995 has no least
PERIOD_RADIUS = 0.4  # of the breadth
SLOPE_DEG = 15.0  # method 2005
CASING_MODEL_M, CASING_SHIP_M = 0.025, 2.0  # methods 2005 and 1995
MARKS = ("aft", "amidships", "forward")
Draughts = tuple[tuple[float, ...], tuple[float, ...]]  # at each mark to port, and to starboard


@dataclass(frozen=True, kw_only=True)
class Intact:
    """The ship in the condition tested, at full scale; None for what her file does not tell. KG and GM allow for free
    surfaces, which the model's solid ballast stands in for."""

    displacement_t: float | None
    draught_m: float | None
    trim_m: float
    lcg_m: float | None
    tcg_m: float
    kg_m: float
    gm_m: float | None


@dataclass(frozen=True, kw_only=True)
class Opening:
    """Its side view is `length_m` long at the waterline, and widens upwards by `slope_deg` at each end."""

    side: str
    middle_m: float
    length_m: float
    depth_m: float
    slope_deg: float
    waterline_m: float | None
    at_casings_m: float

    def length_at_m(self, height_m: float) -> float:
        return max(
            0.0, self.length_m + 2 * (height_m - (self.waterline_m or 0)) * math.tan(math.radians(self.slope_deg))
        )


@dataclass(frozen=True)
class Radius:
    """`of_m` is the breadth or length that the rule gives it as a share of."""

    of_m: float
    shares: tuple[float, float]

    @property
    def target_m(self) -> float:
        return self.of_m * sum(self.shares) / 2


@dataclass(frozen=True, kw_only=True)
class Specification:
    """In ship axes. `marks_m` are each mark's x and half-breadth. The damaged draughts are those before the weight is
    shifted; `heeling_moment_kg_m` is that weight times its way across the deck."""

    lpp_m: float
    loa_m: float | None
    breadth_m: float
    deck_m: float | None
    height_m: float | None
    mass_kg: float | None
    lcg_m: float | None
    tcg_m: float
    kg_m: float
    gm_m: float | None
    roll_radius: Radius
    pitch_radius: Radius | None
    roll_period_s: float | None
    marks_m: tuple[tuple[float, float], ...]
    intact_draughts_m: Draughts | None
    damaged_draughts_m: Draughts | None
    damaged_heel_deg: float | None
    damaged_draught_m: float | None
    opening: Opening
    starting_heel_deg: float
    heeling_moment_kg_m: float | None


def specify(
    ship: Ship,
    intact: Intact,
    damage: Damage,
    stated: Stated | None,
    *,
    method: Method,
    scale: float,
    tank_density: float,
    starting_heel_deg: float,
    deck_m: float | None,
    loa_m: float | None,
    waterline_m: float | None,
    marks_m: tuple[tuple[float, float], ...],
) -> Specification:
    """All that is given is at full scale. `waterline_m` is the one at which the opening has its SOLAS length."""
    size, revised = ship.particulars, method is REVISED

    def model(length_m: float | None) -> float | None:
        return None if length_m is None else length_m / scale

    def draughts(draught_m: float, trim_m: float, heel_deg: float) -> Draughts:
        port, starboard = (
            tuple(
                (draught_m + trim_m * (0.5 - x / size.lpp) + side * y * math.tan(math.radians(heel_deg))) / scale
                for x, y in marks_m
            )
            for side in (-1, 1)
        )
        return port, starboard

    mass_kg = intact.displacement_t and 1000 * intact.displacement_t * tank_density / size.water_density / scale**3
    gm_m = intact.gm_m if intact.gm_m and intact.gm_m > 0 else None
    list_deg = math.degrees(math.atan(-intact.tcg_m / gm_m)) if gm_m else None if intact.tcg_m else 0.0
    curve = stated and GzCurve.from_stated(stated)
    heel_deg = curve.equilibrium_deg() if curve else None
    lever_m = max(0.0, curve.at(starting_heel_deg)) / math.cos(math.radians(starting_heel_deg)) if curve else None
    length_m = loa_m if revised else size.lpp
    return Specification(
        lpp_m=size.lpp / scale,
        loa_m=model(loa_m),
        breadth_m=size.breadth / scale,
        deck_m=model(deck_m),
        height_m=model(deck_m and deck_m + SUPERSTRUCTURES * float(np.interp(size.lpp, *STANDARD_HEIGHTS_M))),
        mass_kg=mass_kg,
        lcg_m=model(intact.lcg_m),
        tcg_m=intact.tcg_m / scale,
        kg_m=intact.kg_m / scale,
        gm_m=model(gm_m),
        roll_radius=Radius(size.breadth / scale, ROLL_RADIUS),
        pitch_radius=Radius(length_m / scale, PITCH_RADIUS) if length_m else None,
        roll_period_s=gm_m and 2 * math.pi * PERIOD_RADIUS * size.breadth / math.sqrt(GRAVITY_M_S2 * gm_m * scale),
        marks_m=tuple((x / scale, y / scale) for x, y in marks_m),
        intact_draughts_m=draughts(intact.draught_m, intact.trim_m, list_deg)
        if intact.draught_m and list_deg is not None
        else None,
        damaged_draughts_m=draughts(stated.draught, stated.trim, damage.sign * heel_deg)
        if stated and heel_deg is not None
        else None,
        damaged_heel_deg=heel_deg,
        damaged_draught_m=model(stated.draught if stated else None),
        opening=Opening(
            side=damage.side,
            middle_m=sum(damage.x) / 2 / scale,
            length_m=damage_length_m(size.lpp) / scale,
            depth_m=PENETRATION * size.breadth / scale,
            slope_deg=SLOPE_DEG * revised,
            waterline_m=model(waterline_m),
            at_casings_m=CASING_MODEL_M if revised else CASING_SHIP_M / scale,
        ),
        starting_heel_deg=starting_heel_deg,
        heeling_moment_kg_m=None if lever_m is None or mass_kg is None else mass_kg * lever_m / scale,
    )
