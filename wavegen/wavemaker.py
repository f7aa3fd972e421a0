"""What a device must do to drive the flap."""

from typing import Protocol

from wavegen.drive import Drive


class Wavemaker(Protocol):
    """Plays a drive once. One thread owns it. Every fault is a `WavemakerError`."""

    @property
    def identity(self) -> str:
        """Maker, model and serial number, for the record."""

    def load(self, drive: Drive) -> None:
        """Get ready to play `drive`, without moving. Raise `LimitError` if the flap cannot follow it."""

    def start(self) -> None:
        """Begin to play and return at once. A start that may have failed is never tried again."""

    def check(self) -> None:
        """Raise if the device does not answer or has a fault. It is called each second while the drive plays."""

    def stop(self) -> None:
        """Fade to rest from any state, and return only once the device confirms that it is at rest."""

    def close(self) -> None:
        """Let go of the device. This does not stop it."""
