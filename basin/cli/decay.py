"""`basin decay`: the period and damping in one record."""

import math
from pathlib import Path

from basin.assessment.choice import Choice, choose
from basin.assessment.results import decay_json
from basin.campaign.channels import Role
from basin.cli.analyses import about, heading_of
from basin.cli.outputs import PLOT_FORMS, output_form
from basin.cli.terminal import Terminal
from basin.files import write_whole
from basin.model.listings import damping_in_words
from basin.tables import plus_minus, shown
from survival import InputError
from survival.model.decay import analyse_decay


def show_decay(choice: Choice, plot: Path | None, as_json: bool) -> int:
    form, chosen = output_form("--plot", plot, PLOT_FORMS, apart_from=[choice.file]), choose(choice, Role.ROLL)
    roll, root = chosen.channel.at_full_scale(chosen.scale), math.sqrt(chosen.scale)
    try:
        decay = analyse_decay(roll.times, roll.values)
    except InputError as error:
        raise InputError(f"{choice.file}, channel '{roll.name}': {error}") from None
    period = f"Period {plus_minus(decay.period_s, 's')}"
    if plot:
        from basin.report.model_plots import decay_plot

        title = "SIMULATED. " * chosen.simulated + f"{period}, damping ratio {decay.damping_ratio.value:.4f}"
        write_whole(plot, decay_plot(roll, decay, title=title, scale="at full scale", form=form))
    terminal, warnings = Terminal(as_json), [*chosen.notes, *decay.warnings]
    if (largest_deg := float(abs(decay.peaks_deg[0] - decay.equilibrium_deg))) > 45:
        warnings.append(f"it swings {largest_deg:.0f}°: is the unit right?")
    terminal.result(heading_of(choice, chosen))
    terminal.result(
        f"Released at {decay.release_s / root:.2f} s in the file; it rolls about "
        f"{shown(decay.equilibrium_deg, 2, 'deg')}"
    )
    terminal.result(f"{period}; {damping_in_words(decay)} (± at 95 %)")
    terminal.warn(warnings)
    terminal.json({**about(choice, chosen), **decay_json(decay), "warnings": warnings})
    return 0
