"""Marker boards and calibration targets as PDF, at true size."""

from collections.abc import Sequence
from datetime import UTC, datetime

import numpy as np

from acquisition.stuck import stretches
from basin.report.pdf import Content, Part, typeset

PAPERS_MM = {"A4": (297, 210), "A3": (420, 297), "A2": (594, 420), "A1": (841, 594), "A0": (1189, 841)}
MARGIN_MM = 18
SEAM_MM = 0.02  # rows overlap by this, or a viewer shows hairlines between them
Squares = Sequence[tuple[np.ndarray, float, np.ndarray]]


def boards_pdf(boards: Sequence[tuple[str, Squares]]) -> tuple[bytes, list[str]]:
    """A page for each caption and its squares, and the paper that each needs."""
    sheets = [_sheet(caption, squares) for caption, squares in boards]
    content = Content({"title": "Marker board", "sheets": sheets})
    return typeset("board.typ", content, issued=datetime.now(UTC).replace(microsecond=0)), [
        sheet["paper"] for sheet in sheets
    ]


def _sheet(caption: str, squares: Squares) -> Part:
    low = np.min([corner for corner, _, _ in squares], axis=0) * 1000
    size = np.max([corner + side for corner, side, _ in squares], axis=0) * 1000 - low
    needed = np.maximum(size + 2 * MARGIN_MM, [210, 0])
    papers = [(name, each) for name, wide in PAPERS_MM.items() for each in (wide, wide[::-1])]
    own = (f"{needed[0]:.0f} × {needed[1]:.0f} mm", tuple(needed.tolist()))
    paper, page = next((pair for pair in papers if (needed <= pair[1]).all()), own)
    black = []
    for corner, side, cells in squares:
        (x, y), cell = corner * 1000 - low + (page - size) / 2, side * 1000 / len(cells)
        for row, line in enumerate(cells):
            high = cell + SEAM_MM * (row < len(cells) - 1)
            black += [
                [float(v) for v in (x + a * cell, y + row * cell, (b - a) * cell, high)]
                for a, b in stretches(line == 0, 0)
            ]
    return {"width": page[0], "height": page[1], "paper": paper, "black": black, "caption": caption}
