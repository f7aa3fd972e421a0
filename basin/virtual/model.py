"""A model adrift in beam seas: where it is, what it feels of the waves there, and how it has moved."""

import math
from array import array

import numpy as np

from basin.virtual.bodies import Body
from basin.virtual.water import MODEL_RATE_HZ, Water
from wavegen.dispersion import GRAVITY_M_S2

REFLECTED_ENERGY, SWAY_DRAG = 0.15, 1.5
STATION_M = 0.08  # the waves at the model are interpolated between places this far apart
COLUMNS = 7


class DriftingModel:
    """The momentum of the waves that it reflects drives it, against its drag."""

    def __init__(self, body: Body, *, start_s: float, position_m: float, beach_m: float) -> None:
        self.body, self._beach_m = body, beach_m
        self._start_s, self._steps, self._position_m, self._speed_m_s = start_s, 0, position_m, 0.0
        heel_deg, heave_m, trim_deg, water_m3 = body.at_rest
        self._history = array("d", (start_s, body.size.sign * heel_deg, heave_m, trim_deg, position_m, 0.0, water_m3))
        self._water: Water | None = None
        self._stations: dict[int, np.ndarray] = {}
        self._felt: list[float] | None = None

    def motions(self, water: Water, time_s: np.ndarray) -> np.ndarray:
        """Rows of roll, heave, pitch, position, the wave beside the model, and water on deck."""
        if water is not self._water:
            self._water, self._stations = water, {}
            each_way = (self.body.forcing(water.frequency_hz, sign * water.wavenumber) for sign in (1, -1))
            self._factors = [np.vstack([np.ones(rows.shape[1]), rows]).astype(np.complex64) for rows in each_way]
        if (count := math.ceil((time_s[-1] - self._start_s) * MODEL_RATE_HZ - 1e-6) - self._steps) > 0:
            drifted = [self._drift(water) for _ in range(count)]
            now_s, position_m, elevation_m = np.array([row[:3] for row in drifted]).T
            felt = [row[3:] for row in drifted]
            heel_deg, heave_m, trim_deg, water_m3 = self.body.advance(np.array([self._felt or felt[0], *felt])).T
            self._felt, roll_deg = felt[-1], self.body.size.sign * heel_deg
            rows = np.column_stack([now_s, roll_deg, heave_m, trim_deg, position_m, elevation_m, water_m3])
            self._history.frombytes(rows.tobytes())
        rows = self.history(since_s=time_s[0])
        return np.array([np.interp(time_s, rows[0], row) for row in rows[1:]])

    def history(self, *, since_s: float = -math.inf) -> np.ndarray:
        """Rows of time and the same motions, as far as they have been worked out."""
        first = int(max(0, (since_s - self._start_s) * MODEL_RATE_HZ - 1))
        return np.array(self._history[first * COLUMNS :]).reshape(-1, COLUMNS).T

    def _station(self, water: Water, number: int) -> np.ndarray:
        """A row for each time: the elevation, and all that the body feels."""
        if number not in self._stations:
            onward, back = water.components(number * STATION_M)
            self._stations.pop(number - 3, None)
            self._stations[number] = water.series(self._factors[0] * onward + self._factors[1] * back, MODEL_RATE_HZ).T
        return self._stations[number]

    def _drift(self, water: Water) -> list[float]:
        """One step on: the time, the position, and the waves there."""
        size = self.body.size
        self._steps += 1
        now_s = self._start_s + self._steps / MODEL_RATE_HZ
        sample = round((now_s - water.start_s) * MODEL_RATE_HZ)
        station, share = divmod(self._position_m / STATION_M, 1)
        near, far = (self._station(water, int(station) + n)[sample].tolist() for n in (0, 1))
        waves = [a + (b - a) * share for a, b in zip(near, far, strict=True)]
        drag = SWAY_DRAG / 2 * size.draught_m * self._speed_m_s * abs(self._speed_m_s)
        push = GRAVITY_M_S2 * REFLECTED_ENERGY * waves[0] ** 2 - drag
        self._speed_m_s += push / (2 * size.breadth_m * size.draught_m) / MODEL_RATE_HZ
        self._position_m = min(self._position_m + self._speed_m_s / MODEL_RATE_HZ, self._beach_m)
        return [now_s, self._position_m, *waves]
