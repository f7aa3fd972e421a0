"""`basin console`: the operator's page."""

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from basin.cli.options import AsJson, Folder

if TYPE_CHECKING:
    from basin.console.gate import Keys

PORT = 8640


def console(
    folder: Folder,
    port: Annotated[int, typer.Option(min=0, max=65535, metavar="N", help="With 0, any that is free.")] = PORT,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
    witness_view: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="Also serve a read-only view at this network address of this computer."),
    ] = None,
    as_json: AsJson = False,
) -> int:
    """Run the campaign from a page in the browser, until Ctrl-C."""
    import threading
    import webbrowser

    from basin.cli.terminal import Terminal
    from basin.console.session import run_console

    out = Terminal(as_json)

    def ready(keys: "Keys") -> None:
        out.json({"url": keys.url, "witness_url": keys.witness_url})
        out.result(f"The console, with control of the tank: {keys.url}")
        if keys.witness_url:
            out.result(f"The witness's read-only view: {keys.witness_url}")
        out.say("Closing the browser stops nothing. Ctrl-C here stops the flap, keeps the data and ends the console.")
        sys.stdout.flush()
        if not no_browser:  # some browsers are waited for
            threading.Thread(target=webbrowser.open, args=(keys.url,), daemon=True).start()

    return run_console(folder, out, port=port, witness_host=witness_view, ready=ready)


COMMANDS = (console,)
