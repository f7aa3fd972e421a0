"""The operator at a terminal: asked before each step, and heard at any time."""

import io
import math
import queue
import sys
import threading
import time
from contextlib import suppress

from basin.campaign.programme import Case
from basin.cli.terminal import Terminal
from basin.control.people import Desk, one_line
from basin.control.requests import CLEAR_BASIN, to_launch, to_set_probes, to_stand_clear
from survival import InputError

HELP = "At any time you can type: stop, note TEXT, or witness NAME."
SETTLE_S = 0.2


class Keyboard:
    """An `Operator`. What is typed before a question is asked does not answer it, so it cannot start the flap.

    Only a file given as standard input is a script, whose lines are taken in their turn.
    """

    def __init__(self, terminal: Terminal, desk: Desk) -> None:
        self._terminal, self._desk = terminal, desk
        self._lines: queue.Queue[str] = queue.Queue()
        self._asking = self._listening = self._cleared = self._ended = False

    def listen(self) -> None:
        if not self._listening and sys.stdin:
            self._listening = True
            self._terminal.say(HELP)
            if isinstance(sys.stdin, io.TextIOWrapper):
                sys.stdin.reconfigure(errors="replace")
            threading.Thread(target=self._listen, daemon=True).start()
            time.sleep(SETTLE_S)  # for what was typed earlier to be read, and dropped

    def set_probes(self, level_m: float) -> None:
        self._choose(to_set_probes(level_m), "done")

    def clear_basin(self) -> None:
        if not self._cleared:
            self._choose(CLEAR_BASIN, "done")
        self._cleared = True

    def launch(self, case: Case) -> None:
        self._cleared = False
        self._choose(to_launch(case), "done")

    def go(self, what: str, *, carriage: bool = False) -> bool:
        return self._choose(to_stand_clear(what, carriage=carriage), "go", "again") == "go"

    def flap_travel_m(self) -> float:
        while True:
            answer = self._ask("How many millimetres did the flap go towards the beach? Negative if the other way: ")
            with suppress(ValueError):
                if math.isfinite(travel_mm := float(answer.removesuffix("mm").replace(",", "."))):
                    return travel_mm / 1000

    def _choose(self, request: str, *words: str) -> str:
        while (answer := self._ask(f"{request}\nType {', '.join(words)}, or stop: ")) not in words:
            pass
        return answer

    def _ask(self, prompt: str) -> str:
        self.listen()
        while self._listening and not _is_script() and not self._lines.empty():
            self._lines.get()
        self._asking = True
        self._terminal.prompt(prompt)
        try:
            while not self._desk.stop.is_set():
                self._desk.log_notes()
                try:
                    line = self._lines.get(timeout=0.1)
                except queue.Empty:
                    if (self._ended and self._lines.empty()) or not self._listening:
                        raise InputError(
                            "a real tank needs an operator to answer, and standard input has ended"
                        ) from None
                else:
                    if not self._heeded(line):
                        return line.strip().lower()
            raise KeyboardInterrupt
        finally:
            self._asking = False

    def _listen(self) -> None:
        """A terminal is read on after Ctrl-D or Ctrl-C, since the next word may be stop."""
        with suppress(OSError, ValueError):
            while (line := sys.stdin.readline()) or sys.stdin.isatty():
                if not line:
                    time.sleep(0.1)
                elif _is_script():
                    self._lines.put(line)
                elif self._heeded(line):
                    pass
                elif self._asking:
                    self._lines.put(line)
                elif line.strip():
                    self._terminal.say(f"Nothing is being asked. {HELP}")
        self._ended = True

    def _heeded(self, line: str) -> bool:
        word, _, rest = line.strip().partition(" ")
        try:
            if word.lower().startswith("stop"):
                self._desk.ask_to_stop()
            elif word.lower() == "note" and rest:
                self._terminal.say(f"Noted on {self._desk.note(one_line(rest)) or 'the campaign'}.")
            elif word.lower() == "witness" and rest:
                self._desk.name_witness(one_line(rest))
                self._terminal.say(f"The witness is {self._desk.witness}.")
            else:
                return False
        except InputError as error:
            self._terminal.error(str(error))
        return True


def _is_script() -> bool:
    return not sys.stdin.isatty() and sys.stdin.seekable()
