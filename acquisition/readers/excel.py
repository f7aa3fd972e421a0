"""Excel workbooks. Each sheet is read as the delimited text that it would be saved as."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any

from acquisition.errors import RecordError
from acquisition.readers import cells
from acquisition.readers.delimited import read_delimited
from acquisition.record import Record

MOST_BYTES = 1 << 30  # unpacked
MOST_CELLS = 30_000_000
_CELL = re.compile(rb"""<(?:\w+:)?c(?=[\s>])(?:[^>]*?\br=["']([A-Za-z]{1,9})(\d{1,12})["'])?[^>]*(?<!/)>""")
_ROW = re.compile(rb"""<(?:\w+:)?row\b(?:[^>]*?\br=["'](\d{1,12})["'])?""")
Sheet = tuple[str, list[list[Any]]]


def read_excel(path: Path) -> Record:
    try:
        with path.open("rb") as file:
            sheets = list(_xlsx(path) if file.read(2) == b"PK" else _xls(path))
    except (RecordError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in calamine's Rust is not an Exception
        raise RecordError(f"it is not a sound Excel workbook, or has a password ({str(error)[:200]})") from None
    records, notes = {}, list[str]()
    for name, rows in (sheets := _continued(sheets, notes)):
        try:
            record = read_delimited(_as_text(rows))
        except RecordError as error:
            # A sheet of remarks must not keep the others from being read, nor a faulty table go unseen.
            if sum(any(isinstance(cell, int | float) for cell in row) for row in rows) > 100 or len(sheets) == 1:
                raise RecordError(f"sheet '{name}': {str(error).replace('line ', 'row ')}") from None
            notes += [f"sheet '{name}' holds no table of numbers"] if rows else []
        else:
            records[name] = record
    timed = {name: each for name, each in records.items() if any(c.time_s is not None for c in each.channels)}
    longest = max((len(c.values) for each in records.values() for c in each.channels), default=0)
    kept = {
        name: each
        for name, each in records.items()
        if name in timed or any(len(c.values) >= min(100, longest) for c in each.channels)
    }
    notes += [f"sheet '{name}' holds no series of numbers" for name in records if name not in kept]
    return Record(
        tuple(
            replace(channel, name=f"{name}/{channel.name}") if len(kept) > 1 else channel
            for name, each in kept.items()
            for channel in each.channels
        ),
        {key: value for each in kept.values() for key, value in each.attributes.items()},
        (*notes, *(note for each in kept.values() for note in each.notes)),
    )


def _continued(sheets: list[Sheet], notes: list[str]) -> list[Sheet]:
    """A sheet that begins with a row like the last of the one before, and not with a heading, goes on from it."""

    def kinds(row: list[Any]) -> list[bool]:
        return [isinstance(cell, str) for cell in row if cell != ""]

    joined: list[Sheet] = []
    for name, rows in sheets:
        before = joined[-1][1] if joined else []
        if (
            len(before) > 100
            and rows
            and kinds(rows[0]) == kinds(before[-1])
            and not all(kinds(rows[0]))
            and any(kinds(before[0]))
        ):
            notes.append(f"sheet '{name}' has no heading, and is taken to go on from '{joined[-1][0]}'")
            before += rows
        else:
            joined.append((name, rows))
    return joined


def _xlsx(path: Path) -> Iterator[Sheet]:
    from python_calamine import CalamineWorkbook

    with zipfile.ZipFile(path) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise RecordError("it is a zip file, but not an .xlsx workbook: unpack it, or save it as .xlsx or CSV")
        if sum(part.file_size for part in archive.infolist()) > MOST_BYTES:
            raise RecordError(f"it unpacks to more than {MOST_BYTES >> 30} GB, which is the limit")
        spans = sum(_cells_spanned(archive.read(name)) for name in archive.namelist() if name.endswith(".xml"))
    if spans > MOST_CELLS:
        raise RecordError(f"its sheets span {spans:,} cells, and the limit is {MOST_CELLS:,}: clear any stray cell")
    with path.open("rb") as file:  # by a stream, so that its name has no say
        book = CalamineWorkbook.from_filelike(file)
    for name in book.sheet_names:
        yield name, book.get_sheet_by_name(name).to_python(skip_empty_area=False)


def _cells_spanned(part: bytes) -> int:
    """Calamine takes memory for the whole rectangle up to the furthest filled cell, and aborts without it."""
    if b"sheetData" not in part:
        return 0
    rows, letters, unplaced = 0, {b"A"}, False
    for cell in _CELL.finditer(part):
        if cell[1]:
            letters.add(cell[1])
            rows = max(rows, int(cell[2]))
        else:
            unplaced = True
    columns = max(sum((c - 64) * 26**n for n, c in enumerate(reversed(name.upper()))) for name in letters)
    if unplaced:  # it follows the cell before it
        pieces = _ROW.split(part)
        rows = max(rows, len(pieces) // 2, *(int(number or 0) for number in pieces[1::2]))
        columns += max(len(re.findall(rb"<(?:\w+:)?c[\s>/]", piece)) for piece in pieces[::2])
    return rows * columns


def _xls(path: Path) -> Iterator[Sheet]:
    """With xlrd, which raises where calamine would abort on a damaged file of this old format."""
    import xlrd

    book = xlrd.open_workbook(str(path), logfile=io.StringIO(), ragged_rows=True, use_mmap=False)

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode) if cell.value >= 1 else timedelta(cell.value)
        return "" if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    for sheet in book.sheets():
        yield sheet.name, [[value(cell) for cell in row] for row in sheet.get_rows()]


def _as_text(rows: list[list[Any]]) -> bytes:
    """Numbers that were typed as text can have decimal commas, and the true ones are then written likewise."""
    typed = {cell.strip() for row in rows for cell in row if isinstance(cell, str) and "," in cell}
    comma = any(cells.NUMBER.fullmatch(cell) and not cells.EITHER_WAY.fullmatch(cell) for cell in typed)

    clocks = {index for row in rows[:1000] for index, cell in enumerate(row) if isinstance(cell, datetime)}

    def written(index: int, cell: Any) -> str:
        if type(cell) is date and index in clocks:  # the stroke of midnight
            cell = datetime.combine(cell, time())
        if isinstance(cell, int | float):
            text = repr(float(cell)).removesuffix(".0")
            return (text + "e0" * bool(cells.EITHER_WAY.fullmatch(text))).replace(".", ",") if comma else text
        if isinstance(cell, timedelta):
            cell = datetime.min + cell if cell >= timedelta(0) else ""  # noqa: DTZ901
        if isinstance(cell, datetime | time):
            return cell.isoformat(timespec="microseconds")
        return " ".join(str(cell).replace('"', "'").replace(";", ",").split())

    return "".join(";".join(map(written, range(len(row)), row)) + ";\n" for row in rows).encode(errors="replace")
