"""Stopping the flap, and keeping Ctrl-C from cutting short either that or the saving of a run."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from basin.control.people import Display
from wavegen import Wavemaker, WavemakerError

EMERGENCY = "PRESS THE EMERGENCY STOP: the flap could not be stopped and may still be moving"
_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]


@contextmanager
def interrupts_held() -> Iterator[threading.Event]:
    """The event is set by any signal to stop. The `KeyboardInterrupt` comes when the block has ended."""
    asked = threading.Event()
    on_main = threading.current_thread() is threading.main_thread()
    before = {number: signal.signal(number, lambda *_: asked.set()) for number in _SIGNALS if on_main}
    try:
        yield asked
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
    if asked.is_set():
        raise KeyboardInterrupt


def stop_flap(wavemaker: Wavemaker, display: Display) -> WavemakerError | None:
    """None once the stop is confirmed. The alarm is raised at once, and the error is left to the caller."""
    try:
        wavemaker.stop()
    except WavemakerError as error:
        with suppress(OSError):
            display.alarm(EMERGENCY)
        return WavemakerError(f"{EMERGENCY}: {error}")
    return None
