"""The drive signal of a planned train in this tank."""

import math

from basin.campaign.facility import Facility
from basin.campaign.folder import Campaign
from basin.campaign.programme import PlannedTrain
from basin.instruments.drivers import Traits
from basin.instruments.fading import FADE_S, check_drive
from wavegen import Drive, LimitError, make_drive
from wavegen.correction import Correction
from wavegen.dispersion import group_speed_m_s
from wavegen.drive import arrival_s

DRIVE_RATE_HZ = 200
STILL_S = 10.0
DECIDING_S = 4.0  # for a late start, a block of the logger, and the judging


def probe_delays_s(train: PlannedTrain, facility: Facility) -> dict[str, int]:
    """How much later than at the first probe all waves have arrived at each fixed one."""
    waves, depth_m = train.waves(), facility.basin.depth_m
    first_s = arrival_s(waves, depth_m=depth_m, distance_m=facility.places_m[0])
    return {
        each.name: arrival_s(waves, depth_m=depth_m, distance_m=each.position_m) - first_s
        for each in facility.channel
        if each.position_m
    }


def travel_s(train: PlannedTrain, facility: Facility, distance_m: float) -> float:
    """How long the waves of the spectrum's peak take to come this far."""
    peak_hz = math.sqrt(train.scale) / train.sea.tp_s
    return distance_m / float(group_speed_m_s(peak_hz, depth_m=facility.basin.depth_m))


def run_out_s(train: PlannedTrain, facility: Facility, model_m: float) -> float:
    """How long the main waves take to pass the model, once the flap has stopped. The shorter ones are slower."""
    return travel_s(train, facility, min(1.5 * model_m, facility.basin.length_m))


def hindsight_s(campaign: Campaign, scale: float) -> float:
    """Mean heel is centred, so the waves go on this long before it is known whether a run was stationary."""
    return campaign.settings.readings.mean_heel_window_s / 2 / math.sqrt(scale)


def longest_extension_s(campaign: Campaign, train: PlannedTrain) -> float:
    return (campaign.settings.sea.longest_s - train.duration_s) / math.sqrt(train.scale)


def run_extra_s(campaign: Campaign, train: PlannedTrain) -> int:
    return math.ceil(longest_extension_s(campaign, train) + hindsight_s(campaign, train.scale) + DECIDING_S + FADE_S)


def calibration_drive(train: PlannedTrain, facility: Facility, correction: Correction | None = None) -> Drive:
    """It goes on until the furthest probe has seen a whole period."""
    return _drive(train, facility, correction, max(probe_delays_s(train, facility).values()))


def run_drive(campaign: Campaign, train: PlannedTrain, correction: Correction | None = None) -> Drive:
    """The same signal, repeating without a jump for the longest that a run may last."""
    return _drive(train, campaign.facility, correction, run_extra_s(campaign, train))


def _drive(train: PlannedTrain, facility: Facility, correction: Correction | None, extra_s: float) -> Drive:
    return make_drive(
        train.waves(),
        facility.paddle,
        distance_m=facility.places_m[0],
        rate_hz=DRIVE_RATE_HZ,
        extra_s=extra_s,
        correction=correction,
    )


def require_playable(drive: Drive, train: PlannedTrain, facility: Facility) -> None:
    device = facility.wavemaker.traits if facility.wavemaker else Traits()
    try:
        check_drive(drive, device, limits=facility.limits, volts_per_m=facility.flap.volts_per_m)
    except LimitError as error:
        raise LimitError(
            f"the train of seed {train.seed} is refused, and the flap has not played it: {error}. "
            "basin plan gives the scales that fit, and basin pass-over takes another seed"
        ) from None
