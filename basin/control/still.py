"""Still water: waiting for it, zeroing the probes in it, and what it shows to be wrong before the flap moves."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from acquisition.recording import Input
from basin.assessment.requirements import MOST_OFF_START_M
from basin.campaign.channels import Role
from basin.campaign.folder import Campaign
from basin.campaign.programme import Case
from basin.control.feeds import Feeds, listening
from basin.control.inputs import Inputs
from basin.control.people import Display
from basin.control.rig import Rig

LOOK_S = 10.0
MOST_DEMAND_OFFSET_V = 0.1
LEAST_CALM_M = 0.001
MOST_ZERO_SHIFT = 0.25  # of Hs


@dataclass(frozen=True, kw_only=True)
class Still:
    """`levels` are each channel's mean, NaN if it has none. `height_m` is the Hm0 left at the liveliest probe."""

    levels: dict[str, float]
    height_m: float
    calm_m: float
    waited_s: float

    @property
    def is_calm(self) -> bool:
        return self.height_m <= self.calm_m


def residual_height_m(elevation_m: np.ndarray) -> float:
    """Hm0 from the product of neighbouring samples, in which a probe's own noise cancels."""
    level = elevation_m[np.isfinite(elevation_m)]
    level = level - level.mean() if len(level) > 1 else np.zeros(2)
    return 4 * math.sqrt(max(0.0, float(np.mean(level[1:] * level[:-1]))))


def wait_for_calm(campaign: Campaign, rig: Rig, inputs: Inputs, display: Display) -> Still:
    """It gives up after the facility's longest wait, and leaves the choice to the operator."""
    routine = campaign.facility.routine
    calm_m = max(LEAST_CALM_M, routine.calm_percent / 100 * campaign.settings.sea.hs_m / campaign.scale)
    with listening(rig.sources, inputs, rig.clock, rig.block_s) as feeds:
        look_until(feeds, rig, lambda: _heard_s(feeds) >= LOOK_S)
        if (height_m := _height_m(feeds)) > calm_m:
            display.say(f"Waiting for calm water: from {height_m * 1000:.1f} mm down to {calm_m * 1000:.1f} mm")
            look_until(
                feeds, rig, lambda: _height_m(feeds) <= calm_m or feeds.now_s > 60 * routine.longest_wait_minutes
            )
        return Still(levels=levels(feeds, LOOK_S), height_m=_height_m(feeds), calm_m=calm_m, waited_s=feeds.now_s)


def look_until(feeds: Feeds, rig: Rig, done: Callable[[], bool]) -> None:
    rig.desk.show(feeds=feeds)
    while not done():
        rig.clock.sleep(rig.tick_s)
        feeds.check()
        if rig.desk.stop.is_set():
            raise KeyboardInterrupt


def levels(feeds: Feeds, seconds: float) -> dict[str, float]:
    known = {name: (values := each.last(seconds))[np.isfinite(values)] for name, each in feeds.series.items()}
    return {name: float(values.mean()) if len(values) else math.nan for name, values in known.items()}


def _heard_s(feeds: Feeds) -> float:
    return min(each.end_s for each in feeds.series.values())


def _height_m(feeds: Feeds) -> float:
    return max(
        residual_height_m(each.last(LOOK_S)) for each in feeds.series.values() if Role(each.channel.role).is_probe
    )


def zeroed(inputs: Inputs, still: Still) -> Inputs:
    """The probes, and a demand that is nearly zero. Roll stays from the true vertical, with the model's heel."""

    def with_zero(each: Input) -> Input:
        off_v = still.levels.get(each.name, math.nan) / each.units_per_volt
        most_v = math.inf if Role(each.role).is_probe else MOST_DEMAND_OFFSET_V * (each.role == Role.DEMAND)
        return replace(each, zero_v=each.zero_v + off_v, calibrated_zero_v=each.zero_v) if abs(off_v) < most_v else each

    return {source: tuple(map(with_zero, channels)) for source, channels in inputs.items()}


def objections(campaign: Campaign, rig: Rig, inputs: Inputs, still: Still, case: Case | None) -> Iterator[str]:
    """What the operator should know before saying go. All at model scale."""
    facility, by_name = campaign.facility, {each.name: each for channels in inputs.values() for each in channels}
    if not still.is_calm:
        yield f"the water is not calm: {still.height_m * 1000:.1f} mm, where {still.calm_m * 1000:.1f} mm is wanted"
    for channel in facility.channel:
        if channel.role is Role.OTHER or not (case or channel.role.has_place or channel.role is Role.DEMAND):
            continue
        level, used = still.levels[channel.name], by_name[channel.name]
        if math.isnan(level):
            yield f"'{channel.name}' gives no reading"
        elif not channel.factor and abs(level / used.units_per_volt + used.zero_v) > 0.98 * channel.range_v:
            yield f"'{channel.name}' stands at the end of its range"
        elif channel.role is Role.DEMAND and abs(level / used.units_per_volt) >= MOST_DEMAND_OFFSET_V:
            yield f"the demand stands at {level / used.units_per_volt:.2f} V, and the flap may first go to its middle"
        elif channel.role.is_probe and abs(level) > MOST_ZERO_SHIFT * campaign.settings.sea.hs_m / campaign.scale:
            yield f"the zero of '{channel.name}' is {level * 1000:+.0f} mm from where it was calibrated"
        elif case and channel.role is Role.ROLL and (heel_deg := case.damage.sign * level) < case.starting_heel_deg:
            yield (
                f"the model lies {heel_deg:.2f}° towards its damage; "
                f"with less than {case.starting_heel_deg:.2f}° the run will not count"
            )
        elif channel.role is Role.DRIFT:
            if abs(level - facility.places_m[0]) > MOST_OFF_START_M:
                yield f"'{channel.name}' puts the model at {level:.1f} m, not at the first probe"
            gap_m = rig.carriage.position_m() - level if rig.carriage else 0.0
            if facility.carriage and abs(gap_m) > facility.carriage.reach_m / 2:
                yield f"the carriage stands {gap_m:+.1f} m from the model"
