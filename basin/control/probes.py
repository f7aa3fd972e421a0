"""Static calibration of the wave probes, and the calibration that each channel is recorded with."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from acquisition import SourceError
from acquisition.recording import Input
from basin.assessment.campaign import Assessment
from basin.campaign.facility import ChannelSettings, Facility, Role
from basin.campaign.folder import Campaign
from basin.campaign.store import PROBES, Store
from basin.clock import utc_now
from basin.control.people import Display
from basin.control.rig import Rig
from basin.files import write_whole

FORMAT = 1
READING_S = 3.0
MOST_OFF_LINE = 0.01  # of the span


def _needing(facility: Facility) -> list[ChannelSettings]:
    return [each for each in facility.channel if each.role.is_probe and each.units_per_volt is None]


def current_probes(assessment: Assessment) -> dict[str, dict[str, Any]] | None:
    """By name, the latest calibration of each probe that needs one; None if any has none that fits."""
    campaign = assessment.campaign
    found: dict[tuple[str, int], dict[str, Any]] = {}
    for entry in assessment.log.events(PROBES):
        for file in entry["sha256"].keys() & assessment.verification.sound.keys():
            stored = json.loads(Path(campaign.root, file).read_bytes())
            if stored["virtual"] == _virtual_seed(campaign.facility):
                found |= {(each["name"], each["input"]): {**each, "file": file} for each in stored["probes"]}
    keys = [(each.name, each.input) for each in _needing(campaign.facility)]
    return {name: found[name, number] for name, number in keys} if found.keys() >= set(keys) else None


def _virtual_seed(facility: Facility) -> int | None:
    return facility.virtual.seed if facility.is_virtual else None


def inputs_for(facility: Facility, rig: Rig, probes: dict[str, dict[str, Any]]) -> tuple[Input, ...]:
    inputs = []
    for channel, volts_per_count in zip(facility.channel, rig.source.volts_per_count, strict=True):
        stated = 1 / facility.flap.volts_per_m if channel.role is Role.DEMAND else channel.units_per_volt
        fit = probes.get(channel.name, {"units_per_volt": stated, "zero_v": channel.zero_v, "file": "facility.toml"})
        inputs.append(
            Input(
                name=channel.name,
                role=str(channel.role),
                unit=channel.role.unit,
                volts_per_count=volts_per_count,
                units_per_volt=fit["units_per_volt"],
                zero_v=fit["zero_v"],
                calibration=fit["file"],
                position_m=channel.position_m,
            )
        )
    return tuple(inputs)


def calibrate_probes(campaign: Campaign, store: Store, rig: Rig, display: Display) -> None:
    """A straight line through five levels that span the highest waves. It ends at the working level."""
    facility = campaign.facility
    if not _needing(facility):
        return
    step_m = max(0.01, round(0.5 * campaign.settings.sea.hs_m / campaign.scale, 2))
    levels_m = [round(step_m * count, 2) for count in (-2, -1, 1, 2, 0)]
    volts = []
    for level_m in levels_m:
        rig.operator.set_probes(level_m)
        volts.append(_mean_volts(rig))
    probes = [
        _fit(channel, levels_m, np.array(volts)[:, facility.channel.index(channel)]) for channel in _needing(facility)
    ]
    file = store.next_name(PROBES, ".json")
    stored = {
        "format": FORMAT,
        "utc": utc_now(),
        "simulated": rig.simulated,
        "virtual": _virtual_seed(facility),
        "logger": rig.source.identity,
        "levels_m": levels_m,
        "probes": probes,
    }
    (store.root / file).parent.mkdir(exist_ok=True)
    write_whole(store.root / file, json.dumps(stored, indent=2).encode())
    store.note(PROBES, files=(file,))
    for probe in probes:
        display.say(
            f"{probe['name']}: {probe['units_per_volt'] * 1000:.3f} mm/V, "
            f"at most {probe['off_line_m'] * 1000:.2f} mm off the line"
        )


def _mean_volts(rig: Rig) -> np.ndarray:
    rig.source.start()
    blocks = [rig.source.read()]
    while sum(map(len, blocks)) < READING_S * rig.source.rate_hz:
        blocks.append(rig.source.read())
    rig.source.stop()
    return np.concatenate(blocks).mean(axis=0) * rig.source.volts_per_count


def _fit(channel: ChannelSettings, levels_m: list[float], volts: np.ndarray) -> dict[str, Any]:
    where = f"probe '{channel.name}' on input {channel.input}"
    if np.ptp(volts) < 0.01 * channel.range_v:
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
        "input": channel.input,
        "volts": volts.tolist(),
        "units_per_volt": float(1 / volts_per_m),
        "zero_v": float(zero_v),
        "off_line_m": off_line_m,
    }
