"""Severe wind and rolling (IS Code, 2.3): the levers, the roll to windward, and areas a and b."""

import math
from dataclasses import dataclass

import numpy as np

from survival.damage.moments import windage
from survival.hydrostatics.curve import Side
from survival.hydrostatics.loading import Loading
from survival.intact.heeling import GRAVITY_M_S2, first_reached_deg, heel_under_deg
from survival.ship import Ship

WIND_PA, GUST = 504.0, 1.5  # 2.3.2
LAST_DEG = 50.0  # 2.3.1
# 2.3.4, each as its argument and its value
X1 = np.linspace(2.4, 3.5, 12), [1.00, 0.98, 0.96, 0.95, 0.93, 0.91, 0.90, 0.88, 0.86, 0.84, 0.82, 0.80]
X2 = np.linspace(0.45, 0.70, 6), [0.75, 0.82, 0.89, 0.95, 0.97, 1.00]
K = [0, 1, 1.5, 2, 2.5, 3, 3.5, 4], [1.00, 0.98, 0.95, 0.88, 0.79, 0.74, 0.72, 0.70]
S = [6, 7, 8, 12, 14, 16, 18, 20], [0.100, 0.098, 0.093, 0.065, 0.053, 0.044, 0.038, 0.035]
SHARP_BILGE_K = 0.70
# 2.3.5: the ships from which those tables were drawn
MOST_B_OVER_D, G_ABOVE_WATER, LONGEST_PERIOD_S = 3.5, (-0.3, 0.5), 20.0


@dataclass(frozen=True, kw_only=True)
class Wind:
    area_m2: float
    arm_m: float
    lw1_m: float
    lw2_m: float


@dataclass(frozen=True, kw_only=True)
class Roll:
    """`outside` names what lies beyond the range for which the formula was made."""

    waterline_m: float
    block_coefficient: float
    period_s: float
    x1: float
    x2: float
    k: float
    r: float
    s: float
    angle_deg: float
    outside: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Areas:
    """Area a lies from `windward_deg` to `gust_deg`, where GZ reaches lw2, and area b from there to `end_deg`."""

    windward_deg: float
    gust_deg: float
    end_deg: float
    ended_by: str
    a_m_rad: float
    b_m_rad: float


def wind_on(ship: Ship, loading: Loading) -> Wind | None:
    """None without a profile that reaches from the waterline up."""
    profile = ship.heeling_moments.wind_profile
    if not profile or not min(z for _, z in profile) <= round(loading.draught_m, 3) < max(z for _, z in profile):
        return None
    area_m2, moment_m3 = windage(profile, draught_m=loading.draught_m)
    if area_m2 <= 0:
        return None
    lw1_m = WIND_PA * moment_m3 / (1000 * GRAVITY_M_S2 * loading.displacement_t)
    return Wind(area_m2=area_m2, arm_m=moment_m3 / area_m2, lw1_m=lw1_m, lw2_m=GUST * lw1_m)


def roll_of(ship: Ship, loading: Loading, *, waterline_m: float) -> Roll | None:
    """None unless GM and the draught are positive."""
    size, draught_m = ship.particulars, loading.draught_m
    if loading.gm_m <= 0 or draught_m <= 0:
        return None
    b_over_d, g_above_water = size.breadth / draught_m, loading.kg_m / draught_m - 1
    block = loading.weight.volume_m3 / (waterline_m * size.breadth * draught_m)
    period_s = 2 * (0.373 + 0.023 * b_over_d - 0.043 * waterline_m / 100) * size.breadth / math.sqrt(loading.gm_m)
    keels_percent = 100 * size.bilge_keel_area / (waterline_m * size.breadth)
    x1, x2, s = float(np.interp(b_over_d, *X1)), float(np.interp(block, *X2)), float(np.interp(period_s, *S))
    k = SHARP_BILGE_K if size.sharp_bilge else float(np.interp(keels_percent, *K))
    r = max(0.0, 0.73 + 0.6 * g_above_water)
    low, high = G_ABOVE_WATER
    ranges = {
        f"B/d is {b_over_d:.2f}, not under {MOST_B_OVER_D:g}": b_over_d < MOST_B_OVER_D,
        f"KG/d is {g_above_water + 1:.2f}, not {low + 1:g} to {high + 1:g}": low <= g_above_water <= high,
        f"T is {period_s:.1f} s, not under {LONGEST_PERIOD_S:g} s": period_s < LONGEST_PERIOD_S,
    }
    return Roll(
        waterline_m=waterline_m,
        block_coefficient=block,
        period_s=period_s,
        x1=x1,
        x2=x2,
        k=k,
        r=r,
        s=s,
        angle_deg=109 * k * x1 * x2 * math.sqrt(r * s),
        outside=tuple(words for words, inside in ranges.items() if not inside),
    )


def areas_on(side: Side, wind: Wind, roll: Roll) -> Areas | None:
    """None if GZ does not reach lw2 within the range, or the roll to windward goes beyond the curve."""
    steady_deg, gust_deg = heel_under_deg(side, wind.lw1_m), heel_under_deg(side, wind.lw2_m)
    if steady_deg is None or gust_deg is None or (windward_deg := steady_deg - roll.angle_deg) < side.heel_deg[0]:
        return None
    ends = {"the greatest angle": LAST_DEG, "flooding" if side.ended_by == "opening" else side.ended_by: side.end_deg}
    beyond = side.heel_deg > gust_deg
    if (second_deg := first_reached_deg(side.heel_deg[beyond], wind.lw2_m - side.gz_m[beyond])) is not None:
        ends["the second intercept"] = second_deg
    ended_by = min(ends, key=ends.__getitem__)
    end_deg = max(gust_deg, ends[ended_by])

    def area_m_rad(start_deg: float, stop_deg: float, sign: int) -> float:
        heel_deg, gz_m = side.between(start_deg, stop_deg)
        return float(np.trapezoid(np.maximum(sign * (gz_m - wind.lw2_m), 0), np.radians(heel_deg)))

    return Areas(
        windward_deg=windward_deg,
        gust_deg=gust_deg,
        end_deg=end_deg,
        ended_by=ended_by,
        a_m_rad=area_m_rad(windward_deg, gust_deg, -1),
        b_m_rad=area_m_rad(gust_deg, end_deg, 1),
    )
