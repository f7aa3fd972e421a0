"""What can go wrong in making or measuring waves."""

import math


class WaveError(ValueError):
    """A sea that cannot be made, or a record that cannot be analysed."""


class LimitError(WaveError):
    """A signal that the wavemaker must not be asked to follow."""


class WavemakerError(RuntimeError):
    """The wavemaker does not answer, or does not do as it is told."""


def require_positive(**values: float) -> None:
    for name, value in values.items():
        if not (math.isfinite(value) and value > 0):
            raise WaveError(f"{name} must be a number above zero, not {value}")
