"""What model.toml proves of the model in each case. A reading that cannot be used shows nothing, and says why."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Generic, TypeVar

from acquisition import RecordError
from basin.campaign.folder import Campaign
from basin.campaign.model_file import (
    AfloatMeasurement,
    DraughtReadings,
    IncliningReadings,
    Measurement,
    RollTest,
    Swing,
)
from basin.campaign.programme import Case
from basin.model.measuring import Period, inclining_of, period_of, radius_of
from basin.model.specifying import specification_of
from survival import Finding, InputError
from survival.finding import holds, within
from survival.model import requirements
from survival.model.inclining import Inclining
from survival.model.requirements import AsBuilt, motion_clause
from survival.model.specification import Draughts, Specification
from survival.model.uncertainty import Measured
from survival.modeltest.methods import ORIGINAL, TP_TOLERANCE, resonant_sea

Given = TypeVar("Given", bound=Measurement)
Result = TypeVar("Result")
MOST_OFF_MASS = 0.02


@dataclass(frozen=True, eq=False)
class Trial(Generic[Given, Result]):
    """`note` says who measured it, or why there is no `result` although it was `given`."""

    given: Given | None = None
    result: Result | None = None
    note: str = ""


@dataclass(frozen=True, eq=False)
class Swung:
    period: Period
    radius_m: Measured


@dataclass(frozen=True, eq=False, kw_only=True)
class Proof:
    """`findings` are by the part of the report that shows them. Tests afloat are by "intact" and "damaged"."""

    case: Case
    spec: Specification
    inclining: Trial[IncliningReadings, Inclining]
    swings: dict[str, Trial[Swing, Swung]]
    roll_tests: dict[str, Trial[RollTest, Period]]
    draughts: dict[str, Trial[DraughtReadings, Draughts]]
    findings: dict[str, list[Finding]]

    @property
    def simulated(self) -> bool:
        periods = [each.result for each in self.roll_tests.values()]
        periods += [each.result.period for each in self.swings.values() if each.result]
        return any(each and each.simulated for each in periods)


def _tried(entries: Sequence[Given], measure: Callable[[Given], Result]) -> Trial[Given, Result]:
    if not entries:
        return Trial()
    try:
        return Trial(entries[-1], measure(entries[-1]), f"measured by {entries[-1].by}")
    except (InputError, RecordError) as error:
        return Trial(entries[-1], None, str(error))


def prove(campaign: Campaign, case: Case) -> Proof:
    model, root, known = campaign.model, campaign.root, campaign.model.uncertainty

    def swung(given: Swing) -> Swung:
        period = period_of(root, given, known)
        return Swung(period, radius_of(given, period.period_s, known))

    def of_case(entries: Sequence[Given], damaged: bool = False) -> list[Given]:
        return [
            each
            for each in entries
            if (isinstance(each, AfloatMeasurement) and each.damaged) == damaged
            and (getattr(each, "case", None) or case.name).casefold() == case.name.casefold()
            and (each.condition or case.condition.name).casefold() == case.condition.name.casefold()
        ]

    states, axes = {"intact": False, "damaged": True}, {"roll": ("roll",), "pitch": ("yaw", "pitch")}
    proof = Proof(
        case=case,
        spec=specification_of(campaign, case),
        inclining=_tried(of_case(model.inclining), partial(inclining_of, root, known=known)),
        swings={
            axis: _tried([each for name in names for each in of_case(model.swing) if each.axis == name], swung)
            for axis, names in axes.items()
        },
        roll_tests={
            state: _tried(of_case(model.roll_test, damaged), partial(period_of, root, known=known))
            for state, damaged in states.items()
        },
        draughts={
            state: _tried(
                of_case(model.draughts, damaged), lambda each: (tuple(each.port_mm), tuple(each.starboard_mm))
            )
            for state, damaged in states.items()
        },
        findings={},
    )
    findings = {
        "build": _build(campaign, proof),
        "inclining": _inclining(campaign, proof),
        "gyration": _gyration(campaign, proof),
        "roll": _roll(campaign, proof),
        "draughts": _draughts(campaign, proof),
    }
    of = f": {case.name}" * (len(campaign.cases) > 1)
    return replace(
        proof, findings={key: [replace(f, subject=f.subject + of) for f in each] for key, each in findings.items()}
    )


def _build(campaign: Campaign, proof: Proof) -> list[Finding]:
    """Several tables may each give a part. Where two give the same size, the worse holds."""
    entries = [
        each for each in campaign.model.built if (each.case or proof.case.name).casefold() == proof.case.name.casefold()
    ]
    tables = [each.model_dump(exclude={"by", "case"}, exclude_none=True) for each in entries]
    sizes = {key: [table[key] for table in tables if key in table] for each in tables for key in each}
    by = " or ".join(dict.fromkeys(each.by for each in entries))
    most, least = (
        requirements.check_build(
            proof.spec,
            AsBuilt(**{key: pick(values) for key, values in sizes.items()}),
            method=campaign.method,
            by=by,
            declarations=campaign.model.declarations,
        )
        for pick in (max, min)
    )
    return [other if one.met and not other.met else one for one, other in zip(most, least, strict=True)]


def _inclining(campaign: Campaign, proof: Proof) -> list[Finding]:
    test, spec, clause = proof.inclining, proof.spec, motion_clause(campaign.method)
    if not (test.result and test.given):
        return [holds(clause, "Inclining test", "made", None, note=test.note)]
    readings = campaign.settings.readings
    findings = requirements.check_gm(test.result.gm_m, spec, method=campaign.method, readings=readings, note=test.note)
    if spec.mass_kg:
        least, most = (spec.mass_kg * (1 + sign * MOST_OFF_MASS) for sign in (-1, 1))
        findings.append(within(clause, "Model's mass as inclined", test.given.mass_kg, "kg", least=least, most=most))
    return findings + test.result.findings(clause)


def _gyration(campaign: Campaign, proof: Proof) -> list[Finding]:
    radii = {"roll": proof.spec.roll_radius, "pitch": proof.spec.pitch_radius}
    return [
        requirements.check_radius(
            axis,
            test.result.radius_m if test.result else None,
            radii[axis],
            method=campaign.method,
            note=test.note + ", in yaw" * bool(test.given and test.given.axis == "yaw"),
        )
        for axis, test in proof.swings.items()
    ]


def _roll(campaign: Campaign, proof: Proof) -> list[Finding]:
    method, (intact, damaged) = campaign.method, proof.roll_tests.values()
    period_s, readings = intact.result.period_s if intact.result else None, campaign.settings.readings
    findings = [
        requirements.check_roll_period(period_s, proof.spec, method=method, readings=readings, note=intact.note)
    ]
    if period_s and proof.inclining.result and (swung := proof.swings["roll"].result):
        gm_m = proof.inclining.result.gm_m
        findings.append(requirements.cross_check(gm_m=gm_m, period_s=period_s, radius_m=swung.radius_m, method=method))
    if method is ORIGINAL:
        sea, subject = proof.case.seas[-1], "Second sea's Tp, at full scale, by the damaged roll period"
        if damaged.result is None:
            return [*findings, holds(method.sea, "Damaged roll period", "measured", None, note=damaged.note)]
        tp_s = resonant_sea(hs_m=sea.hs_m, roll_period_s=damaged.result.period_s.value * campaign.scale**0.5).tp_s
        least, most = tp_s * (1 - TP_TOLERANCE), tp_s * (1 + TP_TOLERANCE)
        findings.append(within(method.sea, subject, sea.tp_s, "s", least=least, most=most, note=damaged.note))
    return findings


def _marks(campaign: Campaign) -> list[Finding]:
    """Marks that lie together show neither trim nor heel."""
    if not (marks := campaign.model.marks):
        return []
    size = campaign.ship.particulars
    aft, middle, fore = (x_m * campaign.scale / size.lpp for x_m in marks.x_m)
    out = [y_m * campaign.scale / size.breadth for y_m in marks.half_breadth_m]
    spread = -0.15 <= aft <= 0.25 and 0.4 <= middle <= 0.6 and 0.75 <= fore <= 1.15
    answer = spread and out[1] >= 0.4 and 0 <= min(out) <= max(out) <= 0.55
    clause = requirements.draught_clause(campaign.method)
    return [holds(clause, "Place of the draught marks", "on the sides: aft, amidships and forward", answer)]


def _draughts(campaign: Campaign, proof: Proof) -> list[Finding]:
    targets = {"intact": proof.spec.intact_draughts_m, "damaged": proof.spec.damaged_draughts_m}
    return _marks(campaign) + [
        requirements.check_draughts(
            state,
            test.result,
            targets[state],
            method=campaign.method,
            note=test.note if targets[state] else "the ship file does not give them",
        )
        for state, test in proof.draughts.items()
    ]
