"""Making a campaign's outstanding runs."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace

from basin.assessment.campaign import Assessment, assess
from basin.assessment.programme import departures_from_programme
from basin.assessment.recorded import Recorded
from basin.assessment.requirements import before_testing, wanting
from basin.assessment.statement import run_in_words
from basin.campaign.folder import Campaign
from basin.campaign.programme import Case, PlannedTrain
from basin.campaign.store import writing
from basin.campaign.terms import terms_of
from basin.control.drives import require_playable, run_drive
from basin.control.filming import cameras_for, with_filmed_run
from basin.control.inputs import latest_fits, shortcomings
from basin.control.people import Desk, Display, Operator
from basin.control.rig import open_rig
from basin.control.schedule import calibration_for, outstanding
from basin.control.sequence import record
from basin.control.take import Bench, Take
from basin.control.wiring import require_channels
from survival import InputError, Outcome, Status
from survival.modeltest.run import objection

MOST_TRIES = 2  # of one train, in one command
MOST_INVALID = 3  # one after another: then the cause is not chance


def run_campaign(
    campaign: Campaign, operator: Operator, desk: Desk, display: Display, *, most: int | None = None
) -> list[str]:
    """Run each outstanding train, then again any whose run did not count, and name the runs made."""
    require_channels(campaign)
    with writing(campaign, display.say) as store:
        assessment, facility = assess(campaign), campaign.facility
        if not any(outstanding(assessment, case) for case in campaign.cases):
            desk.root = campaign.root
            desk.note_the_first()
            desk.log_notes()
            return []
        fits, tries = latest_fits(campaign), Counter[int]()
        lacking = shortcomings(facility, fits)
        if lacking.missing or not (ready := _ready(assessment, tries)):
            what = f"the probes {', '.join(lacking.missing)} are" if lacking.missing else "the outstanding trains are"
            raise InputError(f"{what} not calibrated for this facility. First: basin calibrate {campaign.root}")
        for case, train, calibration in ready:
            require_playable(_take(campaign, case, train, calibration).drive, train, facility)
        for each in replace(lacking, stale=[]).in_words():  # one that is stale is told before each run
            display.say(f"Warning: {each}")
        _warn_of_the_model(assessment, display)
        begun = {run.measures.case for run in assessment.runs.values()}
        if departures_from_programme((case for case in campaign.cases if case.name not in begun), assessment.log):
            display.say("Warning: basin plan has issued no programme with these trains, and the report will say so")

        made, invalid = list[str](), 0
        with open_rig(campaign, operator, desk, display) as rig:
            bench = Bench(campaign, store, rig, fits, display)
            while ready and len(made) != most and invalid < MOST_INVALID:
                case, train, calibration = ready[0]
                cameras = cameras_for(campaign, rig.tank, len(assessment.runs) + 1)
                try:
                    recorded = record(bench, replace(_take(campaign, case, train, calibration), cameras=cameras))
                except BaseException:
                    _tell_of_new_runs(assessment, display)
                    raise
                made.append(recorded.name)
                tries[train.seed] += 1
                assessment = with_filmed_run(assessment, store, recorded, display)
                verdict, run = assessment.verdict_on(recorded.name)
                display.say(run_in_words(verdict, run))
                invalid = 0 if run.valid or run.outcome is Outcome.CAPSIZED else invalid + 1
                ready = _ready(assessment, tries)
                if any(each == train for _, each, _ in ready):
                    display.say(f"The train of seed {train.seed} is to be repeated, after the others.")
        if invalid >= MOST_INVALID:
            display.say(f"Warning: {invalid} runs in a row did not count. Mend the cause before going on.")
        return made


def _warn_of_the_model(assessment: Assessment, display: Display) -> None:
    """Before tank time is spent. What only the report lacks can still be added afterwards."""
    campaign = assessment.campaign
    with display.progress("damage cases", 1) as done:
        found = wanting(before_testing(campaign, assessment.proofs, campaign.calculation(done)))
    for unused in campaign.unused:
        display.say(f"Warning: {unused}")
    for each in found:
        if each.status is Status.NOT_MET:
            display.say(
                f"Warning: {'advice' if each.advisory else 'clause'} {each.clause} is NOT MET: {objection(each)}"
            )
    if unshown := [
        each.subject for each in found if each.status is Status.NOT_SHOWN and each.clause != campaign.method.report
    ]:
        display.say(f"Warning: not yet shown, which basin model lists in full: {'; '.join(unshown)}")


def _tell_of_new_runs(before: Assessment, display: Display) -> None:
    """A run that was cut short may hold a capsize. Nothing here may hide the fault that cut it."""
    with suppress(Exception):
        after = assess(before.campaign)
        for name in after.runs.keys() - before.runs.keys():
            display.say(run_in_words(*after.verdict_on(name)))


def _ready(assessment: Assessment, tries: Counter[int]) -> list[tuple[Case, PlannedTrain, Recorded]]:
    """Case by case, since the model is rebuilt between them."""
    campaign, ready = assessment.campaign, []
    for case in campaign.cases:
        for train in sorted(outstanding(assessment, case), key=lambda each: tries[each.seed]):
            calibration = calibration_for(assessment.calibrations, train, campaign)
            if calibration and tries[train.seed] < MOST_TRIES:
                ready.append((case, train, calibration))
    return ready


def _take(campaign: Campaign, case: Case, train: PlannedTrain, calibration: Recorded) -> Take:
    return Take(
        label=f"{case.name}, seed {train.seed}",
        train=train,
        correction=calibration.correction,
        drive=run_drive(campaign, train, calibration.correction),
        case=case,
        attributes={"case": case.name, "damage_side": case.damage.side, "calibration": calibration.file},
        logged={"case": case.name, "terms": terms_of(campaign, case)},
    )
