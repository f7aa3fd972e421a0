"""Every damage of a ship in every condition."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from survival.damage.cases import DamageCase, damage_cases, generates
from survival.damage.damaged import Damaged, WithWater
from survival.damage.deckwater import check_freeing_ports
from survival.finding import Finding, Status, all_met, overall, within
from survival.hull.loading import check_size
from survival.hydrostatics.loading import Loading, load
from survival.hydrostatics.vessel import Vessel
from survival.inputs import InputError
from survival.intact.judgement import IntactJudgement, judge_intact

LEAST_COVER_PERCENT = 99.5
Progress = Callable[[float], None]


@dataclass(frozen=True, eq=False)
class Loaded:
    """All damages in one condition. A port case that mirrors a starboard one is worked out once, as that."""

    vessel: Vessel
    loading: Loading
    cases: Sequence[DamageCase]

    @cached_property
    def by_case(self) -> dict[str, Damaged]:
        vessel, upright = self.vessel, self.loading.weight.centre_m[1] == 0
        starboard: dict[tuple[object, ...], Damaged] = {}
        found = {}
        for case in sorted(self.cases, key=lambda case: -case.sign):
            opened, flooded = (
                frozenset(n) if case.sign > 0 else vessel.mirrored(n) for n in (case.opened, case.flooded)
            )
            key = (opened, flooded, case.zones, case.doubts, *np.round([*case.x_m, *case.reach_m], 6))
            found[case.name] = (starboard.get(key) if case.sign < 0 and upright else None) or Damaged(
                vessel, self.loading, case
            )
            if case.sign > 0:
                starboard[key] = found[case.name]
        return found

    @cached_property
    def distinct(self) -> list[Damaged]:
        return list(dict.fromkeys(self.by_case.values()))

    @cached_property
    def port_findings(self) -> dict[str, list[Finding]]:
        ported = [space for space in self.vessel.spaces.values() if space.compartment.freeing_ports]
        if not ported:
            return {}
        freeboards = [damaged.freeboard_m for damaged in self.distinct]
        worst_m = None if None in freeboards else min(each for each in freeboards if each is not None)
        return {space.name: check_freeing_ports(space, worst_freeboard_m=worst_m) for space in ported}

    def with_water(self, damaged: Damaged, hs_m: float) -> WithWater:
        drained = [name for name, findings in self.port_findings.items() if all_met(findings)]
        return damaged.with_water(hs_m=hs_m, drained=drained)


@dataclass(frozen=True, eq=False)
class CaseResult:
    """`damaged` may be that of the mirror image of `case`; with heel counted towards the damage, they agree."""

    case: DamageCase
    damaged: Damaged
    water: WithWater

    @property
    def condition(self) -> str:
        return self.damaged.loading.name

    @property
    def damage(self) -> str:
        return self.case.name

    @property
    def findings(self) -> list[Finding]:
        return [*self.damaged.dry_findings, *self.water.findings]

    @property
    def status(self) -> Status:
        return overall(self.findings)

    @property
    def complies(self) -> bool:
        return self.status is Status.MET


class Study:
    """The ship's conditions and damage cases. Results are worked out when asked for, and kept."""

    def __init__(self, vessel: Vessel) -> None:
        ship = vessel.ship
        self.vessel = vessel
        loadings = [load(vessel, condition) for condition in ship.condition]
        stated_m = ship.subdivision.draught if ship.subdivision else None
        self.deepest_m = max(each.draught_m for each in loadings) if stated_m is None else stated_m
        if not vessel.mesh.bounds[0, 2] < self.deepest_m < vessel.mesh.bounds[1, 2]:
            raise InputError(f"the draught in [subdivision], {self.deepest_m:g} m, is not within the hull")
        self.cases = damage_cases(vessel, deepest_m=self.deepest_m)
        if not self.cases:
            raise InputError(f"'{ship.name}' has no damage to check: give it [[compartment]] tables below the deck")
        self.conditions = {each.name: Loaded(vessel, each, self.cases) for each in loadings}
        self.warnings = [*vessel.warnings, *(warning for each in loadings for warning in each.warnings)]
        self.warnings += [f"damage '{case.name}': {doubt}" for case in self.cases for doubt in case.doubts]
        self.warnings += [
            f"condition '{each.name}' is deeper than the subdivision draught of {self.deepest_m:g} m"
            for each in loadings
            if each.draught_m > self.deepest_m + 0.005
        ]
        self._results: dict[float, list[CaseResult]] = {}

    @cached_property
    def findings(self) -> list[Finding]:
        """Whether the input is complete enough for the cases to show anything."""
        findings = _cover(self.vessel) if generates(self.vessel) else []
        return [*findings, *check_size(self.vessel.warnings)]

    @cached_property
    def intact(self) -> dict[str, IntactJudgement]:
        return {name: judge_intact(self.vessel, each.loading) for name, each in self.conditions.items()}

    def results(self, hs_m: float, progress: Progress = lambda _: None) -> list[CaseResult]:
        """By condition and case. `progress` is told the share that is done."""
        if hs_m not in self._results:
            water, total = {}, sum(len(loaded.distinct) for loaded in self.conditions.values())
            for loaded in self.conditions.values():
                for damaged in loaded.distinct:
                    water[damaged] = loaded.with_water(damaged, hs_m)
                    damaged.dry_findings  # noqa: B018 (worked out here, while progress is shown)
                    progress(len(water) / total)
            self._results[hs_m] = [
                CaseResult(case, loaded.by_case[case.name], water[loaded.by_case[case.name]])
                for loaded in self.conditions.values()
                for case in self.cases
            ]
        return self._results[hs_m]


def _cover(vessel: Vessel) -> list[Finding]:
    """What is in no compartment never floods, so generated cases mean little unless nearly all is."""
    top_m = vessel.mesh.bounds[1, 2] + 1
    up, levels = np.tile([0.0, 0.0, 1.0], (2, 1)), np.array([vessel.deck_m or top_m, top_m])
    inside_m3 = np.diff(sum(space.body.below(up, levels).volume for space in vessel.spaces.values()), prepend=0)
    hull_m3 = np.diff(vessel.hull.below(up, levels).volume, prepend=0)
    findings = [
        within(
            "input",
            f"Hull {part} the deck that lies in compartments",
            100 * inside / whole,
            "%",
            least=LEAST_COVER_PERCENT,
        )
        for part, inside, whole in zip(("below", "above"), inside_m3, hull_m3, strict=True)
        if whole > 1e-6 * hull_m3.sum()
    ]
    return [f if f.met else replace(f, status=Status.NOT_SHOWN, note="the rest is never flooded") for f in findings]
