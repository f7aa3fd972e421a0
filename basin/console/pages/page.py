"""What the views of one open page share."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol, TypeVar
from urllib.parse import quote

from nicegui import ui

from basin.console.live import Live
from basin.console.overview import Overview
from basin.console.reader import Reader
from basin.console.seat import Seat
from basin.console.station import Station, in_words
from survival import InputError

Result = TypeVar("Result")
CAMPAIGN, LIVE, CALIBRATION, REVIEW, STABILITY, REPORT = (
    "Campaign",
    "Live",
    "Calibration",
    "Review",
    "Stability",
    "Report",
)


class View(Protocol):
    def refresh(self) -> None:
        """Called many times a second, and so quick when nothing has changed."""


@dataclass
class Page:
    """Views read the `station`, and act only through the `seat`. `view` and `run` are what is to be shown."""

    seat: Seat
    station: Station
    reader: Reader
    live: Live
    view: str = CAMPAIGN
    run: str | None = None

    @property
    def overview(self) -> Overview | None:
        return reading.overview if (reading := self.reader.reading) else None

    def show(self, view: str, run: str | None = None) -> None:
        self.view, self.run = view, run or self.run

    def attempt(self, action: Callable[[], object]) -> bool:
        try:
            action()
        except InputError as refusal:
            ui.notify(sentence(str(refusal)), type="warning", position="center", classes="refusal")
            return False
        return True

    def button(self, label: str, action: Callable[[], object], *, main: bool = False, then: str | None = None) -> None:
        """One that changes something, which a witness is not offered."""

        def pressed() -> None:
            if self.attempt(action) and then:
                self.show(then)

        if self.seat.in_control:
            plain_button(label, pressed, main=main)

    async def read(self, work: Callable[..., Result], *arguments: object) -> Result | str:
        """In the reader's process. It gives the words of its failure instead."""
        try:
            return await asyncio.wrap_future(self.reader.ask(work, *arguments))
        except Exception as error:
            return sentence(in_words(error)[0])


def plain_button(label: str, action: Callable[..., object] | None, *, main: bool = False) -> ui.button:
    return ui.button(label, on_click=action, color=None).props("no-caps unelevated").classes("main" * main)


def sentence(text: str) -> str:
    """A message may begin with a file's name, whose letters must stay."""
    return text[:1].upper() + text[1:] if text.partition(" ")[0].isalpha() else text


def address_of(file: str) -> str:
    return f"files/{quote(file)}"


class OverviewView:
    """A view that is drawn anew whenever the campaign has been read again."""

    def __init__(self, page: Page, draw: Callable[[Page, Overview], None]) -> None:
        self._page, self._draw, self._box = page, draw, ui.element().classes("sheet")
        self._shown: object = ()

    def refresh(self) -> None:
        if (reading := self._page.reader.reading) is not self._shown:
            self._shown = reading
            with self._box.clear():
                if reading and reading.overview:
                    self._draw(self._page, reading.overview)
                else:
                    say_unread(self._page)


def say_unread(page: Page) -> None:
    if reading := page.reader.reading:
        with ui.element().classes("card bad-edge"):
            ui.label("The campaign cannot be read").classes("heading")
            ui.label(reading.fault)
            ui.label("It is read again as soon as a file changes.").classes("faint")
    else:
        ui.label("Reading the campaign…").classes("heading faint")
