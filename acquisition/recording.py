"""All that is kept of one recording: what the journal and the run file both hold."""

from dataclasses import dataclass, field

import numpy as np

from acquisition.record import Attribute, Channel, Record


@dataclass(frozen=True, kw_only=True)
class Input:
    """A logged channel and its calibration: value = (count × volts_per_count − zero_v) × units_per_volt."""

    name: str
    role: str
    unit: str
    volts_per_count: float
    units_per_volt: float
    zero_v: float
    calibration: str
    position_m: float | None = None

    @property
    def gain(self) -> float:
        return self.volts_per_count * self.units_per_volt

    @property
    def offset(self) -> float:
        return -self.zero_v * self.units_per_volt


@dataclass(frozen=True, kw_only=True)
class Header:
    """What is known before the first sample. `texts` are whole documents, such as the input files."""

    rate_hz: float
    inputs: tuple[Input, ...]
    drive_rate_hz: float
    attributes: dict[str, Attribute] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Recording:
    """`counts` has a row a sample and a column an input; `drive_m` is the flap position that was sent."""

    header: Header
    drive_m: np.ndarray
    counts: np.ndarray

    def channel(self, name: str) -> Channel:
        """One signal in its unit."""
        column, each = next(pair for pair in enumerate(self.header.inputs) if pair[1].name == name)
        time_s = np.arange(len(self.counts)) / self.header.rate_hz
        return Channel(name, each.unit, self.counts[:, column] * each.gain + each.offset, time_s)

    def record(self) -> Record:
        return Record(tuple(self.channel(each.name) for each in self.header.inputs), self.header.attributes)

    def same_as(self, other: "Recording") -> bool:
        return (
            self.header == other.header
            and np.array_equal(self.drive_m, other.drive_m)
            and np.array_equal(self.counts, other.counts)
        )
