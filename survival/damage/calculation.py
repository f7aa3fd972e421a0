"""The whole water-on-deck calculation of a ship for one sea area."""

import math
from dataclasses import dataclass
from functools import cached_property

from survival.damage.criteria import badness
from survival.damage.deckwater import FULL_HS_M
from survival.damage.limits import GreatestHs, greatest_hs
from survival.damage.ranking import Ranking, rank
from survival.damage.study import CaseResult, Progress, Study
from survival.finding import Finding, Status, least_reserve, overall
from survival.hydrostatics.vessel import Vessel
from survival.inputs import InputError
from survival.modeltest.methods import ORIGINAL, REVISED


@dataclass(frozen=True, eq=False, kw_only=True)
class Calculation:
    """`cases` are by condition and damage."""

    study: Study
    hs_m: float
    cases: list[CaseResult]
    rankings: tuple[Ranking, ...]
    greatest: GreatestHs

    @property
    def dry_status(self) -> Status:
        """SOLAS 90 alone."""
        return overall([*self.study.findings, *(each for case in self.cases for each in case.damaged.dry_findings)])

    @property
    def status(self) -> Status:
        return overall([*self.study.findings, *(each for case in self.cases for each in case.findings)])

    @property
    def complies(self) -> bool:
        return self.status is Status.MET

    @property
    def greatest_hs_m(self) -> float | None:
        return self.greatest.hs_m

    @cached_property
    def distinct(self) -> list[CaseResult]:
        """Without the port cases that mirror a starboard one."""
        return [result for result in self.cases if result.case is result.damaged.case]

    @cached_property
    def worst_first(self) -> list[CaseResult]:
        return sorted(self.distinct, key=lambda result: least_reserve(result.findings))

    def worst_case(self, *, damage: str | None = None, condition: str | None = None) -> CaseResult:
        among = [each for each in self.cases if damage in (None, each.damage) and condition in (None, each.condition)]
        return min(among, key=lambda result: least_reserve(result.findings))

    def governing(self, *, with_water: bool) -> list[tuple[Finding, CaseResult]]:
        """Each criterion once, with the case that comes nearest to missing it or misses it most."""
        groups: dict[tuple[str, str], list[tuple[Finding, CaseResult]]] = {}
        for result in self.worst_first:
            for finding in result.water.findings if with_water else result.damaged.dry_findings:
                groups.setdefault((finding.clause, finding.subject), []).append((finding, result))
        return [min(group, key=lambda pair: badness(pair[0])) for _, group in sorted(groups.items())]


def calculate_stability(vessel: Vessel, *, hs_m: float) -> Calculation:
    """Every damage in every condition, without water on deck and with that of a sea area of this Hs."""
    return calculate(Study(vessel), hs_m=hs_m)


def calculate(study: Study, *, hs_m: float, progress: Progress = lambda _: None) -> Calculation:
    if not 0 <= hs_m < math.inf:
        raise InputError(f"Hs must be a height in metres, not {hs_m}")
    first = 1.0 if hs_m == FULL_HS_M else 0.75
    return Calculation(
        study=study,
        hs_m=hs_m,
        cases=study.results(hs_m, lambda share: progress(first * share)),
        rankings=(rank(study, REVISED), rank(study, ORIGINAL)),
        greatest=greatest_hs(study, lambda share: progress(first + (1 - first) * share)),
    )
