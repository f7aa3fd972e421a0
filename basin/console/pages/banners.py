"""What must be seen in every view: the order to press the emergency stop, a question, and how the last job ended.

None is a dialogue, which would cover Stop.
"""

import time
from functools import partial

from nicegui import ui
from nicegui.events import GenericEventArguments

from basin.console.asking import Answer, Question
from basin.console.board import Message
from basin.console.pages.page import Page, plain_button, sentence
from basin.console.pages.parts import box, items
from basin.console.station import Ended

READING_S = 0.6  # before which the flap cannot be started: the second half of a double click must not do it


class Banners:
    def __init__(self, page: Page) -> None:
        self._page, self._box = page, box("banners")
        self._shown: tuple[Message | None, Question | None, Ended | None] = None, None, None
        self._dismissed: Ended | None = None
        self._held: list[ui.button] = []
        self._drawn_s = 0.0

    def refresh(self) -> None:
        station = self._page.station
        order, question, ended = shown = (
            station.board.order,
            job.operator.question if (job := station.job) else None,
            None if station.ended is self._dismissed else station.ended,
        )
        if shown != self._shown:
            self._shown, self._held, self._drawn_s = shown, [], time.monotonic()
            with self._box.clear():
                if order:
                    self._order(order)
                if question:
                    self._question(question)
                if ended:
                    self._ended(ended)
        while self._held and time.monotonic() - self._drawn_s > READING_S:
            self._held.pop().enable()

    def _order(self, order: Message) -> None:
        with box("emergency").props("role=alert"):
            first, _, rest = order.text.partition(": ")
            ui.label(first).classes("order")
            ui.label(f"{sentence(rest)} ({order.utc:%H:%M:%S} UTC).").classes("heading")
            self._page.button("I have seen that everything is at rest", partial(self._page.seat.acknowledge, order))

    def _question(self, question: Question) -> None:
        page = self._page

        def answered(answer: Answer, event: GenericEventArguments) -> None:
            seen_s = event.args if isinstance(event.args, int | float) else 0.0
            page.attempt(lambda: page.seat.answer(question, answer, seen_s=seen_s))

        with box("question " + "starts" * (Answer.GO in question.choices)).props("role=alert"):
            with box("asked"):
                ui.label(question.step).classes("faint")
                ui.label(question.text).classes("heading")
                items(question.warnings, "doubt")
            with box("line"):
                for answer in question.choices if page.seat.in_control else ():
                    button = plain_button(answer, None, main=answer is question.choices[0])
                    button.on("click", partial(answered, answer), js_handler="() => emit(basin.seen)")
                    if answer in (Answer.GO, Answer.GO_ON):
                        self._held.append(button.disable())
                page.button("Not now", page.seat.stop)

    def _ended(self, ended: Ended) -> None:
        with box("ended " + "failed" * ended.failed):
            ui.label(f"{ended.title}{' FAILED' * ended.failed}:").classes("strong")
            ui.label(sentence(ended.text)).classes("asked")
            plain_button("Dismiss", lambda: setattr(self, "_dismissed", ended))
