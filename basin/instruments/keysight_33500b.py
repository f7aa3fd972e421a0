"""A Keysight 33500B or 33600A generator as the flap servo's position demand."""

import math

import numpy as np

from basin.clock import Clock
from basin.instruments.link import Link
from wavegen import Drive, LimitError, Limits, WavemakerError

MOST_POINTS = 1_000_000
FEWEST_POINTS = 8
MOST_VOLTS = 10.0
FULL_SCALE = 32767
REST_VPP = 0.002  # the least amplitude that it takes into a high impedance
FADE_S = 5.0
FADE_STEPS = 200
STOP_TRIES = 2
WAVEFORM = "DRIVE"


def check_drive(drive: Drive, *, limits: Limits, volts_per_m: float) -> None:
    """Raise `LimitError` unless both the flap and the generator can follow the drive."""
    limits.check(drive)
    if not FEWEST_POINTS <= len(drive.position_m) <= MOST_POINTS:
        raise LimitError(
            f"the signal has {len(drive.position_m):,} points; the generator takes {FEWEST_POINTS} to {MOST_POINTS:,}"
        )
    peak_v = float(np.abs(drive.position_m).max()) * abs(volts_per_m)
    if not REST_VPP <= peak_v <= MOST_VOLTS:
        raise LimitError(f"the signal needs {peak_v:.3g} V; the generator gives {REST_VPP:g} to {MOST_VOLTS:g} V")


class Keysight33500B:
    """A `Wavemaker`. Between runs its output stays on at zero volts, since off leaves the servo floating."""

    def __init__(self, address: str, *, limits: Limits, volts_per_m: float, clock: Clock, library: str = "") -> None:
        self._link = Link(address, what="wavemaker", models=r"33[56]\d\d[AB]", fault=WavemakerError, library=library)
        self._limits, self._volts_per_m, self._clock = limits, volts_per_m, clock
        self._loaded_s: float | None = None
        self._ends_s = math.inf

    @property
    def identity(self) -> str:
        return self._link.identity

    def load(self, drive: Drive) -> None:
        check_drive(drive, limits=self._limits, volts_per_m=self._volts_per_m)
        volts = drive.position_m * self._volts_per_m
        peak_v = float(np.abs(volts).max())
        limit_v = min(MOST_VOLTS, self._limits.stroke_m / 2 * abs(self._volts_per_m))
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
            for step in range(1, FADE_STEPS):
                share = math.cos(math.pi / 2 * step / FADE_STEPS) ** 2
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
