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
    clocks = [index for index, (name, _) in enumerate(labels) if units.is_time(name)]
    clock = next((index for index in clocks if index not in table.text_columns), None)
    values, time_s, notes = table.values, None, table.notes
    if clock is not None:
        stamped = np.isfinite(values[:, clock])
        if not stamped.all():
            notes += (f"{np.count_nonzero(~stamped)} rows without a time are left out",)
        values = values[stamped]
        time_s = mend_rounded_time(values[:, clock] * units.factor(labels[clock][1] or "s", to="s"))
    elif clocks:
        notes += (f"times such as '{table.text_columns[clocks[0]]}' are not read; only numbers are",)
    channels = tuple(
        Channel(name or f"column {index + 1}", unit, values[:, index].copy(), time_s)
        for index, (name, unit) in enumerate(labels)
        if index != clock and index not in table.text_columns and (name or _is_signal(values[:, index]))
    )
    if not channels:
        raise RecordError("the file has no column of numbers other than time")
    return Record(channels, notes=notes)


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
