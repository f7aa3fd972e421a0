"""Opening HDF5 files that may be damaged, huge, or point to other files."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from acquisition.errors import RecordError

MOST_BYTES = 4 << 30  # of all datasets together, as the doubles that they become
MOST_OBJECTS = 20_000


@contextmanager
def opened(path: Path) -> Iterator[h5py.File]:
    """The file, for reading. Whatever HDF5 then finds wrong with it becomes a `RecordError`."""
    try:
        with h5py.File(path, "r") as file:
            yield file
    except RecordError:
        raise
    except (OSError, RuntimeError, LookupError, ValueError, TypeError) as error:
        raise RecordError(f"{path.name} is damaged or cut off ({error})") from None


def datasets(file: h5py.File) -> dict[str, h5py.Dataset]:
    """By path, those whose values lie in this very file. Links are not followed."""
    found: dict[str, h5py.Dataset] = {}
    seen = 0

    def note(name: str, item: h5py.HLObject) -> bool | None:
        nonlocal seen
        seen += 1
        if isinstance(item, h5py.Dataset) and not (item.is_virtual or item.external):
            found[str(plain(name))] = item
        return True if seen > MOST_OBJECTS else None

    if file.visititems(note):
        raise RecordError(f"the file holds more than {MOST_OBJECTS:,} groups and datasets, which is the limit")
    size = sum((dataset.size or 0) * max(8, dataset.dtype.itemsize) for dataset in found.values())
    if size > MOST_BYTES:
        raise RecordError(f"the file declares {size / 2**30:,.0f} GB of values; the limit is {MOST_BYTES >> 30} GB")
    return found


def plain(value: Any) -> Any:
    """An attribute as a Python value, however the writer wrapped it; None if it is not a single one."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.item() if value.size == 1 else None
    return value.decode("utf-8", "replace") if isinstance(value, bytes) else value
