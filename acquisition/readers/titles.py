"""What the lines above a table say of the whole file."""

import json
import re
from contextlib import suppress
from dataclasses import dataclass, field

from acquisition import units
from acquisition.record import Attribute

EXPORT = "roro-basin export 1"
# A figure counts only if nothing but a known unit follows it, up to the end of its phrase.
_STATED = (
    r"\s*[\[(]?(?P<before>{units})?[\])]?[\s:=,;\"]+(?P<figure>0,\d+|\d+(?:\.\d*|,(?!\d{{3}}\b)\d+)?(?:e[-+]?\d+)?)"
    r"[\s,;\"]*[\[(]?(?P<after>{units})?[\])]?\.?[\s\"]*(?:$|[,;\t](?!\d)|\s\s)"
)
_IN_HZ = {"hz": 1.0, "khz": 1e3, "s/s": 1.0, "ks/s": 1e3, "sa/s": 1.0, "samples/s": 1.0}
_IN_S = {"s": 1.0, "sec": 1.0, "ms": 1e-3}
_RATE = re.compile(
    r"\b(?:(?P<rate>sampl\w*[ _]?(?:rate|freq[a-z]*)|scan[ _]rate|fs)|sampl\w*[ _]interval|time[ _]step|dt)"
    + _STATED.format(units="|".join(sorted([*_IN_HZ, *_IN_S], key=len, reverse=True))),
    re.IGNORECASE,
)
_UNITS = re.compile(r"(?:^\W*|[,;.]\s*|\ball\s+)units?\s*(?:[:=]|are|in)[\s,;]*([^\s,;.]+)[\s,;.]*$", re.IGNORECASE)
_TIME_UNIT = re.compile(r"\btime\s+(?:units?\s*[:=]|(?:is\s+)?in\b)[\s,;]*(\w+)", re.IGNORECASE)
_SCALE = re.compile(r"\bscale\b[\s:=,;]*(?:1\s*[:/]\s*)?(\d+(?:\.\d+)?)", re.IGNORECASE)


@dataclass(frozen=True)
class Titles:
    """`attributes` are those of a run that roro-basin exported."""

    rate_hz: float | None = None
    unit: str | None = None
    time_unit: str | None = None
    attributes: dict[str, Attribute] = field(default_factory=dict)
    notes: tuple[str, ...] = ()


def read_titles(lines: list[str]) -> Titles:
    if lines and EXPORT in lines[0]:
        return Titles(attributes=_exported(lines[1:]))
    rates = {rate_hz for line in lines if (match := _RATE.search(line)) and (rate_hz := _rate_hz(match))}
    clocks = [match[1] for line in lines if (match := _TIME_UNIT.search(line)) and units.measures(match[1], "s")]
    # Where several lines speak of units, each is about some of the channels.
    speaking = [line for line in lines if re.search(r"\bunits?\b", line, re.IGNORECASE) and not _TIME_UNIT.search(line)]
    stated = {match[1] for line in speaking if (match := _UNITS.search(line)) and units.is_known(match[1])}
    scales = [match[1] for line in lines if (match := _SCALE.search(line)) and float(match[1]) != 1]
    return Titles(
        rate_hz=rates.pop() if len(rates) == 1 else None,
        unit=units.symbol(stated.pop()) if len(stated) == len(speaking) == 1 else None,
        time_unit=clocks[0] if clocks else None,
        notes=tuple(f"the file mentions a scale of 1:{n}, but not whether its values are at it" for n in scales[:1]),
    )


def _rate_hz(match: re.Match[str]) -> float | None:
    """A figure without a unit is taken only for a rate: a step could be in seconds or milliseconds."""
    figure, unit = float(match["figure"].replace(",", ".")), (match["after"] or match["before"] or "").lower()
    if not 1e-9 < figure < 1e9 or not (unit or match["rate"]):
        return None
    return round(1 / (figure * _IN_S[unit]) if unit in _IN_S else figure * _IN_HZ.get(unit, 1), 9)


def _exported(lines: list[str]) -> dict[str, Attribute]:
    attributes = {}
    for line in lines:
        if match := re.match(r'"?# (\w+) = ([\w.+ -]+)', line):
            attributes[match[1]] = match[2].strip()
            with suppress(ValueError):
                attributes[match[1]] = json.loads(match[2])
    return attributes
