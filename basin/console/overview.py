"""The campaign at a glance, as small values that can leave the process which read it."""

import json
from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache
from pathlib import Path

from basin.assessment.campaign import Assessment, assess
from basin.assessment.programme import departures_from_programme
from basin.assessment.statement import remarks, statement
from basin.campaign.folder import load_campaign
from basin.campaign.log import PROGRAMME, REPORT, RESULTS
from basin.console.calibrations import Calibrations, calibrations_of
from basin.console.curves import CaseCurves, curves_of
from basin.control.schedule import outstanding
from basin.tables import by_clause, shown
from survival import Finding, Outcome
from survival.modeltest.campaign import CampaignVerdict
from survival.modeltest.case import CaseVerdict
from survival.modeltest.run import RunVerdict


@dataclass(frozen=True)
class Version:
    """A campaign's folder as it was at one moment."""

    root: Path
    mark: int


class Step(StrEnum):
    PLAN = "Issue the programme"
    CALIBRATE = "Calibrate"
    RUN = "Make the next run"
    REVIEW = "Review the open run"
    REPORT = "Build the report"
    NONE = ""


@dataclass(frozen=True, kw_only=True)
class RunRow:
    """`outcome` is that of its roll alone; `standing` says whether it counts, and `why` why not."""

    name: str
    train: str
    state: str
    hs: str
    greatest_roll: str
    outcome: str
    standing: str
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
    remarks: tuple[str, ...]
    cases: tuple[CaseRow, ...]
    wanting: tuple[Finding, ...]
    step: Step
    advice: str
    calibrations: Calibrations
    curves: tuple[CaseCurves, ...]
    documents: tuple[str, ...]
    report_is_current: bool
    seal: str


@lru_cache(maxsize=1)
def assessed(version: Version) -> Assessment:
    return assess(load_campaign(version.root))


def overview_of(version: Version) -> Overview:
    assessment = assessed(version)
    campaign, log = assessment.campaign, assessment.log
    calculation = campaign.calculation(lambda _: None)
    verdict, calibrations = assessment.verdict(calculation), calibrations_of(assessment)
    is_current = _report_is_current(assessment)
    step, advice = _next(assessment, verdict, calibrations, is_current)
    of_cases = [each for case in verdict.cases for each in case.findings if not (each.met or each.advisory)]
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
        remarks=tuple(remarks(assessment, verdict)),
        cases=tuple(_case_row(assessment, case) for case in verdict.cases),
        wanting=(*of_cases, *by_clause(verdict.not_met), *by_clause(verdict.missing)),
        step=step,
        advice=advice,
        calibrations=calibrations,
        curves=tuple(curves_of(campaign, calculation)),
        documents=tuple(sorted(log.documents() & assessment.verification.sound.keys())),
        report_is_current=is_current,
        seal=log.seal,
    )


def run_row(assessment: Assessment, case: CaseVerdict, run: RunVerdict) -> RunRow:
    evidence = run.evidence
    if run.is_set_aside:
        standing = "set aside"
    elif run in case.counted or run.outcome is Outcome.CAPSIZED:
        standing = "counts"
    else:
        standing = "open" if run in case.undecided else "does not count"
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


def _next(
    assessment: Assessment, verdict: CampaignVerdict, calibrations: Calibrations, report_is_current: bool
) -> tuple[Step, str]:
    campaign, log = assessment.campaign, assessment.log
    left = sum(len(outstanding(assessment, case)) for case in campaign.cases)
    unsettled = [run.evidence.name for case in verdict.cases for run in case.undecided if run.evidence.roll.unsettled]
    not_begun = [case for case, judged in zip(campaign.cases, verdict.cases, strict=True) if not judged.runs]
    if not log.recordings() and (not log.events(PROGRAMME) or departures_from_programme(not_begun, log)):
        return Step.PLAN, "The recognised organisation approves the programme before the tests."
    if unsettled:
        return Step.REVIEW, f"Until it is set aside with a reason, {unsettled[0]} keeps its case open."
    if left and not (campaign.facility.wavemaker and campaign.facility.logger):
        return Step.NONE, f"Runs still to import with basin import, since no instruments are named: {left}."
    if left and calibrations.probes_are_missing:
        return Step.CALIBRATE, "The wave probes come first, and then each wave train without the model."
    if waiting := sum(not each.is_calibrated for each in calibrations.trains):
        return Step.CALIBRATE, f"Wave trains still to calibrate, without the model: {waiting} of {left}."
    if left:
        return Step.RUN, f"Runs still to make: {left}."
    if not report_is_current:
        return Step.REPORT, "No run is outstanding."
    if verdict.missing and verdict.outcome is not Outcome.CAPSIZED:
        return Step.NONE, "Supply what is still missing for approval, and build the report again."
    return Step.NONE, "The report is up to date. basin submit packs it with its evidence."
