"""The campaign at a glance, as small values that can leave the process which read it."""

import json
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import lru_cache
from pathlib import Path

from basin.assessment.campaign import Assessment, assess
from basin.assessment.statement import remarks, statement
from basin.campaign.folder import load_campaign
from basin.campaign.log import REPORT, RESULTS
from basin.console.calibrations import Calibrations, calibrations_of
from basin.console.curves import CaseCurves, curves_of
from basin.console.guidance import Step, next_step, unsettled_in
from basin.console.predicted import Predicted, predicted_for
from basin.tables import by_clause, shown
from survival import Finding, Outcome
from survival.modeltest.case import CaseVerdict
from survival.modeltest.run import RunVerdict


@dataclass(frozen=True)
class Version:
    """A campaign's folder as it was at one moment."""

    root: Path
    mark: int


class Standing(StrEnum):
    COUNTS = "counts"
    UNCOUNTED = "does not count"
    OPEN = "open"
    SET_ASIDE = "set aside"


@dataclass(frozen=True, kw_only=True)
class RunRow:
    """`outcome` is that of its roll alone; `standing` says whether it counts, and `why` why not."""

    name: str
    train: str
    state: str
    hs: str
    greatest_roll: str
    outcome: str
    standing: Standing
    why: str


@dataclass(frozen=True, kw_only=True)
class CaseRow:
    name: str
    outcome: Outcome
    reasons: tuple[str, ...]
    counted: int
    needed: int
    runs: tuple[RunRow, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class Overview:
    """`wanting` is all that stands between the campaign and approval. `documents` are those that are as logged."""

    version: Version
    name: str
    about: str
    virtual: bool
    simulated: bool
    outcome: Outcome
    complies: bool
    statement: str
    evidence_faults: tuple[str, ...]
    remarks: tuple[str, ...]
    cases: tuple[CaseRow, ...]
    wanting: tuple[Finding, ...]
    unsettled: tuple[str, ...]
    step: Step
    advice: str
    calibrations: Calibrations
    curves: tuple[CaseCurves, ...]
    predicted: Predicted | None
    documents: tuple[str, ...]
    report_is_current: bool
    seal: str

    @property
    def runs(self) -> dict[str, RunRow]:
        return {run.name: run for case in self.cases for run in case.runs}


@lru_cache(maxsize=1)
def assessed(version: Version) -> Assessment:
    return assess(load_campaign(version.root))


def overview_of(version: Version) -> Overview:
    assessment = assessed(version)
    campaign, log = assessment.campaign, assessment.log
    calculation = campaign.calculation(lambda _: None)
    verdict, calibrations = assessment.verdict(calculation), calibrations_of(assessment)
    is_current = _report_is_current(assessment)
    step, advice = next_step(assessment, verdict, calibrations, is_current)
    of_cases = [
        replace(each, subject=f"{case.name}: " * (len(verdict.cases) > 1) + each.subject)
        for case in verdict.cases
        for each in case.findings
        if not (each.met or each.advisory)
    ]
    return Overview(
        version=version,
        name=campaign.settings.name,
        about=f"{campaign.ship.name} · method {campaign.method.name} · Hs {campaign.settings.sea.hs_m:g} m at full "
        f"scale · model 1:{campaign.scale:g} · {campaign.facility.name}",
        virtual=campaign.facility.is_virtual,
        simulated=verdict.simulated,
        outcome=verdict.outcome,
        complies=verdict.complies,
        statement=statement(campaign, verdict),
        evidence_faults=tuple(assessment.evidence_faults()),
        remarks=tuple(remarks(assessment, verdict)),
        cases=tuple(_case_row(assessment, case) for case in verdict.cases),
        wanting=(*of_cases, *by_clause(verdict.not_met), *by_clause(verdict.missing)),
        unsettled=tuple(unsettled_in(verdict)),
        step=step,
        advice=advice,
        calibrations=calibrations,
        curves=tuple(curves_of(campaign, calculation)),
        predicted=predicted_for(campaign),
        documents=tuple(sorted(log.documents() & assessment.verification.sound.keys())),
        report_is_current=is_current,
        seal=log.seal,
    )


def run_row(assessment: Assessment, case: CaseVerdict, run: RunVerdict) -> RunRow:
    evidence = run.evidence
    if run.is_set_aside:
        standing = Standing.SET_ASIDE
    elif run in case.counted or run.outcome is Outcome.CAPSIZED:
        standing = Standing.COUNTS
    else:
        standing = Standing.OPEN if run in case.undecided else Standing.UNCOUNTED
    return RunRow(
        name=evidence.name,
        train=evidence.train,
        state=assessment.runs[evidence.name].recorded.text("status"),
        hs=shown(run.sea.hs.found, 3, "m"),
        greatest_roll=shown(evidence.roll.max_roll_deg, 1, "deg"),
        outcome=run.outcome,
        standing=standing,
        why="; ".join(case.why_not_counted(run)),
    )


def _case_row(assessment: Assessment, case: CaseVerdict) -> CaseRow:
    return CaseRow(
        name=case.name,
        outcome=case.outcome,
        reasons=case.reasons,
        counted=len(case.counted),
        needed=len(case.counted) + sum(case.wanted.values()),
        runs=tuple(run_row(assessment, case, run) for run in case.runs),
    )


def _report_is_current(assessment: Assessment) -> bool:
    """Whether it was made from the very evidence that is there now."""
    campaign, evidence = assessment.campaign, assessment.evidence
    if {REPORT, RESULTS} <= assessment.verification.sound.keys() and set(campaign.inputs) <= evidence.keys():
        with suppress(OSError, ValueError, LookupError):
            results = json.loads((campaign.root / RESULTS).read_bytes())
            same = (results["log_seal"], results["sha256"]) == (assessment.log.seal, evidence)
            return same and all(each in results["reasons"] for each in assessment.evidence_faults())
    return False
