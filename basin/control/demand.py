"""Checking the generator's output, as the logger sees it, against the signal that was meant."""

import numpy as np

from basin.control.feeds import Series
from wavegen import Drive, WavemakerError

EARLIEST_START_S, LATEST_START_S = -0.5, 2.0
LOCKED_AFTER_S = 20.0
LEAST_BLOCK_S = 0.4
MOST_MISFIT = 0.1  # of the signal in a block
FLOOR = 0.02  # of its peak, for noise and offset


class DemandWatch:
    """Catches a doubled, inverted, garbled or lost demand. `lag_s` is how late the drive really began."""

    def __init__(self, drive: Drive) -> None:
        self._drive = drive
        self.floor_m = FLOOR * float(np.abs(drive.position_m).max())
        self._lags = np.arange(round(EARLIEST_START_S * drive.rate_hz), round(LATEST_START_S * drive.rate_hz) + 1)
        self._misfit = np.zeros(len(self._lags))
        self._best = 0
        self.lag_s = self._seen_s = 0.0

    def follow(self, demand: Series, *, started_s: float) -> None:
        """Check what has come since the last call, once that is enough to tell noise from a fault."""
        time_s, demand_m = demand.since(self._seen_s)
        if len(time_s) >= max(2, LEAST_BLOCK_S * demand.rate_hz):
            self._seen_s = time_s[-1] + 0.5 / demand.rate_hz
            self.check(demand_m, time_s - started_s)

    def check(self, demand_m: np.ndarray, since_start_s: np.ndarray) -> None:
        """One block, with the time of each sample from the order to start; before that order, minus infinity."""
        every, drive = len(demand_m) // 50 + 1, self._drive
        demand_m, since_start_s = demand_m[::every], np.maximum(since_start_s[::every], -1)
        locked = since_start_s[0] > LOCKED_AFTER_S
        tried = slice(max(0, self._best - 2), self._best + 3) if locked else slice(0, None)
        index = np.rint(since_start_s * drive.rate_hz).astype(int) - self._lags[tried, None]
        meant_m = drive.position_m.take(index, mode="clip")
        misfit = np.square(meant_m - demand_m).mean(axis=1)
        # Once locked, the lag follows each block; until then it is the best over all so far.
        self._misfit[tried] = misfit if locked else self._misfit[tried] + misfit
        best = int(self._misfit[tried].argmin())
        self._best = best + tried.start
        if not locked and since_start_s[-1] > LOCKED_AFTER_S / 2:
            self.lag_s = float(self._lags[self._best] / drive.rate_hz)
        off_m, size_m = np.sqrt([misfit[best], np.square(meant_m[best]).mean()])
        if not off_m <= MOST_MISFIT * size_m + self.floor_m:
            raise WavemakerError(
                f"the flap's demand is {off_m * 1000:.1f} mm (RMS) off a signal of {size_m * 1000:.1f} mm; "
                "check the generator, and the wiring, sign and range of the demand channel"
            )
