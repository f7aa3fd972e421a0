import asyncio
import socket

import pytest

from basin.campaign.log import append
from basin.console.files import media_type, served
from basin.console.gate import IN_CONTROL, Gate, Keys

KEYS = Keys(port=8640, control="operator", witness="guest", witness_host="Tank-PC")
HERE, TANK = "127.0.0.1:8640", "tank-pc:8640"
ELSEWHERE = "192.0.2.7"  # only a word in the request: nothing is sent anywhere


def admitted(path, *, host=HERE, origin=None, method="GET", client="127.0.0.1", keys=KEYS):
    """As "control" or "witness"; None if the request never reached the application."""
    reached = []

    async def application(scope, receive, send):
        reached.append("control" if scope[IN_CONTROL] else "witness")

    async def nothing(*_):
        pass

    headers = [(name, value.encode()) for name, value in ((b"host", host), (b"origin", origin)) if value]
    kind = {"type": "http", "method": method} if method else {"type": "websocket"}
    scope = {**kind, "path": path, "headers": headers, "client": (client, 50000)}
    asyncio.run(Gate(application, keys)(scope, nothing, nothing))
    return next(iter(reached), None)


def test_each_token_gives_its_own_rights():
    assert admitted("/operator/") == admitted("/operator/stop", method="POST", host="localhost:8640") == "control"
    assert admitted("/operator/ws", method=None, origin=f"http://{HERE}") == "control"
    assert admitted("/guest/", host=TANK, client=ELSEWHERE) == "witness"
    assert admitted("/guest/../operator/") == "witness"
    assert admitted("/guest/stop", method="POST") is None
    assert admitted("/operator/", host=TANK, client=ELSEWHERE) is None


@pytest.mark.parametrize("path", ["/", "", "*", "//", "/stop", "/operato/", "/operator2/", "//operator/", "/öperator/"])
def test_nothing_is_reached_without_a_token(path):
    assert admitted(path) is admitted(path, keys=Keys(port=8640, control="operator")) is None


@pytest.mark.parametrize("method", ["GET", "POST", None])
@pytest.mark.parametrize(
    ("host", "origin"),
    [
        ("other.invalid:8640", "http://other.invalid:8640"),
        ("127.0.0.1:1", "http://127.0.0.1:1"),
        (None, f"http://{HERE}"),
        (HERE, "http://other.invalid"),
        (HERE, "http://127.0.0.1:1"),
        (HERE, "null"),
    ],
)
def test_another_host_or_origin_is_refused_even_with_the_token(method, host, origin):
    assert admitted("/operator/", host=host, origin=origin, method=method) is None


def test_a_websocket_must_name_its_origin():
    assert admitted("/operator/ws", method=None) is None


def test_only_logged_documents_inside_the_campaign_are_served(small, tmp_path):
    (outside := tmp_path / "outside.pdf").write_text("private")
    (small / "report.pdf").write_text("report")
    named = ["../outside.pdf", str(outside), "a\0.pdf"]
    append(small, "programme", sha256=dict.fromkeys(named, "0"))
    assert served(small, "report.pdf") == (small / "report.pdf").resolve()
    assert [served(small, name) for name in [*named, "ship.toml", "results.json", ""]] == [None] * 6
    assert media_type("videos/run-001-deck.html") == "application/octet-stream"


def test_a_link_that_leads_out_of_the_campaign_is_not_followed(small, tmp_path):
    (tmp_path / "outside.pdf").write_text("private")
    try:
        (small / "report.pdf").symlink_to(tmp_path / "outside.pdf")
    except OSError:
        pytest.skip("this user may not make links")
    assert served(small, "report.pdf") is None


def test_a_mistake_gets_one_message(basin, small, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        replies = {
            "is in use": basin("console", small, "--port", taken.getsockname()[1], "--json"),
            "is not a campaign": basin("console", tmp_path, "--port", 0, "--json"),
            "own name or IPv4 address": basin("console", small, "--port", 0, "--witness-view", "0.0.0.0", "--json"),
        }
    for words, reply in replies.items():
        assert (reply.status, words in reply.json["error"], reply.err.count("\n")) == (2, True, 1)
