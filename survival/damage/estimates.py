"""Two quick estimates of the Hs in which a damaged ro-ro ship capsizes. Neither is part of the rule."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from survival.damage.damaged import Damaged
from survival.damage.flooding import deck_water_above_sea_m, with_deck_water
from survival.gz import GzCurve
from survival.hydrostatics.floating import Floating, float_at

HEAD_FACTOR, HEAD_POWER = 0.085, 1.3
HARDER_HS_M, HARDER_GZ_M, HARDER_RANGE_DEG = 4.0, 0.12, 16.0


@dataclass(frozen=True, kw_only=True)
class StaticEquivalent:
    """The water on deck that would hold her at `heel_deg`, and the `head_m` at which it stands above the sea."""

    heel_deg: float
    head_m: float
    water_m3: float

    @property
    def hs_m(self) -> float:
        return float((self.head_m / HEAD_FACTOR) ** (1 / HEAD_POWER))


def static_equivalent(damaged: Damaged, wet: Sequence[str]) -> StaticEquivalent | None:
    """At the heel of her greatest GZ. None if no water that the `wet` spaces can hold brings her there."""
    if not wet or damaged.final is None or damaged.curve.sides[0].equilibrium_deg is None:
        return None
    vessel, heel_deg = damaged.vessel, damaged.curve.sides[0].peak[0]
    dry = damaged.curve.lying_at(heel_deg)

    def floated(height_m: float) -> Floating:
        buoyancy = with_deck_water(vessel, damaged.case.flooded, wet, height_m=height_m)
        return float_at(buoyancy, damaged.loading.weight, dry.heel_deg, dry)

    def lever_m(height_m: float) -> float:
        return float(np.nan_to_num(damaged.case.sign * floated(height_m).gz_m[0], nan=-1.0))

    heights_m = max(np.ptp(vessel.spaces[name].mesh.bounds[:, 2]) for name in wet) * np.linspace(0, 1, 21)
    over = next((number for number, height_m in enumerate(heights_m) if lever_m(height_m) <= 0), None)
    if over is None:
        return None
    height_m = brentq(lever_m, heights_m[over - 1], heights_m[over], xtol=1e-5) if over else 0.0
    rows = floated(height_m)
    head_m = deck_water_above_sea_m(vessel, wet, rows, height_m=height_m)[0]
    if not np.isfinite(head_m):
        return None
    return StaticEquivalent(heel_deg=heel_deg, head_m=float(head_m), water_m3=float(rows.deck_water_m3[0]))


@dataclass(frozen=True, kw_only=True)
class HarderFit:
    """From the damaged GZ curve without water on deck. At its cap it says only that she stands at least that."""

    greatest_gz_m: float
    range_deg: float

    @property
    def hs_m(self) -> float:
        return HARDER_HS_M * min(self.greatest_gz_m / HARDER_GZ_M, 1) * min(self.range_deg / HARDER_RANGE_DEG, 1)

    @property
    def capped(self) -> bool:
        return self.hs_m == HARDER_HS_M


def harder_fit(curve: GzCurve) -> HarderFit:
    """The range ends where GZ vanishes, or where the table does."""
    if (start_deg := curve.equilibrium_deg()) is None:
        return HarderFit(greatest_gz_m=0.0, range_deg=0.0)
    heel, gz, end_deg = curve.heel_deg, curve.gz_m, curve.heel_deg[-1]
    for index in np.flatnonzero((gz[:-1] > 0) & (gz[1:] <= 0) & (heel[1:] > start_deg))[:1]:
        end_deg = np.interp(0, gz[[index + 1, index]], heel[[index + 1, index]])
    greatest_m = gz[(heel > start_deg) & (heel < end_deg)].max(initial=max(0.0, curve.at(end_deg)))
    return HarderFit(greatest_gz_m=float(greatest_m), range_deg=float(max(0.0, end_deg - start_deg)))
