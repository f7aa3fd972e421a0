"""Reading rows of numbers. Arrow parses all that is regular; the few lines that are not go cell by cell."""

import re
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import csv

from acquisition.errors import RecordError
from acquisition.readers import cells
from acquisition.readers.text import line_number, lines_from
from acquisition.record import with_gaps

MOST_COLUMNS = 4096
SMALL_BLOCK = 1 << 14
LARGE_BLOCK = 1 << 26
_NULLS = sorted({form for word in cells.MISSING for form in (word, word.upper(), word.title())})


@dataclass(frozen=True)
class Shape:
    """A `separator` of None is any run of spaces. `texts` are the columns that hold no numbers."""

    separator: str | None
    width: int
    texts: frozenset[int] = frozenset()

    def __post_init__(self) -> None:
        if self.width > MOST_COLUMNS:
            raise RecordError(f"the table has {self.width:,} columns, and the limit is {MOST_COLUMNS:,}")


@dataclass(frozen=True, eq=False)
class Table:
    """Columns by their place. A missing or infinite number is NaN."""

    numbers: dict[int, np.ndarray]
    texts: dict[int, pa.ChunkedArray]


def read_table(text: bytes, start: int, end: int, shape: Shape) -> Table:
    return _joined(list(_blocks(text, start, end, shape, _decimal_is_comma(text, start, end, shape))), shape)


def read_in_place(path: Path, ends: bytes, start: int, shape: Shape) -> Table | None:
    """A large file straight from the disk, by what its `ends` show. None if any line of it is irregular."""
    if shape.separator is None:
        return None
    comma, count = _decimal_is_comma(ends, start, len(ends), shape), _count(ends, start, shape)
    plain = not re.compile(rb'["#A-DF-Za-df-z]').search(ends, start)
    with pa.memory_map(str(path)) as source:
        block = _parsed(source, shape, count, comma, skip=ends.count(b"\n", 0, start), plain=plain)
    return _joined([block], shape) if block else None


def _joined(blocks: list[list[pa.ChunkedArray]], shape: Shape) -> Table:
    def numbers(index: int) -> np.ndarray:
        joined = pa.concat_arrays([pa.array([], pa.float64()), *(c for block in blocks for c in block[index].chunks)])
        if joined.null_count or not len(joined):
            return with_gaps(joined.to_numpy(zero_copy_only=False, writable=True))
        return with_gaps(np.frombuffer(joined.buffers()[1], float, len(joined)))

    places = [index for index in range(shape.width) if index not in shape.texts]
    with ThreadPoolExecutor(4) as threads:
        large = blocks and len(blocks[0][0]) > 1e5
        columns = list((threads.map if large else map)(numbers, places))
    texts = {
        index: pa.chunked_array([chunk for block in blocks for chunk in block[index].chunks], pa.string())
        for index in sorted(shape.texts)
        if index < shape.width
    }
    return Table(dict(zip(places, columns, strict=True)), texts)


def _decimal_is_comma(text: bytes, start: int, end: int, shape: Shape) -> bool:
    """By the first number that can be read only one way; 1,234 and 1.234 can be read both ways."""
    if text.find(b'"' if shape.separator == "," else b",", start, end) < 0:
        return False
    unclear = False
    for _ in range(5000):
        if not (mark := re.compile(rb'"[^"\n]*"' if shape.separator == "," else rb"[.,]").search(text, start, end)):
            break
        ((first, line),) = lines_from(text, max(start, text.rfind(b"\n", start, mark.start()) + 1), 1)
        start = text.find(b"\n", first) + 1 or end
        for index, cell in enumerate([] if cells.is_comment(line) else cells.split(line, shape.separator)):
            place = max(cell.rfind(","), cell.rfind("."))
            if place >= 0 and index not in shape.texts and cells.is_number(cell):
                if not cells.EITHER_WAY.fullmatch(cell):
                    return cell[place] == ","
                unclear = unclear or cell[place] == ","
    if unclear:
        raise RecordError("numbers such as 1,234 could have a decimal or a thousands comma: save with decimal points")
    return False


def _blocks(text: bytes, start: int, end: int, shape: Shape, comma: bool) -> Iterator[list[pa.ChunkedArray]]:
    """What Arrow refuses is halved, until the odd lines stand in a block small enough to go through by hand."""
    if start >= end:
        return
    if end - start <= LARGE_BLOCK and (block := _at_once(text, start, end, shape, comma)):
        yield block
    elif end - start > SMALL_BLOCK and (middle := text.find(b"\n", (start + end) // 2, end - 1) + 1):
        yield from _blocks(text, start, middle, shape, comma)
        yield from _blocks(text, middle, end, shape, comma)
    else:
        yield _cell_by_cell(text, start, end, shape, comma)


def with_late_numbers(table: Table) -> Table:
    """Columns that were taken for text, and turn out to be numbers or to be empty, as numbers."""
    numbers, texts = dict(table.numbers), {}
    for index, column in table.texts.items():
        found = None
        if not any(map(cells.is_stamp, column[:20].drop_null().to_pylist())):
            coded = column.fill_null("").combine_chunks().dictionary_encode()
            found = [cell.strip() for cell in coded.dictionary.to_pylist()]
        filled = [cell for cell in found or () if not cells.is_missing(cell)]
        if found is None or 2 * sum(map(cells.is_number, filled)) < len(filled):
            texts[index] = column
            continue
        try:
            comma = any("," in cell for cell in filled)
            numbers[index] = with_gaps(np.array([cells.value(cell, comma=comma) for cell in found]))[coded.indices]
        except RecordError as error:
            raise RecordError(f"column {index + 1}: {error}") from None
    return Table(dict(sorted(numbers.items())), texts)


def _count(text: bytes, start: int, shape: Shape) -> int:
    return len(cells.split(lines_from(text, start, 1)[0][1], shape.separator))


def _at_once(text: bytes, start: int, end: int, shape: Shape, comma: bool) -> list[pa.ChunkedArray] | None:
    if 0 in shape.texts and re.compile(rb"^[ \t]*[#%]", re.MULTILINE).search(text, start, end):
        return None
    data = memoryview(text)[start:end] if shape.separator else _single_spaced(text, start, end)
    return _parsed(pa.BufferReader(pa.py_buffer(data)), shape, _count(text, start, shape), comma)


def _parsed(
    source: pa.NativeFile, shape: Shape, count: int, comma: bool, *, skip: int = 0, plain: bool = False
) -> list[pa.ChunkedArray] | None:
    """Rows of `count` cells each, which may be more or fewer than the table's columns. `plain` is quicker."""
    if not 0 < count <= MOST_COLUMNS or (shape.separator is None and count != shape.width):
        return None
    types = {str(n): pa.string() if n in shape.texts else pa.float64() for n in range(count)}
    try:
        table = csv.read_csv(
            source,
            csv.ReadOptions(
                use_threads=source.size() > 1 << 20, block_size=1 << 18, skip_rows=skip, column_names=list(types)
            ),
            csv.ParseOptions(
                delimiter=shape.separator or " ", quote_char=not plain and '"', ignore_empty_lines=shape.width > 1
            ),
            csv.ConvertOptions(
                column_types=types,
                null_values=["", "NaN", "nan"] if plain else _NULLS,
                decimal_point="," if comma else ".",
            ),
        )
    except pa.ArrowInvalid:
        return None
    if any(column.null_count < len(table) for column in table.columns[shape.width :]):
        return None
    absent = [pa.string() if n in shape.texts else pa.float64() for n in range(count, shape.width)]
    return [*table.columns[: shape.width], *(pa.chunked_array([pa.nulls(len(table), kind)]) for kind in absent)]


def _single_spaced(text: bytes, start: int, end: int) -> bytes:
    letters = np.frombuffer(text[start:end].replace(b"\t", b" "), np.uint8)
    space = letters == ord(" ")
    space[1:] &= space[:-1] | (letters[:-1] == ord("\n"))
    return letters[~space].tobytes().replace(b" \n", b"\n").rstrip(b" ")


def _cell_by_cell(text: bytes, start: int, end: int, shape: Shape, comma: bool) -> list[pa.ChunkedArray]:
    columns: list[list[str | float]] = [[] for _ in range(shape.width)]
    for place, line in lines_from(text, start, text.count(b"\n", start, end - 1) + 1):
        # In a file of one column an empty line is a missing sample, and dropping it would hide a gap.
        if cells.is_comment(line) or (shape.width > 1 and not line.strip(" \xa0" if shape.separator else None)):
            continue
        row = cells.split(line, shape.separator)
        try:
            # Between spaces, a short row does not say which of its cells is the missing one.
            if any(row[shape.width :]) or (shape.separator is None and 0 < len(row) < shape.width):
                raise RecordError(f"there are {len(row)} values where the table has {shape.width} columns")
            row += [""] * (shape.width - len(row))
            for index, (column, cell) in enumerate(zip(columns, row, strict=False)):
                column.append(cell if index in shape.texts else cells.value(cell, comma=comma))
        except RecordError as error:
            raise RecordError(f"line {line_number(text, place)}: {error}") from None
    return [
        pa.chunked_array([pa.array(column, pa.string() if index in shape.texts else pa.float64())])
        for index, column in enumerate(columns)
    ]
