"""A damaged model adrift in beam seas. It rolls on its GZ curve and can capsize; it takes no water on deck."""

import math
from array import array
from dataclasses import dataclass

import numpy as np

from basin.campaign.programme import Case
from basin.virtual.water import MODEL_RATE_HZ, Water
from survival.gz import GzCurve
from survival.inputs import InputError
from survival.ship import Ship
from wavegen.dispersion import GRAVITY_M_S2

ROLL_RADIUS = 0.5  # of the breadth, with added inertia and flood water; used where no roll period is given
# Of critical, and high, as flood water makes it; and per radian, on the square of the roll rate.
ROLL_DAMPING, ROLL_DRAG = 0.14, 0.8
HEAVE_DAMPING, HEAVE_ADDED_MASS = 0.25, 1.0
PITCH_PER_HEAVE = 0.25  # an unevenly flooded hull pitches as it heaves: rise of the bow over heave
REFLECTED_ENERGY, SWAY_DRAG = 0.15, 1.5
STATION_M = 0.08  # the waves at the model are interpolated between places this far apart
COLUMNS = 6
STEPS = 2  # to each sample of the waves


@dataclass(frozen=True, eq=False)
class Hull:
    """At model scale. `sign` turns heel towards the damage, which faces the flap, into roll to starboard."""

    curve: GzCurve
    lever_m: float
    heel_deg: float
    radius_m: float
    length_m: float
    breadth_m: float
    draught_m: float
    trim_deg: float
    sign: int


def build_hull(ship: Ship, case: Case, *, scale: float, heel_deg: float) -> Hull:
    """The model of a case, with a weight shifted so that it floats at `heel_deg`."""
    stated = case.damage.stated_for(case.condition.name)
    if stated is None:
        raise InputError(
            f"the virtual tank needs a GZ table for damage '{case.damage.name}' in condition "
            f"'{case.condition.name}': add [[damage.stated]] to ship.toml"
        )
    table = GzCurve.from_stated(stated)
    gm_m = max(table.slope_m(table.equilibrium_deg() or 0.0), 0.05)
    radius_m = ROLL_RADIUS * ship.particulars.breadth
    if case.roll_period_s:
        radius_m = case.roll_period_s * math.sqrt(GRAVITY_M_S2 * gm_m) / (2 * math.pi)
    # Beyond its table the ship has no stability left, and comes to rest upside down.
    heel, gz = table.heel_deg, table.gz_m
    beyond_m = 0.02 * ship.particulars.breadth
    heel = np.concatenate([[-180, -120, heel[0] - 10], heel, [heel[-1] + 10, 120, 180]])
    gz = np.concatenate([[0, beyond_m, max(gz[0], 0)], gz, [min(gz[-1], 0), -beyond_m, 0]])
    return Hull(
        curve=GzCurve(heel, gz / scale),
        lever_m=table.at(heel_deg) / scale,
        heel_deg=heel_deg,
        radius_m=radius_m / scale,
        length_m=ship.particulars.lpp / scale,
        breadth_m=ship.particulars.breadth / scale,
        draught_m=stated.draught / scale,
        trim_deg=math.degrees(stated.trim / ship.particulars.lpp),
        sign=case.damage.sign,
    )


class DriftingModel:
    """k²·φ̈ + damping + g·(GZ(φ − wave slope) − lever) = 0, with heave and pitch as linear oscillators."""

    def __init__(self, hull: Hull, *, start_s: float, position_m: float, beach_m: float) -> None:
        self.hull, self._beach_m = hull, beach_m
        self._start_s, self._steps = start_s, 0
        self._state = (math.radians(hull.heel_deg), 0.0, 0.0, 0.0, 0.0, 0.0, position_m, 0.0)
        self._history = array("d", (start_s, hull.sign * hull.heel_deg, 0.0, hull.trim_deg, position_m, 0.0))
        self._water: Water | None = None
        self._stations: dict[int, np.ndarray] = {}
        self._felt = np.empty(0)
        self._gz_m = np.interp(np.arange(-1800, 1802) / 10, hull.curve.heel_deg, hull.curve.gz_m).tolist()

    def motions(self, water: Water, time_s: np.ndarray) -> np.ndarray:
        """Rows of roll, heave, pitch, position and the wave beside the model."""
        if water is not self._water:
            k, hull = water.wavenumber, self.hull
            self._water, self._stations = water, {}
            decay = k * hull.draught_m / 2 + np.square(k * hull.breadth_m) / 24
            self._felt = np.where(decay < 20, np.exp(-np.minimum(decay, 20)), 0)
        while self._history[-COLUMNS] < time_s[-1]:
            self._step(water)
        rows = self.history(since_s=time_s[0])
        return np.array([np.interp(time_s, rows[0], row) for row in rows[1:]])

    def history(self, *, since_s: float = -math.inf) -> np.ndarray:
        """Rows of time and the same motions, as far as they have been worked out."""
        first = int(max(0, (since_s - self._start_s) * MODEL_RATE_HZ - 1))
        return np.array(self._history[first * COLUMNS :]).reshape(-1, COLUMNS).T

    def _station(self, water: Water, number: int) -> np.ndarray:
        """Elevation, and the lift and slope that the hull feels over its draught and breadth."""
        if number not in self._stations:
            onward, back = water.components(number * STATION_M)
            both = onward + back
            # The slope as the fourth row too: the transform takes four rows at a time as fast as one.
            slope = -1j * (water.wavenumber * self._felt) * (onward - back)
            self._stations.pop(number - 3, None)
            self._stations[number] = water.series(np.stack([both, both * self._felt, slope, slope]), MODEL_RATE_HZ)[
                :3
            ].T
        return self._stations[number]

    def _step(self, water: Water) -> None:
        hull, g, dt = self.hull, GRAVITY_M_S2, 1 / (MODEL_RATE_HZ * STEPS)
        heel, heel_rate, heave, heave_rate, pitch, pitch_rate, position, speed = self._state
        self._steps += 1
        now_s = self._start_s + self._steps / MODEL_RATE_HZ
        sample = round((now_s - water.start_s) * MODEL_RATE_HZ)
        station, share = divmod(position / STATION_M, 1)
        near, far = (self._station(water, int(station) + n)[sample].tolist() for n in (0, 1))
        elevation, lift, slope = (a + (b - a) * share for a, b in zip(near, far, strict=True))

        roll_omega = math.sqrt(g * max(self._gz_m[1810] - self._gz_m[1790], 1e-6) / math.radians(2)) / hull.radius_m
        omega = math.sqrt(g / (hull.draught_m * (1 + HEAVE_ADDED_MASS)))
        for _ in range(STEPS):  # semi-implicit Euler, which neither feeds nor drains an oscillator
            index, part = divmod(((math.degrees(heel - slope) + 180) % 360) * 10, 1)
            gz = self._gz_m[int(index)] * (1 - part) + self._gz_m[int(index) + 1] * part
            damping = (2 * ROLL_DAMPING * roll_omega + ROLL_DRAG * abs(heel_rate)) * heel_rate
            heel_rate -= dt * (g * (gz - hull.lever_m) / hull.radius_m**2 + damping)
            heel += dt * heel_rate
            heave_rate += dt * omega * (omega * (lift - heave) - 2 * HEAVE_DAMPING * heave_rate)
            heave += dt * heave_rate
            couple = PITCH_PER_HEAVE * heave / (hull.length_m / 2)
            pitch_rate += dt * omega * (omega * (couple - pitch) - 2 * HEAVE_DAMPING * pitch_rate)
            pitch += dt * pitch_rate
            push = g * REFLECTED_ENERGY * elevation**2 - SWAY_DRAG / 2 * hull.draught_m * speed * abs(speed)
            speed += dt * push / (2 * hull.breadth_m * hull.draught_m)
            position = min(position + dt * speed, self._beach_m)
        self._state = (heel, heel_rate, heave, heave_rate, pitch, pitch_rate, position, speed)
        roll_deg, pitch_deg = hull.sign * math.degrees(heel), hull.trim_deg + math.degrees(pitch)
        self._history.extend((now_s, roll_deg, heave, pitch_deg, position, elevation))
