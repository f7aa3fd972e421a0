"""What the rule asks of the model, the basin and the choice of cases, as far as their sizes show it."""

from collections.abc import Sequence
from dataclasses import replace

from survival.damage.calculation import Calculation
from survival.damage.cases import generates
from survival.damage.damaged import Damaged
from survival.damage.moments import heeling_moments
from survival.damage.ranking import check_choice
from survival.finding import Finding, Status, holds, within
from survival.gz import GzCurve
from survival.inputs import InputError
from survival.modeltest.methods import (
    CASE_RANGE_PERCENT,
    GREATEST_HS_M,
    LEAST_DEPTH_M,
    LEAST_MODEL_LENGTH_M,
    LEAST_STARTING_HEEL_DEG,
    MIDSHIP_RANGE_PERCENT,
    REVISED,
    SMALLEST_SCALE,
    WIDTH_OVER_MODEL_M,
    Method,
)
from survival.ship import Condition, Damage, Ship


def check_setting(
    ship: Ship, damages: Sequence[Damage], *, method: Method, hs_m: float, scale: float, depth_m: float, width_m: float
) -> list[Finding]:
    off_midships = [ship.particulars.off_midships_percent(damage.x) for damage in damages]
    subject = "Distance from midships, {} case"
    findings = [
        within(method.sea, "Nominal Hs", hs_m, "m", most=GREATEST_HS_M),
        *check_model_size(ship, method=method, scale=scale),
        within(method.cases, subject.format("nearest"), min(off_midships), "% Lpp", most=MIDSHIP_RANGE_PERCENT),
    ]
    if method is REVISED:
        findings.append(
            within(method.cases, subject.format("furthest"), max(off_midships), "% Lpp", most=CASE_RANGE_PERCENT)
        )
    return findings + check_basin(ship, method=method, scale=scale, depth_m=depth_m, width_m=width_m)


def check_model_size(ship: Ship, *, method: Method, scale: float) -> list[Finding]:
    return [
        within(method.length, "Model's Lpp", ship.particulars.lpp / scale, "m", least=LEAST_MODEL_LENGTH_M),
        within(method.length, "Scale factor", scale, "", most=SMALLEST_SCALE, advisory=method is not REVISED),
    ]


def check_basin(ship: Ship, *, method: Method, scale: float, depth_m: float, width_m: float) -> list[Finding]:
    """The basin's depth and width are its real ones. Under either method, the model lies across it."""
    model_m = ship.particulars.lpp / scale
    findings = [
        within(
            "4.2" if method is REVISED else method.starting_heel,
            "Basin's width, for the model to drift freely",
            width_m,
            "m",
            least=model_m,
        )
    ]
    if method is REVISED:
        findings += [
            within("4.1.1", "Basin's width", width_m, "m", least=model_m + WIDTH_OVER_MODEL_M, advisory=True),
            within("4.1.2", "Basin's depth", depth_m, "m", least=LEAST_DEPTH_M),
        ]
    return findings


def check_against_calculation(calculation: Calculation, tested: Sequence[Damaged], *, method: Method) -> list[Finding]:
    """A model test stands in for the water on deck alone (Annex I, 1.4), and only if it is of the right cases."""
    ranking = next(each for each in calculation.rankings if each.method is method)
    dry = holds("I 1.4", "SOLAS 90 without water on deck, by calculation", "in every case", None)
    findings = [*check_choice(ranking, tested), replace(dry, status=calculation.dry_status)]
    if generates(calculation.study.vessel):
        return findings
    note = "only of the damages listed; [subdivision] would generate all"
    return [replace(each, status=Status.NOT_SHOWN, note=note) if each.met else each for each in findings]


def starting_heel(
    ship: Ship, condition: Condition, damage: Damage, *, method: Method, existing_ship: bool
) -> tuple[float, Finding]:
    """The least heel towards the damage at which a run starts, and whether it could be worked out.

    Method 2005, 3.3: that under max(M passengers, M launching) − M wind; an existing ship may add 1°
    in its place. Method 1995, 3.2: 1° for a ship that floats upright. Neither gives less than 1°.
    A wind moment that is not given counts as none, which asks for more heel.
    """
    stated, moments = damage.stated_for(condition.name), heeling_moments(ship, draught_m=condition.draught)
    subject, required = "Starting heel worked out", "from the damaged GZ curve"
    if stated is None:
        return LEAST_STARTING_HEEL_DEG, holds(method.starting_heel, subject, required, None, note="no GZ table")
    curve = GzCurve.from_stated(stated)
    if method is not REVISED or existing_ship:
        heel_deg = curve.equilibrium_deg()
        if heel_deg is not None and method is REVISED:
            heel_deg += LEAST_STARTING_HEEL_DEG
    elif condition.mass_t and moments.passengers is not None and moments.survival_craft is not None:
        moment_t_m = max(0.0, max(moments.passengers, moments.survival_craft) - (moments.wind or 0))
        heel_deg = curve.equilibrium_deg(moment_t_m / condition.mass_t)
    else:
        note = "the ship file needs [heeling_moments] and the condition's displacement"
        return LEAST_STARTING_HEEL_DEG, holds(method.starting_heel, subject, required, None, note=note)
    if heel_deg is None:
        raise InputError(
            f"by its GZ curve, damage '{damage.name}' in condition '{condition.name}' has no stable heel "
            "at which a run could start"
        )
    heel_deg = max(heel_deg, LEAST_STARTING_HEEL_DEG)
    return heel_deg, holds(method.starting_heel, subject, required, True, note=f"{heel_deg:.2f}°")
