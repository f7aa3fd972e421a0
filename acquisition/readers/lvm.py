"""LabVIEW measurement files: a header, then segments, each with a header of its own."""

import re
from dataclasses import dataclass, replace

import numpy as np

from acquisition import units
from acquisition.errors import RecordError
from acquisition.readers import cells, times
from acquisition.readers.layout import table_end
from acquisition.readers.table import Shape, read_table
from acquisition.readers.text import lines_from
from acquisition.record import Channel, Record

MOST_SEGMENTS = 100_000
_END = b"***End_of_Header***"
_SPECIAL = re.compile(
    rb"^\*\*\*Start_Special\*\*\*(?:[^*]++|\*(?!\*\*End_Special))*+\*\*\*End_Special.*$", re.MULTILINE
)
_NEXT_HEADER = re.compile(rb"^(?:Channels|Notes|Test_\w+|UUT_\S+)[\t,;]", re.MULTILINE)
_ROUNDING_S = 5e-7  # LabVIEW prints six decimals
Tags = dict[str, list[str]]


@dataclass(frozen=True)
class _Piece:
    """One channel in one segment. `clock_s` is the time of day at which the segment began."""

    channel: Channel
    clock_s: float | None


def is_lvm(text: bytes) -> bool:
    return text[:100].lstrip(b'\n "').startswith(b"LabVIEW Measurement")


def read_lvm(text: bytes) -> Record:
    if b"***Start_Special" in text:
        text = _SPECIAL.sub(lambda block: b"\n" * block[0].count(b"\n"), text)
    if (start := text.find(_END)) < 0:
        raise RecordError("it is cut off in its header")
    if text.count(_END) > MOST_SEGMENTS:
        raise RecordError(f"it has more than {MOST_SEGMENTS:,} segments, which is the limit")
    found = re.search(rb"^\"?\w+\"?([\t,;])", text[:start].split(b"\n", 1)[-1], re.MULTILINE)
    separator = found[1].decode() if found else "\t"
    tags, notes = _tags(text[:start], separator), list[str]()
    pieces: dict[tuple[str, int], list[_Piece]] = {}
    start += len(_END)
    while (close := text.find(_END, start)) >= 0:
        tags = {"X_Columns": tags.get("X_Columns", ["One"]), **_tags(text[start:close], separator)}
        following = _NEXT_HEADER.search(text, close)
        start = following.start() if following else len(text)
        names: list[str] = []
        for piece in _segment(text, close, start, separator, tags, notes):
            pieces.setdefault((piece.channel.name, names.count(piece.channel.name)), []).append(piece)
            names.append(piece.channel.name)
    if not pieces or _NEXT_HEADER.match(text, start):
        raise RecordError("it is cut off in the header of a segment")
    return Record(tuple(_joined(each, notes) for each in pieces.values()), notes=tuple(notes))


def _tags(header: bytes, separator: str) -> Tags:
    rows = [cells.split(line, separator) for line in header.decode(errors="replace").split("\n")[:200]]
    return {row[0]: row[1:] for row in rows if len(row) > 1}


def _segment(text: bytes, close: int, end: int, separator: str, tags: Tags, notes: list[str]) -> list[_Piece]:
    lines = [(place, line) for place, line in lines_from(text, close, 4)[1:] if not cells.is_blank(line)]
    heading = cells.split(lines[0][1], separator) if lines else []
    if heading[:1] != ["X_Value"] or len(lines) < 2:
        raise RecordError("a segment has no line of names beginning with X_Value, or no values: is it cut off?")
    while not heading[-1]:
        heading.pop()
    columns = len(heading) - (heading[-1] == "Comment")
    shape = Shape(separator, columns + 1, frozenset({columns}))
    start = min(lines[1][0], end)
    if end == len(text):
        end, cut = table_end(text, start, shape, usual=columns)
        notes += cut
    else:
        end = start + len(text[start:end].rstrip(b"\n\t,; "))
    table = read_table(text, start, end, shape).numbers
    most = max((int(cell) for cell in tags.get("Samples", []) if cell.isdecimal() and len(cell) < 12), default=0)
    pieces, clock = [], 0
    for index in range(1, columns):
        if heading[index] == "X_Value":
            clock = index
            continue

        def tag(name: str, index: int = index) -> str:
            return "".join(tags.get(name, [])[index - 1 : index])

        if tag("Samples") == "0" or tag("X_Dimension") not in ("", "Time"):
            continue
        values, stamps = table[index], table[clock]
        if len(values) < (declared := cells.stated_number(tag("Samples") or "0", "Samples")):
            raise RecordError(
                f"it is cut off: a segment declares {declared:,.0f} samples and holds {len(values):,}. "
                "To read what is there, mend Samples in a copy"
            )
        if np.isfinite(stamps).any():
            values, time_s = values[np.isfinite(stamps)], stamps[np.isfinite(stamps)]
        elif tag("Delta_X"):
            if np.isnan(values[int(declared) :]).all() and 0 < declared < most:  # a slower channel ends sooner
                values = values[: int(declared)]
            step_s = _step_s(cells.stated_number(tag("Delta_X"), "Delta_X"), notes)
            time_s = cells.stated_number(tag("X0") or "0", "X0") + step_s * np.arange(len(values))
        else:
            raise RecordError(f"channel '{heading[index]}' has neither times nor a Delta_X")
        name, unit = units.split_label(heading[index])
        channel = Channel(name, tag("Y_Unit_Label") or unit, values, times.in_seconds("", tag("X_Unit_Label"), time_s))
        pieces.append(_Piece(channel, _time_of_day_s(tag("Time"))))
    return pieces


def _step_s(stated_s: float, notes: list[str]) -> float:
    """0.000977 is 1/1024 to six decimals. Only where a single whole rate fits is it taken."""
    if stated_s <= 1e-12:
        raise RecordError(f"its Delta_X is {stated_s:g}, and must be above zero")
    rate_hz = round(1 / stated_s)
    near = [r for r in range(max(1, rate_hz - 2), rate_hz + 3) if abs(1 / r - stated_s) <= _ROUNDING_S]
    if len(near) != 1 or abs(near[0] * stated_s - 1) < 1e-9:
        return stated_s
    notes.append(f"Delta_X is rounded to {stated_s:g} s, and is taken as 1/{near[0]} s")
    return 1 / near[0]


def _time_of_day_s(stamp: str) -> float | None:
    match = re.fullmatch(r"(\d\d?):(\d\d):(\d\d(?:[.,]\d+)?)", stamp)
    return 3600 * int(match[1]) + 60 * int(match[2]) + float(match[3].replace(",", ".")) if match else None


def _joined(pieces: list[_Piece], notes: list[str]) -> Channel:
    """Where each segment counts from zero, its time of day places it, so that a pause stays a gap."""
    first = pieces[0]
    if any(piece.channel.unit != first.channel.unit for piece in pieces):
        raise RecordError(f"the unit of channel '{first.channel.name}' changes from one segment to another")
    parts: list[np.ndarray] = []
    for piece in pieces:
        time_s = piece.channel.time_s
        assert time_s is not None
        if parts and len(time_s) and time_s[0] <= parts[-1][-1] and None not in (piece.clock_s, first.clock_s):
            later_s = ((piece.clock_s or 0) - (first.clock_s or 0)) % 86_400
            step_s = time_s[1] - time_s[0] if len(time_s) > 1 else 0.0
            # The computer's clock is coarser than the sampling.
            follows_s = parts[-1][-1] + step_s - time_s[0]
            time_s = time_s + (follows_s if step_s and abs(later_s - follows_s) < max(0.05, step_s) else later_s)
        parts += [time_s] if len(time_s) else []
    values = np.concatenate([piece.channel.values for piece in pieces])
    return replace(first.channel, values=values, time_s=times.unrounded(np.concatenate(parts or [values]), notes))
