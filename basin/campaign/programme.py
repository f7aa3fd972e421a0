"""The test programme: the cases, seas and trains that follow from the input files."""

import itertools
import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from basin.campaign.settings import CaseSettings, Settings
from survival.damage.damaged import Damaged
from survival.damage.ranking import rank
from survival.damage.stating import as_floated, as_stated, estimated_roll_period_s
from survival.damage.study import Study
from survival.finding import Finding
from survival.inputs import InputError, named, suggestion
from survival.modeltest.conformity import starting_heel
from survival.modeltest.methods import HS_AIM, ORIGINAL, REPEAT_RUNS, Method, Sea, method_named, resonant_sea, steep_sea
from survival.ship import Condition, Damage, Ship
from wavegen import SeaState, WaveTrain, make_train

SEEDS_PER_CASE = 100
TrainKey = tuple[float, ...]


@dataclass(frozen=True)
class PlannedTrain:
    """The sea and the least duration are at full scale."""

    sea: Sea
    seed: int
    scale: float
    duration_s: float

    @property
    def period_s(self) -> int:
        """At model scale, in whole seconds, so that it is a whole number of samples at any whole rate."""
        return math.ceil(self.duration_s / math.sqrt(self.scale) - 1e-9)

    @property
    def key(self) -> TrainKey:
        """All that makes its waves what they are."""
        return self.seed, self.scale, self.period_s, self.sea.hs_m, round(self.sea.tp_s, 6), self.sea.gamma

    def waves(self) -> WaveTrain:
        """At model scale, aimed at the middle of the tolerance on Hs."""
        aim = SeaState(hs_m=self.sea.hs_m * HS_AIM, tp_s=self.sea.tp_s, gamma=self.sea.gamma)
        return make_train(aim.at_model_scale(self.scale), seed=self.seed, period_s=self.period_s)


@dataclass(frozen=True, kw_only=True)
class Case:
    """`trains` holds, for each sea, those of the first runs and then any kept for the repeat rule. For each
    that is `passed_over`, the case's next unused seed follows them.

    `calculated` is its place in the calculation, if the ship has geometry. Where the ship file states no results
    for it, `damage` and `condition` hold the calculated ones.
    """

    name: str
    damage: Damage
    condition: Condition
    calculated: Damaged | None
    roll_period_s: float | None
    starting_heel_deg: float
    findings: tuple[Finding, ...]
    first_seed: int
    trains: dict[Sea, tuple[PlannedTrain, ...]]
    passed_over: tuple[PlannedTrain, ...]

    @property
    def seas(self) -> list[Sea]:
        return list(self.trains)


def make_cases(
    settings: Settings,
    ship: Ship,
    study: Study | None,
    begun: Sequence[CaseSettings] = (),
    passed_over: Collection[TrainKey] = (),
    periods_s: Mapping[str, float] | None = None,
) -> tuple[Case, ...]:
    """Where campaign.toml names no case: those that are `begun`, and those that the calculation picks.

    `periods_s` are the damaged roll periods measured on the model, by case.
    """
    wanted = settings.case or _picked(method_named(settings.method), study, begun)
    measured = periods_s or {}
    periods = [
        each.roll_period_s or measured.get(each.title.casefold(), measured.get("") if len(wanted) == 1 else None)
        for each in wanted
    ]
    wanted = [each.model_copy(update={"roll_period_s": one}) for each, one in zip(wanted, periods, strict=True)]
    return tuple(_case(each, number, settings, ship, study, passed_over) for number, each in enumerate(wanted))


def _picked(method: Method, study: Study | None, begun: Sequence[CaseSettings]) -> list[CaseSettings]:
    if study is None:
        raise InputError("it needs a [[case]], since the ship file has no hull and compartments to pick one by")
    cases = list(begun)
    for each in rank(study, method).to_test:
        damage, condition = each.case.name, each.loading.name
        if all((case.damage, case.condition) != (damage, condition) for case in cases):
            name = f"{damage}, {condition}" if any(case.title == damage for case in cases) else None
            cases.append(CaseSettings.model_construct(damage=damage, condition=condition, name=name))
    if not cases:
        raise InputError(f"it needs a [[case]], since no damage lies where method {method.name} looks for one")
    return cases


def _subject(given: CaseSettings, ship: Ship, study: Study | None) -> tuple[Damage, Condition, Damaged | None]:
    listed, conditions = {each.name: each for each in ship.damage}, {each.name: each for each in ship.condition}
    cases = {each.name: each for each in study.cases} if study else {}
    damage_name = named(given.damage, cases or listed, "the ship has no damage")
    if given.condition is None and len(conditions) > 1:
        raise InputError(f"it must name its condition; {suggestion('', conditions)}")
    name = named(given.condition or ship.condition[0].name, conditions, "the ship has no condition")
    if study is None:
        return listed[damage_name], conditions[name], None
    damaged = study.conditions[name].by_case[damage_name]
    if damage_name in listed and listed[damage_name].stated_for(name):
        return listed[damage_name], as_floated(damaged.loading), damaged
    return as_stated(cases[damage_name], damaged), as_floated(damaged.loading), damaged


def _case(
    given: CaseSettings,
    number: int,
    settings: Settings,
    ship: Ship,
    study: Study | None,
    passed_over: Collection[TrainKey],
) -> Case:
    method, place = method_named(settings.method), f"[[case]] number {number + 1}: " if settings.case else ""
    try:
        damage, condition, calculated = _subject(given, ship, study)
    except InputError as error:
        raise InputError(f"{place}{error}") from None
    stated = damage.stated_for(condition.name)
    roll_period_s = given.roll_period_s or (stated.roll_period if stated else None)
    heel_deg, heel = starting_heel(ship, condition, damage, method=method, existing_ship=settings.existing_ship)

    seas, count, findings = [steep_sea(method, hs_m=settings.sea.hs_m)], method.runs_per_sea, [heel]
    if method is ORIGINAL:
        roll_period_s = roll_period_s or (estimated_roll_period_s(calculated) if calculated else None)
        if roll_period_s is None:
            raise InputError(
                f"the [[case]] of '{damage.name}' needs roll_period_s, or a damaged [[roll_test]] in model.toml: "
                "that period sets method 1995's second sea"
            )
        seas.append(resonant_sea(hs_m=settings.sea.hs_m, roll_period_s=roll_period_s))
        count += REPEAT_RUNS
    first_seed = settings.sea.first_seed + number * SEEDS_PER_CASE
    trains, passed = {sea: list[PlannedTrain]() for sea in seas}, list[PlannedTrain]()
    for index, sea in enumerate(seas):
        spare = itertools.count(len(seas) * count + index, len(seas))
        seeds = itertools.chain(range(index * count, (index + 1) * count), spare)
        while len(trains[sea]) < count:
            train = PlannedTrain(sea, first_seed + next(seeds), settings.model.scale, settings.sea.run_minutes * 60)
            (passed if train.key in passed_over else trains[sea]).append(train)
    return Case(
        name=given.title,
        damage=damage,
        condition=condition,
        calculated=calculated,
        roll_period_s=roll_period_s,
        starting_heel_deg=heel_deg,
        findings=tuple(replace(each, subject=f"{each.subject}: {given.title}") for each in findings),
        first_seed=first_seed,
        trains={sea: tuple(each) for sea, each in trains.items()},
        passed_over=tuple(passed),
    )
