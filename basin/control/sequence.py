"""What is done in each state of a recording. However it ends, the flap is stopped and the data are kept."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress

import numpy as np

from acquisition.record import Attribute
from basin.assessment.recorded import Recorded
from basin.campaign.channels import Role
from basin.campaign.facility import FOLLOWING
from basin.campaign.locks import Playing
from basin.clock import FastClock, wait_until
from basin.control.criteria import Criteria, Ending
from basin.control.demand import DemandWatch
from basin.control.drives import STILL_S, require_playable, run_out_s
from basin.control.following import UnstoppedCarriageError
from basin.control.health import Health
from basin.control.inputs import inputs_for
from basin.control.sight import Sight
from basin.control.states import TABLE, Event, State
from basin.control.still import objections, wait_for_calm, zeroed
from basin.control.stopping import UnstoppedError, emergency, interrupts_held, stop_flap
from basin.control.take import Bench, Take
from basin.control.tape import Tape, UnfinishedError, require_room
from wavegen import WavemakerError

HEARTBEAT_S = 1.0
MORE_TRIES = 20  # of a stop that has failed
READ_BACK_S = 1.5
STOPPED_BY_OPERATOR = "stopped by the operator"


def record(bench: Bench, take: Take) -> Recorded:
    with interrupts_held(bench.rig.desk), ExitStack() as stack:
        sequence = _Sequence(bench, take, stack)
        sequence.run()
    return Recorded.read(bench.store.root, sequence.tape.file)


class _Sequence:
    def __init__(self, bench: Bench, take: Take, stack: ExitStack) -> None:
        self._bench, self._rig, self._take, self._stack = bench, bench.rig, take, stack
        # A terminal that someone has paused must not hold up the watch on a moving flap.
        self._aside = stack.enter_context(ThreadPoolExecutor(1))
        self._inputs = inputs_for(bench.campaign.facility, bench.rig.sources, bench.fits)
        self.tape = Tape(bench, take, self._say)
        self._feeds, self._demand = self.tape.feeds, DemandWatch(take.drive)
        self._faults: list[BaseException] = []
        self._marks: dict[str, Attribute] = {}
        self._started_s, self._heartbeat_s = math.inf, 0.0
        self._ending: Ending | None = None

    def run(self) -> None:
        state, rig, desk = State.CHECKS, self._rig, self._rig.desk
        desk.sight = Sight(simulated=rig.simulated, tank=rig.tank, take=self._take, name=self.tape.name, state=state)
        while state is not State.DONE:
            try:
                event = getattr(self, f"_{state.name.lower()}")() or Event.NEXT
            except BaseException as fault:
                self._faults.append(fault)
                event = Event.FAULT
            state = TABLE[state][event]
            desk.show(state=state)
        if self._faults:
            # What is most urgent to know: that something may still move, or else that a journal awaits recovery.
            urgent = [
                each for kind in (UnstoppedError, UnfinishedError) for each in self._faults if isinstance(each, kind)
            ]
            raise [*urgent, *self._faults][0]

    def _checks(self) -> None:
        require_playable(self._take.drive, self._take.train, self._bench.campaign.facility)
        require_room(self._bench, self._take)
        if self._take.case:
            self._rig.operator.launch(self._take.case)
        else:
            self._rig.operator.clear_basin()

    def _calm(self) -> None:
        self._water = wait_for_calm(self._bench.campaign, self._rig, self._inputs, self._bench.display)

    def _zero(self) -> None:
        bench = self._bench
        self._zeroed = zeroed(self._inputs, self._water)
        stale = [f"the calibration of {names} is stale" for names in [", ".join(bench.stale())] if names]
        for each in [*stale, *objections(bench.campaign, self._rig, self._inputs, self._water, self._take.case)]:
            bench.display.say(f"Warning: {each}")

    def _go(self) -> Event:
        what, carriage = f"{self.tape.name}, {self._take.label}", bool(self._rig.carriage and self._take.case)
        if not self._rig.operator.go(what, carriage=carriage):
            return Event.AGAIN
        self._bench.campaign.require_unchanged()  # the edit may be a lower limit for the flap
        return Event.NEXT

    def _still(self) -> None:
        bench, take = self._bench, self._take
        total_s = STILL_S + (take.drive.window_end_s if take.case else take.drive.duration_s)
        self._shown = self._stack.enter_context(bench.display.progress(f"{self.tape.name}: {take.label}", total_s))
        self._rig.wavemaker.load(take.drive)
        self.tape.begin(self._zeroed, self._water)
        self._rig.desk.show(feeds=self._feeds, is_recorded=True)
        self._health = Health(bench.campaign, take.train, self._feeds, with_model=bool(take.case), say=self._say)
        self._criteria = Criteria(bench.campaign, take.train, self._feeds, self._say)
        self._watch_until(lambda: self._feeds.now_s >= STILL_S)

    def _ramp(self) -> Event:
        if not self._rig.tank:
            Playing(self._bench.store.root).mark(self._take.drive.duration_s + 60)
        self._started_s = self._feeds.now_s
        self._rig.wavemaker.start()
        self.tape.mark(**self._take.timing(self._started_s))
        return self._watch_until(lambda: self._feeds.now_s >= self._started_s + self._take.drive.window_start_s)

    def _run(self) -> Event:
        """A run is ended by its criteria, before its drive is over; a calibration plays all of it."""
        drive = self._take.drive
        return self._watch_until(lambda: self._feeds.now_s >= self._started_s + self._demand.lag_s + drive.duration_s)

    def _ramp_down(self) -> None:
        self._marks["ramp_down_s"] = now_s = self._feeds.now_s if self.tape.begun else 0.0
        self._rig.desk.show(stopped_s=now_s)
        if self._faults or self._ending in (Ending.CAPSIZE, Ending.DRIFT):
            self._marks["stopped_s"] = now_s
        if self._faults or self._ending not in (None, Ending.TIME_UP):
            self._say(f"{self.tape.name}: the flap fades out: {self._reason()}")
        try:
            stop_flap(self._rig.wavemaker, self._bench.display)
        except UnstoppedError:
            if not self._stopped_at_last():
                raise
            self._faults.append(WavemakerError("the wavemaker did not stop when it was first told to"))
        if self._started_s < math.inf:
            self._read_back()
            Playing(self._bench.store.root).clear()
        if self._faults:
            self._say("The flap is at rest, and the stop has been read back.")

    def _stopped_at_last(self) -> bool:
        """The order to press the emergency stop has been given. A link may yet come back."""
        for _ in range(MORE_TRIES):
            if self._rig.desk.at_once.is_set():
                break
            self._rig.clock.sleep(HEARTBEAT_S)
            with suppress(Exception):
                self._rig.wavemaker.stop()
                return True
        return False

    def _read_back(self) -> None:
        """The logger has a say too, if it still samples: the demand must have come to rest."""
        (demand,), stopped_s = self._feeds.of(Role.DEMAND), self._feeds.now_s
        most_s, step_s = READ_BACK_S + 2 * self._rig.block_s, self._rig.tick_s
        wait_until(self._rig.clock, lambda: demand.end_s >= stopped_s + READ_BACK_S, most_s=most_s, step_s=step_s)
        demand_m = demand.since(stopped_s + READ_BACK_S / 3)[1]
        if len(demand_m) and (moving_m := float(np.std(demand_m))) > self._demand.floor_m:
            raise emergency(self._bench.display, f"its demand still moves by {moving_m * 1000:.1f} mm (RMS)")

    def _run_out(self) -> None:
        """The model may yet capsize, so however the waves were stopped it is recorded until they have passed it."""
        facility, desk, feeds = self._bench.campaign.facility, self._rig.desk, self._feeds
        if (
            not self._take.case
            or self._ending is Ending.CAPSIZE
            or self._started_s == math.inf
            or not self._sees_model()
        ):
            return
        model_m = max(self._criteria.model_m or facility.basin.length_m, facility.places_m[0])
        until_s = feeds.now_s + (left_s := run_out_s(self._take.train, facility, model_m))
        if watched := not isinstance(self._rig.clock, FastClock):
            self._say(f"DO NOT TOUCH THE MODEL for {left_s:.0f} s, until the last waves have passed it.")
        told = not watched
        while feeds.now_s < until_s and self._sees_model():
            if desk.at_once.is_set():
                raise KeyboardInterrupt
            if desk.stop.is_set() and not told:
                told = True
                self._say("Stop once more to end the recording now; the run would not count.")
            self._rig.clock.sleep(self._rig.tick_s)
            if not self._faults:
                self.tape.check()
        if watched:
            self._say("The recording has ended.")

    def _sees_model(self) -> bool:
        roll = self._bench.campaign.facility.first(Role.ROLL)
        return not self.tape.is_out_of_room and (not roll or self._feeds.is_flowing(roll.source))

    def _reason(self) -> str:
        fault = next(iter(self._faults), None)
        return (
            STOPPED_BY_OPERATOR
            if isinstance(fault, KeyboardInterrupt)
            else str(fault or self._ending or "") or repr(fault)
        )

    def _finish(self) -> None:
        self._feeds.end()
        unstopped = [str(each) for each in self._feeds.faults if isinstance(each, UnstoppedCarriageError)]
        if self._rig.carriage and (unstopped or self._feeds.is_flowing(FOLLOWING)):
            self._faults.append(emergency(self._bench.display, "; ".join(unstopped) or "its driver hangs", "carriage"))
        self._faults = self._faults or self._feeds.faults[:1]
        if self._faults or self._ending:
            self._marks["stop_reason"] = self._reason()
        if self._started_s < math.inf:
            self._marks |= self._take.timing(self._started_s + self._demand.lag_s)
        self.tape.finish(**self._marks, status="interrupted" if self._faults else "complete")
        if self._faults and self.tape.begun:
            self._say(f"All that was recorded is in {self.tape.file}.")

    def _watch_until(self, done: Callable[[], bool]) -> Event:
        while not done():
            self._rig.clock.sleep(self._rig.tick_s)
            if self._rig.desk.stop.is_set():
                raise KeyboardInterrupt
            self.tape.check()
            self._demand.follow(*self._feeds.of(Role.DEMAND), started_s=self._started_s)
            self._shown(self._feeds.now_s)
            if self._started_s < math.inf and self._watch_waves():
                return Event.END
        return Event.NEXT

    def _watch_waves(self) -> Ending | None:
        now_s, drive, start_s = self._feeds.now_s, self._take.drive, self._started_s + self._demand.lag_s
        if self._take.case:
            self._ending = self._criteria.ending((start_s + drive.window_start_s, start_s + drive.window_end_s))
            if self._criteria.extension_s:
                self._marks["extended_to_s"] = start_s + drive.window_end_s + self._criteria.extension_s
        self._rig.desk.show(start_s=start_s, extension_s=self._criteria.aim_s)
        if not self._ending:
            self._health.check(start_s, now_s)
            if now_s - self._heartbeat_s >= HEARTBEAT_S:
                self._heartbeat_s = now_s
                self._rig.wavemaker.check()
        return self._ending

    def _say(self, text: str) -> None:
        self._aside.submit(self._bench.display.say, text)
