"""What a driver is told of its instrument. A driver is any callable that takes one of these."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from basin.clock import Clock, RealClock

if TYPE_CHECKING:
    from wavegen import Limits

SIMULATED = "SIMULATED"  # in an instrument's identity, it marks all that was recorded with it
BLOCK_S = 0.5
Option = str | int | float | bool


@dataclass(frozen=True, kw_only=True)
class Setup:
    address: str
    options: Mapping[str, Option] = field(default_factory=dict)
    clock: Clock = field(default_factory=RealClock)


@dataclass(frozen=True, kw_only=True)
class WavemakerSetup(Setup):
    limits: "Limits"
    volts_per_m: float


@dataclass(frozen=True, kw_only=True)
class SourceSetup(Setup):
    """`inputs` are in the order of the columns, and each has its bipolar range."""

    inputs: tuple[int | str, ...]
    ranges_v: tuple[float, ...]
    rate_hz: int
    differential: bool = False
    block_s: float = BLOCK_S


@dataclass(frozen=True, kw_only=True)
class CarriageSetup(Setup):
    """The demand never exceeds these."""

    speed_m_s: float
    acceleration_m_s2: float
