"""The `basin` command. Each command imports what it needs when it is called, so that help is quick."""

import io
import sys

import typer

from basin import __version__
from basin.cli import archive, campaign, console, records, ships, video
from basin.cli.failures import INTERRUPTED, explain

app = typer.Typer(
    help="Run and prove a ro-ro passenger ship's damage survival test (Stockholm Agreement).",
    epilog="Exit status: 0 done, 1 judged and not met or inconclusive, 2 bad input, 3 instrument or disk fault.",
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _command in (each for group in (campaign, console, records, archive, video, ships) for each in group.COMMANDS):
    app.command(_command.__name__.strip("_").replace("_", "-"))(_command)


def _version(asked: bool) -> None:
    if asked:
        print(f"roro-basin {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: bool = typer.Option(False, "--version", callback=_version, is_eager=True, help="Show the version."),
) -> None:
    pass


def main(arguments: list[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows console may lack a letter
    try:
        if (status := int(app(arguments, prog_name="basin", standalone_mode=False) or 0)) == INTERRUPTED:
            raise KeyboardInterrupt  # typer has made an exit status of it, and said nothing
        return status
    except (Exception, KeyboardInterrupt) as error:
        return explain(error, as_json="--json" in arguments)
