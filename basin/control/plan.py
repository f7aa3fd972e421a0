"""Whether this tank can run the programme, and how long it will take."""

from dataclasses import dataclass, replace

from basin.campaign.folder import Campaign
from basin.campaign.log import read_log
from basin.campaign.programme import PlannedTrain
from basin.campaign.terms import require_same_terms
from basin.control.drives import drive_for
from basin.control.people import Display
from basin.control.recorder import STILL_S, after_s
from basin.control.rig import SAMPLES_PER_SHORTEST_WAVE, highest_wave_hz, require_channels
from basin.instruments.keysight_33500b import MOST_POINTS, MOST_VOLTS
from basin.instruments.keysight_u2300a import SHARED_RATE_HZ
from survival import Finding, Status
from survival.damage.calculation import Calculation
from survival.finding import within

TANK = "tank"  # in place of a clause: the limit is this tank's, not the rule's
WEAKEST_FLAP = 0.75  # of linear theory


@dataclass(frozen=True)
class Plan:
    """`trains` are those of the first runs of each case. The times are the tank's, without waiting for calm."""

    trains: dict[str, list[PlannedTrain]]
    calculation: Calculation | None
    findings: list[Finding]
    running_s: float
    calibrating_s: float

    @property
    def feasible(self) -> bool:
        return not any(finding.status is Status.NOT_MET and not finding.advisory for finding in self.findings)


def make_plan(campaign: Campaign, display: Display) -> Plan:
    facility = campaign.facility
    require_same_terms(campaign, read_log(campaign.root))
    if facility.logger:
        require_channels(campaign)
    trains = {
        case.name: [train for each in case.trains.values() for train in each[: campaign.method.runs_per_sea]]
        for case in campaign.cases
    }
    every = [train for each in trains.values() for train in each]
    demands, points, running_s, calibrating_s = [], 0, 0.0, 0.0
    for train in every:
        drive = drive_for(train, facility, to_all_probes=True)
        demands.append([(demand, train.seed) for demand in facility.limits.demands(drive)])
        points = max(points, len(drive.position_m))
        calibrating_s += STILL_S + drive.duration_s
        running_s += STILL_S + drive_for(train, facility).duration_s + after_s(train, facility)

    with display.progress("damage cases", 1) as done:
        calculation = campaign.calculation(done)
    findings = campaign.setting(calculation)
    greatest = [max(of_kind, key=lambda pair: pair[0].needed) for of_kind in zip(*demands, strict=True)]
    for demand, seed in greatest:
        subject = f"Flap {demand.quantity} by theory"
        findings.append(within(TANK, subject, demand.needed, demand.unit, most=demand.limit, note=f"seed {seed}"))
    used = max(100 * demand.needed / demand.limit for demand, _ in greatest)
    weak = within(TANK, "Share of the flap's limits used", used, "%", most=100 * WEAKEST_FLAP, advisory=True)
    findings.append(replace(weak, note=f"a real flap may give only {WEAKEST_FLAP:g} of theory"))
    if facility.wavemaker:
        peak_v = greatest[0][0].needed / 2 * abs(facility.flap.volts_per_m)
        findings.append(within(TANK, "Generator's output", peak_v, "V", most=MOST_VOLTS))
        findings.append(within(TANK, "Generator's memory used", 100 * points / MOST_POINTS, "%", most=100))
    if facility.logger:
        least_hz = SAMPLES_PER_SHORTEST_WAVE * highest_wave_hz(campaign)
        most_hz = SHARED_RATE_HZ // len(facility.channel)
        findings.append(within(TANK, "Logger's rate", facility.logger.rate_hz, "Hz", least=least_hz, most=most_hz))
    return Plan(trains, calculation, findings, running_s, calibrating_s)
