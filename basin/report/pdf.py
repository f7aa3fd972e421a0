"""Typesetting a document as PDF/A, offline and with embedded fonts."""

import json
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from importlib.resources import files
from pathlib import Path
from typing import Any

import typst

from basin.report.look import FONTS, printable
from basin.tables import FINDING_COLUMNS

Part = dict[str, Any]


@dataclass
class Content:
    """`data` names each picture by its key in `pictures`, which holds it or what will draw it."""

    data: Part = field(default_factory=dict)
    pictures: dict[str, bytes | Callable[[], bytes]] = field(default_factory=dict)

    def picture(self, data: bytes | Callable[[], bytes], form: str = "svg") -> str:
        name = f"picture-{len(self.pictures)}.{form}"
        self.pictures[name] = data
        return name


def document(
    content: Content,
    parts: list[Part],
    *,
    title: str,
    footer: str,
    issued: datetime,
    banner: str = "",
    numbered: bool = False,
) -> bytes:
    """Of the parts of one or more chapters. The banner heads every page."""
    about = {"title": title, "footer": footer, "banner": banner, "numbered": numbered}
    content.data = {**about, "finding_columns": FINDING_COLUMNS, "parts": parts}
    return typeset("document.typ", content, issued=issued)


def typeset(layout: str, content: Content, *, issued: datetime) -> bytes:
    """`layout` names a .typ file of this package."""
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder)
        for name in (layout, "style.typ"):
            (root / name).write_bytes((files("basin.report") / name).read_bytes())
        # As JSON, users' text can never be read as markup.
        (root / "data.json").write_text(json.dumps(printable(content.data)), encoding="utf-8")
        for name, picture in content.pictures.items():
            (root / name).write_bytes(picture() if callable(picture) else picture)
        return typst.compile(
            str(root / layout),
            root=folder,
            font_paths=[str(FONTS)],
            ignore_system_fonts=True,
            pdf_standards="a-2b",
            timestamp=issued,
        )
