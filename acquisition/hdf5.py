"""Opening HDF5 files that may be damaged, huge, or point to other files."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from acquisition.errors import RecordError

MOST_BYTES = 4 << 30  # of all values of a file together, as the doubles that they become
MOST_OBJECTS = 20_000


@contextmanager
def damage_told(name: str) -> Iterator[None]:
    """Whatever HDF5 finds wrong with the file becomes a `RecordError`."""
    try:
        yield
    except RecordError:
        raise
    except (OSError, RuntimeError, LookupError, ValueError, TypeError, AttributeError, ArithmeticError) as error:
        raise RecordError(f"{name} is damaged or cut off ({error})") from None


@contextmanager
def opened(path: Path) -> Iterator[h5py.File]:
    with damage_told(path.name), h5py.File(path, "r", locking=False) as file:
        yield file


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
    require_size(sum(math.prod(each.shape or ()) * max(8, each.dtype.itemsize) for each in found.values()))
    return found


def require_size(size: int) -> None:
    if size > MOST_BYTES:
        raise RecordError(f"the file declares {size / 2**30:,.1f} GB of values; the limit is {MOST_BYTES >> 30} GB")


def plain(value: Any) -> Any:
    """An attribute as a Python value, however the writer wrapped it; None if it is not a single one."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.item() if value.size == 1 else None
    return value.decode("utf-8", "replace") if isinstance(value, bytes) else value
