"""The arguments that commands share."""

import math
from pathlib import Path
from typing import Annotated

import typer


def finite(value: float | None) -> float | None:
    if value is not None and not math.isfinite(value):
        raise typer.BadParameter("must be a number")
    return value


def positive(value: float | None) -> float | None:
    if value is not None and not 1e-6 <= value <= 1e9:
        raise typer.BadParameter(f"must be a number above zero (0.000001 to 10⁹), not {value:g}")
    return value


Folder = Annotated[Path, typer.Argument(metavar="DIR", help="The campaign's folder.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]

Jobs = Annotated[int | None, typer.Option(metavar="N", min=1, max=61, help="Processes. Default: all cores.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Hand the work to this Dask cluster.")]

File = Annotated[Path, typer.Argument(metavar="FILE", help="A run file, or another system's record.")]
ChannelName = Annotated[
    str | None, typer.Option("--channel", metavar="NAME", help="Which channel, in any letter case.")
]
Unit = Annotated[str | None, typer.Option("--unit", metavar="UNIT", help="Its unit, where the file has none.")]
Rate = Annotated[float | None, typer.Option(metavar="HZ", callback=positive, help="Where the file has no time.")]
Start = Annotated[float | None, typer.Option(metavar="S", callback=finite, help="From here, in the file's own time.")]
End = Annotated[float | None, typer.Option(metavar="S", callback=finite, help="Up to here, in the file's own time.")]
Scale = Annotated[
    float | None,
    typer.Option(
        metavar="N",
        callback=positive,
        help="The file is at 1:N; results are at full scale. Default: 1, or a run file's own.",
    ),
]
Plot = Annotated[Path | None, typer.Option(metavar="FILE", help="Draw it to a .png, .pdf or .svg file.")]
