"""Finding the seas in which a case capsizes, and the KG up to which it passes."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np
from scipy.optimize import isotonic_regression

from basin.control.capacity import drift_speed_m_s
from basin.control.criteria import EXTENSION_STEP_S
from basin.parallel import Workers
from basin.rehearsal.chances import EVEN, Chance, Level, chance_of_passing
from basin.rehearsal.models import Subject
from basin.rehearsal.runs import Procedure, Realisation, realise_each
from survival.dynamics.model import FloodingModel
from survival.modeltest.methods import ORIGINAL, Sea, resonant_sea, steep_sea

LADDER_M = tuple(number / 2 for number in range(1, 17))
BATCH = 25  # seeds to a task
AT_THE_TEST = 4  # times as many seeds, since passing turns on rare capsizes
FIRST_KG_STEP_M, KG_RESOLUTION_M = 0.32, 0.04
LONGEST_KG_STEP_M = 0.64  # a very stiff ship fails too, so a longer one could pass over all at which she does not
HS_RESOLUTION_M, BOUND_RESOLUTION_M = 0.2, 0.5
NEARLY_SURE = 0.9


@dataclass(frozen=True)
class KgTrial:
    kg_m: float
    passing: Chance


class Search:
    """Of one case. Every sea and every KG has the same seeds."""

    def __init__(self, subject: Subject, pool: Workers, *, first_seed: int, seeds: int) -> None:
        campaign = subject.campaign
        self._subject, self._pool, self._first_seed, self._seeds = subject, pool, first_seed, seeds
        self._method = campaign.method
        self.model = subject.heeled(subject.case.starting_heel_deg)
        self.procedure = Procedure(
            method=campaign.method.name,
            readings=campaign.settings.readings,
            depth_m=campaign.facility.basin.depth_m * campaign.scale,
            drift_per_s=drift_speed_m_s(campaign, subject.case) / campaign.settings.sea.hs_m,
            duration_s=60 * campaign.settings.sea.run_minutes,
            longest_s=campaign.settings.sea.longest_s,
            step_s=EXTENSION_STEP_S,
        )

    def levels(self, model: FloodingModel, seas: Sequence[Sea], count: int) -> list[Level]:
        seeds = range(self._first_seed, self._first_seed + count)
        tasks = (
            (sea, partial(realise_each, model, self.procedure, sea, seeds[first : first + BATCH]))
            for sea in seas
            for first in range(0, count, BATCH)
        )
        runs: dict[Sea, list[Realisation]] = {sea: [] for sea in seas}
        for sea, found in self._pool.results(tasks):
            if isinstance(found, Exception):
                raise found
            runs[sea] += found
        return [Level(sea, some) for sea, some in runs.items()]

    def at_the_test(self) -> list[Level]:
        return self.levels(self.model, self._subject.case.seas, AT_THE_TEST * self._seeds)

    def over_hs(self, tested: Level, heights_m: Sequence[float] = ()) -> list[Level]:
        """Seas of the kind that was `tested`: the heights given or a ladder, and more wherever the answer lies."""
        found = {tested.sea.hs_m: tested}

        def add(wanted_m: Sequence[float]) -> list[Level]:
            seas = [self._sea(tested.sea, hs_m) for hs_m in sorted(set(wanted_m) - found.keys())]
            found.update({level.sea.hs_m: level for level in self.levels(self.model, seas, self._seeds)})
            return [found[hs_m] for hs_m in sorted(found)]

        levels = add(heights_m or LADDER_M)
        for worth_a_look in () if heights_m else (_tells, _crosses):
            pairs = [(a, b) for a, b in pairwise(levels) if worth_a_look(a.capsize.value, b.capsize.value)]
            levels = add([(a.sea.hs_m + b.sea.hs_m) / 2 for a, b in pairs if b.sea.hs_m - a.sea.hs_m > HS_RESOLUTION_M])
        while middles_m := _too_coarse(levels):
            levels = add(middles_m)
        return levels

    def _sea(self, like: Sea, hs_m: float) -> Sea:
        period_s = self._subject.case.roll_period_s
        if self._method is ORIGINAL and period_s and like != self._subject.case.seas[0]:
            return resonant_sea(hs_m=hs_m, roll_period_s=period_s)
        return steep_sea(self._method, hs_m=hs_m)

    def over_kg(self, passing: Chance, done: Callable[[], None]) -> list[KgTrial]:
        """From her own KG, with which she has this chance, in growing steps until it is past even; then by halves."""
        own = KgTrial(self._subject.kg_m, passing)
        trials, direction, step_m = [own], 1 if passing.value >= EVEN else -1, FIRST_KG_STEP_M
        while (trials[-1].passing.value >= EVEN) == (direction > 0) and own.kg_m / 2 < trials[-1].kg_m < 2 * own.kg_m:
            trials.append(self._with_kg(max(trials[-1].kg_m + direction * step_m, own.kg_m / 2)))
            step_m = min(2 * step_m, LONGEST_KG_STEP_M)
            done()
        if len(trials) > 1 and (trials[-1].passing.value >= EVEN) != (direction > 0):
            low_m, high_m = sorted(trial.kg_m for trial in trials[-2:])
            while high_m - low_m > 1.01 * KG_RESOLUTION_M:
                trials.append(trial := self._with_kg((low_m + high_m) / 2))
                low_m, high_m = (trial.kg_m, high_m) if trial.passing.value >= EVEN else (low_m, trial.kg_m)
                done()
        return sorted(trials, key=lambda trial: trial.kg_m)

    def _with_kg(self, kg_m: float) -> KgTrial:
        if (model := self._subject.as_tested(kg_m)) is None:
            return KgTrial(kg_m, Chance(0.0, 0.0, 0.0))
        levels = self.levels(model, self._subject.case.seas, AT_THE_TEST * self._seeds)
        return KgTrial(kg_m, chance_of_passing(levels, self._method))


def highest_kg_m(trials: Sequence[KgTrial]) -> float | None:
    """Where the falling line that fits the trials best is even, to the centimetre below; None if it never is."""
    fitted = isotonic_regression([trial.passing.value for trial in trials], increasing=False).x
    if not (count := int((fitted >= EVEN).sum())):
        return None
    around = slice(count - 1, count + 1)
    kg_m = np.interp(-EVEN, -fitted[around], [trial.kg_m for trial in trials[around]])
    return math.floor(100 * kg_m + 1e-6) / 100


def _too_coarse(levels: Sequence[Level]) -> list[float]:
    """The middle of each wide gap from which the critical Hs or one of its bounds would be read."""
    heights_m, middles_m = [0.0, *(level.sea.hs_m for level in levels)], []
    each = zip(*(level.capsize for level in levels), strict=True)
    for chances, widest_m in zip(each, (HS_RESOLUTION_M, BOUND_RESOLUTION_M, BOUND_RESOLUTION_M), strict=True):
        first = next((number for number, chance in enumerate(chances) if chance >= EVEN), None)
        if first is not None and heights_m[first + 1] - heights_m[first] > widest_m:
            middles_m.append((heights_m[first] + heights_m[first + 1]) / 2)
    return middles_m


def _tells(first: float, second: float) -> bool:
    return max(first, second) > 0 and min(first, second) < NEARLY_SURE


def _crosses(first: float, second: float) -> bool:
    return first < EVEN <= second or first == 0 < second
