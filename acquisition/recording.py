"""One logger's recording, as the journal holds it."""

from dataclasses import asdict, dataclass, field

import numpy as np

from acquisition.record import Attribute
from acquisition.run import Run, Signal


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

    def as_run(self) -> Run:
        header, signals = self.header, {}
        for column, each in enumerate(header.inputs):
            about = {key: value for key, value in asdict(each).items() if value is not None and key != "name"}
            about |= {"gain": each.gain, "offset": each.offset, "rate_hz": header.rate_hz, "start_s": 0.0}
            signals[each.name] = Signal(self.counts[:, column].astype("<i2"), about)
        drive = Signal(self.drive_m.astype("<f4"), {"unit": "m", "rate_hz": header.drive_rate_hz})
        return Run(attributes=header.attributes, signals=signals, texts=header.texts, drive=drive)
