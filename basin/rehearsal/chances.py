"""What a number of runs says about the chance of capsize, and of passing."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv

from basin.rehearsal.runs import Realisation
from survival import Outcome
from survival.modeltest.case import CONFIDENCE
from survival.modeltest.methods import ORIGINAL, REPEAT_RUNS, Method, Sea

EVEN = 0.5


class Chance(NamedTuple):
    """The bounds allow for the number of seeds alone, not for what the model leaves out."""

    value: float
    least: float
    most: float


def chance_of(count: int, runs: int) -> Chance:
    """With the two-sided bounds of Clopper and Pearson."""
    tail = (1 - CONFIDENCE) / 2
    least = betaincinv(count, runs - count + 1, tail) if count else 0.0
    most = betaincinv(count + 1, runs - count, 1 - tail) if count < runs else 1.0
    return Chance(count / runs, float(least), float(most))


def all_of(chances: Iterable[Chance]) -> Chance:
    return Chance(*(math.prod(each) for each in zip(*chances, strict=True)))


@dataclass(frozen=True)
class Level:
    """The runs in one sea."""

    sea: Sea
    runs: Sequence[Realisation]

    def having(self, outcome: Outcome) -> list[Realisation]:
        return [run for run in self.runs if run.outcome is outcome]

    @property
    def capsize(self) -> Chance:
        return chance_of(len(self.having(Outcome.CAPSIZED)), len(self.runs))

    @property
    def capsize_times_s(self) -> list[float]:
        return [run.capsize_time_s for run in self.runs if run.capsize_time_s is not None]


class Critical(NamedTuple):
    """Each is None if it lies above the highest sea that was tried."""

    hs_m: float | None
    least_m: float | None
    most_m: float | None


def critical_hs(levels: Sequence[Level], *, lost_in_calm: bool = False) -> Critical:
    """Where the chance of capsize first reaches a half, by straight lines; and where its two bounds do."""
    heights_m = np.array([0.0, *(level.sea.hs_m for level in levels)])
    value, least, most = np.array([[float(lost_in_calm)] * 3, *(level.capsize for level in levels)]).T

    def crossing(chances: np.ndarray) -> float | None:
        if not (chances >= EVEN).any():
            return None
        first = int((chances >= EVEN).argmax())
        return (
            float(np.interp(EVEN, chances[first - 1 : first + 1], heights_m[first - 1 : first + 1])) if first else 0.0
        )

    return Critical(crossing(value), crossing(most), crossing(least))


def chance_of_passing(levels: Sequence[Level], method: Method) -> Chance:
    """Of one case, from its runs in each of the method's seas: every run must survive.

    Method 1995 asks for more runs if none of the first ends heeled towards the damage.
    """
    survivors = [level.having(Outcome.SURVIVED) for level in levels]
    one_each = all_of(chance_of(len(some), len(level.runs)) for some, level in zip(survivors, levels, strict=True))
    away = math.prod(sum(run.final_heel_deg <= 0 for run in some) / max(len(some), 1) for some in survivors)
    repeated = away**method.runs_per_sea if method is ORIGINAL else 0.0
    return Chance(*(p**method.runs_per_sea * (1 - repeated + repeated * p**REPEAT_RUNS) for p in one_each))
