"""Another system's channels as the signals of a run file: at model scale, in metres and degrees, on one clock."""

import math
import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from acquisition import Channel, Record, RecordError, units
from acquisition.record import Attribute
from acquisition.run import Signal
from basin.archive.mapping import MappedChannel, Mapping
from basin.assessment.choice import with_time, with_unit
from basin.campaign.channels import Role


@dataclass(frozen=True, eq=False)
class Mapped:
    """`channel` is what `signal` stands for."""

    name: str
    given: MappedChannel
    path: Path
    channel: Channel
    signal: Signal


@dataclass(frozen=True)
class Clock:
    """The run's clock, which is at model scale and begins with the earliest sample of any file."""

    origin_s: float
    factor: float

    def __call__(self, file_s: np.ndarray | float) -> np.ndarray:
        return (np.asarray(file_s) - self.origin_s) * self.factor


def map_signals(mapping: Mapping, records: dict[Path, Record], *, scale: float) -> tuple[list[Mapped], Clock]:
    assert mapping.scale is not None
    found = []
    for given in mapping.channel:
        path, channel = _find(mapping, given, records)
        try:
            if (own := records[path].attributes.get("scale", mapping.scale)) != mapping.scale:
                raise RecordError(f"it says that it is at 1:{own}, and the mapping has scale = {mapping.scale:g}")
            found.append((given, path, _settled(channel, given)))
        except RecordError as error:
            raise RecordError(f"{path.name}: {error}") from None
    for path in records.keys() - {path for _, path, _ in found}:
        raise RecordError(f"{path.name} holds none of the mapping's channels")
    shrink = mapping.scale / scale
    clock = Clock(min(channel.times[0] + given.offset_s for given, _, channel in found), math.sqrt(shrink))
    mapped: list[Mapped] = []
    for given, path, channel in found:
        name = (
            re.sub(r"[^\w -]+", "_", channel.name).strip()[:80] if given.role in (Role.WAVE, Role.OTHER) else given.role
        )
        while (
            not name or any(each.name == name for each in mapped) or (given.role == Role.OTHER and name in list(Role))
        ):
            name += f"-{len(mapped) + 1}"
        mapped.append(_mapped(name, given, path, channel, clock, shrink))
    return mapped, clock


def _find(mapping: Mapping, given: MappedChannel, records: dict[Path, Record]) -> tuple[Path, Channel]:
    """In the file that fits its pattern. Of files that were put together by hand, in the one that has it."""
    fitting = [path for path in records if (own := mapping.pattern_of(path)) and own.files == given.files]
    if not fitting and all(map(mapping.pattern_of, records)):
        raise RecordError(f"no file named like {given.files} goes with {', '.join(path.name for path in records)}")
    found, errors = [], []
    for path in fitting or records:
        try:
            label = f"{given.name} [{given.unit}]"
            twins = sum(each.name == given.name for each in records[path].channels) > 1
            found.append((path, records[path].channel(label if twins else given.name)))
        except RecordError as error:
            errors.append(f"{path.name}: {error}")
    if len(found) > 1:
        names = " and ".join(path.name for path, _ in found)
        raise RecordError(f"'{given.name}' is in both {names}: say which with files in the mapping")
    if not found:
        raise RecordError("; ".join(errors))
    return found[0]


def _settled(channel: Channel, given: MappedChannel) -> Channel:
    """With its unit and its time."""
    if channel.time_s is None and given.rate_hz is None:
        raise RecordError(f"'{channel.name}' has no time: give its rate_hz in the mapping")
    channel = with_time(channel, given.rate_hz, "rate_hz =")
    if given.role == Role.OTHER:
        return replace(channel, unit=channel.unit or given.unit)
    if channel.unit is None and given.unit is None:
        raise RecordError(f"it gives no unit for '{channel.name}': give its unit in the mapping")
    return with_unit(channel, given.unit, Role(given.role), "unit =")


def _mapped(name: str, given: MappedChannel, path: Path, channel: Channel, clock: Clock, shrink: float) -> Mapped:
    """The numbers are stored as they were read. Unit, sign and scale are in the gain."""
    if given.role == Role.OTHER:
        unit, gain = channel.unit or "", 1.0
    else:
        unit = Role(given.role).unit
        gain = units.factor(channel.unit or "", to=unit)
    if (power := units.froude_power(unit)) is None and shrink != 1:
        unit = f"{unit or '?'} at full scale"
    gain, offset = (each * shrink ** (power or 0) for each in (gain * given.sign, given.add))
    about: dict[str, Attribute] = {"role": given.role, "unit": unit, "gain": gain, "offset": offset}
    about |= {"original_name": channel.name, "original_unit": channel.unit or "", "original_file": path.name}
    about |= {"shift_s": given.offset_s, **({"position_m": given.position_m} if given.position_m else {})}
    with np.errstate(over="ignore"):
        single = channel.values.astype("<f4")
    stored = single if np.array_equal(single, channel.values, equal_nan=True) else channel.values
    time_s = clock(channel.times + given.offset_s)
    signal = Signal(stored, about).timed(time_s, channel.rate_hz / clock.factor)
    return Mapped(name, given, path, Channel(name, unit, channel.values * gain + offset, time_s), signal)
