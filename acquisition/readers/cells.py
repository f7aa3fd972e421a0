"""The cells of one line of text, and what each of them is."""

import csv
import math
import re

from acquisition.errors import RecordError

MISSING = frozenset(
    {"", "nan", "-nan", "+nan", "na", "n/a", "null", "none", "-", "--", "---", "#n/a", "#value!", "#div/0!"}
    | {"nan(ind)", "-nan(ind)", "1.#qnan", "-1.#ind", "1.#inf", "-1.#inf"}
)
_ERROR = re.compile(r"#[^\W\d]{2,12}[!?]|#(DIV/0!|N/[ABD]|NV|I/T)|#{3,}")  # a spreadsheet's, in any language
NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eEdD][-+]?\d+)?|[-+]?(inf|infinity)", re.IGNORECASE | re.ASCII)
EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # a decimal mark, or one between thousands
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?:([.,])\d{3})+(?!\1)[.,]\d+", re.ASCII)
_STAMP = re.compile(r"(\d+([-/.:])\w+\2\d+|([\w ,.]{6,30} )?\d+:\d\d)[\d:.,+ TZ-]*( ?[AP]M| UTC)?|[AP]M", re.IGNORECASE)
_PLAIN = str.maketrans({"−": "-", "–": "-", "\xa0": "", "\u202f": "", "\u200b": "", " ": "", "'": "", "’": ""})


def split(line: str, separator: str | None) -> list[str]:
    """With no separator, between spaces; a unit then belongs to the name before it, as in "Roll [deg]"."""
    if separator is None:
        return [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+(?: (?:\[[^\]]*\]|\([^)]*\)))?', line)]
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        cells = [line]
    return [cell.strip().strip("\u200b\ufeff") for cell in cells]


def is_blank(line: str) -> bool:
    return not line.strip(' \t,;|"\xa0')


def is_comment(line: str) -> bool:
    line = line.lstrip(' \t"')
    if (error := _ERROR.match(line)) and re.match(
        r'"?\s*[,;\t|]\D{0,12}\d' if error[0][1] == "#" else "", line[error.end() :]
    ):
        return False
    return line.startswith(("#", "%", "//", "!"))


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING or (cell[0] == "#" and bool(_ERROR.fullmatch(cell)))


def is_number(cell: str) -> bool:
    if NUMBER.fullmatch(cell):
        return True
    cell = cell.translate(_PLAIN) if not re.search(r"\d (?!\d{3}\b)", cell) else cell
    return bool(NUMBER.fullmatch(cell) or _GROUPED.fullmatch(cell))


def is_stamp(cell: str) -> bool:
    return bool(_STAMP.fullmatch(cell)) and not is_number(cell)


def is_row_of_numbers(cells: list[str]) -> bool:
    filled = [cell for cell in cells if not is_missing(cell) and not is_stamp(cell)]
    return bool(filled) and 2 * sum(map(is_number, filled)) >= len(filled)


def text_cells(cells: list[str]) -> tuple[int, ...]:
    return tuple(index for index, cell in enumerate(cells) if not is_number(cell) and not is_missing(cell))


def value(cell: str, *, comma: bool) -> float:
    """NaN if it is missing. `comma` says which decimal mark the file has."""
    if is_missing(cell):
        return math.nan
    decimal, grouping = (",", ".") if comma else (".", ",")
    text = cell.translate(_PLAIN).lower()
    if not is_number(cell):
        raise RecordError(f"'{cell[:40]}' is not a number")
    if grouping in text and not re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}(\{grouping}\d{{3}})+\{decimal}\d+", text):
        raise RecordError(f"'{cell[:40]}' is unclear in a file whose decimal mark is '{decimal}'")
    return float(text.replace(grouping, "").replace(decimal, ".").replace("d", "e"))


def stated_number(cell: str, what: str) -> float:
    """A figure in a file's header, where either decimal mark may stand and thousands are not grouped."""
    if not NUMBER.fullmatch(cell := cell.strip()) or not math.isfinite(number := value(cell, comma="," in cell)):
        raise RecordError(f"its {what} is '{cell[:40]}', which is not a number")
    return number
