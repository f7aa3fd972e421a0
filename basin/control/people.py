"""What tank control needs of the person at the tank, whatever screen they use."""

import threading
from collections import deque
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from basin.campaign.log import NOTE, append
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
    """What the operator says without being asked, from any thread."""

    witness: str = ""
    notes: deque[str] = field(default_factory=deque)
    stop: threading.Event = field(default_factory=threading.Event)

    def log_notes(self, root: Path, *, run: str | None, time_s: float | None) -> None:
        while self.notes:
            append(root, NOTE, run=run, time_s=time_s, text=self.notes[0], witness=self.witness)
            self.notes.popleft()


class Operator(Protocol):
    """Each returns once the thing is done, or raises `KeyboardInterrupt` if the operator stops instead."""

    def set_probes(self, level_m: float) -> None:
        """Set the probes so that the water stands this far above their working level."""

    def clear_basin(self) -> None:
        """Take the model out, if it is in."""

    def launch(self, case: "Case") -> None:
        """Put the model at the first probe, heeled, with its damage to the flap."""

    def go(self, what: str) -> bool:
        """True if all stand clear and the flap may move; False to look at the still water again first."""

    def flap_travel_m(self) -> float:
        """How far the flap went towards the beach when it last stood out, by a rule at still-water level."""


class Display(Protocol):
    def say(self, text: str) -> None: ...

    def alarm(self, text: str) -> None:
        """Something that must be acted on at once."""

    def progress(self, label: str, total: float) -> AbstractContextManager[Callable[[float], None]]:
        """Gives a function that takes how much of `total` is done."""
