"""Signals as a screen draws them: at the scale that people think of them in, and thinned without losing a peak."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from acquisition import Channel, units
from basin.campaign.channels import Role
from survival import RollVerdict
from wavegen import SeaState, WaveAnalysis, jonswap

_AT_FULL_SCALE = (Role.WAVE, Role.ARRAY, Role.WAVE_AT_MODEL, Role.HEAVE, Role.DECK_WATER)
_FIRST = (Role.ROLL, Role.WAVE_AT_MODEL, Role.HEAVE, Role.PITCH, Role.DRIFT)
_LAST = (Role.WAVE, Role.ARRAY, Role.DEMAND, Role.FLAP, "drift_speed", "carriage", "carriage_demand", Role.OTHER)


@dataclass(frozen=True, eq=False)
class Trace:
    """The first of `rows` is time at full scale. A NaN is a gap. `unit` says the scale too."""

    name: str
    unit: str
    rows: np.ndarray


def in_order(roles: Mapping[str, str], near: str | None) -> list[str]:
    """Names, with the near probe and the model's motions first, and the machinery last."""
    ranks: dict[str, int] = {role: rank for rank, role in enumerate((*_FIRST, "", *_LAST))}
    return sorted(roles, key=lambda name: 0.5 if name == near else ranks.get(roles[name], ranks[""]))


def trace_of(channel: Channel, role: str, *, scale: float, bins: int) -> Trace:
    """Waves and motions are shown at full scale, and what belongs to the tank as it was measured."""
    assert channel.time_s is not None
    time_s, values = thinned(channel.time_s, channel.values, bins)
    unit = channel.unit or "no unit"
    if role in _AT_FULL_SCALE and (power := units.froude_power(unit)):
        values, unit = values * scale**power, f"{unit}, full scale"
    elif unit not in ("deg", "V"):
        unit = f"{unit}, model scale"
    return Trace(channel.name, unit, np.array([time_s * math.sqrt(scale), values]))


def with_mean_heel(roll: Trace, verdict: RollVerdict | None) -> Trace:
    mean_deg = np.full(roll.rows.shape[1], np.nan)
    if verdict and len(verdict.time_s):
        mean_deg = np.interp(roll.rows[0], verdict.time_s, verdict.mean_heel_deg, left=np.nan, right=np.nan)
    return Trace(roll.name, roll.unit, np.vstack([roll.rows, np.where(np.isnan(roll.rows[1]), np.nan, mean_deg)]))


def thinned(time_s: np.ndarray, values: np.ndarray, bins: int) -> tuple[np.ndarray, np.ndarray]:
    """The least and the greatest sample of each bin, in their order. No line is drawn across what is missing."""
    if len(values) < 2:
        return time_s, values
    steps_s, missing = np.diff(time_s), np.isnan(values)
    size = math.ceil(len(values) / bins)
    spare, starts = -len(values) % size, np.arange(0, len(values), size)

    def binned(row: np.ndarray) -> np.ndarray:
        return np.pad(row, (0, spare), mode="edge").reshape(-1, size)

    picks = [
        binned(np.where(missing, np.inf, values)).argmin(axis=1),
        binned(np.where(missing, -np.inf, values)).argmax(axis=1),
        binned(missing).argmax(axis=1)[holed := binned(missing).any(axis=1)],
    ]
    kept = np.unique(
        np.concatenate([picks[0] + starts, picks[1] + starts, picks[2] + starts[holed], [0, len(steps_s)]])
    )
    jumps = np.flatnonzero(steps_s > 3 * np.median(steps_s[:: 1 + len(steps_s) // 1000]))
    places, firsts = np.unique(np.searchsorted(kept, jumps, side="right"), return_index=True)
    jumps = jumps[firsts]
    return np.insert(time_s[kept], places, time_s[jumps] + steps_s[jumps] / 2), np.insert(values[kept], places, np.nan)


def spectrum_rows(measured: WaveAnalysis | None, nominal: SeaState) -> np.ndarray:
    """Frequency, then the measured and the nominal density, at full scale."""
    frequency_hz = np.linspace(*nominal.band_hz, 180)
    density = np.full(len(frequency_hz), np.nan)
    if measured:
        density = np.interp(frequency_hz, *measured.smoothed(), left=np.nan, right=np.nan)
    return np.array([frequency_hz, density, jonswap(frequency_hz, nominal)])
