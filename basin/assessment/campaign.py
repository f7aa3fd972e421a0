"""The assessment of a campaign, always afresh from its raw files."""

from dataclasses import dataclass, replace
from functools import cached_property

from basin.assessment.judging import Judge, decisions_in
from basin.assessment.measures import Measures, measure_run, measure_waves
from basin.assessment.recorded import Recorded
from basin.campaign.evidence import Verification, verify
from basin.campaign.folder import Campaign
from basin.campaign.log import Log, read_log
from basin.campaign.programme import Case
from basin.campaign.store import RUN, WAVES
from basin.campaign.terms import require_same_terms
from survival.damage.calculation import Calculation
from survival.modeltest.campaign import CampaignVerdict, judge_campaign
from survival.modeltest.case import CaseVerdict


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
        return Judge(self.campaign, decisions_in(self.log), waves)

    @property
    def recordings(self) -> list[Recorded]:
        return [*self.calibrations, *(run.recorded for run in self.runs.values())]

    def case_verdict(self, case: Case) -> CaseVerdict:
        return self._judge.verdict(case, [run.measures for run in self.runs.values()])

    def evidence_faults(self) -> list[str]:
        return self.verification.faults_of_evidence(self.log)

    def verdict(self, calculation: Calculation | None = None) -> CampaignVerdict:
        """The calculation has no say in the outcome, but without it compliance is not shown."""
        return judge_campaign(
            [self.case_verdict(case) for case in self.campaign.cases],
            method=self.campaign.method,
            setting=self.campaign.setting(calculation),
            documents=("calculations",) if calculation else (),
            evidence_faults=self.evidence_faults(),
            simulated=self.campaign.facility.is_virtual or any(each.simulated for each in self.recordings),
        )

    def with_runs(self, *recordings: Recorded) -> "Assessment":
        return replace(self, runs={**self.runs, **{each.name: self._assess(each) for each in recordings}})

    def _assess(self, run: Recorded) -> AssessedRun:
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
