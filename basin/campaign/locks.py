"""One process at a time for a campaign, and for a tank; and a mark that outlives one that dies with the flap moving."""

import hashlib
import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from survival.inputs import InputError

IN_CAMPAIGN = ".lock"


class InUseError(InputError):
    pass


def _on_this_computer(key: str, suffix: str) -> Path:
    """In a folder that is the same for every user, which the one for temporary files is not."""
    folders = [os.environ.get("PROGRAMDATA", ""), "/tmp" * (os.name == "posix"), tempfile.gettempdir()]
    folder = next(each for each in folders if each and os.access(each, os.W_OK))
    return Path(folder, f"roro-basin-{hashlib.sha256(key.encode(errors='replace')).hexdigest()[:24]}{suffix}")


@contextmanager
def _held(path: Path, what: str) -> Iterator[None]:
    """The system lets go of the lock if the process dies."""
    lock = FileLock(path, mode=0o666)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        raise InUseError(f"{what} is in use by another basin command; wait until that has ended") from None
    try:
        yield
    finally:
        lock.release()


@contextmanager
def instrument_held(key: str, what: str) -> Iterator[None]:
    with _held(_on_this_computer(key.casefold(), ".lock"), what):
        yield


@contextmanager
def campaign_held(root: Path) -> Iterator[None]:
    """A second lock lies in the folder, for other computers that share it. It goes when the work is done."""
    what = f"the campaign {root}"
    with _held(_on_this_computer(str(root.resolve()), ".lock"), what), _held(root / IN_CAMPAIGN, what):
        try:
            yield
        finally:
            with suppress(OSError):  # Windows refuses while it is held, and removes it on release
                (root / IN_CAMPAIGN).unlink()


def is_held(root: Path) -> bool:
    """A free campaign's lock is not tried, since that could turn away a command that is just beginning."""
    try:
        if (root / IN_CAMPAIGN).exists():
            with campaign_held(root):
                pass
    except InUseError:
        return True
    except OSError:
        pass
    return False


class Playing:
    """That this computer started a campaign's flap, and has not seen it stop."""

    def __init__(self, root: Path) -> None:
        self._any = _on_this_computer(str(root.resolve()), ".playing")
        # One user cannot write over another's file there.
        self._path = self._any.with_suffix(f".playing{hashlib.sha256(os.fsencode(Path.home())).hexdigest()[:8]}")

    def mark(self, seconds: float) -> None:
        self._path.write_text(str(time.time() + seconds), encoding="ascii")

    def clear(self) -> None:
        for path in self._marks():
            with suppress(OSError):
                path.unlink()

    def may_be(self) -> bool:
        for path in self._marks():
            with suppress(OSError, ValueError):
                if time.time() < float(path.read_text(encoding="ascii")):
                    return True
        return False

    def _marks(self) -> list[Path]:
        return list(self._any.parent.glob(f"{self._any.name}*"))
