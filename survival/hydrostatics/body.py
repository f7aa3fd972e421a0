"""A solid, or a weighted sum of solids, and what of it lies below a plane."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from survival.hull.mesh import Mesh
from survival.hydrostatics.surface import SQUARE, Clusters, Triangles, surface_of


@dataclass(frozen=True, eq=False)
class Immersion:
    """For each plane, with q = (1, x, y, z): `solid` is ∫ q dV below it, and `plane` is ∫ q qᵀ dA in it."""

    solid: np.ndarray
    plane: np.ndarray

    @property
    def volume(self) -> np.ndarray:
        return self.solid[:, 0]

    @property
    def area(self) -> np.ndarray:
        return self.plane[:, 0, 0]


class Body:
    def __init__(self, parts: Sequence[tuple[Triangles | Clusters, float]], bounds: np.ndarray) -> None:
        small = [(surface, weight) for surface, weight in parts if isinstance(surface, Triangles)]
        large = [(surface, weight) for surface, weight in parts if isinstance(surface, Clusters)]
        self._parts: Sequence[tuple[Triangles | Clusters, float]] = parts
        if len(small) > 1:
            self._parts = [*large, (Triangles.joined(small), 1.0)]
        self.bounds, self.triangles = bounds, sum(len(surface) for surface, _ in parts)

    @classmethod
    def of(cls, mesh: Mesh) -> "Body":
        return cls([(surface_of(mesh.corners), 1.0)], mesh.bounds)

    @classmethod
    def sum(cls, terms: Sequence[tuple["Body", float]]) -> "Body":
        corners = np.concatenate([body.bounds for body, _ in terms])
        parts = [
            (surface, own * weight)
            for body, weight in terms
            if weight or len(terms) == 1
            for surface, own in body._parts
        ]
        return cls(parts, np.array([corners.min(axis=0), corners.max(axis=0)]))

    def span(self, up: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each direction, a level at which the body is all dry and one at which it is all under."""
        middle, reach = up @ self.bounds.mean(axis=0), np.abs(up) @ np.ptp(self.bounds, axis=0) * 0.500001
        return middle - reach, middle + reach

    def below(self, up: np.ndarray, level: np.ndarray) -> Immersion:
        """By the divergence theorem, with fields that vanish in the plane, so that no lid is needed."""
        terms = sum((weight * surface.wetted(up, level) for surface, weight in self._parts), np.zeros((len(up), 10)))
        moments = terms[:, SQUARE]
        height = np.concatenate([-level[:, None], up], axis=1)  # height·q is the height above the plane
        lift = np.concatenate([np.zeros((len(up), 1)), up], axis=1)
        first = (moments @ height[:, :, None])[:, :, 0]
        solid = first - lift * (first * height).sum(axis=1, keepdims=True) / 2
        onto_plane = np.eye(4) - lift[:, :, None] * height[:, None, :]
        return Immersion(solid, -onto_plane @ moments @ onto_plane.transpose(0, 2, 1))

    @property
    def volume(self) -> float:
        up = np.array([[0.0, 0.0, 1.0]])
        return float(self.below(up, self.span(up)[1]).volume[0])

    def filled(self, up: np.ndarray, volume: float, *, through: np.ndarray) -> Immersion:
        """Below the level at which it holds `volume`: Newton's method from a point, kept within a bracket."""
        low, high = self.span(up)
        level = up @ through
        for _ in range(80):
            found = self.below(up, level)
            short = volume - found.volume
            step = short / np.maximum(found.area, 1e-300 + 1e-12 * np.abs(short))
            settled = np.abs(short) <= 1e-3 * volume  # the last step is taken along the tangent
            if settled.all():
                break
            low, high = np.where(short > 0, level, low), np.where(short > 0, high, level)
            ahead = np.where((low < level + step) & (level + step < high), level + step, (low + high) / 2)
            level = np.where(settled, level, ahead)
        return Immersion(found.solid + found.plane[:, 0] * step[:, None], found.plane)
