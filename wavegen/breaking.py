"""How near the waves of a train come to breaking."""

import numpy as np

from wavegen.crossings import single_waves
from wavegen.dispersion import wavenumber
from wavegen.train import WaveTrain

MICHE = 0.142
SAMPLES_PER_PEAK_PERIOD = 64


def breaking_share(train: WaveTrain, *, depth_m: float) -> float:
    """The greatest H over Miche's limit, 0.142 L tanh kh, among the highest third of its up-crossing waves."""
    rate_hz = round(SAMPLES_PER_PEAK_PERIOD * train.period_s / train.sea.tp_s) / train.period_s
    height_m, period_s = single_waves(train.elevation_m(rate_hz=rate_hz), rate_hz=rate_hz)
    high = height_m >= np.quantile(height_m, 2 / 3)
    k = wavenumber(1 / period_s[high], depth_m=depth_m)
    return float((height_m[high] * k / (2 * np.pi * MICHE * np.tanh(k * depth_m))).max())
