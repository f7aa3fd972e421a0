"""A run file of a campaign, read by the roles of its channels."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from acquisition import Channel, RecordError
from acquisition.record import Attribute
from acquisition.runfile import RunFile, run_image
from basin.assessment.signals import roll_verdict, sea_state
from basin.campaign.channels import Role
from survival import Outcome, Readings, RollVerdict
from survival.modeltest.capsize import as_cut_short
from survival.modeltest.methods import RUN_S
from wavegen import WaveAnalysis, WaveError
from wavegen.correction import Correction

MOST_KEPT = 64
_read: dict[tuple[str, str], "Recorded"] = {}


@dataclass(frozen=True, eq=False)
class Recorded:
    """`file` is its path within the campaign. Times are the file's own, at model scale.

    `motions` is a track from video that is judged in place of the logger's roll, heave and pitch.
    """

    file: str
    sha256: str
    content: RunFile
    motions: "Recorded | None" = None

    @classmethod
    def read(cls, root: Path, file: str, *, keep: bool = True) -> "Recorded":
        """If kept, the same bytes are analysed once, however many steps of a process ask for them."""
        image, digest = run_image(root / file)
        key = (file, digest)
        recorded = _read.get(key) or cls(*key, RunFile(image, Path(file).name))
        if keep and key not in _read:
            if len(_read) >= MOST_KEPT:
                _read.clear()
            _read[key] = recorded
        return recorded

    def text(self, key: str) -> str:
        return "" if (value := self.content.attributes.get(key)) is None else str(value)

    def number(self, key: str, default: float | None = None) -> float:
        if not isinstance(value := self.content.attributes.get(key), int | float):
            if default is None:
                raise RecordError(f"{self.file} is damaged: it does not give its {key}")
            return default
        return float(value)

    def document(self, name: str, default: Any) -> Any:
        """One of its JSON texts."""
        return default if (text := self.content.text(name)) is None else json.loads(text)

    @property
    def name(self) -> str:
        return self.text("name")

    @property
    def seed(self) -> int | None:
        return int(seed) if (seed := self.text("seed")) else None

    @property
    def train(self) -> str:
        """The same for two recordings only if their waves are: the seed, or a name given on import."""
        return self.text("train") or self.text("seed")

    @property
    def simulated(self) -> bool:
        return bool(self.number("simulated"))

    @property
    def imported(self) -> bool:
        return self.text("status") == "imported"

    @property
    def was_cut_short(self) -> bool:
        return not self.imported and (
            self.text("status") != "complete" or self.window_s[1] < self.number("window_end_s")
        )

    @property
    def window_s(self) -> tuple[float, float]:
        if (window_s := window_in(self.content.attributes)) is None:
            raise RecordError(f"{self.file} is damaged: it does not give its window")
        return window_s

    @property
    def correction(self) -> Correction:
        table = self.document("correction.json", None)
        return Correction(tuple(table["frequency_hz"]), tuple(table["gain"]))

    @cached_property
    def probes(self) -> dict[str, float | None]:
        """The place of each fixed probe, by its name, from the flap outwards."""
        places = {name: self.content.channels[name].get("position_m") for name in self.named(Role.WAVE)}
        return dict(sorted(places.items(), key=lambda pair: pair[1] or 0))

    def named(self, role: Role) -> list[str]:
        return [name for name, about in self.content.channels.items() if about.get("role") == role]

    def channel(self, role: Role) -> Channel | None:
        return (self.motions.logged(role) if self.motions else None) or self.logged(role)

    def logged(self, role: Role) -> Channel | None:
        """Of the fixed probes, the one nearest the flap."""
        names = self.probes if role is Role.WAVE else self.named(role)
        return next((self.content.channel(name) for name in names), None)

    @cached_property
    def roll(self) -> Channel:
        """Without samples if it was to come from a video, and did not."""
        return self.channel(Role.ROLL) or Channel("roll", "deg", np.empty(0), np.empty(0))

    def roll_verdict(self, *, method: str, readings: Readings) -> RollVerdict:
        """A capsize that the logger shows stands, whatever a video shows."""
        for roll in filter(None, [self.logged(Role.ROLL) if self.motions else None, self.roll]):
            verdict = roll_verdict(
                roll, scale=self.number("scale"), method=method, window_s=self.window_s, readings=readings
            )
            if verdict.outcome is Outcome.CAPSIZED:
                break
        return as_cut_short(verdict) if self.was_cut_short else verdict

    def starting_roll_deg(self) -> float | None:
        """The mean in still water, before the waves came; or what the tank's own log says."""
        if not math.isnan(declared_deg := self.number("declared_roll_deg", math.nan)):
            return declared_deg
        return None if (still := self.roll_in_still_water()) is None else float(still.mean())

    def roll_in_still_water(self) -> np.ndarray | None:
        roll = self.roll
        assert roll.time_s is not None
        first, last = np.searchsorted(
            roll.time_s, [self.number("still_start_s", 0), self.number("still_end_s", 0) - 1e-9]
        )
        still = roll.values[first:last]
        known = still[np.isfinite(still)]
        return known if len(known) > len(still) / 2 and last < len(roll.time_s) else None

    def sea_at(self, channel: Channel | None, *, later_s: float = 0.0, check: bool = True) -> WaveAnalysis | None:
        """At full scale. None unless the probe followed the waves for the whole of a window that is long enough."""
        start_s, end_s = self.number("window_start_s") + later_s, self.number("window_end_s") + later_s
        scale = self.number("scale")
        if channel is None or not covers(channel, start_s, end_s) or end_s > self.number("stopped_s", math.inf):
            return None
        try:
            if (end_s - start_s + 1 / channel.rate_hz) * math.sqrt(scale) < RUN_S:
                return None
            channel = channel.between(start_s, end_s)
            return sea_state(channel, scale=scale, nominal_tp_s=self.number("nominal_tp_s"), check_probe=check)
        except (RecordError, WaveError):
            return None

    @cached_property
    def near(self) -> WaveAnalysis | None:
        return self.sea_at(self.channel(Role.WAVE))

    def near_at_the_end(self) -> WaveAnalysis | None:
        """Over the last whole period of the train, in a run that was extended."""
        return self.sea_at(self.channel(Role.WAVE), later_s=self.extension_s)

    @property
    def extension_s(self) -> float:
        return max(0.0, self.window_s[1] - self.number("window_end_s"))

    @cached_property
    def at_model(self) -> WaveAnalysis | None:
        return self.sea_at(self.channel(Role.WAVE_AT_MODEL))

    @cached_property
    def places(self) -> list[WaveAnalysis | None]:
        return self.seas_by_place(check=True)

    def seas_by_place(self, *, check: bool) -> list[WaveAnalysis | None]:
        """In a wave calibration, each probe over its own window, which begins once all waves have reached it."""
        return [self.sea_at(self.content.channel(n), later_s=self.delay_s(n), check=check) for n in self.probes]

    def delay_s(self, probe: str) -> float:
        return self._delays_s.get(probe, 0.0)

    @cached_property
    def _delays_s(self) -> dict[str, float]:
        return self.document("probe_delays_s.json", {})

    def drift_speed_m_s(self) -> float | None:
        """The mean over the window, at full scale."""
        drift, (start_s, end_s) = self.channel(Role.DRIFT), self.window_s
        if drift is None or drift.time_s is None:
            return None
        inside = (drift.time_s >= start_s) & (drift.time_s < end_s) & np.isfinite(drift.values)
        if inside.sum() < 2:
            return None
        speed_m_s = np.ptp(drift.values[inside][[0, -1]]) / np.ptp(drift.time_s[inside])
        return float(speed_m_s) * math.sqrt(self.number("scale"))


def window_in(attributes: Mapping[str, Attribute]) -> tuple[float, float] | None:
    """The test proper, at the near probe: longer if the run went on until stationary, shorter if it was stopped."""
    times_s = {key: float(value) for key, value in attributes.items() if isinstance(value, int | float)}
    if not times_s.keys() >= {"window_start_s", "window_end_s"}:
        return None
    end_s = times_s.get("extended_to_s", times_s["window_end_s"])
    return times_s["window_start_s"], min(end_s, times_s.get("stopped_s", end_s))


def covers(channel: Channel, start_s: float, end_s: float) -> bool:
    """Whether it was recorded from the one time to the other, to within a sample."""
    time_s = channel.time_s
    if time_s is None or len(time_s) < 2:
        return False
    step_s = 1.5 * (time_s[-1] - time_s[0]) / (len(time_s) - 1)
    return bool(time_s[0] - step_s <= start_s and end_s <= time_s[-1] + step_s)
