"""The model's drift speed, and the demand that makes a carriage follow it."""

import math

import numpy as np

from acquisition.recording import Input
from basin.campaign.facility import DERIVED_CHANNELS, Facility
from basin.control.feeds import Series
from basin.control.rig import Rig
from basin.instruments.carriage import WATCHDOG_S, CarriageError

SMOOTHING_PERIODS = 6  # long enough to leave out the sway of single waves
CLOSING_S = 4.0
LEAST_S, LOST_S = 1.0, 2.0


class UnstoppedCarriageError(CarriageError):
    pass


class Follower:
    """A `Source` of the drift speed and, with a carriage, of its position and the speed demanded of it.

    The demand is the model's speed, and so much more as would close the gap between them in `CLOSING_S`. Once
    the operator has asked to stop, it falls to zero.
    """

    identity = ""

    def __init__(self, drift: Series, rig: Rig, facility: Facility, *, tp_s: float, zero_s: float) -> None:
        self._drift, self._rig, self._facility = drift, rig, facility
        self._smoothing_s, self._zero_s = SMOOTHING_PERIODS * tp_s, zero_s
        self.rate_hz = 1 / min(rig.block_s / 4, WATCHDOG_S / 2)
        units = ("m/s", "m", "m/s") if rig.carriage else ("m/s",)
        self.volts_per_count = (1.0,) * len(units)
        self.inputs = tuple(
            Input(name=name, role=name, unit=unit, volts_per_count=1.0, units_per_volt=1.0, zero_v=0.0, calibration="")
            for name, unit in zip(DERIVED_CHANNELS, units, strict=False)
        )

    def start(self) -> None:
        self._started_s, self._taken, self._demand_m_s = self._rig.clock.now_s(), 0, 0.0
        self._seen_s = self._started_s - self._zero_s

    def read(self) -> np.ndarray:
        clock, carriage = self._rig.clock, self._rig.carriage
        clock.sleep(self._started_s + self._taken / self.rate_hz - clock.now_s())
        model_m, speed_m_s = self._model(now_s := clock.now_s() - self._zero_s)
        if math.isnan(speed_m_s) and not self._taken and clock.now_s() - self._started_s < LOST_S + self._rig.block_s:
            clock.sleep(1 / self.rate_hz)  # the first block of drift is still to come
            return np.empty((0, len(self.inputs)))
        rows = max(1, math.floor((clock.now_s() - self._started_s) * self.rate_hz + 1e-6) + 1 - self._taken)
        self._taken += rows
        if not carriage:
            return np.full((rows, 1), speed_m_s)
        if self._rig.desk.stop.is_set():  # whatever is still recorded, nothing goes on moving
            model_m = math.nan
        elif now_s - self._seen_s > LOST_S + 2 * self._rig.block_s:
            raise CarriageError(f"the carriage has lost the model: '{self._drift.channel.name}' gives no reading")
        position_m = float(carriage.position_m())
        carriage.drive(self._demand(model_m - position_m, speed_m_s, position_m))
        return np.tile([speed_m_s, position_m, self._demand_m_s], (rows, 1))

    def _model(self, now_s: float) -> tuple[float, float]:
        """Its position now and its speed, by a straight line through the last seconds; NaN if they are too few."""
        time_s, drift_m = self._drift.since(self._drift.end_s - self._smoothing_s)
        time_s, drift_m = time_s[known := np.isfinite(drift_m)], drift_m[known]
        self._seen_s = time_s[-1] if len(time_s) else self._seen_s
        if len(time_s) < 2 or time_s[-1] - time_s[0] < min(LEAST_S, self._smoothing_s / 2):
            return math.nan, math.nan
        off_s = time_s - time_s.mean()
        speed_m_s = float((off_s * drift_m).sum() / (off_s * off_s).sum())
        return float(drift_m.mean() + speed_m_s * (now_s - time_s.mean())), speed_m_s

    def _demand(self, gap_m: float, speed_m_s: float, position_m: float) -> float:
        given = self._facility.carriage
        assert given is not None
        if abs(gap_m) > given.reach_m or not math.isfinite(position_m):
            raise CarriageError(f"the carriage is {abs(gap_m):.1f} m from the model; its reach_m is {given.reach_m:g}")
        wanted = 0.0 if math.isnan(gap_m) else speed_m_s + gap_m / CLOSING_S
        # It brakes, with half its acceleration to spare, so as to stand a reach short of the flap and of the beach.
        rooms_m = np.array([position_m, self._facility.basin.length_m - position_m]) - given.reach_m
        back, on = np.minimum(given.speed_m_s, np.sqrt(given.acceleration_m_s2 * np.maximum(rooms_m, 0)))
        step = given.acceleration_m_s2 / self.rate_hz
        self._demand_m_s += float(np.clip(np.clip(wanted, -back, on) - self._demand_m_s, -step, step))
        return self._demand_m_s

    def stop(self) -> None:
        try:
            if self._rig.carriage:
                self._rig.carriage.stop()
        except Exception as error:
            raise UnstoppedCarriageError(str(error)) from error

    def close(self) -> None:
        pass
