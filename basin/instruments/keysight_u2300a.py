"""A Keysight U2300A-series module as the logger."""

import numpy as np

from acquisition import SourceError
from basin.instruments.link import Link
from basin.instruments.setups import SourceSetup

PATIENCE_S = 3.0
POLL_S = 0.01


class KeysightU2300A:
    """A `Source`."""

    def __init__(self, setup: SourceSetup) -> None:
        self._link = Link(setup, what="logger", models=r"U23\d\dA", fault=SourceError)
        ranges_v = dict(zip(map(int, setup.inputs), setup.ranges_v, strict=True))
        self._clock, self._ranges_v, self._block_s = setup.clock, ranges_v, setup.block_s
        # Scanned in rising order, so that it does not matter whether the module sorts the list itself.
        scanned = sorted(ranges_v)
        self._columns = [scanned.index(number) for number in ranges_v]
        self._due_s = 0.0
        try:
            self._rate_hz = self._set_up(scanned, setup.rate_hz, "DIFF" if setup.differential else "SING")
        except SourceError:
            self.close()
            raise

    def _set_up(self, scanned: list[int], rate_hz: int, wiring: str) -> float:
        link, inputs = self._link, f"(@{','.join(map(str, scanned))})"
        for command in (
            "*CLS",
            "STOP",
            "*RST",
            f"ROUT:SCAN {inputs}",
            f"ROUT:CHAN:POL BIP,{inputs}",
            f"ROUT:CHAN:STYP {wiring},{inputs}",
            *(f"ROUT:CHAN:RANG {self._ranges_v[number]:g},(@{number})" for number in scanned),
            f"ACQ:SRAT {rate_hz}",
            "ACQ:BURS ON",  # all inputs at nearly the same instant
            f"WAV:POIN {max(1, round(rate_hz * self._block_s))}",
        ):
            link.tell(command)
        for number, range_v in self._ranges_v.items():
            if (found := link.number(f"ROUT:CHAN:RANG? (@{number})")) != range_v:
                raise link.fault(f"has a range of {found:g} V on input {number} where {range_v:g} V was set")
        return link.number("ACQ:SRAT?")

    @property
    def identity(self) -> str:
        return self._link.identity

    @property
    def rate_hz(self) -> float:
        return self._rate_hz

    @property
    def volts_per_count(self) -> tuple[float, ...]:
        return tuple(range_v / 32768 for range_v in self._ranges_v.values())

    def start(self) -> None:
        self._link.tell("RUN")
        self._due_s = self._clock.now_s() + self._block_s

    def read(self) -> np.ndarray:
        self._clock.sleep(self._due_s - self._clock.now_s())
        give_up_s = self._clock.now_s() + PATIENCE_S
        while (status := self._link.ask("WAV:STAT?")) not in ("DATA", "OVER"):
            if self._clock.now_s() > give_up_s:
                raise self._link.fault(f"has sent no samples for {PATIENCE_S:g} s; its status is '{status[:20]}'")
            self._clock.sleep(POLL_S)
        data = self._link.block("WAV:DATA?")  # this takes the samples out, so it is never asked twice
        if not data and status == "OVER":
            raise self._link.fault("has overflowed and stopped sampling")
        if not data or len(data) % (2 * len(self._columns)):
            raise self._link.fault(f"sent {len(data)} bytes, which is not a whole number of scans")
        counts = np.frombuffer(data, "<i2").reshape(-1, len(self._columns))[:, self._columns]
        self._due_s += len(counts) / self._rate_hz
        return counts

    def stop(self) -> None:
        self._link.tell("STOP")

    def close(self) -> None:
        self._link.close()
