"""What the flap can safely follow."""

from dataclasses import dataclass

import numpy as np

from wavegen.drive import Drive
from wavegen.errors import LimitError, require_positive


@dataclass(frozen=True)
class Demand:
    """The most that a drive asks of the flap in one respect, and when."""

    quantity: str
    unit: str
    needed: float
    limit: float
    time_s: float


@dataclass(frozen=True, kw_only=True)
class Limits:
    """At still-water level. The stroke is from end to end: the flap may go half of it from the middle."""

    stroke_m: float
    speed_m_s: float
    acceleration_m_s2: float

    def __post_init__(self) -> None:
        require_positive(**vars(self))

    def demands(self, drive: Drive) -> list[Demand]:
        position = np.pad(drive.position_m, 1)  # it starts from rest at zero and is left there
        speed = np.diff(position)  # in metres a sample
        demands = []
        for name, unit, values, factor, limit in [
            ("stroke", "m", position, 2, self.stroke_m),
            ("speed", "m/s", speed, drive.rate_hz, self.speed_m_s),
            ("acceleration", "m/s²", np.diff(speed), drive.rate_hz**2, self.acceleration_m_s2),
        ]:
            most = int(np.abs(values).argmax())
            demands.append(Demand(name, unit, float(abs(values[most]) * factor), limit, most / drive.rate_hz))
        return demands

    def check(self, drive: Drive) -> None:
        """Raise `LimitError` unless the flap can follow the whole drive."""
        if not (len(drive.position_m) and np.isfinite(drive.position_m).all() and drive.rate_hz > 0):
            raise LimitError("the drive signal is empty or holds values that are not numbers")
        if drive.position_m[0] != 0 or drive.position_m[-1] != 0:
            raise LimitError("the drive signal must begin and end at zero")
        excess = [
            f"{demand.quantity} {demand.needed:.3g} {demand.unit} at {demand.time_s:.1f} s "
            f"(limit {demand.limit:g} {demand.unit})"
            for demand in self.demands(drive)
            if demand.needed > demand.limit
        ]
        if excess:
            raise LimitError("the signal is beyond the flap's limits: " + "; ".join(excess))
