"""Naming the train of an imported record, so that a repeated one counts once and finds its calibration."""

import math
from dataclasses import dataclass

import numpy as np

from acquisition import Channel, RecordError
from basin.assessment.recorded import Recorded
from basin.campaign.channels import Role
from basin.campaign.folder import Campaign
from basin.campaign.programme import PlannedTrain
from survival.modeltest.methods import Sea
from wavegen.likeness import Likeness, likeness, thinned


@dataclass(frozen=True)
class Named:
    """`how` finishes the words "the train is"."""

    train: str
    how: str


@dataclass(frozen=True, eq=False)
class _Known:
    train: str
    source: str
    waves: np.ndarray


class Trains:
    """Those of one sea that a campaign knows: from its recordings, and from its plan."""

    def __init__(self, campaign: Campaign, sea: Sea, recordings: list[Recorded]) -> None:
        self._campaign, self._sea = campaign, sea
        self._tp_s = sea.tp_s / math.sqrt(campaign.scale)
        planned = {train for case in campaign.cases for train in case.trains.get(sea, ())}
        self._planned = [self._of_seed(train.seed) for train in sorted(planned, key=lambda train: train.seed)]
        self._recorded: dict[str, _Known] = {}
        for recorded in recordings:
            self.add(recorded)

    def add(self, recorded: Recorded) -> None:
        """Of each train, the longest record is kept."""
        if not math.isclose(recorded.number("nominal_tp_s"), self._sea.tp_s):
            return
        start_s, end_s = recorded.window_s
        span_s = recorded.number("waves_start_s", start_s), recorded.number("waves_end_s", end_s)
        waves, known = self.waves_of(recorded.channel(Role.WAVE), *span_s), self._recorded.get(recorded.train)
        if waves is not None and (known is None or len(waves) > 1.2 * len(known.waves)):
            self._recorded[recorded.train] = _Known(recorded.train, recorded.name, waves)

    def waves_of(self, probe: Channel | None, start_s: float, end_s: float) -> np.ndarray | None:
        try:
            span = probe.between(start_s, end_s) if probe else None
            return thinned(span.evenly_sampled()[0], rate_hz=span.rate_hz, tp_s=self._tp_s) if span else None
        except RecordError:
            return None

    def compare(self, one: np.ndarray, other: np.ndarray) -> Likeness:
        depth_m = self._campaign.facility.basin.depth_m
        return likeness(one, other, tp_s=self._tp_s, gamma=self._sea.gamma, depth_m=depth_m)

    def name(self, waves: np.ndarray | None, *, seed: int | None, unused: str) -> Named:
        """The waves come before a stated seed, since the same train under two seeds would count twice."""
        stated = None if seed is None else str(seed)
        if waves is None:
            return Named(stated, "stated") if stated else Named(unused, "not known, for want of waves")
        for known in (self._recorded.values(), self._planned):
            compared = [(self.compare(waves, each.waves), each) for each in known]
            if same := [pair for pair in compared if pair[0].same]:
                found, best = max(same, key=lambda pair: pair[0].correlation)
                return Named(best.train, f"that of {best.source} (correlation {found.correlation:.2f})")
        if stated in self._recorded:
            raise RecordError(f"its waves are not those of {self._recorded[stated].source}, which has seed {seed} too")
        return Named(stated, "stated") if stated else Named(unused, "like none before it")

    def _of_seed(self, seed: int) -> _Known:
        """Two periods, so that a record can begin anywhere in one."""
        campaign = self._campaign
        train = PlannedTrain(self._sea, seed, campaign.scale, campaign.settings.sea.run_minutes * 60).waves()
        rate_hz = math.ceil(10 / self._tp_s)
        twice = np.tile(train.elevation_m(rate_hz=rate_hz), 2)
        return _Known(str(seed), f"the planned seed {seed}", thinned(twice, rate_hz=rate_hz, tp_s=self._tp_s))
