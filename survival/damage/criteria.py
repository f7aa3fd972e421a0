"""The criteria of SOLAS 90, regulation II-1/8, as findings."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from survival.damage.moments import Moments
from survival.finding import Finding, Status, holds, within
from survival.hydrostatics.curve import Curve, Side

RANGE_CLAUSE, RANGE_DEG, SHORTEST_RANGE_DEG = "8.2.3.1", 15.0, 10.0
AREA_M_RAD = 0.015  # 8.2.3.2
LEAST_GZ_M, GZ_OVER_LEVER_M = 0.10, 0.04  # 8.2.3.3
STAGE_GZ_M, STAGE_RANGE_DEG, STAGE_HEEL_DEG = 0.05, 7.0, 15.0  # 8.2.4 and 8.5
LEAST_GM_M = 0.05  # 8.6.1
MARGIN_LINE_M = 0.076  # regulation 2

_ENDS = {"opening": "to an opening or a barrier's top", "sinking": "to where she sinks", "end of curve": "or more"}


def area_limit_deg(zones: int) -> float:
    return 22.0 if zones == 1 else 27.0


def final_heel_limit_deg(zones: int) -> float:
    return 7.0 if zones == 1 else 12.0  # 8.6.2


def required_gz_m(moments: Moments, displacement_t: float) -> float:
    return max(LEAST_GZ_M, moments.greatest_known / displacement_t + GZ_OVER_LEVER_M)


def badness(finding: Finding) -> tuple[int, float]:
    """Least for the worst finding of one criterion."""
    order = (Status.NOT_MET, Status.NOT_SHOWN, Status.MET)
    size = finding.found if finding.clause == RANGE_CLAUSE else finding.margin  # a range has two limits
    return order.index(finding.status), -np.inf if size is None else size


def _failed(findings: Sequence[Finding], curve: Curve) -> list[Finding]:
    note = "she sinks" if curve.sinks else "no equilibrium: she capsizes"
    return [replace(each, status=Status.NOT_MET, found=None, margin=None, note=note) for each in findings]


def _on_each_side(curve: Curve, check: Callable[[Side], list[Finding]]) -> list[Finding]:
    """Each finding for the side on which it is worse."""
    by_side = []
    for side in curve.sides or [Side(curve.towards, np.zeros(1), np.zeros(1), None, 0.0, "sinking")]:
        findings = check(side) if side.equilibrium_deg is not None else _failed(check(side), curve)
        if side.sign != curve.towards:
            findings = [
                replace(f, note=", ".join(filter(None, [f.note, "heeling away from the damage"]))) for f in findings
            ]
        by_side.append(findings)
    return [min(each, key=badness) for each in zip(*by_side, strict=True)]


def check_residual(curve: Curve, *, zones: int, moments: Moments, displacement_t: float) -> list[Finding]:
    """8.2.3, which holds both without and with water on deck."""

    def check(side: Side) -> list[Finding]:
        span_deg, until_deg = side.range_deg, area_limit_deg(zones)
        short = span_deg < RANGE_DEG
        growth = RANGE_DEG / max(span_deg, SHORTEST_RANGE_DEG) if short else 1.0
        area = within(
            "8.2.3.2",
            f"Area under GZ to {until_deg:g}°",
            side.area_m_rad(until_deg),
            "m·rad",
            least=AREA_M_RAD * growth,
        )
        note = ", ".join(filter(None, [_ENDS.get(side.ended_by), f"under {RANGE_DEG:g}°: more area" * short]))
        greatest = within("8.2.3.3", "Greatest GZ", side.peak[1], "m", least=required_gz_m(moments, displacement_t))
        if moments.missing and greatest.met:
            lacking = f"no heeling moment for {', '.join(moments.missing)}"
            greatest = replace(greatest, status=Status.NOT_SHOWN, note=lacking)
        return [
            within(
                RANGE_CLAUSE,
                "Range of positive GZ",
                span_deg,
                "deg",
                least=SHORTEST_RANGE_DEG if short else RANGE_DEG,
                note=note,
            ),
            area,
            greatest,
        ]

    return _on_each_side(curve, check)


def check_final(curve: Curve, *, zones: int, gm_m: float | None, deck_edge: np.ndarray | None) -> list[Finding]:
    """8.6, which holds only without water on deck."""
    angles = curve.equilibria_deg
    margin_m = None
    if angles and deck_edge is not None:
        line = deck_edge[:, 0] - [0, 0, MARGIN_LINE_M]
        margin_m = min(float(curve.lying_at(angle).heights_m(line).min()) for angle in angles)
    findings = [
        within("8.6.1", "GM", gm_m, "m", least=LEAST_GM_M),
        within("8.6.2", "Final heel", max(map(abs, angles), default=None), "deg", most=final_heel_limit_deg(zones)),
        within(
            "8.6.3", "Margin line above the sea", margin_m, "m", least=0, note="no deck_height" * (deck_edge is None)
        ),
    ]
    return findings if curve.equilibrium_deg is not None else _failed(findings, curve)


def check_stages(stages: dict[str, Curve]) -> list[Finding]:
    """8.2.4 and 8.5, each by its worst stage."""

    def check(side: Side) -> list[Finding]:
        return [
            within("8.2.4", "Greatest GZ in a stage of flooding", side.peak[1], "m", least=STAGE_GZ_M),
            within(
                "8.2.4",
                "Range in a stage of flooding",
                side.range_deg,
                "deg",
                least=STAGE_RANGE_DEG,
                note=_ENDS.get(side.ended_by, ""),
            ),
            within("8.5", "Heel before equalisation", abs(side.equilibrium_deg or 0), "deg", most=STAGE_HEEL_DEG),
        ]

    by_stage = [
        [replace(each, note=", ".join(filter(None, [name, each.note]))) for each in _on_each_side(curve, check)]
        for name, curve in stages.items()
    ]
    return [min(each, key=badness) for each in zip(*by_stage, strict=True)]


def check_extent(doubts: Sequence[str]) -> list[Finding]:
    return [holds("8.4", "Extent of the damage", "in full", None, note="; ".join(doubts))] if doubts else []


def no_deck(what: str) -> Finding:
    return holds("I 1.1", "Water on deck", "in the damaged ro-ro space", None, note=what)
