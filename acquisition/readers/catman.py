"""The ASCII export of HBM catman: a header, a block of lines about each channel, then the numbers."""

import re

import numpy as np

from acquisition import units
from acquisition.errors import RecordError
from acquisition.readers import cells, times
from acquisition.readers.layout import MOST_LINES_ABOVE, table_end
from acquisition.readers.table import Shape, read_table
from acquisition.readers.text import lines_from
from acquisition.record import Channel, Record


def is_catman(text: bytes) -> bool:
    return text[:100].lstrip(b'\n "').startswith(b"HBM_CATMAN_DATAFILE")


def read_catman(text: bytes) -> Record:
    head = lines_from(text, 0, MOST_LINES_ABOVE)
    tags = {m[1]: (n, int(m[2])) for n, (_, line) in enumerate(head) if (m := re.match(r"([A-Z]+): *(\d{1,9})", line))}
    if not {"CHANNELS", "SEPARATOR"} <= tags.keys():
        raise RecordError("it begins as a catman file, but does not say CHANNELS and SEPARATOR")
    after = head[max(tags[tag][0] for tag in ("CHANNELS", "SEPARATOR", "MAXLINES") if tag in tags) + 1 :]
    after = after[next((n for n, (_, line) in enumerate(after) if not cells.is_blank(line)), len(after)) :]
    width, stated = tags["CHANNELS"][1], chr(tags["SEPARATOR"][1] % 128)
    separator = next((each for each in (stated, *"\t;,") if after and each in after[0][1] and each in "\t;,|"), "\t")
    rows = [cells.split(line, separator) for _, line in after]
    first = _first_row(rows)
    if first < 2 or not 0 < width <= len(rows[0]):
        raise RecordError(f"the names and units of its {width} channels, or their values, are missing")
    shape = Shape(separator, width)
    end, notes = table_end(text, after[first][0], shape, usual=width)
    columns = list(read_table(text, after[first][0], end, shape).numbers.values())
    if len(columns[0]) < (declared := tags.get("MAXLINES", (0, 0))[1]):
        raise RecordError(
            f"it is cut off: it declares {declared:,} lines and holds {len(columns[0]):,}. "
            "To read what is there, mend MAXLINES in a copy"
        )
    names = [re.sub(r"\s+CH=\d+$", "", name) for name in rows[0][:width]]
    about = [[row[index] for row in rows[1:first] if index < len(row)] or [""] for index in range(width)]
    labels = [(name, each[0].strip("[] -") or None) for name, each in zip(names, about, strict=True)]
    clocks = {i: times.in_seconds(*labels[i], c) for i, c in enumerate(columns) if times.is_time(*labels[i], c)}
    channels, steps_s = [], [_step_s(each) for each in about]
    length_s = max(_length(values) * (step_s or 0) for values, step_s in zip(columns, steps_s, strict=True))
    for index, values in enumerate(columns):
        if index not in clocks:
            values, time_s = _timed(index, values, clocks, steps_s, length_s, notes)
            channels.append(Channel(labels[index][0] or f"column {index + 1}", labels[index][1], values, time_s))
    return Record(tuple(channels), notes=tuple(notes))


def _first_row(rows: list[list[str]]) -> int:
    """After the empty line that ends the lines about the channels, some of which can be bare numbers."""
    numeric = [any(row) and not cells.text_cells(row) and any(map(cells.is_number, row)) for row in rows]
    starts = [n for n in range(2, len(rows)) if numeric[n] and not numeric[n - 1] and all(numeric[n : n + 3])]
    return next((n for n in starts if not any(rows[n - 1])), starts[0] if starts else 0)


def _step_s(about: list[str]) -> float | None:
    for line in about:
        if match := re.match(r"dt\s*=\s*([\d.,]+(?:[eE][-+]?\d+)?)\s*(\S+)", line):
            step_s = cells.stated_number(match[1], "dt") * units.factor(match[2], to="s")
            return step_s if step_s > 1e-9 else None
    return None


def _length(values: np.ndarray) -> int:
    """A slower channel has fewer values, and its column ends early."""
    known = np.flatnonzero(np.isfinite(values))
    return int(known[-1]) + 1 if len(known) else 0


def _timed(
    index: int,
    values: np.ndarray,
    clocks: dict[int, np.ndarray],
    steps_s: list[float | None],
    length_s: float,
    notes: list[str],
) -> tuple[np.ndarray, np.ndarray | None]:
    """By the time channel of its own rate. That is often rounded, so dt is used where the two agree."""
    step_s, count = steps_s[index], _length(values)
    fitting = [each for each in clocks if steps_s[each] in (step_s, None) and _length(clocks[each]) >= count]
    if not fitting:
        if step_s is None:
            return values, None
        values = values[: max(count, int(length_s / step_s + 1e-6))]  # one that ends before the others has a gap
        return values, step_s * np.arange(len(values))
    time_s = clocks[min(fitting, key=lambda each: (_length(clocks[each]), each > index, abs(each - index)))]
    stamped = np.isfinite(time_s)
    values, time_s = values[stamped], time_s[stamped]
    if step_s is not None and len(time_s) > 1:
        even = time_s[0] + step_s * np.arange(len(time_s))
        steps = np.diff(time_s)
        if np.abs(even - time_s).max() <= 0.75 * max(step_s, np.median(steps[steps > 0]) if steps.max() > 0 else 0):
            return values, even
    return values, times.unrounded(time_s, notes)
