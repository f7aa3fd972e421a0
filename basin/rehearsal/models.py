"""A case's flooding model, from the ship's geometry and whatever has been measured on the real one."""

import math
from dataclasses import dataclass, replace

import numpy as np

from basin.campaign.folder import Campaign
from basin.campaign.programme import Case
from basin.model.measuring import Period
from basin.model.proof import Trial, prove
from survival.damage.stating import as_stated, estimated_roll_period_s
from survival.dynamics.inertia import Inertia, Known, RollTest, inertia_from
from survival.dynamics.model import FloodingModel, build_model
from survival.gz import GzCurve
from survival.inputs import InputError
from survival.modeltest.conformity import starting_heel


@dataclass(frozen=True, eq=False)
class Subject:
    """`model` is as the ship floats, before any weight is shifted. `curve` is her calculated one."""

    campaign: Campaign
    case: Case
    model: FloodingModel
    inertia: Inertia
    curve: GzCurve
    warnings: tuple[str, ...]

    @property
    def kg_m(self) -> float:
        """As the ship file has it, without free surfaces."""
        return self.case.condition.kg_m

    def heeled(self, heel_deg: float, *, higher_m: float = 0.0) -> FloodingModel:
        """With a weight shifted towards the damage until she lies at this heel, if she does not lie further over."""
        damaged, curve = self.case.calculated, raised(self.curve, higher_m)
        assert damaged is not None
        heel_deg = max(heel_deg, curve.equilibrium_deg() or 0.0)
        shift_m = max(0.0, curve.at(heel_deg)) / math.cos(math.radians(heel_deg))
        lying = damaged.curve.lying_at(heel_deg)
        return self.model.ballasted(port_m=-self.model.side * shift_m, up_m=higher_m, at=lying)

    def as_tested(self, kg_m: float) -> FloodingModel | None:
        """At the starting heel that the method asks for with this KG; None if no run could start."""
        case, higher_m = self.case, kg_m - self.kg_m
        stated = case.damage.stated_for(case.condition.name)
        assert stated is not None
        curve = raised(GzCurve.from_stated(stated), higher_m)
        stated = stated.model_copy(update={"heel": curve.heel_deg.tolist(), "gz": curve.gz_m.tolist()})
        damage, campaign = case.damage.model_copy(update={"stated": [stated]}), self.campaign
        try:
            heel_deg, _ = starting_heel(
                campaign.ship,
                case.condition,
                damage,
                method=campaign.method,
                existing_ship=campaign.settings.existing_ship,
            )
        except InputError:
            return None
        return self.heeled(heel_deg, higher_m=higher_m)


def raised(curve: GzCurve, higher_m: float) -> GzCurve:
    return replace(curve, gz_m=curve.gz_m - higher_m * np.sin(np.radians(curve.heel_deg)))


def subject_of(campaign: Campaign, case: Case) -> Subject:
    """Of a case that has geometry."""
    damaged, proof, scale = case.calculated, prove(campaign, case), campaign.scale
    assert damaged is not None
    curve, spec = GzCurve.from_stated(as_stated(damaged.case, damaged).stated[0]), proof.spec
    tests = {state: _roll_test(test.result, scale) for state, test in proof.roll_tests.items()}
    if not tests["damaged"] and case.roll_period_s and case.roll_period_s != estimated_roll_period_s(damaged):
        tests["damaged"] = RollTest(period_s=case.roll_period_s)
    radii_m = {axis: test.result.radius_m.value * scale for axis, test in proof.swings.items() if test.result}
    known = Known(
        damaged=tests["damaged"],
        intact=tests["intact"],
        roll_radius_m=radii_m.get("roll"),
        pitch_radius_m=radii_m.get("pitch"),
    )
    inertia = inertia_from(
        known,
        breadth_m=spec.breadth_m * scale,
        length_m=(spec.loa_m or spec.lpp_m) * scale,
        intact_gm_m=damaged.loading.gm_m,
        damaged_gm_m=curve.slope_m(damaged.curve.equilibrium_deg or 0.0),
    )
    sizes = ("middle_m", "length_m", "depth_m", "waterline_m", "at_casings_m")
    opening = replace(spec.opening, **{name: getattr(spec.opening, name) * scale for name in sizes})
    trials: list[Trial] = [*proof.roll_tests.values(), *proof.swings.values()]
    warnings = [f"a measurement is not used: {each.note}" for each in trials if each.given and not each.result]
    if known.damaged and "damaged" not in inertia.sources["roll_radius"]:
        warnings.append("the damaged roll period does not fit the damaged GM, and is not used for the inertia")
    return Subject(campaign, case, build_model(damaged, opening, inertia), inertia, curve, tuple(warnings))


def _roll_test(period: Period | None, scale: float) -> RollTest | None:
    """Where the two coefficients are not both found and positive, the damping ratio stands for all."""
    if period is None:
        return None
    period_s, decay = period.period_s.value * math.sqrt(scale), period.decay
    if decay is None:
        return RollTest(period_s=period_s)
    linear, quadratic = decay.linear_per_s, decay.quadratic_per_rad
    if linear and quadratic and linear.value > 0 and quadratic.value > 0:
        linear_per_s = linear.value / math.sqrt(scale)
        return RollTest(period_s=period_s, linear_per_s=linear_per_s, quadratic_per_rad=quadratic.value)
    ratio = decay.damping_ratio.value
    return RollTest(period_s=period_s, linear_per_s=2 * ratio * math.tau / period_s / math.sqrt(1 - ratio**2))
