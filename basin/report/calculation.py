"""What the calculation report says. It stands alone, and is a chapter of the test report."""

from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path

from basin import __version__
from basin.files import sha256
from basin.report.chapter import Chapter
from basin.report.pdf import Content, document
from basin.report.stability_plots import arrangement_plot, case_plot, intact_plot, limits_plot, weather_plot
from basin.stability import intact, listings
from basin.stability.statement import HEADLINES, INCOMPLETE_LIMITS, about_case, answers, governing_findings, statement
from basin.tables import Listing, shown
from survival import Status
from survival.damage.calculation import Calculation
from survival.damage.limits import LimitCurve
from survival.damage.moments import heeling_moments
from survival.damage.ranking import Ranking
from survival.damage.readings import READINGS
from survival.damage.study import CaseResult, Study
from survival.finding import overall
from survival.hull.loading import hull_path
from survival.hydrostatics.intact import hydrostatic_table, intact_stability, table_draughts_m
from survival.intact.judgement import IntactJudgement
from survival.intact.readings import READINGS as INTACT_READINGS
from survival.modeltest.methods import CASE_RANGE_PERCENT, MIDSHIP_RANGE_PERCENT, REVISED

MOST_RANKED = 8
FEW_CASES = 6  # up to this many, each has a page


def calculation_pdf(
    calculation: Calculation, ship_file: Path, *, limits: LimitCurve | None, chosen: Sequence[CaseResult]
) -> bytes:
    chapter, issued = Chapter(Content()), datetime.now(UTC).replace(microsecond=0)
    calculation_chapter(chapter, calculation, ship_file, limits=limits, chosen=chosen, in_full=True)
    return document(
        chapter.content,
        chapter.parts,
        title=f"Damage stability of {calculation.study.vessel.ship.name}",
        footer=f"roro-basin {__version__} · issued {issued:%Y-%m-%d %H:%M} UTC · metres, tonnes and degrees",
        issued=issued,
    )


def calculation_chapter(
    chapter: Chapter,
    calculation: Calculation,
    ship_file: Path,
    *,
    limits: LimitCurve | None = None,
    chosen: Sequence[CaseResult] = (),
    in_full: bool = False,
) -> None:
    """The `chosen` cases have a page besides those that decide something. `in_full` adds all that is left."""
    study = calculation.study
    judged = list(study.intact.values())
    _summary(chapter, calculation, judged, ship_file)
    chapter.page("Method and readings of the calculation")
    chapter.facts(list(READINGS.items()))
    _ship(chapter, study)
    _intact(chapter, study)
    _intact_criteria(chapter, study, judged)
    _overview(chapter, calculation)
    for ranking in calculation.rankings if in_full else ():
        ranking_table(chapter, ranking)
    paged = _paged(calculation, chosen)
    for result in paged:
        chapter.page(f"Damage {result.damage}, in {result.condition}")
        chapter.text(about_case(result))
        chapter.picture(case_plot(study, result))
        chapter.findings("Without water on deck", result.damaged.dry_findings)
        chapter.findings(f"With water on deck, Hs {calculation.hs_m:g} m", result.water.findings)
    if limits:
        _limits(chapter, calculation, limits)
    if in_full and (others := [result for result in calculation.distinct if result not in paged]):
        chapter.page("Every criterion in the other cases")
        for result in others:
            title = f"{result.damage}, in {result.condition}"
            chapter.findings(
                f"{title}, without deck water: {overall(result.damaged.dry_findings)}", result.damaged.dry_findings
            )
            chapter.findings(f"With deck water: {overall(result.water.findings)}", result.water.findings)


def _paged(calculation: Calculation, chosen: Sequence[CaseResult]) -> list[CaseResult]:
    deciding = [*(each for ranking in calculation.rankings for each in ranking.to_test), calculation.greatest.governing]
    few = len(calculation.distinct) <= FEW_CASES
    rest = [r for place, r in enumerate(calculation.worst_first) if few or place == 0 or r.damaged in deciding]
    return [*chosen, *(result for result in rest if all(result.damaged is not each.damaged for each in chosen))]


def _summary(chapter: Chapter, calculation: Calculation, judged: Sequence[IntactJudgement], ship_file: Path) -> None:
    study, ship = calculation.study, calculation.study.vessel.ship
    hull_file = ship.hull and hull_path(ship.hull, ship_file.parent)
    chapter.page(f"Damage stability with water on deck: {ship.name}")
    chapter.text("By calculation: Directive 2003/25/EC, Annex I (clauses marked I), and SOLAS 90, regulation II-1/8.")
    chapter.verdict(f"{HEADLINES[calculation.status]} by calculation", statement(calculation), calculation.status)
    facts = answers(calculation)
    if intact.status(judged) is Status.NOT_MET:
        chapter.verdict("Intact criteria not met", intact.statement(judged), Status.NOT_MET)
    else:
        facts.append(("Intact criteria, judged apart", intact.verdict(judged)))
    chapter.facts([*facts, *((f"SHA-256 of {f.name}", sha256(f)) for f in (ship_file, hull_file) if f)])
    chapter.items("Warnings", study.warnings)
    chapter.findings("Input", study.findings)
    chapter.findings(
        "Each criterion by its worst case, without deck water", governing_findings(calculation, with_water=False)
    )
    chapter.findings("With deck water", governing_findings(calculation, with_water=True))
    for name, loaded in study.conditions.items():
        chapter.findings(
            f"Freeing ports in {name}", [each for found in loaded.port_findings.values() for each in found]
        )


def _ship(chapter: Chapter, study: Study) -> None:
    vessel, ship, size = study.vessel, study.vessel.ship, study.vessel.ship.particulars
    chapter.heading("The ship", 1)
    facts = [
        ("Axes", "x forward from the aft perpendicular, y to port, z up from the baseline; trim by the stern"),
        ("Particulars", f"Lpp {size.lpp:g} m, B {size.breadth:g} m, deck at {shown(vessel.deck_m, 2, 'm')}"),
        ("Water", f"{size.water_density:g} t/m³; deepest subdivision draught {study.deepest_m:.3f} m"),
        ("Hull", "; ".join([f"{len(vessel.mesh.faces):,} triangles", *vessel.repairs])),
    ]
    if ship.drainage:
        facts.append(("Drainage", f"hw at most {ship.drainage.water_height:g} m, approved: {ship.drainage.approval}"))
    facts += [("Barrier", f"{b.name}, {b.height:g} m high, between {' and '.join(b.between)}") for b in ship.barrier]
    facts += [
        (
            "Unprotected opening",
            f"{o.name}, at x {o.x:g}, y {'±' * o.both_sides}{abs(o.y) if o.both_sides else o.y:g}, z {o.z:g} m"
            + f", into {o.leads_to}" * bool(o.leads_to),
        )
        for o in ship.opening
    ] or [("Unprotected openings", "none is given")]
    chapter.facts(facts)
    chapter.picture(arrangement_plot(study))
    chapter.table("Compartments", listings.compartments(vessel))
    moments = {name: heeling_moments(ship, draught_m=each.loading.draught_m) for name, each in study.conditions.items()}
    rows = [[name, *(shown(value, 1) for value in vars(each).values())] for name, each in moments.items()]
    chapter.table("Heeling moments [t·m]", Listing(["Condition", "Passengers", "Survival craft", "Wind"], rows))


def _intact(chapter: Chapter, study: Study) -> None:
    vessel = study.vessel
    conditions = [intact_stability(vessel, condition) for condition in vessel.ship.condition]
    table = hydrostatic_table(vessel, table_draughts_m(vessel))
    chapter.heading("The intact ship", 1)
    chapter.table("Conditions", listings.conditions(conditions))
    chapter.picture(intact_plot(conditions, table))
    chapter.table("Hydrostatics at even keel", listings.hydrostatics(table))
    chapter.table("Cross curves", listings.cross_curves(table))


def _intact_criteria(chapter: Chapter, study: Study, judged: Sequence[IntactJudgement]) -> None:
    size, status = study.vessel.ship.particulars, intact.status(judged)
    chapter.page("Intact criteria")
    chapter.text("By the 2008 IS Code, part A (clauses marked IS). They do not enter the verdict on damage stability.")
    chapter.verdict(f"Intact ship: {HEADLINES[status]}", intact.statement(judged), status)
    bilge = "sharp" if size.sharp_bilge else f"round, with {size.bilge_keel_area:g} m² of bilge keels"
    given = (
        f"Service speed {shown(size.service_speed_knots, 1, 'knots')}; moulded depth {shown(size.depth, 2, 'm')}; "
        f"bilge taken as {bilge}. A dash means that it is not given."
    )
    chapter.facts([("From the ship file", given), *INTACT_READINGS.items()])
    chapter.items("Warnings", intact.warnings(study.vessel, judged))
    chapter.table(
        "Wind and roll of the weather criterion",
        intact.weather(judged),
        "A is the side area above the waterline and Z its arm; lw1 and lw2 are the levers of the steady wind and the "
        "gust. Lwl is the waterline's length, CB the block coefficient and T the roll period. X1, X2, k, r and s are "
        "the factors of IS 2.3.4, which give the roll to windward.",
    )
    for each in judged:
        flooding = "" if each.flooding_deg is None else f", with flooding at {shown(each.flooding_deg, 1, 'deg')}"
        chapter.findings(f"Intact criteria in {each.name}{flooding}: {each.status}", each.findings)
        if each.weather:
            chapter.picture(weather_plot(each.name, each.weather))


def _overview(chapter: Chapter, calculation: Calculation) -> None:
    chapter.heading("The damage cases", 1)
    if len(calculation.distinct) < len(calculation.cases):
        chapter.text(
            "A damage to port that is the mirror image of one to starboard has its results, and is not listed."
        )
    chapter.table("What each floods", listings.damages(list(dict.fromkeys(each.case for each in calculation.distinct))))
    for name in calculation.study.conditions:
        chapter.table(
            f"Results in {name}",
            listings.cases([each for each in calculation.distinct if each.condition == name], wide=True),
            "Without deck water, then with it. fr is the residual freeboard and hw the height of the water. Heel is "
            "towards the damage; a dash there means that she has no equilibrium. GZ is the greatest in the range.",
        )


def ranking_table(chapter: Chapter, ranking: Ranking) -> None:
    rule = (
        f"By the whole area under positive GZ, within {CASE_RANGE_PERCENT:g} % Lpp of midships. Unless the worst "
        f"lies within {MIDSHIP_RANGE_PERCENT:g} %, the worst there is tested too."
        if ranking.method is REVISED
        else f"By the area up to the greatest GZ. Unless the worst lies within {MIDSHIP_RANGE_PERCENT:g} % Lpp of "
        "midships, the case there with the least freeboard is tested too."
    )
    chapter.table(
        f"Cases for a model test by method {ranking.method.name}", listings.ranked(ranking, MOST_RANKED), rule
    )


def _limits(chapter: Chapter, calculation: Calculation, limits: LimitCurve) -> None:
    chapter.page("Limiting KG and GM")
    chapter.text(
        f"At trim {limits.trim_m:g} m and TCG {limits.tcg_m:.3g} m: intact, damaged without deck water, and with that "
        f"of Hs {calculation.hs_m:g} m. The overall limit meets all three. A dash means that no KG is low enough. "
        + INCOMPLETE_LIMITS
        * (not limits.complete)
    )
    if limits.tested_gm_m is not None:
        chapter.text(
            f"The line after the model test holds only if a test with an intact GM of {limits.tested_gm_m:g} m at the "
            "subdivision draught dS has been passed. It runs from there to the dry curve at dS − 0.6 (dS − dLS), "
            "and never allows less GM than the dry or the intact limit."
        )
    chapter.items("Warnings", limits.warnings)
    chapter.picture(limits_plot(calculation.study, limits))
    chapter.table("Limits at each draught", listings.limits(limits))
