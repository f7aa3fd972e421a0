"""The buoyancy of a damaged ship: finally, on the way there, and with water on deck."""

from collections.abc import Collection, Sequence

import numpy as np

from survival.hydrostatics.body import Body
from survival.hydrostatics.curve import Openings
from survival.hydrostatics.floating import Buoyancy, Floating, Lift
from survival.hydrostatics.vessel import Vessel


def floodable(vessel: Vessel, names: Collection[str]) -> Body:
    return Body.sum([(vessel.spaces[name].body, vessel.spaces[name].compartment.floodable) for name in names])


def lost_buoyancy(vessel: Vessel, flooded: Collection[str]) -> Buoyancy:
    return Buoyancy(vessel.without(vessel.losses(flooded)))


def _deck_corners(vessel: Vessel, wet: Sequence[str]) -> np.ndarray:
    return np.concatenate([vessel.spaces[name].floor for name in wet])


def deck_water_above_sea_m(vessel: Vessel, wet: Sequence[str], rows: Floating, *, height_m: float) -> np.ndarray:
    """Where `with_deck_water` has its surface."""
    edge = _deck_corners(vessel, wet)
    return np.maximum(0.0, rows.heights_m(edge).min(axis=1)) + height_m


def openings(vessel: Vessel, flooded: Collection[str], wet: Sequence[str] = (), *, height_m: float = 0.0) -> Openings:
    """One inside a `wet` space is reached by the water on deck, and any other by the sea."""
    given = vessel.openings(flooded)
    inside = [n for n, point in enumerate(given) if any(vessel.spaces[name].holds(point) for name in wet)]
    points = np.concatenate([given, vessel.barrier_tops(flooded)])

    def heights_m(rows: Floating) -> np.ndarray:
        found = rows.heights_m(points)
        if inside:
            found[:, inside] -= deck_water_above_sea_m(vessel, wet, rows, height_m=height_m)[:, None]
        return found

    return heights_m


def with_deck_water(vessel: Vessel, flooded: Collection[str], wet: Sequence[str], *, height_m: float) -> Buoyancy:
    """Annex I, 1.1: one surface in the `wet` spaces, above the deck edge's lowest point or else above the sea.

    Buoyancy lost up to sea level and weight added above it have the same effect: the spaces lift nothing
    up to the surface of the water in them.
    """
    losses = vessel.losses(flooded)
    for name in wet:
        losses[name] -= vessel.spaces[name].compartment.floodable
    spaces, edge = floodable(vessel, wet), _deck_corners(vessel, wet)

    def inside(up: np.ndarray, forward: np.ndarray, level: np.ndarray) -> Lift:
        lowest = edge[(up @ edge.T).argmin(axis=1)]
        edge_m = (lowest * up).sum(axis=1)
        clear = edge_m > level
        water = Lift.of(spaces.below(up, np.maximum(edge_m, level) + height_m), forward)
        # While the edge is clear of the sea, the surface goes with the edge and not with the sea.
        water.by_trim[clear] += water.by_level[clear] * (lowest * forward).sum(axis=1)[clear, None]
        water.by_level[clear] = 0
        sea = Lift.of(spaces.below(up[~clear], level[~clear]), forward[~clear]) if not clear.all() else None
        for name, terms in vars(water).items():
            terms[:, 4] = terms[:, 0]
            if sea:
                terms[~clear, 4] -= getattr(sea, name)[:, 0]
        return water

    return Buoyancy(vessel.without(losses), inside)


def partly_flooded(vessel: Vessel, lost: Collection[str], water_m3: dict[str, float]) -> Buoyancy:
    """A stage of flooding: so much water in each compartment, with a free surface, while `lost` are open to the sea."""
    tanks = []
    for name, volume_m3 in water_m3.items():
        body = floodable(vessel, [name])
        surface = body.filled(np.array([[0.0, 0.0, 1.0]]), volume_m3, through=body.bounds.mean(axis=0)).plane[0, 0]
        tanks.append((body, volume_m3, surface[1:] / surface[0]))

    def inside(up: np.ndarray, forward: np.ndarray, _: np.ndarray) -> Lift:
        total = Lift(*np.zeros((3, len(up), 5)))
        for body, volume_m3, middle in tanks:
            water = Lift.of(body.filled(up, volume_m3, through=middle), forward)
            rise = -water.by_trim[:, :1] / np.maximum(water.by_level[:, :1], 1e-300)  # that keeps the volume
            total.value[:] += water.value
            total.by_trim[:] += water.by_trim + water.by_level * rise
        return total

    return Buoyancy(vessel.without(vessel.losses(lost)), inside)
