"""What a recording shows so far, by the code that judges it afterwards. None of it is a verdict."""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from acquisition import Channel, RecordError
from acquisition.quality import find_faults
from basin.assessment.signals import measured, moves, roll_verdict, sea_state
from basin.campaign.channels import Role
from basin.campaign.facility import DERIVED_CHANNELS
from basin.campaign.folder import Campaign
from basin.console.traces import spectrum_rows
from basin.control.feeds import SILENCE_S, Series
from basin.control.sight import Sight
from survival import Finding, RollVerdict
from survival.modeltest.methods import HEEL_LIMIT_DEG, Sea
from survival.modeltest.roll import spells
from survival.modeltest.seas import check_sea
from wavegen import SeaState, WaveAnalysis, WaveError

FAULTS_S, LATELY_S = 30.0, 10.0  # in a shorter stretch, a sound probe can seem clipped
ROLL_S = 4500.0  # at full scale: all of any usual run, and a bound on the work and the memory of a longer one
FEWEST_PERIODS = 10  # for a spectrum
MOVING, STILL = SOUND = ("moving", "still")
_MAY_REST = (Role.DEMAND, Role.FLAP, *DERIVED_CHANNELS)


@dataclass(frozen=True, eq=False, kw_only=True)
class SoFar:
    """`heeled_s` is how long mean heel has now been above its limit, and `health` has a word for each channel.

    `sea` is against the tolerances, which hold only once the whole window has been measured: `sea_is_whole`.
    """

    roll: RollVerdict | None
    roll_is_whole: bool
    heeled_s: float
    spectrum: np.ndarray | None
    sea: tuple[Finding, ...]
    sea_is_whole: bool
    health: dict[str, str]


def so_far(
    campaign: Campaign, sight: Sight, roll: Series | None, window_s: tuple[float, float] | None, *, is_flowing: bool
) -> SoFar:
    """`window_s` is on the recording's clock."""
    feeds, take, readings = sight.feeds, sight.take, campaign.settings.readings
    assert feeds is not None
    verdict, spectrum, sea, is_whole = None, None, tuple[Finding, ...](), False
    since_s = roll_since_s(roll, campaign.scale) if roll else 0.0
    if roll:
        verdict = roll_verdict(
            _channel(roll, since_s),
            scale=campaign.scale,
            method=campaign.method.name,
            window_s=window_s,
            readings=readings,
        )
    if take and window_s:
        near, nominal, end_s = feeds.of(Role.WAVE)[0], take.train.sea, window_s[1] - sight.extension_s
        waves = _waves(near, nominal, campaign.scale, window_s[0], min(end_s, sight.stopped_s))
        spectrum = spectrum_rows(waves, SeaState(hs_m=nominal.hs_m, tp_s=nominal.tp_s, gamma=nominal.gamma))
        sea = check_sea(measured(waves), nominal, method=campaign.method, readings=readings).findings
        is_whole = min(near.end_s, sight.stopped_s) >= end_s
    now_s = feeds.now_s if is_flowing else max(each.end_s for each in feeds.series.values())
    return SoFar(
        roll=verdict,
        roll_is_whole=since_s <= 0,
        heeled_s=_heeled_s(verdict) if verdict else 0.0,
        spectrum=spectrum,
        sea=sea,
        sea_is_whole=is_whole,
        health={name: _health(each, now_s) for name, each in feeds.all_series.items()},
    )


def roll_since_s(series: Series, scale: float) -> float:
    return series.end_s - ROLL_S / math.sqrt(scale)


def _channel(series: Series, since_s: float = -math.inf) -> Channel:
    time_s, values = series.since(since_s)
    return Channel(series.channel.name, series.channel.unit, values, time_s)


def _heeled_s(verdict: RollVerdict) -> float:
    heeled = spells(verdict.time_s, np.abs(verdict.mean_heel_deg) > HEEL_LIMIT_DEG)
    return heeled[-1][1] - heeled[-1][0] if heeled and heeled[-1][1] == verdict.time_s[-1] else 0.0


def _waves(near: Series, nominal: Sea, scale: float, start_s: float, end_s: float) -> WaveAnalysis | None:
    if (min(near.end_s, end_s) - start_s) * math.sqrt(scale) >= FEWEST_PERIODS * nominal.tp_s:
        with suppress(RecordError, WaveError):
            part = _channel(near, start_s).between(None, end_s)
            return sea_state(part, scale=scale, nominal_tp_s=nominal.tp_s, check_probe=False)
    return None


def _health(series: Series, now_s: float) -> str:
    channel, lately = _channel(series, series.end_s - FAULTS_S), series.last(LATELY_S)
    if now_s - series.end_s > SILENCE_S:
        return "SILENT"
    if len(lately) and not np.isfinite(lately).any():
        return "NO READING"
    if series.channel.role not in _MAY_REST and len(channel.values) > 1 and (faults := find_faults(channel)):
        return faults[-1].kind.upper()
    return MOVING if moves(lately) else STILL
