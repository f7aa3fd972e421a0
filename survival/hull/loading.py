"""The hull that a ship file names, in ship axes, with what is doubtful about it."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from survival.finding import Finding, holds
from survival.hull.files import read_mesh
from survival.hull.mesh import Mesh, box_mesh
from survival.hull.offsets import read_offsets
from survival.hull.repair import repair
from survival.inputs import InputError
from survival.ship import Hull, Particulars

WRONG_SIZE = "the hull's size disagrees with the particulars"


def hull_path(hull: Hull, folder: Path) -> Path | None:
    return folder / hull.file.replace("\\", "/") if hull.file else None


def load_hull(hull: Hull, particulars: Particulars, folder: Path) -> tuple[Mesh, list[str]]:
    """The closed hull, and the repairs that it needed."""
    if hull.box:
        half = hull.box.breadth / 2
        mesh = box_mesh((0, -half, 0), (hull.box.length, half, hull.box.depth))
        return Mesh(mesh.vertices + hull.shift, mesh.faces), []
    path = hull_path(hull, folder)
    assert path is not None
    mesh = read_mesh(path) if hull.mesh else read_offsets(path)
    turn = np.array([1, -1, -1] if hull.z_axis == "down" else [1, 1, 1]) * (0.001 if hull.unit == "mm" else 1)
    try:
        breadth_m = particulars.breadth if hull.mesh else np.inf  # offsets are always of a half
        mesh, repairs = repair(Mesh(mesh.vertices * turn + hull.shift, mesh.faces), breadth_m=breadth_m)
    except InputError as error:
        raise InputError(f"the hull in {path} cannot be closed: {error}") from None
    return mesh, repairs if hull.mesh else []


def check_size(warnings: Iterable[str]) -> list[Finding]:
    """A hull that disagrees with the particulars shows nothing."""
    if any(warning.startswith(WRONG_SIZE) for warning in warnings):
        return [holds("input", "Hull's size", "that of the particulars", None, note="see the warnings")]
    return []


def size_warnings(mesh: Mesh, particulars: Particulars) -> list[str]:
    """Overhangs, flare and a sonar dome are allowed for."""
    (aft, _, keel), (_, _, top) = mesh.bounds
    length, breadth, _ = np.ptp(mesh.bounds, axis=0)
    lpp, warnings = particulars.lpp, []
    if not 0.95 <= length / lpp <= 1.25:
        hint = '; is it in millimetres (unit = "mm")?' if length > 100 * lpp else "; is its unit right?"
        warnings.append(f"{WRONG_SIZE}: it is {length:.5g} m long, and lpp is {lpp:g} m{hint}")
    elif not -0.2 * lpp <= aft <= 0.05 * lpp:
        warnings.append(
            f"the hull begins at x = {aft:.4g} m, and x should be 0 at the aft perpendicular; see shift in [hull]"
        )
    if not 0.97 <= breadth / particulars.breadth <= 1.15:
        warnings.append(f"{WRONG_SIZE}: it is {breadth:.5g} m wide, and breadth is {particulars.breadth:g} m")
    if not -0.25 * (top - keel) <= keel <= 0.02 * (top - keel):
        warnings.append(
            f"the hull lies from z = {keel:z.4g} to {top:z.4g} m, and z should be 0 at the baseline; "
            "see z_axis and shift in [hull]"
        )
    return warnings
