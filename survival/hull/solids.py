"""Exact cuts of closed meshes, by manifold3d."""

from collections.abc import Sequence

import numpy as np
from manifold3d import Manifold, Mesh64, OpType

from survival.hull.mesh import Mesh
from survival.inputs import InputError


def _solid(mesh: Mesh) -> Manifold:
    used, faces = np.unique(mesh.faces, return_inverse=True)
    try:
        solid = Manifold(Mesh64(np.ascontiguousarray(mesh.vertices[used]), faces.reshape(-1, 3).astype(np.uint64)))
        problem = "it is empty" if solid.is_empty() else None  # versions before 4 do not raise
    except Exception as error:
        problem = str(error)
    if problem:
        raise InputError(f"the hull cannot be cut into compartments: {problem}")
    return solid


def _mesh(solid: Manifold) -> Mesh:
    mesh = solid.to_mesh64()
    return Mesh(np.array(mesh.vert_properties)[:, :3], np.array(mesh.tri_verts, dtype=np.int64))


def united(meshes: Sequence[Mesh]) -> Mesh:
    return _mesh(Manifold.batch_boolean([_solid(mesh) for mesh in meshes], OpType.Add))


class Cutter:
    def __init__(self, hull: Mesh) -> None:
        self._hull = _solid(hull)

    def within(self, boxes: Sequence[np.ndarray]) -> Mesh:
        """The part of the hull inside any of these boxes, each given by its lowest and highest corner."""
        cubes = [Manifold.cube(tuple(high - low)).translate(tuple(low)) for low, high in boxes]
        return _mesh(self._hull ^ Manifold.batch_boolean(cubes, OpType.Add))
