"""A run file of a campaign, read by the roles of its channels."""

import json
import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from acquisition import Channel, RecordError
from acquisition.recording import Input, Recording
from acquisition.runfile import read_run
from basin.assessment.signals import sea_state
from basin.campaign.facility import Role
from basin.files import sha256
from wavegen import WaveAnalysis, WaveError
from wavegen.correction import Correction

MOST_KEPT = 64
_read: dict[tuple[str, str], "Recorded"] = {}


@dataclass(frozen=True, eq=False)
class Recorded:
    """`file` is its path within the campaign. Times are the file's own, at model scale."""

    file: str
    recording: Recording

    @classmethod
    def read(cls, root: Path, file: str) -> "Recorded":
        """The same bytes are read and analysed once, however many steps of a process ask for them."""
        key = (file, sha256(root / file))
        if key not in _read:
            if len(_read) >= MOST_KEPT:
                _read.clear()
            _read[key] = cls(file, read_run(root / file))
        return _read[key]

    def text(self, key: str) -> str:
        return str(self.recording.header.attributes.get(key, ""))

    def number(self, key: str) -> float:
        return float(self.recording.header.attributes[key])

    @property
    def name(self) -> str:
        return self.text("name")

    @property
    def seed(self) -> int:
        return int(self.number("seed"))

    @property
    def simulated(self) -> bool:
        return bool(self.number("simulated"))

    @property
    def window_s(self) -> tuple[float, float]:
        """One whole period of the train at the near probe; cut short if the flap was stopped early."""
        stopped_s = float(self.recording.header.attributes.get("stopped_s", math.inf))
        return self.number("window_start_s"), min(self.number("window_end_s"), stopped_s)

    @property
    def correction(self) -> Correction:
        table = json.loads(self.recording.header.texts["correction.json"])
        return Correction(tuple(table["frequency_hz"]), tuple(table["gain"]))

    @property
    def probes(self) -> list[Input]:
        fixed = [each for each in self.recording.header.inputs if each.role == Role.WAVE]
        return sorted(fixed, key=lambda each: each.position_m or 0)

    def channel(self, role: Role) -> Channel | None:
        """Of the fixed probes, the one nearest the flap."""
        inputs = self.probes if role is Role.WAVE else self.recording.header.inputs
        name = next((each.name for each in inputs if each.role == role), None)
        return None if name is None else self.recording.channel(name)

    def still_mean(self, role: Role) -> float | None:
        """The mean in still water, before the flap began to move."""
        channel, count = self.channel(role), round(self.number("still_s") * self.recording.header.rate_hz)
        return None if channel is None or len(channel.values) < count else float(channel.values[:count].mean())

    def sea_at(self, channel: Channel | None, *, later_s: float = 0.0) -> WaveAnalysis | None:
        """At full scale. None unless the probe followed the waves for one whole period of the train."""
        start_s, end_s = self.number("window_start_s") + later_s, self.number("window_end_s") + later_s
        stopped_s = float(self.recording.header.attributes.get("stopped_s", math.inf))
        if channel is None or end_s > min(stopped_s, len(channel.values) / self.recording.header.rate_hz):
            return None
        try:
            channel = channel.between(start_s, end_s)
            return sea_state(channel, scale=self.number("scale"), nominal_tp_s=self.number("nominal_tp_s"))
        except (RecordError, WaveError):
            return None

    @cached_property
    def near(self) -> WaveAnalysis | None:
        return self.sea_at(self.channel(Role.WAVE))

    @cached_property
    def at_model(self) -> WaveAnalysis | None:
        return self.sea_at(self.channel(Role.WAVE_AT_MODEL))

    @cached_property
    def places(self) -> list[WaveAnalysis | None]:
        """In a wave calibration, each probe over its own window, which begins once all waves have reached it."""
        return [self.sea_at(self.recording.channel(each.name), later_s=self.delay_s(each.name)) for each in self.probes]

    def delay_s(self, probe: str) -> float:
        return json.loads(self.recording.header.texts.get("probe_delays_s.json", "{}")).get(probe, 0.0)

    def drift_speed_m_s(self) -> float | None:
        """The mean over the window, at full scale."""
        drift, (start_s, end_s) = self.channel(Role.DRIFT), self.window_s
        if drift is None or drift.time_s is None:
            return None
        inside = (drift.time_s >= start_s) & (drift.time_s < end_s)
        if inside.sum() < 2:
            return None
        speed_m_s = np.ptp(drift.values[inside][[0, -1]]) / np.ptp(drift.time_s[inside])
        return float(speed_m_s) * math.sqrt(self.number("scale"))
