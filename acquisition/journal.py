"""The append-only file that a run is written to while it lasts.

An HDF5 file is often unreadable after its writer is killed. A journal is readable up to its last whole
entry, so a run is recorded here and only then turned into a run file.
"""

import json
import os
import struct
import time
import zlib
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

import numpy as np

from acquisition.errors import RecordError
from acquisition.record import Attribute
from acquisition.recording import Header, Input, Recording

MAGIC = b"roro-basin journal 1\n"
SYNC_EVERY_S = 0.4
_FRAME = struct.Struct("<cII")  # kind, sequence number, length; then the payload and a CRC-32 of all that
_CRC = struct.Struct("<I")
_HEADER, _DRIVE, _SAMPLES, _ATTRIBUTES = b"H", b"D", b"S", b"A"


class Journal:
    """Writes a new journal, and never over an old one."""

    def __init__(self, path: Path, header: Header, drive_m: np.ndarray) -> None:
        self._file = path.open("xb")
        self._sequence = 0
        self._synced = 0.0
        try:
            self._file.write(MAGIC)
            self._append(_HEADER, json.dumps(asdict(header), allow_nan=False).encode())
            self._append(_DRIVE, drive_m.astype("<f4").tobytes())
            self._sync()
        except OSError:
            self._file.close()
            raise

    def add_samples(self, counts: np.ndarray) -> None:
        self._append(_SAMPLES, counts.astype("<i2", casting="equiv").tobytes())
        if time.monotonic() - self._synced >= SYNC_EVERY_S:
            self._sync()

    def set_attributes(self, **attributes: Attribute) -> None:
        """Add to the header's attributes, or replace some of them."""
        self._append(_ATTRIBUTES, json.dumps(attributes, allow_nan=False).encode())
        self._sync()

    def close(self) -> None:
        with self._file:
            self._sync()

    def _append(self, kind: bytes, payload: bytes) -> None:
        entry = _FRAME.pack(kind, self._sequence, len(payload)) + payload
        self._file.write(entry + _CRC.pack(zlib.crc32(entry)))
        self._file.flush()
        self._sequence += 1

    def _sync(self) -> None:
        os.fsync(self._file.fileno())
        self._synced = time.monotonic()


def read_journal(path: Path) -> tuple[Recording, int]:
    """Everything up to the first entry that is cut off or damaged, and how many bytes follow that."""
    data = path.read_bytes()
    entries = list(_entries(data)) if data.startswith(MAGIC) else []
    if [kind for kind, _ in entries[:2]] != [_HEADER, _DRIVE]:
        raise RecordError(f"{path.name} does not begin as a journal of this version does")
    fields = json.loads(entries[0][1])
    for kind, payload in entries:
        if kind == _ATTRIBUTES:
            fields["attributes"].update(json.loads(payload))
    header = Header(**{**fields, "inputs": tuple(Input(**each) for each in fields["inputs"])})
    samples = b"".join(payload for kind, payload in entries if kind == _SAMPLES)
    counts = np.frombuffer(samples, "<i2").reshape(-1, len(header.inputs))
    used = len(MAGIC) + sum(_FRAME.size + len(payload) + _CRC.size for _, payload in entries)
    return Recording(header, np.frombuffer(entries[1][1], "<f4"), counts), len(data) - used


def _entries(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    start, expected = len(MAGIC), 0
    while start + _FRAME.size <= len(data):
        kind, sequence, length = _FRAME.unpack_from(data, start)
        end = start + _FRAME.size + length
        if sequence != expected or data[end : end + _CRC.size] != _CRC.pack(zlib.crc32(data[start:end])):
            return
        yield kind, data[start + _FRAME.size : end]
        start, expected = end + _CRC.size, expected + 1
