"""What is on the page whatever it shows: the state, Stop, any question or alarm, and the line for notes."""

import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib.resources import files

from nicegui import ui

from basin.assessment.statement import SIMULATED
from basin.console.pages import page as views
from basin.console.pages.banners import Banners
from basin.console.pages.calibration import draw_calibration
from basin.console.pages.campaign import draw_campaign
from basin.console.pages.live import LiveView
from basin.console.pages.page import OverviewView, Page, View, plain_button
from basin.console.pages.parts import box, field
from basin.console.pages.report import draw_report
from basin.console.pages.review import ReviewView
from basin.console.pages.stability import draw_stability
from basin.console.station import WATCHABLE_PACE, Job
from basin.control.states import State

TICK_S, PATIENCE_S = 0.06, 5.0
VIEWS: dict[str, Callable[[Page], View]] = {
    views.CAMPAIGN: partial(OverviewView, draw=draw_campaign),
    views.CALIBRATION: partial(OverviewView, draw=draw_calibration),
    views.LIVE: LiveView,
    views.REVIEW: ReviewView,
    views.STABILITY: partial(OverviewView, draw=draw_stability),
    views.REPORT: partial(OverviewView, draw=draw_report),
}
_STATES = {
    State.STILL: ("The flap is about to move", "moving"),
    State.RAMP: ("Flap moving: ramp", "moving"),
    State.RUN: ("Flap moving", "moving"),
    State.RAMP_DOWN: ("Flap fading out", "moving"),
    State.RUN_OUT: ("Last waves: do not touch the model", "doubt"),
    State.FINISH: ("Saving the recording", "busy"),
    State.CALM: ("Waiting for calm water", "busy"),
}


class Shell:
    def __init__(self, page: Page) -> None:
        self._page, self._shown, self._rem = page, "", None
        if (job := page.station.job) and job.at_the_tank:
            page.show(views.LIVE)
        assets = files("basin.console.pages")
        ui.add_head_html(f"<style>{(assets / 'console.css').read_text(encoding='utf-8')}</style>")
        ui.add_head_html(f"<script>{(assets / 'console.js').read_text(encoding='utf-8')}</script>")
        self._header()
        self._lost()
        with box("simulated") as self._simulated:
            ui.label(SIMULATED)
            self._pace = ui.label().classes("pace")
            self._hurry = ui.checkbox("Hurry", on_change=lambda e: page.attempt(lambda: page.seat.hurry(e.value)))
        self._banners = Banners(page)
        self._main = box("view")
        self._footer()
        self._refresh()
        ui.timer(TICK_S, self._tick)

    def _header(self) -> None:
        page = self._page
        with ui.element("header"):
            with box("left"):
                self._name = ui.label().classes("name")
                with ui.element("nav"):
                    self._tabs = {name: plain_button(name, partial(page.show, name, None)) for name in VIEWS}
            with box("status"):
                self._state = ui.label().classes("state").props("role=status")
                self._doing = ui.label().classes("doing")
            if page.seat.in_control:
                self._stop = plain_button("STOP", None).classes("stop").on("click", js_handler="() => basin.stop()")
            else:
                ui.label("Witness: read-only").classes("read-only")

    def _lost(self) -> None:
        """The browser shows these by itself."""
        with box("lost").props("role=alert"):
            ui.label("LINK LOST: nothing on this page is up to date").classes("heading")
            ui.label(
                "The flap may be moving: a run goes on without this page. To stop it, press Ctrl-C in the console's "
                "terminal, or the emergency stop. If the console was started again, open its new address."
                if self._page.seat.in_control
                else "The page carries on by itself once the console answers. If that was started again, ask for its "
                "new address."
            )
        ui.label("STOP HAS NOT REACHED THE CONSOLE: press the emergency stop").classes("unheard").props("role=alert")

    def _footer(self) -> None:
        page = self._page

        def note() -> None:
            if page.attempt(lambda: page.seat.note(text.value or "")):
                text.value = ""

        def name_witness() -> None:
            if (witness.value or "").strip() != self._witness_shown:
                page.attempt(lambda: page.seat.name_witness(witness.value or ""))

        with ui.element("footer"):
            self._last = ui.label().classes("last")
            self._witness, self._witness_shown = None, ""
            if page.seat.in_control:
                text = field("Note, stamped with the time").classes("note").on("keydown.enter", note)
                plain_button("Add note", note)
                self._witness = witness = field("Witness").on("keydown.enter", name_witness).on("blur", name_witness)

    async def _tick(self) -> None:
        """The next is not sent until the browser has taken this one, so a slow one sees fewer and never old ones."""
        self._refresh()
        with suppress(TimeoutError):
            rem = await ui.run_javascript(f"basin.heard({time.monotonic()})", timeout=PATIENCE_S)
            if self._rem not in (None, rem) and self._shown == views.LIVE:
                self._shown = ""  # on another screen, the charts need letters of another size
            self._rem = rem

    def _refresh(self) -> None:
        page, station = self._page, self._page.station
        job, overview, doing = station.job, page.overview, station.board.doing
        campaign = job.campaign if job else None
        self._name.text = campaign.settings.name if campaign else overview.name if overview else station.root.name
        text, tone = ("Emergency", "moving") if station.board.order else _state_of(job, page)
        self._state.text = text
        self._state.classes(replace=f"state {tone}")
        self._doing.text = (
            f"{doing[0]}: {doing[1]:.0%}" if doing else "Reading the campaign…" * (page.reader.behind and not job)
        )
        if page.seat.in_control:
            once_more = job and job.desk.stop.is_set() and job.desk.sight.state is State.RUN_OUT
            self._stop.text = "STOP recording" if once_more else "STOP"
        self._refresh_simulated(job)
        self._banners.refresh()
        last = next(reversed(station.board.messages), None)
        self._last.text = f"{last.utc:%H:%M:%S} UTC  {last.text}" if last else ""
        if self._witness and self._witness_shown != station.witness:
            self._witness.value = self._witness_shown = station.witness
        if self._shown != page.view:
            self._shown = page.view
            for name, tab in self._tabs.items():
                tab.classes(replace="chosen" * (name == page.view))
            with self._main.clear():
                self._view = VIEWS[page.view](page)
        self._main.classes(replace="view " + "behind" * page.reader.behind)
        self._view.refresh()

    def _refresh_simulated(self, job: Job | None) -> None:
        """What is being driven now counts for more than what the files say."""
        page, overview = self._page, self._page.overview
        facility = job.campaign.facility if job and job.at_the_tank and job.campaign else None
        if job and facility:
            self._simulated.visible = facility.is_virtual or job.desk.sight.simulated
        else:
            self._simulated.visible = overview.simulated if overview else page.station.is_virtual
        is_fast = bool(facility and facility.is_virtual and not facility.virtual.real_time)
        pace = "as fast as it can" if page.station.hurried else f"at {WATCHABLE_PACE:g} times real speed"
        self._pace.text = f"It runs {pace}." * is_fast
        self._hurry.visible = is_fast and page.seat.in_control
        if page.seat.in_control:
            self._hurry.value = page.station.hurried


def _state_of(job: Job | None, page: Page) -> tuple[str, str]:
    if job is None:
        station = page.station
        if station.is_held and (station.may_play or page.reader.sees_recording):
            return "Another command is recording", "moving"
        if station.may_play:
            return "The flap may be moving", "moving"
        return ("Another command is at work", "doubt") if station.is_held else ("Idle", "")
    state = job.desk.sight.state
    if job.desk.stop.is_set() and state not in (State.RAMP_DOWN, State.RUN_OUT, State.FINISH):
        return "Stopping", "doubt"
    if job.operator.question:
        return "Waiting for the operator", "doubt"
    return _STATES.get(state or State.DONE, (f"{job.title}: working", "busy"))
