"""Choosing a channel and a span from any record. What the file does not say is asked for, never guessed."""

import math
import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from acquisition import Channel, RecordError, read_record, units
from acquisition.record import Record, listed
from acquisition.runfile import is_run_file
from basin.assessment.recorded import Recorded
from basin.campaign.facility import Role

_LIKELY_NAMES = {
    Role.ROLL: r"roll|(?<![a-z])(phi|heel|φ)(?![a-z])",
    Role.WAVE: r"wave(?!_? ?maker)|elev|probe|gauge|(?<![a-z])(wp|wg|eta|zeta|η|ζ)(?![a-z])",
}
_NEUTRAL_NAMES = {
    Role.ROLL: r"^(column|channel|ch|data|values?|signal|angle|inclin\w*)[\W_\d]*(deg|rad)?$",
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
    scale: float
    run: Recorded | None
    notes: tuple[str, ...]


def choose(choice: Choice, role: Role) -> Chosen:
    if choice.start_s is not None and choice.end_s is not None and choice.start_s >= choice.end_s:
        raise RecordError(f"--start {choice.start_s:g} must be before --end {choice.end_s:g}")
    if choice.scale is not None and choice.scale < 1:
        raise RecordError(f"--scale is the N of 1:N, such as 40, not {choice.scale:g}")
    run = Recorded.read(choice.file.parent, choice.file.name) if is_run_file(choice.file) else None
    record = run.recording.record() if run else read_record(choice.file)
    try:
        scale = run.number("scale") if run else choice.scale or 1.0
        if choice.scale is not None and not math.isclose(choice.scale, scale):
            raise RecordError(f"the run is at 1:{scale:g}, not at --scale {choice.scale:g}")
        channel = record.channel(choice.channel) if choice.channel else run and run.channel(role)
        whole = _with_time(_with_unit(channel or _only_one(record, role), choice.unit, role), choice.rate_hz)
        return Chosen(whole, whole.between(choice.start_s, choice.end_s), scale, run, record.notes)
    except RecordError as error:
        raise RecordError("; ".join([f"{choice.file}: {error}", *record.notes])) from None


def _only_one(record: Record, role: Role) -> Channel:
    named = [c for c in record.channels if re.search(_LIKELY_NAMES[role], c.name.rpartition("/")[2].casefold())]
    for candidates in (named, [c for c in named if c.unit is None or units.measures(c.unit, role.unit)]):
        if len(candidates) == 1:
            return candidates[0]
    # A lone channel is taken only if its name does not say that it is something else.
    only = record.channels[0]
    if len(record.channels) == 1 and re.search(_NEUTRAL_NAMES[role], only.name.rpartition("/")[2].casefold()):
        return only
    raise RecordError(f"name the {role} channel with --channel NAME; the file has {listed(record.channels)}")


def _with_unit(channel: Channel, unit: str | None, role: Role) -> Channel:
    if unit is not None:
        given = units.factor(unit, to=role.unit)
        if channel.unit and units.is_known(channel.unit) and units.factor(channel.unit, to=role.unit) != given:
            raise RecordError(f"the file says that '{channel.name}' is in {channel.unit}, not in --unit {unit}")
        channel = replace(channel, unit=unit)
    return channel.in_unit(role.unit)


def _with_time(channel: Channel, rate_hz: float | None) -> Channel:
    if rate_hz is None:
        return channel
    if channel.time_s is None:
        return replace(channel, time_s=np.arange(len(channel.values)) / rate_hz)
    if not math.isclose(channel.rate_hz, rate_hz, rel_tol=0.005):
        raise RecordError(f"the file's own time gives {channel.rate_hz:.5g} Hz, not --rate {rate_hz:g}")
    return channel
