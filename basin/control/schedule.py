"""What a campaign still has to do: which trains need a run, and which of them a calibration."""

import hashlib
from collections.abc import Sequence

from basin.assessment.campaign import Assessment
from basin.assessment.recorded import Recorded
from basin.assessment.signals import measured
from basin.campaign.folder import Campaign
from basin.campaign.programme import Case, PlannedTrain
from survival import Finding, Outcome
from survival.modeltest.methods import REVISED
from survival.modeltest.seas import check_places, check_sea


def outstanding(assessment: Assessment, case: Case) -> list[PlannedTrain]:
    """In the order of their seeds. A capsize ends the case; an invalid run leaves its train outstanding."""
    verdict = assessment.case_verdict(case)
    if verdict.outcome is not Outcome.INCONCLUSIVE:
        return []
    done = {run.evidence.train for run in verdict.counted}
    undecided = {run.evidence.train for run in verdict.undecided}
    trains = []
    for sea, planned in case.trains.items():
        left = [train for train in planned if str(train.seed) not in done]
        trains += [t for number, t in enumerate(left) if number < verdict.wanted[sea] or str(t.seed) in undecided]
    return trains


def tank_key(campaign: Campaign) -> str:
    """Changes with anything in the facility that would make the same signal give other waves."""
    facility = campaign.facility
    parts = (
        facility.is_virtual,
        facility.basin.depth_m,
        facility.basin.length_m,
        facility.flap.hinge_depth_m,
        facility.flap.volts_per_m,
        facility.places_m,
    )
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def is_of(calibration: Recorded, train: PlannedTrain, campaign: Campaign) -> bool:
    sea = train.sea
    return (
        calibration.text("tank") == tank_key(campaign)
        and calibration.seed == train.seed
        and round(calibration.number("window_end_s") - calibration.number("window_start_s")) == train.period_s
        and [calibration.number(key) for key in ("scale", "nominal_hs_m", "nominal_tp_s", "gamma")]
        == [train.scale, sea.hs_m, sea.tp_s, sea.gamma]
    )


def shortfalls(calibration: Recorded, train: PlannedTrain, campaign: Campaign) -> list[Finding]:
    """The tolerances that the waves of this calibration do not meet."""
    method, readings = campaign.method, campaign.settings.readings
    findings = [*check_sea(measured(calibration.near), train.sea, method=method, readings=readings).findings]
    if method is REVISED:
        findings += check_places([measured(place) for place in calibration.places], train.sea, readings=readings)
    return [finding for finding in findings if not finding.met]


def calibration_for(calibrations: Sequence[Recorded], train: PlannedTrain, campaign: Campaign) -> Recorded | None:
    """The latest one in which this train met the tolerances in this tank."""
    fitting = (each for each in reversed(calibrations) if is_of(each, train, campaign))
    return next((each for each in fitting if not shortfalls(each, train, campaign)), None)
