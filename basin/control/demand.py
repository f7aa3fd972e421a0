"""Checking the generator's output, as the logger sees it, against the signal that was meant."""

import numpy as np

from wavegen import Drive, WavemakerError

LATEST_START_S = 2.0
MOST, LEAST = 1.1, 0.5
FLOOR = 0.02  # of the signal's peak, for noise and offset


class DemandWatch:
    """Catches a doubled voltage or a wrong byte order early in the ramp, and a demand that never comes."""

    def __init__(self, drive: Drive) -> None:
        self._drive = drive
        self._reach_m = np.maximum.accumulate(np.abs(drive.position_m))
        self._seen_m = 0.0

    def _reach(self, time_s: float) -> float:
        return float(self._reach_m[min(max(0, round(time_s * self._drive.rate_hz)), len(self._reach_m) - 1)])

    def check(self, demand_m: np.ndarray, *, since_start_s: float) -> None:
        """`demand_m` is the latest block, which ended this long after the start was ordered."""
        self._seen_m = max(self._seen_m, float(np.abs(demand_m).max()))
        floor_m, meant_m = FLOOR * self._reach_m[-1], self._reach(since_start_s + 0.05)
        least_m = LEAST * self._reach(since_start_s - LATEST_START_S) - floor_m
        if not least_m <= self._seen_m <= MOST * meant_m + floor_m:
            raise WavemakerError(
                f"the flap's demand has reached {self._seen_m * 1000:.1f} mm where {meant_m * 1000:.1f} mm "
                "was meant; check the generator, and the wiring and range of the demand channel"
            )


def start_lag_s(drive: Drive, demand_m: np.ndarray, *, rate_hz: float) -> float:
    """How long after the first sample of `demand_m` the drive really began, by correlation."""
    count = min(len(demand_m) - round(LATEST_START_S * rate_hz), round(60 * rate_hz))
    if count < 10 * rate_hz:
        return 0.0
    meant = np.interp(np.arange(count) / rate_hz * drive.rate_hz, np.arange(len(drive.position_m)), drive.position_m)
    seen = demand_m[: count + round(LATEST_START_S * rate_hz)]
    return int(np.abs(np.correlate(seen, meant)).argmax()) / rate_hz
