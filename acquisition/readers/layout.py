"""Finding where the table of numbers lies in a text, and how its cells are separated."""

import re
from collections import Counter
from dataclasses import dataclass

from acquisition.errors import RecordError
from acquisition.readers import cells
from acquisition.readers.table import Shape
from acquisition.readers.text import line_number, lines_from

MOST_LINES_ABOVE = 500
MOST_LINES_BELOW = 10
SAMPLE_ROWS = 100


@dataclass(frozen=True)
class Layout:
    """`above` are the lines over the numbers, which lie from `start` to `end`."""

    above: list[str]
    shape: Shape
    start: int
    end: int
    notes: list[str]


def find_layout(text: bytes) -> Layout:
    head = lines_from(text, 0, MOST_LINES_ABOVE + SAMPLE_ROWS)
    lines = ["" if cells.is_blank(line) or cells.is_comment(line) else line for _, line in head]
    separator = _separator(lines)
    rows, numeric = list[list[str]](), list[int]()
    while len(rows) < len(lines) and len(numeric) < SAMPLE_ROWS:
        rows.append(cells.split(lines[len(rows)], separator))
        numeric += [len(rows) - 1] * cells.is_row_of_numbers(rows[-1])
    if not numeric:
        raise RecordError(f"no rows of numbers were found in the first {MOST_LINES_ABOVE} lines")
    width = Counter(len(rows[index]) for index in numeric).most_common(1)[0][0]
    texts = Counter(cells.text_cells(rows[index]) for index in numeric).most_common(1)[0][0]
    first = _first_row(rows, numeric, width, texts)
    if first == 0 and _is_pandas_heading(rows[0]) and "." in "".join(lines[1:2]):
        head[0], first = (0, ""), 1
    above = [line for _, line in head[:first] if not cells.is_blank(line)]
    if separator and above:  # short rows are filled up with gaps
        width = max(width, len(cells.split(above[-1].lstrip("#% "), separator)))
    # Rows that hold a time and no values yet are the table's too.
    while first > 1 and rows[first - 1] and all(cells.is_missing(c) or cells.is_stamp(c) for c in rows[first - 1]):
        if len(rows[first - 1]) != width or not any(c.lower() == "nan" or cells.is_stamp(c) for c in rows[first - 1]):
            break
        first, above = first - 1, above[:-1]
    sample = [row for row in rows[first:] if row]
    remarks = {index for index in range(width) if _may_hold_text(sample, index)}
    shape = Shape(separator, width, frozenset(texts) | remarks)
    end, notes = table_end(text, head[first][0], shape, usual=len(sample[0]))
    return Layout(above, shape, head[first][0], end, notes)


def _separator(lines: list[str]) -> str | None:
    """None stands for any run of spaces and tabs."""
    sample = [line for line in lines if line][-50:]
    sample = [line for line in sample if re.search(r"\d", line)] or sample
    common = [each for each in ";\t|," if sum(each in line.strip(" ") for line in sample) > len(sample) / 2]
    if "\t" in common and "," in common and all(re.search(r",\s*\t|\t\s*,(?!\d)", line) for line in sample[-5:]):
        common.remove("\t")  # tabs that only line up the columns
    if common[:1] == ["\t"] and any(re.search(r"\d +[-+]?\d*[.,]\d", line) for line in sample[-2:-1]):
        return None
    if common[:1] == [","] and _commas_are_decimal(lines, sample[-2:][0]):
        return None
    return common[0] if common else None


def _commas_are_decimal(lines: list[str], line: str) -> bool:
    """Whether "0,5 1,25" is two numbers, and "1,25" one: that only under a heading of one column."""
    words = [word for word in line.split() if not (cells.is_stamp(word) and word.count(",") < 2 and " " in line)]
    if not words or any("." in word or not cells.NUMBER.fullmatch(word) for word in words):
        return False
    heading = [text for text in lines if text and not cells.is_row_of_numbers(text.split(",")) and text != line]
    if len(line.split()) == 1 and not heading:
        raise RecordError(f"'{line}' could be one number or two: add a line that names the columns")
    return len(line.split()) > 1 or "," not in heading[-1]


def _first_row(rows: list[list[str]], numeric: list[int], width: int, texts: tuple[int, ...]) -> int:
    # "Scale, 40" above the table is half numbers too, but its text is not where the table's is.
    like = [i for i in numeric if cells.text_cells(rows[i]) == texts and (len(rows[i]) == width or len(rows[i]) > 1)]
    first = like[0] if like else numeric[0]
    # A title of numbers alone, such as a count or a date, stands above the heading.
    for index in range(first + 1, min(first + 20, len(rows) - 2)):
        row, earlier = rows[index], [i for i in like if i < index]
        is_heading = len(row) >= width and not any(map(cells.is_number, row)) and len(cells.text_cells(row)) > 0
        if is_heading and all(sum(map(bool, rows[i])) < width for i in earlier) and len(earlier) < len(like):
            first = like[len(earlier)]
    # But under a heading, a row with one bad cell is a row, and not a second heading.
    while first - 1 in numeric and any(len(row) == len(rows[first - 1]) == width for row in rows[: first - 1]):
        if _is_word(rows[first - 1][0]) and not cells.is_missing(rows[first - 1][0]) and 0 not in texts:
            break
        first -= 1
    return first


def _is_pandas_heading(row: list[str]) -> bool:
    """That of columns without names is 0, 1, 2."""
    counted = [cell for cell in row if cell]
    return len(counted) > 2 and counted == list(map(str, range(len(counted))))


def _may_hold_text(sample: list[list[str]], index: int) -> bool:
    """A column of remarks is mostly empty, and so is a channel that begins late: only all of it can tell."""
    return not any(cells.is_number(row[index]) for row in sample if index < len(row))


def table_end(text: bytes, start: int, shape: Shape, *, usual: int) -> tuple[int, list[str]]:
    """Before a few lines of text under the table, and a last row that its writer never finished."""
    end, notes = len(text), list[str]()
    stamped = any(
        cells.is_stamp(row[0]) for _, line in lines_from(text, start, 1) if (row := cells.split(line, shape.separator))
    )
    while len(notes) < MOST_LINES_BELOW and (cut := text.rfind(b"\n", start, end - 1) + 1):
        line = text[cut : min(end, cut + 10_000)].decode(errors="replace").rstrip("\n")
        row = cells.split(line, shape.separator)
        if cells.is_blank(line) or cells.is_comment(line):
            pass
        elif (
            end == len(text)
            and not text.endswith(b"\n")
            and (len(row) < usual or _ends_mid_number(row, text[max(start, cut - 2000) : cut]))
        ):
            notes.append(f"the last line, {line_number(text, cut)}, is cut off and is left out")
        elif not cells.is_number(row[0]) and (
            set(cells.text_cells(row)) - shape.texts or (stamped and _is_word(row[0]))
        ):
            notes.append(f"line {line_number(text, cut)}, under the table, is not a row of numbers and is left out")
        else:
            break
        end = cut
    return end, notes


def _is_word(cell: str) -> bool:
    return bool(re.fullmatch(r"\D+", cell))


def _ends_mid_number(row: list[str], before: bytes) -> bool:
    """Also where it has fewer decimals than the five rows before it all have."""
    decimals = [len(each) for each in re.findall(rb"\d[.,](\d+)\n", before)[-5:]]
    short = len(decimals) == 5 == decimals.count(decimals[0]) and decimals[0] > 1
    if short and re.fullmatch(rf"[-+]?\d+([.,]\d{{0,{decimals[0] - 1}}})?", row[-1]):
        return bool(re.search(rb"\d[.,]\d+0\n", before))  # not where trailing zeros are simply left off
    return bool(re.fullmatch(r"[-+]|[-+]?[\d.,]*[eE][-+]?", row[-1]))
