"""Whether a tank can run a campaign's trains, at its own scale or at any other. Figures are the tank's own."""

import math
import statistics
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from basin.campaign.folder import Campaign
from basin.campaign.programme import Case, PlannedTrain
from basin.campaign.settings import SCALES
from basin.control.drives import DRIVE_RATE_HZ, calibration_drive, probe_delays_s, run_extra_s, travel_s
from basin.control.wiring import least_rate_hz
from survival import Finding, Status
from survival.finding import reserve, within
from survival.modeltest.conformity import check_basin, check_model_size
from wavegen import Drive, wavenumber
from wavegen.breaking import breaking_share
from wavegen.dispersion import GRAVITY_M_S2

TANK = "tank"  # in place of a clause: the limit is this tank's, not the rule's
WEAKEST_FLAP = 0.75  # of linear theory
NEAR_MISS = 0.2
DEEP_WATER = 0.5  # of the wavelength
REFLECTED_ENERGY, SWAY_DRAG = 0.15, 1.5  # plausible for a damaged ferry beam on; not measured


def drift_speed_m_s(campaign: Campaign, case: Case) -> float:
    """At full scale: as given, or that at which drag, ½ρ·Cd·T·U², equals the waves' mean push, ρg·R²·(Hs/4)²."""
    if (given := campaign.settings.model.drift_speed_m_s) is not None:
        return given
    draught_m = case.condition.draught or campaign.ship.particulars.breadth / 4
    return campaign.settings.sea.hs_m / 4 * math.sqrt(2 * GRAVITY_M_S2 * REFLECTED_ENERGY / (SWAY_DRAG * draught_m))


def first_trains(campaign: Campaign, case: Case) -> list[PlannedTrain]:
    return [train for each in case.trains.values() for train in each[: campaign.method.runs_per_sea]]


def tank_findings(campaign: Campaign, scale: float) -> list[Finding]:
    trains = [replace(train, scale=scale) for case in campaign.cases for train in first_trains(campaign, case)]
    drives = [calibration_drive(train, campaign.facility) for train in trains]
    return [
        *_flap(campaign, trains, drives),
        *_waves(campaign, trains),
        *_drift(campaign, trains, drives),
        *_sources(campaign, scale),
    ]


def _flap(campaign: Campaign, trains: Sequence[PlannedTrain], drives: Sequence[Drive]) -> Iterator[Finding]:
    facility = campaign.facility
    demands = [
        [(demand, train.seed) for demand in facility.limits.demands(drive)]
        for train, drive in zip(trains, drives, strict=True)
    ]
    greatest = [max(of_kind, key=lambda pair: pair[0].needed) for of_kind in zip(*demands, strict=True)]
    for demand, seed in greatest:
        subject = f"Flap {demand.quantity} by theory"
        yield within(TANK, subject, demand.needed, demand.unit, most=demand.limit, note=f"seed {seed}")
    shares = [demand.needed / demand.limit for demand, _ in greatest]
    if (given := facility.wavemaker) and math.isfinite(given.traits.most_volts):
        peak_v = greatest[0][0].needed / 2 * abs(facility.flap.volts_per_m)
        shares.append(peak_v / given.traits.most_volts)
        yield within(TANK, "Wavemaker's output", peak_v, "V", most=given.traits.most_volts)
    note = f"a real flap may give only {WEAKEST_FLAP:g} of theory"
    yield within(
        TANK, "Share of these limits used", 100 * max(shares), "%", most=100 * WEAKEST_FLAP, note=note, advisory=True
    )
    if given and math.isfinite(given.traits.most_points):
        longest_s = max(
            drive.duration_s + max(0, run_extra_s(campaign, train) - max(probe_delays_s(train, facility).values()))
            for train, drive in zip(trains, drives, strict=True)
        )
        share = (longest_s * DRIVE_RATE_HZ + 1) / given.traits.most_points
        yield within(TANK, "Wavemaker's memory used", 100 * share, "%", most=100, note="by the longest run")


def _waves(campaign: Campaign, trains: Sequence[PlannedTrain]) -> Iterator[Finding]:
    depth_m = campaign.facility.basin.depth_m
    shares = {train.seed: 100 * breaking_share(train.waves(), depth_m=depth_m) for train in trains}
    steepest = max(shares, key=lambda seed: shares[seed])
    subject = "Steepest wave over the limit of breaking"
    # A few trains that break can be passed over. If most do, it is the sea that the tank cannot make.
    few = statistics.median(shares.values()) <= 100
    yield within(TANK, subject, shares[steepest], "%", most=100, note=f"seed {steepest}", advisory=few)
    peak_hz = min(math.sqrt(train.scale) / train.sea.tp_s for train in trains)
    share = depth_m * float(wavenumber(peak_hz, depth_m=depth_m)) / (2 * math.pi)
    yield within(TANK, "Depth over the peak's wavelength", 100 * share, "%", least=100 * DEEP_WATER, advisory=True)


def _drift(campaign: Campaign, trains: Sequence[PlannedTrain], drives: Sequence[Drive]) -> Iterator[Finding]:
    """An estimated speed is too rough to fail a plan by."""
    facility, train, root = campaign.facility, trains[0], math.sqrt(trains[0].scale)
    speed_m_s = max(drift_speed_m_s(campaign, case) for case in campaign.cases) / root
    estimated = campaign.settings.model.drift_speed_m_s is None
    in_waves_s = max(drive.window_end_s for drive in drives) - travel_s(train, facility, facility.places_m[0])
    room_m = facility.drift_end_m - facility.places_m[0]
    note = f"at {'an estimated ' * estimated}{speed_m_s:.3f} m/s"
    yield within(TANK, "Drift in a run", speed_m_s * in_waves_s, "m", most=room_m, note=note, advisory=estimated)
    if (more_s := (campaign.settings.sea.longest_s - train.duration_s) / root) > 0:
        yield within(
            TANK, "Drift in the longest run", speed_m_s * (in_waves_s + more_s), "m", most=room_m, advisory=True
        )
    yield within(
        TANK, "Furthest probe", facility.places_m[-1], "m", most=facility.drift_end_m, note="in the drift range"
    )
    if facility.carriage:
        yield within(TANK, "Carriage's speed", facility.carriage.speed_m_s, "m/s", least=2 * speed_m_s, advisory=True)


def _sources(campaign: Campaign, scale: float) -> Iterator[Finding]:
    for name, source in campaign.facility.sources.items():
        most_hz = source.traits.shared_rate_hz / len(campaign.facility.channels_on(name))
        least_hz = least_rate_hz(campaign, name, scale)
        yield within(TANK, f"Rate of '{name}'", source.rate_hz, "Hz", least=least_hz, most=most_hz)


def fails(findings: Sequence[Finding]) -> list[Finding]:
    return [each for each in findings if each.status is Status.NOT_MET and not each.advisory]


@dataclass(frozen=True)
class Scales:
    """The whole N of 1:N at which the tank can run the programme, and what rules out the next on either side.

    With none, `below` has what rules out the smallest model that the rule allows. `advised` also meet all advice.
    """

    possible: list[int]
    advised: list[int]
    below: list[Finding]
    above: list[Finding]


def scale_range(campaign: Campaign, done: Callable[[float], None]) -> Scales:
    """From the smallest model that the rule allows to ever larger ones, until the tank is too small."""
    ship, method, basin = campaign.ship, campaign.method, campaign.facility.basin
    scales = [each for each in reversed(SCALES) if not fails(check_model_size(ship, method=method, scale=each))]
    found = Scales(
        [], [], [], fails(check_model_size(ship, method=method, scale=scales[0] + 1 if scales else SCALES[0]))
    )
    for scale in scales:
        done((scales[0] - scale) / len(scales))
        findings = [
            *check_model_size(ship, method=method, scale=scale),
            *check_basin(ship, method=method, scale=scale, depth_m=basin.depth_m, width_m=basin.width_m),
            *tank_findings(campaign, scale),
        ]
        if not (failed := fails(findings)):
            found.possible.insert(0, scale)
            found.advised[:0] = [scale] * all(each.met for each in findings)
            found.below.clear()
        elif not found.possible and all(each.unit == "Hz" for each in failed):
            found.above[:] = failed  # a larger model has slower waves
        else:
            found.below[:] = found.below or failed
            # A seed gives another train at each scale, so a near miss by one says nothing of the next.
            if not all(each.note.startswith("seed") and reserve(each) > -NEAR_MISS for each in failed):
                break
    return found
