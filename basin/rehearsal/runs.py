"""One rehearsed run, made and judged as a real one is. At full scale."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from survival import Outcome, Readings, judge_roll
from survival.dynamics.model import FloodingModel
from survival.modeltest.methods import HS_AIM, Sea
from wavegen import SeaState, make_train, wavenumber
from wavegen.drive import ramp_s

RATE_HZ = 8
OVER_DEG = 100.0  # beyond any reading of "turned over"


@dataclass(frozen=True, kw_only=True)
class Procedure:
    """A run that is not stationary goes on by `step_s` at a time. The model drifts in proportion to Hs."""

    method: str
    readings: Readings
    depth_m: float
    drift_per_s: float
    duration_s: float
    longest_s: float
    step_s: float


@dataclass(frozen=True, kw_only=True)
class Realisation:
    """One that sank has capsized. Its time is from the end of the ramp, and heel is towards the damage."""

    outcome: Outcome
    capsize_time_s: float | None
    max_roll_deg: float
    final_heel_deg: float
    deck_water_m3: float


def realise_each(model: FloodingModel, procedure: Procedure, sea: Sea, seeds: Sequence[int]) -> list[Realisation]:
    """The model drifts before the waves, and meets each at a lower frequency: the nearest that repeats with them."""
    aim, period_s = SeaState(hs_m=sea.hs_m * HS_AIM, tp_s=sea.tp_s, gamma=sea.gamma), math.ceil(procedure.duration_s)
    trains = [make_train(aim, seed=seed, period_s=period_s) for seed in seeds]
    k = wavenumber(trains[0].frequency_hz, depth_m=procedure.depth_m)
    met_hz = trains[0].frequency_hz - k * procedure.drift_per_s * sea.hs_m / math.tau
    factors, count, found = model.forcing(met_hz, k), period_s * RATE_HZ, []
    index = np.minimum(np.rint(np.abs(met_hz) * period_s).astype(int), count // 2)
    for train in trains:
        waves, lines = factors * train.amplitude_m, np.zeros((len(factors), count // 2 + 1), dtype=complex)
        for row, each in zip(lines, np.where(met_hz < 0, waves.conj(), waves), strict=True):
            np.add.at(row, index, each)
        found.append(_realise(model, procedure, np.fft.irfft(lines, count).T * (count / 2), ramp_s(train)))
    return found


def _realise(model: FloodingModel, procedure: Procedure, period: np.ndarray, rising_s: float) -> Realisation:
    state, heel_deg, water_m3, length_s = (
        model.calm.copy(),
        np.array([model.heel_deg]),
        np.empty(0),
        procedure.duration_s,
    )
    if abs(model.heel_deg) > OVER_DEG:
        return Realisation(
            outcome=Outcome.CAPSIZED, capsize_time_s=0.0, max_roll_deg=180.0, final_heel_deg=180.0, deck_water_m3=0.0
        )
    while True:
        rows = np.arange(round((rising_s + length_s + procedure.readings.mean_heel_window_s / 2) * RATE_HZ))
        rows = rows[len(heel_deg) - 1 :]
        forcing = period.take(rows, axis=0, mode="wrap")
        ramp = rows[rows < rising_s * RATE_HZ]
        forcing[: len(ramp)] *= np.square(np.sin(np.pi / 2 * ramp / (rising_s * RATE_HZ)))[:, None]
        motions = model.advance(state, forcing, interval_s=1 / RATE_HZ, until_deg=OVER_DEG)
        heel_deg, water_m3 = np.append(heel_deg, motions.heel_deg), np.append(water_m3, motions.deck_water_m3)
        time_s = np.arange(len(heel_deg)) / RATE_HZ - rising_s
        verdict = judge_roll(
            time_s, heel_deg, faults=(), method=procedure.method, window_s=(0, length_s), readings=procedure.readings
        )
        lost = motions.sunk or abs(heel_deg[-1]) > OVER_DEG
        if lost or verdict.outcome is Outcome.CAPSIZED or not verdict.unsettled or length_s >= procedure.longest_s:
            break
        length_s = min(procedure.longest_s, length_s + procedure.step_s)
    capsize_s = time_s[-1] if lost and verdict.capsize_time_s is None else verdict.capsize_time_s
    return Realisation(
        outcome=Outcome.CAPSIZED if lost else verdict.outcome,
        capsize_time_s=None if capsize_s is None else max(0.0, float(capsize_s)),
        max_roll_deg=float(np.abs(heel_deg).max()),
        final_heel_deg=float(heel_deg[-1]) if verdict.final_heel_deg is None else verdict.final_heel_deg,
        deck_water_m3=float(water_m3.mean()),
    )
