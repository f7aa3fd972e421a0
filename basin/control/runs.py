"""Making a campaign's outstanding runs."""

from dataclasses import replace

from basin.assessment.campaign import Assessment, assess
from basin.assessment.recorded import Recorded
from basin.assessment.statement import run_in_words
from basin.campaign.folder import Campaign
from basin.campaign.programme import Case, PlannedTrain
from basin.campaign.store import RUN, writing
from basin.campaign.terms import terms_of
from basin.control.drives import drive_for, require_playable
from basin.control.filming import cameras_for, with_filmed_run
from basin.control.people import Display, Operator
from basin.control.probes import current_probes, inputs_for
from basin.control.recorder import Recorder, Take, after_s
from basin.control.rig import open_rig, require_channels
from basin.control.schedule import calibration_for, outstanding
from survival import InputError


def run_campaign(campaign: Campaign, operator: Operator, display: Display, *, most: int | None = None) -> list[str]:
    """Run each outstanding train once, and name the runs made. An invalid one is repeated the next time."""
    require_channels(campaign)
    with writing(campaign) as store:
        store.recover(display.say)
        assessment = assess(campaign)
        if not any(outstanding(assessment, case) for case in campaign.cases):
            return []
        probes, ready = current_probes(assessment), _ready(assessment)
        if probes is None or not ready:
            what = "the probes are" if probes is None else "the outstanding trains are"
            raise InputError(f"{what} not calibrated for this facility. First: basin calibrate {campaign.root}")
        for case, train, calibration in ready:
            require_playable(_take(campaign, case, train, calibration).drive, train, campaign.facility)

        made: dict[int, str] = {}
        with open_rig(campaign, operator, display) as rig:
            recorder = Recorder(campaign, store, rig, inputs_for(campaign.facility, rig, probes), display)
            while ready and len(made) != most:
                case, train, calibration = ready[0]
                cameras = cameras_for(campaign, rig.tank, len(assessment.runs) + 1)
                rig.operator.launch(case)
                recorded = recorder.record(replace(_take(campaign, case, train, calibration), cameras=cameras))
                made[train.seed] = recorded.name
                assessment = with_filmed_run(assessment, store, recorded, display)
                verdict = assessment.case_verdict(case)
                display.say(run_in_words(verdict, verdict.runs[-1]))
                ready = [each for each in _ready(assessment) if each[1].seed not in made]
        return list(made.values())


def _ready(assessment: Assessment) -> list[tuple[Case, PlannedTrain, Recorded]]:
    campaign = assessment.campaign
    return [
        (case, train, calibration)
        for case in campaign.cases
        for train in outstanding(assessment, case)
        if (calibration := calibration_for(assessment.calibrations, train, campaign))
    ]


def _take(campaign: Campaign, case: Case, train: PlannedTrain, calibration: Recorded) -> Take:
    return Take(
        kind=RUN,
        label=f"{case.name}, seed {train.seed}",
        train=train,
        correction=calibration.correction,
        drive=drive_for(train, campaign.facility, calibration.correction),
        after_s=after_s(train, campaign.facility),
        attributes={"case": case.name, "damage_side": case.damage.side, "calibration": calibration.file},
        logged={"case": case.name, "terms": terms_of(campaign, case)},
    )
