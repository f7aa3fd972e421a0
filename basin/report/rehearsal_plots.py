"""Plots of a rehearsal. Each says that it is a prediction, since it may be copied out of its page."""

from collections.abc import Sequence

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from basin.rehearsal.chances import EVEN, Level, chance_of
from basin.rehearsal.prediction import CasePrediction, Simulation, Sweep
from basin.report.look import AMBER, BLUE, GREEN, ORANGE, RED, STYLE, WIDTH_IN, saved
from survival import Outcome
from survival.modeltest.run import RunVerdict

HS_LABEL = "Hs at full scale [m]"


def _figure(height_in: float) -> Figure:
    figure = Figure(figsize=(WIDTH_IN, height_in), layout="constrained")
    figure.suptitle("Prediction, not evidence", x=0.995, ha="right", fontsize=7, color=RED)
    return figure


def _chances(axes: Axes, along: Sequence[float], chances: Sequence[Sequence[float]], label: str) -> None:
    value, least, most = 100 * np.array(chances).T
    axes.fill_between(along, least, most, color=BLUE, alpha=0.18, linewidth=0, label="95 % bounds")
    axes.plot(along, value, "o-", color=BLUE, markersize=2.5, label="simulated")
    axes.axhline(100 * EVEN, color="grey", linewidth=0.6)
    axes.set(ylim=(-3, 103), ylabel=f"{label} [%]")


@mpl.rc_context(STYLE)
def boundary_plot(found: CasePrediction, sweep: Sweep, runs: Sequence[RunVerdict], runs_label: str) -> bytes:
    figure = _figure(4.2)
    chance, time = figure.subplots(2, sharex=True, height_ratios=(1.8, 1))
    tested_m, heights_m = sweep.tested.sea.hs_m, [level.sea.hs_m for level in sweep.levels]
    _chances(chance, heights_m, [level.capsize for level in sweep.levels], "Chance of capsize in a run")
    marks = [
        (tested_m, "the test", "black", "-"),
        (sweep.critical.hs_m, "critical", BLUE, "--"),
        (found.static and found.static.hs_m, "static equivalent", GREEN, "-."),
        (found.harder and found.harder.hs_m, "HARDER fit", AMBER, (0, (1, 1.5))),
    ]
    for hs_m, name, colour, dashes in marks:
        if hs_m is not None:
            chance.axvline(hs_m, color=colour, linestyle=dashes, linewidth=1.4, label=f"{name}, {hs_m:.2f} m")
    if runs:
        value, least, most = 100 * np.array(chance_of(sum(run.outcome is Outcome.CAPSIZED for run in runs), len(runs)))
        bounds = [[value - least], [most - value]]
        chance.errorbar(tested_m, value, bounds, fmt="s", color=ORANGE, capsize=3, zorder=5, label=runs_label)
    chance.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=4, borderaxespad=0.2)

    if timed := [level for level in sweep.levels if level.capsize_times_s]:
        early, median, late = np.array([np.percentile(level.capsize_times_s, [10, 50, 90]) for level in timed]).T / 60
        along, bounds = [level.sea.hs_m for level in timed], [median - early, late - median]
        time.errorbar(along, median, bounds, fmt="o", color=BLUE, markersize=2.5, label="median, and 10 to 90 %")
        time.legend(loc="upper left")
    else:
        time.text(0.5, 0.5, "no simulated run capsized", transform=time.transAxes, ha="center", va="center")
    time.set(xlabel=HS_LABEL, ylabel="Time to capsize [min]", ylim=(0, None), xlim=(0, None))
    return saved(figure, "svg")


@mpl.rc_context(STYLE)
def kg_plot(simulation: Simulation, kg_m: float, hs_m: float) -> bytes:
    figure = _figure(2.6)
    axes, trials = figure.subplots(), simulation.kg_trials
    _chances(
        axes, [each.kg_m for each in trials], [each.passing for each in trials], f"Chance of passing at Hs {hs_m:g} m"
    )
    axes.axvline(kg_m, color="black", label=f"her KG, {kg_m:.2f} m")
    if highest_m := simulation.highest_kg_m:
        axes.axvline(highest_m, color=BLUE, linestyle="--", label=f"highest with an even chance, {highest_m:.2f} m")
    axes.set_xlabel("KG at full scale [m]")
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=4, borderaxespad=0.2)
    return saved(figure, "svg")


@mpl.rc_context(STYLE)
def measured_plot(level: Level, runs: Sequence[RunVerdict], runs_label: str) -> bytes:
    """The share of runs below each value: greatest roll and last heel of those that survived, and time to capsize."""
    figure, survivors = _figure(2.4), level.having(Outcome.SURVIVED)
    survived = [run.evidence for run in runs if run.outcome is Outcome.SURVIVED]
    times_s = [time_s for run in runs if (time_s := run.evidence.roll.capsize_time_s) is not None]
    panels = [
        ("Greatest roll [deg]", [r.max_roll_deg for r in survivors], [r.roll.max_roll_deg for r in survived]),
        ("Final heel to the damage [deg]", [r.final_heel_deg for r in survivors], [r.final_heel_deg for r in survived]),
        ("Time to capsize [min]", np.divide(level.capsize_times_s, 60), np.divide(times_s, 60)),
    ]
    panels = [panel for panel in panels if len(panel[1]) or len(panel[2])]
    row, lines = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0], {}
    for axes, (label, *both) in zip(row, panels, strict=True):
        for values, name, colour, marker in zip(both, ("simulated", runs_label), (BLUE, ORANGE), "-s", strict=True):
            if len(values):
                shares = 100 * (np.arange(len(values)) + 0.5) / len(values)
                form = marker if len(values) > 10 or marker == "s" else "."
                (lines[name],) = axes.plot(
                    np.sort(np.array(values, dtype=float)), shares, form, color=colour, markersize=3.5
                )
        axes.set(xlabel=label, ylim=(0, 100))
    row[0].set_ylabel("Runs with less [%]")
    row[0].legend(lines.values(), lines, loc="lower right")
    return saved(figure, "svg")
