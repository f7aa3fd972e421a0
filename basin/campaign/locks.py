"""One process at a time for a campaign, and for a tank."""

import hashlib
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from survival.inputs import InputError


@contextmanager
def exclusive(key: str, what: str) -> Iterator[None]:
    """The system lets go of the lock if the process dies. It lies outside the campaign, and holds
    between the programs of one computer."""
    name = f"roro-basin-{hashlib.sha256(key.encode(errors='replace')).hexdigest()[:24]}.lock"
    lock = FileLock(Path(tempfile.gettempdir()) / name, mode=0o666)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        raise InputError(f"{what} is in use by another basin command; wait until that has ended") from None
    try:
        yield
    finally:
        lock.release()
