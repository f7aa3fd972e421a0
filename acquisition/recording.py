"""What is known of a recording before its first sample."""

from dataclasses import asdict, dataclass, field

from acquisition.record import Attribute


@dataclass(frozen=True, kw_only=True)
class Input:
    """A logged channel and its calibration: value = (count × volts_per_count − zero_v) × units_per_volt.

    `calibrated_zero_v` is the zero that the calibration gave, if the channel was zeroed again in still water.
    """

    name: str
    role: str
    unit: str
    volts_per_count: float
    units_per_volt: float
    zero_v: float
    calibration: str
    calibrated_on: str | None = None
    calibrated_zero_v: float | None = None
    position_m: float | None = None

    @property
    def gain(self) -> float:
        return self.volts_per_count * self.units_per_volt

    @property
    def offset(self) -> float:
        return -self.zero_v * self.units_per_volt


@dataclass(frozen=True, kw_only=True)
class Stream:
    """The inputs of one source. Its first sample was taken at `start_s` on the recording's clock."""

    source: str
    rate_hz: float
    start_s: float
    inputs: tuple[Input, ...]

    def about(self, each: Input) -> dict[str, Attribute]:
        """The attributes of one of its channels in a run file."""
        own = {key: value for key, value in asdict(each).items() if value is not None and key != "name"}
        timing = {"source": self.source, "rate_hz": self.rate_hz, "start_s": self.start_s}
        return {**own, "gain": each.gain, "offset": each.offset, **timing}


@dataclass(frozen=True, kw_only=True)
class Header:
    """`texts` are whole documents, such as the input files."""

    streams: tuple[Stream, ...]
    drive_rate_hz: float
    attributes: dict[str, Attribute] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)
