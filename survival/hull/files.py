"""Reading STL, OBJ and PLY, gzipped or not."""

import gzip
import io
import re
import zlib
from array import array
from collections import defaultdict
from itertools import count, pairwise
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from survival.hull.mesh import Mesh
from survival.inputs import InputError

MOST_TRIANGLES = 2_000_000
MOST_BYTES = 600 << 20
BLOCK_BYTES, LONGEST_VERTEX = 8 << 20, 250


def read_mesh(path: Path) -> Mesh:
    """The content decides the format. Nothing that the file refers to, such as materials, is opened."""
    data = _unpacked(path)
    kind, declared = _recognise(data)
    if kind is None:
        raise InputError(f"{path} is not a whole STL, OBJ or PLY file")
    _require_few_enough(path, declared)
    try:
        vertices, faces = _parse(data, kind)
    except Exception as error:  # trimesh raises whatever its parsers happen to meet
        mixed = ", or be binary and mix triangles with other faces: export triangles" * (kind == "PLY")
        raise InputError(f"{path} cannot be read as {kind} ({error}); it may be damaged or cut off{mixed}") from None
    _require_few_enough(path, len(faces))
    if not len(faces) or faces.min() < 0 or faces.max() >= len(vertices):
        raise InputError(f"{path} holds no faces, or faces whose corners are not there")
    if not (np.abs(vertices) < 1e9).all():
        raise InputError(f"{path} holds coordinates that are not numbers, or are absurdly large")
    return Mesh(vertices, faces)


def _require_few_enough(path: Path, faces: int) -> None:
    if faces > MOST_TRIANGLES:
        raise InputError(f"{path} has {faces:,} triangles; the limit is {MOST_TRIANGLES:,}. Export a coarser mesh")


def _unpacked(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            packed = file.read(2) == b"\x1f\x8b"
            file.seek(0)
            too_large = path.stat().st_size > MOST_BYTES
            data = b"" if too_large else gzip.GzipFile(fileobj=file).read(MOST_BYTES + 1) if packed else file.read()
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"the hull file {path} cannot be read: {getattr(error, 'strerror', None) or error}") from None
    if too_large or len(data) > MOST_BYTES:
        raise InputError(f"{path} holds more than {MOST_BYTES >> 20} MB, which is the limit")
    if data[:2] in (b"\xff\xfe", b"\xfe\xff") and _recognise(data)[0] is None:
        return data.decode("utf-16", "replace").encode()
    return data.removeprefix(b"\xef\xbb\xbf")


def _recognise(data: bytes) -> tuple[str | None, int]:
    """The format and its count of faces. Binary STL is known by its length, since it too may begin "solid"."""
    faces = int.from_bytes(data[80:84], "little")
    if faces and 0 <= len(data) - 84 - 50 * faces < 50:
        return "binary STL", faces
    head = data[:4096].lstrip().lower()
    if head.startswith(b"ply"):
        match = re.search(rb"element face (\d{1,15})", head)
        return "PLY", int(match[1]) if match else 0
    if head.startswith(b"solid") and b"facet" in head:
        return "STL", data.count(b"endfacet") if len(data) > 50 * MOST_TRIANGLES else 0
    if re.search(rb"(?m)^[ \t]*v[ \t]", data[:1_000_000]):
        return "OBJ", data.count(b"\nf ")
    return (None, 0) if faces <= MOST_TRIANGLES or len(data) < 50 * MOST_TRIANGLES else ("binary STL", faces)


def _vertex_texts(block: bytes) -> list[bytes]:
    """What follows each "vertex" on its line; found by numpy, which is several times as fast as a pattern."""
    letters = np.frombuffer(block + b"\n" * (LONGEST_VERTEX + 8), np.uint8)
    starts = np.flatnonzero(letters == ord("v"))
    starts = starts[sliding_window_view(letters, 6)[starts].view("S6")[:, 0] == b"vertex"] + 6
    ends = np.flatnonzero(letters == ord("\n"))
    lengths = ends[ends.searchsorted(starts)] - starts
    if (width := int(lengths.max(initial=1))) > LONGEST_VERTEX:
        raise ValueError("a vertex does not end its line")
    rows = sliding_window_view(letters, width)[starts]
    rows *= np.arange(width, dtype=np.uint8) < lengths.astype(np.uint8)[:, None]
    return rows.view(f"S{width}")[:, 0].tolist()


def _ascii_stl(data: bytes) -> tuple[np.ndarray, np.ndarray]:
    """Each vertex is written about six times, and is converted once."""
    data = data if b"\n" in data[:4096] else data.replace(b"\r", b"\n")
    data = data if b"vertex" in data[:4096] else data.lower()
    if b"endsolid" not in data[-4096:].lower():
        raise ValueError("it has no endsolid")
    numbers: defaultdict[bytes, int] = defaultdict(count().__next__)
    corners, file = [], io.BytesIO(data)
    file.readline()  # the solid's name, which may be anything; so may that on the last line
    end = data.rfind(b"endloop")
    while block := file.read(max(0, min(BLOCK_BYTES, end - file.tell()))):
        corners.append(np.fromiter(map(numbers.__getitem__, _vertex_texts(block + file.readline())), np.int64))
    if sum(map(len, corners)) != 3 * data.count(b"endloop"):
        raise ValueError("a facet has other than three vertices")
    return np.loadtxt(list(numbers), ndmin=2, usecols=(0, 1, 2)), np.concatenate(corners).reshape(-1, 3)


def _obj(data: bytes) -> tuple[np.ndarray, np.ndarray]:
    """A negative index counts back from its own line; trimesh counts from the end of the file."""
    vertices: list[bytes] = []
    corners = array("q")
    lines = data.replace(b"\\\r\n", b" ").replace(b"\\\n", b" ")
    for match in re.finditer(rb"(?m)^[ \t]*([vf])[ \t]([^#\r\n]*)", lines):
        if match[1] == b"v":
            vertices.append(match[2])
            continue
        numbers = (int(corner.partition(b"/")[0]) for corner in match[2].split())
        first, *others = (number - 1 if number >= 0 else number + len(vertices) for number in numbers)
        for second, third in pairwise(others):
            corners.extend((first, second, third))
    return np.loadtxt(vertices, ndmin=2, usecols=(0, 1, 2)), np.array(corners).reshape(-1, 3)


def _parse(data: bytes, kind: str) -> tuple[np.ndarray, np.ndarray]:
    if kind in ("STL", "OBJ"):
        return _ascii_stl(data) if kind == "STL" else _obj(data)
    from trimesh.exchange import ply, stl
    from trimesh.geometry import triangulate_quads

    if kind == "PLY":
        loaded = ply.load_ply(io.BytesIO(data), skip_materials=True, fix_texture=False)
    else:
        loaded = stl.load_stl_binary(io.BytesIO(data[: 84 + 50 * int.from_bytes(data[80:84], "little")]))
    faces = triangulate_quads(loaded["faces"])
    return np.asarray(loaded["vertices"], dtype=float)[:, :3], np.asarray(faces, dtype=np.int64)
