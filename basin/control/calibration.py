"""Calibrating a campaign: its probes, then each outstanding train without the model."""

import json
from dataclasses import dataclass

from basin.assessment.campaign import assess
from basin.assessment.recorded import Recorded
from basin.assessment.signals import measured
from basin.campaign.folder import Campaign
from basin.campaign.programme import PlannedTrain
from basin.campaign.store import WAVES, writing
from basin.control.drives import drive_for, probe_delays_s, require_playable
from basin.control.people import Display, Operator
from basin.control.probes import calibrate_probes, current_probes, inputs_for
from basin.control.recorder import Recorder, Take
from basin.control.rig import open_rig, require_channels
from basin.control.schedule import calibration_for, outstanding, shortfalls, tank_key
from survival.modeltest.methods import HS_AIM, HS_TOLERANCE
from survival.modeltest.run import objection
from wavegen import WaveError, WavemakerError
from wavegen.correction import Correction

MOST_PASSES = 5
NEAR_ENOUGH = HS_TOLERANCE / 4  # leaves the run half of the tolerance for what differs from the calibration


@dataclass(frozen=True)
class Calibrated:
    """`calibration` is None for a train that did not come within tolerance."""

    train: PlannedTrain
    calibration: Recorded | None
    passes: int


def calibrate(
    campaign: Campaign, operator: Operator, display: Display, *, probes_again: bool = False, waves_again: bool = False
) -> list[Calibrated]:
    require_channels(campaign)
    with writing(campaign) as store:
        store.recover(display.say)
        assessment = assess(campaign)
        trains = [train for case in campaign.cases for train in outstanding(assessment, case)]
        done = {
            train: None if waves_again else calibration_for(assessment.calibrations, train, campaign)
            for train in trains
        }
        results = [Calibrated(train, calibration, 0) for train, calibration in done.items() if calibration]
        trains = [train for train in trains if done[train] is None]
        probes = None if probes_again else current_probes(assessment)
        if probes is not None and not trains:
            return results
        for train in trains:
            require_playable(drive_for(train, campaign.facility, to_all_probes=True), train, campaign.facility)

        with open_rig(campaign, operator, display) as rig:
            if probes is None:
                calibrate_probes(campaign, store, rig, display)
                probes = current_probes(assess(campaign))
                assert probes is not None
            recorder = Recorder(campaign, store, rig, inputs_for(campaign.facility, rig, probes), display)
            correction = results[-1].calibration.correction if results and results[-1].calibration else Correction()
            for train in trains:
                result = _calibrate_train(recorder, train, correction)
                results.append(result)
                if result.calibration is None:
                    break  # the next train would fail in the same way, and tank time is costly
                correction = result.calibration.correction
        return results


def _calibrate_train(recorder: Recorder, train: PlannedTrain, correction: Correction) -> Calibrated:
    """Measure, correct by frequency, and measure again, starting from what the last train taught."""
    campaign, facility = recorder.campaign, recorder.campaign.facility
    passes: list[Recorded] = []
    while len(passes) < MOST_PASSES:
        drive = drive_for(train, facility, correction, to_all_probes=True)
        require_playable(drive, train, facility)
        recorder.rig.operator.clear_basin()
        take = Take(
            kind=WAVES,
            label=f"seed {train.seed}, pass {len(passes) + 1}",
            train=train,
            correction=correction,
            drive=drive,
            attributes={"tank": tank_key(campaign)},
            texts={"probe_delays_s.json": json.dumps(probe_delays_s(train, facility))},
        )
        passes.append(recorded := recorder.record(take))
        near, sea = recorded.near, measured(recorded.near)
        if near is None or sea is None:
            raise WavemakerError(f"{recorded.file}: probe '{facility.probes[0].name}' shows no waves")
        hs_m, faults = sea.hs_m(campaign.settings.readings), shortfalls(recorded, train, campaign)
        recorder.display.say(
            f"{recorded.name}  {take.label}: Hs {hs_m:.3f} m, Tp {near.tp_s:.2f} s, Tz {near.tz_s:.2f} s: "
            + ("within tolerance" if not faults else objection(faults[0]))
        )
        if not faults and abs(hs_m / train.sea.hs_m - HS_AIM) <= NEAR_ENOUGH:
            break
        model = near.at_full_scale(1 / train.scale)
        try:
            correction = correction.improved(
                train.waves(), frequency_hz=model.frequency_hz, density=model.density * (hs_m / near.hm0_m) ** 2
            )
        except WaveError as error:
            raise WavemakerError(f"{recorded.file}, probe '{facility.probes[0].name}': {error}") from None
    return Calibrated(train, calibration_for(passes, train, campaign), len(passes))
