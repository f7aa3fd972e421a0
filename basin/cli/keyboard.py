"""The operator at a terminal: asked before each step, and heard at any time."""

import math
import queue
import sys
import threading
import time
from contextlib import suppress

from basin.campaign.programme import Case
from basin.cli.terminal import Terminal
from basin.control.people import Desk, one_line
from survival import InputError

HELP = "At any time: stop, note TEXT, or witness NAME."


class Keyboard:
    """An `Operator`. What is typed before a question is asked does not answer it, so it cannot start the flap."""

    def __init__(self, terminal: Terminal, desk: Desk) -> None:
        self._terminal, self._desk = terminal, desk
        self._lines: queue.Queue[str | None] = queue.Queue()
        self._asking = self._listening = self._cleared = False

    def set_probes(self, level_m: float) -> None:
        where = f"{abs(level_m) * 1000:.0f} mm {'deeper' if level_m > 0 else 'higher'} than" if level_m else "at"
        self._choose(f"Set every wave probe {where} its working level, in calm water.", "done")

    def clear_basin(self) -> None:
        if not self._cleared:
            self._choose("Take the model out.", "done")
        self._cleared = True

    def launch(self, case: Case) -> None:
        self._cleared = False
        self._choose(
            f"Case '{case.name}': put the model beside the first probe with its {case.damage.side} side to the flap, "
            f"heeled at least {case.starting_heel_deg:.2f}° that way.",
            "done",
        )

    def go(self, what: str) -> bool:
        return self._choose(f"Ready for {what}. Stand clear: THE FLAP WILL MOVE.", "go", "again") == "go"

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
        while sys.stdin.isatty() and not self._lines.empty() and self._lines.queue[0] is not None:
            self._lines.get()
        self._asking = True
        if not self._listening:
            self._listening = True
            self._terminal.say(HELP)
            threading.Thread(target=self._listen, daemon=True).start()
        self._terminal.prompt(prompt)
        try:
            while not self._desk.stop.is_set():
                with suppress(queue.Empty):
                    if (line := self._lines.get(timeout=0.1)) is None:
                        raise InputError("a real tank needs an operator to answer, and standard input has ended")
                    self._heed(line)
                    if not self._desk.stop.is_set():
                        return line.strip().lower()
            raise KeyboardInterrupt
        finally:
            self._asking = False

    def _listen(self) -> None:
        """Lines from a script are taken in their turn, at each question."""
        typed = sys.stdin.isatty()
        with suppress(OSError, ValueError):
            while (line := sys.stdin.readline()) or (typed and sys.platform == "win32"):  # there Ctrl-C ends a read
                if not line:
                    time.sleep(0.1)
                elif self._asking or not typed:
                    self._lines.put(line)
                else:
                    self._heed(line)
        self._lines.put(None)

    def _heed(self, line: str) -> None:
        word, _, rest = line.strip().partition(" ")
        try:
            if word.lower() == "stop":
                self._desk.stop.set()
            elif word.lower() == "note" and rest:
                self._desk.notes.append(one_line(rest))
            elif word.lower() == "witness":
                self._desk.witness = one_line(rest)
        except InputError as error:
            self._terminal.error(str(error))
