"""What stands in, on the virtual tank, for a source that has no emulator."""

import numpy as np

from basin.instruments.setups import SIMULATED, SourceSetup
from basin.virtual.tank import VirtualTank


class VirtualSource:
    """A `Source` of floats."""

    identity = f"roro-basin,virtual source,{SIMULATED}"

    def __init__(self, setup: SourceSetup, tank: VirtualTank, name: str) -> None:
        self._setup, self._tank, self._name = setup, tank, name
        self.rate_hz, self.volts_per_count = float(setup.rate_hz), (1.0,) * len(setup.inputs)

    def start(self) -> None:
        self._started_s, self._taken = self._tank.clock.now_s(), 0

    def read(self) -> np.ndarray:
        index = self._taken + np.arange(max(1, round(self.rate_hz * self._setup.block_s)))
        self._taken += len(index)
        self._tank.clock.sleep(self._started_s + self._taken / self.rate_hz - self._tank.clock.now_s())
        with self._tank.lock:
            return self._tank.volts(self._setup.inputs, self._started_s + index / self.rate_hz, self._name)

    def stop(self) -> None:
        pass

    def close(self) -> None:
        pass
