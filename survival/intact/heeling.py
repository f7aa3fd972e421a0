"""The intact ship heeled to each side, and where a steady lever holds her."""

from dataclasses import replace

import numpy as np

from survival.hull.mesh import Mesh
from survival.hydrostatics.curve import Curve, Side, settle
from survival.hydrostatics.floating import Buoyancy
from survival.hydrostatics.loading import Loading
from survival.hydrostatics.vessel import Vessel

GRAVITY_M_S2 = 9.81


def heeled(vessel: Vessel, loading: Loading) -> Curve:
    """A symmetric ship has one side and any other has two. Each side's GZ runs on past upright, to windward."""
    openings = vessel.openings([])
    symmetric = bool(loading.weight.centre_m[1] == 0) and vessel.mirrored([]) is not None
    curve = settle(
        Buoyancy(vessel.intact),
        loading.weight,
        towards=1,
        near=loading.upright,
        openings=lambda floating: floating.heights_m(openings),
        symmetric=symmetric,
        both_sides=True,
    )
    assert curve.sides, "a loading floats upright, and without a side nothing would be judged"
    return replace(curve, sides=tuple(map(_with_its_image, curve.sides))) if symmetric else curve


def _with_its_image(side: Side) -> Side:
    heel_deg, gz_m = (np.append(-values[:0:-1], values) for values in (side.heel_deg, side.gz_m))
    return replace(side, heel_deg=heel_deg, gz_m=gz_m)


def first_reached_deg(heel_deg: np.ndarray, excess: np.ndarray) -> float | None:
    """The first heel at which `excess` is no longer negative."""
    if not len(reached := np.flatnonzero(excess >= 0)):
        return None
    pair = slice(max(reached[0] - 1, 0), reached[0] + 1)
    return float(np.interp(0, excess[pair], heel_deg[pair]))


def heel_under_deg(side: Side, lever_m: float) -> float | None:
    """From upright, under a lever that is the same at every heel. None if GZ does not reach it within the range."""
    if side.equilibrium_deg is None or lever_m == 0:
        return side.equilibrium_deg
    heel_deg, gz_m = side.in_range()
    return first_reached_deg(heel_deg, gz_m - lever_m)


def deck_immersion_deg(vessel: Vessel, curve: Curve, side: Side) -> float | None:
    """Where the sea first reaches the deck edge, or else the end of the curve. None without a deck."""
    decks_m = [each for each in (vessel.deck_m, vessel.ship.particulars.depth) if each is not None]
    if not decks_m or not len(edge := vessel.outline(min(decks_m))[:, 0]):
        return None
    rows = curve.floating.rows(slice(None, None, side.sign))
    rows = rows.rows(side.sign * rows.heel_deg >= 0)
    heel_deg = np.abs(rows.heel_deg)
    found = first_reached_deg(heel_deg, -rows.heights_m(edge).min(axis=1))
    return float(heel_deg[-1]) if found is None else found


def waterline_length_m(vessel: Vessel, loading: Loading) -> float:
    vertices = vessel.mesh.vertices.copy()
    vertices[:, 2] = loading.upright.heights_m(vertices)[0]
    return float(np.ptp(Mesh(vertices, vessel.mesh.faces).section(2, 0.0)[:, :, 0]))
