"""The console from its start to its end. The main thread only waits, so that it is there to hear a signal."""

import queue
import time
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from pathlib import Path

from basin.campaign.folder import load_campaign, require_folder
from basin.cli.failures import FAULT
from basin.console.board import Board
from basin.console.gate import Keys
from basin.console.listening import listen
from basin.console.live import Live
from basin.console.reader import Reader
from basin.console.station import Ended, Station
from basin.control.people import Display
from basin.control.recovery import LEFT_PLAYING, recover_if_free, stop_abandoned_flap
from basin.control.stopping import signals_heard

LOOK_S, LOOK_OUT_S = 0.02, 0.3


def run_console(
    root: Path, terminal: Display, *, port: int, witness_host: str | None, ready: Callable[[Keys], None]
) -> int:
    """Until a signal ends it. The exit status is 0 unless a fault is left that nobody may have seen."""
    with ExitStack() as stack:
        board = stack.enter_context(closing(Board(terminal)))
        stack.enter_context(board.taking_logs())
        stop_abandoned_flap(root, board)
        require_folder(root)
        keys, sockets = listen(stack, port, witness_host)
        station = Station(root, board)
        reader = stack.enter_context(closing(Reader(root)))
        if any(each.text == LEFT_PLAYING for each in board.messages):
            station.ended = Ended("Stop", LEFT_PLAYING)
        station.is_virtual = load_campaign(root).facility.is_virtual
        recover_if_free(root, board)
        live = stack.enter_context(closing(Live(station)))

        from basin.console.server import application, serving  # a mistake is told without this second's wait

        heard: queue.SimpleQueue[bool] = queue.SimpleQueue()
        stack.enter_context(signals_heard(heard.put))
        stack.enter_context(serving(application(station, reader, live, keys), sockets))
        try:
            ready(keys)
            due_s = 0.0
            while heard.empty():
                if time.monotonic() > due_s:
                    station.look_out()
                    due_s = time.monotonic() + LOOK_OUT_S
                time.sleep(LOOK_S)
        finally:
            was_busy = _wind_down(station, heard)
        if station.has_unlogged_notes:
            board.say("Warning: the notes that were waiting are NOT in the log. Add them with basin note.")
        if board.order:
            board.alarm(board.order.text)
        return FAULT if board.order or (was_busy and station.ended and station.ended.status == FAULT) else 0


def _wind_down(station: Station, heard: queue.SimpleQueue[bool]) -> bool:
    """The page is served until the flap is at rest and the data are safe. Whether a job was being done."""
    station.close(at_once=not heard.empty() and heard.get())
    if job := station.job:
        station.board.say(f"The console closes once '{job.title}' has ended safely.")
    while station.job:
        with suppress(queue.Empty):
            station.close(at_once=heard.get(timeout=LOOK_S))
    return job is not None
