"""What the wavemakers that give a voltage have in common."""

import numpy as np

from basin.instruments.drivers import Traits
from wavegen import Drive, LimitError, Limits

FADE_S = 5.0
FADE_STEPS = 200
LEAST_VOLTS = 0.002


def fade(share: np.ndarray) -> np.ndarray:
    """From 1 to 0 as `share` goes from 0 to 1, with no step in speed at either end."""
    return (1 + np.cos(np.pi * np.clip(share, 0, 1))) / 2


def check_drive(drive: Drive, device: Traits, *, limits: Limits, volts_per_m: float) -> None:
    """Raise `LimitError` unless both the flap and the device can follow the drive."""
    limits.check(drive)
    if len(drive.position_m) > device.most_points:
        raise LimitError(f"the signal has {len(drive.position_m):,} points; the generator takes {device.most_points:,}")
    peak_v = float(np.abs(drive.position_m).max()) * abs(volts_per_m)
    if not LEAST_VOLTS <= peak_v <= device.most_volts:
        raise LimitError(
            f"the signal needs {peak_v:.3g} V; the output gives {LEAST_VOLTS:g} to {device.most_volts:g} V"
        )
