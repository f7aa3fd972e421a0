"""An analogue output of an NI-DAQmx device as the flap servo's position demand."""

import math
from contextlib import AbstractContextManager, suppress

import nidaqmx
import numpy as np
from nidaqmx.constants import AcquisitionType, RegenerationMode

from basin.clock import wait_until
from basin.instruments.daqmx import UNDERFLOW, faults_as, identity_of
from basin.instruments.drivers import DAQMX, WAVEMAKER, traits
from basin.instruments.fading import FADE_S, FADE_STEPS, check_drive, fade
from basin.instruments.setups import WavemakerSetup
from wavegen import Drive, WavemakerError

LEAD_S = 1.0  # what is written cannot be taken back, so a fade begins this much later
TOP_UP_S = 0.1
PATIENCE_S = 3.0
AT_REST_V = 0.02


class NiOutput:
    """A `Wavemaker`. A thread feeds the signal a little ahead of the output, which may not repeat old samples.

    When its task ends, the output holds its last voltage. If another program left it so, it is at rest; it is led to
    zero only when the next signal is loaded, which is after the operator's go.
    """

    def __init__(self, setup: WavemakerSetup) -> None:
        self._setup, self._clock, self._name = setup, setup.clock, f"the wavemaker at {setup.address}"
        self._task: nidaqmx.Task | None = None
        self._held_v: float | None = None  # while no task plays; None if it is not known
        self._fault: Exception | None = None
        self._feeding = False
        with self._told(), self._output() as task:
            self.identity = identity_of(task)

    def load(self, drive: Drive) -> None:
        setup = self._setup
        check_drive(drive, traits(WAVEMAKER, DAQMX), limits=setup.limits, volts_per_m=setup.volts_per_m)
        self.stop()
        if self._held_v is None:
            self._lead_to_zero(self._read_back())
            if abs(left_v := self._read_back()) > AT_REST_V:
                self._held_v = None
                raise WavemakerError(f"{self._name} reads back {left_v:.2f} V where it gives 0 V")
        self._volts, self._rate_hz = drive.position_m * setup.volts_per_m, drive.rate_hz
        self._written, self._last_v, self._fade_from, self._to_fade = 0, 0.0, math.inf, False
        with self._told():
            self._task = task = self._output()
            task.timing.cfg_samp_clk_timing(
                drive.rate_hz, sample_mode=AcquisitionType.CONTINUOUS, samps_per_chan=round(4 * LEAD_S * drive.rate_hz)
            )
            task.out_stream.regen_mode = RegenerationMode.DONT_ALLOW_REGENERATION
            task.out_stream.output_buf_size = round(4 * LEAD_S * drive.rate_hz)
            if not math.isclose(found_hz := task.timing.samp_clk_rate, drive.rate_hz, rel_tol=1e-4):
                self._end_task()
                raise WavemakerError(f"{self._name} plays at {found_hz:g} Hz where {drive.rate_hz:g} Hz was set")
            self._top_up(task, 0)

    def start(self) -> None:
        if (task := self._task) is None or self._feeding:
            raise WavemakerError(f"{self._name} has no signal loaded")
        self._held_v = None
        with self._told():
            task.start()
        self._feeding = True
        self._clock.spawn(lambda: self._feed(task))

    def check(self) -> None:
        if self._fault:
            raise WavemakerError(str(self._fault))

    def stop(self) -> None:
        self._to_fade = True
        if not wait_until(self._clock, lambda: not self._feeding, most_s=LEAD_S + FADE_S + PATIENCE_S):
            raise WavemakerError(f"{self._name} has not played the end of its signal")
        self._end_task()
        if self._fault:
            # It was playing, so only its own count or a reading shows that it no longer is.
            self._lead_to_zero(self._read_back() if self._held_v is None else self._held_v)
            self._fault = None

    def _lead_to_zero(self, from_v: float) -> None:
        if abs(from_v) > AT_REST_V:
            with self._told(), self._output() as task:
                for share in fade(np.arange(1, FADE_STEPS + 1) / FADE_STEPS):
                    task.write(volts := float(from_v * share))
                    self._held_v = volts
                    self._clock.sleep(FADE_S / FADE_STEPS)
        self._held_v = 0.0

    def close(self) -> None:
        if not self._feeding:
            self._end_task()

    def _feed(self, task: nidaqmx.Task) -> None:
        try:
            with self._told():
                while (played := task.out_stream.total_samp_per_chan_generated) <= self._rest_from():
                    self._top_up(task, played)
                    self._clock.sleep(TOP_UP_S)
            self._held_v = 0.0
        except Exception as error:
            self._fault = error
            self._held_v = self._last_v if getattr(error.__cause__, "error_code", 0) in UNDERFLOW else None
        finally:
            self._end_task()
            self._feeding = False

    def _rest_from(self) -> float:
        return min(len(self._volts), self._fade_from + FADE_S * self._rate_hz)

    def _top_up(self, task: nidaqmx.Task, played: int) -> None:
        if self._to_fade:
            self._fade_from = min(self._fade_from, self._written)
        index = np.arange(self._written, played + round(LEAD_S * self._rate_hz))
        if len(index) > 1:
            volts = self._volts.take(index, mode="clip") * fade((index - self._fade_from) / (FADE_S * self._rate_hz))
            task.write(volts, auto_start=False, timeout=PATIENCE_S)
            self._written, self._last_v = self._written + len(index), float(volts[-1])

    def _read_back(self) -> float:
        device, _, output = self._setup.address.partition("/")
        channel = str(self._setup.options.get("read_back", f"{device}/_{output}_vs_aognd"))
        what = f"{self._name} cannot be read back on {channel}; name an input wired to it with the option read_back"
        with faults_as(WavemakerError, what), nidaqmx.Task() as task:
            task.ai_channels.add_ai_voltage_chan(channel, min_val=-10.0, max_val=10.0)
            volts = np.array(task.read(50, timeout=PATIENCE_S))
        if not (
            np.ptp(volts) < 5 * AT_REST_V
            and abs(volts.mean()) <= self._setup.limits.stroke_m / 2 * abs(self._setup.volts_per_m)
        ):
            raise WavemakerError(f"{what}: it reads from {volts.min():.2f} to {volts.max():.2f} V")
        return float(volts.mean())

    def _output(self) -> nidaqmx.Task:
        task = nidaqmx.Task()
        try:
            task.ao_channels.add_ao_voltage_chan(self._setup.address, min_val=-10.0, max_val=10.0)
        except nidaqmx.errors.Error:
            task.close()
            raise
        return task

    def _end_task(self) -> None:
        task, self._task = self._task, None
        if task is not None:
            with suppress(nidaqmx.errors.Error):
                task.close()

    def _told(self) -> AbstractContextManager[None]:
        return faults_as(WavemakerError, self._name)
