"""The analogue inputs of an NI-DAQmx device as a source."""

from contextlib import AbstractContextManager, suppress

import nidaqmx
import numpy as np
from nidaqmx.constants import AcquisitionType, TerminalConfiguration
from nidaqmx.stream_readers import AnalogMultiChannelReader

from acquisition import SourceError
from basin.instruments.daqmx import faults_as, identity_of
from basin.instruments.setups import SourceSetup

BUFFER_S = 30
PATIENCE_S = 3.0


class NiInput:
    """A `Source`. It gives volts, since the device's own calibration of its counts is not a straight line."""

    def __init__(self, setup: SourceSetup) -> None:
        self._name = f"the logger {setup.address}"
        self.volts_per_count = (1.0,) * len(setup.inputs)
        with self._told():
            self._task = nidaqmx.Task()
        try:
            with self._told():
                self._set_up(setup)
                self.identity = identity_of(self._task)
                self.rate_hz = float(self._task.timing.samp_clk_rate)  # the nearest that its clock can make
        except SourceError:
            self.close()
            raise
        self._block = max(1, round(self.rate_hz * setup.block_s / 5))

    def _set_up(self, setup: SourceSetup) -> None:
        wiring = TerminalConfiguration.DIFF if setup.differential else TerminalConfiguration.RSE
        for name, range_v in zip(map(str, setup.inputs), setup.ranges_v, strict=True):
            self._task.ai_channels.add_ai_voltage_chan(
                name if "/" in name else f"{setup.address}/{name}",
                terminal_config=wiring,
                min_val=-range_v,
                max_val=range_v,
            )
        self._task.timing.cfg_samp_clk_timing(
            setup.rate_hz, sample_mode=AcquisitionType.CONTINUOUS, samps_per_chan=BUFFER_S * setup.rate_hz
        )
        self._reader = AnalogMultiChannelReader(self._task.in_stream)

    def _told(self) -> AbstractContextManager[None]:
        return faults_as(SourceError, self._name)

    def start(self) -> None:
        with self._told():
            self._task.start()

    def read(self) -> np.ndarray:
        volts = np.empty((len(self.volts_per_count), self._block))
        with self._told():
            self._reader.read_many_sample(volts, self._block, timeout=PATIENCE_S + self._block / self.rate_hz)
        return volts.T

    def stop(self) -> None:
        with self._told():
            self._task.stop()

    def close(self) -> None:
        with suppress(nidaqmx.errors.Error):
            self._task.close()
