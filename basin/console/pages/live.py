"""The recording that is being made."""

import math
from functools import partial

from nicegui import ui

from basin.console.live import STRIP_S, Frame
from basin.console.overview import RunRow
from basin.console.pages.campaign import draw_outcome, draw_standing
from basin.console.pages.charts import BLUE, ROLL_KEY, SPECTRUM_KEY, WHITE, Chart, key
from basin.console.pages.page import CAMPAIGN, REVIEW, Page, plain_button
from basin.console.pages.parts import box, card
from basin.console.pages.tiles import Tiles
from basin.console.so_far import ROLL_S, SOUND
from basin.console.traces import Trace
from basin.control.states import State
from basin.tables import finding_row, shown
from survival import Finding

MOST_MESSAGES = 30


class LiveView:
    def __init__(self, page: Page) -> None:
        self._page = page
        self._frame: Frame | None = None
        self._layout: object = None
        self._said: object = ()
        self._run: RunRow | None = None
        with box("sheet"):
            with box("steps"):
                self._title = ui.label().classes("strong title")
                self._verdict = box("line judged")
                self._steps = {state: ui.label(state) for state in State if state is not State.DONE}
            self._box = box("sheet")
            with card("Messages"):
                self._messages = box("stack messages")
        self._build(None)

    def refresh(self) -> None:
        station, frame = self._page.station, self._page.live.frame
        state = job.desk.sight.state if (job := station.job) else None
        for each, label in self._steps.items():
            label.classes(replace="step " + "now" * (each is state))
        if frame is not self._frame:
            self._frame = frame
            if (layout := frame and _layout_of(frame)) != self._layout:
                self._layout = layout
                self._build(frame)
            if frame:
                self._draw(frame)
        self._refresh_verdict(frame)
        if (said := station.board.messages[-MOST_MESSAGES:]) != self._said:
            self._said = said
            with self._messages.clear():
                for message in reversed(said):
                    ui.label(f"{message.utc:%H:%M:%S} UTC  {message.text}").classes("doubt" * message.is_warning)

    def _refresh_verdict(self, frame: Frame | None) -> None:
        """Of the run on the screen, once it has been judged from its file."""
        overview = self._page.overview
        run = overview.runs.get(frame.sight.name) if overview and frame and frame.sight.is_recorded else None
        if run != self._run:
            self._run = run
            with self._verdict.clear():
                if run:
                    draw_outcome(run)
                    draw_standing(run)
                    plain_button("Review it", partial(self._page.show, REVIEW, run.name)).classes("link")

    def _build(self, frame: Frame | None) -> None:
        self._title.text = ""
        with self._box.clear():
            if frame is None:
                with card("No signals yet"):
                    ui.label("They appear here once a calibration or a run listens to the tank.")
                    plain_button("See what is next", lambda: self._page.show(CAMPAIGN))
                return
            self._tiles = Tiles(with_roll=frame.is_roll)
            with box("live"):
                with box("card"):
                    with box("line spread"):
                        name = "Roll to starboard" if frame.is_roll else frame.main.name
                        ui.label(f"{name} [{frame.main.unit}]").classes("strong")
                        key(ROLL_KEY if frame.is_roll else {})
                    self._main = Chart([BLUE, WHITE] if frame.is_roll else [BLUE], "fill", limits=frame.is_roll)
                    ui.label("Time at full scale [s]" + ", shaded outside the test" * bool(frame.window_s)).classes(
                        "axis"
                    )
                if frame.so_far.sea:
                    self._build_sea(frame)
                self._pictures = {}
                if frame.pictures:
                    with box("card cameras"):
                        for name in frame.pictures:
                            with box("camera"):
                                self._pictures[name] = ui.element("img").props("alt=''"), ui.label()
            ui.label(f"Every channel: the last {STRIP_S:g} s at full scale").classes("faint")
            with box("strips"):
                self._strips = [_Strip(each) for each in frame.strips]

    def _build_sea(self, frame: Frame) -> None:
        with box("card"):
            with box("line spread"):
                ui.label("Spectrum [m²/Hz]").classes("strong")
                key(SPECTRUM_KEY)
            self._spectrum = Chart([BLUE, WHITE], "fill")
            ui.label("Frequency [Hz]; near probe, all at full scale").classes("axis")
            with box("tolerances"):
                self._sea = [[ui.label() for _ in range(4)] for _ in frame.so_far.sea]

    def _draw(self, frame: Frame) -> None:
        sight, so_far = frame.sight, frame.so_far
        what = f"{sight.name}: {sight.take.label}" if sight.take and sight.is_recorded else "Still water"
        self._title.text = what if frame.is_flowing else f"{what} (ended, not live)"
        self._tiles.draw(frame)
        span = window = None
        if frame.window_s:
            window = round(frame.window_s[0]), round(frame.window_s[1])
            end_s = 100 * math.ceil(max(1.08 * window[1], frame.now_s) / 100)
            span = 100 * math.floor(max(0, frame.now_s - ROLL_S) / 100), end_s
        self._main.draw(frame.main.rows, span=span, window=window)
        if so_far.spectrum is not None:
            self._spectrum.draw(so_far.spectrum)
            for labels, finding in zip(self._sea, so_far.sea, strict=True):
                _draw_tolerance(labels, finding, is_whole=so_far.sea_is_whole)
        for name, (image, caption) in self._pictures.items():
            picture = frame.pictures[name]
            image.props["src"], image.visible = picture.source or None, bool(picture.source)
            caption.text = f"{name}: {picture.caption}" if picture.caption else name
        for strip, trace in zip(self._strips, frame.strips, strict=True):
            strip.draw(trace, so_far.health[trace.name])


class _Strip:
    def __init__(self, trace: Trace) -> None:
        with box("card strip"):
            with box("line spread"):
                ui.label(trace.name).classes("strong")
                self._health = ui.label()
            self._value = ui.label().classes("faint value")
            self._chart = Chart([BLUE], "low")

    def draw(self, trace: Trace, health: str) -> None:
        last = float(trace.rows[1, -1]) if trace.rows.size else None
        self._value.text = shown(last, 3, trace.unit)
        self._health.text = health
        self._health.classes(replace="word " + ("" if health in SOUND else "bad"))
        self._chart.draw(trace.rows)


def _layout_of(frame: Frame) -> tuple[object, ...]:
    strips = [(each.name, each.unit) for each in frame.strips]
    return frame.is_roll, len(frame.so_far.sea), [*frame.pictures], strips


def _draw_tolerance(labels: list[ui.label], finding: Finding, *, is_whole: bool) -> None:
    """Part of a train is high or low by chance, so it is neither passed nor failed."""
    _, subject, required, found, _, status = finding_row(finding)
    if not is_whole:
        status = "not yet" if finding.found is None else "within so far" if finding.met else "outside so far"
    for label, text in zip(labels, (subject, found, required, status), strict=True):
        label.text = text
    labels[-1].classes(replace="word " + ("" if not is_whole else "good" if finding.met else "bad"))
