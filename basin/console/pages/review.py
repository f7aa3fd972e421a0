"""Any run, down to its samples, with its findings, its video, and what people decide about it."""

from functools import partial

from nicegui import background_tasks, ui
from nicegui.events import GenericEventArguments

from basin.console.overview import Overview, Standing
from basin.console.pages.campaign import draw_outcome, draw_standing
from basin.console.pages.charts import BLUE, ROLL_KEY, SPECTRUM_KEY, WHITE, Chart, key
from basin.console.pages.footage import Screen
from basin.console.pages.page import REVIEW, Page, plain_button, say_unread, sentence
from basin.console.pages.parts import box, card, field, findings, items, word
from basin.console.review import Review, Span, review_of, traces_of
from basin.console.traces import Trace
from survival import Outcome

AROUND_S, LEAST_S = 60.0, 0.05  # at full scale


class ReviewView:
    """It stays on its run, and leaves what is being typed and the zoom alone until that very run has changed."""

    def __init__(self, page: Page) -> None:
        self._page, self._shown = page, tuple[object, ...]()
        self._name: str | None = None
        self._run: _Run | None = None
        with box("sheet"):
            self._choices, self._sheet = box("line runs"), box("sheet")

    def refresh(self) -> None:
        page = self._page
        overview = page.overview
        names = [*overview.runs] if overview else []
        name = next((each for each in (page.run, self._name) if each in names), max(names, default=None))
        if (shown := (page.reader.reading, name)) == self._shown:
            return
        with self._choices.clear():
            for each in names:
                plain_button(each, partial(page.show, REVIEW, each), main=each == name)
        if not (name and self._run and name == self._name):
            self._run = None
            with self._sheet.clear():
                if overview is None:
                    say_unread(page)
                else:
                    told = f"Reading {name}…" if name else "No run has been made or imported yet."
                    ui.label(told).classes("heading faint")
        self._shown, self._name = shown, name or self._name
        if overview and name:
            background_tasks.create(self._fill(overview, name, shown))

    async def _fill(self, overview: Overview, name: str, shown: tuple[object, ...]) -> None:
        review = await self._page.read(review_of, overview.version, name)
        if self._sheet.is_deleted or shown is not self._shown:
            return
        if self._run and not isinstance(review, str) and self._run.review.says_the_same(review):
            self._run.version = overview.version
            return
        with self._sheet.clear():
            self._run = None if isinstance(review, str) else _Run(self._page, overview, review)
            if isinstance(review, str):
                ui.label(review).classes("bad")


class _Run:
    def __init__(self, page: Page, overview: Overview, review: Review) -> None:
        self._page, self.version, self.review, self._span_s = page, overview.version, review, review.span_s
        row = review.row
        with box("card"):
            with box("line"):
                ui.label(row.name).classes("heading")
                draw_outcome(row)
                draw_standing(row)
                if review.simulated:
                    word("simulated", "doubt")
                ui.label(review.about).classes("faint")
            items([sentence(row.why)] * bool(row.why), "doubt")
        with box("review"):
            self._build_traces()
            with box("stack"):
                self._build_decisions()
                with box("films"):
                    peak_s = review.greatest_roll_s
                    self._screens = [Screen(page, self.version, each, peak_s) for each in review.footage]
                with card("Findings, at full scale"):
                    findings(review.findings)
                with box("card"):
                    with box("line spread"):
                        ui.label("Spectrum at the near probe [m²/Hz]").classes("strong")
                        key(SPECTRUM_KEY)
                    Chart([BLUE, WHITE], "tall").draw(review.spectrum)
                    ui.label("Frequency [Hz]; all at full scale").classes("axis")
        self._draw(review.traces)

    def _build_traces(self) -> None:
        review = self.review
        with box("card") as self._traces:
            with box("line"):
                plain_button("Whole run", lambda: self._zoom(review.span_s))
                if (peak_s := review.greatest_roll_s) is not None:
                    plain_button("Greatest roll", lambda: self._zoom((peak_s - AROUND_S, peak_s + AROUND_S)))
                for label, share, shift in (
                    ("Zoom in", 0.4, 0),
                    ("Zoom out", 2.5, 0),
                    ("Earlier", 1, -1),
                    ("Later", 1, 1),
                ):
                    plain_button(label, partial(self._move, share, shift))
            self._told = ui.label().classes("faint span")
            self._charts = []
            for number, trace in enumerate(review.traces):
                with box("line spread"):
                    ui.label(f"{trace.name if number else 'Roll to starboard'} [{trace.unit}]").classes("strong")
                    key({} if number else ROLL_KEY)
                lines, height = ([BLUE], "middle") if number else ([BLUE, WHITE], "tall")
                self._charts.append(Chart(lines, height, limits=not number, zoomable=True))
        self._traces.on("zoom", self._dragged, js_handler="(event) => emit(...event.detail)")
        self._traces.on("moment", self._clicked, js_handler="(event) => emit(event.detail)")

    def _build_decisions(self) -> None:
        page, seat, row = self._page, self._page.seat, self.review.row
        with card("Notes and decisions"):
            items(self.review.notes or ["No notes."])
            if not seat.in_control:
                return
            with box("line"):
                text = field("Reason, or a note on this run").classes("wide")
                witness = field("Witness who accepts it")
                fault = ui.checkbox("The witness accepts a model fault")
                fault.visible = row.outcome == Outcome.CAPSIZED

            def words() -> tuple[str, str, str]:
                return row.name, text.value or "", witness.value or ""

            with box("line"):
                page.button("Note on this run", lambda: seat.note(text.value or "", row.name))
                if row.standing is not Standing.SET_ASIDE:
                    plain_button("Set aside", lambda: sure.set_visibility(True))
                if self.review.sea_is_acceptable:
                    page.button("Accept its high sea", lambda: seat.accept_sea(*words()))
            with box("line") as sure:
                page.button(
                    f"Yes, set {row.name} aside",
                    lambda: seat.set_aside(*words(), model_fault=bool(fault.value)),
                    main=True,
                )
                plain_button("No", lambda: sure.set_visibility(False))
            sure.visible = False
            ui.label("Each goes into the log and the report, and cannot be undone.").classes("faint")

    async def _move(self, share: float, shift: int) -> None:
        middle_s, half_s = sum(self._span_s) / 2, (self._span_s[1] - self._span_s[0]) / 2
        await self._zoom((middle_s + (shift - share) * half_s, middle_s + (shift + share) * half_s))

    async def _dragged(self, event: GenericEventArguments) -> None:
        await self._zoom((float(event.args[0]), float(event.args[1])))

    async def _clicked(self, event: GenericEventArguments) -> None:
        for screen in self._screens:
            await screen.show(float(event.args))

    async def _zoom(self, span_s: Span) -> None:
        first_s, last_s = self.review.span_s
        length_s = min(last_s - first_s, max(LEAST_S, span_s[1] - span_s[0]))
        start_s = max(first_s, min(span_s[0], last_s - length_s))
        self._span_s = span_s = (start_s, start_s + length_s)
        traces = await self._page.read(traces_of, self.version, self.review.row.name, span_s)
        if self._traces.is_deleted or span_s is not self._span_s:
            return
        if isinstance(traces, str):
            self._told.text = traces
        else:
            self._draw(traces)

    def _draw(self, traces: list[Trace]) -> None:
        review, span_s = self.review, self._span_s
        is_whole = span_s[1] - span_s[0] >= 0.999 * (review.span_s[1] - review.span_s[0])
        self._told.text = (
            f"{span_s[0]:.1f} to {span_s[1]:.1f} s at full scale, shaded outside the test. Drag across a chart to zoom"
            + "; click for the video at that moment" * bool(review.footage)
            + "."
        )
        for chart, trace in zip(self._charts, traces, strict=True):
            chart.draw(trace.rows, span=span_s, window=review.window_s, fitted=not is_whole)
