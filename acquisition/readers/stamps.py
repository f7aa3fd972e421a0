"""Times of day, with or without a date, as seconds from the first of them."""

import re
from contextlib import suppress
from datetime import date

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from acquisition.errors import RecordError

DAY_S = 86_400
_CLOCK = (
    r"^\s*(?:(?P<date>.*\d)\.?[ T_,]+)?(?P<first>\d{1,3}):(?P<second>\d\d?)(?::(?P<third>\d\d?))?"
    r"(?:[.,:](?P<fraction>\d{1,20}))? ?(?P<half>[AaPp][Mm])? ?(?:Z|UTC|(?P<zone>[+-]\d\d):?(?P<minutes>\d\d)?)?\s*$"
)
_DATE = r"^\s*\d{1,4}[-/.](\d\d?|[A-Za-z]{3})[-/.]\d{1,4}\.?\s*$"
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905


def clock_time_s(columns: dict[int, pa.ChunkedArray]) -> np.ndarray | None:
    """From the first column that holds a running clock, with any date before it and any AM or PM after it."""

    def matches(index: int, pattern: str) -> bool:
        sample = [cell for cell in columns[index][:20].to_pylist() if cell] if index in columns else []
        return 2 * sum(bool(re.match(pattern, cell)) for cell in sample) > len(sample)

    for index in columns:
        if matches(index, _CLOCK):
            parts = [columns[index - 1]] if matches(index - 1, _DATE) else []
            parts += [columns[index], *([columns[index + 1]] if matches(index + 1, r"[AaPp][Mm]$") else [])]
            time_s = _seconds(pc.binary_join_element_wise(*parts, " ") if len(parts) > 1 else parts[0])
            if time_s is not None and np.nanmax(np.abs(time_s)) > 0:
                return time_s
    return None


def _seconds(stamps: pa.ChunkedArray) -> np.ndarray | None:
    found = pc.extract_regex(stamps, _CLOCK).combine_chunks()
    known = found.is_valid().to_numpy(zero_copy_only=False)
    for row in np.flatnonzero(~known)[:1000]:
        if (cell := (stamps[row].as_py() or "").strip()) and not re.match(_DATE, cell):
            raise RecordError(f"row {row + 1} of the table has '{cell[:40]}' where the others have a time of day")
    found = found.drop_null()
    if len(found) < 2:
        return None

    def number(name: str, prefix: str = "0") -> np.ndarray:
        return pc.cast(pc.binary_join_element_wise(prefix, found.field(name), ""), pa.float64()).to_numpy()

    def given(name: str) -> bool:
        return pc.max(pc.binary_length(found.field(name))).as_py() > 0

    first, second = number("first"), number("second")
    if given("half"):
        first = first % 12 + 12 * pc.starts_with(found.field("half"), "p", ignore_case=True).to_numpy(False)
    if given("third") or (given("date") and not given("fraction")):
        time_s, turn_s = 3600 * first + 60 * second + number("third"), DAY_S
    elif given("fraction"):
        time_s, turn_s = 60 * first + second, 3600  # how a spreadsheet shows fractions of a second
    else:
        return None  # 10:05 may be hours or minutes
    if given("date"):
        time_s += DAY_S * _days(found.field("date").dictionary_encode())
    else:
        time_s[1:] += turn_s * np.cumsum(np.diff(time_s) < -0.9 * turn_s)
    if given("zone"):
        zones = found.field("zone").dictionary_encode()
        time_s -= 3600 * np.array([int(zone or 0) for zone in zones.dictionary.to_pylist()])[zones.indices.to_numpy()]
    fraction = number("fraction", "0.")
    every = np.full(len(known), np.nan)
    every[known] = (time_s - time_s[0]) + (fraction - fraction[0])
    return every


def _days(dates: pa.DictionaryArray) -> np.ndarray:
    """Only the days between them matter. Of day first and month first, that by which they lie closest."""
    texts = dates.dictionary.to_pylist()
    if len(texts) == 1:
        return np.zeros(len(dates))
    readings = []
    for order in ((0, 1, 2), (2, 1, 0), (2, 0, 1)):
        with suppress(ValueError, IndexError, OverflowError):
            parts = [re.findall(r"\d+|(?<![a-z])(?:" + "|".join(_MONTHS) + ")", text.lower()) for text in texts]
            numbers = [[_MONTHS.index(p) + 1 if p.isalpha() else int(p) for p in each] for each in parts]
            days = np.array([date(*(each[place] for place in order)).toordinal() for each in numbers])
            readings.append(days - days[0])
    if not readings:
        raise RecordError(f"dates such as '{texts[-1][:40]}' are not understood: write them as 2020-12-31")
    return min(readings, key=lambda days: np.abs(days).max())[dates.indices.to_numpy()]
