"""The verdict on a whole campaign, and what its report still lacks."""

from collections.abc import Sequence
from dataclasses import dataclass

from survival.finding import Finding, Status, holds
from survival.modeltest.capsize import Outcome
from survival.modeltest.case import CaseVerdict
from survival.modeltest.methods import Method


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
    def is_complete(self) -> bool:
        """Whether it would comply if its runs were real."""
        return self.outcome is Outcome.SURVIVED and not (self.missing or self.not_met)

    @property
    def complies(self) -> bool:
        return self.is_complete and not self.simulated


def check_records(cases: Sequence[CaseVerdict], *, method: Method, filmed: bool) -> list[Finding]:
    """What the report holds of the runs besides their waves (2005: 6.2; 1995: 5.2; and the guidance on both)."""
    counted = [run.evidence for case in cases for run in case.counted]
    lacking = sorted({motion for run in counted for motion in run.motions_missing})
    subject, note = "Records of roll, heave, pitch and drift", "no " + ", ".join(lacking) if lacking else ""
    return [
        holds(method.report, subject, "for every run", True if counted and not lacking else None, note=note),
        holds(method.report, "Videos of the runs", "in the report", filmed or None),
    ]


def judge_campaign(
    cases: Sequence[CaseVerdict],
    *,
    method: Method,
    requirements: Sequence[Finding],
    evidence_faults: Sequence[str],
    simulated: bool,
) -> CampaignVerdict:
    """`requirements` are all that the method asks beyond the runs of each case; `evidence_faults` say what changed."""
    intact = holds(
        method.report, "Evidence", "as it was recorded", not evidence_faults, note="; ".join(evidence_faults)
    )
    findings = [*requirements, intact]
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
