"""Findings and figures as text, the same on the screen and in the report."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from survival import Finding, Status

if TYPE_CHECKING:
    from survival.model.uncertainty import Measured

FINDING_COLUMNS = ("Clause", "Subject", "Required", "Found", "Margin", "Status")
_DECIMALS = {"m": 3, "deg": 2, "s": 2, "": 0, "Hz": 0, "m/s": 3, "m/s²": 2, "V": 2, "m·rad": 4, "kg": 2, "mm²": 0}


@dataclass(frozen=True)
class Listing:
    """The first `texts` columns hold words, and the others figures or a status."""

    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    texts: int = 1


def shown(value: float | None, decimals: int, unit: str = "", *, signed: bool = False) -> str:
    if value is None or math.isnan(value):
        return "–"
    return _degrees(f"{value:{'+' * signed}z.{decimals}f} {unit}".strip()).replace("-", "−")


def plus_minus(measured: "Measured", unit: str = "") -> str:
    """To the two figures of its uncertainty, or to four of its own where that is not known."""
    if not measured.within > 0:
        return f"{measured.value:.4g} {unit}".strip().replace("-", "−")
    decimals = min(6, max(0, 1 - math.floor(math.log10(measured.within))))
    return f"{shown(measured.value, decimals)} ± {shown(measured.within, decimals, unit)}"


def _degrees(text: str) -> str:
    return text.replace(" deg", "°")


def status_of(finding: Finding) -> str:
    return "advice not met" if finding.advisory and finding.status is Status.NOT_MET else str(finding.status)


def finding_row(finding: Finding) -> list[str]:
    decimals = _DECIMALS.get(finding.unit, 1)
    if (finding.unit == "s" and not 0 < (finding.found or 0) < 100) or (
        finding.unit == "" and (finding.found or 0) % 1
    ):
        decimals = 1
    margin = finding.margin
    # A value just beyond its limit must not be printed as if it lay on it.
    while finding.status is Status.NOT_MET and margin and round(margin, decimals) == 0:
        decimals += 1
    return [
        finding.clause,
        finding.subject + (f" ({finding.note})" if finding.note else ""),
        _degrees(finding.required) + " (advised)" * finding.advisory,
        shown(finding.found, decimals, finding.unit),
        shown(margin, decimals, finding.unit, signed=True),
        status_of(finding),
    ]


def as_text_cell(text: str) -> str:
    """For a CSV file: a spreadsheet would take text that begins with one of these for a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def by_clause(findings: Iterable[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda finding: [int(n) for n in re.findall(r"\d+", finding.clause)] or [99])
