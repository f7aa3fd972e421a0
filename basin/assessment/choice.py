"""Choosing a channel and a span from any record. What the file does not say is asked for, never guessed."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from acquisition import Channel, RecordError, read_record, units
from acquisition.record import Attribute, Record, listed
from acquisition.runfile import is_run_file
from basin.assessment.recorded import Recorded, window_in
from basin.campaign.channels import Role

_LIKELY_NAMES = {
    Role.ROLL: r"roll|(?<![a-z])(phi|heel|φ)(?![a-z])",
    Role.WAVE: r"wave(?!_? ?maker)|elev|probe|gauge|(?<![a-z])(wp|wg|eta|zeta|η|ζ)(?![a-z])",
    Role.WAVE_AT_MODEL: r"(wave|elev|probe).*(model|carriage)",
    Role.HEAVE: r"heave|^z$",
    Role.PITCH: r"pitch|(?<![a-z])(theta|trim|θ)(?![a-z])",
    Role.DRIFT: r"drift|sway",
}
_NEUTRAL_NAMES = {
    Role.ROLL: r"^(column|channel|ch|data|values?|signal|angle|inclin\w*|untitled|\d)[\W_\d]*(deg|rad)?$",
    Role.WAVE: r"^(?!.*(flap|paddle|maker|heave|sway|surge|drift))",
}


@dataclass(frozen=True)
class Choice:
    file: Path
    channel: str | None
    unit: str | None
    rate_hz: float | None
    start_s: float | None
    end_s: float | None
    scale: float | None


@dataclass(frozen=True, eq=False)
class Chosen:
    """`whole` is in metres or degrees at the file's scale; `channel` is the span asked for."""

    whole: Channel
    channel: Channel
    stated_scale: float | None
    attributes: Mapping[str, Attribute]
    run: Recorded | None
    notes: tuple[str, ...]

    @property
    def scale(self) -> float:
        return self.stated_scale or 1.0

    @property
    def simulated(self) -> bool:
        return bool(self.attributes.get("simulated"))

    @property
    def window_s(self) -> tuple[float, float] | None:
        """The test proper, if the file is a run's or was exported from one."""
        return window_in(self.attributes)

    def number(self, key: str) -> float | None:
        return float(value) if isinstance(value := self.attributes.get(key), int | float) else None


def choose(choice: Choice, role: Role) -> Chosen:
    if choice.start_s is not None and choice.end_s is not None and choice.start_s >= choice.end_s:
        raise RecordError(f"--start {choice.start_s:g} must be before --end {choice.end_s:g}")
    run = Recorded.read(choice.file.parent, choice.file.name) if is_run_file(choice.file) else None
    record = run.content.record() if run else read_record(choice.file)
    notes = tuple(note for note in record.notes if choice.scale is None or "mentions a scale" not in note)
    try:
        scale = scale_of(record, choice.scale)
        channel = record.channel(choice.channel) if choice.channel else run and run.channel(role)
        channel = with_unit(channel or _only_one(record, role), choice.unit, role, "--unit").in_unit(role.unit)
        whole = with_time(channel, choice.rate_hz, "--rate")
        return Chosen(whole, whole.between(choice.start_s, choice.end_s), scale, record.attributes, run, notes)
    except RecordError as error:
        raise RecordError("; ".join([f"{choice.file}: {error}", *notes])) from None


def scale_of(record: Record, given: float | None) -> float | None:
    """None if neither the file nor the user says it."""
    if given is not None and given < 1:
        raise RecordError(f"--scale is the N of 1:N, such as 40, not {given:g}")
    if not isinstance(own := record.attributes.get("scale"), int | float) or not own >= 1:
        return given
    if given is not None and not math.isclose(given, own):
        raise RecordError(f"the run is at 1:{own:g}, not at --scale {given:g}")
    return float(own)


def likely(record: Record, role: Role) -> list[Channel]:
    """The channels that are named as one of this role is, and are not in a unit of something else."""
    named = [c for c in record.channels if re.search(_LIKELY_NAMES[role], c.name.rpartition("/")[2].casefold())]
    named = [c for c in named if not re.search(r"rate|vel|acc|moment|force", c.name.rpartition("/")[2].casefold())]
    return [c for c in named if c.unit is None or units.measures(c.unit, role.unit)] or named[: len(named) == 1]


def _only_one(record: Record, role: Role) -> Channel:
    if len(named := likely(record, role)) == 1:
        return named[0]
    # A lone channel is taken only if its name does not say that it is something else.
    only = record.channels[0]
    if len(record.channels) == 1 and re.search(_NEUTRAL_NAMES[role], only.name.rpartition("/")[2].casefold()):
        return only
    raise RecordError(f"name the {role} channel with --channel NAME; the file has {listed(record.channels)}")


def with_unit(channel: Channel, unit: str | None, role: Role, option: str) -> Channel:
    """`option` is how the user gave it. It never overrules the file."""
    if unit is None:
        return channel
    given = units.factor(unit, to=role.unit)
    known = channel.unit and (units.is_known(channel.unit) or units.is_other(channel.unit))
    if known and not (
        units.measures(channel.unit or "", role.unit) and units.factor(channel.unit or "", to=role.unit) == given
    ):
        raise RecordError(f"the file says that '{channel.name}' is in {channel.unit}, not in {option} {unit}")
    return replace(channel, unit=unit)


def with_time(channel: Channel, rate_hz: float | None, option: str) -> Channel:
    if rate_hz is None:
        return channel
    if channel.time_s is None:
        return replace(channel, time_s=np.arange(len(channel.values)) / rate_hz)
    if not math.isclose(channel.rate_hz, rate_hz, rel_tol=0.005):
        raise RecordError(f"the file's own time gives {channel.rate_hz:.5g} Hz, not {option} {rate_hz:g}")
    return channel
