"""What a device must do to move the carriage."""

from typing import Protocol

WATCHDOG_S = 2.0


class CarriageError(RuntimeError):
    """The carriage does not answer, or does not keep up with the model."""


class Carriage(Protocol):
    """Follows a speed demand. One thread uses it at a time. Every fault is a `CarriageError`.

    It must come to rest by itself if no demand has come for two seconds, since the program may have been killed.
    """

    @property
    def identity(self) -> str:
        """Maker, model and serial number, for the record."""

    def position_m(self) -> float:
        """The distance from the flap of the point at which the model should lie."""

    def drive(self, speed_m_s: float) -> None:
        """Move at this speed towards the beach, and return at once."""

    def stop(self) -> None:
        """Return only once the device confirms that it is at rest."""

    def close(self) -> None:
        """Let go of the device."""
