"""A record and its channels, whatever file they came from."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from acquisition import units
from acquisition.errors import RecordError

Attribute = str | int | float | bool
HUGE = 1e100


def with_gaps(values: np.ndarray) -> np.ndarray:
    """With NaN for what no sensor measures: infinities, and numbers whose square would be one."""
    if not len(values) or (values.min() > -HUGE and values.max() < HUGE):
        return values
    return np.where(np.abs(values) < HUGE, values, np.nan)


def median(values: np.ndarray) -> float:
    """The upper one, of numbers without NaN; several times as fast as `np.median`."""
    return float(np.partition(values, len(values) // 2)[len(values) // 2])


def mean_rate_hz(steps_s: np.ndarray) -> float:
    """From steps that go forward, leaving out gaps."""
    if steps_s.max() < 1.2 * steps_s.min():
        return float(1 / steps_s.mean())
    return float(1 / steps_s[steps_s <= longest_step_s(steps_s)].mean())


def longest_step_s(steps_s: np.ndarray) -> float:
    """A longer one is a gap. On a steady clock one lost sample shows; on a jittering one it takes more."""
    usual_s = float(np.median(steps_s))
    odd = np.flatnonzero(np.abs(steps_s / usual_s - 1) >= 0.2)
    rounded = len(odd) > 5 and np.quantile(np.abs(np.diff(odd, 2)), 0.8) <= 1  # they come as regularly as a leap year
    return usual_s * (1.7 if len(odd) < 0.02 * len(steps_s) and not rounded else 2.5)


@dataclass(frozen=True, eq=False)
class Channel:
    """One signal as measured. A missing sample is NaN. `unit` and `time_s` are None if the file has none."""

    name: str
    unit: str | None
    values: np.ndarray
    time_s: np.ndarray | None

    @cached_property
    def times(self) -> np.ndarray:
        """The sample times, which are checked to go forward."""
        if self.time_s is None:
            raise RecordError(f"channel '{self.name}' has no time: give its sample rate with --rate HZ")
        if len(self.time_s) < 2:
            raise RecordError(f"channel '{self.name}' has fewer than two samples")
        if not (forward := self.time_s[1:] > self.time_s[:-1]).all():
            raise RecordError(
                f"the time of channel '{self.name}' does not go forward after {self.time_s[forward.argmin()]:g} s "
                f"(sample {forward.argmin() + 1})"
            )
        return self.time_s

    @cached_property
    def rate_hz(self) -> float:
        """The mean rate, leaving out gaps."""
        return mean_rate_hz(np.diff(self.times))

    def at_full_scale(self, scale: float) -> "Channel":
        """From 1:`scale`, by Froude's law. Forces, voltages and the like stay as measured, and their unit says so."""
        power = units.froude_power(self.unit)
        unit = f"{self.unit or '?'} at model scale" if power is None and scale != 1 else self.unit
        time_s = None if self.time_s is None else self.time_s * math.sqrt(scale)
        return Channel(self.name, unit, self.values * scale**power if power else self.values, time_s)

    def in_unit(self, unit: str) -> "Channel":
        """This channel in "m" or "deg"."""
        if self.unit is None:
            choices = "deg or --unit rad" if unit == "deg" else "m or --unit mm"
            raise RecordError(f"the file gives no unit for channel '{self.name}': add --unit {choices}")
        try:
            return replace(self, values=self.values * units.factor(self.unit, to=unit), unit=unit)
        except RecordError as error:
            raise RecordError(f"channel '{self.name}': {error}") from None

    def between(self, start_s: float | None, end_s: float | None) -> "Channel":
        """The samples from `start_s` up to, but not at, `end_s`."""
        time_s = self.times
        slack_s = 1e-3 * min(time_s[1] - time_s[0], time_s[-1] - time_s[-2])
        first = 0 if start_s is None else np.searchsorted(time_s, start_s - slack_s)
        last = len(time_s) if end_s is None else np.searchsorted(time_s, end_s - slack_s)
        if last - first < 2:
            raise RecordError(
                f"channel '{self.name}' runs from {time_s[0]:g} to {time_s[-1]:g} s "
                "and has no samples in the span asked for"
            )
        return replace(self, values=self.values[first:last], time_s=time_s[first:last])

    def evenly_sampled(self) -> tuple[np.ndarray, float]:
        """The values at `rate_hz`, with gaps bridged by straight lines, and the share that was missing."""
        time_s, rate_hz, known = self.times, self.rate_hz, np.isfinite(self.values)
        count = round((time_s[-1] - time_s[0]) * rate_hz) + 1
        if known.sum() < max(2, count / 2):
            raise RecordError(f"channel '{self.name}' is mostly gaps")
        if count == known.sum():
            return self.values, 0.0
        even = np.interp(time_s[0] + np.arange(count) / rate_hz, time_s[known], self.values[known])
        return even, max(0.0, float(1 - known.sum() / count))


@dataclass(frozen=True, eq=False)
class Record:
    """`attributes` are a run file's own; `notes` say what a reader had to leave out."""

    channels: tuple[Channel, ...]
    attributes: Mapping[str, Attribute] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    def at_full_scale(self) -> "Record":
        """Of a run file or an export, which say their own scale."""
        if not isinstance(scale := self.attributes.get("scale"), int | float) or not scale >= 1:
            raise RecordError("the file does not say at what scale it is")
        attributes = {
            key: value * math.sqrt(scale) if key.endswith("_s") and not key.startswith("nominal") else value  # type: ignore[operator]
            for key, value in self.attributes.items()
        }
        return Record(tuple(each.at_full_scale(scale) for each in self.channels), attributes | {"scale": 1}, self.notes)

    def channel(self, name: str) -> Channel:
        """By name in any letter case, with or without its unit, or the last part of an HDF5 path."""
        wanted = " ".join(name.split()).casefold()
        bare = units.split_label(name)[0].casefold()
        for matches in (
            [c for c in self.channels if c.name == name],
            [c for c in self.channels if c.name.casefold() == wanted],
            [c for c in self.channels if wanted.replace(" ", "") == f"{c.name}[{c.unit}]".casefold().replace(" ", "")],
            [c for c in self.channels if bare.lstrip("/") in _short_names(c.name)],
        ):
            if len(matches) == 1:
                return matches[0]
            if matches:
                raise RecordError(f"'{name}' fits {len(matches)} channels: {listed(matches)}")
        raise RecordError(f"there is no channel '{name}'; the file has {listed(self.channels)}")


def listed(channels: tuple[Channel, ...] | list[Channel]) -> str:
    names = [f"'{c.name} [{c.unit}]'" if c.unit else f"'{c.name}'" for c in channels[:80]]
    return ", ".join(names) + (", …" if len(channels) > 80 else "")


def _short_names(name: str) -> set[str]:
    leaf = name.casefold().rpartition("/")[2]
    stem, _, suffix = leaf.rpartition("_")
    return {name.casefold(), name.casefold().replace("/", " "), leaf, stem if units.is_known(suffix) else leaf}
