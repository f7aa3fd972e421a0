"""The steps of a campaign at the terminal. Each tells its result in words and returns it for --json."""

import sys
from pathlib import Path

from basin.assessment.campaign import assess
from basin.assessment.judging import SET_ASIDE
from basin.assessment.programme import passed_over_in_words
from basin.assessment.results import reflection_json, waves_json
from basin.assessment.statement import SIMULATED
from basin.campaign.folder import Campaign, load_campaign
from basin.campaign.log import REPORT, RESULTS, read_log
from basin.campaign.starter import create_campaign
from basin.cli.keyboard import Keyboard
from basin.cli.outputs import output_form
from basin.cli.terminal import Terminal
from basin.control.calibration import calibrate
from basin.control.decisions import accept_sea, add_note, pass_over, set_aside
from basin.control.people import Desk, one_line
from basin.control.recovery import open_campaign, recover_if_free
from basin.control.runs import run_campaign
from basin.control.schedule import outstanding
from basin.jsontext import Json
from survival.modeltest.run import Decision


class Steps:
    def __init__(self, root: Path, as_json: bool, *, witness: str = "", note: str = "") -> None:
        self._root, self._out, self._desk = root, Terminal(as_json), Desk(one_line(witness), one_line(note))
        self._operator = Keyboard(self._out, self._desk)

    def end(self, result: Json, *, judged: str | None = None) -> int:
        """The exit status, which is 1 if the result under `judged` is false."""
        self._out.json(result)
        return 1 if judged and not result[judged] else 0

    def _open(self, step: str, *, at_the_tank: bool = False) -> Campaign:
        campaign = open_campaign(self._root, self._out)
        self._out.say(f"\n{step}: {campaign.settings.name}", "bold")
        if campaign.facility.is_virtual:
            self._out.say(SIMULATED, "yellow")
        if at_the_tank and campaign.facility.is_virtual and campaign.facility.virtual.real_time and sys.stdin.isatty():
            self._operator.listen()
        return campaign

    def init(self, *, example: bool, hint: bool = True) -> Json:
        files = create_campaign(self._root, example=example)
        self._out.result(f"Wrote {', '.join(files)} in {self._root}")
        if hint:
            self._out.result(f"{'Next' if example else 'Put in your own figures, then'}: basin plan {self._root}")
        return {"folder": str(self._root), "files": files}

    def plan(self) -> Json:
        from basin.cli.plan import show_plan

        campaign = self._open("Plan")
        recover_if_free(self._root, self._out)
        return show_plan(campaign, self._out)

    def model(self) -> Json:
        from basin.cli.model import show_model

        return show_model(self._open("Model"), self._out)

    def commission(self, *, move: bool, only_checklist: bool) -> Json:
        from basin.cli.commissioning import show_checklist, show_commissioning

        campaign = self._open("Commissioning", at_the_tank=True)
        if only_checklist:
            return show_checklist(campaign, self._out)
        return show_commissioning(campaign, self._operator, self._desk, self._out, move=move)

    def calibrate(self, *, probes_again: bool = False, waves_again: bool = False) -> Json:
        campaign = self._open("Calibration", at_the_tank=True)
        done = calibrate(
            campaign, self._operator, self._desk, self._out, probes_again=probes_again, waves_again=waves_again
        )
        results = done.trains
        failed = next((result for result in results if result.calibration is None), None)
        if failed:
            self._out.result(
                f"The train of seed {failed.train.seed} is not within tolerance after {failed.passes} passes. "
                "Check the probes, the flap and the beach, then calibrate again; or see basin pass-over.",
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
                "reflection": result.calibration and reflection_json(result.calibration),
            }
            for result in results
        ]
        return {
            "calibrated": not failed,
            "simulated": campaign.facility.is_virtual,
            "probes": done.probes,
            "trains": trains,
        }

    def run(self, *, most: int | None = None, hint: bool = True) -> Json:
        campaign = self._open("Runs", at_the_tank=True)
        made = run_campaign(campaign, self._operator, self._desk, self._out, most=most)
        assessment = assess(campaign)
        verdict = assessment.verdict()
        left = [train.seed for case in campaign.cases for train in outstanding(assessment, case)]
        self._out.cases(verdict.cases)
        for fault in assessment.evidence_faults():
            self._out.result(f"Evidence: {fault}", "not met")
        self._out.result(f"Seal of the log, for the witness to keep: {assessment.log.seal}")
        if hint:
            self._out.result(f"Next: basin {'run' if left else 'report'} {self._root}")
        return {
            "verdict": verdict.outcome,
            "simulated": verdict.simulated,
            "made": made,
            "outstanding_seeds": left,
            "log_seal": assessment.log.seal,
        }

    def decide(self, what: str, run: str, reason: str, witness: str, model_fault: bool) -> Json:
        decision = Decision(reason=one_line(reason), witness=one_line(witness), model_fault=model_fault)
        campaign = open_campaign(self._root, self._out)
        name = (set_aside if what == SET_ASIDE else accept_sea)(campaign, run, decision, self._out)
        self._out.result(f"{name}: {what}. The report will say so.")
        return {"run": name, "decision": what, **vars(decision)}

    def note(self, text: str, run: str | None) -> Json:
        text, witness = one_line(text), self._desk.witness
        name = add_note(open_campaign(self._root, self._out), run, text, witness, self._out)
        self._out.result(f"Noted on {name or 'the campaign'}. The report will have it.")
        return {"run": name, "text": text, "witness": witness}

    def pass_over(self, seed: int, reason: str) -> Json:
        before = open_campaign(self._root, self._out)
        ground = pass_over(before, seed, Decision(reason=one_line(reason), witness=self._desk.witness), self._out)
        after = load_campaign(self._root)
        old, new = (
            {one.seed for case in each.cases for t in case.trains.values() for one in t} for each in (before, after)
        )
        (instead,) = new - old
        self._out.result(
            f"{passed_over_in_words(after, read_log(self._root))[-1]}. Seed {instead} joins the programme."
        )
        return {"seed": seed, "ground": ground, "new_seed": instead}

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

    def submit(self, out: Path | None) -> Json:
        from basin.submission.packing import pack

        out = out or self._root / "submission.zip"
        output_form("--out", out, ("zip",))
        packed = pack(self._open("Submission"), out, self._out)
        results = packed.results
        self._out.result(
            f"{results['statement']}\nWrote {out.resolve()}, with {packed.files} files. Its SHA-256 is {packed.sha256}"
        )
        about = {key: results[key] for key in ("verdict", "complies", "simulated", "missing", "log_seal")}
        return {**about, "submission": str(out.resolve()), "file_count": packed.files, "sha256": packed.sha256}

    def verify(self) -> Json:
        from basin.cli.verifying import show_verification

        return show_verification(self._root, self._out)
