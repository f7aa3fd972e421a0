"""What resists the motions: as measured on the model where it was, and otherwise assumed. At full scale."""

import math
from dataclasses import dataclass

from survival.dynamics.stepping import GRAVITY_M_S2

ROLL_RADIUS, PITCH_RADIUS = 0.375, 0.225  # of the breadth and the length: the middle of what method 2005 allows
ADDED_ROLL_INERTIA = 0.2
ROLL_DAMPING, ROLL_DRAG = 0.05, 0.4  # of critical for the intact ship; per radian, on the square of the roll rate
HEAVE_DAMPING = 0.25  # of critical
BELIEVABLE_RADIUS = (0.25, 1.0)  # of the breadth, with the water that rolls with her
LEAST_GM_M = 0.05


@dataclass(frozen=True, kw_only=True)
class RollTest:
    """Of free roll: φ̈ + `linear_per_s`·φ̇ + `quadratic_per_rad`·φ̇|φ̇| + ω²φ = 0, with the damped period."""

    period_s: float
    linear_per_s: float | None = None
    quadratic_per_rad: float = 0.0

    def radius_m(self, gm_m: float) -> float:
        omega = math.hypot(math.tau / self.period_s, (self.linear_per_s or 0) / 2)
        return math.sqrt(GRAVITY_M_S2 * gm_m) / omega


@dataclass(frozen=True, kw_only=True)
class Known:
    """The radii are those in air."""

    damaged: RollTest | None = None
    intact: RollTest | None = None
    roll_radius_m: float | None = None
    pitch_radius_m: float | None = None


@dataclass(frozen=True, kw_only=True)
class Inertia:
    """The roll radius includes the water that rolls with her, and the pitch radius does not. `sources` are by name."""

    roll_radius_m: float
    pitch_radius_m: float
    linear_per_s: float
    quadratic_per_rad: float
    sources: dict[str, str]


def inertia_from(
    known: Known, *, breadth_m: float, length_m: float, intact_gm_m: float, damaged_gm_m: float
) -> Inertia:
    """A roll test of the damaged model comes first, then one of the intact model, then a swing in air."""
    tests = [("damaged", known.damaged, damaged_gm_m), ("intact", known.intact, intact_gm_m)]
    radii = [(test.radius_m(gm), f"the {state} roll period") for state, test, gm in tests if test and gm >= LEAST_GM_M]
    radii = [each for each in radii if BELIEVABLE_RADIUS[0] <= each[0] / breadth_m <= BELIEVABLE_RADIUS[1]]
    in_air = (known.roll_radius_m or ROLL_RADIUS * breadth_m) * math.sqrt(1 + ADDED_ROLL_INERTIA)
    radius_m, radius_from = radii[0] if radii else (in_air, "the swing test" if known.roll_radius_m else "assumed")

    omega = math.sqrt(GRAVITY_M_S2 * max(intact_gm_m, LEAST_GM_M)) / radius_m
    linear, quadratic, damping_from = 2 * ROLL_DAMPING * omega, ROLL_DRAG, "assumed"
    for state, test, _ in reversed(tests):
        if test and test.linear_per_s is not None:
            linear, quadratic, damping_from = test.linear_per_s, test.quadratic_per_rad, f"the {state} roll test"
    return Inertia(
        roll_radius_m=radius_m,
        pitch_radius_m=known.pitch_radius_m or PITCH_RADIUS * length_m,
        linear_per_s=linear,
        quadratic_per_rad=quadratic,
        sources={
            "roll_radius": radius_from,
            "roll_damping": damping_from,
            "pitch_radius": "the swing test" if known.pitch_radius_m else "assumed",
        },
    )
