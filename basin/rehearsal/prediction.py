"""The rehearsal of a whole campaign, with the quick estimates and any real runs beside it."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from acquisition import RecordError
from basin.assessment.campaign import assess
from basin.campaign.folder import Campaign
from basin.campaign.programme import Case
from basin.control.people import Display
from basin.parallel import Workers
from basin.rehearsal import FIRST_SEED, SEEDS
from basin.rehearsal.chances import Chance, Critical, Level, all_of, chance_of_passing, critical_hs
from basin.rehearsal.models import Subject, subject_of
from basin.rehearsal.runs import OVER_DEG
from basin.rehearsal.search import KgTrial, Search, highest_kg_m
from survival import InputError, Outcome
from survival.damage.estimates import HarderFit, StaticEquivalent, harder_fit, static_equivalent
from survival.dynamics.inertia import Inertia
from survival.gz import GzCurve
from survival.modeltest.run import RunVerdict

USUAL_STEPS = 9
WORTH_TELLING = 0.02  # of the runs: ten such take a fifth off the chance of passing


@dataclass(frozen=True)
class Sweep:
    """One kind of sea over a range of Hs. `tested` is the one among its `levels` that the campaign has."""

    tested: Level
    levels: list[Level]
    critical: Critical


@dataclass(frozen=True, kw_only=True)
class Simulation:
    inertia: Inertia
    starting_heel_deg: float
    drift_speed_m_s: float
    sweeps: list[Sweep]
    passing: Chance
    kg_trials: list[KgTrial]

    @property
    def critical(self) -> Critical:
        """In the worse of its seas."""
        each = zip(*(sweep.critical for sweep in self.sweeps), strict=True)
        return Critical(*(min((hs_m for hs_m in some if hs_m is not None), default=None) for some in each))

    @property
    def highest_kg_m(self) -> float | None:
        return highest_kg_m(self.kg_trials)


@dataclass(frozen=True, kw_only=True)
class CasePrediction:
    """Without geometry there is no `simulation`. `runs` are the campaign's own that count or capsized."""

    case: Case
    simulation: Simulation | None
    static: StaticEquivalent | None
    harder: HarderFit | None
    runs: list[RunVerdict]


@dataclass(frozen=True, kw_only=True)
class Prediction:
    """`virtual` says that the campaign's own runs are those of the virtual tank."""

    campaign: Campaign
    first_seed: int
    seeds: int
    cases: list[CasePrediction]
    virtual: bool
    warnings: list[str]

    @property
    def passing(self) -> Chance | None:
        chances = [each.simulation.passing for each in self.cases if each.simulation]
        return all_of(chances) if chances else None


def predict(
    campaign: Campaign,
    pool: Workers,
    display: Display,
    *,
    first_seed: int = FIRST_SEED,
    seeds: int = SEEDS,
    heights_m: Sequence[float] = (),
) -> Prediction:
    if not any(case.damage.stated_for(case.condition.name) for case in campaign.cases):
        raise InputError(f"{campaign.root}: a rehearsal needs a hull and compartments in the ship file, or a GZ table")
    cases, warnings, virtual = [], list[str](), False
    runs: dict[str, list[RunVerdict]] = {}
    try:
        assessment = assess(campaign)
        virtual = any(run.measures.simulated for run in assessment.runs.values())
        for verdict in assessment.cases:
            capsized = [run for run in verdict.runs if run.outcome is Outcome.CAPSIZED and not run.is_set_aside]
            runs[verdict.name] = [*verdict.counted, *capsized]
    except (InputError, RecordError) as error:
        warnings.append(f"the campaign's runs are not shown beside the prediction: {error}")
    for case in campaign.cases:
        simulation = static = None
        if damaged := case.calculated:
            subject = subject_of(campaign, case)
            simulation = _simulate(
                subject, Search(subject, pool, first_seed=first_seed, seeds=seeds), heights_m, display
            )
            static = static_equivalent(damaged, subject.model.opened)
            warnings += [f"{case.name}: {each}" for each in (*subject.warnings, *_undecided(simulation))]
        cases.append(
            CasePrediction(
                case=case, simulation=simulation, static=static, harder=_harder(case), runs=runs.get(case.name, [])
            )
        )
    return Prediction(
        campaign=campaign, first_seed=first_seed, seeds=seeds, cases=cases, virtual=virtual, warnings=warnings
    )


def _simulate(subject: Subject, search: Search, heights_m: Sequence[float], display: Display) -> Simulation:
    steps, lost = itertools.count(1), abs(search.model.heel_deg) > OVER_DEG
    with display.progress(f"rehearsing {subject.case.name}", USUAL_STEPS) as shown:
        tested, sweeps = search.at_the_test(), []
        for level in tested:
            shown(next(steps))
            levels = search.over_hs(level, heights_m)
            sweeps.append(Sweep(level, levels, critical_hs(levels, lost_in_calm=lost)))
        passing = chance_of_passing(tested, subject.campaign.method)
        trials = search.over_kg(passing, lambda: shown(min(next(steps), USUAL_STEPS - 0.5)))
    return Simulation(
        inertia=subject.inertia,
        starting_heel_deg=search.model.heel_deg,
        drift_speed_m_s=search.procedure.drift_per_s * subject.campaign.settings.sea.hs_m,
        sweeps=sweeps,
        passing=passing,
        kg_trials=trials,
    )


def _undecided(simulation: Simulation) -> Iterator[str]:
    for level in (sweep.tested for sweep in simulation.sweeps):
        if (count := len(level.having(Outcome.INCONCLUSIVE))) >= WORTH_TELLING * len(level.runs):
            yield (
                f"{count} of {len(level.runs)} runs in the test's {level.sea.name} sea did not capsize but were "
                "inconclusive: not stationary, or with too little roll to judge. They lower the chance of passing and "
                "the highest KG as capsizes would"
            )


def _harder(case: Case) -> HarderFit | None:
    if damaged := case.calculated:
        side = damaged.curve.sides[0]
        return HarderFit(greatest_gz_m=side.peak[1], range_deg=side.range_deg)
    stated = case.damage.stated_for(case.condition.name)
    return harder_fit(GzCurve.from_stated(stated)) if stated else None
