"""Plots of signals and spectra, at full scale, for the report and for --plot."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from acquisition import Channel, Fault
from basin.report.look import AMBER, BLUE, GREEN, GREY, ORANGE, RED, STYLE, WIDTH_IN, printable, saved
from survival import RollVerdict
from survival.modeltest.methods import HEEL_LIMIT_DEG, ROLL_LIMIT_DEG
from survival.ship import Stated
from wavegen import SeaState, WaveAnalysis, jonswap
from wavegen.reflection import Separated

ENVELOPE_BINS = 900
_FAULT_COLOURS = {"gap": "grey", "frozen": GREEN, "clipped": ORANGE, "spike": RED, "wrapped": "purple"}
_FAULT_COLOURS |= {"time backwards": "black", "time repeats": AMBER}
Window = tuple[float, float] | None


@dataclass(frozen=True)
class Spectra:
    """One panel: measured spectra by their labels, against a nominal or a fitted sea."""

    title: str
    measured: dict[str, WaveAnalysis]
    sea: SeaState | None
    sea_label: str = "nominal"


def envelope(time_s: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The least and greatest sample of each short stretch, in their order, so that no peak is lost."""
    size = -(-len(values) // ENVELOPE_BINS)
    if size <= 2:
        return time_s, values
    bins = np.pad(values, (0, -len(values) % size), mode="edge").reshape(-1, size)
    ends = [np.nan_to_num(bins, nan=np.inf).argmin(axis=1), np.nan_to_num(bins, nan=-np.inf).argmax(axis=1)]
    index = np.sort(np.stack(ends, axis=1), axis=1) + size * np.arange(len(bins))[:, None]
    index = np.minimum(index.ravel(), len(values) - 1)
    return time_s[index], values[index]


def _broken_at_gaps(time_s: np.ndarray, values: np.ndarray, steps_s: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """With a NaN wherever the time jumps, so that no line is drawn through what was not recorded."""
    gaps = np.flatnonzero(np.diff(time_s) > 3 * max(np.median(steps_s), np.ptp(time_s) / ENVELOPE_BINS)) + 1
    return np.insert(time_s, gaps, time_s[gaps]), np.insert(values, gaps, np.nan)


def _line(axes: Axes, time_s: np.ndarray | None, values: np.ndarray, **look: Any) -> None:
    if time_s is not None and len(values) > 1:
        axes.plot(*_broken_at_gaps(*envelope(time_s, values), np.diff(time_s)), **look)


def _signal(axes: Axes, channel: Channel | None, label: str, window_s: Window, name: str | None = None) -> None:
    axes.set_ylabel(label)
    if channel is None or channel.time_s is None or len(channel.values) < 2:
        axes.text(0.5, 0.5, "not recorded", transform=axes.transAxes, ha="center", va="center")
        axes.set_yticks([])
        return
    first_s, last_s = channel.time_s[0], channel.time_s[-1]
    if window_s:
        start_s, end_s = np.clip(window_s, first_s, last_s)
        axes.axvspan(first_s, start_s, color=GREY, linewidth=0, label=name and "outside the test")
        axes.axvspan(max(start_s, end_s), last_s, color=GREY, linewidth=0)
    _line(axes, channel.time_s, channel.values, color=BLUE, linewidth=0.45, label=name)
    axes.set_xlim(first_s, last_s)


def _roll(axes: Axes, roll: Channel | None, verdict: RollVerdict, window_s: Window) -> None:
    _signal(axes, roll, "Roll to starboard [deg]", window_s, "roll")
    _line(axes, verdict.time_s, verdict.mean_heel_deg, color=ORANGE, linewidth=1.3, label="mean heel")
    for limit, colour, dashes, what in ((HEEL_LIMIT_DEG, AMBER, "--", "heel"), (ROLL_LIMIT_DEG, RED, "-", "roll")):
        axes.axhline(limit, color=colour, linestyle=dashes, label=f"{what} limit {limit:g}°")
        axes.axhline(-limit, color=colour, linestyle=dashes)
    if verdict.capsize_time_s is not None:
        axes.axvline(verdict.capsize_time_s, color="black", linestyle=":", linewidth=1.3, label="capsize")
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=6, borderaxespad=0.1, columnspacing=1.3)


def _spectra(axes: Axes, panel: Spectra) -> None:
    for index, (label, analysis) in enumerate(panel.measured.items()):
        axes.plot(*analysis.smoothed(), color=(BLUE, ORANGE, GREEN, RED, AMBER)[index % 5], label=label)
    if panel.sea:
        frequency_hz = np.linspace(*panel.sea.band_hz, 300)
        axes.plot(frequency_hz, jonswap(frequency_hz, panel.sea), "k--", linewidth=0.8, label=panel.sea_label)
    axes.set_ylim(bottom=0)
    axes.margins(x=0)
    axes.set_title(panel.title)


def _label_spectra(axes: Axes) -> None:
    axes.set(xlabel="Frequency at full scale [Hz]", ylabel="Spectrum [m²/Hz]")
    if axes.lines:
        axes.legend(loc="upper right")


@mpl.rc_context(STYLE)
def roll_plot(roll: Channel, verdict: RollVerdict, window_s: Window, *, title: str, form: str) -> bytes:
    figure = Figure(figsize=(WIDTH_IN * 1.2, 3.8), layout="constrained")
    axes = figure.subplots()
    _roll(axes, roll, verdict, window_s)
    axes.set_xlabel("Time at full scale [s]")
    figure.suptitle(title, x=0.01, ha="left", fontsize=9, wrap=True)
    return saved(figure, form)


@mpl.rc_context(STYLE)
def waves_plot(elevation: Channel, panel: Spectra, *, title: str, form: str) -> bytes:
    figure = Figure(figsize=(WIDTH_IN * 1.2, 5.4), layout="constrained")
    above, below = figure.subplots(2, height_ratios=(2, 3))
    _signal(above, elevation, "Elevation [m]", None)
    above.set_xlabel("Time at full scale [s]")
    _spectra(below, panel)
    _label_spectra(below)
    figure.suptitle(title, x=0.01, ha="left", fontsize=9, wrap=True)
    return saved(figure, form)


@mpl.rc_context(STYLE)
def health_plot(channels: Sequence[tuple[Channel, list[Fault]]], *, title: str, form: str) -> bytes:
    """A row for each channel, in the file's own time and units, with its faults marked."""
    height_in = 0.9 + 1.05 * len(channels)
    figure = Figure(figsize=(WIDTH_IN * 1.2, height_in))
    figure.subplots_adjust(left=0.09, right=0.98, top=1 - 0.6 / height_in, bottom=0.42 / height_in, hspace=0.55)
    timed = [channel.time_s is not None for channel, _ in channels]
    rows = figure.subplots(len(channels), sharex=all(timed), squeeze=False)[:, 0]
    for axes, (channel, faults) in zip(rows, channels, strict=True):
        time_s = np.arange(len(channel.values)) if channel.time_s is None else channel.time_s
        _line(axes, time_s, channel.values, color=BLUE, linewidth=0.45)
        axes.set_title(printable(f"{channel.name} [{channel.unit or 'no unit'}]"), pad=3)
        axes.margins(x=0.005)
        for kind, colour in _FAULT_COLOURS.items():
            if spans := [(fault.start_s, fault.end_s - fault.start_s) for fault in faults if fault.kind == kind]:
                look = {"color": colour, "alpha": 0.35, "linewidth": 1.5, "label": f"{kind} ({len(spans)})"}
                axes.broken_barh(spans[:: len(spans) // 2000 + 1], (0, 1), transform=axes.get_xaxis_transform(), **look)
        if faults:
            axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=7, borderaxespad=0, borderpad=0.1)
    rows[-1].set_xlabel(
        "Time in the file [s]" if all(timed) else "Time in the file [s], or sample" if any(timed) else "Sample"
    )
    figure.suptitle(printable(title), x=0.01, y=1 - 0.08 / height_in, ha="left", va="top", fontsize=9)
    return saved(figure, form)


@mpl.rc_context(STYLE)
def run_plot(roll: Channel | None, verdict: RollVerdict, others: dict[str, Channel | None], window_s: Window) -> bytes:
    figure = Figure(figsize=(WIDTH_IN, 2.1 + 0.8 * len(others)))
    rows = figure.subplots(1 + len(others), sharex=True, height_ratios=(2.7, *[1] * len(others)))
    figure.subplots_adjust(left=0.085, right=0.99, top=0.955, bottom=0.075, hspace=0.13)
    _roll(rows[0], roll, verdict, window_s)
    for axes, (label, channel) in zip(rows[1:], others.items(), strict=True):
        _signal(axes, channel, label, window_s)
    for axes in rows:
        axes.yaxis.set_label_coords(-0.07, 0.5)
    rows[-1].set_xlabel("Time at full scale [s]")
    return saved(figure, "svg")


@mpl.rc_context(STYLE)
def spectra_plot(panels: Sequence[Spectra], *, columns: int, width_in: float = WIDTH_IN) -> bytes:
    """One row of panels."""
    figure = Figure(figsize=(width_in, 1.85))
    figure.subplots_adjust(left=0.45 / width_in, right=1 - 0.12 / width_in, top=0.88, bottom=0.21, wspace=0.28)
    for number, panel in enumerate(panels, 1):
        axes = figure.add_subplot(1, columns, number)
        _spectra(axes, panel)
        _label_spectra(axes)
    return saved(figure, "svg")


@mpl.rc_context(STYLE)
def reflection_plot(trains: Sequence[Separated]) -> bytes:
    """Their mean, in bands of frequency."""
    figure = Figure(figsize=(WIDTH_IN, 1.9), layout="constrained")
    axes = figure.subplots()
    frequency_hz = np.concatenate([each.frequency_hz for each in trains])
    counts, edges = np.histogram(frequency_hz, 70)
    for label, colour in (("incident", BLUE), ("reflected", ORANGE)):
        sums, _ = np.histogram(frequency_hz, edges, weights=np.concatenate([getattr(each, label) for each in trains]))
        axes.semilogy((edges[1:] + edges[:-1]) / 2, sums / np.where(counts, counts, np.nan), color=colour, label=label)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.set_ylim(bottom=axes.get_ylim()[1] * 1e-5)
    axes.margins(x=0)
    _label_spectra(axes)
    return saved(figure, "svg")


@mpl.rc_context(STYLE)
def stated_plot(curves: dict[str, Stated]) -> bytes:
    figure = Figure(figsize=(WIDTH_IN, 2.4), layout="constrained")
    axes = figure.subplots()
    lines = [axes.plot(each.heel, each.gz, marker="o", markersize=2.5)[0] for each in curves.values()]
    axes.axhline(0, color="black", linewidth=0.6)
    axes.set(xlabel="Heel towards the damage [deg]", ylabel="GZ [m]")
    axes.legend(lines, [printable(name[:70]) for name in curves], loc="lower center")
    return saved(figure, "svg")
