"""The HDF5 run file. Its layout is described in docs/formats.md."""

import json
import math
import os
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from acquisition.errors import RecordError
from acquisition.hdf5 import MOST_BYTES, damage_told, opened, plain
from acquisition.record import Attribute, Channel, Record
from acquisition.run import Run, Signal

FORMAT = "roro-basin run"
VERSION = 1
_FLAGS = {"simulated"}  # stored as 0 or 1: h5py would write an enumeration, which MATLAB reads as text


def write_run(path: Path, run: Run) -> None:
    """Write beside `path`, read it all back, and only then give it its name. Never over an existing file."""
    if path.exists():
        raise FileExistsError(f"{path.name} exists already, and a finished run is never rewritten")
    partial = path.with_name(path.name + ".partial")
    try:
        with h5py.File(partial, "w") as file:
            _fill(file, run)
        with partial.open("r+b") as written:
            os.fsync(written.fileno())
        if not read_run(partial).whole().same_as(run):
            raise OSError(f"{path.name} did not read back as it was written")
        partial.rename(path)
    except (RuntimeError, RecordError) as error:  # how HDF5 reports a full disk
        raise OSError(f"{path.name} could not be written: {error}") from error
    finally:
        partial.unlink(missing_ok=True)


def _fill(file: h5py.File, run: Run) -> None:
    file.attrs.update(format=FORMAT, format_version=VERSION)
    file.attrs.update({key: int(value) if key in _FLAGS else value for key, value in run.attributes.items()})
    about = {name: signal.about for name, signal in run.signals.items()}
    file["contents"] = json.dumps(
        {"attributes": run.attributes, "channels": about, "drive": run.drive and run.drive.about}
    )
    for name, signal in run.signals.items():
        _compressed(file, f"channels/{name}", signal.stored).attrs.update(signal.about)
        if signal.time_s is not None:
            _compressed(file, f"times/{name}", signal.time_s)
    if run.drive:
        _compressed(file, "drive", run.drive.stored).attrs.update(run.drive.about)
    texts = file.create_group("texts")
    for name, text in run.texts.items():
        texts[name] = text


def _compressed(file: h5py.File, path: str, values: np.ndarray) -> h5py.Dataset:
    if not len(values):
        return file.create_dataset(path, data=values)
    chunks = (min(len(values), 1 << 16),)
    return file.create_dataset(path, data=values, chunks=chunks, compression="gzip", shuffle=True, fletcher32=True)


def is_run(file: h5py.File) -> bool:
    return plain(file.attrs.get("format")) == FORMAT


def is_run_file(path: Path) -> bool:
    if not (path.is_file() and h5py.is_hdf5(path)):
        return False
    with opened(path) as file:
        return is_run(file)


def run_bytes(path: Path) -> bytes:
    if path.stat().st_size > MOST_BYTES:
        raise RecordError(f"{path.name} is larger than {MOST_BYTES >> 30} GB, which is the limit")
    return path.read_bytes()


def read_run(path: Path) -> "RunFile":
    return RunFile(run_bytes(path), path.name)


class RunFile:
    """A run file's bytes, of which only the parts that are asked for are decoded.

    So what is read is what was hashed, and no handle stays open on the disk. The attributes come from their copy
    in /contents, since HDF5 takes longer over fifty of them than over a channel.
    """

    def __init__(self, data: bytes, name: str) -> None:
        self._name = name
        self._times: dict[tuple[float, float, int], np.ndarray] = {}
        with damage_told(name):
            file = h5py.File(h5py.h5f.open_file_image(data))
            if not is_run(file):
                raise RecordError(f"{name} is not a roro-basin run file")
            if (version := plain(file.attrs["format_version"])) != VERSION:
                raise RecordError(f"{name} has run format {version}; a later roro-basin is needed to read it")
            self._items: dict[str, Any] = {"": file.id}
            self._most_values = MOST_BYTES // 8
            contents = json.loads(self._text("contents"))
            self.attributes: dict[str, Attribute] = dict(contents["attributes"])
            self.channels: dict[str, dict[str, Any]] = {key: dict(each) for key, each in contents["channels"].items()}
            self._drive = contents["drive"]
            self._most_values //= max(1, len(self.channels))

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
        return Record(tuple(map(self.channel, self.channels)), self.attributes)

    def whole(self) -> Run:
        with damage_told(self._name):
            return Run(
                attributes=self.attributes,
                signals={name: self._signal(name) for name in self.channels},
                texts={name: self._text(f"texts/{name}") for name in h5py.Group(self._item("texts"))},
                drive=self._drive and Signal(self._values("drive"), self._drive),
            )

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
        if math.prod(shape) > self._most_values or kind.itemsize > 8:
            raise RecordError(f"{self._name} declares more than {MOST_BYTES >> 30} GB of values, which is the limit")
        values = np.empty(shape, kind)
        if values.size:
            dataset.read(h5py.h5s.ALL, h5py.h5s.ALL, values)
        return values
