"""Work spread over this computer's cores or a Dask cluster, behind one `Executor`."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

from survival import InputError

Result = TypeVar("Result")
Key = TypeVar("Key")
MOST_ON_WINDOWS = 61
CONNECT_S = 10
# Each worker has a core to itself. The last two keep glibc from giving every array back to the system.
_WORKER_SETTINGS = {
    **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
    **dict.fromkeys(("MALLOC_MMAP_THRESHOLD_", "MALLOC_TRIM_THRESHOLD_"), str(1 << 25)),
}


class Workers:
    """Made by `workers`. `start` gives a new executor, for when a crash has broken the last.

    Another thread can interrupt the work by setting `stop`.
    """

    def __init__(self, start: Callable[[], Executor], count: int) -> None:
        self._start, self._executor, self._ahead = start, start(), 8 * count
        self.stop = threading.Event()

    def results(self, tasks: Iterable[tuple[Key, Callable[[], Result]]]) -> Iterator[tuple[Key, Result | Exception]]:
        """In the order of the tasks, of which only a few are taken up ahead. One that fails gives its exception."""
        waiting: deque[tuple[Key, Callable[[], Result], Future[Result]]] = deque()
        for key, task in tasks:
            waiting.append((key, task, self._submit(task)))
            if len(waiting) >= self._ahead:
                yield self._first(waiting)
        while waiting:
            yield self._first(waiting)

    def close(self) -> None:
        if isinstance(self._executor, ProcessPoolExecutor | ThreadPoolExecutor):
            self._executor.shutdown(cancel_futures=True)
        else:  # Dask's has no such argument, and cancels when it does not wait
            self._executor.shutdown(wait=False)

    def _submit(self, task: Callable[[], Result]) -> Future[Result]:
        try:
            return self._executor.submit(task)
        except BrokenExecutor as error:
            failed: Future[Result] = Future()
            failed.set_exception(error)
            return failed

    def _first(self, waiting: deque[tuple[Key, Callable[[], Result], Future[Result]]]) -> tuple[Key, Any]:
        if self.stop.is_set():
            raise KeyboardInterrupt
        key, task, future = waiting.popleft()
        if isinstance(future.exception(), BrokenExecutor):
            # A process died and took all waiting tasks with it. Alone, this one shows whether it was the cause.
            self._restart()
            if isinstance((future := self._submit(task)).exception(), BrokenExecutor):
                self._restart()
            for _ in range(len(waiting)):
                other = waiting.popleft()
                waiting.append((other[0], other[1], self._submit(other[1])) if other[2].exception() else other)
        return key, future.exception() or future.result()

    def _restart(self) -> None:
        self.close()
        self._executor = self._start()


def cores() -> int:
    return (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else min(os.cpu_count() or 1, MOST_ON_WINDOWS)
    )


@contextmanager
def workers(*, scheduler: str | None = None, jobs: int | None = None) -> Iterator[Workers]:
    """With one job, the work is done in this process."""
    count = jobs or cores()
    with _cluster(scheduler) if scheduler else _settings() as client:
        if client:
            pool = Workers(lambda: client.get_executor(pure=False), max(count, sum(client.nthreads().values())))
        elif jobs == 1:
            pool = Workers(lambda: ThreadPoolExecutor(1), 1)
        else:
            context = multiprocessing.get_context("spawn")
            pool = Workers(lambda: ProcessPoolExecutor(count, context, leave_interrupts), count)
        try:
            yield pool
        finally:
            pool.close()


def leave_interrupts() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


@contextmanager
def _settings() -> Iterator[None]:
    added = {key: value for key, value in _WORKER_SETTINGS.items() if key not in os.environ}
    os.environ.update(added)
    try:
        yield None
    finally:
        for key in added:
            del os.environ[key]


@contextmanager
def _cluster(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: install roro-basin with its extra [dask]") from None
    try:
        client = Client(address, timeout=CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler: no Dask scheduler answers at {address} ({error})") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=3 * CONNECT_S)
        except TimeoutError:
            raise InputError(f"--scheduler: the cluster at {address} has no workers") from None
        yield client
