"""The one integral from which all hydrostatics follows: ∮ (n·N) q qᵀ dA over the surface below a plane.

N is the outward normal, n the plane's upward normal, and q = (1, x, y, z). It is exact for triangles, is
taken for many planes at once, and is linear in the surface, so that a lost compartment is simply subtracted.
"""

from collections.abc import Sequence

import numpy as np

from survival.hull.mesh import vector_areas

CLUSTER = 32
FEWEST_TO_CLUSTER = 6000
PLANES_AT_ONCE = 8  # of a clustered surface; neighbouring angles cut nearly the same clusters
LARGEST_PRODUCT = 520_000  # multiplications in one matrix product; beyond it BLAS starts threads, which only spin
SQUARE = np.array([[0, 1, 2, 3], [1, 4, 5, 6], [2, 5, 7, 8], [3, 6, 8, 9]])  # the ten terms as a matrix
# By which corners are below the plane, as three bits: the corners from the one that is alone on its side.
_ORDER = (np.array([0, 0, 1, 2, 2, 1, 0, 0]) + np.arange(3)[:, None]) % 3
_TIP_SIGN = np.array([0.0, 1, 1, -1, 1, -1, -1, 0])
_AXES = np.arange(3)[:, None]

# Once glibc has freed a block this large, it keeps smaller ones for reuse and does not fetch fresh pages
# for each temporary array. That doubles the speed here, and elsewhere does no harm.
np.empty(3_000_000)


def _mean_terms(corners: np.ndarray, weight: np.ndarray | float = 1.0) -> np.ndarray:
    """The mean of q qᵀ over each triangle: a twelfth of the sum over its corners and over their sum."""
    points = np.empty((4, *corners.shape[1:]))
    points[:3] = corners
    np.add(corners[0] + corners[1], corners[2], out=points[3])
    terms = np.empty((10, corners.shape[2]))
    terms[0] = 12
    np.multiply(points[3], 4, out=terms[1:4])
    for axis, row in enumerate((4, 7, 9)):
        np.einsum("km,kjm->jm", points[:, axis], points[:, axis:], out=terms[row : row + 3 - axis])
    terms *= weight / 12
    return terms


class Triangles:
    """`corners` are by corner, axis and triangle; `areas` are vectors, and carry any weight."""

    def __init__(self, corners: np.ndarray, areas: np.ndarray, means: np.ndarray | None = None) -> None:
        self.corners, self.areas = corners, areas
        self.means = _mean_terms(corners) if means is None else means

    def __len__(self) -> int:
        return self.corners.shape[2]

    @classmethod
    def joined(cls, parts: Sequence[tuple["Triangles", float]]) -> "Triangles":
        return cls(
            np.concatenate([part.corners for part, _ in parts], axis=2),
            np.concatenate([part.areas * weight for part, weight in parts], axis=1),
            np.concatenate([part.means for part, _ in parts], axis=1),
        )

    def wetted(self, up: np.ndarray, level: np.ndarray) -> np.ndarray:
        """A row of ten terms for each plane up·p = level."""
        step = max(1, LARGEST_PRODUCT // (3 * len(self)))
        return np.concatenate([self._wetted(up[n : n + step], level[n : n + step]) for n in range(0, len(up), step)])

    def _wetted(self, up: np.ndarray, level: np.ndarray) -> np.ndarray:
        count = len(self)
        height = up @ self.corners  # by corner, plane and triangle
        a, b, c = (height < level[:, None]).view(np.uint8)
        flux = up @ self.areas
        # A triangle with two corners below counts whole, less its dry tip; one with one, by its wet tip.
        whole, step = flux * (a + b + c >= 2), max(1, LARGEST_PRODUCT // self.means.size)
        terms = np.concatenate([whole[n : n + step] @ self.means.T for n in range(0, len(up), step)])
        code = (a + 2 * b + 4 * c).ravel()
        (cut,) = (code - np.uint8(1) < 6).nonzero()
        if not len(cut):
            return terms
        (plane, triangle), code = np.divmod(cut, count), code.take(cut)
        order = _ORDER.take(code, axis=1)
        s = height.take(order * flux.size + cut) - level.take(plane)
        tip = self.corners.take((order * (3 * count) + triangle)[:, None] + count * _AXES)
        share = s[0] / (s[0] - s[1:])
        tip[1:] -= tip[0]
        tip[1:] *= share[:, None]
        tip[1:] += tip[0]
        tips = _mean_terms(tip, flux.take(cut) * share[0] * share[1] * _TIP_SIGN.take(code))
        starts = plane.searchsorted(np.arange(len(up) + 1))
        (planes,) = (starts[1:] > starts[:-1]).nonzero()
        terms[planes] += np.add.reduceat(tips, starts[planes], axis=1).T
        return terms


class Clusters:
    """A large surface in groups of neighbouring triangles. Only those at the waterline are looked into."""

    def __init__(self, corners: np.ndarray) -> None:
        order = _along_a_z_curve(corners.sum(axis=0))
        spare = -len(order) % CLUSTER
        corners = corners.take(np.append(order, np.full(spare, order[-1])), axis=2)
        areas = vector_areas(corners)
        areas[:, len(order) :] = 0
        self._corners, self._areas = corners.reshape(3, 3, -1, CLUSTER), areas.reshape(3, -1, CLUSTER)
        self._means = _mean_terms(corners).reshape(10, -1, CLUSTER)
        self._sums = (self._areas.transpose(1, 0, 2) @ self._means.transpose(1, 2, 0)).reshape(-1, 30)
        low, high = self._corners.min(axis=0).min(axis=2), self._corners.max(axis=0).max(axis=2)
        self._middle, self._half = (low + high) / 2, (high - low) / 2

    def __len__(self) -> int:
        return self._areas[0].size

    def wetted(self, up: np.ndarray, level: np.ndarray) -> np.ndarray:
        rows = []
        for n in range(0, len(up), PLANES_AT_ONCE):
            ups, levels = up[n : n + PLANES_AT_ONCE], level[n : n + PLANES_AT_ONCE]
            height = ups @ self._middle - levels[:, None]
            near = (np.abs(height) <= np.abs(ups) @ self._half * (1 + 1e-9) + 1e-12).any(axis=0)
            terms = np.einsum("ka,kat->kt", ups, (((height < 0) & ~near) @ self._sums).reshape(-1, 3, 10))
            if len(index := np.flatnonzero(near)):
                parts = (each.take(index, axis=-2) for each in (self._corners, self._areas, self._means))
                terms += Triangles(*(part.reshape(*part.shape[:-2], -1) for part in parts)).wetted(ups, levels)
            rows.append(terms)
        return np.concatenate(rows)


def _along_a_z_curve(points: np.ndarray) -> np.ndarray:
    """An order in which neighbours are mostly near one another. Cells are long, as a hull and its waterlines are."""
    low = points.min(axis=1, keepdims=True)
    cells = ((points - low) * (1023 / np.maximum(points.max(axis=1, keepdims=True) - low, 1e-30))).astype(np.int64)
    spread = sum(((np.arange(1024) >> bit) & 1) << 3 * bit for bit in range(10))
    return np.argsort(sum(np.take(spread, cells[axis]) << axis for axis in range(3)))


def surface_of(corners: np.ndarray) -> Triangles | Clusters:
    return Clusters(corners) if corners.shape[2] >= FEWEST_TO_CLUSTER else Triangles(corners, vector_areas(corners))
