"""Stopping the flap, and keeping Ctrl-C from cutting short either that or the saving of a run."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from basin.control.people import Desk, Display
from wavegen import Wavemaker, WavemakerError

EMERGENCY = "PRESS THE EMERGENCY STOP: the {} could not be stopped and may still be moving"
# By whether the program must end at once. Suspended, it would leave the flap playing unwatched.
_SIGNALS = {"SIGINT": False, "SIGTSTP": False, "SIGQUIT": False, "SIGTERM": True, "SIGHUP": True, "SIGBREAK": True}


class UnstoppedError(WavemakerError):
    """It outranks every other fault."""


@contextmanager
def signals_heard(tell: Callable[[bool], object]) -> Iterator[None]:
    """On the main thread, any signal to stop is only told, with whether the program must end at once."""

    def heard(number: int, _: object) -> None:
        tell(_SIGNALS[signal.Signals(number).name])

    on_main = threading.current_thread() is threading.main_thread()
    numbers = [getattr(signal, name) for name in _SIGNALS if on_main and hasattr(signal, name)]
    before = {number: signal.signal(number, heard) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


@contextmanager
def interrupts_held(desk: Desk) -> Iterator[None]:
    """Any signal to stop only tells the desk. The `KeyboardInterrupt` comes when the block has ended."""
    with signals_heard(lambda at_once: desk.ask_to_stop(at_once=at_once)):
        yield
    if desk.stop.is_set():
        raise KeyboardInterrupt


def emergency(display: Display, why: object, what: str = "flap") -> UnstoppedError:
    """The alarm is raised at once, and the error is left to the caller."""
    with suppress(Exception):
        display.alarm(EMERGENCY.format(what))
    return UnstoppedError(f"{EMERGENCY.format(what)}: {why}")


def stop_flap(wavemaker: Wavemaker, display: Display) -> None:
    """Returns only once the wavemaker has confirmed the stop."""
    try:
        wavemaker.stop()
    except Exception as error:
        raise emergency(display, error) from error
