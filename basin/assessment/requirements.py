"""Every requirement on the campaign as a whole, by the part of the report that shows it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from basin.assessment.recorded import Recorded
from basin.campaign.channels import Role
from basin.campaign.folder import Campaign
from basin.model.proof import Proof
from survival import Finding, Status
from survival.damage.calculation import Calculation
from survival.finding import any_failed, holds, within
from survival.model.requirements import ITEMS, declared, measured_or_declared
from survival.modeltest.conformity import check_basin, check_model_size
from survival.modeltest.stated import against_choice, against_solas_90

Requirements = dict[str, list[Finding]]
MOST_OFF_START_M = 1.0


def before_testing(campaign: Campaign, proofs: Sequence[Proof], calculation: Calculation | None) -> Requirements:
    """Those that can be met before any tank time is spent."""
    method, declarations, basin = campaign.method, campaign.model.declarations, campaign.facility.basin
    model = check_model_size(campaign.ship, method=method, scale=campaign.scale)
    tank = check_basin(campaign.ship, method=method, scale=campaign.scale, depth_m=basin.depth_m, width_m=basin.width_m)
    setting = [each for each in campaign.setting(calculation) if each not in model + tank]
    dry = [each for each in setting if each.clause == ITEMS["solas_90"].revised]
    choice = [each for each in setting if each.required == ITEMS["worst_case"].required]
    tested = [(case.damage.name, case.condition.name) for case in campaign.cases]
    dry += against_solas_90(campaign.ship)
    refuted = [] if campaign.study else against_choice(campaign.ship, tested, method=method)
    unused = [holds(method.report, "Every table of model.toml", "used", None, note=each) for each in campaign.unused]
    arrangement = any(
        each.shows == "arrangement" and (campaign.root / each.file).is_file() for each in campaign.report.picture
    )
    attached = any(
        each.shows == "calculations" and (campaign.root / each.file).is_file() for each in campaign.report.picture
    )
    in_report = {"required": "in the report", "clause": method.report}
    return {
        "calculation": [
            *measured_or_declared("solas_90", dry, method, declarations),
            *_intact(campaign, calculation),
            holds(
                subject="Damage calculations of the worst and the midship case",
                answer=bool(calculation) or attached or None,
                **in_report,
            ),
        ],
        "choice": [
            *(each for each in setting if each not in dry + choice),
            *measured_or_declared("worst_case", choice + refuted, method, declarations),
            *declared("programme", method, declarations),
        ],
        "model": [
            *model,
            *unused[:1],
            *(each for key in ("likeness", "permeability", "features") for each in declared(key, method, declarations)),
            *measured_or_declared("deck_cameras", _barriers(campaign, calculation), method, declarations),
            holds(subject="Model's arrangement, construction and instruments", answer=arrangement or None, **in_report),
        ],
        **{f"{part} {number}": found for number, proof in enumerate(proofs) for part, found in proof.findings.items()},
        "tank": [
            *tank,
            *(each for key in ("free_drift", "probe_at_model") for each in declared(key, method, declarations)),
        ],
    }


def _intact(campaign: Campaign, calculation: Calculation | None) -> list[Finding]:
    """No part of the damage test, but nobody should sign for a loading that is not allowed anyway."""
    tested = {case.condition.name for case in campaign.cases}
    return [
        replace(
            holds("IS Code", f"Intact stability in {each.name}", "as the 2008 IS Code asks", False),
            advisory=True,
            note="judged apart from the damage test",
        )
        for each in campaign.ship.condition
        if calculation and each.name in tested and any_failed(calculation.study.intact[each.name].findings)
    ]


def _barriers(campaign: Campaign, calculation: Calculation | None) -> list[Finding]:
    """Which camera sees the deck only a person can say, so the calculation can show only that none is needed."""
    if calculation is None:
        return []
    results = [
        calculation.worst_case(damage=case.damage.name, condition=case.condition.name) for case in campaign.cases
    ]
    if any(each.clause == "I 2.3" and not each.met for result in results for each in result.water.findings):
        return []
    item = ITEMS["deck_cameras"]
    return [holds(item.clause(campaign.method), item.subject, item.required, True, note="none, by calculation")]


def in_the_runs(campaign: Campaign, counted: Sequence[Recorded], witnessed: Sequence[bool]) -> list[Finding]:
    """How the runs that count were made. Lengths are at model scale."""
    method, declarations, carriage = campaign.method, campaign.model.declarations, campaign.facility.carriage
    starts, gaps = ([measure(run) for run in counted] for measure in (_off_start_m, _carriage_gap_m))
    start = within("4.1.4", "Model's start from the near probe", _worst(starts), "m", most=MOST_OFF_START_M)
    follows = within(
        "4.2", "Carriage's distance from the model", _worst(gaps), "m", most=carriage.reach_m if carriage else 1.0
    )
    named = campaign.settings.people.witness
    answer = True if counted and (named or all(witnessed)) else None
    note = "named for each run" if counted and all(witnessed) else f"declared: by {named}" if named else ""
    return [
        *measured_or_declared("near_probe", [start], method, declarations),
        *measured_or_declared("carriage", [follows], method, declarations),
        replace(holds(method.report, "Runs witnessed", "by the recognised organisation", answer), note=note),
    ]


def _worst(values: Sequence[float | None]) -> float | None:
    return None if None in values or not values else max(each or 0.0 for each in values)


def _off_start_m(run: Recorded) -> float | None:
    """An imported drift has an origin of its own."""
    if run.imported or (drift := run.logged(Role.DRIFT)) is None:
        return None
    still_m = drift.values[drift.times < run.number("still_end_s")]
    return (
        abs(float(np.nanmean(still_m)) - (next(iter(run.probes.values())) or 0)) if np.isfinite(still_m).any() else None
    )


def _carriage_gap_m(run: Recorded) -> float | None:
    if "carriage" not in run.content.channels or run.imported or (drift := run.logged(Role.DRIFT)) is None:
        return None
    carriage, known = run.content.channel("carriage"), np.isfinite(drift.values)
    return float(np.abs(np.interp(carriage.times, drift.times[known], drift.values[known]) - carriage.values).max())


def wanting(requirements: Requirements) -> list[Finding]:
    return [each for found in requirements.values() for each in found if each.status is not Status.MET]
