"""The signal that the flap follows: ramp, travel time, the analysis window, ramp."""

import math
from dataclasses import dataclass

import numpy as np

from wavegen.correction import Correction
from wavegen.dispersion import group_speed_m_s
from wavegen.errors import WaveError
from wavegen.flap import Flap
from wavegen.train import MOST_SAMPLES, WaveTrain

RAMP_PERIODS = 6
SPARE_S = 1  # full waves after the window, in case the logger's clock is a little off


@dataclass(frozen=True, eq=False)
class Drive:
    """Flap position from rest to rest. Within the window, the probe sees one whole period of the train."""

    position_m: np.ndarray
    rate_hz: float
    window_start_s: float
    window_end_s: float

    @property
    def duration_s(self) -> float:
        return (len(self.position_m) - 1) / self.rate_hz


def ramp_s(train: WaveTrain) -> int:
    return math.ceil(RAMP_PERIODS * train.sea.tp_s)


def arrival_s(train: WaveTrain, *, depth_m: float, distance_m: float) -> int:
    """The whole second by which the ramp is over and the slowest component has come this far."""
    slowest_m_s = float(group_speed_m_s(train.frequency_hz[-1], depth_m=depth_m))
    return ramp_s(train) + math.ceil(distance_m / slowest_m_s)


def ramped(train: WaveTrain, cycle: np.ndarray, *, window_start_s: float, extra_s: float = 0.0) -> np.ndarray:
    """`cycle`, one period of a signal, placed at the window, continued both ways and faded in and out."""
    rate_hz = len(cycle) / train.period_s
    ramp = ramp_s(train)
    count = round((window_start_s + train.period_s + extra_s + SPARE_S + ramp) * rate_hz) + 1
    if count > MOST_SAMPLES:
        raise WaveError(f"the signal would have {count:,} samples; the limit is {MOST_SAMPLES:,}")
    signal = np.resize(np.roll(cycle, round(window_start_s * rate_hz)), count)
    rising = np.sin(np.pi / 2 * np.minimum(np.arange(min(count, math.ceil(ramp * rate_hz))) / (ramp * rate_hz), 1)) ** 2
    signal[: len(rising)] *= rising
    signal[count - len(rising) :] *= rising[::-1]
    return signal


def make_drive(
    train: WaveTrain,
    flap: Flap,
    *,
    distance_m: float,
    rate_hz: float,
    extra_s: float = 0.0,
    correction: Correction | None = None,
) -> Drive:
    """The drive that makes `train` at `distance_m` from the flap, and goes on for `extra_s` more."""
    if not (distance_m >= 0 and extra_s >= 0):
        raise WaveError("distance_m and extra_s must be zero or more")
    gain = 1.0 if correction is None else correction.at(train.frequency_hz)
    cycle = train.filtered(gain / flap.response(train.frequency_hz, distance_m=distance_m), rate_hz=rate_hz)
    start_s = arrival_s(train, depth_m=flap.depth_m, distance_m=distance_m)
    position_m = ramped(train, cycle, window_start_s=start_s, extra_s=extra_s)
    return Drive(position_m, rate_hz, start_s, start_s + train.period_s)
