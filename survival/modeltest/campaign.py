"""The verdict on a whole campaign, and what its report still lacks."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from survival.finding import Finding, Status, holds
from survival.modeltest.capsize import Outcome
from survival.modeltest.case import CaseVerdict
from survival.modeltest.methods import REVISED, Method

# What the report holds besides waves and motions (2005: 6.2; 1995: 5.2; and the guidance on both).
DOCUMENTS = {
    "calculations": "Damage calculations that show the worst and the midship case",
    "model": "Model's arrangement, construction, opening, draughts and instruments",
    "inclining": "Inclining test",
    "gyration": "Radii of gyration and roll test",
    "videos": "Videos of the runs",
}
ROLL_PERIODS = {"periods": "Roll periods of ship and model"}


@dataclass(frozen=True, kw_only=True)
class CampaignVerdict:
    """`outcome` is how the model fared. `complies` also needs real runs and all that the rule asks for."""

    outcome: Outcome
    reasons: tuple[str, ...]
    cases: tuple[CaseVerdict, ...]
    findings: tuple[Finding, ...]
    simulated: bool

    @property
    def missing(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.status is Status.NOT_SHOWN]

    @property
    def not_met(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.status is Status.NOT_MET and not finding.advisory]

    @property
    def complies(self) -> bool:
        return self.outcome is Outcome.SURVIVED and not (self.simulated or self.missing or self.not_met)


def judge_campaign(
    cases: Sequence[CaseVerdict],
    *,
    method: Method,
    setting: Sequence[Finding],
    documents: Collection[str],
    evidence_faults: Sequence[str],
    simulated: bool,
) -> CampaignVerdict:
    """`documents` are the keys of those that the campaign holds; `evidence_faults` say what has changed."""
    counted = [run.evidence for case in cases for run in case.counted]
    lacking = sorted({motion for run in counted for motion in run.motions_missing})
    findings = [
        *setting,
        holds(
            method.report,
            "Records of roll, heave, pitch and drift",
            "for every run",
            True if counted and not lacking else None,
            note="no " + ", ".join(lacking) if lacking else "",
        ),
        *(
            holds(method.report, subject, "in the report", True if key in documents else None)
            for key, subject in (DOCUMENTS if method is REVISED else DOCUMENTS | ROLL_PERIODS).items()
        ),
        holds(method.report, "Evidence", "as it was recorded", not evidence_faults, note="; ".join(evidence_faults)),
    ]
    outcome, reasons = outcome_of(cases, evidence_faults)
    return CampaignVerdict(
        outcome=outcome, reasons=reasons, cases=tuple(cases), findings=tuple(findings), simulated=simulated
    )


def outcome_of(cases: Sequence[CaseVerdict], evidence_faults: Sequence[str]) -> tuple[Outcome, tuple[str, ...]]:
    """How the model fared in all cases together, and why."""
    capsized = [case for case in cases if case.outcome is Outcome.CAPSIZED]
    reasons = (*(f"{case.name}: {reason}" for case in capsized or cases for reason in case.reasons), *evidence_faults)
    if capsized:
        return Outcome.CAPSIZED, reasons
    if cases and not evidence_faults and all(case.outcome is Outcome.SURVIVED for case in cases):
        return Outcome.SURVIVED, reasons
    return Outcome.INCONCLUSIVE, reasons
