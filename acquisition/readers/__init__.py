"""One module a file format, each of which gives a `Record`."""

from pathlib import Path

import h5py

from acquisition.errors import RecordError
from acquisition.readers.delimited import read_delimited
from acquisition.readers.plain_hdf5 import read_hdf5
from acquisition.record import Record


def read_record(path: Path | str) -> Record:
    """Read a run file, another HDF5 file or delimited text. The content decides which, not the name."""
    path = Path(path)
    if not path.is_file():
        raise RecordError(f"{path} is a folder, not a file" if path.is_dir() else f"there is no file {path}")
    try:
        return read_hdf5(path) if h5py.is_hdf5(path) else read_delimited(path)
    except OSError as error:
        raise RecordError(f"{path} cannot be read: {error.strerror or error}") from None
    except RecordError as error:
        raise RecordError(str(error) if path.name in str(error) else f"{path}: {error}") from None
