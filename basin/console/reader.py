"""Reading the campaign in a process of its own, so that no file, however large, holds up the tank or its Stop."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from basin.campaign.locks import IN_CAMPAIGN
from basin.campaign.store import JOURNAL
from basin.console.overview import Overview, Version, overview_of
from basin.console.station import in_words
from basin.parallel import leave_interrupts

Result = TypeVar("Result")
LOOK_S = 0.3
QUIET_S = 3.0  # a journal that is in use is written to more often


@dataclass(frozen=True, eq=False)
class Reading:
    """The campaign, or else the `fault` for which it cannot be read."""

    version: Version
    overview: Overview | None
    fault: str = ""


class Reader:
    """It reads again whenever a file has changed, but not during a recording. Until it has, it is `behind`."""

    def __init__(self, root: Path) -> None:
        self._root, self._closed = root, threading.Event()
        self._pool, self._lock = _pool(), threading.Lock()
        self.reading: Reading | None = None
        self.behind, self.sees_recording = True, False
        threading.Thread(target=self._watch, daemon=True).start()

    def ask(self, work: Callable[..., Result], *arguments: object) -> Future[Result]:
        with self._lock:
            try:
                return self._pool.submit(work, *arguments)
            except BrokenExecutor:
                if self._closed.is_set():
                    raise
                self._pool = _pool()
                return self._pool.submit(work, *arguments)

    def close(self) -> None:
        """It writes nothing, and so need not be waited for."""
        self._closed.set()
        self._pool.shutdown(wait=False, cancel_futures=True)
        for process in multiprocessing.active_children():
            process.kill()

    def _watch(self) -> None:
        while not self._closed.is_set():
            version, self.sees_recording = version_of(self._root), _is_recording(self._root)
            self.behind = not (self.reading and self.reading.version == version)
            if self.behind and not (self.reading and self.sees_recording):
                self.reading = self._read(version)
            else:
                self._closed.wait(LOOK_S)

    def _read(self, version: Version) -> Reading:
        try:
            return Reading(version, self.ask(overview_of, version).result())
        except Exception as error:
            return Reading(version, None, "the console is closing" if self._closed.is_set() else in_words(error)[0])


def version_of(root: Path) -> Version:
    """By the size and times of each file in the folder, and in the folders within it."""
    marks = []
    with suppress(OSError):
        for path in sorted([*root.glob("*"), *root.glob("*/*")]):
            with suppress(OSError):
                if path.name != IN_CAMPAIGN and path.is_file():
                    marks.append((path, (found := path.stat()).st_size, found.st_mtime_ns, found.st_ctime_ns))
    return Version(root, hash(tuple(marks)))


def _is_recording(root: Path) -> bool:
    """Whether this console or any other command is."""
    with suppress(OSError):
        return any(abs(time.time() - path.stat().st_mtime) < QUIET_S for path in root.glob(f"*/*{JOURNAL}"))
    return False


def _pool() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _end_with_the_console)


def _end_with_the_console() -> None:
    """Even if that is killed; and not before, although a signal comes to both."""

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(0)

    leave_interrupts()
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    threading.Thread(target=wait, daemon=True).start()
