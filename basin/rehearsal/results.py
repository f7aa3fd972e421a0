"""A prediction as JSON, and as words and tables for the screen and the page."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import asdict

import numpy as np

from basin import __version__
from basin.jsontext import Json
from basin.rehearsal.chances import Chance, Critical, Level
from basin.rehearsal.prediction import CasePrediction, Prediction, Simulation, Sweep
from basin.rehearsal.stored import FORMAT, NOTICE
from basin.tables import Listing, shown
from survival import Outcome

NO_GEOMETRY = "It is not simulated, since the ship file has no hull and compartments."


def in_words(chance: Chance) -> str:
    """Next to certainty only the bound is told, since no number of seeds shows more."""
    least, most = _bounds(chance)
    if 0.005 <= chance.value < 0.995:
        return f"{100 * chance.value:.0f} % ({least} to {most} %)"
    return f"at most {most} %" if chance.value < 0.005 else f"at least {min(least, 99)} %"


def _bounds(chance: Chance) -> tuple[int, int]:
    return math.floor(100 * chance.least), max(1, math.ceil(100 * chance.most))


def summary(prediction: Prediction) -> str:
    campaign, passing = prediction.campaign, prediction.passing
    if passing is None:
        return "Nothing is simulated, since the ship file has no hull and compartments."
    test = f"the whole test by method {campaign.method.name} at Hs {campaign.settings.sea.hs_m:g} m"
    return f"Predicted chance of passing {test}: {in_words(passing)}."


def case_facts(found: CasePrediction, prediction: Prediction) -> list[tuple[str, str]]:
    facts, static, harder = [], found.static, found.harder
    if simulation := found.simulation:
        kg_m, highest_m = found.case.condition.kg_m, simulation.highest_kg_m
        lowest = f"none of those tried, down to {simulation.kg_trials[0].kg_m:.2f} m"
        facts += [
            ("Critical Hs, by simulation", _critical(simulation)),
            ("Chance of passing", in_words(simulation.passing)),
            (
                "Highest KG with an even chance",
                f"{shown(highest_m, 2, 'm') if highest_m else lowest}; hers is {kg_m:.2f} m",
            ),
        ]
    else:
        facts.append(("Simulation", NO_GEOMETRY))
    if static:
        how = f"{static.water_m3:.0f} m³ on deck, {static.head_m:.2f} m above the sea, at {static.heel_deg:.1f}°"
        facts.append(("Static equivalent method", f"{static.hs_m:.2f} m, from {how}"))
    elif simulation:
        facts.append(("Static equivalent method", "none: no water that her deck can hold would capsize her"))
    if harder:
        how = f"a greatest GZ of {harder.greatest_gz_m:.3f} m and a range of {harder.range_deg:.1f}°"
        facts.append(("HARDER fit", f"{harder.hs_m:.2f} m{', which is its cap' * harder.capped}, from {how}"))
    if found.runs:
        capsized = sum(run.outcome is Outcome.CAPSIZED for run in found.runs)
        facts.append((runs_label(prediction).capitalize(), f"{capsized} of {len(found.runs)} capsized"))
    return facts


def runs_label(prediction: Prediction) -> str:
    return "runs in the virtual tank" if prediction.virtual else "runs in the tank"


def _critical(simulation: Simulation) -> str:
    hs_m, least_m, most_m = simulation.critical
    beyond = f"above {simulation.sweeps[0].levels[-1].sea.hs_m:g}"
    if hs_m is None:
        return f"{beyond} m, the highest sea tried"
    if hs_m == 0:
        return "0 m: she capsizes in calm water"
    return f"{hs_m:.2f} m ({least_m:.2f} to {beyond if most_m is None else f'{most_m:.2f}'} m)"


def model_facts(simulation: Simulation) -> list[tuple[str, str]]:
    inertia = simulation.inertia
    whence = {key: each if each == "assumed" else f"from {each}" for key, each in inertia.sources.items()}
    damping = f"{inertia.linear_per_s:.3f} /s linear, {inertia.quadratic_per_rad:.2f} /rad quadratic"
    return [
        ("Starting heel", f"{simulation.starting_heel_deg:.2f}° towards the damage"),
        ("Drift", f"{simulation.drift_speed_m_s:.2f} m/s at the test's Hs, and in proportion at any other"),
        ("Roll radius, with added inertia", f"{inertia.roll_radius_m:.2f} m; {whence['roll_radius']}"),
        ("Roll damping", f"{damping}; {whence['roll_damping']}"),
        ("Pitch radius, in air", f"{inertia.pitch_radius_m:.1f} m; {whence['pitch_radius']}"),
    ]


def levels_listing(sweep: Sweep) -> Listing:
    heads = ("Hs [m]", "Tp [s]", "Runs", "Capsized", "Inconclusive", "Chance [%]", "Bounds [%]", "Time [min]")
    rows = [
        [
            f"{level.sea.hs_m:g}",
            shown(level.sea.tp_s, 1),
            str(len(level.runs)),
            *(str(len(level.having(outcome))) for outcome in (Outcome.CAPSIZED, Outcome.INCONCLUSIVE)),
            shown(100 * level.capsize.value, 1),
            " to ".join(map(str, _bounds(level.capsize))),
            shown(statistics.median(level.capsize_times_s) / 60 if level.capsize_times_s else None, 1),
            shown(_median([run.deck_water_m3 for run in level.having(Outcome.SURVIVED)]), 0),
        ]
        for level in sweep.levels
    ]
    return Listing((*heads, "Deck water [m³]"), rows, 0)


def _median(values: Sequence[float]) -> float | None:
    return statistics.median(values) if values else None


def _chance_json(name: str, chance: Chance | None) -> Json:
    return {name: chance and chance.value, f"{name}_bounds": chance and [chance.least, chance.most]}


def _critical_json(critical: Critical | None) -> Json:
    return {"critical_hs_m": critical and critical.hs_m, "critical_hs_bounds_m": critical and list(critical[1:])}


def _level_json(level: Level) -> Json:
    survivors, times_s = level.having(Outcome.SURVIVED), level.capsize_times_s
    return {
        "hs_m": level.sea.hs_m,
        "tp_s": level.sea.tp_s,
        "runs": len(level.runs),
        **{str(outcome): len(level.having(outcome)) for outcome in Outcome},
        **_chance_json("chance_of_capsize", level.capsize),
        "capsize_time_s": _median(times_s),
        "capsize_time_range_s": np.percentile(times_s, [10, 90]).tolist() if times_s else None,
        **{key: _median([getattr(run, key) for run in survivors]) for key in ("max_roll_deg", "deck_water_m3")},
    }


def _model_json(simulation: Simulation) -> Json:
    given = {key: getattr(simulation, key) for key in ("starting_heel_deg", "drift_speed_m_s")}
    return given | asdict(simulation.inertia)


def _case_json(found: CasePrediction, prediction: Prediction) -> Json:
    case, simulation, static, harder = found.case, found.simulation, found.static, found.harder
    seas = [
        {
            "name": sweep.tested.sea.name,
            **_critical_json(sweep.critical),
            "levels": list(map(_level_json, sweep.levels)),
        }
        for sweep in (simulation.sweeps if simulation else [])
    ]
    return {
        "name": case.name,
        "damage": case.damage.name,
        "condition": case.condition.name,
        **_critical_json(simulation.critical if simulation else None),
        **_chance_json("chance_of_passing", simulation.passing if simulation else None),
        "kg_m": case.condition.kg_m,
        "highest_kg_m": simulation and simulation.highest_kg_m,
        "static_equivalent": static and {"hs_m": static.hs_m, **asdict(static)},
        "harder": harder and {"hs_m": harder.hs_m, "capped": harder.capped, **asdict(harder)},
        "model": simulation and _model_json(simulation),
        "seas": seas,
        "kg_trials": [
            {"kg_m": trial.kg_m, **_chance_json("chance_of_passing", trial.passing)}
            for trial in (simulation.kg_trials if simulation else [])
        ],
        "runs": [
            {"run": run.evidence.name, "sea": run.evidence.sea.name, "verdict": run.outcome}
            | {key: getattr(run.evidence.roll, key) for key in ("max_roll_deg", "capsize_time_s")}
            for run in found.runs
        ],
        "facts": dict(case_facts(found, prediction)),
    }


def prediction_json(prediction: Prediction) -> Json:
    campaign = prediction.campaign
    return {
        "format": FORMAT,
        "software": f"roro-basin {__version__}",
        "prediction": True,
        "notice": NOTICE,
        "summary": summary(prediction),
        "method": campaign.method.name,
        "hs_m": campaign.settings.sea.hs_m,
        "first_seed": prediction.first_seed,
        "seeds": prediction.seeds,
        **_chance_json("chance_of_passing", prediction.passing),
        "runs_simulated": prediction.virtual,
        "cases": [_case_json(each, prediction) for each in prediction.cases],
        "warnings": prediction.warnings,
    }
