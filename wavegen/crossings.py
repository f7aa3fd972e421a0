"""Single waves, from one up-crossing of the mean level to the next."""

from dataclasses import dataclass

import numpy as np

REGULAR_PERIOD_SCATTER = 0.025  # the larger waves of a JONSWAP sea scatter by about 0.1
FEWEST_REGULAR_WAVES = 4


@dataclass(frozen=True)
class RegularWaves:
    height_m: float
    period_s: float


def single_waves(elevation_m: np.ndarray, *, rate_hz: float) -> tuple[np.ndarray, np.ndarray]:
    """Height and period of every whole wave."""
    before = np.flatnonzero((elevation_m[:-1] < 0) & (elevation_m[1:] >= 0))
    if len(before) < 2:
        return np.empty(0), np.empty(0)
    crossing = before + elevation_m[before] / (elevation_m[before] - elevation_m[before + 1])
    crests = np.maximum.reduceat(elevation_m, before + 1)[:-1]
    troughs = np.minimum.reduceat(elevation_m, before + 1)[:-1]
    return crests - troughs, np.diff(crossing) / rate_hz


def regular_waves(height_m: np.ndarray, period_s: np.ndarray) -> RegularWaves | None:
    """H and T if the waves share one period. Still water and the ramps around them are left out."""
    developed = height_m >= 0.5 * height_m.max()
    if developed.sum() < FEWEST_REGULAR_WAVES:
        return None
    period = np.median(period_s[developed])
    # The upper quartile of the deviations, since the first and last waves of a train are always off.
    if np.quantile(np.abs(period_s[developed] / period - 1), 0.75) > REGULAR_PERIOD_SCATTER:
        return None
    return RegularWaves(float(np.median(height_m[developed])), float(period))
