"""A mesh of triangles, and which of them meet along each edge."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np


@dataclass(frozen=True, eq=False)
class Edges:
    """Side `n` of the mesh is side `n % 3` of face `n // 3`. `order` lists the sides edge by edge."""

    tail: np.ndarray
    head: np.ndarray
    order: np.ndarray
    starts: np.ndarray
    counts: np.ndarray

    def pairs(self) -> tuple[np.ndarray, np.ndarray]:
        """The two sides of each edge that has just two."""
        first = self.starts[self.counts == 2]
        return self.order[first], self.order[first + 1]

    def free(self) -> np.ndarray:
        return self.order[self.starts[self.counts == 1]]

    def unbalanced(self) -> np.ndarray:
        """One side of each edge that is not run as often one way as the other; a closed mesh has none."""
        balance = np.add.reduceat(np.where(self.tail < self.head, 1, -1)[self.order], self.starts)
        return self.order[self.starts[balance != 0]]


@dataclass(frozen=True, eq=False)
class Mesh:
    """Once repaired it is closed, and its faces run anticlockwise as seen from outside."""

    vertices: np.ndarray
    faces: np.ndarray

    @property
    def corners(self) -> np.ndarray:
        """By corner, axis and face."""
        return np.stack([self.vertices.T.take(corner, axis=1) for corner in self.faces.T])

    @cached_property
    def bounds(self) -> np.ndarray:
        used = np.zeros(len(self.vertices), dtype=bool)
        used[self.faces] = True
        points = np.ascontiguousarray(self.vertices[used].T)
        return np.array([points.min(axis=1), points.max(axis=1)])

    @property
    def size(self) -> float:
        return float(np.ptp(self.bounds, axis=0).max())

    @cached_property
    def edges(self) -> Edges:
        tail, head = self.faces.ravel(), np.roll(self.faces, -1, axis=1).ravel()
        keys = np.minimum(tail, head) * len(self.vertices) + np.maximum(tail, head)
        order = np.argsort(keys)
        starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
        return Edges(tail, head, order, starts, np.diff(starts, append=len(keys)))

    def with_faces(self, faces: np.ndarray) -> "Mesh":
        return Mesh(self.vertices, faces)

    def face_volumes(self) -> np.ndarray:
        """Those of the tetrahedra from the origin, which add up to a closed mesh's own."""
        corners = self.corners
        return (vector_areas(corners) * corners[0]).sum(axis=0) / 3

    def section(self, axis: int, level: float) -> np.ndarray:
        """Where a plane square to an axis cuts the mesh: by segment, end and axis. The solid is to the left."""
        height = self.vertices[:, axis] - level
        below = (height < 0)[self.faces]
        cut = below.any(axis=1) & ~below.all(axis=1)
        faces, below = self.faces[cut], below[cut]
        ahead, ahead_below = np.roll(faces, -1, axis=1), np.roll(below, -1, axis=1)
        ends = []
        for side in (~below & ahead_below, below & ~ahead_below):
            a, b = faces[side], ahead[side]
            share = height[a] / (height[a] - height[b])
            ends.append(self.vertices[a] + share[:, None] * (self.vertices[b] - self.vertices[a]))
        return np.stack(ends, axis=1)


def vector_areas(corners: np.ndarray) -> np.ndarray:
    """By axis and face."""
    u, v = corners[1] - corners[0], corners[2] - corners[0]
    return np.array([u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]]) / 2


def box_mesh(low: tuple[float, float, float], high: tuple[float, float, float]) -> Mesh:
    vertices = np.array([[(low, high)[(n >> axis) & 1][axis] for axis in range(3)] for n in range(8)], dtype=float)
    quads = np.array([[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]])
    return Mesh(vertices, np.concatenate([quads[:, :3], quads[:, [0, 2, 3]]]))


def ladder(first: np.ndarray, first_keys: np.ndarray, second: np.ndarray, second_keys: np.ndarray) -> np.ndarray:
    """Triangles between two rows of vertices, advancing along whichever is behind by its keys."""
    keys = np.concatenate([first_keys[1:] + first_keys[:-1], second_keys[1:] + second_keys[:-1]])
    on_first = np.argsort(keys, kind="stable") < len(first) - 1
    i, j = np.cumsum(on_first), np.cumsum(~on_first)
    return np.column_stack([first[i - on_first], np.where(on_first, first[i], second[j]), second[j - ~on_first]])
