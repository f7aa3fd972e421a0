"""A chapter as a list of headings, texts, tables and pictures, which style.typ lays out."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

from basin.report.pdf import Content, Part
from basin.tables import Listing, finding_row
from survival import Finding, Status


class Chapter:
    """One that is `nested` in another has its headings a level lower. An `anchor` lets the matrix give a page."""

    def __init__(self, content: Content, *, nested: bool = False) -> None:
        self.content, self._lower = content, int(nested)
        self.parts: list[Part] = []

    def page(self, title: str, level: int = 1, anchor: str = "") -> None:
        self.parts.append({"kind": "page"})
        self.heading(title, level, anchor)

    def heading(self, text: str, level: int = 2, anchor: str = "") -> None:
        self.parts.append({"kind": "heading", "level": level + self._lower, "text": text, "anchor": anchor})

    def text(self, text: str, *, leads: bool = False) -> None:
        """One that `leads` stays on the page of what follows it."""
        self.parts.append({"kind": "text", "text": text, "sticky": leads})

    def items(self, title: str, items: Sequence[str]) -> None:
        if items:
            self._title(title)
            self.parts.append({"kind": "items", "items": items})

    def facts(self, pairs: Sequence[tuple[str, str]]) -> None:
        self.parts.append({"kind": "facts", "pairs": [pair for pair in pairs if pair[1]]})

    def verdict(self, headline: str, text: str, status: Status) -> None:
        self.parts.append({"kind": "verdict", "headline": headline, "text": text, "status": status})

    def signatures(self, parties: Sequence[str]) -> None:
        self.parts.append({"kind": "signatures", "parties": parties})

    def picture(self, svg: bytes | Callable[[], bytes]) -> None:
        self.parts.append({"kind": "picture", "name": self.content.picture(svg)})

    def findings(self, title: str, findings: Iterable[Finding]) -> None:
        if rows := [finding_row(finding) for finding in findings]:
            self._title(title)
            self.parts.append({"kind": "findings", "rows": rows})

    def table(self, title: str, listing: Listing, about: str = "") -> None:
        if not listing.rows:
            return
        self._title(title)
        if about:
            self.text(about, leads=True)
        self.parts.append({"kind": "table", **vars(listing)})

    @contextmanager
    def one_page(self) -> Iterator[None]:
        """What is added within has a page to itself, and is made smaller if that is what it takes to fit."""
        outer, self.parts = self.parts, []
        yield
        self.parts = [*outer, {"kind": "page"}, {"kind": "one page", "parts": self.parts}]

    def _title(self, title: str) -> None:
        if title:
            self.heading(title)
