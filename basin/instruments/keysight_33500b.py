"""A Keysight 33500B or 33600A generator as the flap servo's position demand."""

import math

import numpy as np

from basin.instruments.drivers import KEYSIGHT_GENERATOR, WAVEMAKER, traits
from basin.instruments.fading import FADE_S, FADE_STEPS, check_drive, fade
from basin.instruments.link import Link
from basin.instruments.setups import WavemakerSetup
from wavegen import Drive, WavemakerError

TRAITS = traits(WAVEMAKER, KEYSIGHT_GENERATOR)
FULL_SCALE = 32767
REST_VPP = 0.002  # the least amplitude that it takes into a high impedance
STOP_TRIES = 2
WAVEFORM = "DRIVE"


class Keysight33500B:
    """A `Wavemaker`. Between runs its output stays on at zero volts, since off leaves the servo floating."""

    def __init__(self, setup: WavemakerSetup) -> None:
        self._link = Link(setup, what="wavemaker", models=r"33[56]\d\d[AB]", fault=WavemakerError)
        self._limits, self._volts_per_m, self._clock = setup.limits, setup.volts_per_m, setup.clock
        self._loaded_s: float | None = None
        self._ends_s = math.inf

    @property
    def identity(self) -> str:
        return self._link.identity

    def load(self, drive: Drive) -> None:
        check_drive(drive, TRAITS, limits=self._limits, volts_per_m=self._volts_per_m)
        volts = drive.position_m * self._volts_per_m
        peak_v = float(np.abs(volts).max())
        limit_v = min(TRAITS.most_volts, self._limits.stroke_m / 2 * abs(self._volts_per_m))
        self.stop()
        link = self._link
        # The load comes first: left at 50 Ω, every voltage would reach a servo's input doubled.
        for command in ("OUTP OFF", "*RST", "OUTP:LOAD INF", "DATA:VOL:CLE", "FORM:BORD NORM"):
            link.tell(command)
        link.tell(f"DATA:ARB:DAC {WAVEFORM},", np.rint(volts / peak_v * FULL_SCALE).astype(">i2").tobytes())
        settings: dict[str, str | float] = {
            "FUNC": "ARB",
            "FUNC:ARB:FILT": "STEP",
            "FUNC:ARB:SRAT": drive.rate_hz,
            "VOLT:OFFS": 0,
            "VOLT": 2 * peak_v,
            "VOLT:RANG:AUTO": 0,  # a change of range while fading would make the output jump
            "VOLT:LIM:HIGH": limit_v,
            "VOLT:LIM:LOW": -limit_v,
            "VOLT:LIM:STAT": 1,
            "BURS:MODE": "TRIG",
            "BURS:NCYC": 1,
            "TRIG:SOUR": "BUS",
            "BURS:STAT": 1,
        }
        link.tell(f"FUNC:ARB {WAVEFORM}")
        for name, value in settings.items():
            link.tell(f"{name} {value if isinstance(value, str) else format(value, '.9g')}")
        also: dict[str, str | float] = {"OUTP:LOAD": 9.9e37, "FORM:BORD": "NORM", "DATA:ATTR:POIN": len(volts)}
        for name, value in (settings | also).items():
            self._confirm(name, value)
        link.tell("OUTP ON")
        self._confirm("OUTP", 1)
        self._loaded_s = drive.duration_s

    def start(self) -> None:
        duration_s, self._loaded_s = self._loaded_s, None
        if duration_s is None:
            raise self._link.fault("has no signal loaded")
        self._link.tell("*TRG")
        self._ends_s = self._clock.now_s() + duration_s * 1.001

    def check(self) -> None:
        self._link.require_no_error()
        self._confirm("OUTP", 1)

    def stop(self) -> None:
        self._loaded_s = None
        for tries_left in reversed(range(STOP_TRIES)):  # safe to repeat: it goes on from what it reads back
            try:
                self._come_to_rest()
                break
            except WavemakerError:
                if not tries_left:
                    raise
        self._ends_s = math.inf

    def close(self) -> None:
        self._link.close()

    def _come_to_rest(self) -> None:
        """ABOR would step to zero, so the amplitude is faded first. *OPC? would wait for the burst's end."""
        link = self._link
        link.tell("*CLS")
        if not link.number("OUTP?"):
            return
        amplitude, offset = link.number("VOLT?"), link.number("VOLT:OFFS?")
        if self._clock.now_s() < self._ends_s and (amplitude > 1.01 * REST_VPP or offset):
            link.tell("VOLT:RANG:AUTO 0")
            for share in fade(np.arange(1, FADE_STEPS) / FADE_STEPS):
                link.tell(f"VOLT {max(REST_VPP, amplitude * share):.6g}")
                if offset:
                    link.tell(f"VOLT:OFFS {offset * share:.6g}")
                self._clock.sleep(FADE_S / FADE_STEPS)
        for command in (f"VOLT {REST_VPP}", "VOLT:OFFS 0", "ABOR"):
            link.tell(command)
        self._confirm("VOLT", REST_VPP)
        self._confirm("VOLT:OFFS", 0)

    def _confirm(self, name: str, wanted: str | float) -> None:
        found: str | float
        if isinstance(wanted, str):
            found = self._link.ask(f"{name}?")
            agrees = found.upper() == wanted
        else:
            found = self._link.number(f"{name}?")
            agrees = math.isclose(found, wanted, rel_tol=1e-3 if name.startswith("VOLT") else 1e-7)
        if not agrees:
            raise self._link.fault(f"has {name} {found} where {wanted} was set")
