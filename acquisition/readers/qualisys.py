"""The 6DOF export of Qualisys Track Manager, which is always in millimetres and degrees.

Each body has X, Y, Z, three angles, a residual and, mostly, a rotation matrix. Frame, time and a line of names
are there or not, by the program's age and settings.
"""

import re
from itertools import groupby

import numpy as np

from acquisition.errors import RecordError
from acquisition.readers import cells, times
from acquisition.readers.layout import MOST_LINES_ABOVE, table_end
from acquisition.readers.table import Shape, read_table
from acquisition.readers.text import lines_from
from acquisition.record import Channel, Record

_NAMES = ("X", "Y", "Z", "Roll", "Pitch", "Yaw", "Residual")
_UNITS = ("mm", "mm", "mm", "deg", "deg", "deg")
_MATRIX = 9
_TAG = re.compile(r'"?([A-Z][A-Z_0-9]{3,})"?(?:([\t;,])|$)')


def is_qualisys(text: bytes) -> bool:
    return bool(re.match(rb'\s*"?(NO_OF_FRAMES|FILE_VERSION)\b', text[:100])) and b"NO_OF_" in text[:1000]


def read_qualisys(text: bytes) -> Record:
    head = [(place, line) for place, line in lines_from(text, 0, MOST_LINES_ABOVE) if not cells.is_blank(line)]
    separator = (match[2] if (match := _TAG.match(head[0][1])) else None) or "\t"
    rows = [cells.split(line, separator) for _, line in head]
    first = next((n for n, (_, line) in enumerate(head) if not _TAG.match(line)), len(head))
    tags = {row[0]: [cell for cell in row[1:] if cell] for row in rows[:first]}
    if not (bodies := tags.get("BODY_NAMES")):
        if "MARKER_NAMES" in tags or "CHANNEL_NAMES" in tags or "NO_OF_MARKERS" in tags:
            raise RecordError("this Qualisys file holds markers or analog data: export 6D data, which has the angles")
        raise RecordError("it begins as a Qualisys file, but has no BODY_NAMES: is it cut off?")
    heading = rows[first] if first < len(rows) and not cells.is_row_of_numbers(rows[first]) else []
    first += bool(heading)
    if first >= len(rows):
        raise RecordError("it is cut off before its first frame")
    shape = Shape(separator, max(map(len, rows[first - bool(heading) : first + 50])))
    end, notes = table_end(text, head[first][0], shape, usual=len(rows[first]) - 1)
    columns = list(read_table(text, head[first][0], end, shape).numbers.values())
    named = [(name, column) for name, column in zip(heading, columns, strict=False) if name]
    filled = [column for _, column in named] if heading else _without_spacers(columns)
    lead, each = _blocks(len(filled), len(bodies))
    time_s = _time_s(filled[:lead], len(columns[0]), tags, notes)

    channels = []
    for number, body in enumerate(bodies):
        block = filled[lead + number * each : lead + (number + 1) * each]
        names = [name for name, _ in named[lead + number * each :]]
        angles = names[3:6] if heading else _NAMES[3:6]  # a project can rename and reorder them
        lost = _lost(block)
        for name, unit, values in zip((*_NAMES[:3], *angles), _UNITS, block, strict=False):
            name = name.removeprefix(f"{body} ")
            label = f"{body}/{name}" if len(bodies) > 1 else name
            channels.append(Channel(label, unit, np.where(lost, np.nan, values), time_s))
    if not heading:
        notes.append("the file does not name its columns; the angles are taken as roll, pitch and yaw, in that order")
    return Record(tuple(channels), notes=tuple(notes))


def _without_spacers(columns: list[np.ndarray]) -> list[np.ndarray]:
    """An empty column parts two bodies, and sixteen are a body that was never seen."""
    kept, whole = [], len(_NAMES) + _MATRIX
    for filled, group in groupby(columns, key=lambda column: bool(np.isfinite(column).any())):
        run = list(group)
        kept += run if filled else run[: len(run) // whole * whole]
    return kept


def _blocks(count: int, bodies: int) -> tuple[int, int]:
    """How many columns of frame and time there are, and how many for each body."""
    for lead, each in [(lead, each) for each in (len(_NAMES) + _MATRIX, len(_NAMES)) for lead in (2, 0, 1)]:
        if lead + bodies * each == count:
            return lead, each
    if count in (bodies * 6, bodies * 6 + 2):
        return count - bodies * 6, 6
    raise RecordError(f"its {count} columns do not fit the {bodies} in BODY_NAMES: export it with column headers")


def _time_s(leading: list[np.ndarray], count: int, tags: dict[str, list[str]], notes: list[str]) -> np.ndarray | None:
    stated = "".join(tags.get("FREQUENCY", [])[:1])
    rate_hz = cells.stated_number(stated, "FREQUENCY") if cells.is_number(stated) else 0.0  # or EXT
    if not all(np.isfinite(column).all() for column in leading):
        raise RecordError("a row has no frame number or time")
    frames = leading[0] if leading and not (leading[0] % 1).any() else None
    spanned = count if frames is None else max(count, np.ptp(frames) + 1)
    if spanned < (declared := cells.stated_number("".join(tags.get("NO_OF_FRAMES", ["0"])[:1]), "NO_OF_FRAMES")):
        raise RecordError(
            f"it is cut off: it declares {declared:,.0f} frames and holds {count:,}. "
            "To read what is there, mend NO_OF_FRAMES in a copy"
        )
    if leading and len(leading[-1]) > 1 and not times.rises(leading[-1]):
        raise RecordError("its columns do not fit the bodies in BODY_NAMES: export it with column headers")
    if len(leading) == 2 or (leading and frames is None):
        return times.unrounded(leading[-1], notes)
    return (np.arange(count) if frames is None else frames - 1) / rate_hz if rate_hz > 1e-6 else None


def _lost(block: list[np.ndarray]) -> np.ndarray:
    """A body that was not seen is written as zeros, as empty cells, or with a negative residual."""
    zeros = np.array([column == 0 for column in block])
    lost = np.asarray(zeros[:6].all(axis=0))
    if len(block) > len(_NAMES):  # at the origin and upright, it still has a rotation matrix
        lost = zeros[len(_NAMES) :].all(axis=0) | (lost & zeros[6])
    return lost | (block[6] < 0) if len(block) > 6 else lost
