"""Checking the frame of a MATLAB 5 file before SciPy, which trusts it and crashes the process where it is wrong."""

import math
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path

from acquisition.errors import RecordError
from acquisition.hdf5 import MOST_OBJECTS, require_size

DEEPEST = 20
_MATRIX, _COMPRESSED = 14, 15
_PLAIN = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CELL, _STRUCTURE, _OBJECT, _TEXT, _SPARSE, _FUNCTION, _OPAQUE = 1, 2, 3, 4, 5, 16, 17
_COMPLEX = 1 << 11


def require_sound(path: Path) -> None:
    require_size(path.stat().st_size)
    data = memoryview(path.read_bytes())
    frame = _Frame("<" if data[126:128] == b"IM" else ">")
    variables = list(frame.elements(data[128:], padded=False))
    # A compressed one says at its start how long it will become.
    starts = [zlib.decompressobj().decompress(body[:999], 8) for kind, body in variables if kind == _COMPRESSED]
    lengths = [8 + struct.unpack(frame.order + "II", start)[1] for start in starts]
    require_size(sum(lengths))
    for kind, body in variables:
        whole = memoryview(zlib.decompressobj().decompress(body, lengths.pop(0))) if kind == _COMPRESSED else None
        for inner, content in frame.elements(whole, padded=False) if whole else [(kind, body)]:
            _require(inner == _MATRIX)
            frame.check(content, 0)


def _require(sound: bool) -> None:
    if not sound:
        raise RecordError("it is damaged or cut off: a variable is not laid out as it declares")


class _Frame:
    def __init__(self, order: str) -> None:
        self.order, self._arrays, self._values = order, 0, 0

    def elements(self, data: memoryview, *, padded: bool = True) -> Iterator[tuple[int, memoryview]]:
        while len(data) >= 8:
            kind, length = struct.unpack_from(self.order + "II", data)
            if kind >> 16:  # a small one lies within its tag
                _require(kind >> 16 <= 4)
                yield kind & 0xFFFF, data[4 : 4 + (kind >> 16)]
                data = data[8:]
            else:
                _require(8 + length <= len(data))
                yield kind, data[8 : 8 + length]
                data = data[8 + length + padded * (-length % 8) :]

    def check(self, matrix: memoryview, depth: int) -> None:
        self._arrays += 1
        if depth > DEEPEST or self._arrays > MOST_OBJECTS:
            raise RecordError(f"it holds more than {MOST_OBJECTS:,} arrays or {DEEPEST} levels, which is the limit")
        if not (parts := list(self.elements(matrix))):
            return
        _require(len(parts) >= 3 and len(parts[0][1]) == 8)
        flags = struct.unpack_from(self.order + "I", parts[0][1])[0]
        kind, imaginary = flags & 0xFF, bool(flags & _COMPLEX)
        plain = {_CELL: 3, _STRUCTURE: 5, _OBJECT: 6, _TEXT: 4, _SPARSE: 6 + imaginary, _FUNCTION: 3, _OPAQUE: 4}
        heads = plain.get(kind, 4 + imaginary)
        _require(0 < kind <= _OPAQUE and [each in _PLAIN for each, _ in parts[:heads]] == [True] * heads)
        _require(all(each == _MATRIX for each, _ in parts[heads:]))
        inner = int(kind in (_FUNCTION, _OPAQUE))
        if kind not in (_SPARSE, _OPAQUE):
            shape = struct.unpack(f"{self.order}{len(parts[1][1]) // 4}i", parts[1][1])
            _require(len(shape) >= 2 and min(shape) >= 0)
            self._values += (count := math.prod(shape))
            require_size(8 * self._values)
            if kind in (_STRUCTURE, _OBJECT):
                longest = struct.unpack(self.order + "i", parts[heads - 2][1])[0]
                inner = count * (len(parts[heads - 1][1]) // max(1, longest))
            _require(count <= max(len(matrix), MOST_OBJECTS))
            inner = count if kind == _CELL else inner
        _require(len(parts) == heads + inner)
        for _, body in parts[heads:]:
            self.check(body, depth + 1)
