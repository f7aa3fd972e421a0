"""The next thing to do in a campaign."""

from enum import StrEnum

from basin.assessment.campaign import Assessment
from basin.assessment.programme import departures_from_programme
from basin.campaign.folder import FACILITY
from basin.campaign.log import PROGRAMME
from basin.console.calibrations import Calibrations
from basin.control.schedule import outstanding
from survival import Outcome
from survival.modeltest.campaign import CampaignVerdict


class Step(StrEnum):
    PLAN = "Issue the programme"
    CALIBRATE = "Calibrate"
    RUN = "Make the next run"
    REVIEW = "Review the open run"
    REPORT = "Build the report"
    NONE = ""


def unsettled_in(verdict: CampaignVerdict) -> list[str]:
    """The runs that no repeat can close."""
    return [run.evidence.name for case in verdict.cases for run in case.undecided if run.evidence.roll.unsettled]


def next_step(
    assessment: Assessment, verdict: CampaignVerdict, calibrations: Calibrations, report_is_current: bool
) -> tuple[Step, str]:
    """With the reason for it."""
    campaign, log = assessment.campaign, assessment.log
    left = sum(len(outstanding(assessment, case)) for case in campaign.cases)
    not_begun = [case for case, judged in zip(campaign.cases, verdict.cases, strict=True) if not judged.runs]
    if assessment.evidence_faults():
        return Step.NONE, "The evidence is not as it was recorded. Mend that first: basin verify lists each file."
    if not log.recordings() and (not log.events(PROGRAMME) or departures_from_programme(not_begun, log)):
        return Step.PLAN, "The recognised organisation approves the programme before the tests."
    if unsettled := unsettled_in(verdict):
        return Step.REVIEW, f"Until it is set aside with a reason, {unsettled[0]} keeps its case open."
    if left and not all(each and each.address for each in (campaign.facility.wavemaker, campaign.facility.logger)):
        return Step.NONE, f"Runs still needed: {left}. Give the addresses in {FACILITY}, or use basin import."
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
