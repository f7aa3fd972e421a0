"""How far the ship can go: the greatest Hs, and the limiting KG at each draught."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from survival.damage.damaged import Damaged
from survival.damage.deckwater import CALM_HS_M, FULL_HS_M
from survival.damage.moments import heeling_moments
from survival.damage.study import Loaded, Progress, Study
from survival.finding import Finding, Status, all_met, any_failed, least_reserve
from survival.hydrostatics.loading import load
from survival.inputs import InputError
from survival.intact.judgement import IntactJudgement, judge_intact
from survival.ship import Condition

HS_STEP_M = 0.01
KG_STEP = 4e-5  # of the ship's length, and at most 5 mm
DRAUGHTS = 5
MODEL_TEST_REACH = 0.6  # guidance on method 2005, 3.4


@dataclass(frozen=True, kw_only=True)
class GreatestHs:
    """`at_most_m` is by the criteria that could be judged, and None if she fails without deck water.

    It is also `hs_m` only if all could be judged. 4 m stands for any sea.
    """

    at_most_m: float | None
    hs_m: float | None
    governing: Damaged | None


@dataclass(frozen=True, kw_only=True)
class Limit:
    """KG includes any rise for free surfaces. It is None if no KG is low enough. Intact, `damage` is empty."""

    kg_m: float | None
    gm_m: float | None
    damage: str
    criterion: str


@dataclass(frozen=True, kw_only=True)
class LimitRow:
    """`overall` is by all the criteria: intact, dry and with water."""

    draught_m: float
    km_m: float
    dry: Limit
    with_water: Limit
    intact: Limit
    overall: Limit
    after_test_gm_m: float | None = None


@dataclass(frozen=True, kw_only=True)
class LimitCurve:
    """A criterion that cannot be judged sets no limit. The curve is then not `complete`, and may lie too high in KG."""

    rows: list[LimitRow]
    trim_m: float
    tcg_m: float
    tested_gm_m: float | None
    complete: bool
    warnings: list[str]


def _last_passing(passes: Callable[[int], bool], good: int, bad: int) -> int:
    while bad - good > 1:
        middle = (good + bad) // 2
        good, bad = (middle, bad) if passes(middle) else (good, middle)
    return good


def _all_judged(study: Study, hs_m: float) -> bool:
    findings = (finding for result in study.results(hs_m) for finding in result.findings)
    return all_met(study.findings) and not any(finding.status is Status.NOT_SHOWN for finding in findings)


def greatest_hs(study: Study, progress: Progress = lambda _: None) -> GreatestHs:
    """To the centimetre below. More sea means more water, so a case that passes at one Hs passes below it."""
    results = list({each.damaged: each for each in study.results(FULL_HS_M, progress)}.values())
    if failed := [each.damaged for each in results if any_failed(each.damaged.dry_findings)]:
        return GreatestHs(at_most_m=None, hs_m=None, governing=min(failed, key=lambda d: least_reserve(d.dry_findings)))
    calm, limit, governing = round(CALM_HS_M / HS_STEP_M), round(FULL_HS_M / HS_STEP_M), None
    for result in sorted(results, key=lambda each: least_reserve(each.water.findings)):

        def passes(steps: int, damaged: Damaged = result.damaged) -> bool:
            return not any_failed(
                study.conditions[damaged.loading.name].with_water(damaged, steps * HS_STEP_M).findings
            )

        if any_failed(result.water.findings) and not passes(limit):
            limit, governing = _last_passing(passes, calm, limit), result.damaged
    hs_m = round(limit * HS_STEP_M, 2)
    return GreatestHs(at_most_m=hs_m, hs_m=hs_m if _all_judged(study, FULL_HS_M) else None, governing=governing)


def adjustment_draught_m(study: Study) -> float | None:
    """dS − 0.6 (dS − dLS), at which the line from a model test meets the SOLAS 90 curve."""
    subdivision = study.vessel.ship.subdivision
    if subdivision is None or subdivision.lightship_draught is None:
        return None
    if subdivision.lightship_draught >= study.deepest_m:
        raise InputError(f"lightship_draught must be less than the subdivision draught, {study.deepest_m:.3f} m")
    return study.deepest_m - MODEL_TEST_REACH * (study.deepest_m - subdivision.lightship_draught)


def limit_curve(
    study: Study,
    *,
    hs_m: float,
    draughts_m: Sequence[float] = (),
    trim_m: float = 0.0,
    tested_gm_m: float | None = None,
    progress: Progress = lambda _: None,
) -> LimitCurve:
    """By default at five draughts up to the deepest. `tested_gm_m` is the intact GM of a model test at that one."""
    foot_m = adjustment_draught_m(study)
    lightest_m = foot_m or min(0.8 * study.deepest_m, *(each.loading.draught_m for each in study.conditions.values()))
    wanted = list(draughts_m) or np.linspace(lightest_m, study.deepest_m, DRAUGHTS).tolist()
    if tested_gm_m is not None:
        if foot_m is None:
            raise InputError("the model test's adjustment needs lightship_draught in [subdivision]")
        wanted += [foot_m, study.deepest_m]
    rows, at_limits = _rows(study, hs_m, sorted({round(each, 6) for each in wanted}), trim_m, progress)
    if tested_gm_m is not None and foot_m is not None:
        rows = _adjusted(rows, foot_m=foot_m, deepest_m=study.deepest_m, tested_gm_m=tested_gm_m)
    lacking = heeling_moments(study.vessel.ship, draught_m=study.deepest_m).missing
    unjudged = {
        f"no limit is set by {finding.clause} {finding.subject}: {finding.note}": None
        for each in at_limits
        for finding in each.findings
        if finding.status is Status.NOT_SHOWN
    }
    warnings = list(unjudged)
    if outside := [each.name for each in at_limits if each.outside_validity]:
        warnings.append(
            f"the intact limit takes the weather criterion outside its range of validity at {', '.join(outside)}"
        )
    return LimitCurve(
        rows=rows,
        trim_m=trim_m,
        tcg_m=_tcg_m(study),
        tested_gm_m=tested_gm_m,
        complete=_all_judged(study, hs_m) and not lacking and not unjudged,
        warnings=warnings,
    )


def _rows(
    study: Study, hs_m: float, draughts_m: Sequence[float], trim_m: float, progress: Progress
) -> tuple[list[LimitRow], list[IntactJudgement]]:
    """Also the intact ship at each row's intact limit."""
    rows: list[LimitRow] = []
    at_limits = []
    for number, draught_m in enumerate(draughts_m):
        search = _Search(study, draught_m, trim_m)
        dry = search.limit(lambda _, damaged: _dry_findings(damaged), None, rows[-1].dry.damage if rows else None)
        progress((number + 0.65) / len(draughts_m))
        wet = dry
        if dry.kg_m is not None:
            hint = rows[-1].with_water.damage if rows else None
            wet = search.limit(lambda loaded, damaged: loaded.with_water(damaged, hs_m).findings, dry, hint)
        intact = search.intact_limit(None)
        # A stiffer ship rolls further, so the weather criterion is judged again at a lower limit.
        overall = search.intact_limit(min(wet, intact, key=lambda each: -1 if each.kg_m is None else each.kg_m))
        rows.append(
            LimitRow(draught_m=draught_m, km_m=search.km_m, dry=dry, with_water=wet, intact=intact, overall=overall)
        )
        at_limits.append(search.intact_at(intact))
        progress((number + 1) / len(draughts_m))
    return rows, at_limits


def _tcg_m(study: Study) -> float:
    """That of the condition furthest off the centreline."""
    return max((float(each.loading.weight.centre_m[1]) for each in study.conditions.values()), key=abs)


def _dry_findings(damaged: Damaged) -> Sequence[Finding]:
    return damaged.final_findings if any_failed(damaged.final_findings) else damaged.dry_findings


class _Search:
    """At one draught. Every trial floats the ship anew, since KG changes the freeboard and so the water."""

    def __init__(self, study: Study, draught_m: float, trim_m: float) -> None:
        self._study, self._draught_m, self._trim_m = study, draught_m, trim_m
        self._step_m = min(0.005, KG_STEP * study.vessel.ship.particulars.lpp)
        self._loaded: dict[int, Loaded] = {}
        self._judged: dict[int, IntactJudgement] = {}
        self.km_m = self._at(0).loading.gm_m

    def _at(self, steps: int) -> Loaded:
        if steps not in self._loaded:
            name = f"draught {self._draught_m:.4g} m"
            kg_m, tcg_m = steps * self._step_m, _tcg_m(self._study)
            condition = Condition(name=name, draught=self._draught_m, trim=self._trim_m, kg=kg_m, tcg=tcg_m)
            vessel = self._study.vessel
            self._loaded[steps] = Loaded(vessel, load(vessel, condition), self._study.cases)
        return self._loaded[steps]

    def _intact(self, steps: int) -> IntactJudgement:
        if steps not in self._judged:
            self._judged[steps] = judge_intact(self._study.vessel, self._at(steps).loading)
        return self._judged[steps]

    def _steps(self, limit: Limit) -> int:
        return math.floor((limit.kg_m or 0) / self._step_m + 1e-6)

    @property
    def _no_gm(self) -> Limit:
        return Limit(kg_m=self.km_m, gm_m=0.0, damage="", criterion="intact GM")

    def _lowered(self, upper: Limit, findings: Callable[[int], Sequence[Finding]], damage: str) -> Limit:
        """`upper` itself, unless one of the findings fails there."""

        def passes(steps: int) -> bool:
            return not any_failed(findings(steps))

        bad = self._steps(upper)
        if upper.kg_m is None or passes(bad):
            return upper
        good, drop = max(0, bad - 64), 128
        while not passes(good):
            if good == 0:
                return Limit(kg_m=None, gm_m=None, damage=damage, criterion=_missed(findings(0)))
            good, bad, drop = max(0, good - drop), good, 2 * drop
        steps = _last_passing(passes, good, bad)
        kg_m = round(steps * self._step_m, 9)
        return Limit(kg_m=kg_m, gm_m=self.km_m - kg_m, damage=damage, criterion=_missed(findings(steps + 1)))

    def intact_at(self, limit: Limit) -> IntactJudgement:
        return self._intact(self._steps(limit))

    def intact_limit(self, upper: Limit | None) -> Limit:
        return self._lowered(upper or self._no_gm, lambda steps: self._intact(steps).findings, "")

    def limit(
        self, check: Callable[[Loaded, Damaged], Sequence[Finding]], upper: Limit | None, hint: str | None
    ) -> Limit:
        """Lower KG until one case passes, see which cases still fail there, and go on with the worst of those."""

        def findings(name: str, steps: int) -> Sequence[Finding]:
            return check(self._at(steps), self._at(steps).by_case[name])

        best = upper or self._no_gm
        names = [damaged.case.name for damaged in self._at(self._steps(best)).distinct]
        name = hint if hint in names else names[len(names) // 2]
        while True:
            best = self._lowered(best, partial(findings, name), name)
            if best.kg_m is None:
                return best
            steps = self._steps(best)
            failing = {each: found for each in names if each != name and any_failed(found := findings(each, steps))}
            if not failing:
                return best
            names = list(failing)
            name = min(names, key=lambda each: least_reserve(failing[each]))


def _missed(findings: Sequence[Finding]) -> str:
    failed = next(each for each in findings if each.status is Status.NOT_MET)
    return f"{failed.clause} {failed.subject}"


def _adjusted(rows: list[LimitRow], *, foot_m: float, deepest_m: float, tested_gm_m: float) -> list[LimitRow]:
    """A straight line from the tested GM at the deepest draught to the SOLAS 90 curve.

    It never lies below that curve, nor below the intact limit.
    """
    foot = min(rows, key=lambda row: abs(row.draught_m - foot_m)).dry.gm_m

    def least_gm_m(row: LimitRow) -> float | None:
        if foot is None or row.dry.gm_m is None or row.intact.gm_m is None or row.draught_m > deepest_m + 1e-6:
            return None
        line_m = np.interp(row.draught_m, [foot_m, deepest_m], [foot, tested_gm_m], left=-np.inf)
        return max(row.dry.gm_m, row.intact.gm_m, float(line_m))

    return [replace(row, after_test_gm_m=least_gm_m(row)) for row in rows]
