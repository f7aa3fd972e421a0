"""All that a run file holds, whether it was recorded here or imported."""

from dataclasses import dataclass, field, replace

import numpy as np

from acquisition.record import Attribute


@dataclass(frozen=True, eq=False)
class Signal:
    """One series as it is stored: value = stored × gain + offset.

    `about` has `unit`, `gain`, `offset`, `rate_hz` and `start_s`, and whatever else is known of it. Only
    uneven samples have a `time_s`.
    """

    stored: np.ndarray
    about: dict[str, Attribute]
    time_s: np.ndarray | None = None

    def timed(self, time_s: np.ndarray, rate_hz: float) -> "Signal":
        even = np.abs(time_s[0] + np.arange(len(time_s)) / rate_hz - time_s).max() * rate_hz < 1e-3
        about = {**self.about, "rate_hz": rate_hz, "start_s": float(time_s[0])}
        return replace(self, about=about, time_s=None if even else time_s)


@dataclass(frozen=True, eq=False, kw_only=True)
class Run:
    """`signals` are by name, `texts` are whole documents, and `drive` is what the flap was sent."""

    attributes: dict[str, Attribute]
    signals: dict[str, Signal]
    texts: dict[str, str] = field(default_factory=dict)
    drive: Signal | None = None
