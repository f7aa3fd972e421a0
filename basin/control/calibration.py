"""Calibrating a campaign: its probes, then each outstanding train without the model."""

import json
from contextlib import suppress
from dataclasses import dataclass

from basin.assessment.campaign import Assessment, assess
from basin.assessment.recorded import Recorded
from basin.assessment.reflection import reflection_in
from basin.assessment.signals import measured
from basin.campaign.folder import Campaign
from basin.campaign.programme import PlannedTrain
from basin.campaign.store import writing
from basin.control.drives import calibration_drive, probe_delays_s, require_playable
from basin.control.inputs import latest_fits, shortcomings, to_calibrate
from basin.control.people import Desk, Display, Operator
from basin.control.probes import calibrate_probes
from basin.control.rig import open_rig
from basin.control.schedule import calibration_for, is_of, outstanding, shortfalls, tank_key
from basin.control.sequence import record
from basin.control.take import Bench, Take
from basin.control.wiring import require_channels
from basin.jsontext import Json
from survival.modeltest.methods import HS_AIM, HS_TOLERANCE
from survival.modeltest.run import objection
from wavegen import WaveError, WavemakerError
from wavegen.correction import Correction

MOST_PASSES = 5
GOOD_ENOUGH_FROM = 3  # from this pass on, anywhere within the tolerance will do
NEAR_ENOUGH = HS_TOLERANCE / 4  # leaves the run half of the tolerance for what differs from the calibration


@dataclass(frozen=True)
class Calibrated:
    """`calibration` is None for a train that did not come within tolerance."""

    train: PlannedTrain
    calibration: Recorded | None
    passes: int


@dataclass(frozen=True)
class Calibration:
    """`probes` are those that were calibrated this time."""

    probes: list[Json]
    trains: list[Calibrated]


def calibrate(
    campaign: Campaign,
    operator: Operator,
    desk: Desk,
    display: Display,
    *,
    probes_again: bool = False,
    waves_again: bool = False,
) -> Calibration:
    require_channels(campaign)
    with writing(campaign, display.say) as store:
        assessment, facility = assess(campaign), campaign.facility
        done = {
            train: None if waves_again else calibration_for(assessment.calibrations, train, campaign)
            for case in campaign.cases
            for train in outstanding(assessment, case)
        }
        results = [Calibrated(train, calibration, 0) for train, calibration in done.items() if calibration]
        trains = [train for train, calibration in done.items() if calibration is None]
        wanting = shortcomings(facility, latest_fits(campaign))
        due = {*wanting.missing, *wanting.stale} & {each.name for each in to_calibrate(facility)}
        probes_due = probes_again or bool(done and due)
        if not (probes_due or trains):
            return Calibration([], results)
        for train in trains:
            require_playable(calibration_drive(train, facility), train, facility)

        with open_rig(campaign, operator, desk, display) as rig:
            probes = calibrate_probes(campaign, store, rig, display) if probes_due else []
            bench = Bench(campaign, store, rig, latest_fits(campaign), display)
            for train in trains:
                results.append(result := _calibrate_train(bench, train, _taught(assessment, results, train)))
                if result.calibration is None:
                    break  # the next train would fail in the same way, and tank time is costly
        return Calibration(probes, results)


def _taught(before: Assessment, results: list[Calibrated], train: PlannedTrain) -> Correction:
    """By its own last pass in an earlier command; or else by the last train of the same sea, or the last of any."""
    if own := [each for each in before.calibrations if is_of(each, train, before.campaign) and each.near]:
        with suppress(WavemakerError):  # that pass showed a fault, and taught nothing
            return next_correction(own[-1], train, before.campaign)
    alike_last = sorted(results, key=lambda each: each.train.sea == train.sea)
    return next((each.calibration.correction for each in reversed(alike_last) if each.calibration), Correction())


def _calibrate_train(bench: Bench, train: PlannedTrain, correction: Correction) -> Calibrated:
    """Measure, correct by frequency, and measure again."""
    campaign, facility = bench.campaign, bench.campaign.facility
    passes: list[Recorded] = []
    while len(passes) < MOST_PASSES:
        take = Take(
            label=f"seed {train.seed}, pass {len(passes) + 1}",
            train=train,
            correction=correction,
            drive=calibration_drive(train, facility, correction),
            attributes={"tank": tank_key(campaign)},
            texts={"probe_delays_s.json": json.dumps(probe_delays_s(train, facility))},
        )
        passes.append(recorded := record(bench, take))
        near, sea = recorded.near, measured(recorded.near)
        if near is None or sea is None:
            raise WavemakerError(f"{recorded.file}: probe '{facility.probes[0].name}' shows no waves")
        hs_m, faults = sea.hs_m(campaign.settings.readings), shortfalls(recorded, train, campaign)
        reflection = reflection_in(recorded)
        is_last = abs(hs_m / train.sea.hs_m - HS_AIM) <= NEAR_ENOUGH or len(passes) >= GOOD_ENOUGH_FROM
        bench.display.say(
            f"{recorded.name}  {take.label}: Hs {hs_m:.3f} m, Tp {near.tp_s:.2f} s, Tz {near.tz_s:.2f} s"
            + (f", reflection {reflection.coefficient:.1%}: " if reflection and reflection.coefficient else ": ")
            + (objection(faults[0]) if faults else "within tolerance" + ", but Hs is near its edge" * (not is_last))
        )
        if is_last and not faults:
            break
        correction = next_correction(recorded, train, campaign)
    return Calibrated(train, calibration_for(passes, train, campaign), len(passes))


def next_correction(recorded: Recorded, train: PlannedTrain, campaign: Campaign) -> Correction:
    """What a whole pass of this train teaches."""
    near, sea = recorded.near, measured(recorded.near)
    assert near is not None and sea is not None
    model, share = near.at_full_scale(1 / train.scale), sea.hs_m(campaign.settings.readings) / near.hm0_m
    try:
        return recorded.correction.improved(
            train.waves(), frequency_hz=model.frequency_hz, density=model.density * share**2
        )
    except WaveError as error:
        raise WavemakerError(f"{recorded.file}, probe '{campaign.facility.probes[0].name}': {error}") from None
