"""A chapter as a list of headings, texts, tables and pictures, which style.typ lays out."""

from collections.abc import Iterable, Sequence

from basin.report.pdf import Content, Part
from basin.tables import Listing, finding_row
from survival import Finding, Status


class Chapter:
    def __init__(self, content: Content) -> None:
        self._content = content
        self.parts: list[Part] = []

    def page(self, title: str) -> None:
        self.parts += [{"kind": "page"}, {"kind": "heading", "level": 1, "text": title}]

    def heading(self, text: str, level: int = 2) -> None:
        self.parts.append({"kind": "heading", "level": level, "text": text})

    def text(self, text: str, *, leads: bool = False) -> None:
        """One that `leads` stays on the page of what follows it."""
        self.parts.append({"kind": "text", "text": text, "sticky": leads})

    def items(self, title: str, items: Sequence[str]) -> None:
        if items:
            self.heading(title)
            self.parts.append({"kind": "items", "items": items})

    def facts(self, pairs: Sequence[tuple[str, str]]) -> None:
        self.parts.append({"kind": "facts", "pairs": pairs})

    def verdict(self, headline: str, text: str, status: Status) -> None:
        self.parts.append({"kind": "verdict", "headline": headline, "text": text, "status": status})

    def signatures(self, parties: Sequence[str]) -> None:
        self.parts.append({"kind": "signatures", "parties": parties})

    def picture(self, svg: bytes) -> None:
        self.parts.append({"kind": "picture", "name": self._content.picture(svg)})

    def findings(self, title: str, findings: Iterable[Finding]) -> None:
        if rows := [finding_row(finding) for finding in findings]:
            self.heading(title)
            self.parts.append({"kind": "findings", "rows": rows})

    def table(self, title: str, listing: Listing, about: str = "") -> None:
        if not listing.rows:
            return
        self.heading(title)
        if about:
            self.text(about, leads=True)
        statuses = [n for n in range(listing.texts, len(listing.columns)) if listing.rows[0][n] in set(Status)]
        self.parts.append({"kind": "table", **vars(listing), "statuses": statuses})
