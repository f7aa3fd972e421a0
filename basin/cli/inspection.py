"""`basin inspect`: a record's channels and their health, in the file's own time and units."""

from collections import Counter
from pathlib import Path

import numpy as np

from acquisition import Channel, Fault, RecordError, find_faults, read_record
from acquisition.record import mean_rate_hz
from basin.assessment.choice import with_time
from basin.assessment.statement import SIMULATED
from basin.cli.outputs import PLOT_FORMS, output_form
from basin.cli.terminal import Terminal
from basin.files import write_whole
from basin.jsontext import Json

MOST_TOLD, MOST_IN_JSON, MOST_DRAWN = 5, 1000, 48
_COLUMNS = ("Channel", "Unit", "Health", "Rate [Hz]", "Samples", "From [s]", "To [s]", "Mean", "Std", "Min", "Max")


def show_channels(file: Path, names: list[str], rate_hz: float | None, plot: Path | None, as_json: bool) -> int:
    form, record = output_form("--plot", plot, PLOT_FORMS), read_record(file)
    try:
        channels = [record.channel(name) for name in names] or list(record.channels)
    except RecordError as error:
        raise RecordError(f"{file}: {error}") from None
    channels = [each if each.time_s is not None else with_time(each, rate_hz, "--rate") for each in channels]
    health = [(channel, find_faults(channel)) for channel in channels]
    described, notes = [_described(*pair) for pair in health], list(record.notes)
    simulated, scale = bool(record.attributes.get("simulated")), record.attributes.get("scale")
    heading = (
        f"{SIMULATED}\n" * simulated
        + f"{file.name}, in its own time and units"
        + f", at 1:{scale}".removesuffix(".0") * bool(scale)
    )
    if plot:
        from basin.report.plots import health_plot

        drawn = sorted(health, key=lambda pair: not pair[1]) if len(health) > MOST_DRAWN else health
        write_whole(plot, health_plot(drawn[:MOST_DRAWN], title=heading, form=form))
        notes += [f"the plot has {MOST_DRAWN} channels, faulty ones first; choose with --channel"] * (
            len(health) > MOST_DRAWN
        )
    notes += ["a channel has no time: --rate HZ gives it one"] * any(each.time_s is None for each in channels)

    terminal = Terminal(as_json)
    terminal.result(heading)
    terminal.table(_COLUMNS, map(_row, described), texts=3)
    for channel, faults in health:
        for kind in dict.fromkeys(fault.kind for fault in faults):
            places = [_place(fault, channel) for fault in faults if fault.kind == kind]
            more = f", and {len(places) - MOST_TOLD} more" * (len(places) > MOST_TOLD)
            terminal.result(f"{channel.name}: {kind} {', '.join(places[:MOST_TOLD])}{more}", "not shown")
    for note in notes:
        terminal.result(f"Note: {note}")
    terminal.json({"file": str(file), "scale": scale, "simulated": simulated, "channels": described, "notes": notes})
    return 0


def _described(channel: Channel, faults: list[Fault]) -> Json:
    time_s, values = channel.time_s, channel.values[np.isfinite(channel.values)]
    steps_s = np.empty(0) if time_s is None else np.diff(time_s)
    with np.errstate(over="ignore", invalid="ignore"):
        figures = {key: float(getattr(values, key)()) if len(values) else None for key in ("mean", "std", "min", "max")}
    ends = ("start_s", "end_s") if time_s is not None else ("start_sample", "end_sample")
    return {
        "name": channel.name,
        "unit": channel.unit,
        "rate_hz": mean_rate_hz(steps_s[steps_s > 0]) if (steps_s > 0).any() else None,
        "samples": len(channel.values),
        "missing": len(channel.values) - len(values),
        "start_s": float(time_s[0]) if time_s is not None and len(time_s) else None,
        "end_s": float(time_s[-1]) if time_s is not None and len(time_s) else None,
        **figures,
        "faults": [{"kind": each.kind, ends[0]: each.start_s, ends[1]: each.end_s} for each in faults[:MOST_IN_JSON]],
        "fault_counts": Counter(fault.kind for fault in faults),
    }


def _row(channel: Json) -> list[str]:
    def figure(key: str, form: str) -> str:
        return "–" if channel[key] is None else format(channel[key], form)

    return [
        channel["name"],
        channel["unit"] or "–",
        ", ".join(channel["fault_counts"]) or "sound",
        figure("rate_hz", ".6g"),
        str(channel["samples"]),
        *(figure(key, ".2f") for key in ("start_s", "end_s")),
        *(figure(key, ".4g") for key in ("mean", "std", "min", "max")),
    ]


def _place(fault: Fault, channel: Channel) -> str:
    if channel.time_s is None:
        return f"at samples {fault.start_s:.0f} to {fault.end_s:.0f}"
    first, last = (f"{each:.3f}".rstrip("0").rstrip(".") for each in (fault.start_s, fault.end_s))
    return f"at {first} s" if first == last else f"from {first} to {last} s"
