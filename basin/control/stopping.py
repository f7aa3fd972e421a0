"""Stopping the flap, and keeping Ctrl-C from cutting short either that or the saving of a run."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from basin.control.people import Display
from wavegen import Wavemaker, WavemakerError

EMERGENCY = "PRESS THE EMERGENCY STOP: the {} could not be stopped and may still be moving"
_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]


class UnstoppedError(WavemakerError):
    """It outranks every other fault."""


@contextmanager
def interrupts_held(asked: threading.Event) -> Iterator[None]:
    """Any signal to stop only sets the event. The `KeyboardInterrupt` comes when the block has ended."""
    on_main = threading.current_thread() is threading.main_thread()
    before = {number: signal.signal(number, lambda *_: asked.set()) for number in _SIGNALS if on_main}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
    if asked.is_set():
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
