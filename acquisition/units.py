"""The units in which tanks record time, length, angle and volume."""

import math
import re

from acquisition.errors import RecordError

_SPELLINGS = {
    "s": {
        1.0: "s sec secs sek second seconds sekunden",
        1e-3: "ms msec msecs millisec millisecs millisecond milliseconds millis",
        1e-6: "us µs μs usec microsec micros microseconds",
        1e-9: "ns nsec nanos nanoseconds",
        60.0: "min mins minute minutes",
        3600.0: "h hr hrs hours",
        86400.0: "days",
    },
    "m": {
        1.0: "m metre metres meter meters",
        1e-2: "cm",
        1e-3: "mm millimetre millimetres millimeter millimeters",
        0.3048: "ft feet",
        0.0254: "in inch inches",
    },
    "deg": {
        1.0: "deg deg. degs degree degrees ° º ˚",
        180 / math.pi: "rad rad. rads radian radians",
        0.18 / math.pi: "mrad",
    },
    "m³": {1.0: "m³ m3 m^3", 1e-3: "dm³ dm3 litre litres liter liters"},
}
_FACTORS = {
    spelling: (base, factor)
    for base, factors in _SPELLINGS.items()
    for factor, spellings in factors.items()
    for spelling in spellings.split()
}
_KINDS = {
    "s": "time (s, ms, min)",
    "m": "length (m, cm, mm, ft, in)",
    "deg": "angle (deg, rad)",
    "m³": "volume (m3, litres)",
}
_FROUDE_POWERS = {"deg": 0, "m": 1, "m³": 3}
_BRACKETED = re.compile(r"(.*\S)\s*(?:\[([^\[\]]*)\]|\(([^()]*)\))")
_OTHER = re.compile(r"[kmMµ]?(V|A|N|Nm|Pa|bar|Hz|g|kg)|%|°C|[Vv]olts?|counts?|hh:mm:ss\S*|\w{1,3}/[\w²³^]{1,4}")
_SUFFIXED = re.compile(r"(.*\S)(?:_|\s*/\s*|\s+in\s+|\s+)(s|ms|m|cm|mm|°|(?i:deg|degrees|rad|radians))")


def is_known(unit: str) -> bool:
    return unit.strip().lower() in _FACTORS


def measures(unit: str, base: str) -> bool:
    return is_known(unit) and _FACTORS[unit.strip().lower()][0] == base


def factor(unit: str, *, to: str) -> float:
    """What a value in `unit` is multiplied by to be in `to`, which is "s", "m", "deg" or "m³"."""
    base, value = _FACTORS.get(unit.strip().lower(), (None, math.nan))
    if base != to:
        raise RecordError(f"'{unit}' is not a unit of {_KINDS[to]}")
    return value


def split_label(label: str) -> tuple[str, str | None]:
    """Name and unit from a heading such as "Roll [deg]", "Roll (deg)" or "roll_deg"."""
    label = " ".join(label.split())
    if match := _BRACKETED.fullmatch(label):
        if match[2] is not None:
            return match[1], match[2].strip(" -") or None
        if is_known(match[3]) or is_other(match[3]):  # round brackets also hold remarks, as in "Wave (near)"
            return match[1], match[3].strip()
    if inner := [unit for unit in re.findall(r"[\[(]([^\[\]()]+)[\])]", label) if is_known(unit)]:
        return label, inner[0].strip()  # as in "Roll [rad] stbd"
    if match := _SUFFIXED.fullmatch(label):
        return label, match[2]
    return label, None


def froude_power(unit: str | None) -> float | None:
    """The power of the scale factor by which a value grows. None but for a length, angle or volume, or its rate."""
    match = re.fullmatch(r"([^/]+?)(?:/s(\^?2|²)?)?", (unit or "").strip())
    power = next((power for base, power in _FROUDE_POWERS.items() if match and measures(match[1], base)), None)
    if match is None or power is None:
        return None
    return power - (1.0 if match[2] else 0.5 if "/" in match[0] else 0.0)


def symbol(unit: str) -> str:
    """The usual short form of a known unit: "m" for "Meters"."""
    base, value = _FACTORS[unit.strip().lower()]
    return _SPELLINGS[base][value].split()[0]


def is_other(unit: str) -> bool:
    """Whether it is a usual unit of something that is only kept, such as a force or a voltage."""
    return bool(_OTHER.fullmatch(unit.strip()))
