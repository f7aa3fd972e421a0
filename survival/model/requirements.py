"""What the two methods ask of the model and of how it is tested, each as a finding: measured, declared or not shown."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from survival.finding import Finding, Status, holds, within
from survival.model.specification import MARKS, Draughts, Radius, Specification
from survival.model.swing import radius_in_water_m
from survival.model.uncertainty import Measured, combined
from survival.modeltest.methods import REVISED, Method
from survival.modeltest.readings import Readings

SHELL_MM, DUCT_MM2, DRAUGHT_MM = 4.0, 500.0, 2.0  # method 2005: 3.2.2, 3.2.6 and 3.2.3
CUT_MM, CUT_DEG = 1.0, 1.0  # how truly an opening can be cut
ADDED_INERTIA = (1.0, 1.3)  # usual radius in water over that in air
LOW_GM = 0.95
MOST_UNCERTAIN = 0.1  # beyond this share of itself, a measurement shows nothing
NOT_NAMES = frozenset(
    ("no", "yes", "n/a", "na", "none", "nobody", "not yet", "tbd", "tbc", "todo", "true", "false", "ok", "x", "pending")
)


@dataclass(frozen=True)
class Item:
    """A requirement that a named person may declare. A method without a clause for it does not have it."""

    revised: str
    original: str
    subject: str
    required: str

    def clause(self, method: Method) -> str:
        return self.revised if method is REVISED else self.original


ITEMS = {
    "solas_90": Item("I 1.4", "I 1.4", "SOLAS 90 without water on deck", "in every case"),
    "worst_case": Item("3.1", "3.5", "Worst and midship damage", "tested"),
    "likeness": Item("3.1", "2.1", "Hull and inner arrangement", "as the ship's"),
    "height": Item("3.2.1", "2.2.2", "Model's height", "as specified"),
    "shell": Item("3.2.2", "2.2.2", "Shell of the flooded spaces", "thin enough not to bear on the result"),
    "permeability": Item("3.2.4", "2.2.2", "Permeability of the flooded spaces", "as the ship's"),
    "features": Item("3.2.6", "2.2.4", "Bulkheads, vents and all that floods unevenly", "as the ship's"),
    "ducts": Item("3.2.6", "", "Vents and cross-flooding ducts", f"≥ {DUCT_MM2:g} mm²"),
    "opening": Item("3.2.7", "2.2.5", "Damage opening", "as specified"),
    "casings": Item("3.2.7", "2.2.5", "Opening at side casings", "as specified, if there are any"),
    "deck_cameras": Item("3.2.4", "2.2.2", "Barriers lower than Annex I asks", "none, or filmed on deck"),
    "near_probe": Item("4.1.4", "", "Model's start", "at the near probe"),
    "probe_at_model": Item("", "3.1", "Probe at the model", "outside its lee"),
    "free_drift": Item("4.2", "3.2", "Model unrestrained, with its damage to the waves", "adrift, beam on"),
    "heading_lines": Item("4.2", "", "Heading lines", "on the centreline, between KG and the damaged waterline"),
    "carriage": Item("4.2", "", "Carriage", "at the model's drift speed"),
    "programme": Item("6.1", "5.1", "Programme", "approved beforehand"),
}


def declared(key: str, method: Method, declarations: Mapping[str, str]) -> list[Finding]:
    item, by = ITEMS[key], declarations.get(key)
    if not item.clause(method):
        return []
    required = f"≤ {SHELL_MM:g} mm" if key == "shell" and method is REVISED else item.required
    if by and (not any(map(str.isalpha, by)) or by.casefold().strip(".?! ") in NOT_NAMES):
        return [holds(item.clause(method), item.subject, required, None, note=f"'{by}' is nobody's name")]
    finding = holds(item.clause(method), item.subject, required, True if by else None)
    return [replace(finding, note=f"declared by {by}" if by else "")]


def measured_or_declared(
    key: str, found: list[Finding], method: Method, declarations: Mapping[str, str]
) -> list[Finding]:
    """A declaration stands in for what was not measured, and never overrules what was."""
    shown = [each for each in found if each.status is not Status.NOT_SHOWN]
    if not ITEMS[key].clause(method):
        return []
    return found if found and shown == found else shown + declared(key, method, declarations)


def _mm(length_m: float | None) -> float | None:
    return None if length_m is None else 1000 * length_m


@dataclass(frozen=True, kw_only=True)
class AsBuilt:
    """What was measured of the model for one case. Lengths are in millimetres, heights from the baseline."""

    height_mm: float | None = None
    shell_mm: float | None = None
    smallest_duct_mm2: float | None = None
    opening_length_mm: float | None = None
    opening_depth_mm: float | None = None
    opening_slope_deg: float | None = None
    at_casings_mm: float | None = None
    heading_lines_mm: float | None = None


def check_build(
    spec: Specification, built: AsBuilt, *, method: Method, by: str, declarations: Mapping[str, str]
) -> list[Finding]:
    def size(
        key: str, subject: str, found: float | None, unit: str, least: float | None, most: float = math.inf
    ) -> Finding:
        found = None if least is None else found
        note = f"measured by {by}"
        return within(
            ITEMS[key].clause(method),
            subject or ITEMS[key].subject,
            found,
            unit,
            least=least or -math.inf,
            most=most,
            note=note,
        )

    opening = spec.opening
    lines_mm = sorted(1000 * each for each in (spec.kg_m, spec.damaged_draught_m) if each is not None)
    measured = {
        "height": [size("height", "", built.height_mm, "mm", _mm(spec.height_m))],
        "shell": [size("shell", "", built.shell_mm, "mm", 0, SHELL_MM)]
        * (method is REVISED or (built.shell_mm or 9) <= SHELL_MM),
        "ducts": [size("ducts", "", built.smallest_duct_mm2, "mm²", DUCT_MM2)],
        "opening": [
            size(
                "opening",
                "Opening's length at the waterline",
                built.opening_length_mm,
                "mm",
                *_as_cut_mm(opening.length_m),
            ),
            size("opening", "Opening's depth", built.opening_depth_mm, "mm", *_as_cut_mm(opening.depth_m)),
            size(
                "opening",
                "Slope of the opening's sides",
                built.opening_slope_deg,
                "deg",
                opening.slope_deg - CUT_DEG,
                opening.slope_deg + CUT_DEG,
            ),
        ],
        "casings": [size("casings", "", built.at_casings_mm, "mm", 1000 * opening.at_casings_m)],
        "heading_lines": [
            size(
                "heading_lines",
                "Height of the heading lines",
                built.heading_lines_mm,
                "mm",
                lines_mm[0] if len(lines_mm) > 1 else None,
                lines_mm[-1],
            )
        ],
    }
    judged = {key: measured_or_declared(key, found, method, declarations) for key, found in measured.items()}
    if built.shell_mm and not measured["shell"]:  # method 1995 gives no figure, so a thicker one is for a person
        judged["shell"] = [replace(each, found=built.shell_mm, unit="mm") for each in judged["shell"]]
    return [each for found in judged.values() for each in found]


def _as_cut_mm(size_m: float) -> tuple[float, float]:
    """A larger opening also drains the deck faster, so it is not on the safe side."""
    return 1000 * size_m - CUT_MM, 1000 * size_m + CUT_MM


def allowed_draught_mm(method: Method) -> tuple[float, float]:
    """Over that specified. Method 1995 sets no tolerance, and is given that of 2005 either way."""
    return 0.0 if method is REVISED else -DRAUGHT_MM, DRAUGHT_MM


def draught_clause(method: Method) -> str:
    return "3.2.3" if method is REVISED else "2.2.2"


def check_draughts(
    state: str, found_mm: Draughts | None, target_m: Draughts | None, *, method: Method, note: str
) -> Finding:
    """By the mark that is furthest out."""
    clause, least_mm = draught_clause(method), allowed_draught_mm(method)[0]
    subject = f"Six draughts, {state}, over those specified"
    if not (found_mm and target_m):
        return within(clause, subject, None, "mm", least=least_mm, most=DRAUGHT_MM, note=note)
    over_mm = np.subtract(found_mm, np.round(np.multiply(target_m, 1000), 1))
    side, mark = np.unravel_index(np.abs(over_mm - (least_mm + DRAUGHT_MM) / 2).argmax(), over_mm.shape)
    where = f"{MARKS[mark]} to {('port', 'starboard')[side]}; {note}"
    return within(clause, subject, over_mm[side, mark], "mm", least=least_mm, most=DRAUGHT_MM, note=where)


def motion_clause(method: Method) -> str:
    return "3.2.5" if method is REVISED else "2.2.3"


def _told(found: Measured | None, factor: float, unit: str, note: str) -> str:
    return (
        f"± {float(f'{found.within * factor:.2g}'):g} {unit}; {note}".replace("  ", " ")
        if found and found.within > 0
        else note
    )


def _if_sharp(finding: Finding, found: Measured | None) -> Finding:
    if found and finding.met and found.within > MOST_UNCERTAIN * found.value:
        note = f"uncertain by over {100 * MOST_UNCERTAIN:g} % of itself: {finding.note}"
        return replace(finding, status=Status.NOT_SHOWN, note=note)
    return finding


def check_gm(
    gm_m: Measured | None, spec: Specification, *, method: Method, readings: Readings, note: str
) -> list[Finding]:
    """More GM than the ship's flatters her. Less is on the safe side, and only advised against."""
    clause, subject = motion_clause(method), "GM by the inclining test"
    if spec.gm_m is None:
        return [holds(clause, subject, "the ship's", None, note="the ship file's condition needs gm")]
    found, target = 1000 * gm_m.value if gm_m else None, 1000 * spec.gm_m
    most = target * (1 + readings.gm_tolerance_percent / 100)
    findings = [_if_sharp(within(clause, subject, found, "mm", most=most, note=_told(gm_m, 1000, "mm", note)), gm_m)]
    if found and found < LOW_GM * target:
        findings.append(within(clause, "GM, not needlessly low", found, "mm", least=LOW_GM * target, advisory=True))
    return findings


def check_radius(axis: str, found_m: Measured | None, radius: Radius | None, *, method: Method, note: str) -> Finding:
    clause, subject = motion_clause(method), f"Radius of gyration in {axis}, in air"
    if radius is None:
        return holds(clause, subject, "as a share of Loa", None, note="the ship file needs loa")
    unit = "% B" if axis == "roll" else "% Loa" if method is REVISED else "% Lpp"
    least, most = (100 * each for each in radius.shares)
    found, note = 100 * found_m.value / radius.of_m if found_m else None, _told(found_m, 100 / radius.of_m, unit, note)
    least = least if method is REVISED else -math.inf
    return _if_sharp(within(clause, subject, found, unit, least=least, most=most, note=note), found_m)


def check_roll_period(
    period_s: Measured | None, spec: Specification, *, method: Method, readings: Readings, note: str
) -> Finding:
    clause, subject = motion_clause(method), "Intact roll period"
    if method is REVISED or spec.roll_period_s is None or period_s is None:
        finding = holds(clause, subject, "measured", True if period_s and method is REVISED else None)
        found, note = period_s.value if period_s else None, _told(period_s, 1, "s", note)
        return _if_sharp(replace(finding, found=found, unit="s", note=note), period_s)
    least, most = (spec.roll_period_s * (1 + sign * readings.roll_period_tolerance_percent / 100) for sign in (-1, 1))
    note = _told(period_s, 1, "s", note)
    return _if_sharp(within(clause, subject, period_s.value, "s", least=least, most=most, note=note), period_s)


def cross_check(*, gm_m: Measured, period_s: Measured, radius_m: Measured, method: Method) -> Finding:
    """Three measurements of one model must agree: water adds to the inertia, but not by much.

    It cannot take any away. Where it seems to, one of the three is wrong, and the model may be stiffer than was found.
    """
    ratio = combined(lambda afloat, dry: afloat / dry, radius_in_water_m(period_s=period_s, gm_m=gm_m), radius_m)
    least, most = (100 * each for each in ADDED_INERTIA)
    subject = "Roll radius from GM and the roll period, over that in air"
    finding = within(motion_clause(method), subject, 100 * ratio.value, "%", least=least, most=most, advisory=True)
    if ratio.value + ratio.within < 1:
        return replace(finding, advisory=False, note="impossible: the inclining, swing or roll test is wrong")
    return finding
