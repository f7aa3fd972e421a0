"""The programme as this tank would run it: whether it can, at which scales, and in how long."""

from dataclasses import dataclass

from basin.campaign.folder import Campaign
from basin.campaign.log import read_log
from basin.campaign.programme import PlannedTrain
from basin.campaign.terms import require_same_terms
from basin.control.capacity import Scales, drift_speed_m_s, fails, first_trains, scale_range, tank_findings
from basin.control.drives import STILL_S, calibration_drive, hindsight_s, longest_extension_s, run_out_s
from basin.control.inputs import latest_fits, shortcomings
from basin.control.people import Display
from basin.control.wiring import require_channels
from basin.instruments.fading import FADE_S
from survival import Finding
from survival.damage.calculation import Calculation

USUAL_PASSES, MOST_USUAL_PASSES = 1.5, 3


@dataclass(frozen=True, kw_only=True)
class Plan:
    """`trains` are those of the first runs of each case. The times are the tank's; `calibrating_s` is for one pass
    of each train, and `changeover_s` for the wait before each recording. `calibrations` says which are wanting."""

    trains: dict[str, list[PlannedTrain]]
    calculation: Calculation | None
    findings: list[Finding]
    calibrations: list[str]
    scales: Scales
    running_s: float
    extending_s: float
    calibrating_s: float
    changeover_s: float

    @property
    def feasible(self) -> bool:
        return not fails(self.findings)

    @property
    def usual_s(self) -> float:
        return self._total_s(USUAL_PASSES)

    @property
    def longest_s(self) -> float:
        """With every run extended to its limit, and none repeated."""
        return self._total_s(MOST_USUAL_PASSES) + self.extending_s

    def _total_s(self, passes: float) -> float:
        waiting_s = self.changeover_s * sum(map(len, self.trains.values()))
        return self.running_s + waiting_s + passes * (self.calibrating_s + waiting_s)


def make_plan(campaign: Campaign, display: Display) -> Plan:
    facility = campaign.facility
    require_same_terms(campaign, read_log(campaign.root))
    if facility.logger:
        require_channels(campaign)
    running_s = extending_s = calibrating_s = 0.0
    for case in campaign.cases:
        for train in first_trains(campaign, case):
            drive = calibration_drive(train, facility)
            model_m = facility.places_m[0] + drift_speed_m_s(campaign, case) / campaign.scale**0.5 * drive.window_end_s
            calibrating_s += STILL_S + drive.duration_s
            extending_s += longest_extension_s(campaign, train)
            running_s += STILL_S + drive.window_end_s + hindsight_s(campaign, train.scale) + FADE_S
            running_s += run_out_s(train, facility, model_m)
    with display.progress("damage cases", 1) as done:
        calculation = campaign.calculation(done)
    with display.progress("scales", 1) as done:
        scales = scale_range(campaign, done)
    return Plan(
        trains={case.name: first_trains(campaign, case) for case in campaign.cases},
        calculation=calculation,
        findings=campaign.setting(calculation) + tank_findings(campaign, campaign.scale),
        calibrations=shortcomings(facility, latest_fits(campaign)).in_words() if facility.logger else [],
        scales=scales,
        running_s=running_s,
        extending_s=extending_s,
        calibrating_s=calibrating_s,
        changeover_s=60 * facility.routine.changeover_minutes,
    )
