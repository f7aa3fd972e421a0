"""The damaged GZ curves of the cases that are tested."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from basin.campaign.folder import Campaign
from survival import Finding
from survival.damage.calculation import Calculation
from survival.hydrostatics.curve import Curve

BEYOND_DEG = 8.0  # past the range; the rest of the curve would dwarf the part that counts


@dataclass(frozen=True, eq=False, kw_only=True)
class CaseCurves:
    """`rows` are heel towards the damage and then GZ for each of `labels`. `findings` are those with deck water."""

    case: str
    source: str
    labels: tuple[str, ...]
    rows: np.ndarray
    findings: tuple[Finding, ...] = ()


def curves_of(campaign: Campaign, calculation: Calculation | None) -> Iterator[CaseCurves]:
    for case in campaign.cases:
        if calculation:
            result = calculation.worst_case(damage=case.damage.name, condition=case.condition.name)
            curves = {"dry": result.damaged.curve} | (
                {"with deck water": result.water.curve} if result.water.spaces else {}
            )
            points = {label: _points(curve) for label, curve in curves.items() if not curve.sinks}
            source = "Calculated from the hull" + "".join(f"; {label}, she sinks" for label in curves.keys() - points)
            rows = _together(list(points.values()))
            reach_deg = max([0.0, *(curve.sides[0].end_deg for curve in curves.values() if not curve.sinks)])
            rows = rows[:, rows[0] <= reach_deg + BEYOND_DEG]
            yield CaseCurves(
                case=case.name, source=source, labels=tuple(points), rows=rows, findings=result.water.findings
            )
        elif stated := case.damage.stated_for(case.condition.name):
            rows = np.array([stated.heel, stated.gz], dtype=float)
            yield CaseCurves(case=case.name, source="As stated in the ship file", labels=("dry",), rows=rows)


def _points(curve: Curve) -> np.ndarray:
    side = curve.sides[0]
    return np.array([side.heel_deg, side.gz_m])


def _together(curves: list[np.ndarray]) -> np.ndarray:
    heel_deg = np.unique(np.concatenate([[], *(each[0] for each in curves)]))
    return np.array([heel_deg, *(np.interp(heel_deg, x, y, left=np.nan, right=np.nan) for x, y in curves)])
