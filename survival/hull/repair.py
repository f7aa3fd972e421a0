"""Making a closed, outward-facing solid of a mesh as it was exported, and saying what that took."""

import numpy as np

from survival.hull.closing import close, where
from survival.hull.mesh import Mesh, vector_areas
from survival.inputs import InputError

WELD_BITS = 20  # vertices within about a millionth of the hull's length are one
SEAM = 2e-5  # of the length: how far apart the two rims of a seam may lie
LARGEST_STRAY = 0.02  # of the surface


def repair(mesh: Mesh, *, breadth_m: float) -> tuple[Mesh, list[str]]:
    done: list[str] = []
    count = len(mesh.vertices)
    mesh = _sewn(_welded(mesh))
    if len(mesh.vertices) < count:
        done.append(f"welded {count:,} vertices into {len(mesh.vertices):,}")
    if _is_half(mesh, breadth_m):
        mesh = _mirrored(mesh)
        done.append("mirrored a half hull about y = 0")
    if (mesh.edges.counts != 2).any():
        mesh = _without_doubles(mesh, done)
    mesh, patch = _oriented(mesh, done)
    if len(mesh.edges.unbalanced()):
        mesh, patch = _oriented(close(_without_strays(mesh, patch, done), done), done)
    if len(bad := mesh.edges.unbalanced()):
        place = where(mesh.vertices[mesh.edges.tail[bad[0]]])
        raise InputError(f"it has inner walls or loose edges near {place}. Export the outer surface alone")
    return _outward(mesh, patch, done), done


def _proper(vertices: np.ndarray, faces: np.ndarray) -> Mesh:
    a, b, c = faces.T
    faces = faces[(a != b) & (b != c) & (c != a)]
    if len(faces) < 4:
        raise InputError("it has too few faces to hold anything")
    return Mesh(vertices, faces)


def _welded(mesh: Mesh) -> Mesh:
    low, axes = mesh.bounds[0], np.ascontiguousarray(mesh.vertices.T)
    cells = np.rint((axes - low[:, None]) * (2**WELD_BITS / (mesh.size or 1))).astype(np.int64)
    cells = np.clip(cells, -1, 2**WELD_BITS + 1) + 1  # a vertex that no face uses may lie anywhere
    keys = (cells[0] << 2 * (WELD_BITS + 1)) | (cells[1] << WELD_BITS + 1) | cells[2]
    order = np.argsort(keys)
    first = np.diff(keys[order], prepend=-1) != 0
    number = np.empty(len(keys), dtype=np.int64)
    number[order] = np.cumsum(first) - 1
    return _proper(mesh.vertices[order[first]], number[mesh.faces])


def _sewn(mesh: Mesh) -> Mesh:
    """Joins the vertices of open rims that all but meet, as those of neighbouring surfaces do."""
    edges = mesh.edges
    if not len(free := edges.free()):
        return mesh
    from scipy.spatial import KDTree

    rim = np.unique([edges.tail[free], edges.head[free]])
    points = mesh.vertices[rim]
    lengths = np.linalg.norm(mesh.vertices[edges.tail[free]] - mesh.vertices[edges.head[free]], axis=1)
    near = KDTree(points).query_pairs(min(SEAM * mesh.size, float(np.median(lengths)) / 4), output_type="ndarray")
    if not len(near):
        return mesh
    group = _components(len(rim), near[:, 0], near[:, 1])
    number = np.arange(len(mesh.vertices))
    number[rim] = rim[np.unique(group, return_index=True)[1]][group]
    kept, faces = np.unique(number[mesh.faces], return_inverse=True)
    return _proper(mesh.vertices[kept], faces.reshape(-1, 3))


def _components(count: int, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    graph = coo_array((np.ones(len(first), dtype=bool), (first, second)), shape=(count, count))
    return connected_components(graph, directed=False)[1]


def _is_half(mesh: Mesh, breadth_m: float) -> bool:
    """A whole hull that is drawn with y from one side also lies beside y = 0, but is twice as wide."""
    near, far = sorted(np.abs(mesh.bounds[:, 1]))
    if near > SEAM * mesh.size:
        return False
    edges = mesh.edges
    open_there = np.abs(mesh.vertices[edges.tail[edges.free()], 1]) <= SEAM * mesh.size
    return bool(far < 0.75 * breadth_m or (far > 1.5 * breadth_m and open_there.any()))


def _mirrored(mesh: Mesh) -> Mesh:
    central = np.abs(mesh.vertices[:, 1]) <= SEAM * mesh.size
    vertices = np.where(central[:, None], mesh.vertices * [1, 0, 1], mesh.vertices)
    faces = mesh.faces[~central[mesh.faces].all(axis=1)]
    image = np.where(central, 0, len(vertices)) + np.arange(len(vertices))
    return _proper(np.concatenate([vertices, vertices * [1, -1, 1]]), np.concatenate([faces, image[faces][:, ::-1]]))


def _without_doubles(mesh: Mesh, done: list[str]) -> Mesh:
    corners = np.sort(mesh.faces, axis=1)
    order = np.lexsort(corners.T)
    first = np.append(True, (corners[order[1:]] != corners[order[:-1]]).any(axis=1))
    if first.all():
        return mesh
    starts = np.flatnonzero(first)
    copies = np.diff(starts, append=len(first))
    done.append(f"dropped {np.count_nonzero(~first):,} doubled faces")
    single = mesh.with_faces(mesh.faces[order[first]])
    # A face that is there twice may be a wall between two closed parts, which then goes altogether.
    neither = mesh.with_faces(mesh.faces[order[starts[copies != 2]]])
    odd = [np.count_nonzero(each.edges.counts % 2) if len(each.faces) else np.inf for each in (single, neither)]
    if odd[1] < odd[0] and len(neither.faces) > len(single.faces) / 2:
        done[-1] = f"dropped {len(mesh.faces) - len(neither.faces):,} doubled faces"
        return neither
    return single


def _oriented(mesh: Mesh, done: list[str]) -> tuple[Mesh, np.ndarray]:
    """Each face turned to agree with most of its patch, and the number of that patch."""
    one, other = mesh.edges.pairs()
    agree = mesh.edges.tail[one] != mesh.edges.tail[other]
    count, one, other = len(mesh.faces), one // 3, other // 3
    if agree.all():
        return mesh, _components(count, one, other)
    # Each face twice, as it is and turned over: neighbours are joined in the way in which they agree.
    across = np.where(agree, other, other + count)
    side = _components(2 * count, np.append(one, one + count), np.append(across, (across + count) % (2 * count)))
    as_is, turned = side[:count], side[count:]
    if (as_is == turned).any():
        raise InputError("its surface has no inside and outside. Export it again as a closed solid")
    votes = np.bincount(as_is, minlength=side.max() + 1)
    wrong = (votes[as_is] < votes[turned]) | ((votes[as_is] == votes[turned]) & (as_is > turned))
    done.append(f"turned {np.count_nonzero(wrong):,} faces that faced the other way")
    patch = np.unique(np.minimum(as_is, turned), return_inverse=True)[1]
    return mesh.with_faces(np.where(wrong[:, None], mesh.faces[:, ::-1], mesh.faces)), patch


def _without_strays(mesh: Mesh, patch: np.ndarray, done: list[str]) -> Mesh:
    """Small patches with a free edge: loose faces and fins, which hold no volume."""
    area = np.bincount(patch, np.linalg.norm(vector_areas(mesh.corners), axis=0))
    stray = np.zeros(len(area), dtype=bool)
    stray[patch[mesh.edges.free() // 3]] = True
    stray &= area < LARGEST_STRAY * area.sum()
    if area[stray].sum() > area.sum() / 4:
        raise InputError(f"it is in {len(area):,} loose pieces whose edges do not meet. Join them and export it again")
    if not stray.any():
        return mesh
    done.append(f"dropped {np.count_nonzero(stray[patch]):,} stray faces")
    return _oriented(mesh.with_faces(mesh.faces[~stray[patch]]), done)[0]


def _outward(mesh: Mesh, patch: np.ndarray, done: list[str]) -> Mesh:
    if patch.any() and (mesh.edges.counts != 2).any():  # patches that meet along shared edges are one body
        patch = _components(len(mesh.vertices), mesh.edges.tail, mesh.edges.head)[mesh.faces[:, 0]]
    volumes = np.bincount(patch, mesh.face_volumes())
    solid = np.abs(volumes) > 1e-9 * mesh.size**3
    if not solid.any():
        raise InputError("it encloses no volume")
    if (volumes[solid] < 0).any():
        done.append("turned it outside out")
        mesh = mesh.with_faces(np.where((volumes < 0)[patch, None], mesh.faces[:, ::-1], mesh.faces))
    if solid.sum() > 1:  # a skeg or a rudder may overlap the hull, and must not count twice
        from survival.hull.solids import united

        done.append(f"joined {solid.sum()} separate bodies")
        return united([mesh.with_faces(mesh.faces[patch == number]) for number in np.flatnonzero(solid)])
    return mesh if solid[patch].all() else mesh.with_faces(mesh.faces[solid[patch]])
