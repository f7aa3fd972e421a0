"""The terminal as the operator's display. Users' text is never read as markup."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from rich.box import SIMPLE_HEAD
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn
from rich.table import Table
from rich.text import Text

from basin.jsontext import to_json
from basin.tables import FINDING_COLUMNS, Listing, finding_row
from survival import Finding

if TYPE_CHECKING:
    from survival.modeltest.case import CaseVerdict

_COLOURS = {"met": "green", "survived": "green", "not met": "bold red", "capsized": "bold red"}
_COLOURS |= dict.fromkeys(("not shown", "inconclusive", "advice not met"), "yellow")


def _plain(text: str) -> str:
    """Without the control characters by which a name in a file could work the terminal."""
    return "".join(letter if letter.isprintable() or letter == "\n" else " " for letter in text)


class Terminal:
    """Results go to standard output. With `as_json` only the JSON does, and the rest to standard error."""

    def __init__(self, as_json: bool) -> None:
        self._as_json = as_json
        self._errors = Console(stderr=True, highlight=False)
        self._words = self._errors if as_json else Console(highlight=False)
        if not self._words.is_terminal:
            self._words.width = 150

    def say(self, text: str, style: str = "") -> None:
        console = self._errors if self._errors.is_terminal and self._words.is_terminal else self._words
        console.print(Text(_plain(text), style), soft_wrap=True)

    def result(self, text: str, word: str = "") -> None:
        """Part of the readable summary, coloured as `word` is."""
        if not self._as_json:
            self._words.print(Text(_plain(text), _COLOURS.get(word, "")), soft_wrap=True)

    def warn(self, warnings: Iterable[str]) -> None:
        for warning in warnings:
            self.say(f"Warning: {warning}", "yellow")

    def error(self, text: str) -> None:
        """One that does not end the command."""
        self._errors.print(Text(f"basin: {_plain(text)}", "red"), soft_wrap=True)

    def cases(self, cases: Iterable["CaseVerdict"]) -> None:
        for case in cases:
            why = "".join(f"; {reason}" for reason in case.reasons)
            runs = f"{len(case.counted)} valid of {len(case.runs)} run{'s' * (len(case.runs) != 1)}"
            self.result(f"{case.name}: {case.outcome}, {runs}{why}", case.outcome)

    def alarm(self, text: str) -> None:
        self._errors.print(Text(f"\n{'!' * 78}\n{text}\n{'!' * 78}\n", "bold white on red"), soft_wrap=True)
        self._errors.bell()

    def table(self, columns: Sequence[str], rows: Iterable[Sequence[str]], texts: int = 99) -> None:
        if self._as_json:
            return
        table = Table(box=SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
        for place, column in enumerate(columns):
            table.add_column(Text(column), overflow="fold", justify="left" if place < texts else "right")
        for row in rows:
            table.add_row(*(Text(_plain(cell), _COLOURS.get(cell, "")) for cell in row))
        self._words.print(table)

    def listing(self, title: str, listing: Listing) -> None:
        self.result(title)
        self.table(listing.columns, listing.rows, listing.texts)

    def findings(self, findings: Iterable[Finding]) -> None:
        self.table(FINDING_COLUMNS, map(finding_row, findings))

    def json(self, value: dict[str, Any]) -> None:
        if self._as_json:
            print(to_json(value))

    @contextmanager
    def progress(self, label: str, total: float) -> Iterator[Callable[[float], None]]:
        columns = [
            TextColumn("{task.description}", markup=False),
            BarColumn(),
            TaskProgressColumn(),
            TimeRemainingColumn(),
        ]
        with Progress(
            *columns, console=self._errors, transient=True, redirect_stdout=False, disable=not self._errors.is_terminal
        ) as bar:
            task = bar.add_task(label, total=total)
            yield lambda done: bar.update(task, completed=done)

    def prompt(self, text: str) -> None:
        self._errors.print(Text(_plain(text), "bold"), end="", soft_wrap=True)
