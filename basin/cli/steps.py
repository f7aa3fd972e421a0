"""The steps of a campaign at the terminal. Each tells its result in words and returns it for --json."""

from pathlib import Path

from basin.assessment.campaign import assess
from basin.assessment.judging import SET_ASIDE
from basin.assessment.results import findings_json, sea_json, waves_json
from basin.assessment.statement import SIMULATED
from basin.campaign.evidence import verify
from basin.campaign.folder import Campaign, load_campaign, require_folder
from basin.campaign.log import NAME, REPORT, RESULTS, read_log
from basin.campaign.starter import create_campaign
from basin.cli.terminal import Terminal
from basin.control.calibration import calibrate
from basin.control.decisions import accept_sea, set_aside
from basin.control.plan import make_plan
from basin.control.runs import run_campaign
from basin.control.schedule import outstanding
from basin.jsontext import Json
from basin.stability.statement import greatest_hs, statement
from basin.tables import by_clause
from survival import InputError, Outcome
from survival.modeltest.run import Decision


class Steps:
    def __init__(self, root: Path, as_json: bool) -> None:
        self._root, self._out = root, Terminal(as_json)

    def end(self, result: Json, *, judged: str | None = None) -> int:
        """The exit status, which is 1 if the result under `judged` is false."""
        self._out.json(result)
        return 1 if judged and not result[judged] else 0

    def _open(self, step: str) -> Campaign:
        campaign = load_campaign(self._root)
        self._out.say(f"\n{step}: {campaign.settings.name}", "bold")
        if campaign.facility.is_virtual:
            self._out.say(SIMULATED, "yellow")
        return campaign

    def init(self, *, example: bool, hint: bool = True) -> Json:
        files = create_campaign(self._root, example=example)
        self._out.result(f"Wrote {', '.join(files)} in {self._root}")
        if hint:
            self._out.result(f"{'Next' if example else 'Put in your own figures, then'}: basin plan {self._root}")
        return {"folder": str(self._root), "files": files}

    def plan(self) -> Json:
        campaign = self._open("Plan")
        plan, out = make_plan(campaign, self._out), self._out
        cases, rows = [], []
        for case in campaign.cases:
            seas = []
            for sea in case.seas:
                trains = [train for train in plan.trains[case.name] if train.sea == sea]
                seeds, period_s = [train.seed for train in trains], trains[0].period_s
                model = {"hs_m": sea.hs_m / campaign.scale, "tp_s": sea.tp_s / campaign.scale**0.5, "run_s": period_s}
                seas.append({**sea_json(sea), "seeds": seeds, "model_scale": model})
                rows.append(
                    [
                        case.name,
                        f"Hs {sea.hs_m:g} m, Tp {sea.tp_s:.2f} s, γ {sea.gamma:g}",
                        f"Hs {model['hs_m'] * 1000:.1f} mm, Tp {model['tp_s']:.3f} s",
                        f"{len(seeds)} × {period_s} s",
                        f"{seeds[0]} to {seeds[-1]}",
                        f"≥ {case.starting_heel_deg:.2f}°",
                    ]
                )
            named = {"name": case.name, "damage": case.damage.name, "condition": case.condition.name}
            cases.append({**named, "starting_heel_deg": case.starting_heel_deg, "seas": seas})
        if calculation := plan.calculation:
            out.result(f"By calculation: {statement(calculation)}")
            out.result(f"Greatest Hs at which she complies by calculation: {greatest_hs(calculation)}")
            out.warn(calculation.study.warnings)
        if campaign.hull_file and not campaign.hull_inside:
            out.warn([f"{campaign.hull_file} lies outside the campaign, and will not move with it"])
        out.result(f"Method {campaign.method.name} at 1:{campaign.scale:g} in {campaign.facility.name}")
        out.table(("Case", "Sea at full scale", "At model scale", "Runs in the tank", "Seeds", "Starting heel"), rows)
        out.findings(by_clause(plan.findings))
        out.result(
            f"Tank time without waiting for calm water: {plan.running_s / 60:.0f} min of runs, "
            f"and {plan.calibrating_s / 60:.0f} min for one calibration pass of each train."
        )
        verdict = "can" if plan.feasible else "CANNOT"
        out.result(f"The tank {verdict} run this programme as the rule asks.", "met" if plan.feasible else "not met")
        return {
            "feasible": plan.feasible,
            "simulated": campaign.facility.is_virtual,
            "method": campaign.method.name,
            "scale": campaign.scale,
            "cases": cases,
            "findings": findings_json(plan.findings),
            "running_s": plan.running_s,
            "calibrating_s": plan.calibrating_s,
        }

    def calibrate(self, *, probes_again: bool = False, waves_again: bool = False) -> Json:
        campaign = self._open("Calibration")
        results = calibrate(campaign, self._out, self._out, probes_again=probes_again, waves_again=waves_again)
        failed = next((result for result in results if result.calibration is None), None)
        if failed:
            self._out.result(
                f"The train of seed {failed.train.seed} is not within tolerance after {failed.passes} passes. "
                "Check the probes, the flap and the beach, then calibrate again.",
                "not met",
            )
        else:
            self._out.result(
                f"All {len(results)} outstanding trains are calibrated." if results else "No train is outstanding."
            )
        trains = [
            {
                "seed": result.train.seed,
                "passes": result.passes,
                "file": result.calibration and result.calibration.file,
                "places": [each and waves_json(each) for each in result.calibration.places]
                if result.calibration
                else [],
            }
            for result in results
        ]
        return {"calibrated": not failed, "simulated": campaign.facility.is_virtual, "trains": trains}

    def run(self, *, most: int | None = None, hint: bool = True) -> Json:
        campaign = self._open("Runs")
        made = run_campaign(campaign, self._out, self._out, most=most)
        assessment = assess(campaign)
        verdict = assessment.verdict()
        left = [train.seed for case in campaign.cases for train in outstanding(assessment, case)]
        self._out.cases(verdict.cases)
        for fault in assessment.evidence_faults():
            self._out.result(f"Evidence: {fault}", "not met")
        if hint:
            self._out.result(f"Next: basin {'run' if left else 'report'} {self._root}")
        return {"verdict": verdict.outcome, "simulated": verdict.simulated, "made": made, "outstanding_seeds": left}

    def decide(self, what: str, run: str, reason: str, witness: str, model_fault: bool) -> Json:
        decision = Decision(reason=" ".join(reason.split()), witness=" ".join(witness.split()), model_fault=model_fault)
        name = (set_aside if what == SET_ASIDE else accept_sea)(load_campaign(self._root), run, decision)
        self._out.result(f"{name}: {what}. The report will say so.")
        return {"run": name, "decision": what, **vars(decision)}

    def report(self) -> Json:
        from basin.report.write import write_report  # matplotlib takes a second to import

        results, out = write_report(self._open("Report"), self._out), self._out
        for title, key in (("Why", "reasons"), ("Missing", "missing"), ("Remarks", "remarks")):
            if results[key]:
                out.result(f"{title}:" + "".join(f"\n  - {item}" for item in results[key]))
        report = (self._root / REPORT).resolve()
        out.result(f"\nVerdict: {results['verdict']}{' (simulated)' * results['simulated']}", results["verdict"])
        out.result(f"{results['statement']}\nReport: {report}")
        return {**results, "report": str(report), "results": str(report.with_name(RESULTS))}

    def verify(self) -> Json:
        if not (self._root / NAME).exists():
            require_folder(self._root)
        found = verify(self._root, read_log(self._root))
        faults, outcome, simulated = found.faults(), Outcome.INCONCLUSIVE, None
        try:
            verdict = assess(load_campaign(self._root)).verdict()
            simulated = verdict.simulated
            if not faults or verdict.outcome is Outcome.CAPSIZED:
                outcome = verdict.outcome
        except InputError:
            if not faults:  # otherwise a changed or missing input file is the finding
                raise
        for fault in faults:
            self._out.result(fault, "not met")
        state = "NOT as recorded" if faults else "as recorded"
        self._out.result(
            f"The evidence is {state}: {len(found.sound)} files match their SHA-256.", "not met" if faults else "met"
        )
        self._out.result(f"Verdict from the raw data: {outcome}{' (simulated)' * bool(simulated)}")
        return {
            "verdict": outcome,
            "simulated": simulated,
            "intact": not faults,
            "files": len(found.sound),
            **{key: getattr(found, key) for key in ("changed", "missing", "added", "unfinished", "log_faults")},
        }
