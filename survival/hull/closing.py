"""Closing a mesh where that can be done without inventing hull: its deck, and cracks."""

import numpy as np

from survival.hull.mesh import Mesh, ladder
from survival.inputs import InputError

LEAST_DECK = 0.25  # of the hull's length times its breadth
LOWEST_DECK = 0.3  # of its height
WIDEST_CRACK = 1e-4  # of its length


def where(point: np.ndarray) -> str:
    return "x = {:z.4g}, y = {:z.4g}, z = {:z.4g} m".format(*point)


def flat_cap(plan: np.ndarray, loop: np.ndarray) -> np.ndarray:
    """Triangles that fill a loop of vertices and run its way round; `plan` holds two coordinates of each."""
    import manifold3d

    turn = 1 if _area(plan[loop]) >= 0 else -1
    loop = loop[::turn]
    return loop[manifold3d.triangulate([np.ascontiguousarray(plan[loop])])][:, ::turn]


def _area(points: np.ndarray) -> float:
    ahead = np.roll(points, -1, axis=0)
    return float((points[:, 0] * ahead[:, 1] - points[:, 1] * ahead[:, 0]).sum() / 2)


def close(mesh: Mesh, done: list[str]) -> Mesh:
    """The faces must already agree in their orientation."""
    caps, small = [], 0
    for loop in _loops(mesh):
        points = mesh.vertices[loop]
        if _is_deck(points, mesh):
            caps.append(_deck(mesh, loop))
            low, high = points[:, 2].min(), points[:, 2].max()
            heights = f"{low:.4g}" if high - low < 1e-6 * mesh.size else f"{low:.4g} to {high:.4g}"
            done.append(f"capped the open deck at z = {heights} m")
        elif len(loop) == 3 or _width(points) < WIDEST_CRACK * mesh.size:
            caps.append(np.column_stack([np.full(len(loop) - 2, loop[0]), loop[1:-1], loop[2:]]))
            small += 1
        else:
            upside_down = _is_deck(points * [1, 1, -1], Mesh(mesh.vertices * [1, 1, -1], mesh.faces))
            raise InputError(
                f"it has a hole {np.ptp(points, axis=0).max():.3g} m across near {where(points.mean(axis=0))}, "
                + (
                    "in its bottom. Is z_axis right?"
                    if upside_down
                    else "which is not its deck. Close it and export it again"
                )
            )
    if small:
        done.append(f"filled {small} cracks or single missing triangles")
    return mesh.with_faces(np.concatenate([mesh.faces, *caps])) if caps else mesh


def _loops(mesh: Mesh) -> list[np.ndarray]:
    """The rims of the holes, each running as a face that filled it would."""
    edges = mesh.edges
    free = edges.free()
    onward: dict[int, list[int]] = {}
    for start, end in zip(edges.head[free].tolist(), edges.tail[free].tolist(), strict=True):
        onward.setdefault(start, []).append(end)
    loops = []
    for start in list(onward):
        path, places = [start], {start: 0}
        while onward.get(path[-1]):
            vertex = onward[path[-1]].pop()
            if vertex in places:  # back on the path: two holes may touch at a corner
                loops.append(np.array(path[places[vertex] :]))
                for passed in path[places[vertex] + 1 :]:
                    del places[passed]
                del path[places[vertex] + 1 :]
            else:
                places[vertex] = len(path)
                path.append(vertex)
    return [loop for loop in loops if len(loop) > 2]


def _is_deck(points: np.ndarray, mesh: Mesh) -> bool:
    length, breadth, height = np.ptp(mesh.bounds, axis=0)
    high = points[:, 2].min() > mesh.bounds[0, 2] + LOWEST_DECK * height
    return bool(high and abs(_area(points)) > LEAST_DECK * length * breadth)


def _width(points: np.ndarray) -> float:
    """The mean width of a hole, from the fan that would fill it."""
    spokes = points - points[0]
    area = np.linalg.norm(np.cross(spokes[:-1], spokes[1:]), axis=1).sum() / 2
    return float(2 * area / np.linalg.norm(points - np.roll(points, 1, axis=0), axis=1).sum())


def _deck(mesh: Mesh, loop: np.ndarray) -> np.ndarray:
    """A deck with sheer is laid straight across, from side to side."""
    if np.ptp(mesh.vertices[loop, 2]) < 1e-6 * mesh.size:
        return flat_cap(mesh.vertices[:, :2], loop)
    x, y = mesh.vertices[loop, 0], np.abs(mesh.vertices[loop, 1])
    aft, fore = np.lexsort((y, x))[0], np.lexsort((y, -x))[0]
    loop = np.roll(loop, -aft)
    fore = (fore - aft) % len(loop)
    one, other = loop[: fore + 1], np.append(loop[fore:], loop[0])[::-1]
    keys = [np.maximum.accumulate(mesh.vertices[side, 0]) for side in (one, other)]
    faces = ladder(one, keys[0], other, keys[1])
    return faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)]
