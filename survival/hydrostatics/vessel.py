"""A ship with her geometry built: the hull, and each compartment cut from it."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, product
from pathlib import Path

import numpy as np

from survival.hull.loading import load_hull, size_warnings
from survival.hull.mesh import Mesh, vector_areas
from survival.hydrostatics.body import Body
from survival.inputs import InputError
from survival.ship import Compartment, Limits, Ship, load_ship

LEVEL_M = 0.001  # decks within this of each other are one
SYMMETRIC, LOPSIDED = 1e-5, 1e-3  # by the difference between mirrored immersions, as a share of the volume


@dataclass(frozen=True, eq=False)
class Space:
    """`boxes` bound its parts, by part, end and axis, and go no further than the hull does.

    `is_roro` is for a space on or above the ro-ro deck; a lower hold floods as any other does.
    """

    compartment: Compartment
    mesh: Mesh
    body: Body
    boxes: np.ndarray
    volume_m3: float
    is_roro: bool

    @property
    def name(self) -> str:
        return self.compartment.name

    def holds(self, point: np.ndarray) -> bool:
        """A point in its walls or floor is inside; one in its deckhead is not."""
        low, high = self.boxes[:, 0] - LEVEL_M, self.boxes[:, 1] + [LEVEL_M, LEVEL_M, -LEVEL_M]
        return bool(((low <= point) & (point <= high)).all(axis=1).any())

    @cached_property
    def floor(self) -> np.ndarray:
        """The corners of its deck: of the faces that look down and lie level."""
        areas = vector_areas(self.mesh.corners)
        down = -areas[2] > 0.999 * np.linalg.norm(areas, axis=0)
        return self.mesh.vertices[np.unique(self.mesh.faces[down] if down.any() else self.mesh.faces)]


@dataclass(frozen=True, eq=False)
class Vessel:
    """`asymmetry` is 0 for a hull that is its own mirror image."""

    ship: Ship
    mesh: Mesh
    hull: Body
    spaces: dict[str, Space]
    asymmetry: float
    repairs: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def density(self) -> float:
        return self.ship.particulars.water_density

    def losses(self, flooded: Iterable[str]) -> dict[str, float]:
        """The share of each space that gives no buoyancy. One with freeing ports never gives any."""
        ported = {name: 1.0 for name, space in self.spaces.items() if space.compartment.freeing_ports}
        return {name: self.spaces[name].compartment.floodable for name in flooded} | ported

    def without(self, losses: dict[str, float]) -> Body:
        return Body.sum([(self.hull, 1.0), *((self.spaces[name].body, -share) for name, share in losses.items())])

    @cached_property
    def intact(self) -> Body:
        return self.without(self.losses([]))

    def openings(self, flooded: Collection[str]) -> np.ndarray:
        """The unprotected openings through which more could flood, as points."""
        counted = [each for each in self.ship.opening if each.leads_to not in flooded]
        points = [(o.x, side * o.y, o.z) for o in counted for side in ((1, -1) if o.both_sides else (1,))]
        return np.reshape(points, (-1, 3))

    def barrier_tops(self, flooded: Collection[str]) -> np.ndarray:
        """The corners at which the sea would pass over a barrier that stops short of the deckhead."""
        points: list[tuple[float, ...]] = []
        for barrier in self.ship.barrier:
            if sum(name in flooded for name in barrier.between) == 1:
                bounds = np.array([self.spaces[name].mesh.bounds for name in barrier.between])
                low, high = bounds[:, 0].max(axis=0), bounds[:, 1].min(axis=0)
                if low[2] + barrier.height < high[2] - LEVEL_M:
                    points += product((low[0], high[0]), (low[1], high[1]), [low[2] + barrier.height])
        return np.reshape(points, (-1, 3))

    def mirrored(self, names: Collection[str]) -> frozenset[str] | None:
        """The compartments that are the mirror images of these; None unless the ship is the same seen from there."""
        images = self._images
        if self.asymmetry > SYMMETRIC or not images.keys() >= {*names, *self.losses([])}:
            return None
        image = frozenset(images[name] for name in names)
        here, there = (
            {tuple(point) for point in np.concatenate([self.openings(each), self.barrier_tops(each)]).round(4).tolist()}
            for each in (names, image)
        )
        return image if here == {(x, -y, z) for x, y, z in there} else None

    @cached_property
    def _images(self) -> dict[str, str]:
        def shape(space: Space, side: int) -> tuple[object, ...]:
            each = space.compartment
            boxes = [np.sort(_box(part, self.mesh, clear=np.inf) * [1, side, 1], axis=0) for part in each.parts]
            barriers = sorted((b.height, b.hanging_deck or 0) for b in self.ship.barrier if space.name in b.between)
            return (
                space.is_roro,
                each.floodable,
                each.freeing_ports,
                *barriers,
                *sorted(tuple(b.ravel()) for b in boxes),
            )

        by_shape = {shape(space, 1): name for name, space in self.spaces.items()}
        return {name: image for name, space in self.spaces.items() if (image := by_shape.get(shape(space, -1)))}

    @cached_property
    def deck_m(self) -> float | None:
        """The height of the ro-ro deck: as stated, or else the floor of the lowest ro-ro space."""
        floors = [float(space.mesh.bounds[0, 2]) for space in self.spaces.values() if space.is_roro]
        stated = self.ship.particulars.deck_height
        return min(floors, default=None) if stated is None else stated

    def outline(self, height_m: float) -> np.ndarray:
        """The hull's edge at a height, as segments; from just below, in case the hull ends there."""
        segments = self.mesh.section(2, min(height_m, self.mesh.bounds[1, 2]) - 1e-9 * self.mesh.size)
        segments[:, :, 2] = np.minimum(height_m, self.mesh.bounds[1, 2])
        return segments

    @cached_property
    def deck_edge(self) -> np.ndarray | None:
        return None if self.deck_m is None else self.outline(self.deck_m)


def load_vessel(path: Path | str) -> Vessel:
    """Read a ship file and build her geometry."""
    return build_vessel(load_ship(path), Path(path))


def build_vessel(ship: Ship, path: Path) -> Vessel:
    """`path` is that of the ship file, beside which the hull's is looked for."""
    if ship.hull is None:
        raise InputError(f"{path} has no [hull]: give a mesh, offsets or a box")
    mesh, repairs = load_hull(ship.hull, ship.particulars, path.parent)
    hull, warnings = Body.of(mesh), size_warnings(mesh, ship.particulars)
    asymmetry = _asymmetry(hull)
    if asymmetry > LOPSIDED:
        warnings.append(
            f"the hull is not symmetric about y = 0: its two sides differ by {asymmetry * 100:.2g} % of its volume"
        )
    try:
        spaces = _spaces(ship, mesh)
        _require_one_deck(ship.particulars.deck_height, spaces.values())
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    vessel = Vessel(ship, mesh, hull, spaces, asymmetry, tuple(repairs), tuple(warnings))
    if vessel.deck_m is not None and not mesh.bounds[0, 2] < vessel.deck_m <= mesh.bounds[1, 2] + 1e-3 * mesh.size:
        low, high = mesh.bounds[:, 2]
        raise InputError(
            f"{path}: the deck at {vessel.deck_m:g} m is not within the hull, which lies from z = {low:z.4g} to "
            f"{high:z.4g} m; check deck_height, and unit and z_axis in [hull]"
        )
    return vessel


def _require_one_deck(deck_m: float | None, spaces: Collection[Space]) -> None:
    """Freeboard is measured to the deck, so none of the spaces that take water on it may begin lower."""
    given = [space for space in spaces if space.compartment.kind == "roro"]
    floors = {space.name: float(space.mesh.bounds[0, 2]) for space in [s for s in given if s.is_roro] or given}
    if not floors:
        return
    lowest = min(floors, key=floors.__getitem__)
    if deck_m is None and max(floors.values()) > floors[lowest] + LEVEL_M:
        raise InputError("the ro-ro spaces lie at several heights: give the ro-ro deck's as deck_height")
    if deck_m is not None and floors[lowest] < deck_m - LEVEL_M:
        raise InputError(
            f"deck_height is {deck_m:g} m, but the ro-ro space '{lowest}' begins at {floors[lowest]:.4g} m. Give "
            "the lowest part of the ro-ro deck, and make any hold beneath it a compartment of its own"
        )


def _asymmetry(hull: Body) -> float:
    length, breadth, depth = np.ptp(hull.bounds, axis=0)
    up = np.array([[tilt / length, 1 / breadth, rise / depth] for tilt, rise in ((0, 0), (0, 1), (1, 0.5), (-1, 0.5))])
    up /= np.linalg.norm(up, axis=1, keepdims=True)
    level = up @ (hull.bounds.mean(axis=0) * [1, 0, 1])
    volumes = hull.below(np.concatenate([up, up * [1, -1, 1]]), np.tile(level, 2)).volume.reshape(2, -1)
    return float(np.abs(volumes[0] - volumes[1]).max() / (2 * volumes.mean()))


def _box(limits: Limits, mesh: Mesh, *, clear: float = 0.01) -> np.ndarray:
    """A limit on or beyond the hull's own is moved clear of it, so that no cut has to follow the shell."""
    low, high = mesh.bounds
    box = np.array([span or (-np.inf, np.inf) for span in (limits.x, limits.y, limits.z)]).T
    slack, clear = 1e-9 * mesh.size, clear * mesh.size
    return np.array(
        [np.where(box[0] <= low + slack, low - clear, box[0]), np.where(box[1] >= high - slack, high + clear, box[1])]
    )


def _spaces(ship: Ship, mesh: Mesh) -> dict[str, Space]:
    if not ship.compartment:
        return {}
    from survival.hull.solids import Cutter

    cutter, least_m3, spaces = Cutter(mesh), 1e-10 * mesh.size**3, {}

    def part(box: np.ndarray) -> Mesh | None:
        cut = cutter.within([box]) if (box[1] - box[0] > 1e-9 * mesh.size).all() else None
        return cut if cut is not None and len(cut.faces) and cut.face_volumes().sum() > least_m3 else None

    boxes = {each.name: [_box(limits, mesh) for limits in each.parts] for each in ship.compartment}
    for each in ship.compartment:
        parts = [cut for box in boxes[each.name] if (cut := part(box))]
        if len(parts) < len(each.parts):
            spans = (
                f"{axis} {low:z.4g} to {high:z.4g}" for axis, (low, high) in zip("xyz", mesh.bounds.T, strict=True)
            )
            raise InputError(
                f"compartment '{each.name}' lies outside the hull, or one of its boxes does. The hull spans "
                f"{', '.join(spans)} m; if it should not, see unit, z_axis and shift under [hull]"
            )
        whole = parts[0] if len(parts) == 1 else cutter.within(boxes[each.name])
        bounds = np.array([cut.bounds for cut in parts])
        is_roro = each.kind == "roro" and whole.bounds[1, 2] > (ship.particulars.deck_height or -np.inf) + LEVEL_M
        spaces[each.name] = Space(each, whole, Body.of(whole), bounds, float(whole.face_volumes().sum()), is_roro)
    for first, second in combinations(boxes, 2):
        for one in boxes[first]:
            for other in boxes[second]:
                if shared := part(np.array([np.maximum(one[0], other[0]), np.minimum(one[1], other[1])])):
                    volume_m3 = shared.face_volumes().sum()
                    raise InputError(f"compartments '{first}' and '{second}' overlap by {volume_m3:.4g} m³")
    return spaces
