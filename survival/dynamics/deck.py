"""Where water on deck can stand, and the ways by which it comes and goes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from survival.damage.cases import DamageCase, along
from survival.dynamics.stepping import LEE, SEA
from survival.hydrostatics.vessel import LEVEL_M, Space, Vessel
from survival.model.specification import Opening
from survival.ship import Barrier

PIECES = 6  # of a long sill, each taken as level


class Passage(NamedTuple):
    """An upright gap from `outer` into `inner`. It is `width_m` wide at its sill, and wider by `flare` a metre up.

    Flaps let water out and not in.
    """

    outer: int
    inner: int
    sill_m: np.ndarray
    width_m: float
    flare: float
    height_m: float
    flaps: bool = False


@dataclass(frozen=True, eq=False)
class Deck:
    """The spaces of one pool share one surface. The first pool is the one that the damage opens."""

    pools: list[tuple[str, ...]]
    passages: list[Passage]


def lay_out(vessel: Vessel, case: DamageCase, opening: Opening) -> Deck:
    """`opening` is at full scale. It has no pools if the damage opens no space on the ro-ro deck."""
    spaces, deck_m = vessel.spaces, vessel.deck_m
    opened = [spaces[name] for name in case.flooded if spaces[name].is_roro and spaces[name].compartment.floodable]
    if not opened or deck_m is None:
        return Deck([], [])
    lowest_top_m = min(space.mesh.bounds[1, 2] for space in opened)
    wet = [space for space in opened if space.mesh.bounds[0, 2] < lowest_top_m - LEVEL_M]
    pools, passages = [tuple(space.name for space in wet)], [_breach(vessel, wet, case, opening)]
    number, left = dict.fromkeys(pools[0], 0), list(vessel.ship.barrier)
    while barrier := next((each for each in left if any(name in number for name in each.between)), None):
        left.remove(barrier)
        sills = _over(vessel, barrier)
        for name in barrier.between if sills else ():
            if name not in number and name not in case.flooded and spaces[name].compartment.floodable:
                number[name] = len(pools)
                pools.append((name,))
        first, second = (number.get(name, LEE if name in case.flooded else None) for name in barrier.between)
        if first is not None and second is not None and first != second:
            passages += [Passage(min(first, second), max(first, second), *sill) for sill in sills]
    passages += [port for name, pool in number.items() for port in _ports(spaces[name], pool, case.sign)]
    return Deck(pools, passages)


def _edge(spaces: list[Space], x_m: float, sign: int) -> np.ndarray:
    """The point of these spaces' floor that lies furthest to one side, as near to `x_m` as they reach."""
    points = []
    for space in spaces:
        low, high = space.mesh.bounds
        x = float(np.clip(x_m, low[0] + LEVEL_M, high[0] - LEVEL_M))
        section = space.mesh.section(0, x).reshape(-1, 3)
        section = section if len(section) else space.floor
        floor = section[section[:, 2] <= section[:, 2].min() + LEVEL_M]
        points.append(floor[(sign * floor[:, 1]).argmin()])
    return min(points, key=lambda point: (round(abs(point[0] - x_m), 2), sign * point[1]))


def _breach(vessel: Vessel, wet: list[Space], case: DamageCase, opening: Opening) -> Passage:
    """In plan it narrows to a point, so behind a side casing it is shorter than in the shell."""
    assert vessel.deck_edge is not None
    x_m = sum(case.x_m) / 2
    sill = _edge(wet, x_m, case.sign)
    shell_m = np.abs(along(vessel.deck_edge, (x_m, x_m), case.sign)[:, 1]).max(initial=0)
    share = float(np.clip(1 - (shell_m + case.sign * sill[1]) / opening.depth_m, 0, 1))
    width_m = max(share * opening.length_at_m(sill[2]), opening.at_casings_m)
    top_m = max(space.mesh.bounds[1, 2] for space in wet)
    return Passage(SEA, 0, sill, width_m, 2 * share * math.tan(math.radians(opening.slope_deg)), top_m - sill[2])


def _over(vessel: Vessel, barrier: Barrier) -> list[tuple[np.ndarray, float, float, float]]:
    """Sill, width, flare and height of each piece of the gap between a barrier and the deckhead."""
    bounds = np.array([vessel.spaces[name].mesh.bounds for name in barrier.between])
    low, high = bounds[:, 0].max(axis=0), bounds[:, 1].min(axis=0)
    if (top_m := low[2] + barrier.height) >= high[2] - LEVEL_M:
        return []
    axis, middle = int((high - low)[:2].argmax()), np.array([*(low + high)[:2] / 2, top_m])
    width_m = abs(high[axis] - low[axis]) / PIECES
    offsets_m = (np.arange(PIECES) - (PIECES - 1) / 2) * width_m
    return [(middle + offset_m * np.eye(3)[axis], width_m, 0.0, high[2] - top_m) for offset_m in offsets_m]


def _ports(space: Space, pool: int, damaged_side: int) -> Iterator[Passage]:
    """Spread evenly along both sides."""
    if ports := space.compartment.freeing_ports:
        height_m = ports.upper_edge - ports.lower_edge
        for x_m in np.interp((np.arange(PIECES) + 0.5) / PIECES, [0, 1], space.mesh.bounds[:, 0]):
            for side, outer in ((damaged_side, SEA), (-damaged_side, LEE)):
                sill = _edge([space], x_m, side) + np.array([0, 0, ports.lower_edge])
                yield Passage(outer, pool, sill, ports.area / height_m / PIECES, 0.0, height_m, ports.non_return_flaps)
