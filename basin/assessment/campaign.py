"""The assessment of a campaign, always afresh from its raw files."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import PurePath

from basin.assessment.footage import Footage, footage_in, sources_in
from basin.assessment.judging import Judge, decisions_in
from basin.assessment.measures import Measures, measure_run, measure_waves
from basin.assessment.recorded import Recorded
from basin.assessment.requirements import Requirements, before_testing, in_the_runs
from basin.campaign.evidence import Verification, verify
from basin.campaign.folder import Campaign
from basin.campaign.log import NOTE, Entry, Log, read_log
from basin.campaign.programme import Case
from basin.campaign.store import RUN, WAVES
from basin.campaign.terms import require_same_terms
from basin.model.proof import Proof, prove
from survival import InputError, Outcome
from survival.damage.calculation import Calculation
from survival.inputs import suggestion
from survival.modeltest.campaign import CampaignVerdict, check_records, judge_campaign
from survival.modeltest.case import CaseVerdict
from survival.modeltest.run import RunVerdict


@dataclass(frozen=True, eq=False)
class AssessedRun:
    recorded: Recorded
    calibration: Recorded | None
    measures: Measures


@dataclass(frozen=True, eq=False, kw_only=True)
class Assessment:
    """Only files that are as the log recorded them are read. `runs` are by name."""

    campaign: Campaign
    log: Log
    verification: Verification
    calibrations: tuple[Recorded, ...]
    runs: dict[str, AssessedRun]

    @cached_property
    def _judge(self) -> Judge:
        waves = [measure_waves(each, each.places) for each in self.calibrations]
        return Judge(self.campaign, decisions_in(self.log), waves, self.footage)

    @cached_property
    def footage(self) -> list[Footage]:
        """A video that is not as it was logged is there without its file."""
        sound = self.verification.sound
        return [each if each.file in sound else replace(each, file=None) for each in footage_in(self.log)]

    @property
    def recordings(self) -> list[Recorded]:
        return [*self.calibrations, *(run.recorded for run in self.runs.values())]

    def case_verdict(self, case: Case) -> CaseVerdict:
        return self._judge.verdict(case, [run.measures for run in self.runs.values()])

    def run_named(self, run: str) -> AssessedRun:
        """As a user names it: by its number, its name or its file."""
        name = f"run-{int(run):03d}" if run.isdecimal() else PurePath(run).stem
        if name not in self.runs:
            raise InputError(f"the campaign has no sound run '{run}'; {suggestion(name, self.runs)}")
        return self.runs[name]

    def verdict_on(self, name: str) -> tuple[CaseVerdict, RunVerdict]:
        case = self.case_verdict(
            next(each for each in self.campaign.cases if each.name == self.runs[name].measures.case)
        )
        return case, next(each for each in case.runs if each.evidence.name == name)

    def notes_on(self, name: str | None) -> list[Entry]:
        """With None, those on the campaign, and on any recording that is not a sound run."""
        notes = [each for each in self.log.events(NOTE) if each["text"]]
        return [each for each in notes if (each["run"] if each["run"] in self.runs else None) == name]

    def witnesses_of(self, name: str) -> list[str]:
        noted = [each["witness"] for each in self.log.events(NOTE) if each["run"] == name]
        return list(dict.fromkeys(filter(None, [self.runs[name].recorded.text("witness"), *noted])))

    def is_filmed(self, name: str) -> bool:
        return any(each.run == name and each.covers(self.runs[name].recorded.window_s) for each in self.footage)

    @property
    def evidence(self) -> dict[str, str]:
        """The SHA-256 of each input and raw file that is as it was logged."""
        documents = self.log.documents()
        return {name: digest for name, digest in self.verification.sound.items() if name not in documents}

    def evidence_faults(self) -> list[str]:
        return self.verification.faults_of_evidence(self.log)

    @cached_property
    def proofs(self) -> list[Proof]:
        return [prove(self.campaign, case) for case in self.campaign.cases]

    @cached_property
    def cases(self) -> list[CaseVerdict]:
        return [self.case_verdict(case) for case in self.campaign.cases]

    def requirements(self, calculation: Calculation | None) -> Requirements:
        counted = [run.evidence.name for case in self.cases for run in case.counted]
        capsized = [run.evidence.name for case in self.cases for run in case.runs if run.outcome is Outcome.CAPSIZED]
        filmed = bool(counted + capsized) and all(map(self.is_filmed, counted + capsized))
        runs, witnessed = (
            [self.runs[name].recorded for name in counted],
            [bool(self.witnesses_of(name)) for name in counted],
        )
        records, videos = check_records(self.cases, method=self.campaign.method, filmed=filmed)
        return {
            **before_testing(self.campaign, self.proofs, calculation),
            "runs": [*in_the_runs(self.campaign, runs, witnessed), records],
            "video": [videos],
        }

    def verdict(self, calculation: Calculation | None = None) -> CampaignVerdict:
        """The calculation has no say in the outcome, but without it compliance is not shown."""
        campaign = self.campaign
        made_up = [campaign.facility.is_virtual, campaign.model.simulated, *(each.simulated for each in self.proofs)]
        return judge_campaign(
            self.cases,
            method=campaign.method,
            requirements=[each for found in self.requirements(calculation).values() for each in found],
            evidence_faults=self.evidence_faults(),
            simulated=any(made_up) or any(each.simulated for each in self.recordings),
        )

    def with_runs(self, *recordings: Recorded) -> "Assessment":
        return replace(self, runs={**self.runs, **{each.name: self._assess(each) for each in recordings}})

    def with_new_run(self, recorded: Recorded) -> "Assessment":
        """One that this process has just logged, with its videos."""
        log = read_log(self.campaign.root)
        known = self.log.hashes()
        new = {name: digest for name, digest in log.hashes().items() if name not in known}
        verification = replace(self.verification, sound=self.verification.sound | new)
        return replace(self, log=log, verification=verification).with_runs(recorded)

    def _assess(self, run: Recorded) -> AssessedRun:
        if (source := sources_in(self.footage).get(run.name, "")) in self.verification.sound:
            run = replace(run, motions=Recorded.read(self.campaign.root, source))
        measures = measure_run(run, method=self.campaign.method.name, readings=self.campaign.settings.readings)
        waves = self._judge.calibration_of(measures)
        return AssessedRun(
            run, next((each for each in self.calibrations if waves and each.file == waves.file), None), measures
        )


def assess(campaign: Campaign) -> Assessment:
    log = read_log(campaign.root)
    require_same_terms(campaign, log)
    verification = verify(campaign.root, log)

    def sound(kind: str) -> list[Recorded]:
        files = [entry["file"] for entry in log.recordings(kind)]
        return [Recorded.read(campaign.root, file) for file in files if file in verification.sound]

    assessment = Assessment(
        campaign=campaign, log=log, verification=verification, calibrations=tuple(sound(WAVES)), runs={}
    )
    return assessment.with_runs(*sound(RUN))
