"""How the virtual model answers the waves: by flooding where the ship has geometry, and else on her GZ curve."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol

import numpy as np

from basin.campaign.programme import Case
from basin.virtual.water import MODEL_RATE_HZ
from survival.gz import GzCurve
from survival.inputs import InputError
from survival.ship import Ship
from wavegen.dispersion import GRAVITY_M_S2

if TYPE_CHECKING:
    from survival.dynamics.model import FloodingModel

ROLL_RADIUS = 0.5  # of the breadth, with added inertia and flood water; used where no roll period is given
# Of critical, and high, as flood water makes it; and per radian, on the square of the roll rate.
ROLL_DAMPING, ROLL_DRAG = 0.14, 0.8
HEAVE_DAMPING, HEAVE_ADDED_MASS = 0.25, 1.0
PITCH_PER_HEAVE = 0.25  # an unevenly flooded hull pitches as it heaves: rise of the bow over heave
STEPS = 2  # to each sample of the waves


@dataclass(frozen=True, kw_only=True)
class Size:
    """At model scale. `sign` turns heel towards the damage, which faces the flap, into roll to starboard."""

    length_m: float
    breadth_m: float
    draught_m: float
    sign: int


class Body(Protocol):
    """At model scale. Its motions are heel towards the damage and trim in degrees, heave, and water on deck."""

    size: Size
    at_rest: tuple[float, float, float, float]

    def forcing(self, frequency_hz: np.ndarray, wavenumber: np.ndarray) -> np.ndarray:
        """A row of factors for each thing that it feels of a wave. One from the beach has a negative wavenumber."""

    def advance(self, forcing: np.ndarray) -> np.ndarray:
        """From the first row of those things, which is now, to the last. A row of motions for each but the first."""


def size_of(ship: Ship, case: Case, scale: float) -> Size:
    stated = case.damage.stated_for(case.condition.name)
    if stated is None:
        raise InputError(
            f"the virtual tank needs a GZ table for damage '{case.damage.name}' in condition "
            f"'{case.condition.name}': add [[damage.stated]] to ship.toml"
        )
    lpp_m, breadth_m = ship.particulars.lpp, ship.particulars.breadth
    return Size(
        length_m=lpp_m / scale, breadth_m=breadth_m / scale, draught_m=stated.draught / scale, sign=case.damage.sign
    )


class FloodingBody:
    """The rehearsal's model, brought to scale."""

    def __init__(self, model: "FloodingModel", size: Size, scale: float) -> None:
        self._model, self._scale, self._state, self.size = model, scale, model.calm.copy(), size
        self.at_rest = tuple(self.advance(np.zeros((2, 4)))[0])

    def forcing(self, frequency_hz: np.ndarray, wavenumber: np.ndarray) -> np.ndarray:
        return self._scale * self._model.forcing(frequency_hz / math.sqrt(self._scale), wavenumber / self._scale)

    def advance(self, forcing: np.ndarray) -> np.ndarray:
        scale = self._scale
        moved = self._model.advance(self._state, forcing, interval_s=math.sqrt(scale) / MODEL_RATE_HZ)
        return np.column_stack([moved.heel_deg, moved.heave_m / scale, moved.trim_deg, moved.deck_water_m3 / scale**3])


class CurveBody:
    """k²·φ̈ + damping + g·(GZ(φ − wave slope) − lever) = 0, with heave and pitch as linear oscillators.

    It takes no water on deck. A weight is shifted so that it floats at `heel_deg`.
    """

    def __init__(self, ship: Ship, case: Case, *, scale: float, heel_deg: float) -> None:
        self.size, stated = size_of(ship, case, scale), case.damage.stated_for(case.condition.name)
        assert stated is not None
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
        self.gz_m = np.interp(np.arange(-1800, 1802) / 10, heel, gz / scale).tolist()  # each tenth of a degree
        self.lever_m, self._radius_m = table.at(heel_deg) / scale, radius_m / scale
        self.at_rest = (heel_deg, 0.0, math.degrees(stated.trim / ship.particulars.lpp), 0.0)
        self._state = (math.radians(heel_deg), 0.0, 0.0, 0.0, 0.0, 0.0)

    def forcing(self, frequency_hz: np.ndarray, wavenumber: np.ndarray) -> np.ndarray:
        """The lift and the slope that it feels over its draught and breadth."""
        decay = np.abs(wavenumber) * self.size.draught_m / 2 + np.square(wavenumber * self.size.breadth_m) / 24
        felt = np.where(decay < 20, np.exp(-np.minimum(decay, 20)), 0)
        return np.stack([felt, -1j * wavenumber * felt])

    def advance(self, forcing: np.ndarray) -> np.ndarray:
        g, dt, gz_m, radius_m, rows = GRAVITY_M_S2, 1 / (MODEL_RATE_HZ * STEPS), self.gz_m, self._radius_m, []
        heel, heel_rate, heave, heave_rate, pitch, pitch_rate = self._state
        roll_omega = math.sqrt(g * max(gz_m[1810] - gz_m[1790], 1e-6) / math.radians(2)) / radius_m
        omega = math.sqrt(g / (self.size.draught_m * (1 + HEAVE_ADDED_MASS)))
        for lift, slope in forcing[1:].tolist():
            for _ in range(STEPS):  # semi-implicit Euler, which neither feeds nor drains an oscillator
                index, part = divmod(((math.degrees(heel - slope) + 180) % 360) * 10, 1)
                gz = gz_m[int(index)] * (1 - part) + gz_m[int(index) + 1] * part
                damping = (2 * ROLL_DAMPING * roll_omega + ROLL_DRAG * abs(heel_rate)) * heel_rate
                heel_rate -= dt * (g * (gz - self.lever_m) / radius_m**2 + damping)
                heel += dt * heel_rate
                heave_rate += dt * omega * (omega * (lift - heave) - 2 * HEAVE_DAMPING * heave_rate)
                heave += dt * heave_rate
                couple = PITCH_PER_HEAVE * heave / (self.size.length_m / 2)
                pitch_rate += dt * omega * (omega * (couple - pitch) - 2 * HEAVE_DAMPING * pitch_rate)
                pitch += dt * pitch_rate
            rows.append((math.degrees(heel), heave, self.at_rest[2] + math.degrees(pitch), 0.0))
        self._state = (heel, heel_rate, heave, heave_rate, pitch, pitch_rate)
        return np.array(rows)
