"""The assessment of a campaign, always afresh from its raw files."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from basin.assessment.recorded import Recorded
from basin.assessment.signals import PROBE_FAULT, measured, roll_verdict
from basin.campaign.evidence import REPORT, RESULTS, Verification, verify
from basin.campaign.facility import Role
from basin.campaign.folder import Campaign
from basin.campaign.log import Log, read_log
from basin.campaign.programme import Case
from basin.campaign.store import RUN, WAVES
from basin.campaign.terms import require_same_terms
from survival.damage.calculation import Calculation
from survival.modeltest.campaign import CampaignVerdict, judge_campaign
from survival.modeltest.case import CaseVerdict, judge_case
from survival.modeltest.run import Decision, RunEvidence
from wavegen import WaveAnalysis

SET_ASIDE, ACCEPTED = "set aside", "accepted"


@dataclass(frozen=True, eq=False)
class AssessedRun:
    recorded: Recorded
    calibration: Recorded | None
    at_model: WaveAnalysis | None
    evidence: RunEvidence


@dataclass(frozen=True, eq=False, kw_only=True)
class Assessment:
    """Only files that are as the log recorded them are read. `runs` are by name."""

    campaign: Campaign
    log: Log
    verification: Verification
    calibrations: tuple[Recorded, ...]
    runs: dict[str, AssessedRun]

    def case_verdict(self, case: Case) -> CaseVerdict:
        return judge_case(
            case.name,
            [run.evidence for run in self.runs.values() if run.recorded.text("case") == case.name],
            seas=case.seas,
            method=self.campaign.method,
            starting_heel_deg=case.starting_heel_deg,
            readings=self.campaign.settings.readings,
        )

    def evidence_faults(self) -> list[str]:
        """The input files may be edited and the report written again, so these are no faults here."""
        return self.verification.faults(apart_from=(*self.log.inputs(), REPORT, RESULTS))

    def verdict(self, calculation: Calculation | None = None) -> CampaignVerdict:
        """The calculation has no say in the outcome, but without it compliance is not shown."""
        recorded = [*self.calibrations, *(run.recorded for run in self.runs.values())]
        return judge_campaign(
            [self.case_verdict(case) for case in self.campaign.cases],
            method=self.campaign.method,
            setting=self.campaign.setting(calculation),
            documents=("calculations",) if calculation else (),
            evidence_faults=self.evidence_faults(),
            simulated=self.campaign.facility.is_virtual or any(each.simulated for each in recorded),
        )

    def with_run(self, recorded: Recorded) -> "Assessment":
        return replace(self, runs={**self.runs, recorded.name: self._assess(recorded)})

    def _assess(self, run: Recorded) -> AssessedRun:
        campaign = self.campaign
        case = next(case for case in campaign.cases if case.name == run.text("case"))
        calibration = next((each for each in self.calibrations if each.file == run.text("calibration")), None)
        roll, at_model = run.channel(Role.ROLL), run.at_model
        assert roll is not None  # no run is made without it
        verdict = roll_verdict(
            roll,
            scale=campaign.scale,
            method=campaign.method.name,
            window_s=run.window_s,
            readings=campaign.settings.readings,
        )
        starting_deg, final_deg = (
            None if roll_deg is None else case.damage.sign * roll_deg
            for roll_deg in (run.still_mean(Role.ROLL), verdict.final_heel_deg)
        )
        evidence = RunEvidence(
            name=run.name,
            train=str(run.seed),
            sea=next(sea for sea in case.seas if sea.name == run.text("sea")),
            roll=verdict,
            near=measured(run.near),
            at_model=measured(at_model) if _shows_waves(at_model, run.near) else None,
            places=tuple(map(measured, calibration.places)) if calibration else (),
            starting_heel_deg=starting_deg,
            final_heel_deg=final_deg,
            motions_missing=tuple(str(r) for r in (Role.HEAVE, Role.PITCH, Role.DRIFT) if not _moves(run, r)),
            spoiled_by=tuple(_spoilers(run, campaign)),
            accepted=self._decision(ACCEPTED, run.name),
            set_aside=self._decision(SET_ASIDE, run.name),
        )
        return AssessedRun(run, calibration, at_model, evidence)

    def _decision(self, event: str, run: str) -> Decision | None:
        entry = next((each for each in reversed(self.log.events(event)) if each["run"] == run), None)
        if entry is None:
            return None
        return Decision(reason=entry["reason"], witness=entry["witness"], model_fault=entry["model_fault"])


def _spoilers(run: Recorded, campaign: Campaign) -> Iterator[str]:
    """What makes a run no test, whatever its roll and its sea seem to be."""
    yield from (
        f"the near {warning[4:]}"
        for warning in (run.near.warnings if run.near else ())
        if warning.startswith(PROBE_FAULT)
    )
    if (drift := run.channel(Role.DRIFT)) and drift.time_s is not None:
        beach_m = campaign.facility.basin.length_m - campaign.ship.particulars.breadth / campaign.scale
        if (there := (drift.values >= beach_m) & (drift.time_s < run.window_s[1])).any():
            yield f"the model reached the beach at {drift.time_s[there.argmax()] * campaign.scale**0.5:.0f} s"


def _shows_waves(at_model: WaveAnalysis | None, near: WaveAnalysis | None) -> bool:
    """A probe that is out of the water still has a spectrum: that of its noise."""
    return at_model is not None and (near is None or at_model.hm0_m > near.hm0_m / 4)


def _moves(run: Recorded, role: Role) -> bool:
    """Whether the channel is there and shows more than noise, which differs as much from sample to sample."""
    channel = run.channel(role)
    return channel is not None and len(channel.values) > 2 and channel.values.std() > np.diff(channel.values).std()


def assess(campaign: Campaign) -> Assessment:
    log = read_log(campaign.root)
    require_same_terms(campaign, log)
    verification = verify(campaign.root, log)

    def sound(kind: str) -> list[Recorded]:
        files = [entry["file"] for entry in log.events("started") if entry["kind"] == kind]
        return [Recorded.read(campaign.root, file) for file in files if file in verification.sound]

    assessment = Assessment(
        campaign=campaign, log=log, verification=verification, calibrations=tuple(sound(WAVES)), runs={}
    )
    for recorded in sound(RUN):
        assessment = assessment.with_run(recorded)
    return assessment
