"""What a device must do to log the tank's signals."""

from typing import Protocol

import numpy as np


class Source(Protocol):
    """Samples a fixed list of inputs on one clock. One thread uses it at a time. Every fault is a `SourceError`."""

    @property
    def identity(self) -> str:
        """Maker, model and serial number, for the record."""

    @property
    def rate_hz(self) -> float:
        """The rate at which the device really samples each input."""

    @property
    def volts_per_count(self) -> tuple[float, ...]:
        """One for each input; 1 for a device that gives floats."""

    def start(self) -> None:
        """Begin to sample, dropping anything left from before, and return as the first sample is taken."""

    def read(self) -> np.ndarray:
        """Wait for the next block, of at most half a second: a row a sample and a column an input.

        It holds int16 counts, or floats with NaN for what was not measured. Blocks follow one another without a
        gap. If samples were lost it hands over what came before the loss, and then raises. It raises, too, rather
        than wait for more than a few seconds.
        """

    def stop(self) -> None:
        """Stop sampling."""

    def close(self) -> None:
        """Let go of the device."""
