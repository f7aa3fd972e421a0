"""The commands that work on single files."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from basin.cli.options import AsJson, ChannelName, End, File, Plot, Rate, Scale, Start, Unit, positive


class MethodName(StrEnum):
    REVISED = "2005"
    ORIGINAL = "1995"


def wavetrain(
    hs: Annotated[float, typer.Option(metavar="M", callback=positive, help="Significant height at full scale.")],
    scale: Annotated[float, typer.Option(metavar="N", callback=positive, help="The file will be at 1:N.")],
    seed: Annotated[int, typer.Option(metavar="K", min=0, help="The same seed gives the same train.")],
    out: Annotated[Path, typer.Option(metavar="F.csv", help="The file to write.")],
    facility: Annotated[Path | None, typer.Option(metavar="F.toml", help="Add this tank's flap position.")] = None,
    tp: Annotated[
        float | None, typer.Option(metavar="S", callback=positive, help="Peak period at full scale. Default: 4√Hs.")
    ] = None,
    gamma: Annotated[float, typer.Option(metavar="G", min=1, max=10, callback=positive, help="Peak factor.")] = 3.3,
    minutes: Annotated[float, typer.Option(metavar="M", callback=positive, help="The window at full scale.")] = 30,
    rate: Annotated[int, typer.Option(metavar="HZ", min=1, max=10_000, help="Samples a second in the file.")] = 100,
    as_json: AsJson = False,
) -> int:
    """Export one wave train for a tank's own controller."""
    from basin.cli.wavetrain import export_train, planned_train

    train = planned_train(hs_m=hs, tp_s=tp, gamma=gamma, scale=scale, seed=seed, duration_s=60 * minutes)
    export_train(train, out, facility=facility, rate_hz=rate, as_json=as_json)
    return 0


def inspect(
    file: File,
    channel: Annotated[
        list[str] | None, typer.Option("--channel", metavar="NAME", help="Only this one; may be given again.")
    ] = None,
    rate: Rate = None,
    plot: Plot = None,
    as_json: AsJson = False,
) -> int:
    """Show a record's channels and their health."""
    from basin.cli.inspection import show_channels

    return show_channels(file, channel or [], rate, plot, as_json)


def waves(
    file: File,
    channel: ChannelName = None,
    unit: Unit = None,
    rate: Rate = None,
    start: Start = None,
    end: End = None,
    scale: Scale = None,
    plot: Plot = None,
    as_json: AsJson = False,
) -> int:
    """Give the sea state of a wave record."""
    from basin.assessment.choice import Choice
    from basin.cli.analyses import show_waves

    return show_waves(Choice(file, channel, unit, rate, start, end, scale), plot, as_json)


def capsize(
    file: File,
    method: Annotated[MethodName | None, typer.Option(help="Default: 2005, or a run file's own.")] = None,
    channel: ChannelName = None,
    unit: Unit = None,
    rate: Rate = None,
    start: Start = None,
    end: End = None,
    scale: Scale = None,
    plot: Plot = None,
    as_json: AsJson = False,
) -> int:
    """Judge a roll record: survived, capsized or inconclusive."""
    from basin.assessment.choice import Choice
    from basin.cli.analyses import show_capsize

    return show_capsize(Choice(file, channel, unit, rate, start, end, scale), method and method.value, plot, as_json)


def decay(
    file: File,
    channel: ChannelName = None,
    unit: Unit = None,
    rate: Rate = None,
    start: Start = None,
    end: End = None,
    scale: Scale = None,
    plot: Plot = None,
    as_json: AsJson = False,
) -> int:
    """Give the period and damping of a roll decay record."""
    from basin.assessment.choice import Choice
    from basin.cli.decay import show_decay

    return show_decay(Choice(file, channel, unit, rate, start, end, scale), plot, as_json)


COMMANDS = (wavetrain, inspect, waves, capsize, decay)
