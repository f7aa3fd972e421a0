"""`basin hydrostatics` and `basin stability`: one ship, worked out and shown."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from basin import __version__
from basin.campaign.folder import SHIP
from basin.cli.outputs import PLOT_FORMS, output_form
from basin.cli.terminal import Terminal
from basin.clock import utc_now
from basin.files import write_whole
from basin.stability import intact, listings, statement
from basin.stability.results import hydrostatics_json, stability_json
from survival import InputError, Status, intact_stability, load_vessel
from survival.damage.calculation import Calculation, calculate
from survival.damage.limits import LimitCurve, limit_curve
from survival.damage.study import CaseResult, Study
from survival.hydrostatics.intact import hydrostatic_table, table_draughts_m
from survival.hydrostatics.vessel import Vessel
from survival.inputs import named
from survival.intact.judgement import judge_conditions

MOST_LISTED = 12


@dataclass(frozen=True)
class LimitsWanted:
    draughts_m: Sequence[float]
    trim_m: float
    tested_gm_m: float | None


def _open(path: Path, draughts_m: Sequence[float], out: Terminal) -> tuple[Path, Vessel]:
    path = path / SHIP if path.is_dir() else path
    vessel = load_vessel(path)
    low, high = vessel.mesh.bounds[:, 2]
    for draught_m in draughts_m:
        if not low < draught_m < high:
            raise InputError(
                f"--draught {draught_m:g} is not within the hull, which lies from z = {low:z.4g} to {high:z.4g} m"
            )
    out.result(f"{vessel.ship.name} · roro-basin {__version__} · {utc_now()[:16].replace('T', ' ')} UTC")
    for repair in vessel.repairs:
        out.result(f"Hull: {repair}")
    return path, vessel


def show_hydrostatics(path: Path, draughts_m: Sequence[float], plot: Path | None, as_json: bool) -> int:
    form, out = output_form("--plot", plot, PLOT_FORMS), Terminal(as_json)
    _, vessel = _open(path, draughts_m, out)
    conditions = [intact_stability(vessel, condition) for condition in vessel.ship.condition]
    table = hydrostatic_table(vessel, np.unique(draughts_m) if draughts_m else table_draughts_m(vessel))
    judged = judge_conditions(vessel)
    warnings = [*vessel.warnings, *(warning for each in conditions for warning in each.warnings)]
    warnings += intact.warnings(vessel, judged)
    if plot:
        from basin.report.stability_plots import intact_plot

        write_whole(plot, intact_plot(conditions, table, vessel.ship.name, form, judged))
    out.listing("At even keel", listings.hydrostatics(table))
    out.listing("Cross curves, with free trim", listings.cross_curves(table))
    out.listing("Conditions", listings.conditions(conditions))
    out.listing("Heeled to starboard, with free trim", listings.righting_levers(conditions))
    if (weather := intact.weather(judged)).rows:
        out.listing("Wind and roll of the weather criterion", weather)
    for each in judged:
        out.result(f"Intact criteria in {each.name}: {each.status}")
        out.findings(each.findings)
    out.warn(warnings)
    out.result(f"\n{intact.verdict(judged)}", intact.status(judged))
    out.json(hydrostatics_json(vessel, conditions, judged, table, warnings))
    return 1 if intact.status(judged) is Status.NOT_MET else 0


def show_stability(
    path: Path,
    *,
    hs_m: float,
    damage: str | None,
    condition: str | None,
    wanted: LimitsWanted | None,
    report: Path | None,
    plot: Path | None,
    as_json: bool,
) -> int:
    form, out = output_form("--plot", plot, PLOT_FORMS), Terminal(as_json)
    output_form("--report", report, ["pdf"])
    path, vessel = _open(path, wanted.draughts_m if wanted else [], out)
    study, limits = Study(vessel), None
    if damage is not None:
        damage = named(damage, [case.name for case in study.cases], "--damage: the ship has no damage")
    if condition is not None:
        condition = named(condition, study.conditions, "--condition: the ship has no condition")
    out.say(f"Damage cases to check: {len(study.cases) * len(study.conditions)}")
    with out.progress("damage cases", 1) as done:
        calculation = calculate(study, hs_m=hs_m, progress=done)
    if wanted:
        out.say("Searching for the limiting KG at each draught")
        with out.progress("limiting KG", 1) as done:
            limits = limit_curve(study, hs_m=hs_m, **vars(wanted), progress=done)
    chosen = calculation.worst_case(damage=damage, condition=condition)
    if plot:
        from basin.report.stability_plots import case_plot

        title = f"{vessel.ship.name}, Hs {hs_m:g} m\nDamage {chosen.damage}, in {chosen.condition}: {chosen.status}"
        write_whole(plot, case_plot(study, chosen, limits, title, form))
    if report:
        from basin.report.calculation import calculation_pdf

        write_whole(report, calculation_pdf(calculation, path, limits=limits, chosen=[chosen]))
    _tell(out, calculation, chosen if damage or condition or len(calculation.cases) == 1 else None, limits)
    if report:
        out.result(f"Report: {report.resolve()}")
    out.json({**stability_json(calculation, limits), "report": report and str(report.resolve())})
    return 0 if calculation.complies else 1


def _tell(out: Terminal, calculation: Calculation, case: CaseResult | None, limits: LimitCurve | None) -> None:
    study, listed = calculation.study, calculation.worst_first[:MOST_LISTED]
    if case:
        out.result(f"\nDamage {case.damage}, in {case.condition}. {statement.about_case(case)}")
        dry, wet, how = case.damaged.dry_findings, list(case.water.findings), "in this case"
    else:
        title = "Cases, worst first"
        if len(listed) < len(calculation.cases):
            title += f": {len(listed)} of {len(calculation.cases)}, without mirror images. --report and --json have all"
        out.listing(title, listings.cases(listed, wide=False))
        dry, wet = (statement.governing_findings(calculation, with_water=each) for each in (False, True))
        how = "each criterion by its worst case"
    ports = [f for each in study.conditions.values() for found in each.port_findings.values() for f in found]
    for title, findings in (
        (f"\nWithout water on deck, {how}", dry),
        (f"With water on deck, {how}", wet),
        ("Freeing ports", list(dict.fromkeys(ports))),
        ("Input", [finding for finding in study.findings if not finding.met]),
    ):
        if findings:
            out.result(title)
            out.findings(findings)
    if limits:
        out.listing(
            f"Limits by intact and damage stability, at trim {limits.trim_m:g} m and TCG {limits.tcg_m:.3g} m",
            listings.limits(limits),
        )
        out.warn([*limits.warnings, *[statement.INCOMPLETE_LIMITS] * (not limits.complete)])
    out.warn(study.warnings)
    if intact.status(judged := judge_conditions(study.vessel)) is Status.NOT_MET:
        out.warn([f"{intact.statement(judged)} The verdict here is on damage alone; see basin hydrostatics."])
    for question, answer in statement.answers(calculation):
        out.result(f"{question}: {answer}")
    out.result(f"\n{statement.HEADLINES[calculation.status]}. {statement.statement(calculation)}", calculation.status)
