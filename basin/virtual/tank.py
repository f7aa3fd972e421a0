"""The tank behind the emulated instruments: voltage to the flap in, voltages of the sensors out."""

import bisect
import math
import threading
from collections.abc import Sequence

import numpy as np

from basin.campaign.channels import LOGGER, ChannelSettings, Role
from basin.campaign.facility import Facility
from basin.clock import Clock
from basin.virtual.bodies import Body, Size
from basin.virtual.model import DriftingModel
from basin.virtual.water import LOOK_AHEAD_S, RATE_HZ, Signal, Water

NOISE_V = 0.001
PROBE_NOISE_V = 0.004
FORESIGHT_S = 320.0
_MOTIONS = (Role.ROLL, Role.HEAVE, Role.PITCH, Role.DRIFT, Role.WAVE_AT_MODEL, Role.DECK_WATER)


class VirtualTank:
    """`lock` guards it and both instruments. `probe_level_m` is how deep the operator has set the probes."""

    def __init__(self, facility: Facility, clock: Clock) -> None:
        self.clock, self.lock = clock, threading.RLock()
        self.probe_level_m = 0.0
        self._facility = facility
        self._noise = np.random.default_rng(facility.virtual.seed)
        self._channels = {(channel.source, channel.input): channel for channel in facility.channel}
        self._sensors = {channel.name: self._sensor(channel) for channel in facility.channel}
        self._since_s, self._signals = [clock.now_s()], [Signal(0.0)]
        self.calm(None)

    def _sensor(self, channel: ChannelSettings) -> tuple[float, float]:
        """Its true volts to the unit and zero. A probe's are its own, unless the facility file states them."""
        if channel.gain:
            return 1 / channel.gain, channel.zero
        if not channel.role.is_probe:
            return 1.0, 0.0
        chance = np.random.default_rng([self._facility.virtual.seed, *str(channel.input).encode()])
        nominal = channel.range_v / (0.2 * self._facility.basin.depth_m)
        return nominal * chance.uniform(0.85, 1.15), channel.range_v * chance.uniform(-0.03, 0.03)

    def calm(self, body: Body | None) -> None:
        """Let the water settle, with this model at the first probe or with none."""
        with self.lock:
            now_s = self.clock.now_s()
            self._since_s, self._signals = [now_s], self._signals[-1:]
            self._water: Water | None = None
            self._probes: dict[float, np.ndarray] = {}
            basin, start_m = self._facility.basin, self._facility.places_m[0]
            self._model = body and DriftingModel(body, start_s=now_s, position_m=start_m, beach_m=basin.length_m)

    def history(self) -> tuple[Size, np.ndarray] | None:
        """The model's size, and the time, roll, heave, pitch and wave since it was launched, a row each."""
        with self.lock:
            model = self._model
            return (model.body.size, model.history()[[0, 1, 2, 3, 5]]) if model else None

    def set_demand(self, signal: Signal) -> None:
        now_s, last = self.clock.now_s(), self._signals[-1]
        if signal.volts is None and now_s >= last.end_s and signal.idle_v == last.idle_v:
            return
        # Only the part that was played is kept, or a long fade would hold hundreds of whole waveforms.
        self._signals[-1] = last.between(self._since_s[-1], now_s)
        self._since_s.append(now_s)
        self._signals.append(signal)
        self._water = None

    def demand_v(self, time_s: np.ndarray) -> np.ndarray:
        """What the servo got, or will get if nothing is changed."""
        first = max(0, bisect.bisect_right(self._since_s, time_s[0]) - 1)
        edges = [0, *np.searchsorted(time_s, self._since_s[first + 1 :]), len(time_s)]
        return np.concatenate(
            [signal.at(time_s[a:b]) for signal, a, b in zip(self._signals[first:], edges, edges[1:], strict=False)]
        )

    def flap_m(self, time_s: np.ndarray) -> np.ndarray:
        flap = self._facility.flap
        return np.clip(self.demand_v(time_s) / flap.volts_per_m, -flap.stroke_m / 2, flap.stroke_m / 2)

    def volts(self, inputs: Sequence[int | str], time_s: np.ndarray, source: str = LOGGER) -> np.ndarray:
        """A row for each time and a column for each input. One that is not wired shows only noise."""
        water = self._water_until(time_s[-1])
        motions = dict(zip(_MOTIONS, self._model.motions(water, time_s), strict=True)) if self._model else {}
        volts = self._noise.standard_normal((len(time_s), len(inputs)))
        for column, number in enumerate(inputs):
            channel = self._channels.get((source, number))
            volts[:, column] *= PROBE_NOISE_V if channel and channel.role.is_probe else NOISE_V
            if channel is None:
                continue
            if channel.role is Role.DEMAND:
                value = self.demand_v(time_s)
            elif channel.role is Role.FLAP:
                value = self.flap_m(time_s)
            elif channel.role in motions:
                value = motions[channel.role]
            elif channel.role.is_probe:
                place_m = channel.position_m or self._facility.places_m[0]
                value = self._elevation_m(water, place_m, time_s) + self.probe_level_m
            else:
                continue
            volts_per_unit, zero_v = self._sensors[channel.name]
            volts[:, column] += zero_v + volts_per_unit * value
        return volts

    def _water_until(self, time_s: float) -> Water:
        if self._water is None or time_s > self._water.end_s - LOOK_AHEAD_S / 10:
            start_s, signal = self._since_s[0], self._signals[-1]
            # The model is dearer the longer the span, and most runs end long before their signal does.
            foreseen_s = max(signal.start_s + FORESIGHT_S, start_s + 1.3 * (time_s - start_s))
            end_s = max(time_s, signal.end_s if signal.end_s < foreseen_s + FORESIGHT_S / 2 else foreseen_s)
            span_s = LOOK_AHEAD_S * math.ceil((end_s - start_s) / LOOK_AHEAD_S + 1)
            volts = self.demand_v(start_s + np.arange(span_s * RATE_HZ) / RATE_HZ)
            self._water, self._probes = Water(self._facility, start_s=start_s, volts=volts), {}
        return self._water

    def _elevation_m(self, water: Water, position_m: float, time_s: np.ndarray) -> np.ndarray:
        if position_m not in self._probes:
            onward, back = water.components(position_m)
            self._probes[position_m] = water.series(onward + back, RATE_HZ)
        series, index = self._probes[position_m], np.maximum((time_s - water.start_s) * RATE_HZ, 0)
        whole = index.astype(int)
        return series[whole] + (series[whole + 1] - series[whole]) * (index - whole)
