"""What tank control needs of the person at the tank, whatever screen they use."""

import threading
from collections import deque
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from basin.campaign.log import NOTE, Entry, append
from basin.control.sight import Sight
from survival import InputError

if TYPE_CHECKING:
    from basin.campaign.programme import Case

LONGEST_TEXT = 300


def one_line(text: str) -> str:
    """A person's words as they go into the log."""
    if len(text := " ".join("".join(each if each.isprintable() else " " for each in text).split())) > LONGEST_TEXT:
        raise InputError(f"a note, a reason or a name may have at most {LONGEST_TEXT} characters")
    return text


@dataclass
class Desk:
    """What the operator says without being asked, from any thread.

    A note belongs to the recording that is being made, or else to the last. `first_note` waits for the next.
    A desk with a `pace` has a screen that shows the signals. It says how many times as fast as a real tank the
    virtual one may then run.
    """

    witness: str = ""
    first_note: str = ""
    stop: threading.Event = field(default_factory=threading.Event)
    at_once: threading.Event = field(default_factory=threading.Event)  # without waiting for the last waves
    root: Path | None = None  # while the campaign may be written to
    recording: str | None = None
    now_s: Callable[[], float] | None = None  # while that lasts
    pace: Callable[[], float] | None = None
    sight: Sight = field(default_factory=Sight)
    _notes: deque[Entry] = field(default_factory=deque)

    def show(self, **changes: Any) -> None:
        self.sight = replace(self.sight, **changes)

    @property
    def has_notes(self) -> bool:
        """That are not yet in the log."""
        return bool(self._notes)

    def ask_to_stop(self, *, at_once: bool = False) -> None:
        if at_once or self.stop.is_set():
            self.at_once.set()
        self.stop.set()

    def note(self, text: str) -> str | None:
        now_s = self.now_s
        time_s = round(now_s(), 2) if now_s else None
        self._notes.append(
            {"run": self.recording, "time_s": time_s, "text": text, "witness": self.witness * bool(now_s)}
        )
        return self.recording

    def name_witness(self, name: str) -> None:
        self.witness = name
        if self.now_s:
            self.note("")

    def note_the_first(self) -> None:
        if self.first_note:
            self.note(self.first_note)
        self.first_note = ""

    def log_notes(self) -> None:
        """By the thread that controls the tank."""
        while self.root and self._notes:
            append(self.root, NOTE, **self._notes[0])
            self._notes.popleft()


class Operator(Protocol):
    """Each returns once the thing is done, or raises `KeyboardInterrupt` if the operator stops instead."""

    def set_probes(self, level_m: float) -> None:
        """Set the probes so that the water stands this far above their working level."""

    def clear_basin(self) -> None:
        """Take the model out, if it is in."""

    def launch(self, case: "Case") -> None:
        """Put the model at the first probe, heeled, with its damage to the flap."""

    def go(self, what: str, *, carriage: bool = False) -> bool:
        """True if all stand clear and the flap may move; False to look at the still water again first."""

    def flap_travel_m(self) -> float:
        """How far the flap went towards the beach when it last stood out, by a rule at still-water level."""


class Display(Protocol):
    def say(self, text: str) -> None: ...

    def alarm(self, text: str) -> None:
        """Something that must be acted on at once."""

    def progress(self, label: str, total: float) -> AbstractContextManager[Callable[[float], None]]:
        """Gives a function that takes how much of `total` is done."""
