"""The programme in words and tables, the same on the screen and on paper."""

import itertools
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from basin.campaign.folder import Campaign
from basin.campaign.log import PASSED_OVER, PROGRAMME, Log
from basin.campaign.programme import Case
from basin.campaign.store import RUN
from basin.tables import Listing, shown
from survival import Finding

if TYPE_CHECKING:
    from basin.control.capacity import Scales
    from basin.control.plan import Plan


def spans(numbers: Sequence[int], prefix: str = "") -> str:
    groups = [[n for _, n in each] for _, each in itertools.groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    return ", ".join(" to ".join(f"{prefix}{n}" for n in dict.fromkeys((each[0], each[-1]))) for each in groups)


def seeds_of(campaign: Campaign) -> list[list[float]]:
    """Every train of the programme, as the log keeps it."""
    return [list(train.key) for case in campaign.cases for trains in case.trains.values() for train in trains]


def cases_listing(campaign: Campaign) -> Listing:
    rows = [
        [
            case.name,
            f"{case.damage.name}, to {case.damage.side}; {case.condition.name}",
            f"{case.damage.x[0]:g} to {case.damage.x[1]:g}",
            shown(case.condition.kg_m, 3),
            f"≥ {case.starting_heel_deg:.2f}°",
        ]
        for case in campaign.cases
    ]
    return Listing(("Case", "Damage and condition", "x [m]", "KG [m]", "Starting heel"), rows, 2)


def seas_listing(campaign: Campaign) -> Listing:
    rows, count, root = [], campaign.method.runs_per_sea, campaign.scale**0.5
    for case in campaign.cases:
        for sea, trains in case.trains.items():
            seeds = [train.seed for train in trains]
            rows.append(
                [
                    case.name,
                    f"Hs {sea.hs_m:g} m, Tp {sea.tp_s:.2f} s, γ {sea.gamma:g}\n"
                    f"{count} × {trains[0].duration_s / 60:g} min",
                    f"Hs {sea.hs_m / campaign.scale * 1000:.1f} mm, Tp {sea.tp_s / root:.3f} s\n"
                    f"{count} × {trains[0].period_s} s",
                    spans(seeds[:count]) + f"\nif more are needed: {spans(seeds[count:])}" * (len(seeds) > count),
                ]
            )
    return Listing(("Case", "At full scale", "At model scale", "Seeds"), rows)


def tank_time_in_words(plan: "Plan") -> str:
    return (
        f"about {plan.usual_s / 3600:.1f} h, and {plan.longest_s / 3600:.1f} h if every train needs three passes and "
        f"every run its longest. The runs take {plan.running_s / 60:.0f} min and one pass of each train "
        f"{plan.calibrating_s / 60:.0f} min; {plan.changeover_s / 60:g} min are allowed before each."
    )


def scales_in_words(scales: "Scales") -> str:
    def bounds(findings: list[Finding]) -> str:
        return "; ".join(f"{each.subject} ({each.required})" for each in findings)

    if not scales.possible:
        return f"At no scale can this tank test this ship. Not met: {bounds(scales.below or scales.above)}."
    told = [f"This tank can test this ship at {spans(scales.possible, '1:')}."]
    if scales.advised != scales.possible:
        told.append(f"All advice is met at {spans(scales.advised, '1:') or 'none of these'}.")
    told += [
        f"A {size} model fails on: {bounds(why)}."
        for size, why in (("larger", scales.below), ("smaller", scales.above))
        if why
    ]
    return " ".join(told)


def passed_over_in_words(campaign: Campaign, log: Log) -> list[str]:
    standing = {train.key for case in campaign.cases for train in case.passed_over}
    return [
        f"Seed {entry['seed']} was passed over: {entry['reason']} ({entry['ground']}"
        + f"; witness: {entry['witness']}" * bool(entry["witness"])
        + ")"
        for entry in log.events(PASSED_OVER)
        if tuple(entry["train"]) in standing
    ]


def departures_from_programme(cases: Iterable[Case], log: Log) -> list[str]:
    """For each case, unless the last programme before its first run had its trains, or those that they stand in for."""
    told = []
    for case in cases:
        runs = [entry for entry in log.recordings(RUN) if entry["case"] == case.name]
        before = log.entries[: log.entries.index(runs[0])] if runs else log.entries
        named: list[list[float]] = next((each["seeds"] for each in reversed(before) if each["event"] == PROGRAMME), [])
        trains = [train for each in case.trains.values() for train in each]
        if not all(list(train.key) in named for train in trains if train.seed < case.first_seed + len(trains)):
            told.append(f"{case.name}: no programme with its trains was issued before its first run")
    return told
