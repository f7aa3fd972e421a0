"""The web server, in a thread of its own: the page, Stop, and the campaign's documents."""

import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath

import uvicorn
from fastapi import FastAPI, Request
from fastapi.responses import FileResponse, PlainTextResponse, Response
from nicegui import app as framework
from nicegui import ui

from basin.console.files import media_type, served
from basin.console.gate import IN_CONTROL, Gate, Keys
from basin.console.live import Live
from basin.console.pages.page import Page
from basin.console.pages.shell import Shell
from basin.console.reader import Reader
from basin.console.seat import Seat
from basin.console.station import Station

CLOSING_S = 2
ICON = (
    "data:image/svg+xml,%3Csvg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 16 16'%3E%3Cpath d='M0 9Q4 1 8 9T16 9' \
fill='none' stroke='%232a8fd8' stroke-width='3'/%3E%3C/svg%3E"
)


def application(station: Station, reader: Reader, live: Live, keys: Keys) -> Gate:
    """One to a process, since the framework keeps its pages in globals."""
    app = FastAPI(docs_url=None, redoc_url=None, openapi_url=None)

    def seat(request: Request) -> Seat:
        return Seat(station, in_control=request.scope[IN_CONTROL])

    @ui.page("/")
    def page(request: Request) -> None:
        Shell(Page(seat(request), station, reader, live))

    @app.post("/stop")
    async def stop(request: Request) -> Response:
        """A request of its own, which waits neither for the websocket nor behind anything in it."""
        return PlainTextResponse("stopping" if seat(request).stop() else "idle")

    @app.get("/files/{name:path}")
    def file(name: str) -> Response:
        if (path := served(station.root, name)) is None:
            return PlainTextResponse("The campaign has no such document or video.", 404)
        headers = {"cache-control": "no-store"}
        return FileResponse(path, media_type=media_type(name), filename=PurePosixPath(name).name, headers=headers)

    framework.config.socket_io_js_transports = ["websocket"]
    ui.run_with(
        app,
        title="roro-basin",
        favicon=ICON,
        dark=True,
        language="en-GB",
        tailwind=False,
        binding_refresh_interval=None,
        reconnect_timeout=10.0,
        message_history_length=0,  # a page that missed anything is loaded anew: replayed, the old can undo the new
        gzip_middleware_factory=None,
        show_welcome_message=False,
    )
    return Gate(app, keys)


@contextmanager
def serving(app: Gate, sockets: list[socket.socket]) -> Iterator[None]:
    config = uvicorn.Config(
        app,
        log_config=None,
        access_log=False,
        proxy_headers=False,
        server_header=False,
        ws_per_message_deflate=False,
        timeout_graceful_shutdown=CLOSING_S,
    )
    server = uvicorn.Server(config)
    thread = threading.Thread(target=server.run, args=(sockets,), daemon=True)
    thread.start()
    while not server.started:
        if not thread.is_alive():
            raise OSError("the console's web server did not start")
        time.sleep(0.02)
    try:
        yield
    finally:
        server.should_exit = True
        thread.join(2 * CLOSING_S)
