"""The verdict on one damage case, from all its runs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from survival.finding import Finding, Status, all_met, holds, within
from survival.modeltest.capsize import Outcome
from survival.modeltest.methods import REPEAT_RUNS, REPEAT_RUNS_WITH_MORE_HEEL, REVISED, Method, Sea
from survival.modeltest.readings import Readings
from survival.modeltest.run import RunEvidence, RunVerdict, judge_run

CONFIDENCE = 0.95


@dataclass(frozen=True, kw_only=True)
class CaseVerdict:
    """`counted` are the valid runs, one for each train. `wanted` is how many more each sea needs."""

    name: str
    outcome: Outcome
    reasons: tuple[str, ...]
    findings: tuple[Finding, ...]
    runs: tuple[RunVerdict, ...]
    counted: tuple[RunVerdict, ...]
    undecided: tuple[RunVerdict, ...]
    wanted: dict[Sea, int]

    @property
    def capsize_chance_below(self) -> float | None:
        """All that n survivals in n show, at 95 % confidence: 26 % for ten."""
        if self.outcome is not Outcome.SURVIVED:
            return None
        return 1 - (1 - CONFIDENCE) ** (1 / len(self.counted))

    def why_not_counted(self, run: RunVerdict) -> list[str]:
        if run.is_set_aside and run.evidence.set_aside:
            return [f"set aside: {run.evidence.set_aside.reason}"]
        if run.valid and run not in self.counted:
            return ["an earlier run counts for this train"]
        return [*run.evidence.roll.reasons, *run.objections]


def judge_case(
    name: str,
    evidence: Sequence[RunEvidence],
    *,
    seas: Sequence[Sea],
    method: Method,
    starting_heel_deg: float,
    readings: Readings,
) -> CaseVerdict:
    """`evidence` is every run of the case, in the order in which they were made."""
    runs = [judge_run(each, method=method, starting_heel_deg=starting_heel_deg, readings=readings) for each in evidence]
    by_train: dict[str, RunVerdict] = {}
    for run in runs:
        if run.valid:
            by_train.setdefault(run.evidence.train, run)
    counted = list(by_train.values())
    standing = [run for run in runs if not run.is_set_aside]
    capsized = [run for run in standing if run.outcome is Outcome.CAPSIZED]
    undecided = [
        run
        for run in standing
        if run.outcome is Outcome.INCONCLUSIVE and (run.evidence.train not in by_train or run.evidence.roll.unsettled)
    ]

    by_sea = {sea: [run for run in counted if run.evidence.sea == sea] for sea in seas}
    wanted = {sea: max(0, method.runs_per_sea - len(valid)) for sea, valid in by_sea.items()}
    deciding = [
        within(
            method.runs,
            "Valid runs, each a different train" + (f", {sea.name} sea" if len(seas) > 1 else ""),
            len(valid),
            "",
            least=method.runs_per_sea,
        )
        for sea, valid in by_sea.items()
    ]
    deciding.append(
        within(
            method.survival, "Runs that capsized", len(capsized) if runs else None, "", most=0, note=_names(capsized)
        )
    )
    deciding.append(
        within(
            method.survival,
            "Inconclusive runs left open",
            len(undecided) if runs else None,
            "",
            most=0,
            note=_names(undecided),
        )
    )
    if method is not REVISED and not any(wanted.values()):
        repeat, wanted = _repeat_rule(by_sea, method, readings)
        deciding.append(repeat)

    if capsized:
        outcome, reasons = (
            Outcome.CAPSIZED,
            [f"{run.evidence.name}: {run.evidence.roll.reasons[0]}" for run in capsized],
        )
    elif all_met(deciding):
        outcome, reasons = Outcome.SURVIVED, []
    else:
        outcome = Outcome.INCONCLUSIVE
        reasons = [
            f"{count} more valid run{'s' * (count > 1)} needed" + (f" in the {sea.name} sea" if len(seas) > 1 else "")
            for sea, count in wanted.items()
            if count
        ] + [
            f"{run.evidence.name} is inconclusive and not "
            f"{'set aside' if run.evidence.roll.unsettled else 'yet repeated'}: {run.evidence.roll.reasons[0]}"
            for run in undecided
        ]
    return CaseVerdict(
        name=name,
        outcome=outcome,
        reasons=tuple(reasons),
        findings=(*deciding, *_over_runs(counted, capsized + undecided, seas, method)),
        runs=tuple(runs),
        counted=tuple(counted),
        undecided=tuple(undecided),
        wanted=wanted,
    )


def _names(runs: Sequence[RunVerdict]) -> str:
    return ", ".join(run.evidence.name for run in runs)


def _repeat_rule(
    by_sea: dict[Sea, list[RunVerdict]], method: Method, readings: Readings
) -> tuple[Finding, dict[Sea, int]]:
    """Method 1995, 3.4: more runs if none of the first ends heeled towards the damage."""
    first = [run.evidence for runs in by_sea.values() for run in runs[: method.runs_per_sea]]
    wanted = dict.fromkeys(by_sea, 0)
    towards = [run.name for run in first if (run.final_heel_deg or 0) > 0]
    if not towards:
        usual_deg = sum(run.starting_heel_deg or 0 for run in first) / len(first)
        further = {sea: runs[method.runs_per_sea :] for sea, runs in by_sea.items()}
        heeled = {
            sea: sum((run.evidence.starting_heel_deg or 0) >= usual_deg + readings.more_heel_deg for run in runs)
            for sea, runs in further.items()
        }
        wanted = {sea: max(0, REPEAT_RUNS - len(runs)) for sea, runs in further.items()}
        with_more_heel = {sea: max(0, REPEAT_RUNS_WITH_MORE_HEEL - count) for sea, count in heeled.items()}
        if any(heeled.values()):  # one way or the other, for both seas
            wanted = min(wanted, with_more_heel, key=lambda counts: sum(counts.values()))
    required = f"one such run; else {REPEAT_RUNS} more a sea, or {REPEAT_RUNS_WITH_MORE_HEEL} more with more heel"
    note = f"{towards[0]} does" if towards else "none of the first runs does"
    return holds("3.4", "A run ends heeled to the damage", required, not any(wanted.values()), note=note), wanted


def _over_runs(
    counted: list[RunVerdict], against: list[RunVerdict], seas: Sequence[Sea], method: Method
) -> list[Finding]:
    """Each check of a single run once, by the run that came nearest to its limit or went furthest beyond.

    The runs `against` the case are taken in with the criteria of roll that they missed.
    """
    pairs = [(finding, run) for run in counted for finding in (*run.findings, *run.places)]
    pairs += [
        (finding, run) for run in against for finding in run.evidence.roll.findings if finding.status is Status.NOT_MET
    ]
    groups: dict[tuple[str, str], list[tuple[Finding, RunVerdict]]] = {}
    for finding, run in pairs:
        of_sea = len(seas) > 1 and finding in run.sea.periods
        subject = finding.subject + (f", {run.evidence.sea.name} sea" if of_sea else "")
        groups.setdefault((finding.clause, subject), []).append((finding, run))
    unseen = [] if counted else [(method.tolerance, "Waves in each run"), (method.starting_heel, "Starting heel")]
    findings = [holds(clause, subject, "in every run", None, note="no valid run") for clause, subject in unseen]
    for (_, subject), group in groups.items():
        finding, run = min(group, key=lambda pair: pair[0].margin or 0)
        note = "every valid run" if finding.margin is None else run.evidence.name
        if finding is run.sea.hs and run.is_deviation:
            finding, note = replace(finding, status=Status.MET), f"{note}: deviation accepted by the witness"
        findings.append(replace(finding, subject=subject, note=note))
    return findings
