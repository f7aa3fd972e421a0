"""One damage case as a model that floods, at full scale: how the waves act on it, and how it moves."""

import math
from dataclasses import dataclass, replace

import numpy as np

from survival.damage.damaged import Damaged
from survival.damage.flooding import floodable
from survival.dynamics import stepping
from survival.dynamics.deck import Deck, lay_out
from survival.dynamics.inertia import HEAVE_DAMPING, Inertia
from survival.dynamics.stepping import GRAVITY_M_S2, HEEL, HEIGHT, POOLS, TRIM, Masses
from survival.dynamics.tables import Table, hull_table, water_table
from survival.hydrostatics.floating import Floating
from survival.model.specification import Opening

STEPS_A_HEAVE = 40
LEAST_SURFACE = 0.02  # of a pool's plan
SETTLING_S = 600


@dataclass(frozen=True, eq=False)
class Motions:
    """Heel is towards the damage, heave is that of the centre of gravity, and trim is by the stern."""

    heel_deg: np.ndarray
    heave_m: np.ndarray
    trim_deg: np.ndarray
    deck_water_m3: np.ndarray
    sunk: bool


@dataclass(frozen=True, eq=False, kw_only=True)
class FloodingModel:
    """`calm` is its state at rest. The tables are about the centre of gravity of the ship's condition.

    `opened` are the ro-ro spaces that the sea can reach directly. `draught_m` is volume over waterplane area, and
    `opening_m` is how far the opening lies towards the waves.
    """

    hull: Table
    water: Table
    sizes: np.ndarray
    passages: np.ndarray
    masses: Masses
    calm: np.ndarray
    opened: tuple[str, ...]
    side: int
    breadth_m: float
    draught_m: float
    opening_m: float
    longest_step_s: float

    def forcing(self, frequency_hz: np.ndarray, wavenumber: np.ndarray) -> np.ndarray:
        """A row of factors for each part of the forcing, on a wave Re a·exp(iωt) at the model's middle.

        The wave comes from the damaged side, or from the other if its wavenumber is negative. The hull feels the
        plane that best fits the undisturbed pressure across its breadth, at its draught. Added mass and damping act
        on heave relative to that plane. The last row is how far the wave at the opening stands above the plane.
        """
        omega, half = math.tau * frequency_hz, np.where(wavenumber == 0, 1e-3, wavenumber * self.breadth_m / 2)
        felt = np.exp(-np.minimum(np.abs(wavenumber) * self.draught_m, 30))
        lift = felt * np.sin(half) / half
        tilt = np.where(np.abs(half) < 0.1, 1 - half**2 / 10, 3 * (np.sin(half) - half * np.cos(half)) / half**3)
        rise = 1j * wavenumber * felt * tilt  # towards the damage
        push = lift * self.masses.added * (1j * omega * self.masses.added_damping - omega**2)
        crest = np.exp(1j * wavenumber * self.opening_m) - lift - rise * self.opening_m
        return np.stack([lift, -self.side * rise, push, crest])

    def advance(self, state: np.ndarray, forcing: np.ndarray, *, interval_s: float, until_deg: float = 1e9) -> Motions:
        """Carry `state` from the first row of `forcing` to its last, or until she has heeled past `until_deg`."""
        rows, steps = np.empty((len(forcing) - 1, 4)), math.ceil(interval_s / self.longest_step_s - 1e-9)
        fixed = self.hull, self.water, self.sizes, self.passages, self.masses
        forcing, until = np.ascontiguousarray(forcing, dtype=float), math.radians(until_deg)
        count = stepping.advance(*fixed, state, forcing, float(interval_s), steps, until, rows)
        heel, height, trim, water = rows[:count].T
        sunk = bool((height <= self.hull.third[0]).any() or np.isin(trim, self.hull.trim[[0, -1]]).any())
        return Motions(self.side * np.degrees(heel), height - self.calm[HEIGHT], np.degrees(trim), water, sunk)

    @property
    def heel_deg(self) -> float:
        return self.side * math.degrees(self.calm[HEEL])

    def ballasted(self, *, port_m: float, up_m: float, at: Floating) -> "FloodingModel":
        """With its weight moved, and let go in calm water from about where it will float, at the heel of `at`."""
        model = replace(self, masses=self.masses._replace(port_m=float(port_m), up_m=float(up_m)))
        state = self.calm.copy()
        state[HEEL], state[TRIM] = math.radians(at.heel_deg[0]), at.trim[0]
        stilled = replace(model, masses=model.masses._replace(roll_damping=1.0))
        stilled.advance(state, np.zeros((2, 4)), interval_s=SETTLING_S)
        return replace(model, calm=state)


def build_model(damaged: Damaged, opening: Opening, inertia: Inertia) -> FloodingModel:
    """Of a ship that floats in this damage. `opening` is at full scale."""
    vessel, weight, final = damaged.vessel, damaged.loading.weight, damaged.final
    assert final is not None
    deck, origin = lay_out(vessel, damaged.case, opening), weight.centre_m
    losses = vessel.losses(damaged.case.flooded)
    for name in (name for pool in deck.pools for name in pool if name in losses):
        losses[name] -= vessel.spaces[name].compartment.floodable
    body, pools = vessel.without(losses), [floodable(vessel, pool) for pool in deck.pools]
    corners = [np.concatenate([vessel.spaces[name].mesh.vertices for name in pool]) for pool in deck.pools]
    heel, trim, height_m = math.radians(final.heel_deg[0]), final.trim[0], float(final.heights_m(origin[None])[0, 0])

    calm = np.zeros(POOLS + len(pools))
    calm[[HEEL, HEIGHT, TRIM]] = heel, height_m, trim
    calm[POOLS : POOLS + 1] = [max(0.0, each.below(final.up, final.level_m).volume[0]) for each in pools[:1]]
    masses, heave_omega = _masses(damaged, body.below(final.up, final.level_m).plane[0], inertia)
    whole, size = vessel.hull.below(final.up, final.level_m), vessel.ship.particulars
    return FloodingModel(
        hull=hull_table(body, origin, heel=heel, trim=trim, height_m=height_m),
        water=water_table(list(zip(pools, corners, strict=True)), origin),
        sizes=np.reshape(
            [(v := each.volume, LEAST_SURFACE * v / np.ptp(each.bounds[:, 2])) for each in pools], (-1, 2)
        ),
        passages=_rows(deck, origin),
        masses=masses,
        calm=calm,
        opened=deck.pools[0] if deck.pools else (),
        side=damaged.case.sign,
        breadth_m=size.breadth,
        draught_m=float(whole.volume[0] / whole.area[0]),
        opening_m=-damaged.case.sign * deck.passages[0].sill_m[1] if deck.passages else size.breadth / 2,
        longest_step_s=math.tau / heave_omega / STEPS_A_HEAVE,
    )


def _rows(deck: Deck, origin: np.ndarray) -> np.ndarray:
    rows = [(outer, inner, *(sill_m - origin), *rest) for outer, inner, sill_m, *rest in deck.passages]
    return np.array(rows, dtype=float).reshape(-1, stepping.FLAPS + 1)


def _masses(damaged: Damaged, plane: np.ndarray, inertia: Inertia) -> tuple[Masses, float]:
    """And the higher frequency of heave and pitch. The added mass is a half cylinder's, spread as the waterplane is."""
    weight, area, lcg_m = damaged.loading.weight.volume_m3, plane[0, 0], damaged.loading.weight.centre_m[0]
    added = math.pi / 8 * area**2 / damaged.vessel.ship.particulars.lpp
    lengthwise, pitch = plane[1, 1] - 2 * lcg_m * plane[0, 1] + lcg_m**2 * area, weight * inertia.pitch_radius_m**2
    heave_omega = math.sqrt(GRAVITY_M_S2 * area / (weight + added))
    masses = Masses(
        weight=weight,
        port_m=0,
        up_m=0,
        roll=weight * inertia.roll_radius_m**2,
        pitch=pitch,
        added=added,
        added_m=plane[0, 1] / area - lcg_m,
        added_pitch=added * lengthwise / area,
        added_damping=2 * HEAVE_DAMPING * heave_omega * (weight + added) / added,
        roll_damping=inertia.linear_per_s,
        roll_drag=inertia.quadratic_per_rad,
    )
    pitch_omega = math.sqrt(GRAVITY_M_S2 * lengthwise / (pitch + masses.added_pitch))
    return Masses(*map(float, masses)), max(heave_omega, pitch_omega)
