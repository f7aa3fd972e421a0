"""Typesetting the report as PDF/A, offline and with embedded fonts."""

import json
import tempfile
import unicodedata
from datetime import datetime
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import matplotlib as mpl
import typst
from matplotlib.ft2font import FT2Font

from basin.report.content import Content

FONTS = Path(mpl.get_data_path(), "fonts", "ttf")  # DejaVu, which has Latin, Cyrillic and Greek


def typeset(content: Content, *, issued: datetime) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder)
        (root / "report.typ").write_bytes((files("basin.report") / "report.typ").read_bytes())
        # As JSON, users' text can never be read as markup.
        (root / "data.json").write_text(json.dumps(_printable(content.data)), encoding="utf-8")
        for name, picture in content.pictures.items():
            (root / name).write_bytes(picture)
        return typst.compile(
            str(root / "report.typ"),
            root=folder,
            font_paths=[str(FONTS)],
            ignore_system_fonts=True,
            pdf_standards="a-2b",
            timestamp=issued,
        )


@cache
def _letters() -> frozenset[int]:
    regular, bold = (FT2Font(str(FONTS / name)).get_charmap() for name in ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf"))
    return frozenset(code for code in regular.keys() & bold.keys() if unicodedata.category(chr(code))[0] != "C")


def _printable(value: Any) -> Any:
    """A letter that the font lacks is given by its number: PDF/A refuses it, and it must not just vanish."""
    if isinstance(value, dict):
        return {key: _printable(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_printable(each) for each in value]
    if isinstance(value, str):
        return "".join(c if ord(c) in _letters() else " " if c.isspace() else f"[U+{ord(c):04X}]" for c in value)
    return value
