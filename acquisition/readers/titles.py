"""What the lines above a table say of the whole file."""

import json
import re
from contextlib import suppress
from dataclasses import dataclass, field

from acquisition import units
from acquisition.record import Attribute

EXPORT = "roro-basin export 1"
_FIGURE = r"[\s:=,;\"]+(?P<figure>\d+(?:\.\d+|,(?!\d{3}\b)\d+)?(?:e-?\d+)?)[\s,;\"]*"
_UNIT = r"\s*[\[(]?(?P<{}>k?Hz|m?s)?\b[\])]?"
_RATE = re.compile(
    rf"\b(?:sampl\w*[ _]?(?:rate|freq\w*)|scan[ _]rate|fs){_UNIT.format('before')}{_FIGURE}(?P<after>k?Hz)?", re.I
)
_STEP = re.compile(
    rf"\b(?:sampl\w*[ _]interval|time[ _]step|dt){_UNIT.format('before')}{_FIGURE}(?P<after>m?s\b)?", re.I
)
_UNITS = re.compile(r"\bunits?\s*(?:[:=]|are|in)[\s,;]*([^\s,;.]+)[\s,;.]*$", re.IGNORECASE)
_SCALE = re.compile(r"\bscale\b[\s:=,;]*(?:1\s*[:/]\s*)?(\d+(?:\.\d+)?)", re.IGNORECASE)


@dataclass(frozen=True)
class Titles:
    """`attributes` are those of a run that roro-basin exported."""

    rate_hz: float | None = None
    unit: str | None = None
    attributes: dict[str, Attribute] = field(default_factory=dict)
    notes: tuple[str, ...] = ()


def read_titles(lines: list[str]) -> Titles:
    if lines and EXPORT in lines[0]:
        return Titles(attributes=_exported(lines[1:]))
    rates = set()
    for line in lines:
        for pattern, power in ((_RATE, 1), (_STEP, -1)):
            # A figure without a unit is taken only for a rate: a step could be in seconds or milliseconds.
            if (match := pattern.search(line)) and (unit := match["after"] or match["before"] or "Hz" * (power > 0)):
                figure = float(match["figure"].replace(",", ".")) * {"khz": 1e3, "ms": 1e-3}.get(unit.lower(), 1)
                rates |= {round(figure**power, 9)} if 1e-9 < figure < 1e9 else set()
    stated = {match[1] for line in lines if (match := _UNITS.search(line)) and units.is_known(match[1])}
    scales = [match[1] for line in lines if (match := _SCALE.search(line)) and float(match[1]) != 1]
    return Titles(
        rate_hz=rates.pop() if len(rates) == 1 else None,
        unit=units.symbol(stated.pop()) if len(stated) == 1 else None,
        notes=tuple(f"the file mentions a scale of 1:{n}, but not whether its values are at it" for n in scales[:1]),
    )


def _exported(lines: list[str]) -> dict[str, Attribute]:
    attributes = {}
    for line in lines:
        if match := re.match(r'"?# (\w+) = ([\w.+ -]+)', line):
            attributes[match[1]] = match[2].strip()
            with suppress(ValueError):
                attributes[match[1]] = json.loads(match[2])
    return attributes
