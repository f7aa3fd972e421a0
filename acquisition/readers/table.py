"""Finding the table of numbers in lines of text, and reading it."""

import csv
import math
import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from acquisition.errors import RecordError

MOST_LINES_ABOVE = 500
LONGEST_LINE = 100_000
_MISSING = {"", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "-", "--", "#value!", "#div/0!", "#num!"}
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?|[-+]?(inf|infinity)", re.IGNORECASE)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?:([.,])\d{3})+(?!\1)[.,]\d+")
_STAMP = re.compile(r"\d+([-/.:])\d+\1\d+[\d:.,+ TZ-]*")
_PLAIN = str.maketrans({"−": "-", "–": "-", "\xa0": "", "\u202f": "", "\u200b": "", " ": "", "'": "", "’": ""})


@dataclass(frozen=True, eq=False)
class Table:
    """`above` holds the cells of the lines over the numbers. A column of text is all NaN in `values`."""

    above: list[list[str]]
    values: np.ndarray
    text_columns: dict[int, str]
    notes: tuple[str, ...]


def read_table(lines: list[str]) -> Table:
    if max(map(len, lines)) > LONGEST_LINE:
        raise RecordError(f"a line is longer than {LONGEST_LINE:,} characters, which is the limit")
    separator, first, width, texts = _layout(lines[: MOST_LINES_ABOVE + 200])
    above = [_cells(line.lstrip("#% "), separator) for line in lines[:first] if not _is_blank(line)]
    width = max(width, len(above[-1]) if above and separator else 0)
    numbered = [(n, line) for n, line in enumerate(lines[first:], first + 1) if _is_data(line, width)]
    while numbered and not numbered[-1][1].strip():
        numbered.pop()
    if not numbered:
        raise RecordError("the file has no rows of numbers")
    notes = _drop_tail(numbered, separator, texts, ends_whole=lines[-1] == "")
    try:
        values = np.loadtxt([line for _, line in numbered], delimiter=separator, ndmin=2, comments=None)
        if len(values) == len(numbered):
            return Table(above, np.where(np.isfinite(values), values, np.nan), {}, notes)
    except ValueError:
        pass  # empty cells, quotes, decimal commas or a mistake: the slow way tells which
    values, text_columns = _cell_by_cell(numbered, separator, width, texts)
    return Table(above, values, text_columns, notes)


def _cells(line: str, separator: str | None) -> list[str]:
    if separator is None:
        # A unit belongs to the name before it, as in "Roll [deg]".
        return [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+(?: (?:\[[^\]]*\]|\([^)]*\)))?', line)]
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        cells = [line]
    return [cell.strip() for cell in cells]


def _is_blank(line: str) -> bool:
    return not line.strip(' \t,;|"\xa0')


def _is_data(line: str, width: int) -> bool:
    """In a file of one column an empty line is a missing sample, and dropping it would hide a gap."""
    return width == 1 if _is_blank(line) else not _is_comment(line)


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith(("#", "%")) and not re.match(r"#(N/A|VALUE!|DIV/0!|NUM!)", line)


def _is_number(cell: str) -> bool:
    cell = cell.translate(_PLAIN) if not re.search(r"\d (?!\d{3}\b)", cell) else cell
    return bool(_NUMBER.fullmatch(cell) or _GROUPED.fullmatch(cell))


def _is_row_of_numbers(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell.lower() not in _MISSING and not _STAMP.fullmatch(cell)]
    return bool(filled) and 2 * sum(map(_is_number, filled)) >= len(filled)


def _layout(lines: list[str]) -> tuple[str | None, int, int, tuple[int, ...]]:
    """The separator (None for spaces), the first line of numbers, the count of columns, and those of text."""
    lines = ["" if _is_blank(line) or _is_comment(line) else line for line in lines]
    sample = [line for line in lines if line][-50:]
    separator = next((s for s in ";\t|" if sum(s in line for line in sample) > len(sample) / 2), None)
    if separator is None and sum("," in line for line in sample) > len(sample) / 2:
        separator = None if _commas_are_decimal(lines, sample[-1]) else ","
    rows = [_cells(line, separator) for line in lines]
    numeric = [index for index, cells in enumerate(rows) if _is_row_of_numbers(cells)]
    if not numeric:
        raise RecordError(f"no rows of numbers were found in the first {MOST_LINES_ABOVE} lines")
    width = Counter(len(rows[index]) for index in numeric).most_common(1)[0][0]
    texts = Counter(_text_cells(rows[index]) for index in numeric).most_common(1)[0][0]
    # "Scale, 40" above the table is half numbers too, but its text is not where the table's is.
    first = next(i for i in numeric if _text_cells(rows[i]) == texts and (len(rows[i]) == width or len(rows[i]) > 1))
    # But under a heading, a row with one bad cell is a row, and not a second heading.
    while first - 1 in numeric and any(len(cells) == len(rows[first - 1]) == width for cells in rows[: first - 1]):
        first -= 1
    return separator, first, width, texts


def _text_cells(cells: list[str]) -> tuple[int, ...]:
    return tuple(i for i, cell in enumerate(cells) if not _is_number(cell) and cell.lower() not in _MISSING)


def _commas_are_decimal(lines: list[str], line: str) -> bool:
    """Whether "0,5 1,25" is two numbers, and "1,25" one: that only under a heading of one column."""
    words = line.split()
    if "." in line or not all(_NUMBER.fullmatch(word) for word in words):
        return False
    heading = [text for text in lines if text and not _is_row_of_numbers(text.split(","))]
    if len(words) == 1 and not heading:
        raise RecordError(f"'{line}' could be one number or two: add a line that names the columns")
    return len(words) > 1 or "," not in heading[-1]


def _drop_tail(
    numbered: list[tuple[int, str]], separator: str | None, texts: tuple[int, ...], *, ends_whole: bool
) -> tuple[str, ...]:
    """Take away a few lines of text under the table, and a last row that its writer never finished."""
    notes = []
    for _ in range(min(10, len(numbered) - 2)):
        number, line = numbered[-1]
        cells, usual = _cells(line, separator), _cells(numbered[0][1], separator)
        if _is_blank(line):
            numbered.pop()
            continue
        if set(_text_cells(cells)) - set(texts):
            notes.append(f"line {number}, under the table, is not a row of numbers and is left out")
        elif not ends_whole and len(cells) < len(usual):
            notes.append(f"the last line, {number}, is cut off and is left out")
        else:
            break
        numbered.pop()
        ends_whole = True
    return tuple(notes)


def _cell_by_cell(
    numbered: list[tuple[int, str]], separator: str | None, width: int, texts: tuple[int, ...]
) -> tuple[np.ndarray, dict[int, str]]:
    rows = [(number, _cells(line, separator)) for number, line in numbered]
    text_columns = {index: "".join(rows[0][1][index : index + 1]) for index in texts}
    for index in range(width):  # a column of remarks, mostly empty
        filled = (cells[index] for _, cells in rows if index < len(cells) and cells[index].lower() not in _MISSING)
        if (remark := next(filled, None)) and not _is_number(remark) and not any(map(_is_number, filled)):
            text_columns[index] = remark
    comma = _decimal_is_comma(rows, text_columns)
    values = np.full((len(rows), width), np.nan)
    for target, (number, cells) in zip(values, rows, strict=True):
        # Between spaces, a short row does not say which of its cells is the missing one.
        if any(cells[width:]) or (separator is None and 0 < len(cells) < width):
            raise RecordError(f"line {number} has {len(cells)} values where the table has {width} columns")
        for index, cell in enumerate(cells[:width]):
            if index not in text_columns and cell.lower() not in _MISSING:
                target[index] = _value(cell, number, comma=comma)
    return values, text_columns


def _decimal_is_comma(rows: list[tuple[int, list[str]]], text_columns: dict[int, str]) -> bool:
    """By the first number that can be read only one way; 1,234 and 1.234 can be read both ways."""
    seen = set()
    for _, cells in rows:
        for index, cell in enumerate(cells):
            mark = max(cell.rfind(","), cell.rfind("."))
            if mark >= 0 and index not in text_columns and _is_number(cell):
                if not re.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", cell):
                    return cell[mark] == ","
                seen.add(cell[mark])
    if "," in seen:
        raise RecordError("numbers such as 1,234 could have a decimal or a thousands comma: save with decimal points")
    return False


def _value(cell: str, line: int, *, comma: bool) -> float:
    decimal, grouping = (",", ".") if comma else (".", ",")
    text = cell.translate(_PLAIN)
    if not _is_number(cell):
        raise RecordError(f"line {line}: '{cell[:40]}' is not a number")
    if grouping in text and not re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}(\{grouping}\d{{3}})+\{decimal}\d+", text):
        raise RecordError(f"line {line}: '{cell[:40]}' is unclear in a file whose decimal mark is '{decimal}'")
    value = float(text.replace(grouping, "").replace(decimal, "."))
    return value if math.isfinite(value) else math.nan
