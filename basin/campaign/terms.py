"""What may not change once a case has runs, since they would no longer be runs of that test."""

import json
import math
from typing import Any

from basin.campaign.folder import PEAK_PERIODS, Campaign
from basin.campaign.log import Log
from basin.campaign.programme import Case
from survival.inputs import InputError


def terms_of(campaign: Campaign, case: Case) -> dict[str, Any]:
    ship = campaign.ship
    condition = next(each for each in ship.condition if each.name == case.condition.name)
    stated = next((each.stated_for(condition.name) for each in ship.damage if each.name == case.damage.name), None)
    terms: dict[str, Any] = {
        "method": campaign.method.name,
        "scale": campaign.scale,
        "hs_m": campaign.settings.sea.hs_m,
        "first seed (which follows from first_seed and the order of the cases)": case.first_seed,
        PEAK_PERIODS: [round(sea.tp_s, 6) for sea in case.seas],
        "choice of the virtual tank": campaign.facility.is_virtual,
        "basin's depth_m": campaign.facility.basin.depth_m,
        "basin's width_m": campaign.facility.basin.width_m,
        "ship's lpp": ship.particulars.lpp,
        "ship's breadth": ship.particulars.breadth,
        "damage": case.damage.name,
        "condition": case.condition.name,
        "damage's side": case.damage.side,
        "damage's x": case.damage.x,
        "damage's list of compartments": sorted(case.damage.compartments) or None,
        "damage's stated results": stated and stated.model_dump(exclude={"condition", "roll_period"}),
        **{f"condition's {key}": value for key, value in condition.model_dump(exclude={"name"}).items()},
    }
    if case.calculated:  # by what they hold, so that a hull file may be saved again in another form
        vessel = case.calculated.vessel
        terms["hull's volume"] = vessel.hull.volume
        terms["floodable volume of the damage"] = sum(
            vessel.spaces[name].volume_m3 * vessel.spaces[name].compartment.floodable
            for name in case.calculated.case.flooded
        )
    return {key: value for key, value in terms.items() if value is not None}


def _same(now: Any, then: Any) -> bool:
    if isinstance(now, float) and isinstance(then, float):
        return math.isclose(now, then, rel_tol=1e-6)
    return bool(now == then)


def require_same_terms(campaign: Campaign, log: Log) -> None:
    cases = {case.name: case for case in campaign.cases}
    for entry in log.recordings("run"):
        if entry["case"] not in cases:
            raise InputError(
                f"{entry['file']} is a run of the case '{entry['case']}', which is no longer in campaign.toml. "
                "No run leaves the record: put the case back"
            )
        now = terms_of(campaign, cases[entry["case"]])
        for key, then in entry["terms"].items():
            if not _same(now.get(key), then):
                raise InputError(
                    f"the {key} was {json.dumps(then)} when {entry['file']} was made, and is now "
                    f"{json.dumps(now.get(key))}. Put it back; another test needs a case or a folder of its own"
                )
