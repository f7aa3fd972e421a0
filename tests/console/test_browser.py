"""The real command and a real browser. It is one test, since starting the two is most of its time."""

import http.client
import json
import os
import shutil
import signal
import subprocess
import sys
from urllib.parse import urlsplit

import h5py
import numpy as np
import pytest
from playwright.sync_api import expect, sync_playwright
from pypdf import PdfReader

from basin.campaign.log import read_log

PATIENCE_MS = 90_000
MARKUP = "<img src=x onerror=alert(1)> {{7*7}} `${1}` </script>"
WEBSOCKET = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}
ROLL_PICTURE = "() => document.querySelector('.live canvas')?.toDataURL()"


@pytest.fixture
def page():
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        required = os.environ.get("BASIN_REQUIRE_BROWSER") or os.environ.get("CI")
        (pytest.fail if required else pytest.skip)("there is no chromium on PATH")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu"])
        context = browser.new_context(viewport={"width": 1100, "height": 620})
        context.set_default_timeout(PATIENCE_MS)
        yield context.new_page()
        browser.close()


@pytest.fixture
def console(small):
    text = (small / "campaign.toml").read_text(encoding="utf-8")
    text = text.replace("[[case]]\n", f"[[case]]\nname = '{MARKUP}'\n")
    (small / "campaign.toml").write_text(text, encoding="utf-8")
    options = ["--port", "0", "--no-browser", "--json", "--witness-view", "127.0.0.1"]
    with subprocess.Popen(
        [sys.executable, "-m", "basin", "console", small, *options], stdout=subprocess.PIPE
    ) as process:
        yield process
        process.kill()


def status(url, path="", method="GET", **headers):
    """The path is sent as it is given."""
    parts = urlsplit(url)
    connection = http.client.HTTPConnection(parts.netloc, timeout=PATIENCE_MS / 1000)
    try:
        connection.request(method, path if path.startswith("/") else parts.path + path, headers=headers)
        return connection.getresponse().status
    finally:
        connection.close()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def confirm(page, request, answer="Done"):
    expect(page.locator(".question")).to_contain_text(request)
    press(page, answer)


def see_traces_move(page):
    expect(page.locator(".state")).to_contain_text("Flap moving")
    for _ in range(2):
        page.wait_for_function(
            f"before => ![undefined, before].includes(({ROLL_PICTURE})())", arg=page.evaluate(ROLL_PICTURE)
        )


def test_a_campaign_is_calibrated_run_stopped_reviewed_and_reported_from_the_page(console, page, small):
    printed = json.loads(b"".join(console.stdout.readline() for _ in range(4)))
    url, hosts, errors = printed["url"], set(), []
    page.context.on("request", lambda request: hosts.add(urlsplit(request.url).netloc))
    page.context.on("weberror", lambda error: errors.append(error.error))
    page.context.on("dialog", lambda dialog: errors.append(dialog.message))
    page.goto(url)
    expect(page.locator(".simulated")).to_contain_text("SIMULATED on a virtual tank")

    calibrate_one_train(page)
    press(page, "Campaign")
    press(page, "Make the next run")
    page.get_by_role("checkbox", name="Hurry").click()
    confirm(page, MARKUP)
    expect(page.locator(".question")).to_contain_text("THE FLAP WILL MOVE")
    nobody_else_can_start_it(printed)
    assert not read_log(small).recordings("run")

    press(page, "Go: start the flap")
    see_traces_move(page)
    page.reload()
    see_traces_move(page)
    page.get_by_label("Note, stamped with the time").fill(MARKUP)
    press(page, "Add note")
    expect(page.locator("footer")).to_contain_text(f"Noted on run-001: {MARKUP}")
    press(page, "STOP")
    expect(page.locator(".ended")).to_contain_text("Stopped")
    no_sample_is_lost(small / "runs" / "run-001.h5")

    review_and_set_aside(page, small)
    press(page, "Report")
    press(page, "Build the report")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download report.pdf", exact=True).click()
    assert download.value.path().read_bytes() == (small / "report.pdf").read_bytes()
    assert "line snagged" in PdfReader(download.value.path()).pages[1].extract_text()
    assert [status(url, f"files/{name}") for name in ("../campaign.toml", "..%2fcampaign.toml", "log.jsonl")] == [
        404
    ] * 3

    if sys.platform != "win32":  # where one process cannot send another a signal
        ending_the_console_stops_the_flap_before_the_witness(console, page, printed["witness_url"])
        no_sample_is_lost(small / "runs" / "run-002.h5")
    assert (hosts - {""}, errors) == ({urlsplit(url).netloc}, [])


def calibrate_one_train(page):
    press(page, "Calibration")
    press(page, "Calibrate")
    page.get_by_role("checkbox", name="Hurry").click()
    press(page, "Calibration")
    for level in range(1, 6):
        confirm(page, f"level {level} of 5")
    confirm(page, "Take the model out")
    confirm(page, "seed 1, pass 1", "Go: start the flap")
    confirm(page, "seed 1, pass 2", "Go: start the flap")
    confirm(page, "seed 2, pass 1", "Not now")
    expect(page.get_by_text("Wave trains: 1 of 10")).to_be_visible()


def nobody_else_can_start_it(printed):
    """The flap is started by an event on the websocket of a page that has control."""
    url, socket = printed["url"], "_nicegui_ws/socket.io/?EIO=4&transport=websocket"
    own = f"http://{urlsplit(url).netloc}"
    assert status(url, socket, **WEBSOCKET, Origin=own) == 101
    refused = [
        status(url, "/"),
        status(url, "/stop", "POST"),
        status(url, f"/{socket}", **WEBSOCKET, Origin=own),
        status(url, socket, **WEBSOCKET, Origin="http://other.invalid"),
        status(url, socket, **WEBSOCKET, Origin="http://other.invalid", Host="other.invalid"),
        status(printed["witness_url"], "stop", "POST"),
    ]
    assert refused == [403] * 6


def no_sample_is_lost(path):
    with h5py.File(path) as run:
        roll, stopped_s = run["channels/roll"], run.attrs["stopped_s"]
        assert (run.attrs["status"], run.attrs["stop_reason"]) == ("interrupted", "stopped by the operator")
        assert len(roll) / roll.attrs["rate_hz"] > stopped_s + 5
        demand = run["channels/demand"][...].astype(float)
        assert np.abs(demand[-25:]).max() < 50 and np.abs(np.diff(demand)).max() < 0.5 * np.ptp(demand) + 50


def review_and_set_aside(page, small):
    press(page, "Review it")
    expect(page.locator(".review")).to_contain_text(f"s full scale: {MARKUP}")
    whole, chart = page.locator(".span").inner_text(), page.locator(".review .u-over").first
    chart.drag_to(chart, source_position={"x": 100, "y": 20}, target_position={"x": 200, "y": 20})
    expect(page.locator(".span")).not_to_have_text(whole)
    page.get_by_label("Reason, or a note on this run").fill(f"line snagged {MARKUP}")
    zoomed = page.locator(".span").inner_text()
    (small / "Thumbs.db").touch()
    press(page, "Set aside")
    page.wait_for_timeout(1000)
    assert page.locator(".span").inner_text() == zoomed and not read_log(small).events("set aside")
    press(page, "Yes, set run-001 aside")
    expect(page.locator(".view .word", has_text="set aside")).to_be_visible()
    press(page, "Campaign")
    expect(page.get_by_role("cell", name=f"line snagged {MARKUP}")).to_be_visible()


def ending_the_console_stops_the_flap_before_the_witness(console, page, witness_url):
    press(page, "Campaign")
    press(page, "Make the next run")
    confirm(page, "put the model")
    expect(page.locator(".question")).to_contain_text("WILL MOVE")
    witness = page.context.new_page()
    witness.goto(witness_url)
    expect(witness.locator(".question")).to_contain_text("WILL MOVE")
    assert witness.locator(".question button, .stop, input[type=text]").count() == 0
    press(page, "Go: start the flap")
    page.close()
    expect(witness.locator(".state")).to_contain_text("Flap moving")
    console.send_signal(signal.SIGTERM)
    assert (console.wait(PATIENCE_MS / 1000), console.stdout.read()) == (0, b"")
    expect(witness.get_by_text("LINK LOST: nothing")).to_be_visible()
