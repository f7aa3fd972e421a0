"""`basin plan`: the programme on the screen, as JSON, and as a PDF."""

from basin.assessment.programme import (
    cases_listing,
    passed_over_in_words,
    scales_in_words,
    seas_listing,
    tank_time_in_words,
)
from basin.assessment.results import findings_json, sea_json
from basin.campaign.folder import Campaign
from basin.campaign.log import read_log
from basin.campaign.programme import Case
from basin.cli.terminal import Terminal
from basin.control.plan import Plan, make_plan
from basin.jsontext import Json
from basin.report.programme import issue_programme
from basin.stability.statement import greatest_hs, statement
from basin.tables import by_clause


def show_plan(campaign: Campaign, out: Terminal) -> Json:
    plan = make_plan(campaign, out)
    programme = (campaign.root / issue_programme(campaign, plan, out)).resolve()
    if calculation := plan.calculation:
        out.result(f"By calculation: {statement(calculation)}")
        out.result(f"Greatest Hs at which she complies by calculation: {greatest_hs(calculation)}")
        out.warn(calculation.study.warnings)
    if campaign.hull_file and not campaign.hull_inside:
        out.warn([f"{campaign.hull_file} lies outside the campaign, and will not move with it"])
    out.listing(
        f"Method {campaign.method.name} at 1:{campaign.scale:g} in {campaign.facility.name}", cases_listing(campaign)
    )
    out.listing("Seas and trains", seas_listing(campaign))
    for told in passed_over_in_words(campaign, read_log(campaign.root)):
        out.result(told)
    out.findings(by_clause(plan.findings))
    out.warn(plan.calibrations)
    out.result(f"Tank time: {tank_time_in_words(plan)}\n{scales_in_words(plan.scales)}")
    verdict = "can" if plan.feasible else "CANNOT"
    out.result(f"The tank {verdict} run this programme as the rule asks.", "met" if plan.feasible else "not met")
    out.result(f"Programme: {programme}")
    return {
        "feasible": plan.feasible,
        "simulated": campaign.facility.is_virtual,
        "programme": str(programme),
        "method": campaign.method.name,
        "scale": campaign.scale,
        "possible_scales": plan.scales.possible,
        "advised_scales": plan.scales.advised,
        "cases": [_case_json(campaign, plan, case) for case in campaign.cases],
        "findings": findings_json(plan.findings),
        "warnings": plan.calibrations,
        "running_s": plan.running_s,
        "calibrating_s": plan.calibrating_s,
        "tank_time_s": plan.usual_s,
        "longest_tank_time_s": plan.longest_s,
    }


def _case_json(campaign: Campaign, plan: Plan, case: Case) -> Json:
    seas = []
    for sea in case.seas:
        trains = [train for train in plan.trains[case.name] if train.sea == sea]
        model = {"hs_m": sea.hs_m / campaign.scale, "tp_s": sea.tp_s / campaign.scale**0.5, "run_s": trains[0].period_s}
        seas.append({**sea_json(sea), "seeds": [train.seed for train in trains], "model_scale": model})
    return {
        "name": case.name,
        "damage": case.damage.name,
        "condition": case.condition.name,
        "starting_heel_deg": case.starting_heel_deg,
        "seas": seas,
        "passed_over_seeds": [train.seed for train in case.passed_over],
    }
