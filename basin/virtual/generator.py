"""An emulated Keysight 33500B, whose output goes to a servo input of high impedance."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from basin.instruments.setups import SIMULATED
from basin.virtual import scpi
from basin.virtual.scpi import Emulator, ScpiError, choice, conflict, number, switch
from basin.virtual.tank import VirtualTank
from basin.virtual.water import Signal

MEMORY_POINTS = 1_000_000
SOURCE_OHMS = 50.0


@dataclass(frozen=True)
class State:
    """As after *RST. Voltages are those shown, which hold only if the load is what `load_ohms` says."""

    output: bool = False
    load_ohms: float = 50.0
    byte_order: str = "NORM"
    function: str = "SIN"
    waveform: str = ""
    filter: str = "STEP"
    sample_rate_hz: float = 40_000.0
    amplitude_vpp: float = 0.1
    offset_v: float = 0.0
    auto_range: bool = True
    high_v: float = 5.0
    low_v: float = -5.0
    limited: bool = False
    burst: bool = False
    burst_mode: str = "TRIG"
    cycles: float = 1.0
    trigger_source: str = "IMM"
    triggered_s: float = field(default=-math.inf)

    @property
    def divider(self) -> float:
        """The voltage shown over the voltage into an open circuit."""
        return 1 / (1 + SOURCE_OHMS / self.load_ohms)


_SETTINGS: dict[str, tuple[str, Callable[[str], Any]]] = {
    "OUTPut[1][:STATe]": ("output", switch),
    "FORMat:BORDer": ("byte_order", lambda text: choice(text, "NORMal", "SWAPped")),
    "FUNCtion": ("function", lambda text: choice(text, "SINusoid", "ARBitrary", "DC")),
    "FUNCtion:ARBitrary": ("waveform", lambda text: text.strip('"').upper()),
    "FUNCtion:ARBitrary:FILTer": ("filter", lambda text: choice(text, "NORMal", "STEP", "OFF")),
    "FUNCtion:ARBitrary:SRATe": ("sample_rate_hz", lambda text: number(text, 1e-6, 250e6)),
    "VOLTage": ("amplitude_vpp", number),
    "VOLTage:OFFSet": ("offset_v", number),
    "VOLTage:RANGe:AUTO": ("auto_range", switch),
    "VOLTage:LIMit:HIGH": ("high_v", lambda text: number(text, -10, 10)),
    "VOLTage:LIMit:LOW": ("low_v", lambda text: number(text, -10, 10)),
    "VOLTage:LIMit:STATe": ("limited", switch),
    "BURSt:STATe": ("burst", switch),
    "BURSt:MODE": ("burst_mode", lambda text: choice(text, "TRIGgered", "GATed")),
    "BURSt:NCYCles": ("cycles", lambda text: number(text, 1, 1e8)),
    "TRIGger[1]:SOURce": ("trigger_source", lambda text: choice(text, "IMMediate", "EXTernal", "BUS")),
}


class Generator(Emulator):
    def __init__(self, tank: VirtualTank) -> None:
        super().__init__(f"Agilent Technologies,33511B,{SIMULATED},1.0", tank.lock)
        self.state = State()
        self._tank = tank
        self._waveforms: dict[str, np.ndarray] = {}
        for header, (name, read) in _SETTINGS.items():
            self._add_setting(header, name, read)
        self.on("OUTPut[1]:LOAD", self._set_load)
        self.on("OUTPut[1]:LOAD?", lambda _: scpi.shown(self.state.load_ohms))
        self.on("[SOURce[1]:]DATA:ARBitrary:DAC", self._store)
        self.on("[SOURce[1]:]DATA:VOLatile:CLEar", self._clear)
        self.on("[SOURce[1]:]DATA:VOLatile:FREE?", lambda _: f"{self._free:+d}")
        self.on("[SOURce[1]:]DATA:ATTRibute:POINts?", lambda name: f"{len(self._points(name)):+d}")
        self.on(
            "[SOURce[1]:]APPLy:ARBitrary",
            lambda _: self._change(function="ARB", burst=False, trigger_source="IMM", output=True),
        )
        self.on("*RST", lambda _: self._change(**vars(State())))
        self.on("*TRG", self._trigger)
        self.on("ABORt", lambda _: self._change(triggered_s=-math.inf))
        self.on("*OPC?", self._wait_for_burst)

    def _add_setting(self, header: str, name: str, read: Callable[[str], Any]) -> None:
        if header.startswith(("FUNC", "VOLT", "BURS")):
            header = "[SOURce[1]:]" + header
        self.on(header, lambda text: self._change(**{name: read(text)}))
        self.on(header + "?", lambda _: scpi.shown(getattr(self.state, name)))

    def _change(self, **settings: Any) -> None:
        state = replace(self.state, **settings)
        half_v = state.amplitude_vpp / 2
        if state.amplitude_vpp / state.divider < 0.002 - 1e-12 or (half_v + abs(state.offset_v)) / state.divider > 10:
            raise scpi.out_of_range()
        if state.limited and not state.low_v - 1e-9 <= state.offset_v - half_v <= state.high_v - 2 * half_v + 1e-9:
            raise conflict("the signal exceeds the voltage limits")
        if state.waveform:
            self._points(state.waveform)
        self.state = state
        self._tank.set_demand(self._signal())

    def _set_load(self, text: str) -> None:
        """The output stays as it is, and the voltages shown change to fit."""
        if self.state.limited:
            raise conflict("the load cannot change while the voltage limits are on")
        load_ohms = math.inf if text.upper().startswith("INF") else number(text, 1, 10_000)
        ratio = replace(self.state, load_ohms=load_ohms).divider / self.state.divider
        volts = {name: getattr(self.state, name) * ratio for name in ("amplitude_vpp", "offset_v", "high_v", "low_v")}
        self._change(load_ohms=load_ohms, **volts)

    @property
    def _free(self) -> int:
        return MEMORY_POINTS - sum(map(len, self._waveforms.values()))

    def _points(self, name: str) -> np.ndarray:
        if (points := self._waveforms.get((name or self.state.waveform).upper())) is None:
            raise ScpiError(785, "Specified arb waveform does not exist")
        return points

    def _store(self, text: str) -> None:
        name = text.rstrip(", ").upper()
        if not re.fullmatch(r"[A-Z]\w{0,11}", name):
            raise ScpiError(-224, "Illegal parameter value")
        if name in self._waveforms:
            raise ScpiError(786, "Specified arb waveform already exists")
        if len(self.block) % 2:
            raise ScpiError(-161, "Invalid block data")
        points = np.frombuffer(self.block, ">i2" if self.state.byte_order == "NORM" else "<i2")
        if len(points) > self._free:
            raise ScpiError(781, "Not enough memory to store new arb waveform")
        if len(points) < 8 or points.min() < -32767:
            raise scpi.out_of_range()
        self._waveforms[name] = points / 32767

    def _clear(self, _: str) -> None:
        self._change(waveform="")
        self._waveforms.clear()

    def _trigger(self, _: str) -> None:
        now_s = self._tank.clock.now_s()
        if self.state.trigger_source != "BUS" or not self.state.burst or now_s < self._burst_end_s():
            raise ScpiError(-211, "Trigger ignored")
        self._change(triggered_s=now_s)

    def _burst_end_s(self) -> float:
        state = self.state
        return state.triggered_s + state.cycles * len(self._waveforms.get(state.waveform, ())) / state.sample_rate_hz

    def _wait_for_burst(self, _: str) -> str:
        self._tank.clock.sleep(self._burst_end_s() - self._tank.clock.now_s())
        return "1"

    def _signal(self) -> Signal:
        """What the servo will get from now on. Standard functions are too fast for it, and leave their offset."""
        state, now_s = self.state, self._tank.clock.now_s()
        level_v = state.offset_v / state.divider if state.output else 0.0
        if not (state.output and state.function == "ARB" and state.waveform):
            return Signal(level_v)
        volts = level_v + self._waveforms[state.waveform] * (state.amplitude_vpp / 2 / state.divider)
        if not state.burst or state.trigger_source == "IMM":
            return Signal(float(volts[0]), volts, state.sample_rate_hz, 0.0, math.inf)
        if now_s >= self._burst_end_s():
            return Signal(float(volts[0]))
        return Signal(float(volts[0]), volts, state.sample_rate_hz, state.triggered_s, self._burst_end_s())
