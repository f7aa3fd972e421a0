"""The one value that every check of a rule returns."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

ROUNDING = 1e-9  # a value on its limit meets it, whatever the last bit says


class Status(StrEnum):
    MET = "met"
    NOT_MET = "not met"
    NOT_SHOWN = "not shown"


@dataclass(frozen=True, kw_only=True)
class Finding:
    """`margin` is the distance to the nearest limit, in `unit`, and is negative beyond it.

    An advisory finding is one that the rule recommends but does not demand.
    """

    clause: str
    subject: str
    required: str
    status: Status
    found: float | None = None
    unit: str = ""
    margin: float | None = None
    note: str = ""
    advisory: bool = False

    @property
    def met(self) -> bool:
        return self.status is Status.MET


def within(
    clause: str,
    subject: str,
    found: float | None,
    unit: str,
    *,
    least: float = -math.inf,
    most: float = math.inf,
    note: str = "",
    advisory: bool = False,
) -> Finding:
    """Compare a value with its limits. One that is None or not a number is not shown."""
    low, high = (f"{limit:.0f}" if abs(limit) >= 1000 else f"{limit:.4g}" for limit in (least, most))
    required = f"≥ {low}" if math.isinf(most) else f"≤ {high}" if math.isinf(least) else f"{low} to {high}"
    if found is None or not math.isfinite(found):
        found, margin, status = None, None, Status.NOT_SHOWN
    else:
        found = float(found)
        margin = float(min(found - least, most - found))
        status = Status.MET if margin >= -ROUNDING else Status.NOT_MET
    return Finding(
        clause=clause,
        subject=subject,
        required=f"{required} {unit}".strip(),
        status=status,
        found=found,
        unit=unit,
        margin=margin,
        note=note,
        advisory=advisory,
    )


def holds(clause: str, subject: str, required: str, answer: bool | None, *, note: str = "") -> Finding:
    """A requirement that is met or not; with None, the evidence does not tell."""
    status = Status.NOT_SHOWN if answer is None else Status.MET if answer else Status.NOT_MET
    return Finding(clause=clause, subject=subject, required=required, status=status, note=note)


def all_met(findings: Iterable[Finding]) -> bool:
    return all(finding.met for finding in findings)


def any_failed(findings: Iterable[Finding]) -> bool:
    return any(finding.status is Status.NOT_MET for finding in findings)


def overall(findings: Iterable[Finding]) -> Status:
    """Met only if all are."""
    found = {finding.status for finding in findings}
    return next((status for status in (Status.NOT_MET, Status.NOT_SHOWN) if status in found), Status.MET)


def reserve(finding: Finding) -> float:
    """The margin as a share, from −1 to 1, so that findings in different units can be put in order."""
    if finding.found is None or finding.margin is None:
        return -1.0 if finding.status is Status.NOT_MET else 1.0
    return finding.margin / (abs(finding.found) + abs(finding.margin) or 1.0)


def least_reserve(findings: Iterable[Finding]) -> float:
    return min(map(reserve, findings), default=1.0)
