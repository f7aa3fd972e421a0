"""`basin waves` and `basin capsize`: one record, analysed and shown."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from acquisition import RecordError
from basin.assessment.choice import Choice, Chosen, choose
from basin.assessment.results import roll_json, waves_json
from basin.assessment.signals import sea_state
from basin.assessment.single import judge_chosen, own_method
from basin.assessment.statement import SIMULATED
from basin.campaign.channels import Role
from basin.cli.outputs import PLOT_FORMS, output_form
from basin.cli.terminal import Terminal
from basin.files import write_whole
from basin.jsontext import Json
from basin.tables import shown
from survival import Outcome, Readings
from wavegen import SeaState, WaveAnalysis, WaveError


def heading_of(choice: Choice, chosen: Chosen) -> str:
    time_s = chosen.channel.times
    scale = f"at 1:{chosen.scale:g}; results at full scale" if chosen.scale != 1 else "taken as full scale"
    heading = f"{choice.file.name}, '{chosen.channel.name}', {time_s[0]:.6g} to {time_s[-1]:.6g} s in the file, {scale}"
    return f"{SIMULATED}\n{heading}" if chosen.simulated else heading


def about(choice: Choice, chosen: Chosen) -> Json:
    return {
        "file": str(choice.file),
        "channel": chosen.channel.name,
        "scale": chosen.scale,
        "simulated": chosen.simulated,
    }


def _listed(terminal: Terminal, title: str, items: Sequence[str]) -> None:
    for item in items:
        terminal.result(f"{title}{item}")


def show_waves(choice: Choice, plot: Path | None, as_json: bool) -> int:
    form, chosen = output_form("--plot", plot, PLOT_FORMS), choose(choice, Role.WAVE)
    nominal = [chosen.number(key) for key in ("nominal_hs_m", "nominal_tp_s", "gamma")]
    try:
        if chosen.window_s and choice.start_s is None and choice.end_s is None:
            one_period_s = chosen.window_s[0], min(chosen.window_s[1], chosen.number("window_end_s") or math.inf)
            start_s, end_s = np.add(one_period_s, chosen.run.delay_s(chosen.channel.name) if chosen.run else 0)
            chosen = replace(chosen, channel=chosen.channel.between(start_s, end_s))
        analysis = sea_state(chosen.channel, scale=chosen.scale, nominal_tp_s=nominal[1])
    except (RecordError, WaveError) as error:
        raise RecordError(f"{choice.file}, channel '{chosen.channel.name}': {error}") from None
    analysis = replace(analysis, warnings=(*chosen.notes, *analysis.warnings))
    heading, figures = heading_of(choice, chosen), _wave_figures(analysis)
    if plot:
        from basin.report.plots import Spectra, waves_plot

        panel = Spectra(figures[0], {"measured": analysis}, None)
        if nominal[0] and nominal[1] and nominal[2]:
            panel = replace(panel, sea=SeaState(hs_m=nominal[0], tp_s=nominal[1], gamma=nominal[2]))
        elif analysis.gamma:
            fitted = SeaState(hs_m=analysis.hm0_m, tp_s=analysis.tp_s, gamma=analysis.gamma)
            panel = replace(panel, sea=fitted, sea_label=f"fitted JONSWAP, γ {analysis.gamma:.1f}")
        write_whole(plot, waves_plot(chosen.channel.at_full_scale(chosen.scale), panel, title=heading, form=form))

    terminal = Terminal(as_json)
    _listed(terminal, "", [heading, *figures])
    _listed(terminal, "Warning: ", analysis.warnings)
    frequency_hz, density = analysis.smoothed()
    spectrum = {"frequency_hz": frequency_hz.tolist(), "density_m2_per_hz": density.tolist()}
    terminal.json({**about(choice, chosen), **waves_json(analysis), "spectrum": spectrum})
    return 0


def _wave_figures(sea: WaveAnalysis) -> list[str]:
    band = f"{sea.waves} waves, between {sea.band_hz[0]:.3f} and {sea.band_hz[1]:.3f} Hz"
    heights = f"Hm0 {sea.hm0_m:#.4g} m, H1/3 {sea.h13_m:#.4g} m, Hmax {sea.hmax_m:#.4g} m"
    if sea.regular:
        regular = f"Regular waves: H {sea.regular.height_m:#.3g} m, T {sea.regular.period_s:#.4g} s"
        return [regular, f"Over the whole span, with any still water: {heights}, Tz {sea.tz_s:#.4g} s", band]
    others = f"{sea.tp_highest_line_s:#.4g} s by the highest line, {sea.tp_weighted_s:#.4g} s by S⁴ weighting"
    return [
        f"{heights}, Tp {sea.tp_s:#.4g} s, Tz {sea.tz_s:#.4g} s",
        f"Tp is from a JONSWAP fit (γ {sea.gamma:.1f}); it is {others}",
        band,
    ]


def show_capsize(choice: Choice, method: str | None, plot: Path | None, as_json: bool) -> int:
    form, chosen = output_form("--plot", plot, PLOT_FORMS), choose(choice, Role.ROLL)
    root, window_s = math.sqrt(chosen.scale), chosen.window_s
    method = method or own_method(chosen)
    verdict = judge_chosen(choice, chosen, method=method, readings=Readings())
    heading, outcome = heading_of(choice, chosen), f"Method {method}: {verdict.outcome}"
    if plot:
        from basin.report.plots import roll_plot

        title = "\n".join([heading, outcome + "".join(f": {reason}" for reason in verdict.reasons[:1])])
        window_s = window_s and (window_s[0] * root, window_s[1] * root)
        write_whole(
            plot, roll_plot(chosen.channel.at_full_scale(chosen.scale), verdict, window_s, title=title, form=form)
        )

    terminal = Terminal(as_json)
    terminal.result(heading)
    terminal.findings(verdict.findings)
    if verdict.max_roll_deg is not None:
        terminal.result(
            f"Greatest roll {shown(verdict.max_roll_deg, 1, 'deg')} at {shown(verdict.max_roll_time_s, 1, 's')}"
        )
    _listed(terminal, "Note: ", verdict.notes)
    terminal.result(outcome, verdict.outcome)
    _listed(terminal, "  - ", verdict.reasons)
    terminal.json({**about(choice, chosen), "method": method, **roll_json(verdict)})
    return 0 if verdict.outcome is Outcome.SURVIVED else 1
