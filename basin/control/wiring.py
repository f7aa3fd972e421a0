"""What a facility must have wired for its runs to count."""

import math

from basin.campaign.channels import Role
from basin.campaign.folder import FACILITY, Campaign
from survival import InputError
from survival.modeltest.methods import ORIGINAL, PLACES, ROLL_LIMIT_DEG
from wavegen.spectrum import BAND

SAMPLES_PER_SHORTEST_WAVE = 4
SAMPLES_PER_PEAK_PERIOD = 12


def least_rate_hz(campaign: Campaign, source: str, scale: float) -> float:
    """For the shortest waves if it measures waves, and for the period of the peak if only motions."""
    roles = {each.role for each in campaign.facility.channels_on(source)} - {Role.OTHER}
    peak_hz = math.sqrt(scale) / min(sea.tp_s for case in campaign.cases for sea in case.seas)
    if any(role.is_probe or role is Role.DEMAND for role in roles):
        return SAMPLES_PER_SHORTEST_WAVE * BAND[1] * peak_hz
    return SAMPLES_PER_PEAK_PERIOD * peak_hz if roles else 0.0


def require_channels(campaign: Campaign) -> None:
    """Refuse a facility whose runs could never count."""
    facility, path = campaign.facility, campaign.root / FACILITY
    needed = [Role.DEMAND] + [Role.ROLL] * (not any(camera.motions for camera in facility.camera))
    needed += [Role.WAVE_AT_MODEL] * (campaign.method is ORIGINAL)
    for role in needed:
        if not facility.has(role):
            raise InputError(f'{path}: a run needs a [[channel]] with role = "{role}", and there is none')
    roll = facility.first(Role.ROLL)
    reach_deg = (
        (roll.range_v - abs(roll.zero_v)) * abs(roll.units_per_volt) if roll and roll.units_per_volt else math.inf
    )
    if roll and reach_deg <= ROLL_LIMIT_DEG:
        raise InputError(
            f"{path}: channel '{roll.name}' reaches only {reach_deg:g}°, and so could never show a capsize"
        )
    for name, source in facility.sources.items():
        if source.rate_hz < (least_hz := least_rate_hz(campaign, name, campaign.scale)):
            raise InputError(
                f"{path}: rate_hz = {source.rate_hz} of {source.table} is too low for the waves and motions on it; "
                f"it must be at least {math.ceil(least_hz)}"
            )
    if campaign.method is not ORIGINAL and len(facility.probes) < PLACES:
        raise InputError(
            f'{path}: method 2005 needs {PLACES} channels with role = "wave", and there are {len(facility.probes)}'
        )
