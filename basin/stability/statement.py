"""The calculation's answers in words."""

from dataclasses import replace

from basin.tables import shown
from survival import Finding, Status
from survival.damage.calculation import Calculation
from survival.damage.cases import generates
from survival.damage.damaged import Damaged
from survival.damage.deckwater import FULL_HS_M
from survival.damage.study import CaseResult
from survival.finding import all_met, any_failed

HEADLINES = {Status.MET: "Complies", Status.NOT_MET: "Does not comply", Status.NOT_SHOWN: "Compliance not shown"}
INCOMPLETE_LIMITS = "Some criteria could not be judged and set no limit, so these KG may be too high."


def titled(damaged: Damaged) -> str:
    return f"'{damaged.case.name}' in {damaged.loading.name}"


def _counted(count: int, what: str) -> str:
    return f"{count} {what}{'s' * (count != 1)}"


def statement(calculation: Calculation) -> str:
    study, cases = calculation.study, calculation.cases
    source = "" if generates(study.vessel) else " listed in the ship file"
    scope = (
        f"Checked: {_counted(len(study.cases), 'damage')}{source}, in {_counted(len(study.conditions), 'condition')}."
    )
    water = f"with water on deck at Hs {calculation.hs_m:g} m"
    failed = (
        f"{sum(any_failed(case.findings) for case in cases)} of {len(cases)} cases" if cases[1:] else "the one case"
    )
    if calculation.complies:
        return f"The ship meets SOLAS 90, both without and {water}. {scope}"
    if calculation.status is Status.NOT_SHOWN:
        return f"No criterion is missed {water}, but some cannot be judged from the ship file. {scope}"
    if calculation.dry_status is Status.NOT_MET:
        dry = f", in {sum(any_failed(case.damaged.dry_findings) for case in cases)} of {len(cases)} cases"
        return f"The ship misses SOLAS 90 even without water on deck{dry * (len(cases) > 1)}. {scope}"
    if calculation.dry_status is Status.MET:
        return f"The ship meets SOLAS 90 without deck water, but falls short {water} in {failed}. {scope}"
    return f"The ship falls short {water} in {failed}, and some criteria cannot be judged. {scope}"


def greatest_hs(calculation: Calculation) -> str:
    greatest = calculation.greatest
    governed = f"; governed by {titled(greatest.governing)}" if greatest.governing else ""
    if greatest.at_most_m is None:
        return "none, since she fails without deck water" + governed
    if greatest.hs_m is None:
        return f"not shown; at most {greatest.at_most_m:.2f} m" + governed
    return f"{greatest.hs_m:.2f} m" + ", which stands for any sea" * (greatest.hs_m >= FULL_HS_M) + governed


def answers(calculation: Calculation) -> list[tuple[str, str]]:
    told = [("Greatest Hs at which she complies", greatest_hs(calculation))]
    for ranking in calculation.rankings:
        worst = f"worst case {titled(ranking.worst)}" if ranking.worst else "no damage lies in the method's range"
        if ranking.midship is None:
            midship = "none lies amidships"
        else:
            midship = "it lies amidships" if ranking.midship is ranking.worst else f"midship {titled(ranking.midship)}"
        told.append((f"Model test, method {ranking.method.name}", f"{worst}; {midship}"))
    for name, loaded in calculation.study.conditions.items():
        for space, findings in loaded.port_findings.items():
            result = "exempt it" if all_met(findings) else "do not exempt it"
            told.append((f"Freeing ports, {name}", f"those of '{space}' {result} from water on deck"))
    return told


def governing_findings(calculation: Calculation, *, with_water: bool) -> list[Finding]:
    """Each criterion by its worst case, which the note names if there are several."""
    return [
        finding
        if len(calculation.cases) == 1
        else replace(finding, note="; ".join(filter(None, [titled(result.damaged), finding.note])))
        for finding, result in calculation.governing(with_water=with_water)
    ]


def about_case(result: CaseResult) -> str:
    case, damaged = result.case, result.damaged
    opening = f"Opening to {case.side} from x = {case.x_m[0]:.2f} to {case.x_m[1]:.2f} m."
    floods = f"Floods {'; '.join(case.flooded) or 'nothing'}."
    if damaged.final is None:
        return f"{opening} {floods} She {'sinks' if damaged.curve.sinks else 'capsizes'} even without deck water."
    draught_m, trim_m = damaged.draught_and_trim_m
    return (
        f"{opening} {floods} Draught {shown(draught_m, 3, 'm')}, trim {shown(trim_m, 3, 'm')}, heel "
        f"{shown(damaged.curve.equilibrium_deg, 2, 'deg')}, residual freeboard {shown(damaged.freeboard_m, 3, 'm')}, "
        f"water height {shown(result.water.height_m, 3, 'm')}."
    )
