"""Reading the campaign in a process of its own, so that no file, however large, holds up the tank or its Stop."""

import multiprocessing
import os
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from basin.campaign.locks import IN_CAMPAIGN
from basin.console.overview import Overview, Version, overview_of
from basin.console.station import Station, in_words
from basin.control.states import State
from basin.parallel import leave_interrupts

Result = TypeVar("Result")
LOOK_S = 0.5


@dataclass(frozen=True, eq=False)
class Reading:
    """The campaign, or else the `fault` for which it cannot be read."""

    version: Version
    overview: Overview | None
    fault: str = ""


class Reader:
    """It reads again whenever a file has changed, but not during a recording. Until it has, it is `behind`."""

    def __init__(self, station: Station) -> None:
        self._station, self._closed = station, threading.Event()
        self._pool, self._lock = _pool(), threading.Lock()
        self.reading: Reading | None = None
        self.behind = True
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
            process.terminate()

    def _watch(self) -> None:
        while not self._closed.is_set():
            job, version = self._station.job, version_of(self._station.root)
            self.behind = not (self.reading and self.reading.version == version)
            sight = job.desk.sight if job else None
            if self.behind and not (self.reading and sight and sight.is_recorded and sight.state is not State.DONE):
                self.reading = self._read(version)
            else:
                self._closed.wait(LOOK_S)

    def _read(self, version: Version) -> Reading:
        try:
            return Reading(version, self.ask(overview_of, version).result())
        except Exception as error:
            return Reading(version, None, "the console is closing" if self._closed.is_set() else in_words(error)[0])


def version_of(root: Path) -> Version:
    """By the size and time of each file in the folder, and in the folders within it."""
    marks = []
    with suppress(OSError):
        for path in sorted([*root.glob("*"), *root.glob("*/*")]):
            with suppress(OSError):
                if path.name != IN_CAMPAIGN and path.is_file():
                    marks.append((path, (found := path.stat()).st_size, found.st_mtime_ns))
    return Version(root, hash(tuple(marks)))


def _pool() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _end_with_the_console)


def _end_with_the_console() -> None:
    """Even if that is killed."""

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(0)

    leave_interrupts()
    threading.Thread(target=wait, daemon=True).start()
