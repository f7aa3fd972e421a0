"""CSV and its kin: a column a channel, under an optional heading and row of units."""

import re
from pathlib import Path

import numpy as np

from acquisition import units
from acquisition.errors import RecordError
from acquisition.readers.table import Table, read_table
from acquisition.readers.text import read_lines
from acquisition.record import Channel, Record, mend_rounded_time


def read_delimited(path: Path) -> Record:
    table = read_table(read_lines(path))
    labels = _labels(table)
    named = [index for index, (name, _) in enumerate(labels) if units.is_time(name)]
    clocks = {i: table.values[:, i] * units.seconds_in(*labels[i]) for i in named if i not in table.text_columns}
    notes = list(table.notes)
    if named and not clocks:
        notes.append(f"times such as '{table.text_columns[named[0]]}' are not read; only numbers are")
    for index in clocks:
        if index - 1 in clocks and not np.allclose(
            np.diff(clocks[index]), np.diff(clocks[index - 1]), rtol=0.01, equal_nan=True
        ):
            raise RecordError(
                f"it has two times side by side, '{labels[index - 1][0]}' and '{labels[index][0]}': keep one"
            )
    channels = []
    for index, (name, unit) in enumerate(labels):
        values, time_s = table.values[:, index], None
        if index in clocks or index in table.text_columns or not (name or _is_signal(values)):
            continue
        if clocks:  # of several times, each serves the columns to its right
            stamps = clocks[max((clock for clock in clocks if clock < index), default=min(clocks))]
            stamped = np.isfinite(stamps)
            if np.isfinite(values[~stamped]).any():
                notes.append("rows without a time are left out")
            values, time_s = values[stamped], mend_rounded_time(stamps[stamped])
        channels.append(Channel(name or f"column {index + 1}", unit, np.ascontiguousarray(values), time_s))
    if not channels:
        raise RecordError("the file has no column of numbers other than time")
    return Record(tuple(channels), notes=tuple(dict.fromkeys(notes)))


def _labels(table: Table) -> list[tuple[str, str | None]]:
    """Name and unit of each column, from the last line or two above the numbers."""
    width = table.values.shape[1]
    filled = np.flatnonzero(np.isfinite(table.values).any(axis=0))
    needed = filled[-1] + 1 if len(filled) else width
    rows = [
        row + [""] * (width - len(row))
        for row in table.above
        if len(row) >= needed and not any(row[width:]) and re.search(r"[^-=_ ]", "".join(row))
    ]
    if not rows:
        return [("", None)] * width
    stated = [cell.strip("[]() -") for cell in rows[-1][:width]]
    if len(rows) > 1 and 2 * sum(map(units.is_known, stated)) >= min(2, sum(map(bool, stated))) > 0:
        return [
            (units.split_label(name)[0], unit or units.split_label(name)[1])
            for name, unit in zip(rows[-2], stated, strict=False)
        ]
    return [units.split_label(cell) for cell in rows[-1][:width]]


def _is_signal(values: np.ndarray) -> bool:
    """Whether a column without a name is more than empty cells or a count of the rows."""
    return bool(np.isfinite(values).any() and not (len(values) > 2 and (np.diff(values) == 1).all()))
