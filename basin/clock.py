"""Time and threads, behind a seam, so that the virtual tank can run as fast as it is able."""

import heapq
import itertools
import threading
import time
from collections.abc import Callable
from datetime import UTC, datetime
from typing import Protocol

MOST_MADE_UP_S = 0.1  # of the time that a paced clock has lost


class Clock(Protocol):
    def now_s(self) -> float: ...
    def sleep(self, seconds: float) -> None: ...

    def spawn(self, work: Callable[[], None]) -> None:
        """Do it in a thread of its own. Threads wait for one another only by sleeping on this clock."""


class RealClock:
    def now_s(self) -> float:
        return time.monotonic()

    def sleep(self, seconds: float) -> None:
        time.sleep(max(0.0, seconds))

    def spawn(self, work: Callable[[], None]) -> None:
        threading.Thread(target=work, daemon=True).start()


class FastClock:
    """Stands still while a thread works. Once it sleeps, the clock jumps to the next that is due, and wakes it.

    So only one runs at a time, and always in the same order.
    """

    def __init__(self) -> None:
        self._now_s = 0.0
        self._order = itertools.count()
        self._asleep: list[tuple[float, int, threading.Lock]] = []

    def now_s(self) -> float:
        return self._now_s

    def sleep(self, seconds: float) -> None:
        turn = self._turn_in(seconds)
        self._wake_next()
        turn.acquire()

    def spawn(self, work: Callable[[], None]) -> None:
        turn = self._turn_in(0.0)

        def in_turn() -> None:
            turn.acquire()
            try:
                work()
            finally:
                self._wake_next()

        threading.Thread(target=in_turn, daemon=True).start()

    def _turn_in(self, seconds: float) -> threading.Lock:
        turn = threading.Lock()
        turn.acquire()
        heapq.heappush(self._asleep, (self._now_s + max(0.0, seconds), next(self._order), turn))
        return turn

    def _wake_next(self) -> None:
        self._now_s, _, turn = heapq.heappop(self._asleep)
        turn.release()


class PacedClock(FastClock):
    """A `FastClock` that people can watch: it runs at most `pace` times as fast as a real one."""

    def __init__(self, pace: Callable[[], float]) -> None:
        super().__init__()
        self._pace, self._due_s = pace, 0.0

    def _wake_next(self) -> None:
        real_s = time.monotonic()
        self._due_s = max(self._due_s, real_s - MOST_MADE_UP_S) + (self._asleep[0][0] - self._now_s) / self._pace()
        if self._due_s > real_s:
            time.sleep(self._due_s - real_s)
        super()._wake_next()


def wait_until(clock: Clock, done: Callable[[], bool], *, most_s: float, step_s: float = 0.05) -> bool:
    give_up_s = clock.now_s() + most_s
    while not done():
        if clock.now_s() >= give_up_s:
            return False
        clock.sleep(step_s)
    return True


def utc_now() -> str:
    return datetime.now(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")
