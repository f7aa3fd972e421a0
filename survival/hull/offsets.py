"""A table of offsets, lofted with straight lines into the port half of a hull."""

import csv
import math
import re
from itertools import pairwise
from pathlib import Path

import numpy as np

from survival.hull.closing import flat_cap
from survival.hull.mesh import Mesh, ladder
from survival.inputs import InputError, read_text

Stations = dict[float, list[tuple[float, float]]]  # by x, the points (y, z) from keel to deck
Row = tuple[int, list[str]]


def read_offsets(path: Path) -> Mesh:
    """Either columns headed x, y and z, or a row a station under a heading of waterline heights."""
    rows = _rows(read_text(path, legacy_too=True))
    try:
        stations = _stations(rows)
    except InputError as error:
        raise InputError(f"{path}, {error}") from None
    if len(stations) < 2:
        raise InputError(f"{path} must give at least two stations")
    return _loft(stations)


def _rows(text: str) -> list[Row]:
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if not line.lstrip().startswith("#")]
    lines = [(number, line) for number, line in lines if line.strip(' \t,;"`')]
    last = lines[-1][1] if lines else ""
    separator = next((mark for mark in ";\t|" if mark in last), None)
    if separator is None and "," in last and not re.search(r"\d +-?\d", last):
        separator = ","
    if separator is None:
        return [(number, re.sub(r" +\[", "[", line).split()) for number, line in lines]
    try:
        return [(n, [cell.strip() for cell in next(csv.reader([line], delimiter=separator))]) for n, line in lines]
    except csv.Error as error:
        raise InputError(f"the table of offsets cannot be read: {error}") from None


def _value(cell: str) -> float | None:
    try:
        value = float(cell.replace(",", ".").replace("−", "-"))
    except ValueError:
        return None
    return value if math.isfinite(value) and abs(value) < 1e7 else None


def _number(cell: str, line: int) -> float:
    if (value := _value(cell)) is None:
        raise InputError(f"line {line}: '{cell[:30]}' is not a number")
    return value


def _stations(rows: list[Row]) -> Stations:
    for index, (line, cells) in enumerate(rows):
        while cells and not cells[-1]:
            cells = cells[:-1]
        names = [re.split(r"[\s\[(_]", cell.lower())[0] for cell in cells]
        if {"x", "y", "z"} <= set(names):
            return _from_points(_below(rows, index), [names.index(axis) for axis in "xyz"])
        if len(cells) > 2 and all(_value(cell) is not None for cell in cells[1:]):
            if _value(cells[0]) is not None:
                break
            return _from_grid(_below(rows, index), [_number(cell, line) for cell in cells[1:]], line)
        if names[:1] == ["x"] and sum(_value(cell) is not None for cell in cells) > 1:
            for cell in cells[1:]:
                _number(cell, line)
    raise InputError("heading: it must be x, y, z, or x and then the height of each waterline")


def _below(rows: list[Row], heading: int) -> list[Row]:
    """Without a row of units. The ship file's `unit` decides, and a wrong one shows in the hull's size."""
    rest = rows[heading + 1 :]
    return rest[1:] if rest and all(_value(cell) is None for cell in rest[0][1]) else rest


def _half_breadth(cell: str, line: int) -> float:
    if (value := _number(cell, line)) < 0:
        raise InputError(f"line {line}: the half-breadth {cell} is negative")
    return value


def _from_points(rows: list[Row], columns: list[int]) -> Stations:
    stations: Stations = {}
    for line, cells in rows:
        x, y, z = (cells[column] if column < len(cells) else "" for column in columns)
        stations.setdefault(_number(x, line), []).append((_half_breadth(y, line), _number(z, line)))
    return {x: points if points[0][1] <= points[-1][1] else points[::-1] for x, points in stations.items()}


def _from_grid(rows: list[Row], heights: list[float], heading: int) -> Stations:
    if len(set(heights)) < len(heights):
        raise InputError(f"line {heading}: a waterline is given twice")
    stations: Stations = {}
    for line, (first, *cells) in rows:
        if len(cells) < len(heights) or any(cells[len(heights) :]):
            raise InputError(
                f"line {line}: there are {len(cells)} values for {len(heights)} waterlines; write - for none"
            )
        if (x := _number(first, line)) in stations:
            raise InputError(f"line {line}: station {first} is given twice")
        points = [(_half_breadth(c, line), z) for c, z in zip(cells, heights, strict=False) if c not in ("", "-", "–")]
        if not points:
            raise InputError(f"line {line}: station {first} has no half-breadths")
        stations[x] = sorted(points, key=lambda point: point[1])
    return stations


def _loft(stations: Stations) -> Mesh:
    """Each station is closed to the centreline at its keel and its deck, and so is each end of the ship."""
    vertices: list[tuple[float, float, float]] = []
    sections = []
    for x, points in sorted(stations.items()):
        outline = [(0.0, points[0][1]), *points, (0.0, points[-1][1])]
        sections.append(np.arange(len(outline)) + len(vertices))
        vertices += [(x, y, z) for y, z in outline]
    positions = np.array(vertices)
    faces = []
    for aft, fore in pairwise(sections):
        for part in (slice(0, 2), slice(1, -1), slice(-2, None)):  # bottom, side and deck, each by itself
            keys = [np.maximum.accumulate(positions[each[part], 2]) for each in (aft, fore)]
            faces.append(ladder(aft[part], keys[0], fore[part], keys[1]))
    faces += [flat_cap(positions[:, 1:], sections[0])[:, ::-1], flat_cap(positions[:, 1:], sections[-1])]
    return Mesh(positions, np.concatenate(faces))
