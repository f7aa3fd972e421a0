"""The HDF5 run file. Its layout is described in docs/formats.md."""

import os
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from acquisition.errors import RecordError
from acquisition.hdf5 import datasets, opened, plain
from acquisition.recording import Header, Input, Recording

FORMAT = "roro-basin run"
VERSION = 1
_FLAGS = {"simulated"}  # stored as 0 or 1: h5py would write an enumeration, which MATLAB reads as text


def write_run(path: Path, recording: Recording) -> None:
    """Write beside `path`, read it all back, and only then give it its name. Never over an existing file."""
    if path.exists():
        raise FileExistsError(f"{path.name} exists already, and a finished run is never rewritten")
    partial = path.with_name(path.name + ".partial")
    try:
        with h5py.File(partial, "w") as file:
            _fill(file, recording)
        with partial.open("r+b") as written:
            os.fsync(written.fileno())
        if not read_run(partial).same_as(recording):
            raise OSError(f"{path.name} did not read back as it was written")
        partial.rename(path)
    except (RuntimeError, RecordError) as error:  # how HDF5 reports a full disk
        raise OSError(f"{path.name} could not be written: {error}") from error
    finally:
        partial.unlink(missing_ok=True)


def _fill(file: h5py.File, recording: Recording) -> None:
    header = recording.header
    file.attrs.update(format=FORMAT, format_version=VERSION)
    file.attrs.update({key: int(value) if key in _FLAGS else value for key, value in header.attributes.items()})
    channels = file.create_group("channels")
    for column, each in enumerate(header.inputs):
        dataset = _compressed(channels, each.name, recording.counts[:, column].astype("<i2"))
        dataset.attrs.update({key: value for key, value in asdict(each).items() if value is not None})
        dataset.attrs.update(column=column, gain=each.gain, offset=each.offset, rate_hz=header.rate_hz, start_s=0.0)
    drive = _compressed(file, "drive", recording.drive_m.astype("<f4"))
    drive.attrs.update(unit="m", rate_hz=header.drive_rate_hz)
    texts = file.create_group("texts")
    for name, text in header.texts.items():
        texts[name] = text


def _compressed(group: h5py.Group, name: str, values: np.ndarray) -> h5py.Dataset:
    if not len(values):
        return group.create_dataset(name, data=values)
    chunks = (min(len(values), 1 << 16),)
    return group.create_dataset(name, data=values, chunks=chunks, compression="gzip", shuffle=True, fletcher32=True)


def is_run(file: h5py.File) -> bool:
    return plain(file.attrs.get("format")) == FORMAT


def is_run_file(path: Path) -> bool:
    if not (path.is_file() and h5py.is_hdf5(path)):
        return False
    with opened(path) as file:
        return is_run(file)


def read_run(path: Path) -> Recording:
    with opened(path) as file:
        if not is_run(file):
            raise RecordError(f"{path.name} is not a roro-basin run file")
        attributes = _attributes(file)
        del attributes["format"]
        if (version := attributes.pop("format_version")) != VERSION:
            raise RecordError(f"{path.name} has run format {version}; a later roro-basin is needed to read it")
        found = datasets(file)
        channels = sorted(
            (dataset for name, dataset in found.items() if name.startswith("channels/")),
            key=lambda dataset: dataset.attrs["column"],
        )
        names = {field.name for field in fields(Input)}
        header = Header(
            rate_hz=float(channels[0].attrs["rate_hz"]),
            inputs=tuple(Input(**{k: plain(each.attrs.get(k)) for k in names}) for each in channels),
            drive_rate_hz=float(found["drive"].attrs["rate_hz"]),
            attributes={key: bool(value) if key in _FLAGS else value for key, value in attributes.items()},
            texts={
                name.removeprefix("texts/"): dataset.asstr()[()]
                for name, dataset in found.items()
                if name.startswith("texts/")
            },
        )
        return Recording(header, found["drive"][()], np.stack([each[()] for each in channels], axis=1))


def _attributes(item: h5py.HLObject) -> dict[str, Any]:
    return {key: plain(value) for key, value in item.attrs.items()}
