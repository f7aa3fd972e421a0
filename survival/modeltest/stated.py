"""What the client's own GZ tables refute. They cannot show compliance, nor that the right case is tested."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np

from survival.damage import criteria
from survival.finding import Finding, holds, within
from survival.gz import GzCurve
from survival.modeltest.methods import CASE_RANGE_PERCENT, MIDSHIP_RANGE_PERCENT, REVISED, Method
from survival.ship import Ship, Stated

MOST_ZONES = 2  # a table does not say how many compartments flood, so it is given the easier limits
AS_BAD = 0.98  # of an area: as far as a table's few points can tell


@dataclass(frozen=True, eq=False)
class _Lobe:
    """The positive part of a curve. If it is not `whole`, the table ended first."""

    heel_deg: np.ndarray
    gz_m: np.ndarray
    whole: bool

    @property
    def peak_deg(self) -> float:
        return float(self.heel_deg[self.gz_m.argmax()])

    def reaches(self, heel_deg: float) -> bool:
        return self.whole or heel_deg < self.heel_deg[-1]

    def area_m_rad(self, until_deg: float = 90.0) -> float:
        kept = self.heel_deg <= until_deg
        return float(np.trapezoid(self.gz_m[kept], np.radians(self.heel_deg[kept])))


def _lobe(stated: Stated) -> _Lobe:
    curve = GzCurve.from_stated(stated)
    if (start_deg := curve.equilibrium_deg()) is None:
        return _Lobe(np.zeros(1), np.zeros(1), True)
    heel_deg = np.union1d(np.arange(start_deg, stated.heel[-1], 0.01), curve.heel_deg[curve.heel_deg > start_deg])
    gz_m = np.interp(heel_deg, curve.heel_deg, curve.gz_m)
    ends = np.flatnonzero((gz_m <= 0) & (heel_deg > start_deg + 0.005))
    kept = slice(ends[0] + 1 if len(ends) else None)
    return _Lobe(heel_deg[kept], np.maximum(gz_m[kept], 0), bool(len(ends)))


def _criteria(lobe: _Lobe) -> Iterator[Finding]:
    start_deg, until_deg = float(lobe.heel_deg[0]), criteria.area_limit_deg(MOST_ZONES)
    span_deg = float(lobe.heel_deg[-1]) - start_deg
    yield within("I 1.4", "Final heel", abs(start_deg), "deg", most=criteria.final_heel_limit_deg(MOST_ZONES))
    if lobe.whole:
        yield within("I 1.4", "Range of positive GZ", span_deg, "deg", least=criteria.SHORTEST_RANGE_DEG)
    if lobe.reaches(lobe.peak_deg):
        yield within("I 1.4", "Greatest GZ", float(lobe.gz_m.max()), "m", least=criteria.LEAST_GZ_M)
    if lobe.reaches(until_deg):
        growth = max(1.0, criteria.RANGE_DEG / max(span_deg, criteria.SHORTEST_RANGE_DEG)) if lobe.whole else 1.0
        yield within("I 1.4", "Area under GZ", lobe.area_m_rad(until_deg), "m·rad", least=criteria.AREA_M_RAD * growth)


def against_solas_90(ship: Ship) -> list[Finding]:
    """One for each table that misses a criterion."""
    return [
        holds(
            "I 1.4",
            f"Stated GZ of {damage.name}, in {stated.condition}",
            "as SOLAS 90 asks",
            False,
            note="; ".join(f"{each.subject} {each.found:.3g} {each.unit}, not {each.required}" for each in missed),
        )
        for damage in ship.damage
        for stated in damage.stated
        if (missed := [each for each in _criteria(_lobe(stated)) if not each.met])
    ]


def against_choice(ship: Ship, tested: Collection[tuple[str, str]], *, method: Method) -> list[Finding]:
    """Where a table is worse than that of every case tested. Those are named by damage and condition."""
    areas, off_percent, sure = {}, {}, set()
    for damage in ship.damage:
        for stated in damage.stated:
            key, lobe = (damage.name.casefold(), stated.condition.casefold()), _lobe(stated)
            until_deg = 90.0 if method is REVISED else lobe.peak_deg
            areas[key] = lobe.area_m_rad(until_deg), f"{damage.name}, in {stated.condition}"
            off_percent[key] = ship.particulars.off_midships_percent(damage.x)
            sure |= {key} if lobe.reaches(until_deg) else set()
    keys, findings = {(damage.casefold(), condition.casefold()) for damage, condition in tested}, []
    ranges = {"Worst": CASE_RANGE_PERCENT, "Midship": MIDSHIP_RANGE_PERCENT} if method is REVISED else {"Worst": 100}
    for name, most_percent in ranges.items() if keys <= areas.keys() else ():
        among = {key for key in areas if off_percent[key] <= most_percent + 1e-9}
        worst = min((areas[key] for key in among & sure), default=None)
        if worst and among & keys and worst[0] < AS_BAD * min(areas[key][0] for key in among & keys):
            findings.append(holds(method.cases, f"{name} of the stated damages", "tested", False, note=worst[1]))
    return findings
