"""Which series of a file are its times, and what to do where they were printed too short."""

import re

import numpy as np

from acquisition import units

_WORDS = {
    "time",
    "timestamp",
    "stamp",
    "datetime",
    "seconds",
    "secs",
    "elapsed",
    "zeit",
    "tid",
    "tijd",
    "temps",
    "tiempo",
    "tempo",
}
_WORDS |= {"aika", "czas", "vrijeme", "vreme", "время", "време", "χρόνος"}
_SHORT = re.compile(r"t|t[ _/]+m?s|sec|s")
_INDEXED = re.compile(r"[tT]([_ ]\w+|\d+)|t[A-Z]\w*")


def _words(name: str) -> list[str]:
    return [word.lower() for word in re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))]


def is_named_time(name: str) -> bool:
    return bool(_SHORT.fullmatch(name.lower())) or any(word in _WORDS for word in _words(name))


def rises(values: np.ndarray) -> bool:
    """Nearly always, since a faulty time is a time too."""
    steps = np.diff(values[:5000])
    return bool(np.count_nonzero(steps > 0) > 10 * np.count_nonzero(steps < 0))


def is_time(name: str, unit: str | None, values: np.ndarray) -> bool:
    if unit is not None and not units.measures(unit.split()[0], "s"):
        return False
    if name.lower() in _WORDS or name == "t":
        return True
    if unit is not None or is_named_time(name):
        return rises(values)
    return bool(_INDEXED.fullmatch(name)) and is_even(values)  # T1 and T_water can be temperatures


def is_even(values: np.ndarray) -> bool:
    """Whether it rises by nearly equal steps, as no measured signal does."""
    steps = np.diff(values[:5000])
    if len(steps) < 2 or not rises(values) or not np.isfinite(steps).all():
        return False
    strides = np.diff(values[: 5000 : max(1, len(steps) // 50)])
    usual = np.median(strides)
    return bool(usual > 0 and np.mean(np.abs(strides - usual) < 0.3 * usual) > 0.9)


def is_unnamed_time(values: np.ndarray) -> bool:
    """A first column without a name. Whole numbers could as well count samples or milliseconds."""
    return is_even(values) and bool((values[:5000] % 1).any()) and np.median(np.diff(values[:5000])) < 1


def in_seconds(name: str, unit: str | None, values: np.ndarray) -> np.ndarray:
    """By its unit, by a word of its name, or else as it is."""
    named = [word for word in _words(name) if units.measures(word, "s")]
    if not (unit or named) and len(values) > 1 and _is_day_number(values):
        return (values - values[0]) * 86_400
    factor = units.factor(unit.split()[0] if unit else named[-1] if named else "s", to="s")
    return values if factor == 1 else values * factor


def _is_day_number(values: np.ndarray) -> bool:
    """How Excel and MATLAB count dates. As seconds, such steps would mean a rate of over 50 kHz."""
    dated = 30_000 < values[0] < 70_000 or 720_000 < values[0] < 760_000
    return bool(dated and 0 < (values[-1] - values[0]) / len(values) < 2e-5)


def unrounded(time_s: np.ndarray, notes: list[str]) -> np.ndarray:
    """Evenly spaced times in place of stamps that repeat only because they were printed too short.

    Gaps stay. Stamps that no steady rate explains are left as they are, and show as a fault.
    """
    steps = np.diff(time_s)
    if len(steps) < 2 or steps.min() != 0 or not len(after_repeat := steps[1:][(steps[:-1] == 0) & (steps[1:] > 0)]):
        return time_s
    tick_s = np.quantile(after_repeat, 0.9, method="lower")
    pieces = np.split(time_s, np.flatnonzero(steps > 1.5 * tick_s) + 1)
    longest = max(pieces, key=len)
    edges = np.flatnonzero(np.diff(longest)) + 1
    if len(edges) < 3:
        return time_s
    # The first and last stamps serve only part of their samples; each other lies at the middle of its own.
    middles, stamps = (edges[:-1] + edges[1:]) / 2, longest[edges[:-1]] - longest[0]
    step_s, level_s = np.polyfit(middles, stamps, 1)
    if np.abs(level_s + step_s * middles - stamps).max() > max(step_s, 0.2 * tick_s):
        return time_s
    if abs(1 - round(1 / step_s) * step_s) * len(longest) < 1:
        step_s = 1 / round(1 / step_s)
    even = np.concatenate([piece[0] + step_s * np.arange(len(piece)) for piece in pieces])
    if np.abs(even - time_s).max() > 1.2 * tick_s + step_s or not (np.diff(even) > 0).all():
        return time_s
    notes.append(f"times are rounded to {tick_s:.3g} s and repeat; they are spread evenly at {1 / step_s:.6g} Hz")
    return even
