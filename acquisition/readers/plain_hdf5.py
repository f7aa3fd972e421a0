"""HDF5 from any system: every one-dimensional array of numbers is a channel."""

import math
import re
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from acquisition import units
from acquisition.errors import RecordError
from acquisition.hdf5 import datasets, opened, plain
from acquisition.record import Channel, Record, mend_rounded_time
from acquisition.runfile import is_run, read_run

MOST_COLUMNS = 64
_UNIT_KEYS = ("unit", "units")
_RATE_KEYS = ("rate_hz", "sample_rate_hz", "sample_rate", "sampling_rate", "samplerate", "fs", "rate")
_STEP_KEYS = ("dt", "dt_s", "time_step")
_RATE_IN_NAME = re.compile(r"(?<![\d.,])(\d+(?:[.,]\d+)?)\s*(k?)Hz", re.IGNORECASE)


def read_hdf5(path: Path) -> Record:
    with opened(path) as file:
        if is_run(file):
            return read_run(path).record()
        columns = [(column, dataset) for name, dataset in datasets(file).items() for column in _columns(name, dataset)]
        clocks = [column for column, _ in columns if units.is_time(column.name.rpartition("/")[2])]
        channels = tuple(
            Channel(column.name, column.unit, column.values, _time_s(column, dataset, clocks))
            for column, dataset in columns
            if column not in clocks
        )
    if not channels:
        raise RecordError("the file holds no one-dimensional array of numbers other than time")
    return Record(channels)


def _columns(path: str, dataset: h5py.Dataset) -> list[Channel]:
    """The dataset as one channel without time, or as one for each column if it is a table or a matrix."""
    lengths = sorted(length for length in dataset.shape or () if length > 1)
    if len(lengths) == 2 and lengths[0] <= MOST_COLUMNS and dataset.dtype.kind in "fiu":
        matrix = np.squeeze(dataset[()])
        parts = [(f"{path}/{n}", row) for n, row in enumerate(matrix if len(matrix) == lengths[0] else matrix.T, 1)]
    elif len(lengths) != 1:
        return []
    elif dataset.dtype.names:
        table = dataset[()].ravel()
        parts = [(f"{path}/{name}", table[name]) for name in dataset.dtype.names]
    else:
        parts = [(path, dataset[()].ravel())] if dataset.dtype.kind in "fiu" else []
    stated = _attribute(dataset, _UNIT_KEYS)
    scale, shift = _attribute(dataset, ("scale_factor",)) or 1.0, _attribute(dataset, ("add_offset",)) or 0.0
    columns = []
    for label, values in parts:
        if values.dtype.kind in "fiu" and values.ndim == 1:
            name, unit = units.split_label(label)
            unit = stated if isinstance(stated, str) and stated.strip() else unit
            columns.append(Channel(name, unit, values.astype(float) * scale + shift, None))
    return columns


def _time_s(column: Channel, dataset: h5py.Dataset, clocks: list[Channel]) -> np.ndarray | None:
    """From a time array in the channel's group or one above it, else from a rate stated on the way up."""
    group = column.name
    while group:
        group = group.rpartition("/")[0]
        for clock in clocks:
            if clock.name.rpartition("/")[0] == group and len(clock.values) == len(column.values):
                return mend_rounded_time(clock.values * units.seconds_in(clock.name.rpartition("/")[2], clock.unit))
    item = dataset
    while (rate_hz := _stated_rate_hz(item)) is None and item.name != "/":
        item = item.parent
    start_s = _attribute(dataset, ("start_s", "t0"))
    start_s = start_s if isinstance(start_s, int | float) else 0.0
    return None if rate_hz is None else start_s + np.arange(len(column.values)) / rate_hz


def _stated_rate_hz(item: h5py.HLObject) -> float | None:
    for keys, power in ((_RATE_KEYS, 1), (_STEP_KEYS, -1)):
        value = _attribute(item, keys)
        if isinstance(value, int | float) and 0 < value < math.inf:
            return float(value) ** power
    # Only a group's name: a dataset called "wave 0.8 Hz" is more likely named for its waves.
    if isinstance(item, h5py.Group) and (match := _RATE_IN_NAME.fullmatch(item.name.rpartition("/")[2].strip())):
        return float(match[1].replace(",", ".")) * (1000 if match[2] else 1) or None
    return None


def _attribute(item: h5py.HLObject, keys: tuple[str, ...]) -> Any:
    names = {str(name).lower(): name for name in item.attrs}
    return next((plain(item.attrs[names[key]]) for key in keys if key in names), None)
