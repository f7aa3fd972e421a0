"""One module a file format, each of which gives a `Record`. They are imported when a file needs them."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import h5py

from acquisition.errors import RecordError
from acquisition.record import Record

FORMATS = "delimited text, catman ASCII, Excel, LVM, TDMS, Qualisys TSV, MATLAB and HDF5"


def read_record(path: Path | str) -> Record:
    """Read a run file, or another system's record. The content decides the format, not the name."""
    path = Path(path)
    if not path.is_file():
        raise RecordError(f"{path} is a folder, not a file" if path.is_dir() else f"there is no file {path}")
    try:
        record = _read(path)
        if not record.channels:
            raise RecordError("; ".join(["it holds no series of numbers other than time", *record.notes]))
        return _with_distinct_names(record)
    except OSError as error:
        raise RecordError(f"{path} cannot be read: {error.strerror or error}") from None
    except RecordError as error:
        raise RecordError(str(error) if str(error).startswith(path.name) else f"{path}: {error}") from None


def _read(path: Path) -> Record:
    with path.open("rb") as file:
        head = file.read(128)
    if head.startswith(b"TDS"):
        if head[3:4] == b"h":
            raise RecordError("this is only the index of a TDMS file: name the .tdms file itself")
        if head[3:4] == b"m":
            from acquisition.readers.tdms import read_tdms

            return read_tdms(path)
    if head.startswith(b"MATLAB") and head[124:128] in (b"\0\1IM", b"\1\0MI", b"\0\2IM", b"\2\0MI"):
        from acquisition.readers.matlab import read_matlab

        return read_matlab(path)
    if head.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        from acquisition.readers.excel import read_excel

        return read_excel(path)
    if h5py.is_hdf5(path):
        from acquisition.readers.plain_hdf5 import read_hdf5

        return read_hdf5(path)
    return _read_text(path)


def _read_text(path: Path) -> Record:
    from acquisition.readers import catman, delimited, lvm, qualisys
    from acquisition.readers.text import NotTextError, read_ends, read_text

    def reader(text: bytes) -> Callable[[bytes], Record] | None:
        if catman.is_catman(text):
            return catman.read_catman
        return lvm.read_lvm if lvm.is_lvm(text) else qualisys.read_qualisys if qualisys.is_qualisys(text) else None

    try:
        if (ends := read_ends(path)) and not reader(ends) and (record := delimited.read_large(path, ends)):
            return record
        text = read_text(path)
    except NotTextError:
        raise RecordError(f"it is in none of the formats that are read, which are {FORMATS}") from None
    return (reader(text) or delimited.read_delimited)(text)


def _with_distinct_names(record: Record) -> Record:
    """So that each channel can be asked for."""
    seen: Counter[tuple[str, str | None]] = Counter()
    channels = []
    for channel in record.channels:
        seen[key := (channel.name, channel.unit)] += 1
        channels.append(replace(channel, name=f"{channel.name} #{seen[key]}") if seen[key] > 1 else channel)
    return replace(record, channels=tuple(channels), notes=tuple(dict.fromkeys(record.notes)))
