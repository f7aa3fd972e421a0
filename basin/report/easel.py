"""Drawing a long report's plots in other processes, while this one goes on with the rest."""

import multiprocessing
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import contextmanager, suppress

from basin.parallel import cores, leave_interrupts
from basin.report.pdf import Content

WORTH_A_PROCESS = 12  # plots
MOST_HELPERS = 3


@contextmanager
def drawing(content: Content, done: Callable[[float], None]) -> Iterator[None]:
    """The helpers begin with the first plot that is waiting. Afterwards this process takes them from the last."""
    waiting = {name: draw for name, draw in content.pictures.items() if callable(draw)}
    helpers = min(MOST_HELPERS, cores() - 1)
    if not helpers or len(waiting) < WORTH_A_PROCESS:
        yield
        return
    pool = ProcessPoolExecutor(helpers, multiprocessing.get_context("spawn"), leave_interrupts)
    try:
        futures = {name: pool.submit(draw) for name, draw in waiting.items()}
        yield
        for number, name in enumerate(reversed(futures)):
            with suppress(BrokenExecutor):  # it is then drawn when it is typeset
                content.pictures[name] = waiting[name]() if futures[name].cancel() else futures[name].result()
            done(number / len(futures))
    finally:
        pool.shutdown(cancel_futures=True)
