"""From the readings and records that model.toml gives to results with their uncertainty."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from acquisition import Channel
from basin.assessment.choice import Choice, choose
from basin.campaign.channels import Role
from basin.campaign.model_file import FromRecord, IncliningReadings, Swing, Timed, Uncertainties
from survival import InputError
from survival.model.decay import Decay, analyse_decay
from survival.model.inclining import Inclining, incline
from survival.model.swing import Cradle, bifilar_radius_m, knife_edge_radius_m
from survival.model.uncertainty import Measured, mean_of

CLOCK_SHARE = 1e-4


@dataclass(frozen=True, eq=False)
class Period:
    """With the `angle` and its `decay` if it comes from a record; else `each_s` has one for every timing."""

    period_s: Measured
    each_s: tuple[float, ...] = ()
    angle: Channel | None = None
    decay: Decay | None = None
    simulated: bool = False


def _angle(root: Path, given: FromRecord) -> tuple[Channel, bool]:
    assert given.record is not None
    if not (path := root / given.record).is_file():
        raise InputError(f"there is no file {given.record}")
    chosen = choose(Choice(path, given.channel, given.unit, given.rate_hz, given.start_s, given.end_s, None), Role.ROLL)
    return chosen.channel, chosen.simulated


def period_of(root: Path, given: Timed, known: Uncertainties) -> Period:
    if given.cycles:
        each_s = tuple(time_s / given.cycles for time_s in given.times_s)
        return Period(mean_of(each_s, each_within=known.stopwatch_s / given.cycles), each_s)
    angle, simulated = _angle(root, given)
    found = (decay := analyse_decay(angle.times, angle.values)).period_s
    within_s = math.hypot(found.within if found.within >= 0 else 0.02 * found.value, CLOCK_SHARE * found.value)
    return Period(Measured(found.value, within_s), (), angle, decay, simulated)


def inclining_of(root: Path, given: IncliningReadings, known: Uncertainties) -> Inclining:
    length_m, mass_share = known.length_mm / 1000, known.mass_percent / 100
    if given.length_m:
        tangents, instrument = np.array(given.readings_mm) / 1000 / given.length_m, length_m / given.length_m
    else:
        heel_deg = given.readings_deg or _means_deg(_angle(root, given)[0], given)
        tangents, instrument = np.tan(np.radians(heel_deg)), known.inclinometer_percent / 100
    return incline(
        given.weight_kg * np.array(given.shifts_m),
        tangents,
        mass_kg=Measured(given.mass_kg, mass_share * given.mass_kg),
        share=math.hypot(instrument, mass_share, length_m / max(length_m, float(np.ptp(given.shifts_m or [0])))),
        drop=given.drop and given.drop - 1,
    )


def _means_deg(heel: Channel, given: IncliningReadings) -> list[float]:
    spans = [heel.between(at_s - given.average_s / 2, at_s + given.average_s / 2).values for at_s in given.at_s]
    if not all(np.isfinite(each).any() for each in spans):
        raise InputError("the record has a gap at one of the times at_s")
    return [float(np.nanmean(each)) for each in spans]


def radius_of(given: Swing, period_s: Measured, known: Uncertainties) -> Measured:
    def length(value_m: float | None) -> Measured:
        return Measured(value_m, known.length_mm / 1000) if value_m else Measured(0.0)

    cradle = Cradle()
    if own := given.cradle:
        share = Measured(1.0, math.sqrt(2) * known.mass_percent / 100).times(own.mass_kg / own.model_kg)
        cradle = Cradle(mass=share, period_s=Measured(own.period_s, period_s.within), below_m=length(own.below_m))
    if given.rig == "bifilar":
        wires = {"length_m": length(given.length_m), "spacing_m": length(given.spacing_m)}
        return bifilar_radius_m(period_s=period_s, cradle=cradle, **wires)
    return knife_edge_radius_m(period_s=period_s, below_m=length(given.below_m), cradle=cradle)
