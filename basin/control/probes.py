"""Guided static calibration of the wave probes."""

import json

import numpy as np

from acquisition import SourceError
from basin.campaign.channels import ChannelSettings
from basin.campaign.folder import Campaign
from basin.campaign.store import PROBES, Store
from basin.clock import utc_now
from basin.control.feeds import listening
from basin.control.inputs import inputs_for, to_calibrate, virtual_seed
from basin.control.people import Display
from basin.control.rig import Rig
from basin.control.still import levels, look_until
from basin.control.stopping import interrupts_held
from basin.files import write_whole
from basin.jsontext import Json

FORMAT = 1
READING_S = 3.0
LEVELS = (-2, -1, 1, 2, 0)  # in steps from the working level
MOST_OFF_LINE = 0.01  # of the span


def calibrate_probes(campaign: Campaign, store: Store, rig: Rig, display: Display) -> list[Json]:
    """A straight line through five levels that span the highest waves. It ends at the working level."""
    facility = campaign.facility
    if not (channels := to_calibrate(facility)):
        return []
    step_m = max(0.01, round(0.5 * campaign.settings.sea.hs_m / campaign.scale, 2))
    levels_m = [round(step_m * count, 2) for count in LEVELS]
    readings = []
    for level_m in levels_m:
        rig.operator.set_probes(level_m)
        readings.append(_mean_volts(campaign, rig))
    probes = [_fit(each, levels_m, np.array([volts[each.name] for volts in readings])) for each in channels]
    stored = {
        "format": FORMAT,
        "utc": utc_now(),
        "simulated": rig.simulated,
        "virtual_seed": virtual_seed(facility),
        "instruments": rig.identities,
        "levels_m": levels_m,
        "probes": probes,
    }
    text = json.dumps(stored, indent=2).encode()
    store.add(store.next_name(PROBES, ".json"), lambda path: write_whole(path, text), PROBES)
    for probe in probes:
        display.say(
            f"{probe['name']}: {probe['units_per_volt'] * 1000:.3f} mm/V, at most {probe['off_line_m'] * 1000:.2f} mm "
            f"off the line ({probe['off_line_percent']:.2f} % of the span)"
        )
    return probes


def _mean_volts(campaign: Campaign, rig: Rig) -> dict[str, float]:
    inputs = inputs_for(campaign.facility, rig.sources, {})
    with interrupts_held(rig.desk), listening(rig.sources, inputs, rig.clock, rig.block_s) as feeds:
        look_until(feeds, rig, lambda: all(each.end_s >= READING_S for each in feeds.series.values()))
        return {
            each.name: levels(feeds, READING_S)[each.name] + each.zero_v for each in to_calibrate(campaign.facility)
        }


def _fit(channel: ChannelSettings, levels_m: list[float], volts: np.ndarray) -> Json:
    where = f"probe '{channel.name}' on input {channel.input}"
    if not np.ptp(volts) >= 0.01 * channel.range_v:
        raise SourceError(f"{where} does not respond: it changed by {np.ptp(volts) * 1000:.1f} mV over all levels")
    volts_per_m, zero_v = np.polyfit(levels_m, volts, 1)
    off_line_m = float(np.abs((volts - zero_v) / volts_per_m - levels_m).max())
    if off_line_m > MOST_OFF_LINE * np.ptp(levels_m):
        raise SourceError(
            f"{where} lies {off_line_m * 1000:.1f} mm off a straight line, more than {MOST_OFF_LINE:.0%} of the "
            "span: clean it, check its range_v and the levels, and calibrate again"
        )
    return {
        "name": channel.name,
        "source": channel.source,
        "input": channel.input,
        "volts": volts.tolist(),
        "units_per_volt": float(1 / volts_per_m),
        "zero_v": float(zero_v),
        "off_line_m": off_line_m,
        "off_line_percent": 100 * off_line_m / float(np.ptp(levels_m)),
    }
