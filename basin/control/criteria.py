"""When a run ends. Its roll so far is judged by the code that judges it afterwards."""

import math
from collections.abc import Callable
from enum import StrEnum

import numpy as np

from acquisition import Channel
from basin.assessment.signals import roll_verdict
from basin.campaign.channels import Role
from basin.campaign.folder import Campaign
from basin.campaign.programme import PlannedTrain
from basin.control.drives import hindsight_s, longest_extension_s
from basin.control.feeds import Feeds
from survival import Outcome, RollVerdict
from survival.modeltest.capsize import is_beyond_recall
from survival.modeltest.methods import HEEL_LIMIT_DEG

# At full scale. Asked every moment whether it is stationary, a model on its way over would say yes in some lull.
EXTENSION_STEP_S = 300.0


class Ending(StrEnum):
    TIME_UP = "its time was up"
    LIMIT = "it was not stationary within its longest time"
    CAPSIZE = "the model capsized"
    DRIFT = "the model reached the end of the drift range"


class Criteria:
    """`extension_s` is how much longer than its window the run has lasted, at its last decision.

    `aim_s` is the same at its next.
    """

    def __init__(self, campaign: Campaign, train: PlannedTrain, feeds: Feeds, say: Callable[[str], object]) -> None:
        self._campaign, self._train, self._feeds, self._say = campaign, train, feeds, say
        self._roll, self._drift = (next(iter(feeds.of(role)), None) for role in (Role.ROLL, Role.DRIFT))
        self._root, self._judged_s = math.sqrt(train.scale), 0.0
        self.extension_s = self.aim_s = 0.0

    @property
    def model_m(self) -> float | None:
        """How far from the flap it is. One wrong sample does not move it."""
        values = self._drift.last(1.0) if self._drift else np.empty(0)
        return float(np.nanmedian(values)) if np.isfinite(values).any() else None

    def ending(self, window_s: tuple[float, float]) -> Ending | None:
        """`window_s` is one period of the train, on the recording's clock."""
        window_s = window_s[0], window_s[1] + self.aim_s
        if self._has_capsized(window_s):
            return Ending.CAPSIZE
        if (self.model_m or 0) >= self._campaign.facility.drift_end_m:
            return Ending.DRIFT
        heard_s = self._roll.end_s if self._roll else self._feeds.now_s
        if heard_s < window_s[1] + hindsight_s(self._campaign, self._train.scale):
            return None
        self.extension_s, verdict = self.aim_s, self._verdict(window_s)
        if verdict and verdict.outcome is Outcome.CAPSIZED:
            return Ending.CAPSIZE
        if not (verdict and verdict.unsettled):
            return Ending.TIME_UP
        if self.aim_s >= (most_s := longest_extension_s(self._campaign, self._train)) - 1e-6:
            return Ending.LIMIT
        self.aim_s = min(most_s, self.aim_s + EXTENSION_STEP_S / self._root)
        minutes = (self._train.duration_s + self.aim_s * self._root) / 60
        self._say(f"The run goes on to {minutes:.0f} minutes at full scale: {verdict.reasons[-1]}")
        return None

    def _has_capsized(self, window_s: tuple[float, float]) -> bool:
        """No criterion can be passed without a sample above the lower of the two limits, which is quicker to see."""
        readings = self._campaign.settings.readings
        if not self._roll or self._roll.end_s <= self._judged_s:
            return False
        lately_s = self._judged_s - 2 * readings.mean_heel_window_s / self._root
        self._judged_s = self._roll.end_s
        if not (np.abs(self._roll.since(lately_s)[1]) > HEEL_LIMIT_DEG).any():
            return False
        verdict = self._verdict(window_s)
        return bool(verdict and is_beyond_recall(verdict, method=self._campaign.method.name, readings=readings))

    def _verdict(self, window_s: tuple[float, float]) -> RollVerdict | None:
        """None if roll is to come from a video."""
        if not self._roll:
            return None
        time_s, roll_deg = self._roll.since(-math.inf)
        return roll_verdict(
            Channel("roll", "deg", roll_deg, time_s),
            scale=self._train.scale,
            method=self._campaign.method.name,
            window_s=window_s,
            readings=self._campaign.settings.readings,
        )
