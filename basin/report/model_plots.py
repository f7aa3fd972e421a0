"""Plots of the model and its measurements."""

import math
from collections.abc import Sequence

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from acquisition import Channel
from basin.report.look import BLUE, GREEN, GREY, ORANGE, RED, STYLE, WIDTH_IN, printable, saved
from basin.report.plots import envelope
from survival.model.decay import Decay
from survival.model.inclining import Inclining
from survival.model.specification import MARKS, Specification

WITHIN = "#dcefe3"


def _figure(height_in: float, columns: int, **options: object) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(WIDTH_IN, height_in))
    margins = {"left": 0.085, "right": 0.985, "bottom": 0.42 / height_in, "top": 1 - 0.25 / height_in, "wspace": 0.25}
    return figure, list(figure.subplots(1, columns, squeeze=False, gridspec_kw=margins | options)[0])


def _dimension(axes: Axes, start: tuple[float, float], end: tuple[float, float], text: str) -> None:
    axes.annotate(
        "",
        start,
        end,
        arrowprops={
            "arrowstyle": "<|-|>",
            "lw": 0.6,
            "color": "black",
            "shrinkA": 0,
            "shrinkB": 0,
            "mutation_scale": 6,
        },
    )
    upright = start[0] == end[0]
    place = {"xytext": (3, 0), "va": "center"} if upright else {"xytext": (0, 2), "ha": "center", "va": "bottom"}
    axes.annotate(text, np.add(start, end) / 2, textcoords="offset points", **place)  # type: ignore[arg-type]


@mpl.rc_context(STYLE)
def opening_plot(spec: Specification) -> bytes:
    """In millimetres, about the middle of the opening."""
    figure, (side, plan) = _figure(3.0, 2)
    opening, half, depth = spec.opening, 500 * spec.opening.length_m, 1000 * spec.opening.depth_m
    waterline = 1000 * (opening.waterline_m or spec.breadth_m / 4)
    top = 1000 * (spec.height_m or spec.breadth_m * 0.65)
    heights = np.linspace(0, top, 60)
    halves = np.maximum(0, half + (heights - waterline) * math.tan(math.radians(opening.slope_deg)))
    reach = max(1.55 * halves[-1] + 0.15 * top, half + 0.62 * top)
    side.fill([-reach, reach, reach, -reach], [0, 0, top, top], color=GREY)
    side.fill_betweenx(heights, -halves, halves, facecolor="white", edgecolor=RED, linewidth=1.2)
    _dimension(side, (-half, waterline), (half, waterline), f"{2 * half:.1f}")
    side.hlines([waterline] * 2, [-reach, half], [-half, reach], color=BLUE, linestyles="--")
    side.text(
        -0.98 * reach,
        waterline + 0.01 * top,
        "waterline" + f" {waterline:.1f}" * bool(opening.waterline_m),
        color=BLUE,
        va="bottom",
    )
    if opening.slope_deg and opening.waterline_m and spec.height_m:
        _dimension(side, (-halves[-1], 1.03 * top), (halves[-1], 1.03 * top), f"{2 * halves[-1]:.1f}")
        _dimension(side, (-halves[0], -0.1 * top), (halves[0], -0.1 * top), f"{2 * halves[0]:.1f}")
    if opening.slope_deg:
        side.plot([half, half], [waterline, 0.97 * top], color="black", linewidth=0.5, linestyle=":")
        side.text(half - 0.01 * top, 0.85 * top, f"{opening.slope_deg:g}°", ha="right")
    if spec.deck_m:
        side.hlines(
            [1000 * spec.deck_m] * 2,
            [-reach, edge := np.interp(1000 * spec.deck_m, heights, halves)],
            [-edge, reach],
            color="black",
            linewidth=0.6,
        )
        side.text(-0.98 * reach, 1000 * spec.deck_m + 0.01 * top, f"deck {1000 * spec.deck_m:.1f}", va="bottom")
    side.set(title=f"Side view, {opening.side} side", ylabel="Above the baseline [mm]", ylim=(-0.14 * top, 1.13 * top))
    centre = 500 * spec.breadth_m
    plan.fill([-reach, -half, 0, half, reach, reach, -reach], [0, 0, depth, 0, 0, centre, centre], color=GREY)
    plan.plot([-half, 0, half], [0, depth, 0], color=RED, linewidth=1.2)
    plan.axhline(centre, color="black", linewidth=0.6, linestyle="-.")
    plan.text(-0.98 * reach, 1.01 * centre, "centreline", va="bottom")
    plan.plot([0, 1.2 * half], [depth, depth], color="black", linewidth=0.5, linestyle=":")
    _dimension(plan, (-half, -0.12 * centre), (half, -0.12 * centre), f"{2 * half:.1f}")
    _dimension(plan, (1.15 * half, 0), (1.15 * half, depth), f"B/5 = {depth:.1f}")
    plan.set(title="Plan at the waterline", ylabel="In from the shell [mm]", ylim=(-0.18 * centre, 1.12 * centre))
    for axes in (side, plan):
        axes.set(aspect="equal", xlim=(-reach, reach), xlabel=f"From x = {1000 * opening.middle_m:.1f} [mm]")
        axes.grid(False)
    return saved(figure, "svg")


@mpl.rc_context(STYLE)
def inclining_plot(test: Inclining, most_off_percent: float) -> bytes:
    figure, (fit, off) = _figure(2.1, 2)
    order, number = np.argsort(test.moments_kg_m), np.arange(1, len(test.tangents) + 1)
    colours = [RED if each in test.suspect else BLUE for each in number - 1]
    fit.plot(test.moments_kg_m[order], test.line[order], color="black", linewidth=0.7, label="fitted line")
    fit.scatter(test.moments_kg_m, test.tangents, s=14, c=colours, zorder=3)
    fit.set(xlabel="Heeling moment at model scale [kg·m]", ylabel="tan θ", title="Readings, suspect ones in red")
    fit.legend(loc="upper left")
    off.axhspan(-most_off_percent, most_off_percent, color=WITHIN, linewidth=0)
    off.scatter(number, test.off_percent, s=14, c=colours, zorder=3)
    off.set(
        xlabel="Reading",
        ylabel="Off the line [%]",
        title=f"Allowed: {most_off_percent:g} %",
        xticks=number[:: len(number) // 17 + 1],
    )
    return saved(figure, "svg")


@mpl.rc_context(STYLE)
def decay_plot(angle: Channel, decay: Decay, *, title: str, scale: str, form: str = "svg") -> bytes:
    figure, (series, damping) = _figure(2.1 if form == "svg" else 2.8, 2, width_ratios=(2, 1))
    lead_s = 3 * decay.period_s.value
    near = (angle.times > decay.release_s - lead_s) & (angle.times < decay.peaks_s[-1] + lead_s)
    series.plot(*envelope(angle.times[near], angle.values[near]), color=BLUE, linewidth=0.7)
    used = round(2 * decay.cycles) + 1
    series.plot(decay.peaks_s[:used], decay.peaks_deg[:used], "o", color=ORANGE, markersize=2.5, label="peaks used")
    series.axvline(decay.release_s, color="black", linestyle=":", label="release")
    series.axhline(decay.equilibrium_deg, color=GREEN, linestyle="--", label="equilibrium")
    low, high = series.get_ylim()
    series.set(
        xlabel=f"Time {scale} [s]", ylabel="Angle [deg]", title=printable(title), ylim=(low, high + 0.15 * (high - low))
    )
    series.legend(loc="upper right", ncols=3, borderaxespad=0, columnspacing=1, frameon=True, edgecolor="none")
    damping.plot(decay.amplitudes_deg, decay.ratios, "o", color=BLUE, markersize=2.5)
    reach_deg = np.array([0, 1.1 * decay.amplitudes_deg.max(initial=1e-3)])
    if (ratios := decay.ratio_at(reach_deg)) is not None:
        damping.plot(reach_deg, ratios, color="black", linewidth=0.7)
    damping.set(xlabel="Amplitude [deg]", title="Damping ratio, by cycle", xlim=reach_deg)
    damping.set_ylim(min(0, damping.get_ylim()[0]), 1.15 * max(damping.get_ylim()[1], decay.damping_ratio.value))
    return saved(figure, form)


@mpl.rc_context(STYLE)
def timings_plot(timings: Sequence[tuple[str, Sequence[float], float, float]]) -> bytes:
    """For each: its title, the period by each timing, and their mean with its uncertainty."""
    figure, panels = _figure(1.6, len(timings), wspace=0.3, left=0.1)
    for axes, (title, each_s, mean_s, within_s) in zip(panels, timings, strict=True):
        axes.axhspan(mean_s - within_s, mean_s + within_s, color=GREY, linewidth=0)
        axes.axhline(mean_s, color="black", linewidth=0.7)
        axes.plot(number := np.arange(1, len(each_s) + 1), each_s, "o", color=BLUE, markersize=3)
        axes.set(title=f"{title}; mean and its uncertainty in grey", xlabel="Timing", ylabel="Period [s]")
        axes.set(xticks=number[:: len(number) // 12 + 1], xlim=(0.5, len(number) + 0.5))
    return saved(figure, "svg")


@mpl.rc_context(STYLE)
def draughts_plot(over_mm: dict[str, np.ndarray], allowed_mm: tuple[float, float], within_mm: float) -> bytes:
    """By state, a row for port and one for starboard."""
    figure, panels = _figure(1.6, len(over_mm))
    for axes, (state, over) in zip(panels, over_mm.items(), strict=True):
        axes.axhspan(*allowed_mm, color=WITHIN, linewidth=0)
        for shift, row, side, colour in zip((-0.08, 0.08), over, ("port", "starboard"), (RED, GREEN), strict=True):
            axes.errorbar(
                np.arange(3) + shift,
                row,
                within_mm,
                fmt="o" if shift < 0 else "s",
                color=colour,
                markersize=3,
                label=side,
            )
        axes.set(title=f"{state.capitalize()}; allowed in green", ylabel="Over specified [mm]", xlim=(-0.4, 3.3))
        axes.set_xticks(range(3), MARKS)
        axes.legend(loc="center right", borderaxespad=0, handletextpad=0.2)
    return saved(figure, "svg")
