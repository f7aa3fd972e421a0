"""An emulated Keysight U2300A with 64 inputs."""

import math
import re

import numpy as np

from basin.campaign.channels import LOGGER
from basin.instruments.setups import SIMULATED
from basin.virtual import scpi
from basin.virtual.scpi import Emulator, choice, conflict, number, switch
from basin.virtual.tank import VirtualTank

SHARED_RATE_HZ = 250_000
BUFFER_SAMPLES = 4_000_000


def _inputs(text: str) -> list[int]:
    if not (match := re.search(r"\(@(\d+(?::\d+)?(?:,\d+(?::\d+)?)*)\)$", text.replace(" ", ""))):
        raise scpi.ScpiError(-102, "Syntax error")
    spans = [[int(number(end, 101, 164)) for end in part.split(":")] for part in match[1].split(",")]
    return [each for span in spans for each in range(span[0], span[-1] + 1)]


class Logger(Emulator):
    def __init__(self, tank: VirtualTank, source: str = LOGGER) -> None:
        super().__init__(f"Agilent Technologies,U2355A,{SIMULATED},1.0", tank.lock)
        self.buffer_samples = BUFFER_SAMPLES
        self._tank, self._source = tank, source
        self._reset()
        self.on("WAVeform:STATus?", self._status)
        self.on("WAVeform:DATA?", self._data)
        self.on("*RST", lambda _: self._reset())
        self.on("RUN", self._run)
        self.on("STOP", self._stop)
        self.on("ROUTe:SCAN", lambda text: self._set("_scan", _inputs(text)))
        self.on("ROUTe:SCAN?", lambda _: ",".join(map(str, self._scan)))
        self.on("ROUTe:CHANnel:RANGe", self._set_range)
        self.on("ROUTe:CHANnel:RANGe?", lambda text: ",".join(f"{self._range_v(n):g}" for n in _inputs(text)))
        self.on("ROUTe:CHANnel:POLarity", self._set_polarity)
        self.on("ROUTe:CHANnel:STYPe", self._set_wiring)
        self.on("ACQuire:SRATe", lambda text: self._set("_rate_hz", round(number(text, 3, SHARED_RATE_HZ))))
        self.on("ACQuire:SRATe?", lambda _: str(self._rate_hz))
        self.on("ACQuire:BURSt", lambda text: self._set("_burst", switch(text)))
        self.on("WAVeform:POINts", lambda text: self._set("_points", round(number(text, 1, BUFFER_SAMPLES))))
        self.on("WAVeform:POINts?", lambda _: str(self._points))

    def _reset(self) -> None:
        self._scan, self._rate_hz, self._points, self._burst = [101], 1000, 500, False
        self._ranges_v: dict[int, float] = {}
        self._unipolar: set[int] = set()
        self._started_s, self._made, self._taken = 0.0, 0, 0
        self._running = self._overflowed = False

    def _set(self, name: str, value: object) -> None:
        if self._running:
            raise conflict("acquisition is running")
        setattr(self, name, value)

    def _range_v(self, input: int) -> float:
        return self._ranges_v.get(input, 10.0)

    def _set_range(self, text: str) -> None:
        range_v = float(choice(text.partition(",")[0], "10", "5", "2.5", "1.25"))
        self._set("_ranges_v", self._ranges_v | dict.fromkeys(_inputs(text), range_v))

    def _set_polarity(self, text: str) -> None:
        unipolar = choice(text.partition(",")[0], "BIPolar", "UNIPolar") == "UNIP"
        self._set("_unipolar", (set.union if unipolar else set.difference)(self._unipolar, _inputs(text)))

    def _set_wiring(self, text: str) -> None:
        inputs = _inputs(text)
        if choice(text.partition(",")[0], "SINGle", "DIFFerential", "NRSingle") == "DIFF" and max(inputs) > 132:
            raise conflict("a differential input takes two terminals")

    def _run(self, _: str) -> None:
        if self._rate_hz * len(self._scan) > SHARED_RATE_HZ:
            raise conflict("the rate is too high for this many inputs")
        self._started_s, self._made, self._taken = self._tank.clock.now_s(), 0, 0
        self._running, self._overflowed = True, False

    def _stop(self, _: str) -> None:
        self._catch_up()
        self._running = False

    def _catch_up(self) -> None:
        if self._running:
            self._made = math.floor((self._tank.clock.now_s() - self._started_s) * self._rate_hz + 1e-6)
            if self._made > (room := self._taken + self.buffer_samples // len(self._scan)):
                self._made, self._running, self._overflowed = room, False, True

    def _status(self, _: str) -> str:
        self._catch_up()
        waiting = self._made - self._taken
        return "OVER" if self._overflowed else "DATA" if waiting >= self._points else "FRAG" if waiting else "EPTY"

    def _data(self, _: str) -> bytes:
        self._catch_up()
        count = min(self._points, self._made - self._taken)
        if not count:
            return b"#800000000"
        time_s = self._started_s + (self._taken + np.arange(count)) / self._rate_hz
        self._taken += count
        share = self._tank.volts(self._scan, time_s, self._source) / [self._range_v(n) for n in self._scan]
        share = np.where([n in self._unipolar for n in self._scan], 2 * share - 1, share)
        data = np.clip(np.rint(share * 32768), -32768, 32767).astype("<i2").tobytes()
        return b"#8%08d" % len(data) + data
