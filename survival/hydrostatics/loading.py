"""A loading condition as a weight and its centre, however the ship file gives it."""

from dataclasses import dataclass

import numpy as np

from survival.hydrostatics.floating import Buoyancy, Floating, Weight, float_at, metacentric_height_m
from survival.hydrostatics.vessel import Vessel
from survival.inputs import InputError
from survival.ship import Condition

MOST_DISAGREEMENT = 0.02


@dataclass(frozen=True, eq=False, kw_only=True)
class Loading:
    """The centre of `weight` is raised by `free_surface_m`. `upright` is how the intact ship floats, held upright."""

    name: str
    displacement_t: float
    weight: Weight
    free_surface_m: float
    upright: Floating
    draught_m: float
    trim_m: float
    gm_m: float
    warnings: tuple[str, ...]

    @property
    def kg_m(self) -> float:
        return float(self.weight.centre_m[2] - self.free_surface_m)


def load(vessel: Vessel, condition: Condition) -> Loading:
    place, lpp_m = f"condition '{condition.name}'", vessel.ship.particulars.lpp
    mass_t, surface_t_m, warnings = condition.mass_t, condition.free_surface_moment, []
    if condition.weights:
        masses = [each.mass for each in condition.weights]
        centre = np.average([[each.x, each.y, each.z] for each in condition.weights], axis=0, weights=masses)
        surface_t_m = sum(each.free_surface_moment for each in condition.weights)
    else:
        centre = np.array([condition.lcg or 0.0, condition.tcg, condition.kg])
    by_draught = not condition.weights and condition.lcg is None
    if by_draught:
        if condition.draught is None:
            raise InputError(f"{place} needs lcg with its displacement, or a draught")
        up = np.array([condition.trim / lpp_m, 0, 1]) / np.hypot(condition.trim / lpp_m, 1)
        found = vessel.intact.below(up[None], np.array([up @ [lpp_m / 2, 0, condition.draught]]))
        if not (found.volume[0] > 0 and found.area[0] > 1e-9 * vessel.mesh.size**2):
            low, high = vessel.mesh.bounds[:, 2]
            raise InputError(
                f"{place}: the draught of {condition.draught:g} m is not within the hull, which lies from "
                f"z = {low:z.4g} to {high:z.4g} m" + "".join(f"; {warning}" for warning in vessel.warnings)
            )
        stated_t, mass_t = mass_t, float(found.volume[0]) * vessel.density
        if stated_t and abs(mass_t / stated_t - 1) > MOST_DISAGREEMENT:
            warnings.append(f"{place}: its draught gives {mass_t:.5g} t, which is used, and not {stated_t:g} t")
    assert mass_t is not None
    centre[2] += surface_t_m / mass_t
    if by_draught:  # G lies on the vertical through B
        lcb_m, _, kb_m = found.solid[0, 1:] / found.volume[0]
        centre[0] = lcb_m + (centre[2] - kb_m) * condition.trim / lpp_m

    weight = Weight(mass_t / vessel.density, centre)
    upright = float_at(Buoyancy(vessel.intact), weight, np.zeros(1))
    if np.isnan(upright.level_m[0]):
        most_t = vessel.intact.volume * vessel.density
        why = (
            f"the whole hull carries only {most_t:.5g} t" if mass_t >= most_t else "she finds no trim; check lcg and kg"
        )
        raise InputError(f"{place}: at {mass_t:.5g} t the intact ship sinks: {why}")
    draught_m, trim_m = upright.draught_and_trim_m(lpp_m)
    if not by_draught and condition.draught and abs(draught_m / condition.draught - 1) > MOST_DISAGREEMENT:
        warnings.append(f"{place}: its displacement gives a draught of {draught_m:.3f} m, not {condition.draught:g} m")
    return Loading(
        name=condition.name,
        displacement_t=mass_t,
        weight=weight,
        free_surface_m=surface_t_m / mass_t,
        upright=upright,
        draught_m=draught_m,
        trim_m=trim_m,
        gm_m=metacentric_height_m(vessel.intact, weight, upright),
        warnings=tuple(warnings),
    )
