"""The calibration that each channel is recorded with, and whether it is still good."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime

from acquisition import Source
from acquisition.recording import Input
from basin.campaign.channels import ChannelSettings, Role
from basin.campaign.facility import Facility
from basin.campaign.folder import FACILITY, Campaign
from basin.campaign.log import read_log
from basin.campaign.store import PROBES
from basin.files import sha256

Inputs = dict[str, tuple[Input, ...]]  # by source


@dataclass(frozen=True, kw_only=True)
class Fit:
    """A probe's static calibration, and the file and text that it comes from."""

    units_per_volt: float
    zero_v: float
    utc: str
    file: str
    text: str


def to_calibrate(facility: Facility) -> list[ChannelSettings]:
    return [each for each in facility.channel if each.role.is_probe and each.gain is None]


def virtual_seed(facility: Facility) -> int | None:
    return facility.virtual.seed if facility.is_virtual else None


def latest_fits(campaign: Campaign) -> dict[str, Fit]:
    """By name, for the probes that need one and have one, as they are wired now."""
    wanted, fits = {(each.name, each.source, each.input) for each in to_calibrate(campaign.facility)}, {}
    for entry in read_log(campaign.root).events(PROBES):
        for file, digest in entry["sha256"].items():
            if (path := campaign.root / file).is_file() and sha256(path) == digest:
                stored = json.loads(text := path.read_text(encoding="utf-8"))
                for each in stored["probes"] if stored["virtual_seed"] == virtual_seed(campaign.facility) else ():
                    if (each["name"], each["source"], each["input"]) in wanted:
                        figures = {key: each[key] for key in ("units_per_volt", "zero_v")}
                        fits[each["name"]] = Fit(**figures, utc=stored["utc"], file=file, text=text)
    return fits


@dataclass(frozen=True)
class Shortcomings:
    """The names of the channels whose calibration is wanting."""

    missing: list[str]
    stale: list[str]
    undated: list[str]

    def in_words(self) -> list[str]:
        told = [
            (self.missing, "is missing; basin calibrate makes it"),
            (self.stale, "is stale"),
            (self.undated, "has no date; give calibrated_on"),
        ]
        return [f"the calibration of {', '.join(names)} {what}" for names, what in told if names]


def shortcomings(facility: Facility, fits: Mapping[str, Fit]) -> Shortcomings:
    """A date in the future is no better than one too long ago."""
    routine, now, found = facility.routine, datetime.now(UTC), Shortcomings([], [], [])
    for each in facility.channel:
        if each.name in fits:
            hours = (now - datetime.fromisoformat(fits[each.name].utc)).total_seconds() / 3600
            found.stale.extend([each.name] * (not -1 <= hours <= routine.probe_calibration_hours))
        elif each in to_calibrate(facility):
            found.missing.append(each.name)
        elif each.calibrated_on:
            days = (now.date() - each.calibrated_on).days
            found.stale.extend([each.name] * (not -1 <= days <= routine.sensor_calibration_days))
        elif each.role not in (Role.DEMAND, Role.OTHER):
            found.undated.append(each.name)
    return found


def inputs_for(facility: Facility, sources: Mapping[str, Source], fits: Mapping[str, Fit]) -> Inputs:
    """A probe without a fit is left in volts."""
    return {
        name: tuple(
            _input(facility, channel, volts_per_count, fits.get(channel.name))
            for channel, volts_per_count in zip(facility.channels_on(name), source.volts_per_count, strict=True)
        )
        for name, source in sources.items()
    }


def _input(facility: Facility, channel: ChannelSettings, volts_per_count: float, fit: Fit | None) -> Input:
    stated = 1 / facility.flap.volts_per_m if channel.role is Role.DEMAND else channel.gain or 1.0
    return Input(
        name=channel.name,
        role=str(channel.role),
        unit=channel.its_unit,
        volts_per_count=float(volts_per_count),
        units_per_volt=fit.units_per_volt if fit else stated,
        zero_v=fit.zero_v if fit else channel.zero,
        calibration=fit.file if fit else FACILITY,
        calibrated_on=fit.utc if fit else channel.calibrated_on.isoformat() if channel.calibrated_on else None,
        position_m=channel.position_m,
    )
