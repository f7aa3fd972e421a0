"""What tank control needs of the person at the tank, whatever screen they use."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from basin.campaign.programme import Case


class Operator(Protocol):
    """Each returns once the thing is done and the water is calm."""

    def set_probes(self, level_m: float) -> None:
        """Set the probes so that the water stands this far above their working level."""

    def clear_basin(self) -> None:
        """Take the model out. The flap moves next."""

    def launch(self, case: "Case") -> None:
        """Put the model at the first probe, heeled, with its damage to the flap. The flap moves next."""


class Display(Protocol):
    def say(self, text: str) -> None: ...

    def alarm(self, text: str) -> None:
        """Something that must be acted on at once."""

    def progress(self, label: str, total: float) -> AbstractContextManager[Callable[[float], None]]:
        """Gives a function that takes how much of `total` is done."""
