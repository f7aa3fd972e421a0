"""Hydrostatics and the water-on-deck calculation as JSON values."""

from collections.abc import Sequence
from dataclasses import asdict

import numpy as np

from basin import __version__
from basin.assessment.results import FORMAT, findings_json
from basin.jsontext import Json
from basin.stability import intact
from basin.stability.statement import statement
from survival import Finding, Status
from survival.damage.calculation import Calculation
from survival.damage.damaged import Damaged
from survival.damage.limits import LimitCurve
from survival.damage.ranking import Ranking, ranking_area_m_rad
from survival.damage.study import CaseResult
from survival.finding import all_met
from survival.hydrostatics.curve import Curve
from survival.hydrostatics.intact import KN_HEELS_DEG, IntactStability, TableRow
from survival.hydrostatics.vessel import Vessel
from survival.intact.judgement import IntactJudgement, Weather


def _about(vessel: Vessel, warnings: Sequence[str]) -> Json:
    return {
        "format": FORMAT,
        "software": f"roro-basin {__version__}",
        "ship": vessel.ship.name,
        "repairs": vessel.repairs,
        "warnings": warnings,
    }


def _weather_json(weather: Weather) -> Json:
    return {
        "towards": weather.towards,
        "steady_deg": weather.steady_deg,
        "deck_immersion_deg": weather.deck_immersion_deg,
        "wind": asdict(weather.wind),
        "roll": weather.roll and asdict(weather.roll),
        "areas": weather.areas and asdict(weather.areas),
    }


def _condition_json(condition: IntactStability, judged: IntactJudgement) -> Json:
    return {
        **{key: value.tolist() if isinstance(value, np.ndarray) else value for key, value in vars(condition).items()},
        "flooding_deg": judged.flooding_deg,
        "weather": judged.weather and _weather_json(judged.weather),
        "complies": all_met(judged.findings),
        "status": judged.status,
        "findings": findings_json(judged.findings),
    }


def hydrostatics_json(
    vessel: Vessel,
    conditions: Sequence[IntactStability],
    judged: Sequence[IntactJudgement],
    table: Sequence[TableRow],
    warnings: Sequence[str],
) -> Json:
    return {
        **_about(vessel, warnings),
        "complies": intact.status(judged) is Status.MET,
        "status": intact.status(judged),
        "statement": intact.statement(judged),
        "conditions": [_condition_json(*each) for each in zip(conditions, judged, strict=True)],
        "table": [asdict(row) for row in table],
        "kn_heel_deg": KN_HEELS_DEG.tolist(),
        "compartments": [
            {"name": name, "volume_m3": space.volume_m3, "permeability": space.compartment.floodable}
            for name, space in vessel.spaces.items()
        ],
    }


def _curve_json(curve: Curve, findings: Sequence[Finding], density: float | None = None) -> Json:
    def points(sign: int) -> Json:
        heel_deg, gz_m, water_m3 = curve.whole_degrees(sign)
        water = {} if density is None else {"deck_water_t": (water_m3 * density + 0.0).tolist()}
        return {"heel_deg": heel_deg.tolist(), "gz_m": gz_m.tolist(), **water}

    return {
        "equilibrium_deg": curve.equilibrium_deg,
        "sinks": curve.sinks,
        **points(1),
        "other_side": points(-1) if len(curve.sides) > 1 else None,
        "complies": all_met(findings),
        "findings": findings_json(list(findings)),
    }


def _case_json(result: CaseResult) -> Json:
    case, damaged, water = result.case, result.damaged, result.water
    draught_m, trim_m = damaged.draught_and_trim_m
    return {
        "condition": result.condition,
        "damage": case.name,
        "side": case.side,
        "x_m": case.x_m,
        "compartments": case.flooded,
        "displacement_t": damaged.loading.displacement_t,
        "draught_m": draught_m,
        "trim_m": trim_m,
        "gm_m": damaged.gm_m,
        "residual_freeboard_m": damaged.freeboard_m,
        "water_height_m": water.height_m,
        "complies": result.complies,
        "status": result.status,
        "dry": _curve_json(damaged.curve, damaged.dry_findings),
        "with_water": {**_curve_json(water.curve, water.findings, damaged.vessel.density), "spaces": water.spaces},
        "stages": [{"name": name, "equilibrium_deg": each.equilibrium_deg} for name, each in damaged.stages.items()],
    }


def _named(damaged: Damaged | None) -> Json | None:
    return None if damaged is None else {"condition": damaged.loading.name, "damage": damaged.case.name}


def _ranking_json(ranking: Ranking) -> Json:
    return {
        "worst": _named(ranking.worst),
        "midship": _named(ranking.midship),
        "ranked": [
            {**(_named(each) or {}), "area_m_rad": ranking_area_m_rad(each, ranking.method)} for each in ranking.ranked
        ],
    }


def stability_json(calculation: Calculation, limits: LimitCurve | None) -> Json:
    study = calculation.study
    return {
        **_about(study.vessel, study.warnings),
        "hs_m": calculation.hs_m,
        "complies": calculation.complies,
        "status": calculation.status,
        "dry_status": calculation.dry_status,
        "statement": statement(calculation),
        "greatest_hs_m": calculation.greatest.hs_m,
        "greatest_hs_at_most_m": calculation.greatest.at_most_m,
        "greatest_hs_case": _named(calculation.greatest.governing),
        "model_test": {ranking.method.name: _ranking_json(ranking) for ranking in calculation.rankings},
        "limits": limits and asdict(limits),
        "findings": findings_json(study.findings),
        "freeing_ports": [
            {"condition": name, "compartment": space, "exempt": all_met(found), "findings": findings_json(found)}
            for name, loaded in study.conditions.items()
            for space, found in loaded.port_findings.items()
        ],
        "cases": [_case_json(result) for result in calculation.cases],
    }
