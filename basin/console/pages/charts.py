"""Charts. Only numbers and the program's own words go into them; a name is a label beside its chart."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np
from nicegui import ui

from basin.console.pages.parts import box
from survival.modeltest.methods import HEEL_LIMIT_DEG, ROLL_LIMIT_DEG

BLUE, WHITE, AMBER, RED, GREY = "#5cb8ff", "#ffffff", "#ffc247", "#ff6b61", "#b4bfcc"
ROLL_KEY = {
    "roll": BLUE,
    "mean heel": WHITE,
    f"heel limit {HEEL_LIMIT_DEG:g}°": AMBER,
    f"roll limit {ROLL_LIMIT_DEG:g}°": RED,
}
SPECTRUM_KEY = {"measured": BLUE, "nominal": WHITE}
Span = tuple[float, float]
_LIMITS = [
    (side * limit, colour) for limit, colour in ((HEEL_LIMIT_DEG, AMBER), (ROLL_LIMIT_DEG, RED)) for side in (1, -1)
]


class Chart:
    """`lines` give the colour of each row after the first. Time outside `window` is shaded.

    One that is `zoomable` raises the events "zoom" and "moment" in the page, with a span and a time.
    """

    def __init__(self, lines: Sequence[str], classes: str, *, limits: bool = False, zoomable: bool = False) -> None:
        self._lines, self._limits, self._zoomable = lines, limits, zoomable
        self._drawn: tuple[np.ndarray | None, object] = None, None
        self._plot = ui.uplot(self._options(None, None, False), np.empty((1 + len(lines), 0)), keep_zoom=False)
        self._plot.classes(f"chart {classes}")

    def draw(
        self, rows: np.ndarray, *, span: Span | None = None, window: Span | None = None, fitted: bool = False
    ) -> None:
        """Unless it is `fitted` to its values, a chart with limits shows them all."""
        if (frame := (span, window, fitted)) != self._drawn[1]:
            self._plot.options = self._options(*frame)
        if rows is not self._drawn[0]:
            self._plot.data = np.ascontiguousarray(rows.round(6))
        self._drawn = rows, frame

    def _options(self, span: Span | None, window: Span | None, fitted: bool) -> dict[str, Any]:
        marks = json.dumps({"window": window, "levels": _LIMITS if self._limits else []})
        axis = {":font": "basin.font()", ":values": "basin.ticks", "stroke": GREY, "gap": 2, "ticks": {"size": 4}}
        reach = 1.15 * ROLL_LIMIT_DEG if self._limits and not fitted else 0
        return {
            "legend": {"show": False},
            "padding": [8, 20, 0, 0],
            "cursor": {"show": self._zoomable, "y": False, "drag": {"setScale": False}, "sync": {"key": "run"}},
            "scales": {
                "x": {"time": False, **({"range": list(span)} if span else {})},
                "y": {":range": f"basin.range({reach})"},
            },
            "axes": [
                {**axis, ":size": "basin.rem(1.6)", ":space": "basin.rem(3.6)"},
                {**axis, ":size": "basin.rem(3.6)", ":space": f"basin.rem({1.6 if self._limits else 1.0})"},
            ],
            "series": [
                {},
                *({"stroke": c, "width": 2.5 if c == WHITE else 1.4, "points": {"show": False}} for c in self._lines),
            ],
            "hooks": {":drawAxes": f"[basin.marks({marks})]", ":ready": "[basin.zoomable]" if self._zoomable else "[]"},
        }


def key(colours: dict[str, str]) -> None:
    with box("key"):
        for label, colour in colours.items():
            ui.label(label).style(f"--line: {colour}")
