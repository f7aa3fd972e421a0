"""The test programme: the cases, seas and trains that follow from the input files."""

import math
from dataclasses import dataclass

from basin.campaign.settings import CaseSettings, Settings
from survival.finding import Finding
from survival.inputs import InputError, suggestion
from survival.modeltest.conformity import starting_heel
from survival.modeltest.methods import HS_AIM, ORIGINAL, REPEAT_RUNS, Sea, method_named, resonant_sea, steep_sea
from survival.ship import Condition, Damage, Ship
from wavegen import SeaState, WaveTrain, make_train

SEEDS_PER_CASE = 100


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

    def waves(self) -> WaveTrain:
        """At model scale, aimed at the middle of the tolerance on Hs."""
        aim = SeaState(hs_m=self.sea.hs_m * HS_AIM, tp_s=self.sea.tp_s, gamma=self.sea.gamma)
        return make_train(aim.at_model_scale(self.scale), seed=self.seed, period_s=self.period_s)


@dataclass(frozen=True, kw_only=True)
class Case:
    """`trains` holds, for each sea, those of the first runs and then any kept for the repeat rule."""

    name: str
    damage: Damage
    condition: Condition
    roll_period_s: float | None
    starting_heel_deg: float
    starting_heel: Finding
    trains: dict[Sea, tuple[PlannedTrain, ...]]

    @property
    def seas(self) -> list[Sea]:
        return list(self.trains)


def make_cases(settings: Settings, ship: Ship) -> tuple[Case, ...]:
    return tuple(_case(each, number, settings, ship) for number, each in enumerate(settings.case))


def _case(given: CaseSettings, number: int, settings: Settings, ship: Ship) -> Case:
    method, place = method_named(settings.method), f"[[case]] number {number + 1}"
    damages = {each.name: each for each in ship.damage}
    conditions = {each.name: each for each in ship.condition}
    if given.damage not in damages:
        raise InputError(f"{place}: the ship has no damage '{given.damage}'; {suggestion(given.damage, damages)}")
    if given.condition is None and len(conditions) > 1:
        raise InputError(f"{place} must name its condition; {suggestion('', conditions)}")
    name = given.condition or ship.condition[0].name
    if name not in conditions:
        raise InputError(f"{place}: the ship has no condition '{name}'; {suggestion(name, conditions)}")
    damage, condition = damages[given.damage], conditions[name]
    stated = damage.stated_for(name)
    roll_period_s = given.roll_period_s or (stated.roll_period if stated else None)

    seas, count = [steep_sea(method, hs_m=settings.sea.hs_m)], method.runs_per_sea
    if method is ORIGINAL:
        if roll_period_s is None:
            raise InputError(f"{place} needs roll_period_s: the damaged roll period sets method 1995's second sea")
        seas.append(resonant_sea(hs_m=settings.sea.hs_m, roll_period_s=roll_period_s))
        count += REPEAT_RUNS
    first_seed = settings.sea.first_seed + number * SEEDS_PER_CASE
    heel_deg, heel = starting_heel(ship, condition, damage, method=method, existing_ship=settings.existing_ship)
    return Case(
        name=given.title,
        damage=damage,
        condition=condition,
        roll_period_s=roll_period_s,
        starting_heel_deg=heel_deg,
        starting_heel=heel,
        trains={
            sea: tuple(
                PlannedTrain(sea, first_seed + index * count + n, settings.model.scale, settings.sea.run_minutes * 60)
                for n in range(count)
            )
            for index, sea in enumerate(seas)
        },
    )
