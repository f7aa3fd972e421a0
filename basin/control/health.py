"""Finding a dead sensor while the waves run, in time to save the rest of the run's tank time."""

import math
from collections.abc import Callable

import numpy as np

from acquisition import SourceError
from basin.assessment.signals import moves
from basin.campaign.channels import Role
from basin.campaign.folder import Campaign
from basin.campaign.programme import PlannedTrain
from basin.control.drives import travel_s
from basin.control.feeds import Feeds, Series
from survival.modeltest.methods import ORIGINAL
from wavegen.drive import ramp_s

LOOK_PERIODS = 10
FAINTEST = 0.1  # of the sea; a lull of ten periods keeps a third of it


class Health:
    """A channel without which the recording cannot count raises `SourceError`. Of any other it warns, once."""

    def __init__(
        self, campaign: Campaign, train: PlannedTrain, feeds: Feeds, *, with_model: bool, say: Callable[[str], object]
    ) -> None:
        facility, waves = campaign.facility, train.waves()
        self._say, self._least_m, self._look_s = say, FAINTEST * waves.sea.hs_m / 4, LOOK_PERIODS * waves.sea.tp_s
        roles = [Role.WAVE, Role.ARRAY] + [Role.WAVE_AT_MODEL, Role.ROLL, Role.HEAVE] * with_model
        self._due_s = {
            each: ramp_s(waves) + self._look_s + 1.5 * travel_s(train, facility, place_m or facility.places_m[0])
            for role in roles
            for each in feeds.of(role)
            for place_m in [each.channel.position_m]
        }
        places = feeds.of(Role.WAVE)
        self._needed = places[:1] if with_model or campaign.method is ORIGINAL else places
        if with_model:
            self._needed += feeds.of(Role.ROLL) * (not any(camera.motions for camera in facility.camera))
            self._needed += feeds.of(Role.WAVE_AT_MODEL) * (campaign.method is ORIGINAL)
        self._checked_s = -math.inf

    def check(self, started_s: float, now_s: float) -> None:
        """While the flap has been playing since `started_s`."""
        if now_s - self._checked_s < self._look_s / 4:
            return
        self._checked_s = now_s
        for series, due_s in list(self._due_s.items()):
            if series.end_s - started_s >= due_s and (fault := self._fault(series)):
                told = f"'{series.channel.name}' {fault} for the last {self._look_s:.0f} s"
                if series in self._needed:
                    raise SourceError(f"{told}; check the sensor and its wiring, and that the flap moves")
                del self._due_s[series]
                self._say(f"Warning: {told}. The recording goes on")

    def _fault(self, series: Series) -> str | None:
        values = series.last(self._look_s)
        if len(known := values[np.isfinite(values)]) <= len(values) / 4:
            return "has given hardly any reading"
        if Role(series.channel.role).is_probe:
            return None if moves(known) and known.std() >= self._least_m else "has shown no waves"
        return None if moves(known) else "has shown no motion"
