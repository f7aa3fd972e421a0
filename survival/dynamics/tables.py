"""Hydrostatics worked out once, on grids of heel, trim and sinkage or volume that are finest where she floats."""

from typing import NamedTuple

import numpy as np

from survival.hydrostatics.body import Body
from survival.hydrostatics.floating import axes

FOUNDERING_TRIM = np.radians(12)
PLANES_TIMES_TRIANGLES = 400_000  # cut at once


class Table(NamedTuple):
    """`values` are by body, heel, trim, the `third` axis, and quantity. Angles are in radians."""

    heel: np.ndarray
    trim: np.ndarray
    third: np.ndarray
    values: np.ndarray


def _spread(middle: float, low: float, high: float, *, step: float, growth: float) -> np.ndarray:
    """Nodes from `low` to `high`, `step` apart at `middle`, and further out by `growth` of their distance from it."""

    def outwards(reach: float) -> np.ndarray:
        most = np.arcsinh(reach * growth / step)
        return step / growth * np.sinh(np.linspace(0, most, int(np.ceil(most / growth)) + 1)[1:])

    return np.concatenate([middle - outwards(middle - low)[::-1], [middle], middle + outwards(high - middle)])


def _directions(heel: np.ndarray, trim: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    return axes(*(each.ravel() for each in np.meshgrid(heel, trim, indexing="ij")))


def _cut(body: Body, up: np.ndarray, levels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """∫ (1, x, y, z) below each level of each direction, and in the plane at that level."""
    ups, flat = np.repeat(up, levels.shape[1], axis=0), levels.ravel()
    size = max(16, PLANES_TIMES_TRIANGLES // body.triangles)
    found = [body.below(ups[first : first + size], flat[first : first + size]) for first in range(0, len(flat), size)]
    solid, plane = np.concatenate([each.solid for each in found]), np.concatenate([each.plane[:, 0] for each in found])
    return solid.reshape(*levels.shape, 4), plane.reshape(*levels.shape, 4)


def hull_table(body: Body, origin: np.ndarray, *, heel: float, trim: float, height_m: float) -> Table:
    """By the height of `origin` above the sea: the volume displaced, and its moments to port and forward of `origin`.

    The keywords say how she floats in calm water.
    """
    _, breadth, depth = np.ptp(body.bounds, axis=0)
    reach = np.hypot(breadth, depth)
    heels = _spread(heel, -np.pi, np.pi, step=np.radians(1), growth=0.1)
    trims = _spread(trim, trim - FOUNDERING_TRIM, trim + FOUNDERING_TRIM, step=np.radians(0.25), growth=0.95)
    heights = _spread(height_m, height_m - reach, height_m + reach, step=breadth / 100, growth=0.35)
    up, forward, port = _directions(heels, trims)
    solid, _ = _cut(body, up, (up @ origin)[:, None] - heights)
    moments = solid[..., 1:] - solid[..., :1] * origin
    values = np.stack([solid[..., 0], *((moments * axis[:, None]).sum(axis=2) for axis in (port, forward))], axis=2)
    return Table(heels, trims, heights, values.reshape(1, len(heels), len(trims), len(heights), 3))


def water_table(pools: list[tuple[Body, np.ndarray]], origin: np.ndarray) -> Table:
    """For each body with its corners, by the square root of how full it is: the height of its water's surface above
    `origin`, and how far the water's centre lies to port and forward of that.

    A film on a level deck runs to a corner within a fraction of a degree, so the grids are finest there.
    """
    heels = _spread(0, -np.pi, np.pi, step=np.radians(0.15), growth=0.2)
    trims = _spread(0, -FOUNDERING_TRIM, FOUNDERING_TRIM, step=np.radians(0.06), growth=0.55)
    roots = np.linspace(0, 1, 25) ** 1.6
    up, forward, port = _directions(heels, trims)
    values = np.zeros((len(pools), len(up), len(roots), 3))
    for found, (body, corners) in zip(values, pools, strict=True):
        levels, centres = _filled(body, corners, up, body.volume * roots**2)
        found[..., 0] = levels - (up @ origin)[:, None]
        found[..., 1:] = (centres - origin) @ np.stack([port, forward], axis=2)
    return Table(heels, trims, roots, values.reshape(len(pools), len(heels), len(trims), len(roots), 3))


def _filled(body: Body, corners: np.ndarray, up: np.ndarray, volumes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Level and centre of each volume, which run from none to all: from a survey, and then one step of Newton's."""
    low, high = np.array([[(heights := corners @ each).min(), heights.max()] for each in up]).T
    surveyed = low[:, None] + (high - low)[:, None] * np.linspace(0, 1, 17) ** 2
    held = np.maximum.accumulate(np.maximum(_cut(body, up, surveyed)[0][..., 0], 0), axis=1)
    wanted = volumes[1:]
    levels = np.array([np.interp(wanted**0.6, some**0.6, at) for some, at in zip(held, surveyed, strict=True)])
    solid, plane = _cut(body, up, levels)
    most = 0.3 * (levels - low[:, None])
    step = np.clip((wanted - solid[..., 0]) / np.maximum(plane[..., 0], 1e-9), -most, most)
    solid = solid + plane * step[..., None]
    levels[:, :-1] += step[:, :-1]
    levels[:, -1] = high
    centres = solid[..., 1:] / np.maximum(solid[..., :1], 1e-300)
    levels = np.maximum.accumulate(np.column_stack([low, levels]), axis=1)
    return levels, np.concatenate([centres[:, :1], centres], axis=1)
