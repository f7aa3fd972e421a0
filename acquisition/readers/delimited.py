"""CSV and its kin: a column a channel, under an optional heading and row of units."""

import re
from contextlib import suppress
from pathlib import Path

import numpy as np
import pyarrow.compute as pc

from acquisition import units
from acquisition.errors import RecordError
from acquisition.readers import cells, times
from acquisition.readers.layout import Layout, find_layout
from acquisition.readers.stamps import clock_time_s
from acquisition.readers.table import Table, read_in_place, read_table, with_late_numbers
from acquisition.readers.titles import Titles, read_titles
from acquisition.record import Channel, Record

Label = tuple[str, str | None]
MOST_UNTIMED = 3
_REMARKS = re.compile(r"comment|remark|note|event|info", re.IGNORECASE)
_ANGLES = re.compile(r"roll|pitch|yaw|heel|angle|\b(phi|theta|psi)\b", re.IGNORECASE)


def read_delimited(text: bytes) -> Record:
    layout = find_layout(text)
    return _record(layout, read_table(text, layout.start, layout.end, layout.shape))


def read_large(path: Path, ends: bytes) -> Record | None:
    """The same without a copy of the text. None if the file needs more care than that."""
    with suppress(RecordError):  # the numbers of its lines are wrong
        layout = find_layout(ends)
        if not ends[layout.end :].strip() and (table := read_in_place(path, ends, layout.start, layout.shape)):
            return _record(layout, table)
    return None


def _record(layout: Layout, table: Table) -> Record:
    table = with_late_numbers(table)
    labels, others = _labels(layout, table)
    titles, notes = read_titles(others), [*layout.notes]
    if not any(name for name, _ in labels) and others and len(others[-1].split()) >= layout.shape.width - 1 > 0:
        notes.append(f"'{others[-1].strip()[:60]}' does not give one name for each of its {layout.shape.width} columns")
    labels = [(name, unit or (titles.time_unit if times.is_named_time(name) else None)) for name, unit in labels]
    clocks = _clocks(table, labels, notes)
    if not clocks and titles.rate_hz and table.numbers:
        clocks = {-1: np.arange(len(next(iter(table.numbers.values())))) / titles.rate_hz}
    signals = {
        index: (labels[index][0] or f"column {index + 1}", labels[index][1] or _unit_of_all(labels[index][0], titles))
        for index, values in table.numbers.items()
        if index not in clocks and (labels[index][0] or _is_signal(values))
    }
    for index, column in table.texts.items():
        if (cell := pc.max(column).as_py()) and not cells.is_stamp(cell):
            notes.append(f"column '{labels[index][0] or index + 1}' holds text, such as '{cell[:40]}', and is left out")
    channels = _channels(table, signals, clocks, notes)
    return Record(channels, titles.attributes, (*notes, *titles.notes))


def _channels(
    table: Table, signals: dict[int, Label], clocks: dict[int, np.ndarray], notes: list[str]
) -> tuple[Channel, ...]:
    """Both are by column. Of several times, each serves the columns to its right."""
    stamped = {index: np.isfinite(time_s) for index, time_s in clocks.items()}
    mended = {i: times.unrounded(t if stamped[i].all() else t[stamped[i]], notes) for i, t in clocks.items()}
    channels = []
    for index, (name, unit) in signals.items():
        values, time_s = table.numbers[index], None
        if clocks:
            clock = max((each for each in clocks if each < index), default=min(clocks))
            time_s = mended[clock]
            if len(time_s) < len(values):
                if (count := np.isfinite(values[~stamped[clock]]).sum()) > MOST_UNTIMED:
                    raise RecordError(f"{count:,} values of '{name}' have no time beside them: fill in the time column")
                if count:
                    notes.append("rows without a time are left out")
                values = values[stamped[clock]]
        channels.append(Channel(name, unit, values, time_s))
    return tuple(channels)


def _clocks(table: Table, labels: list[Label], notes: list[str]) -> dict[int, np.ndarray]:
    """Times in seconds, by column."""
    clocks = {
        index: times.in_seconds(*labels[index], values)
        for index, values in table.numbers.items()
        if times.is_time(*labels[index], values)
    }
    for index, time_s in clocks.items():
        if index - 1 in clocks and not np.isclose(_length_s(time_s), _length_s(clocks[index - 1]), rtol=0.005):
            raise RecordError(
                f"it has two times side by side, '{labels[index - 1][0]}' and '{labels[index][0]}': keep one"
            )
    if clocks:
        return clocks
    if (stamps := clock_time_s(table.texts)) is not None:
        notes.append("time is counted from the first row's time of day")
        return {-1: stamps}
    if any(cells.is_stamp(cell or "") for column in table.texts.values() for cell in column[:1].to_pylist()):
        notes.append("its dates or times of day do not show a running clock with seconds")
    if 0 in table.numbers and len(table.numbers) > 1 and not labels[0][0] and times.is_unnamed_time(table.numbers[0]):
        notes.append("the first column has no name, and is taken as time in seconds")
        return {0: table.numbers[0]}
    return {}


def _length_s(time_s: np.ndarray) -> float:
    return float(np.ptp(known)) if len(known := time_s[np.isfinite(time_s)]) else 0.0


def _labels(layout: Layout, table: Table) -> tuple[list[Label], list[str]]:
    """Name and unit of each column, and the lines above the table that are not its heading."""
    width = layout.shape.width
    needed = 1 + max((index for index, values in table.numbers.items() if np.isfinite(values[:9999]).any()), default=0)
    rows = {n: row for n, line in enumerate(layout.above) if (row := _heading(line, layout, needed))}
    # The heading is the last line that fits, unless more is said of each channel between it and the numbers.
    for number in sorted(rows, reverse=True):
        row, names = rows[number], rows.get(number - 1)
        if names and _is_row_of_units(row, names):
            pairs = zip(map(units.split_label, names), row, strict=True)
            labels = [(name, _bare(unit) or own) for (name, own), unit in pairs]
            return labels, layout.above[: number - 1] + layout.above[number + 1 :]
        labels = [units.split_label(cell) for cell in row]
        if any(times.is_named_time(name) or units.is_known(unit or "") for name, unit in labels) and all(
            not re.search("[:=]", cell) for cell in row[:1]
        ):
            break
    else:
        if not rows:
            return [("", None)] * width, layout.above
        number = max(rows)
    return [units.split_label(cell) for cell in rows[number]], layout.above[:number] + layout.above[number + 1 :]


def _heading(line: str, layout: Layout, needed: int) -> list[str] | None:
    """The line's cells, if there is one for each column."""
    shape, line = layout.shape, re.sub(r"^\s*(#+|%+|//|!)(?![,;\t]) *", "", line)
    row = cells.split(line, shape.separator)
    if shape.separator is None:
        if len(row) > shape.width:  # names with spaces in them
            row = re.split(r"\s{2,}|\t", line.strip())
        elif 0 < shape.width - len(row) < len(shape.texts) and 0 in shape.texts:  # one name for a date and a time
            row = [""] * (shape.width - len(row)) + row
    elif shape.separator == "\t" and not all(row[1:needed]) and any(not _REMARKS.search(c) for c in row[needed:] if c):
        # Names that were lined up with more tabs than the numbers.
        row = [cell for cell in row if cell] if sum(map(bool, row)) == needed else []
    if len(row) < needed or any(row[shape.width :]) or not re.search(r"[^-=_ ]", "".join(row)):
        return None
    if sum(map(bool, row)) < needed / 2 - 1 or line.lower().startswith("sep="):
        return None
    return [cell.removeprefix("'") for cell in row[: shape.width]] + [""] * (shape.width - len(row))


def _bare(unit: str) -> str:
    return unit.strip("[]() -")


def _is_row_of_units(row: list[str], names: list[str]) -> bool:
    stated = [_bare(cell) for cell in row if _bare(cell)]
    plausible = sum(units.is_known(unit) or units.is_other(unit) for unit in stated)
    if sum(map(bool, names)) < len(stated) - 1 or any(map(cells.is_number, stated)):
        return False
    return bool(stated) and (2 * plausible > len(stated) or all(c[:1] in "[(" for c in row) or _all_but_one(stated))


def _all_but_one(stated: list[str]) -> bool:
    return len(stated) == 2 and stated[0].lower() in ("s", "sec", "ms", "hh:mm:ss")


def _unit_of_all(name: str, titles: Titles) -> str | None:
    """One unit for a whole file is not that of an angle if it is a length, nor the other way round."""
    if titles.unit is None or units.measures(titles.unit, "s") or re.search(r"[\[(]", name):
        return None
    return titles.unit if units.measures(titles.unit, "deg") == bool(_ANGLES.search(name)) else None


def _is_signal(values: np.ndarray) -> bool:
    """Whether a column without a name is more than empty cells or a count of the rows."""
    return bool(np.isfinite(values).any() and not (len(values) > 2 and (np.diff(values) == 1).all()))
