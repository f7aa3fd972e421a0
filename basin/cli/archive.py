"""The commands for runs that were made before or elsewhere."""

from pathlib import Path
from typing import Annotated

import typer

from basin.cli.options import (
    AsJson,
    ChannelName,
    End,
    File,
    Folder,
    Jobs,
    Rate,
    Scale,
    Scheduler,
    Start,
    Unit,
    positive,
)
from basin.cli.records import MethodName


def import_(
    folder: Folder,
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Records, or folders of them.")],
    calibration: Annotated[bool, typer.Option("--calibration", help="They are of waves without the model.")] = False,
    together: Annotated[bool, typer.Option("--together", help="They are all of one run.")] = False,
    mapping: Annotated[
        Path | None,
        typer.Option(
            metavar="F.toml",
            help="Drafted if it is not there. Default: import-runs.toml or import-calibrations.toml in DIR.",
        ),
    ] = None,
    case: Annotated[str | None, typer.Option(metavar="NAME", help="The damage case, if not the mapping's.")] = None,
    start: Start = None,
    end: End = None,
    seed: Annotated[int | None, typer.Option(metavar="K", min=0, max=10**15, help="The train's, if known.")] = None,
    again: Annotated[
        str | None, typer.Option(metavar="REASON", help="Import anew what was imported with a wrong mapping.")
    ] = None,
    as_json: AsJson = False,
) -> int:
    """Put another system's runs or wave calibrations into a campaign."""
    from basin.archive.importing import Request
    from basin.archive.paths import campaigns_and_records
    from basin.cli.imports import show_import

    passed_over: list[Path] = []
    request = Request(
        paths=[path for path in campaigns_and_records(files, passed_over) if not path.is_dir()],
        mapping=mapping,
        calibration=calibration,
        together=together,
        case=case,
        start_s=start,
        end_s=end,
        seed=seed,
        again=again,
    )
    return show_import(folder, request, passed_over, as_json)


def reanalyse(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", help="Runs, campaigns, or trees of them.")],
    method: Annotated[MethodName | None, typer.Option(help="Default: each run's own, or else 2005.")] = None,
    reading: Annotated[
        list[str] | None, typer.Option(metavar="NAME=VALUE", help="Change a reading; may be given again.")
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="F.csv", help="Write the table to a .csv or .json file.")] = None,
    channel: ChannelName = None,
    unit: Unit = None,
    rate: Rate = None,
    start: Start = None,
    end: End = None,
    scale: Scale = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> int:
    """Judge many runs again, and show what has changed.

    --channel, --unit, --rate, --start, --end and --scale are for the roll of other systems' records.
    """
    from basin.assessment.choice import Choice
    from basin.cli.reanalysis import changes_from, show_reanalysis

    changes = changes_from(method and method.value, reading or [])
    choice = Choice(Path(), channel, unit, rate, start, end, scale)
    return show_reanalysis(paths, changes, choice, out=out, jobs=jobs, scheduler=scheduler, as_json=as_json)


def export(
    file: File,
    out: Annotated[Path, typer.Option(metavar="F.csv|F.mat", help="The file to write.")],
    full_scale: Annotated[bool, typer.Option("--full-scale", help="Default: as measured, at model scale.")] = False,
    scale: Annotated[
        float | None, typer.Option(metavar="N", callback=positive, help="The file is at 1:N, if it does not say so.")
    ] = None,
    rate: Rate = None,
    as_json: AsJson = False,
) -> int:
    """Write a run as CSV or for MATLAB."""
    from basin.cli.export import export_record

    return export_record(file, out, full_scale=full_scale, scale=scale, rate_hz=rate, as_json=as_json)


COMMANDS = (import_, reanalyse, export)
