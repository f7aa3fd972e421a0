"""The HDF5 run file. Its layout is described in docs/formats.md."""

import hashlib
import json
import math
import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from acquisition.errors import RecordError
from acquisition.hdf5 import MOST_BYTES, damage_told, opened, plain, require_size
from acquisition.record import Attribute, Channel, Record
from acquisition.run import Run, Signal

FORMAT = "roro-basin run"
VERSION = 1
_FLAGS = {"simulated", "calm"}  # stored as 0 or 1: h5py would write an enumeration, which MATLAB reads as text
CHUNK = 1 << 16
MOST_IN_MEMORY = 32 << 20  # bytes of a file
MOST_VALUES = MOST_BYTES // 64  # of one channel
Piece = tuple[str, int, np.ndarray]  # a channel's name, the number of a sample, and the samples from there on
Pieces = Callable[[], Iterable[Piece]]


def write_run(path: Path, run: Run, pieces: Pieces | None = None) -> None:
    """Write beside `path`, read it all back, and only then give it its name. Never over an existing file.

    A run too long for memory comes in `pieces`, and its signals then give only their length and type.
    """
    if path.exists():
        raise FileExistsError(f"{path.name} exists already, and a finished run is never rewritten")
    pieces = pieces or (lambda: ((name, 0, signal.stored) for name, signal in run.signals.items()))
    partial = path.with_name(path.name + ".partial")
    try:
        with h5py.File(partial, "w", rdcc_nbytes=0) as file:
            _fill(file, run, pieces)
        with partial.open("r+b") as written:
            os.fsync(written.fileno())
        if not holds(partial, run, pieces):
            raise OSError(f"{path.name} did not read back as it was written")
        partial.rename(path)
    except (RuntimeError, RecordError) as error:  # how HDF5 reports a full disk
        raise OSError(f"{path.name} could not be written: {error}") from error
    finally:
        partial.unlink(missing_ok=True)


def _fill(file: h5py.File, run: Run, pieces: Pieces) -> None:
    file.attrs.update(format=FORMAT, format_version=VERSION)
    file.attrs.update({key: int(value) if key in _FLAGS else value for key, value in run.attributes.items()})
    file["contents"] = _contents(run)
    channels = {name: _compressed(file, f"channels/{name}", signal.stored) for name, signal in run.signals.items()}
    for name, signal in run.signals.items():
        channels[name].attrs.update(signal.about)
    for name, first, values in pieces():
        channels[name][first : first + len(values)] = values
    for name, values in _other_series(run).items():
        _compressed(file, name, values)[:] = values
    if run.drive:
        file["drive"].attrs.update(run.drive.about)
    texts = file.create_group("texts")
    for name, text in run.texts.items():
        texts[name] = text


def _contents(run: Run) -> str:
    about = {name: signal.about for name, signal in run.signals.items()}
    return json.dumps({"attributes": run.attributes, "channels": about, "drive": run.drive and run.drive.about})


def _other_series(run: Run) -> dict[str, np.ndarray]:
    times = {f"times/{name}": signal.time_s for name, signal in run.signals.items() if signal.time_s is not None}
    return times | ({"drive": run.drive.stored} if run.drive else {})


def _compressed(file: h5py.File, path: str, like: np.ndarray) -> h5py.Dataset:
    filters = {"chunks": (min(len(like), CHUNK),), "compression": "gzip", "shuffle": True, "fletcher32": True}
    return file.create_dataset(path, like.shape, like.dtype, **(filters if len(like) else {}))


def holds(path: Path, run: Run, pieces: Pieces) -> bool:
    """Whether the file is this very run."""
    with damage_told(path.name), h5py.File(path, "r", locking=False, rdcc_nbytes=0) as file:
        if plain(file["contents"][()]) != _contents(run):
            return False
        channels = {name: file["channels"][name] for name in run.signals}
        return (
            {name: plain(text[()]) for name, text in file["texts"].items()} == run.texts
            and all(channels[name].shape == signal.stored.shape for name, signal in run.signals.items())
            and all(_same(file[name][()], values) for name, values in _other_series(run).items())
            and all(_same(channels[name][first : first + len(values)], values) for name, first, values in pieces())
        )


def _same(found: np.ndarray, meant: np.ndarray) -> bool:
    return np.array_equal(found, meant, equal_nan=meant.dtype.kind == "f")


def is_run(file: h5py.File) -> bool:
    return plain(file.attrs.get("format")) == FORMAT


def is_run_file(path: Path) -> bool:
    if not (path.is_file() and h5py.is_hdf5(path)):
        return False
    with opened(path) as file:
        return is_run(file)


def run_image(path: Path) -> tuple[bytes | Path, str]:
    """What `RunFile` opens, and its SHA-256: the file's bytes or, if they are too many for memory, its path."""
    with path.open("rb") as file:
        if os.fstat(file.fileno()).st_size > MOST_IN_MEMORY:
            return path, hashlib.file_digest(file, "sha256").hexdigest()
        data = file.read()
    return data, hashlib.sha256(data).hexdigest()


def read_run(path: Path) -> "RunFile":
    return RunFile(path if path.stat().st_size > MOST_IN_MEMORY else path.read_bytes(), path.name)


class RunFile:
    """A run file, of which only the parts that are asked for are decoded.

    Given its bytes, what is read is what was hashed, and no handle stays open on the disk. The attributes come from
    their copy in /contents, since HDF5 takes longer over fifty of them than over a channel.
    """

    def __init__(self, image: bytes | Path, name: str) -> None:
        self._name = name
        self._times: dict[tuple[float, float, int], np.ndarray] = {}
        with damage_told(name):
            if isinstance(image, Path):
                file = h5py.File(image, "r", locking=False, rdcc_nbytes=0)
            else:
                file = h5py.File(h5py.h5f.open_file_image(image))
            if not is_run(file):
                raise RecordError(f"{name} is not a roro-basin run file")
            if (version := plain(file.attrs["format_version"])) != VERSION:
                raise RecordError(f"{name} has run format {version}; a later roro-basin is needed to read it")
            self._items: dict[str, Any] = {"": file.id}
            contents = json.loads(self._text("contents"))
            self.attributes: dict[str, Attribute] = dict(contents["attributes"])
            self.channels: dict[str, dict[str, Any]] = {key: dict(each) for key, each in contents["channels"].items()}

    def channel(self, name: str) -> Channel:
        """One signal in its unit."""
        with damage_told(self._name):
            signal = self._signal(name)
            about, time_s = signal.about, signal.time_s
            gain, offset, rate_hz, start_s = (float(about[key]) for key in ("gain", "offset", "rate_hz", "start_s"))
            values = signal.stored.astype(float) * gain + offset
            if time_s is None and (time_s := self._times.get(key := (start_s, rate_hz, len(values)))) is None:
                time_s = self._times[key] = start_s + np.arange(len(values)) / rate_hz
            if time_s.shape != values.shape or values.ndim != 1:
                raise ValueError(f"the times of '{name}' do not fit it")
            return Channel(name, str(about["unit"]) or None, values, time_s)

    def text(self, name: str) -> str | None:
        with damage_told(self._name):
            return self._text(f"texts/{name}") if self._item(f"texts/{name}") else None

    def record(self) -> Record:
        with damage_told(self._name):
            require_size(8 * sum(math.prod(self._item(f"channels/{name}").shape) for name in self.channels))
        return Record(tuple(map(self.channel, self.channels)), self.attributes)

    def _signal(self, name: str) -> Signal:
        time_s = self._values(f"times/{name}") if self._item(f"times/{name}") else None
        return Signal(self._values(f"channels/{name}"), self.channels[name], time_s)

    def _text(self, path: str) -> str:
        return str(plain(self._values(path)[()]))

    def _item(self, path: str) -> Any:
        """By h5py's lower level, which is quicker. None if it is not there; no link is followed."""
        if path not in self._items:
            above, _, name = path.rpartition("/")
            group, key = self._item(above), name.encode()
            held = group and name and group.links.exists(key) and group.links.get_info(key).type == h5py.h5l.TYPE_HARD
            self._items[path] = h5py.h5o.open(group, key) if held else None
        return self._items[path]

    def _values(self, path: str) -> np.ndarray:
        if not isinstance(dataset := self._item(path), h5py.h5d.DatasetID):
            raise LookupError(f"it has no {path}")
        shape, kind, made = dataset.shape, dataset.dtype, dataset.get_create_plist()
        if made.get_external_count() or made.get_layout() == h5py.h5d.VIRTUAL:
            raise ValueError(f"{path} lies in another file")
        if math.prod(shape) > MOST_VALUES or kind.itemsize > 8:
            raise RecordError(f"{self._name} declares more than {MOST_VALUES:,} values in {path}, which is the limit")
        values = np.empty(shape, kind)
        if values.size:
            dataset.read(h5py.h5s.ALL, h5py.h5s.ALL, values)
        return values
