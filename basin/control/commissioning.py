"""Proving the instruments before the first test: who they are, their rates, and two small, slow signals."""

import json
import math
from dataclasses import asdict, dataclass

import numpy as np

from basin.campaign.channels import Role
from basin.campaign.facility import Facility
from basin.campaign.folder import Campaign
from basin.campaign.locks import Playing
from basin.campaign.store import COMMISSIONING, writing
from basin.clock import utc_now
from basin.control.capacity import TANK
from basin.control.demand import EARLIEST_START_S, LATEST_START_S
from basin.control.drives import DRIVE_RATE_HZ
from basin.control.feeds import Feeds, listening
from basin.control.inputs import Inputs, inputs_for
from basin.control.people import Desk, Display, Operator
from basin.control.rig import Rig, open_rig
from basin.control.still import MOST_DEMAND_OFFSET_V, levels, look_until
from basin.control.stopping import interrupts_held, stop_flap
from basin.files import write_whole
from basin.instruments.fading import fade
from survival import Finding, InputError
from survival.finding import holds, within
from wavegen import Drive

FORMAT = 1
LOOK_S = 10.0
MOST_SHARE, MOST_V = 0.1, 1.0  # of half the stroke; and a tenth of a usual servo's range, whatever volts_per_m says
REST_S, MOVE_S, HOLD_S, SWING_S = 2.0, 5.0, 15.0, 4.0
GAIN_TOLERANCE, RULE_M = 0.03, 0.001


@dataclass(frozen=True)
class Commissioned:
    instruments: dict[str, str]
    simulated: bool
    findings: list[Finding]
    file: str


def commission(campaign: Campaign, operator: Operator, desk: Desk, display: Display, *, move: bool) -> Commissioned:
    facility = campaign.facility
    if not facility.has(Role.DEMAND):
        raise InputError('commissioning needs a [[channel]] with role = "demand", and there is none')
    with writing(campaign, display.say) as store, open_rig(campaign, operator, desk, display) as rig:
        inputs = inputs_for(facility, rig.sources, {})
        findings = [holds(TANK, "Each instrument answers and takes its settings", "without an error", True)]
        with interrupts_held(desk):
            findings += _at_rest(facility, rig, inputs)
            if move:
                findings += _Signals(campaign, rig, inputs, display).findings()
            else:
                findings.append(holds(TANK, "Polarity, volts per metre and the soft stop", "proved by moving", None))
        result = Commissioned(rig.identities, rig.simulated, findings, store.next_name(COMMISSIONING, ".json"))
        stored = {"format": FORMAT, "utc": utc_now(), **asdict(result)}
        store.add(result.file, lambda path: write_whole(path, json.dumps(stored, indent=2).encode()), COMMISSIONING)
        return result


def _at_rest(facility: Facility, rig: Rig, inputs: Inputs) -> list[Finding]:
    with listening(rig.sources, inputs, rig.clock, rig.block_s) as feeds:
        look_until(feeds, rig, lambda: feeds.now_s >= LOOK_S)
        read = levels(feeds, LOOK_S)
    findings = []
    for number, stream in enumerate(feeds.streams):
        asked_hz = facility.sources[stream.source].rate_hz
        findings.append(
            _around(f"Rate that '{stream.source}' reports", stream.rate_hz, "Hz", asked_hz, 0.01 * asked_hz)
        )
        subject = f"Rate of '{stream.source}' by this computer's clock"
        findings.append(_around(subject, feeds.measured_rate_hz(number), "Hz", stream.rate_hz, 0.02 * stream.rate_hz))
    for channel in facility.channel:
        if channel.role is Role.DEMAND:
            findings.append(
                _around("Demand at rest", read[channel.name] * facility.flap.volts_per_m, "V", 0, MOST_DEMAND_OFFSET_V)
            )
        elif channel.factor and channel.name in read:
            findings.append(holds(TANK, f"'{channel.name}'", "gives a reading", math.isfinite(read[channel.name])))
        elif channel.name in read:
            volts = read[channel.name] / (channel.gain or 1) + channel.zero_v
            findings.append(_around(f"'{channel.name}' at rest", volts, "V", 0, 0.98 * channel.range_v))
    if rig.carriage:
        findings.append(
            within(TANK, "Carriage's position", rig.carriage.position_m(), "m", least=0, most=facility.basin.length_m)
        )
    return findings


def _around(subject: str, found: float | None, unit: str, nominal: float, off: float, note: str = "") -> Finding:
    return within(TANK, subject, found, unit, least=nominal - off, most=nominal + off, note=note)


class _Signals:
    """First out towards the beach and back, which shows any wrong gain or sign; then a swing that is stopped."""

    def __init__(self, campaign: Campaign, rig: Rig, inputs: Inputs, display: Display) -> None:
        self._rig, self._inputs, self._display, self._root = rig, inputs, display, campaign.root
        flap = campaign.facility.flap
        size_m = min(MOST_SHARE * flap.stroke_m / 2, MOST_V / abs(flap.volts_per_m))
        self._size_m = math.floor(size_m * 1000) / 1000 or size_m

    def findings(self) -> list[Finding]:
        findings = self._out_and_back()
        if all(each.met for each in findings):
            return findings + self._stopped_swing()
        return [*findings, holds(TANK, "The soft stop", "proved by moving", None, note="not tried")]

    def _out_and_back(self) -> list[Finding]:
        size_m, total_s = self._size_m, 2 * MOVE_S + HOLD_S
        time_s = np.arange(round(total_s * DRIVE_RATE_HZ) + 1) / DRIVE_RATE_HZ
        drive = Drive(size_m * fade(1 - np.minimum(time_s, time_s[::-1]) / MOVE_S), DRIVE_RATE_HZ, 0, total_s)
        what = (
            f"the flap goes slowly {size_m * 1000:.0f} mm towards the beach, stands for {HOLD_S:.0f} s, and comes back"
        )
        feeds, started_s = self._play(drive, what, total_s + LATEST_START_S)

        def travel_m(role: Role) -> float:
            time_s, values = feeds.of(role)[0].since(0)
            held = (time_s > started_s + MOVE_S + LATEST_START_S) & (time_s < started_s + MOVE_S + HOLD_S - 1)
            return float(values[held].mean() - values[time_s < started_s + EARLIEST_START_S].mean())

        subject = "Demand logged over demand sent"
        findings = [_around(subject, 100 * travel_m(Role.DEMAND) / size_m, "%", 100, 100 * GAIN_TOLERANCE)]
        sensed = bool(feeds.of(Role.FLAP))
        moved_m = travel_m(Role.FLAP) if sensed else self._rig.operator.flap_travel_m()
        how = "by its sensor" if sensed else "by the operator's rule"
        findings.append(holds(TANK, "Polarity", "a positive demand goes to the beach", moved_m > 0, note=how))
        off_m = GAIN_TOLERANCE * size_m + RULE_M * (not sensed)
        if abs(moved_m) > RULE_M:
            volts = travel_m(Role.DEMAND) / feeds.of(Role.DEMAND)[0].channel.units_per_volt
            how += f"; that makes volts_per_m {volts / moved_m:.3g}"
        return [*findings, _around("Flap's travel", 1000 * moved_m, "mm", 1000 * size_m, 1000 * off_m, how)]

    def _stopped_swing(self) -> list[Finding]:
        """Every run ends by this fade, so it must neither jump nor leave anything behind."""
        size_m, total_s = self._size_m, 60.0
        time_s = np.arange(round(total_s * DRIVE_RATE_HZ) + 1) / DRIVE_RATE_HZ
        swing_m = size_m * fade(1 - np.minimum(time_s, time_s[::-1]) / MOVE_S) * np.sin(2 * np.pi * time_s / SWING_S)
        what = f"the flap swings {size_m * 1000:.0f} mm each way, once in {SWING_S:.0f} s, and is then stopped"
        # It is stopped at the end of a swing, where a step to zero would be greatest.
        feeds, started_s = self._play(Drive(swing_m, DRIVE_RATE_HZ, 0, total_s), what, 2.25 * SWING_S)
        (demand,) = feeds.of(Role.DEMAND)
        every = max(1, round(demand.rate_hz / 20))
        speed_m_s = np.abs(np.diff(demand.since(started_s)[1][::every])).max() * demand.rate_hz / every
        share, left_m = speed_m_s / (2 * np.pi * size_m / SWING_S), np.abs(demand.last(1.0)).mean()
        return [
            within(TANK, "Demand's greatest speed in a stop, over the swing's", 100 * share, "%", least=50, most=150),
            within(TANK, "Demand left after the stop, over the swing", 100 * left_m / size_m, "%", most=10),
        ]

    def _play(self, drive: Drive, what: str, seconds: float) -> tuple[Feeds, float]:
        rig = self._rig
        while not rig.operator.go(what):
            pass
        playing = Playing(self._root)
        rig.wavemaker.load(drive)
        with listening(rig.sources, self._inputs, rig.clock, rig.block_s) as feeds:
            try:
                self._wait(feeds, REST_S)
                if not rig.tank:
                    playing.mark(drive.duration_s + 60)
                started_s = feeds.now_s
                rig.wavemaker.start()
                self._wait(feeds, seconds)
                rig.wavemaker.check()
            finally:
                stop_flap(rig.wavemaker, self._display)
                playing.clear()
            self._wait(feeds, REST_S)
        return feeds, started_s

    def _wait(self, feeds: Feeds, seconds: float) -> None:
        until_s = feeds.now_s + seconds
        look_until(feeds, self._rig, lambda: feeds.now_s >= until_s)
