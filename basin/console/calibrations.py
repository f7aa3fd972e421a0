"""How far the probes and the outstanding wave trains are calibrated."""

from dataclasses import dataclass

from basin.assessment.campaign import Assessment
from basin.assessment.signals import measured
from basin.campaign.programme import Case, PlannedTrain
from basin.control.inputs import latest_fits, shortcomings
from basin.control.schedule import calibration_for, is_of, outstanding, shortfalls
from basin.tables import Listing, shown
from survival.modeltest.run import objection

CALIBRATED = "calibrated"


@dataclass(frozen=True, kw_only=True)
class TrainRow:
    """The figures are those of the pass that its run will repeat, or else of its last; at full scale."""

    case: str
    seed: int
    state: str
    passes: int
    figures: tuple[str, str, str]
    why: str

    @property
    def is_calibrated(self) -> bool:
        return self.state == CALIBRATED


@dataclass(frozen=True, kw_only=True)
class Calibrations:
    probes: Listing
    probes_are_missing: bool
    warnings: tuple[str, ...]
    trains: tuple[TrainRow, ...]


def calibrations_of(assessment: Assessment) -> Calibrations:
    campaign, fits = assessment.campaign, latest_fits(assessment.campaign)
    lacking, rows = shortcomings(campaign.facility, fits), []
    for probe in (each for each in campaign.facility.channel if each.role.is_probe):
        fit = fits.get(probe.name)
        state = "stale" if probe.name in lacking.stale else CALIBRATED if fit else "stated" if probe.gain else "to do"
        gain = fit.units_per_volt if fit else probe.units_per_volt
        when = f"{fit.utc[:16].replace('T', ' ')} UTC" if fit else str(probe.calibrated_on or "–")
        rows.append([probe.name, state, when, shown(probe.position_m, 2, "m"), shown(gain and gain * 1000, 3, "mm/V")])
    return Calibrations(
        probes=Listing(("Probe", "State", "When", "From the flap", "Gain"), rows, 3),
        probes_are_missing=bool(lacking.missing),
        warnings=tuple(lacking.in_words()),
        trains=tuple(_row(assessment, case, each) for case in campaign.cases for each in outstanding(assessment, case)),
    )


def _row(assessment: Assessment, case: Case, train: PlannedTrain) -> TrainRow:
    campaign = assessment.campaign
    passes = [each for each in assessment.calibrations if is_of(each, train, campaign)]
    good = calibration_for(passes, train, campaign)
    last = good or next((each for each in reversed(passes) if each.near), None)
    sea = measured(last.near) if last else None
    return TrainRow(
        case=case.name,
        seed=train.seed,
        state=CALIBRATED if good else "out of tolerance" if last else "to do",
        passes=len(passes),
        figures=(
            shown(sea.hs_m(campaign.settings.readings) if sea else None, 3, "m"),
            shown(sea.tp_s if sea else None, 2, "s"),
            shown(sea.tz_s if sea else None, 2, "s"),
        ),
        why="; ".join(map(objection, shortfalls(last, train, campaign))) if last else "",
    )
