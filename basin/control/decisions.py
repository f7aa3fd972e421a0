"""What the rule leaves to people: notes, and decisions about runs and seeds. Each goes into the log and the report."""

import math
from dataclasses import replace

import numpy as np

from acquisition.quality import find_stuck
from basin.assessment.campaign import Assessment, assess
from basin.assessment.judging import ACCEPTED, SET_ASIDE
from basin.campaign.channels import Role
from basin.campaign.folder import Campaign
from basin.campaign.log import NOTE, PASSED_OVER, Entry
from basin.campaign.programme import PlannedTrain
from basin.campaign.store import RUN, writing
from basin.control.calibration import next_correction
from basin.control.drives import calibration_drive
from basin.control.people import Display
from basin.control.schedule import calibration_for, is_of
from survival import InputError, Outcome
from survival.modeltest.methods import HS_TOLERANCE
from survival.modeltest.run import Decision, RunVerdict, may_set_aside
from wavegen import LimitError
from wavegen.breaking import breaking_share

MOST_PASSED_OVER = 20  # in a case
FAILED_PASSES = 3
SHORTEST_STRETCH_S = 180.0


def set_aside(campaign: Campaign, run: str, decision: Decision, display: Display) -> str:
    with writing(campaign, display.say) as store:
        verdict = _verdict_on(campaign, run, decision)
        if decision.model_fault and not decision.witness:
            raise InputError("a model fault is the witness's to accept: name them with --witness")
        if verdict.outcome is Outcome.CAPSIZED and (hs_m := _high_sea_m(assess(campaign), verdict)):
            reason = f"{decision.reason} (Hs was about {hs_m:.2f} m, by the same waves in its calibration)"
            decision = replace(decision, reason=reason, high_sea=True)
        if not may_set_aside(verdict.outcome, verdict.sea, decision):
            raise InputError(
                f"{verdict.evidence.name} capsized. It can be set aside only if its sea was above tolerance, which "
                "the record does not show, or if the witness accepted a model fault (--model-fault --witness NAME)"
            )
        store.note(SET_ASIDE, run=verdict.evidence.name, **vars(decision))
        return verdict.evidence.name


def _high_sea_m(assessment: Assessment, verdict: RunVerdict) -> float | None:
    """Part of a train can be high by chance, so it is set against the same part of its calibration.

    The model disturbs the probe beside it. So it takes three minutes, and twice the tolerance.
    """
    run = assessment.runs[verdict.evidence.name]
    (start_s, end_s), calibration = run.recorded.window_s, run.calibration
    if run.recorded.near or run.recorded.imported or not (calibration and calibration.near):
        return None
    if (end_s - start_s) * assessment.campaign.scale**0.5 < SHORTEST_STRETCH_S:
        return None
    spreads = []
    for each in (run.recorded, calibration):
        probe, from_s = each.channel(Role.WAVE), each.window_s[0]
        if probe is None or find_stuck(part := probe.between(from_s, from_s + end_s - start_s)):
            return None
        spreads.append(float(np.median(np.abs(part.values - np.median(part.values)))))  # which no spike can raise
    hs_m = calibration.near.hm0_m * spreads[0] / spreads[1]
    return hs_m if hs_m > verdict.evidence.sea.hs_m * (1 + 2 * HS_TOLERANCE) else None


def accept_sea(campaign: Campaign, run: str, decision: Decision, display: Display) -> str:
    with writing(campaign, display.say) as store:
        verdict = _verdict_on(campaign, run, decision)
        if not decision.witness:
            raise InputError("a deviation is the witness's to accept: name them with --witness")
        if not verdict.sea.acceptable:
            raise InputError(
                f"only a sea whose Hs is above tolerance, with its periods within it, can be accepted; "
                f"that of {verdict.evidence.name} is not"
            )
        store.note(ACCEPTED, run=verdict.evidence.name, **vars(decision))
        return verdict.evidence.name


def add_note(campaign: Campaign, run: str | None, text: str, witness: str, display: Display) -> str | None:
    """On one run, whose name it gives, or on the campaign."""
    if not (text or (witness and run)):
        raise InputError("there is nothing to note: give a text, or --run RUN with --witness NAME")
    with writing(campaign, display.say) as store:
        name = run and assess(campaign).run_named(run).recorded.name
        store.note(NOTE, run=name, time_s=None, text=text, witness=witness)
        return name


def pass_over(campaign: Campaign, seed: int, decision: Decision, display: Display) -> str:
    """Returns the physical ground. One that the program cannot find by itself needs the witness."""
    _require_reason(decision)
    with writing(campaign, display.say) as store:
        planned = [(case, train) for case in campaign.cases for each in case.trains.values() for train in each]
        case, train = next(((case, train) for case, train in planned if train.seed == seed), (None, None))
        if case is None or train is None:
            raise InputError(f"seed {seed} is not in the programme; basin plan lists those that are")
        assessment = assess(campaign)
        tried = [entry["file"] for entry in assessment.log.recordings(RUN) if entry.get("seed") == seed]
        tried += [run.recorded.file for run in assessment.runs.values() if run.recorded.train == str(seed)]
        runs = [run.recorded for run in assessment.runs.values() if not run.recorded.imported]
        never_began = {run.file for run in runs if run.number("stopped_s", math.inf) < run.number("drive_start_s")}
        if tried := [file for file in tried if file not in never_began]:
            raise InputError(
                f"seed {seed} has been run with the model ({tried[0]}), and so can no longer be passed over"
            )
        if len(case.passed_over) >= MOST_PASSED_OVER:
            raise InputError(
                f"{MOST_PASSED_OVER} seeds of this case have been passed over: the tank cannot make its sea"
            )
        if not ((ground := _ground(assessment, train)) or decision.witness):
            raise InputError(
                f"the train of seed {seed} is within the flap's limits, does not break, and has not failed its "
                "calibration. Another physical reason is the witness's to accept: name them with --witness"
            )
        ground = ground or "accepted by the witness"
        details: Entry = {"reason": decision.reason, "witness": decision.witness, "ground": ground}
        store.note(PASSED_OVER, case=case.name, seed=seed, train=train.key, **details)
        return ground


def _ground(assessment: Assessment, train: PlannedTrain) -> str | None:
    campaign, facility = assessment.campaign, assessment.campaign.facility
    if (share := breaking_share(train.waves(), depth_m=facility.basin.depth_m)) > 1:
        return f"its steepest wave is at {share:.0%} of Miche's limit of breaking"
    if calibration_for(assessment.calibrations, train, campaign):
        return None
    measured = [each for each in assessment.calibrations if each.near and not each.imported]
    if (passes := sum(is_of(each, train, campaign) for each in measured)) >= FAILED_PASSES:
        return f"it was not within tolerance in {passes} passes"
    planned = [each for case in campaign.cases for trains in case.trains.values() for each in trains]
    taught = [(each, one) for each in measured for one in planned if is_of(each, one, campaign)]
    try:
        correction = next_correction(*taught[-1], campaign) if taught else None
        facility.limits.check(calibration_drive(train, facility, correction))
    except LimitError as error:
        return str(error)
    return None


def _require_reason(decision: Decision) -> None:
    if not decision.reason:
        raise InputError("--reason must say why")


def _verdict_on(campaign: Campaign, run: str, decision: Decision) -> RunVerdict:
    _require_reason(decision)
    assessment = assess(campaign)
    return assessment.verdict_on(assessment.run_named(run).recorded.name)[1]
