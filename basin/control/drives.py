"""The drive signal of a planned train in this tank."""

from basin.campaign.facility import Facility
from basin.campaign.programme import PlannedTrain
from basin.instruments.keysight_33500b import check_drive
from wavegen import Drive, LimitError, make_drive
from wavegen.correction import Correction
from wavegen.drive import arrival_s

DRIVE_RATE_HZ = 200


def probe_delays_s(train: PlannedTrain, facility: Facility) -> dict[str, int]:
    """How much later than at the first probe all waves have arrived at each."""
    waves, depth_m = train.waves(), facility.basin.depth_m
    arrivals = [arrival_s(waves, depth_m=depth_m, distance_m=place_m) for place_m in facility.places_m]
    return {probe.name: arrival - arrivals[0] for probe, arrival in zip(facility.probes, arrivals, strict=True)}


def drive_for(
    train: PlannedTrain, facility: Facility, correction: Correction | None = None, *, to_all_probes: bool = False
) -> Drive:
    """A calibration has the same signal as the run, and goes on until the furthest probe has seen it all."""
    return make_drive(
        train.waves(),
        facility.paddle,
        distance_m=facility.places_m[0],
        rate_hz=DRIVE_RATE_HZ,
        extra_s=max(probe_delays_s(train, facility).values()) if to_all_probes else 0,
        correction=correction,
    )


def require_playable(drive: Drive, train: PlannedTrain, facility: Facility) -> None:
    try:
        check_drive(drive, limits=facility.limits, volts_per_m=facility.flap.volts_per_m)
    except LimitError as error:
        raise LimitError(
            f"the train of seed {train.seed} is refused, and the flap has not played it: {error}"
        ) from None
