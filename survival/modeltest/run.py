"""Whether one run counts: its roll, its sea, and what the witness decided about it."""

from dataclasses import dataclass

from survival.finding import Finding, Status, holds, within
from survival.modeltest.capsize import Outcome, RollVerdict
from survival.modeltest.methods import REVISED, Method, Sea
from survival.modeltest.readings import Readings
from survival.modeltest.seas import MeasuredSea, SeaCheck, check_places, check_sea


@dataclass(frozen=True, kw_only=True)
class Decision:
    """A run set aside, or its sea accepted. `model_fault` says that the witness accepted one.

    `high_sea` says that the waves of a run which its capsize cut short were clearly above tolerance.
    """

    reason: str
    witness: str = ""
    model_fault: bool = False
    high_sea: bool = False


@dataclass(frozen=True, kw_only=True)
class RunEvidence:
    """`train` names the wave train, and is the same for two runs only if their waves are.

    A sea is None unless it was measured over the whole run. Heel is positive towards the damage.
    """

    name: str
    train: str
    sea: Sea
    roll: RollVerdict
    near: MeasuredSea | None
    at_model: MeasuredSea | None = None
    places: tuple[MeasuredSea | None, ...] = ()
    starting_heel_deg: float | None
    final_heel_deg: float | None
    motions_missing: tuple[str, ...] = ()
    spoiled_by: tuple[str, ...] = ()
    accepted: Decision | None = None
    set_aside: Decision | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class RunVerdict:
    """A valid run survived in a test that was made as the rule says; `objections` say why one is not."""

    evidence: RunEvidence
    sea: SeaCheck
    places: tuple[Finding, ...]
    starting_heel: Finding
    findings: tuple[Finding, ...]
    objections: tuple[str, ...]
    is_set_aside: bool
    is_deviation: bool

    @property
    def outcome(self) -> Outcome:
        return self.evidence.roll.outcome

    @property
    def valid(self) -> bool:
        return self.outcome is Outcome.SURVIVED and not self.objections and not self.is_set_aside


def may_set_aside(outcome: Outcome, sea: SeaCheck, decision: Decision) -> bool:
    excused = sea.too_high or decision.high_sea or (decision.model_fault and bool(decision.witness.strip()))
    return bool(decision.reason.strip()) and (outcome is not Outcome.CAPSIZED or excused)


def judge_run(run: RunEvidence, *, method: Method, starting_heel_deg: float, readings: Readings) -> RunVerdict:
    sea = check_sea(run.near, run.sea, method=method, readings=readings)
    is_deviation = bool(sea.acceptable and run.accepted and run.accepted.witness.strip())
    heel = within(
        method.starting_heel, "Starting heel to the damage", run.starting_heel_deg, "deg", least=starting_heel_deg
    )
    if method is REVISED:
        places = check_places(run.places, run.sea, readings=readings)
    else:
        places = [holds(method.sea, "Spectrum near the model", "recorded", True if run.at_model else None)]

    faulty = [finding for finding in (*(() if is_deviation else sea.findings), heel, *places) if not finding.met]
    objections = [objection(finding) for finding in faulty]
    if run.near is None:
        objections = ["the sea was not measured over a whole run", *objections[len(sea.findings) :]]
    return RunVerdict(
        evidence=run,
        sea=sea,
        places=tuple(places),
        starting_heel=heel,
        findings=(*run.roll.findings, *sea.findings, heel),
        objections=(*objections, *run.spoiled_by),
        is_set_aside=bool(run.set_aside and may_set_aside(run.roll.outcome, sea, run.set_aside)),
        is_deviation=is_deviation,
    )


def objection(finding: Finding) -> str:
    if finding.status is Status.NOT_SHOWN:
        return f"not shown: {finding.subject} ({finding.required})"
    if finding.found is None:
        return f"{finding.subject} is not {finding.required}"
    return f"{finding.subject} was {finding.found:.4g} {finding.unit}, not {finding.required}"
