"""The virtual tank's carriage."""

import math

from basin.instruments.carriage import WATCHDOG_S
from basin.instruments.setups import SIMULATED, CarriageSetup


class VirtualCarriage:
    """A `Carriage` that gets to the speed demanded as fast as its acceleration allows."""

    identity = f"roro-basin,virtual carriage,{SIMULATED}"

    def __init__(self, setup: CarriageSetup, *, position_m: float) -> None:
        self._setup = setup
        self.place(position_m)

    def place(self, position_m: float) -> None:
        self._position_m, self.speed_m_s, self._demand_m_s = position_m, 0.0, 0.0
        self._now_s = self._heard_s = self._setup.clock.now_s()

    def position_m(self) -> float:
        now_s = self._setup.clock.now_s()
        self._go_on(min(now_s, self._heard_s + WATCHDOG_S), self._demand_m_s)
        self._go_on(now_s, 0.0)
        return self._position_m

    def drive(self, speed_m_s: float) -> None:
        self.position_m()
        self._demand_m_s, self._heard_s = speed_m_s, self._now_s

    def stop(self) -> None:
        self.drive(0.0)
        self._setup.clock.sleep(abs(self.speed_m_s) / self._setup.acceleration_m_s2 + 0.01)
        self.position_m()

    def close(self) -> None:
        pass

    def _go_on(self, until_s: float, demand_m_s: float) -> None:
        if (span_s := until_s - self._now_s) > 0:
            change, most = demand_m_s - self.speed_m_s, self._setup.acceleration_m_s2
            changing_s = min(span_s, abs(change) / most)
            speed_m_s = demand_m_s if changing_s < span_s else self.speed_m_s + math.copysign(most * span_s, change)
            self._position_m += (self.speed_m_s + speed_m_s) / 2 * changing_s + speed_m_s * (span_s - changing_s)
            self.speed_m_s, self._now_s = speed_m_s, until_s
