"""Which damages the model test is to be made with (method 2005, 3.1; method 1995, 3.5 and its guidance)."""

from collections.abc import Collection
from dataclasses import dataclass

from survival.damage.damaged import Damaged
from survival.damage.study import Study
from survival.finding import Finding, holds
from survival.modeltest.methods import CASE_RANGE_PERCENT, MIDSHIP_RANGE_PERCENT, REVISED, Method


@dataclass(frozen=True, eq=False)
class Ranking:
    """`ranked` begins with the worst. `midship` is the worst itself if that lies amidships."""

    method: Method
    ranked: list[Damaged]
    midship: Damaged | None

    @property
    def worst(self) -> Damaged | None:
        return self.ranked[0] if self.ranked else None

    @property
    def to_test(self) -> list[Damaged]:
        return list(dict.fromkeys(each for each in (self.worst, self.midship) if each))


def ranking_area_m_rad(damaged: Damaged, method: Method) -> float:
    """Without deck water. 2005: all the area under positive GZ. 1995: that up to the greatest GZ."""
    areas = [side.area_m_rad() if method is REVISED else side.area_m_rad(side.peak[0]) for side in damaged.curve.sides]
    return min(areas, default=0.0)


def _freeboard_m(damaged: Damaged) -> float:
    return -1e9 if damaged.freeboard_m is None else damaged.freeboard_m


def _is_amidships(damaged: Damaged) -> bool:
    return damaged.off_midships_percent <= MIDSHIP_RANGE_PERCENT + 1e-9


def rank(study: Study, method: Method) -> Ranking:
    every = [damaged for loaded in study.conditions.values() for damaged in loaded.distinct]
    eligible = [
        each for each in every if method is not REVISED or each.off_midships_percent <= CASE_RANGE_PERCENT + 1e-9
    ]
    ranked = sorted(eligible, key=lambda each: round(ranking_area_m_rad(each, method), 9))
    amidships = [each for each in ranked if _is_amidships(each)]
    if amidships and method is not REVISED and amidships[0] is not ranked[0]:
        amidships.sort(key=lambda each: round(_freeboard_m(each), 6))
    return Ranking(method, ranked, amidships[0] if amidships else None)


def check_choice(ranking: Ranking, tested: Collection[Damaged]) -> list[Finding]:
    """Whether the worst and the midship case are among those tested. One that is just as bad will do."""
    method, findings = ranking.method, []

    def as_bad(one: Damaged, other: Damaged) -> bool:
        if other is not ranking.worst and method is not REVISED:
            return _freeboard_m(one) <= _freeboard_m(other) + 1e-6
        return ranking_area_m_rad(one, method) <= ranking_area_m_rad(other, method) + 1e-9

    for subject, wanted, among in (
        ("Worst damage", ranking.worst, [each for each in tested if each in ranking.ranked]),
        ("Midship damage", ranking.midship, [each for each in tested if _is_amidships(each)]),
    ):
        note = f"{wanted.case.name}, in {wanted.loading.name}" if wanted else "the ship file has none in that range"
        answer = None if wanted is None else any(as_bad(each, wanted) for each in among)
        findings.append(holds(method.cases, subject, "tested", answer, note=note))
    return findings
