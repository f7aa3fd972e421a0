"""The append-only file that a run is written to while it lasts.

An HDF5 file is often unreadable after its writer is killed. A journal is readable up to its last whole
entry, so a run is recorded here and only then turned into a run file. Neither holds the run in memory.
"""

import json
import os
import struct
import threading
import zlib
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from acquisition.errors import RecordError
from acquisition.record import Attribute
from acquisition.recording import Header, Input, Stream
from acquisition.run import Run, Signal
from acquisition.runfile import CHUNK, Piece

MAGIC = b"roro-basin journal 1\n"
RESERVE = ".reserve"
RESERVE_S = 20.0
SYNC_EVERY_S = 0.4
_FRAME = struct.Struct("<cII")  # kind, sequence number, length; then the payload and a CRC-32 of all that
_CRC = struct.Struct("<I")
_BLOCK = struct.Struct("<Bc")  # the stream's number, and the type of its samples
_HEADER, _DRIVE, _SAMPLES, _ATTRIBUTES = b"H", b"D", b"S", b"A"
_TYPES: dict[bytes, np.dtype] = {b"h": np.dtype("<i2"), b"f": np.dtype("<f4")}


class Journal:
    """Writes a new journal, and never over an old one. Several threads may add to it.

    A second file holds back room on the disk. If the disk fills, that room takes what is sampled while the flap
    stops, and how the run ended; `disk_fault` then says that it must end.
    """

    def __init__(self, path: Path, header: Header, drive_m: np.ndarray) -> None:
        self.disk_fault: OSError | None = None
        self._file, self._reserve = path.open("xb", buffering=0), path.with_suffix(RESERVE)
        self._lock = threading.Lock()
        self._sequence, self._closed = 0, threading.Event()
        try:
            self._write(MAGIC)
            self._append(_HEADER, json.dumps(asdict(header), allow_nan=False).encode())
            self._append(_DRIVE, drive_m.astype("<f4").tobytes())
            self._sync()
            values = RESERVE_S * sum(each.rate_hz * len(each.inputs) for each in header.streams)
            self._reserve.write_bytes(os.urandom(4 * round(values) + 65_536))  # zeros might take no room
        except OSError:
            self._file.close()
            self._reserve.unlink(missing_ok=True)
            path.unlink()
            raise
        self._syncing = threading.Thread(target=self._keep_synced, daemon=True)
        self._syncing.start()

    def add_samples(self, stream: int, block: np.ndarray) -> None:
        code = b"h" if block.dtype.kind == "i" else b"f"
        self._append(_SAMPLES, _BLOCK.pack(stream, code) + block.astype(_TYPES[code]).tobytes())

    def set_attributes(self, **attributes: Attribute) -> None:
        """Add to the header's attributes, or replace some of them."""
        self._append(_ATTRIBUTES, json.dumps(attributes, allow_nan=False).encode())

    def close(self) -> None:
        self._closed.set()
        self._syncing.join()
        with self._lock, self._file:
            self._reserve.unlink(missing_ok=True)
            self._sync()

    def _append(self, kind: bytes, payload: bytes) -> None:
        with self._lock:
            entry = _FRAME.pack(kind, self._sequence, len(payload)) + payload
            entry += _CRC.pack(zlib.crc32(entry))
            try:
                self._write(entry)
            except OSError as error:
                self.disk_fault = self.disk_fault or error
                self._reserve.unlink(missing_ok=True)
                self._write(entry)
            self._sequence += 1

    def _write(self, data: bytes) -> None:
        """All or nothing: a torn entry would hide those after it."""
        end, left = self._file.tell(), memoryview(data)
        try:
            while left:
                left = left[self._file.write(left) :]
        except OSError:
            self._file.truncate(self._file.seek(end))
            raise

    def _keep_synced(self) -> None:
        """In a thread of its own, since a busy disk can take seconds over it."""
        while not self._closed.wait(SYNC_EVERY_S):
            try:
                self._sync()
            except OSError as error:
                self.disk_fault = self.disk_fault or error

    def _sync(self) -> None:
        os.fsync(self._file.fileno())


@dataclass(frozen=True, eq=False)
class Journalled:
    """A journal up to its first entry that is cut off or damaged.

    The signals of `run` give only their length and type, and `pieces` their samples. `unread` bytes follow, and are
    `damaged` if they are more than one entry that was being written.
    """

    path: Path
    streams: tuple[Stream, ...]
    run: Run
    unread: int
    damaged: bool

    def pieces(self) -> Iterator[Piece]:
        """In whole chunks of the run file."""
        waiting: list[list[np.ndarray]] = [[] for _ in self.streams]
        rows, done = [0] * len(waiting), [0] * len(waiting)

        def handed_over(number: int, count: int) -> Iterator[Piece]:
            blocks = np.concatenate(waiting[number])
            for column, each in enumerate(self.streams[number].inputs):
                yield each.name, done[number], np.ascontiguousarray(blocks[:count, column])
            waiting[number] = [blocks[count:].copy()]
            rows[number], done[number] = rows[number] - count, done[number] + count

        for kind, payload in _entries(self.path):
            if kind == _SAMPLES:
                number, block = _samples(payload, self.streams)
                waiting[number].append(block)
                rows[number] += len(block)
                if rows[number] >= CHUNK:
                    yield from handed_over(number, rows[number] // CHUNK * CHUNK)
        for number, count in enumerate(rows):
            if count:
                yield from handed_over(number, count)


def read_journal(path: Path) -> Journalled:
    entries = _entries(path)
    (first, header), (second, drive) = (next(entries, (b"", b"")) for _ in range(2))
    if (first, second) != (_HEADER, _DRIVE):
        raise RecordError(f"{path.name} does not begin as a journal of this version does")
    fields = json.loads(header)
    streams = tuple(
        Stream(**{**each, "inputs": tuple(Input(**one) for one in each["inputs"])}) for each in fields["streams"]
    )
    rows, types = [0] * len(streams), [_TYPES[b"h"]] * len(streams)
    used = len(MAGIC) + len(header) + len(drive) + 2 * (_FRAME.size + _CRC.size)
    for kind, payload in entries:
        used += _FRAME.size + len(payload) + _CRC.size
        if kind == _ATTRIBUTES:
            fields["attributes"].update(json.loads(payload))
        else:
            number, block = _samples(payload, streams)
            rows[number], types[number] = rows[number] + len(block), np.result_type(types[number], block)
    if unread := path.stat().st_size - used:
        fields["attributes"]["journal_bytes_unread"] = unread
    run = Run(
        attributes=fields["attributes"],
        signals={
            each.name: Signal(np.broadcast_to(np.zeros(1, kind), count), stream.about(each))
            for stream, count, kind in zip(streams, rows, types, strict=True)
            for each in stream.inputs
        },
        texts=fields["texts"],
        drive=Signal(np.frombuffer(drive, "<f4"), {"unit": "m", "rate_hz": fields["drive_rate_hz"]}),
    )
    a_second = max(kind.itemsize * each.rate_hz * len(each.inputs) for each, kind in zip(streams, types, strict=True))
    return Journalled(path, streams, run, unread, damaged=unread > a_second + 1024)


def is_cut_short(path: Path) -> bool:
    """Whether the file ends within its header or its drive, as when its writer was killed before any sample."""
    with path.open("rb") as file:
        if (start := file.read(len(MAGIC))) != MAGIC:
            return MAGIC.startswith(start)
        for _ in range(2):
            if len(frame := file.read(_FRAME.size)) < _FRAME.size:
                return True
            file.seek(_FRAME.unpack(frame)[2] + _CRC.size, os.SEEK_CUR)
        return file.tell() > path.stat().st_size


def _samples(payload: bytes, streams: tuple[Stream, ...]) -> tuple[int, np.ndarray]:
    number, code = _BLOCK.unpack_from(payload)
    return number, np.frombuffer(payload, _TYPES[code], offset=_BLOCK.size).reshape(-1, len(streams[number].inputs))


def _entries(path: Path) -> Iterator[tuple[bytes, bytes]]:
    size, expected = path.stat().st_size, 0
    with path.open("rb") as file:
        if file.read(len(MAGIC)) != MAGIC:
            return
        while len(frame := file.read(_FRAME.size)) == _FRAME.size:
            kind, sequence, length = _FRAME.unpack(frame)
            if sequence != expected or file.tell() + length > size:
                return
            payload = file.read(length)
            if file.read(_CRC.size) != _CRC.pack(zlib.crc32(payload, zlib.crc32(frame))):
                return
            yield kind, payload
            expected += 1
