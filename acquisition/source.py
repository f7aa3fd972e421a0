"""What a device must do to log the tank's signals."""

from typing import Protocol

import numpy as np


class Source(Protocol):
    """Samples a fixed list of inputs on one clock. One thread owns it. Every fault is a `SourceError`."""

    @property
    def identity(self) -> str:
        """Maker, model and serial number, for the record."""

    @property
    def rate_hz(self) -> float:
        """The rate at which the device really samples each input."""

    @property
    def volts_per_count(self) -> tuple[float, ...]:
        """One for each input."""

    def start(self) -> None:
        """Begin to sample, dropping anything left from before."""

    def read(self) -> np.ndarray:
        """Wait for the next block, of at most a second: int16 counts, a row a sample and a column an input.

        Blocks follow one another without a gap. If samples were lost it hands over what came before
        the loss, and then raises.
        """

    def stop(self) -> None:
        """Stop sampling."""

    def close(self) -> None:
        """Let go of the device."""
