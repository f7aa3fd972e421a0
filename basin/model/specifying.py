"""The specification of each case's model, from as much as the ship file tells."""

import numpy as np

from basin.campaign.folder import SHIP, Campaign
from basin.campaign.programme import Case
from survival.damage.cases import along
from survival.hydrostatics.loading import load
from survival.hydrostatics.vessel import Vessel, build_vessel
from survival.model.ballast import Mass, block_radii_m, together
from survival.model.specification import Intact, Specification, specify
from survival.ship import Condition


def specification_of(campaign: Campaign, case: Case) -> Specification:
    ship, size, scale = campaign.ship, campaign.ship.particulars, campaign.scale
    vessel = (
        campaign.study.vessel if campaign.study else build_vessel(ship, campaign.root / SHIP) if ship.hull else None
    )
    intact = _intact(vessel, next(each for each in ship.condition if each.name == case.condition.name))
    deepest_m = campaign.study.deepest_m if campaign.study else ship.subdivision and ship.subdivision.draught
    if marks := campaign.model.marks:
        marks_m = tuple((scale * x, scale * y) for x, y in zip(marks.x_m, marks.half_breadth_m, strict=True))
    else:
        marks_m = tuple((x, _half_breadth_m(vessel, intact, x, size.breadth)) for x in (0.0, size.lpp / 2, size.lpp))
    return specify(
        ship,
        intact,
        case.damage,
        case.damage.stated_for(case.condition.name),
        method=campaign.method,
        scale=scale,
        tank_density=campaign.facility.basin.water_density,
        starting_heel_deg=case.starting_heel_deg,
        deck_m=vessel.deck_m if vessel else size.deck_height,
        loa_m=size.loa or (float(np.ptp(vessel.mesh.bounds[:, 0])) if vessel else None),
        waterline_m=deepest_m or intact.draught_m,
        marks_m=marks_m,
    )


def _intact(vessel: Vessel | None, condition: Condition) -> Intact:
    if vessel:
        loading = load(vessel, condition)
        lcg_m, tcg_m, kg_m = loading.weight.centre_m.tolist()
        floated = {key: getattr(loading, key) for key in ("displacement_t", "draught_m", "trim_m", "gm_m")}
        return Intact(lcg_m=lcg_m, tcg_m=tcg_m, kg_m=kg_m, **floated)
    mass_t, lcg, tcg_m, surface_t_m = condition.mass_t, condition.lcg, condition.tcg, condition.free_surface_moment
    if weights := condition.weights:
        lcg, tcg_m = np.average([[w.x, w.y] for w in weights], axis=0, weights=[w.mass for w in weights]).tolist()
        surface_t_m = sum(each.free_surface_moment for each in weights)
    return Intact(
        displacement_t=mass_t,
        draught_m=condition.draught,
        trim_m=condition.trim,
        lcg_m=lcg,
        tcg_m=tcg_m,
        kg_m=condition.kg_m + (surface_t_m / mass_t if mass_t else 0.0),
        gm_m=condition.gm,
    )


def _half_breadth_m(vessel: Vessel | None, intact: Intact, x_m: float, breadth_m: float) -> float:
    if not (vessel and intact.draught_m):
        return breadth_m / 2
    return float(np.abs(along(vessel.outline(intact.draught_m), (x_m, x_m), 1)[:, 1]).max(initial=0))


def ballasted(campaign: Campaign, condition: str) -> Mass | None:
    """The measured hull with the weights listed for this condition."""
    if (hull := campaign.model.hull) is None:
        return None
    parts = [
        Mass(
            mass_kg=hull.mass_kg,
            centre_m=(hull.x_m, hull.y_m, hull.z_m),
            radii_m=(hull.roll_radius_m, hull.pitch_radius_m),
        )
    ]
    parts += [
        Mass(mass_kg=each.mass_kg, centre_m=(each.x_m, each.y_m, each.z_m), radii_m=block_radii_m(*each.size_m))
        for each in campaign.model.weight
        if (each.condition or condition).casefold() == condition.casefold()
    ]
    return together(parts)


def target_of(spec: Specification, found: Mass) -> Mass | None:
    """What the ship file leaves open stays as it was found."""
    if spec.mass_kg is None:
        return None
    return Mass(
        mass_kg=spec.mass_kg,
        centre_m=(found.centre_m[0] if spec.lcg_m is None else spec.lcg_m, spec.tcg_m, spec.kg_m),
        radii_m=(spec.roll_radius.target_m, spec.pitch_radius.target_m if spec.pitch_radius else found.radii_m[1]),
    )
