"""Channels from a tree of named arrays and facts about them, which is what HDF5, MATLAB and TDMS files hold."""

import math
import re
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from acquisition import units
from acquisition.readers import times
from acquisition.record import Channel, with_gaps

MOST_COLUMNS = 256
_UNIT_KEYS = ("unit", "units", "unit_string", "channel_units", "channelunits")
_NAME_KEYS = (
    *("name", "names", "signalname", "channel_name", "channel_names", "channelnames", "channels"),
    *("label", "labels", "columns", "column_names", "header", "headers", "block0_items"),
)
_RATE_KEYS = (
    *("rate_hz", "sample_rate_hz", "sampling_rate_hz", "fs_hz", "sample_rate", "sampling_rate", "samplerate"),
    *("samplingrate", "sampling_frequency", "sample_frequency", "fs", "rate"),
)
_STEP_KEYS = ("dt", "dt_s", "time_step", "wf_increment")
_START_KEYS = ("start_s", "t0", "wf_start_offset")
_GAIN_KEYS = ("gain", "scale", "slope", "factor")
_NAMELESS = re.compile(r"data|values?|signal|samples|y|channel_\d+_data|block0_values", re.IGNORECASE)
_RATE_IN_NAME = re.compile(r"(\d+(?:[.,]\d+)?)\s*(k?)Hz", re.IGNORECASE)
Place = tuple[str, ...]
Fact = float | str | list[str]


@dataclass
class Tree:
    """`facts` are by the place of the array or group that they describe, and then by name in lower case."""

    arrays: dict[Place, np.ndarray] = field(default_factory=dict)
    facts: dict[Place, dict[str, Fact]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def add(self, place: Place, value: Any) -> None:
        """A series of numbers is an array. A single number or any text is a fact about its group."""
        value = np.squeeze(np.asarray(value))
        if value.dtype.names:
            for name in value.dtype.names:
                self.add((*place, name), value[name])
        elif value.dtype.kind in "fiuM" and value.size > 1:
            self.arrays[place] = value
        else:
            self.tell(place[:-1], place[-1], value)

    def tell(self, place: Place, key: str, value: Any) -> None:
        value = np.asarray(value)
        if value.dtype.kind in "fiu" and value.size == 1:
            self.facts.setdefault(place, {})[key.lower()] = float(value.item())
        elif value.dtype.kind in "SUO" and 0 < value.size <= MOST_COLUMNS:
            texts = [t.decode(errors="replace") if isinstance(t, bytes) else t for t in value.ravel().tolist()]
            if all(isinstance(text, str) for text in texts):
                texts = [text.strip("\0 ") for text in texts]
                self.facts.setdefault(place, {})[key.lower()] = texts if len(texts) > 1 else texts[0]

    def fact(self, place: Place, keys: tuple[str, ...]) -> Fact | None:
        return next((self.facts[place][key] for key in keys if key in self.facts.get(place, {})), None)


@dataclass(frozen=True, eq=False)
class _Series:
    """`group` is where its time is looked for first: for a column of a matrix, the matrix."""

    place: Place
    group: Place
    channel: Channel
    is_time: bool

    @property
    def leaf(self) -> str:
        return self.channel.name.rpartition("/")[2]


def channels_in(tree: Tree) -> tuple[Channel, ...]:
    """Each is named by its path."""
    series = [each for place, array in tree.arrays.items() for each in _series(tree, place, array)]
    clocks = [each for each in series if each.is_time]
    seconds = {each: times.in_seconds(each.leaf, each.channel.unit, each.channel.values) for each in clocks}
    stamped = {each: np.isfinite(time_s) for each, time_s in seconds.items()}
    mended = {each: times.unrounded(time_s[stamped[each]], tree.notes) for each, time_s in seconds.items()}
    channels = []
    for each in series:
        if each.is_time:
            continue
        stated_s = _stated_time_s(tree, each)
        if clock := _clock(each, clocks, anywhere=stated_s is None):
            channels.append(replace(each.channel, values=each.channel.values[stamped[clock]], time_s=mended[clock]))
        else:
            channels.append(replace(each.channel, time_s=stated_s))
    return tuple(channels)


def _series(tree: Tree, place: Place, array: np.ndarray) -> list[_Series]:
    path, parent = "/".join(place), place[:-1]
    if array.dtype.kind == "M":
        seconds = (array - array[~np.isnat(array)][:1].min(initial=array[0])) / np.timedelta64(1, "s")
        return [_Series(place, parent, Channel(path, "s", seconds, None), True)] if array.ndim == 1 else []
    if array.ndim > 2 or (array.ndim == 2 and min(array.shape) > MOST_COLUMNS):
        tree.notes.append(f"'{path}' is left out: it has {' × '.join(map(str, array.shape))} values")
        return []
    header = (*parent, re.sub("_Data$", "_Header", place[-1]))
    alone = array.ndim == 2 or _NAMELESS.fullmatch(place[-1])  # then its group speaks of it
    about = [place, header, *([parent] if alone else [])]
    names, stated = (next(filter(None, (tree.fact(p, keys) for p in about)), None) for keys in (_NAME_KEYS, _UNIT_KEYS))
    stated = stated or tree.fact(parent, (f"{place[-1]}_unit".lower(), f"{place[-1]}_units".lower()))
    stated = stated or tree.fact((*parent, "units"), (place[-1].lower(),))
    values, sure = _calibrated(tree, place, array)
    if array.ndim == 1:
        named = isinstance(names, str) and names and _NAMELESS.fullmatch(place[-1])
        name, unit = units.split_label(str(names) if named else path)
        unit = (stated if isinstance(stated, str) and stated else unit) if sure else None
        timed = times.is_time(name.rpartition("/")[2], unit, values)
        return [_Series(place, parent, Channel(name, unit, values, None), timed)]

    names = re.split(r"\s*[,;\t]\s*", names) if isinstance(names, str) else names
    count = len(names) if isinstance(names, list) and len(names) in array.shape else min(array.shape)
    found = []
    for index, column in enumerate(values.T if values.shape[1] == count else values):
        name, unit = f"{path}/{index + 1}", None
        if isinstance(names, list) and len(names) == count:
            name, unit = units.split_label(names[index])
        elif index == 0 and times.is_unnamed_time(column):
            name = f"{path}/time"
            tree.notes.append(f"the first column of '{path}' is taken as time in seconds")
        if isinstance(stated, list) and len(stated) == count:
            unit = stated[index] or unit
        timed = times.is_time(name.rpartition("/")[2], unit, column)
        unit = stated if isinstance(stated, str) and not (timed or unit) else unit
        found.append(_Series(place, place, Channel(name, unit if sure else None, column.copy(), None), timed))
    return found


def _calibrated(tree: Tree, place: Place, array: np.ndarray) -> tuple[np.ndarray, bool]:
    """By netCDF's attributes, whose meaning is fixed. With any other factor, counts are not in their unit."""
    with np.errstate(invalid="ignore", over="ignore"):
        values = array.astype(float)
        fill, scale, shift = (tree.fact(place, (key,)) for key in ("_fillvalue", "scale_factor", "add_offset"))
        if isinstance(fill, float):
            values[values == fill] = np.nan
        values = values * scale if isinstance(scale, float) else values
        values = values + shift if isinstance(shift, float) else values
    sure = array.dtype.kind == "f" or tree.fact(place, _GAIN_KEYS) in (None, 1.0)
    if not sure:
        tree.notes.append(f"'{'/'.join(place)}' holds counts with a factor whose use is not known, and has no unit")
    return with_gaps(values), sure


def _clock(series: _Series, clocks: list[_Series], *, anywhere: bool) -> _Series | None:
    """Of the same length: in its own group, else in one above, else the only one in the file."""
    fitting = [clock for clock in clocks if len(clock.channel.values) == len(series.channel.values)]
    levels = [[c for c in fitting if c.group == series.group[:depth]] for depth in range(len(series.group), -1, -1)]
    found = next(filter(None, levels), fitting if anywhere else [])
    if all(np.array_equal(found[0].channel.values, clock.channel.values, equal_nan=True) for clock in found[1:]):
        return found[0] if found else None
    words = set(re.findall(r"[^\W_]+", series.leaf.lower()))
    own = [clock for clock in found if words & set(re.findall(r"[^\W_]+", clock.leaf.lower()))]
    return own[0] if len(own) == 1 else None


def _stated_time_s(tree: Tree, series: _Series) -> np.ndarray | None:
    """From a rate or a step that is stated for it, or for a group on the way up."""
    place, leaf = series.place, series.place[-1].lower()
    for depth in range(len(place), -1, -1):
        rate = tree.fact(place[:depth], (f"fs_{leaf}", f"{leaf}_fs", f"{leaf}_rate", *_RATE_KEYS))
        step = tree.fact(place[:depth], _STEP_KEYS)
        if isinstance(unit := tree.fact(place[:depth], _with_unit(_RATE_KEYS)), str) and isinstance(rate, float):
            rate = f"{rate:f} {unit}"
        if isinstance(unit := tree.fact(place[:depth], _with_unit(_STEP_KEYS)), str) and isinstance(step, float):
            step = step * units.factor(unit, to="s")
        # Of names, only a group's: an array called "wave 0.8 Hz" is more likely named for its waves.
        text = rate if isinstance(rate, str) else place[depth - 1] if 0 < depth < len(place) and not rate else ""
        if match := _RATE_IN_NAME.fullmatch(text.strip()):
            rate = float(match[1].replace(",", ".")) * (1000 if match[2] else 1)
        elif not isinstance(rate, float) and isinstance(step, float) and step > 1e-12:
            rate = 1 / step
        if isinstance(rate, float) and 1e-9 < rate < math.inf:
            start = tree.fact(place, _START_KEYS)
            start_s = start if isinstance(start, float) and math.isfinite(start) else 0.0
            return start_s + np.arange(len(series.channel.values)) / rate
    return None


def _with_unit(keys: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(f"{key}_{word}" for key in keys for word in ("unit", "units"))
