"""The console in headless Chromium, with 16 channels: trace updates, the delay of Stop, and memory over an hour.

The first two are of runs on the virtual tank in real time, whose emulators share the console's process. In every other
run a second page reviews an earlier one meanwhile. The hour is of made-up signals, since the virtual tank's own memory
grows with a run; it passes at ten times real speed. Give "runs" or "hour" to measure only that.
"""

import json
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import psutil
from playwright.sync_api import Page, expect, sync_playwright

from acquisition.recording import Input
from basin.campaign.folder import Campaign
from basin.campaign.starter import create_campaign
from basin.cli import main
from basin.clock import Clock, PacedClock
from basin.console import seat
from basin.control.drives import calibration_drive
from basin.control.feeds import listening
from basin.control.people import Desk
from basin.control.states import State
from basin.control.take import Take
from basin.instruments.link import Link
from wavegen.correction import Correction

CHANNELS, RATE_HZ, RUNS, WATCH_S, HOUR_S, PACE = 16, 100, 6, 10, 3600, 10
# A chart clears its canvas once for each drawing, and is drawn only when its data have changed.
COUNTING = """
window.drawn = new Map();
const clear = CanvasRenderingContext2D.prototype.clearRect;
CanvasRenderingContext2D.prototype.clearRect = function (...area) {
  if (this.canvas.closest(".strip")) drawn.set(this.canvas, (drawn.get(this.canvas) ?? 0) + 1);
  clear.apply(this, area);
};
"""


class MadeUp:
    """A source of waves and noise."""

    rate_hz, volts_per_count = RATE_HZ, (1.0,) * CHANNELS

    def __init__(self, clock: Clock) -> None:
        self._clock, self._taken, self._noise = clock, 0, np.random.default_rng(1)

    def start(self) -> None:
        pass

    stop = start

    def read(self) -> np.ndarray:
        self._clock.sleep(1.0)
        time_s = (self._taken + np.arange(RATE_HZ)[:, None]) / RATE_HZ
        self._taken += RATE_HZ
        return np.sin(5 * time_s) + np.sin(4.3 * time_s) + 0.01 * self._noise.standard_normal((RATE_HZ, CHANNELS))


def an_hour(campaign: Campaign, _: object, desk: Desk, *__: object, **___: object) -> list[str]:
    case, clock = campaign.cases[0], PacedClock(lambda: PACE)
    train = case.trains[case.seas[0]][0]
    drive = calibration_drive(train, campaign.facility)
    scaling = {"volts_per_count": 1.0, "units_per_volt": 0.03, "zero_v": 0.0, "calibration": "none"}
    inputs = tuple(Input(name=c.name, role=c.role, unit=c.its_unit, **scaling) for c in campaign.facility.channel)
    with listening({"logger": MadeUp(clock)}, {"logger": inputs}, clock, 1.0) as feeds:
        feeds.of("wave")[0].keep_whole()
        take = Take(label="an hour", train=train, correction=Correction(), drive=drive, case=case)
        desk.show(feeds=feeds, is_recorded=True, take=take, name="made up", state=State.RUN, start_s=10.0)
        while not desk.stop.is_set():
            clock.sleep(0.5)
    return []


def serve(what: str, root: str) -> None:
    """The console, which here notes when each fading command has been sent."""
    tell = Link.tell

    def timed(link: Link, command: str, *more: bytes) -> None:
        tell(link, command, *more)
        if command.startswith("VOLT "):
            with Path(root).with_name("faded").open("a") as file:
                print(time.time(), file=file)

    Link.tell = timed
    if what == "hour":
        seat.run_campaign = an_hour
    main(["console", root, "--port", "0", "--no-browser", "--json"])


def prepared(root: Path) -> Path:
    create_campaign(root, example=False)
    facility = (path := root / "facility.toml").read_text(encoding="utf-8").replace('""', '"virtual"')
    for number in range(facility.count("\n[[channel]]"), CHANNELS):
        facility += f'\n[[channel]]\nname = "force_{number}"\nrole = "other"\ninput = {120 + number}\n'
    path.write_text(facility, encoding="utf-8")
    for step in (["calibrate"], ["run", "--count", "1"]):
        subprocess.run([sys.executable, "-m", "basin", *step, root], stdout=subprocess.DEVNULL, check=True)
    path.write_text(facility.replace("real_time = false", "real_time = true"), encoding="utf-8")
    return root


@contextmanager
def opened(what: str, root: Path) -> Iterator[tuple[Page, psutil.Process]]:
    command = [sys.executable, __file__, "serve", what, root]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as console:
        try:
            url = json.loads(b"".join(console.stdout.readline() for _ in range(4)))["url"]
            with sync_playwright() as playwright:
                browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
                page = browser.new_context(viewport={"width": 1920, "height": 1080}).new_page()
                page.set_default_timeout(120_000)
                page.add_init_script(COUNTING)
                page.goto(url)
                yield page, psutil.Process(console.pid)
        finally:
            console.terminate()


def press(page: Page, name: str) -> None:
    page.get_by_role("button", name=name, exact=True).first.click()


def updates_a_second(page: Page) -> float:
    """Of the slowest of the logged channels."""
    began_s = page.evaluate("drawn.clear(), performance.now() / 1000")
    time.sleep(WATCH_S)
    counts, ended_s = page.evaluate("[[...drawn.values()], performance.now() / 1000]")
    return sorted(counts, reverse=True)[CHANNELS - 1] / (ended_s - began_s)


def runs(root: Path) -> None:
    rates, delays_s = [], []
    with opened("runs", root) as (page, _):
        other = page.context.new_page()
        other.goto(page.url)
        for number in range(RUNS):
            for name in ("Campaign", "Make the next run", "Done", "Go: start the flap"):
                press(page, name)
            expect(page.locator(".state")).to_contain_text("Flap moving")
            rates.append(updates_a_second(page))
            stop = page.locator(".stop").bounding_box()
            if number % 2:
                press(other, "Review")
            clicked_s = time.time()
            page.mouse.click(stop["x"] + 20, stop["y"] + 20)
            expect(page.locator(".state")).to_have_text("Idle")
            faded_s = map(float, root.with_name("faded").read_text().split())
            delays_s.append(min(each for each in faded_s if each > clicked_s) - clicked_s)
            press(other, "Campaign")
    print(f"Trace updates a second: median {statistics.median(rates):.1f}, least {min(rates):.1f}")
    for label, some in (("alone", delays_s[::2]), ("while another page opens a review", delays_s[1::2])):
        print(f"Click on Stop to the first fading command, {label}: {', '.join(f'{each:.3f}' for each in some)} s")


def hour(root: Path) -> None:
    with opened("hour", root) as (page, console):
        tools = page.context.new_cdp_session(page)
        press(page, "Make the next run")
        expect(page.locator(".state")).to_contain_text("Flap moving")
        began_s = time.monotonic()
        for minutes in range(10, HOUR_S // 60 + 1, 10):
            time.sleep(began_s + 60 * minutes / PACE - WATCH_S - time.monotonic())
            rate = updates_a_second(page)
            tools.send("HeapProfiler.collectGarbage")
            heap_mb, own_mb = tools.send("Runtime.getHeapUsage")["usedSize"] / 1e6, console.memory_info().rss / 1e6
            print(f"{minutes} min: console {own_mb:.0f} MB, page's heap {heap_mb:.1f} MB, {rate:.1f} updates a second")


if __name__ == "__main__":
    if sys.argv[1:2] == ["serve"]:
        serve(*sys.argv[2:])
    else:
        expect.set_options(timeout=120_000)
        with tempfile.TemporaryDirectory() as folder:
            campaign = prepared(Path(folder, "campaign"))
            for measure in (runs, hour):
                if measure.__name__ in sys.argv[1:] or not sys.argv[1:]:
                    measure(campaign)
