"""Plots of intact and damage stability, for the reports and for --plot."""

from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from basin.report.drawings import draw_plan, draw_section
from basin.report.look import AMBER, BLUE, GREEN, ORANGE, RED, STYLE, WIDTH_IN, printable, saved
from basin.tables import shown
from survival.damage import criteria
from survival.damage.limits import LimitCurve
from survival.damage.study import CaseResult, Study
from survival.finding import reserve
from survival.hydrostatics.curve import Curve
from survival.hydrostatics.intact import KN_HEELS_DEG, IntactStability, TableRow
from survival.intact.judgement import IntactJudgement, Weather

MOST_IN_A_LEGEND = 10
CASE_IN, LIMITS_IN, WEATHER_IN = 2.7, 2.9, 2.4


def _one_curve(axes: Axes, curve: Curve, zones: int, label: str, colour: str) -> None:
    rows = curve.floating
    axes.plot(curve.towards * rows.heel_deg, curve.towards * rows.gz_m, color=colour, linewidth=1.2, label=label)
    for side in curve.sides:
        if side.equilibrium_deg is not None:
            way = side.sign * curve.towards
            heel, gz = side.in_range(criteria.area_limit_deg(zones))
            axes.fill_between(way * heel, way * gz, color=colour, alpha=0.16, linewidth=0)
            axes.plot(way * side.equilibrium_deg, 0, "o", color=colour, markersize=3, clip_on=False)
            axes.plot(way * (side.equilibrium_deg + criteria.RANGE_DEG), 0, "|", color=colour, markersize=9)
            if side.ended_by == "opening":
                axes.axvline(way * side.end_deg, color=colour, linestyle="-.", linewidth=0.7)
                axes.text(
                    way * side.end_deg,
                    0.02,
                    "opening ",
                    transform=axes.get_xaxis_transform(),
                    rotation=90,
                    ha="right",
                    fontsize=6.5,
                )


def _damaged_gz(axes: Axes, result: CaseResult) -> None:
    damaged, water, zones = result.damaged, result.water, result.case.zones
    curves = [(damaged.curve, "dry", BLUE), (water.curve, "with deck water", RED)][: 1 + bool(water.spaces)]
    for curve, label, colour in curves:
        _one_curve(axes, curve, zones, label, colour)
    sides = [side for curve, _, _ in curves for side in curve.sides]
    needed_m = criteria.required_gz_m(damaged.moments, damaged.loading.displacement_t)
    until_deg = criteria.area_limit_deg(zones)
    # The criteria are decided at small angles and levers, which a high superstructure's curve would dwarf.
    reach_deg = min(60.0, max([until_deg, *((side.equilibrium_deg or 0) + criteria.RANGE_DEG for side in sides)]) + 8)
    away = any(side.sign != damaged.curve.towards and side.equilibrium_deg is not None for side in sides)
    levers = np.concatenate(
        [[0.0], *(side.gz_m[(side.heel_deg >= 0) & (side.heel_deg <= reach_deg)] for side in sides)]
    )
    top_m = 1.12 * max(levers.max(), 1.5 * needed_m)
    axes.set(
        xlim=(-reach_deg * away, reach_deg),
        ylim=(-top_m if away else max(min(levers.min(), 0), -top_m) - 0.1 * top_m, top_m),
    )
    axes.axhline(0, color="black", linewidth=0.6)
    axes.plot([0, reach_deg], [needed_m] * 2, "--", color=AMBER, label=f"GZ required, {needed_m:.3f} m")
    if away:
        axes.plot([0, -reach_deg], [-needed_m] * 2, "--", color=AMBER)
    axes.axvline(until_deg, color=AMBER, linestyle=":", label=f"area to {until_deg:g}°")
    axes.plot([], [], "k|", markersize=7, label=f"{criteria.RANGE_DEG:g}° past equilibrium")
    if not sides:
        axes.text(0.5, 0.75, "she sinks", transform=axes.transAxes, ha="center", color=RED)
    axes.set(xlabel="Heel towards the damage [deg]", ylabel="GZ [m]")
    axes.set_title("GZ, with each equilibrium as a dot\nand the area that counts shaded")


def _plan_in(study: Study) -> float:
    length, breadth, depth = np.ptp(study.vessel.mesh.bounds, axis=0)
    return float(np.clip(WIDTH_IN * (breadth + depth) / length, 1.0, 2.4)) + 1.0


def _plan(figure: Figure | SubFigure, study: Study, result: CaseResult | None) -> None:
    _, breadth, depth = np.ptp(study.vessel.mesh.bounds, axis=0) + 0.024 * study.vessel.mesh.size
    profile, plan = figure.subplots(2, height_ratios=(depth, breadth))
    draw_plan(profile, plan, study.vessel, study.deepest_m, result.case if result else None)


def _limits(figure: Figure | SubFigure, study: Study, limits: LimitCurve) -> None:
    rows, (kg, gm) = limits.rows, figure.subplots(1, 2)
    draught_m, km_m = [row.draught_m for row in rows], np.array([row.km_m for row in rows])
    for label, colour, width, least in (  # the widest first, since they often lie on one another
        ("overall", "#c4c4c4", 6.0, [row.overall.gm_m for row in rows]),
        ("SOLAS 90, dry", BLUE, 2.4, [row.dry.gm_m for row in rows]),
        ("intact", ORANGE, 1.7, [row.intact.gm_m for row in rows]),
        ("with deck water", RED, 1.0, [row.with_water.gm_m for row in rows]),
        ("after the model test", GREEN, 1.0, [row.after_test_gm_m for row in rows]),
    ):
        if np.isfinite(gm_m := np.array(least, dtype=float)).any():
            line: Any = {"color": colour, "linewidth": width, "markersize": max(6, 3 * width)}
            kg.plot(draught_m, km_m - gm_m, ".-", label=label, **line)
            gm.plot(draught_m, gm_m, ".-", **line)
    for number, row in enumerate(row for row in rows if row.overall.kg_m is None):
        look: Any = {"color": RED, "linewidth": 6, "alpha": 0.3}
        kg.axvline(row.draught_m, label=None if number else "no KG is low enough", **look)
        gm.axvline(row.draught_m, **look)
    loadings = [each.loading for each in study.conditions.values()]
    draughts = [each.draught_m for each in loadings]
    kg.plot(draughts, [each.weight.centre_m[2] for each in loadings], "kx", label="conditions, at own trim")
    gm.plot(draughts, [each.gm_m for each in loadings], "kx")
    kg.set(xlabel="Draught [m]", ylabel="KG with free surfaces [m]", title="Greatest KG: she must lie below")
    gm.set(xlabel="Draught [m]", ylabel="GM [m]", title="Least GM: she must lie above")
    figure.legend(loc="outside lower center", ncols=4, columnspacing=1.5, handlelength=1.6)


def _weather(figure: Figure | SubFigure, name: str, weather: Weather) -> None:
    axes, side, wind, areas = figure.subplots(), weather.side, weather.wind, weather.areas
    first_deg = max(side.heel_deg[0], min(areas.windward_deg if areas else 0, 0) - 5)
    axes.plot(*side.between(first_deg, side.heel_deg[-1]), color=BLUE, linewidth=1.2, label="GZ")
    axes.axhline(0, color="black", linewidth=0.6)
    axes.axhline(wind.lw1_m, color=AMBER, linestyle=":", label=f"lw1, steady wind, {wind.lw1_m:.3f} m")
    axes.axhline(wind.lw2_m, color=AMBER, linestyle="--", label=f"lw2, gust, {wind.lw2_m:.3f} m")
    if weather.steady_deg is not None:
        axes.plot(weather.steady_deg, wind.lw1_m, "ko", markersize=3, label=f"steady heel, {weather.steady_deg:.1f}°")
    if areas:
        for letter, area_m_rad, colour, start_deg, end_deg in (
            ("a", areas.a_m_rad, RED, areas.windward_deg, areas.gust_deg),
            ("b", areas.b_m_rad, GREEN, areas.gust_deg, areas.end_deg),
        ):
            label = (
                f"area {letter}, {area_m_rad:.4f} m·rad,\n{shown(start_deg, 1, 'deg')} to {shown(end_deg, 1, 'deg')}"
            )
            axes.fill_between(
                *side.between(start_deg, end_deg), wind.lw2_m, color=colour, alpha=0.25, lw=0, label=label
            )
    if side.ended_by == "opening":
        axes.axvline(side.end_deg, color="black", linestyle="-.", linewidth=0.7, label=f"flooding, {side.end_deg:.1f}°")
    axes.set(xlabel=f"Heel to {weather.towards}, away from the wind [deg]", ylabel="Lever [m]")
    axes.set_title(f"Weather criterion in {printable(name[:60])}")
    axes.margins(x=0)
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))


def _sheet(heights_in: Sequence[float], title: str) -> tuple[Figure, list[SubFigure]]:
    figure = Figure(figsize=(WIDTH_IN, sum(heights_in) + 0.4 * bool(title)), layout="constrained")
    if title:
        figure.suptitle(printable(title), x=0.01, ha="left", fontsize=9, wrap=True)
    return figure, list(figure.subfigures(len(heights_in), height_ratios=heights_in, squeeze=False)[:, 0])


@mpl.rc_context(STYLE)
def case_plot(
    study: Study, result: CaseResult, limits: LimitCurve | None = None, title: str = "", form: str = "svg"
) -> bytes:
    """GZ with the criteria, the section, and the plan of the damage; then any limit curves."""
    figure, parts = _sheet([CASE_IN, _plan_in(study), *[LIMITS_IN] * bool(limits)], title)
    gz, section = parts[0].subplots(1, 2, width_ratios=(1.15, 1))
    _damaged_gz(gz, result)
    parts[0].legend(loc="outside lower center", ncols=5, columnspacing=1.2)
    draw_section(section, result)
    _plan(parts[1], study, result)
    if limits:
        _limits(parts[2], study, limits)
    return saved(figure, form)


@mpl.rc_context(STYLE)
def arrangement_plot(study: Study) -> bytes:
    figure, (part,) = _sheet([_plan_in(study)], "")
    _plan(part, study, None)
    return saved(figure, "svg")


@mpl.rc_context(STYLE)
def limits_plot(study: Study, limits: LimitCurve) -> bytes:
    figure, (part,) = _sheet([LIMITS_IN], "")
    _limits(part, study, limits)
    return saved(figure, "svg")


@mpl.rc_context(STYLE)
def weather_plot(name: str, weather: Weather) -> bytes:
    figure, (part,) = _sheet([WEATHER_IN], "")
    _weather(part, name, weather)
    return saved(figure, "svg")


@mpl.rc_context(STYLE)
def intact_plot(
    conditions: Sequence[IntactStability],
    table: Sequence[TableRow],
    title: str = "",
    form: str = "svg",
    judged: Sequence[IntactJudgement] = (),
) -> bytes:
    """GZ and the cross curves; then the weather criterion in the worst of the `judged` conditions."""
    weathers = [(each.name, each.weather) for each in judged if each.weather]
    figure, parts = _sheet([2.8, *[WEATHER_IN] * bool(weathers)], title)
    if weathers:
        _weather(parts[1], *min(weathers, key=lambda each: reserve(each[1].finding)))
    gz, kn = parts[0].subplots(1, 2)
    lines = [gz.plot(each.heel_deg, each.gz_m)[0] for each in conditions]
    gz.axhline(0, color="black", linewidth=0.6)
    gz.set(xlabel="Heel to starboard [deg]", ylabel="GZ [m]", title="Intact GZ, with free trim", xlim=(0, 60))
    if len(conditions) <= MOST_IN_A_LEGEND:
        gz.legend(lines, [printable(each.name[:32]) for each in conditions])
    for index, angle in list(enumerate(KN_HEELS_DEG))[1:]:
        kn.plot(
            [row.displacement_t for row in table],
            [row.kn_m[index] for row in table],
            ".-",
            markersize=2,
            label=f"{angle:g}°",
        )
    kn.set(xlabel="Displacement [t]", ylabel="KN [m]", title="Cross curves, with free trim")
    kn.legend(loc="center left", bbox_to_anchor=(1, 0.5), reverse=True)
    return saved(figure, form)
