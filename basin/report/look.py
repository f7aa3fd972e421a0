"""The colours, font and letters that all plots and pages share."""

import io
import unicodedata
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font

FONTS = Path(mpl.get_data_path(), "fonts", "ttf")  # DejaVu, which has Latin, Cyrillic and Greek
WIDTH_IN = 7.0
BLUE, ORANGE, GREEN, RED, AMBER, GREY = "#1f5f99", "#d9730d", "#2a8a5c", "#b3261e", "#9a6b00", "#e9e9e9"
STYLE: Any = {
    "font.family": "DejaVu Sans",
    "font.size": 7.5,
    "axes.titlesize": 8,
    "axes.titlelocation": "left",
    "axes.grid": True,
    "axes.linewidth": 0.6,
    "axes.formatter.useoffset": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "#dddddd",
    "grid.linewidth": 0.4,
    "legend.frameon": False,
    "legend.fontsize": 7,
    "lines.linewidth": 0.9,
    "svg.fonttype": "none",
    "svg.hashsalt": "roro-basin",
    "text.parse_math": False,
}


def saved(figure: Figure, form: str) -> bytes:
    file = io.BytesIO()
    figure.savefig(file, format=form, dpi=170, metadata={"Date": None} if form == "svg" else None)
    return file.getvalue()


@cache
def _letters() -> frozenset[int]:
    regular, bold = (FT2Font(str(FONTS / name)).get_charmap() for name in ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf"))
    return frozenset(code for code in regular.keys() & bold.keys() if unicodedata.category(chr(code))[0] != "C")


def printable(value: Any) -> Any:
    """A letter that the font lacks is given by its number: PDF/A refuses it, and it must not just vanish."""
    if isinstance(value, dict):
        return {key: printable(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [printable(each) for each in value]
    if isinstance(value, str):
        return "".join(
            c if ord(c) in _letters() or c == "\n" else " " if c.isspace() else f"[U+{ord(c):04X}]" for c in value
        )
    return value
