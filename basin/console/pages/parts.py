"""Cards, words of state and tables. A state is always a word, and its colour only repeats it."""

from collections.abc import Callable, Iterable, Sequence

from nicegui import ui
from nicegui.elements.mixins.text_element import TextElement

from basin.console.pages.page import address_of
from basin.tables import FINDING_COLUMNS, finding_row
from survival import Finding

_TONES = {
    **dict.fromkeys(("survived", "met", "counts", "calibrated", "stated", "complies", "up to date"), "good"),
    **dict.fromkeys(("capsized", "not met", "out of tolerance"), "bad"),
    **dict.fromkeys(("inconclusive", "not shown", "advice not met", "open", "stale", "out of date"), "doubt"),
}
Cell = str | Callable[[], object]


def box(classes: str) -> ui.element:
    return ui.element().classes(classes)


def card(title: str, classes: str = "") -> ui.element:
    with box(f"card {classes}") as made:
        ui.label(title).classes("heading")
    return made


def word(state: str, tone: str | None = None) -> ui.label:
    return ui.label(state).classes(f"word {_TONES.get(state, '') if tone is None else tone}")


def as_word(state: str, tone: str | None = None) -> Cell:
    return lambda: word(state, tone)


def items(texts: Iterable[str], classes: str = "") -> None:
    for text in texts:
        ui.label(text).classes(f"item {classes}")


def field(label: str) -> ui.input:
    return ui.input(label).props("dense outlined")


def download(label: str, file: str) -> None:
    link = ui.link(label, address_of(file)).classes("download")
    link.props["download"] = ""


def table(columns: Sequence[str], rows: Iterable[Sequence[Cell]], *, figures: Sequence[int] = ()) -> None:
    """The columns with `figures` are set to the right."""
    with ui.element("table"):
        for number, row in enumerate([columns, *rows]):
            with ui.element("tr"):
                for place, cell in enumerate(row):
                    made = TextElement(tag="td" if number else "th", text=cell if isinstance(cell, str) else "")
                    with made.classes("figure" * (place in figures)):
                        if callable(cell):
                            cell()


def findings(found: Iterable[Finding]) -> None:
    table(FINDING_COLUMNS, ([*row[:-1], as_word(row[-1])] for row in map(finding_row, found)), figures=(3, 4))
