"""One job at a time on the campaign, in a thread of its own that no browser can hold up."""

import logging
import math
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from basin.campaign.folder import Campaign
from basin.campaign.locks import Playing, campaign_held, is_held
from basin.cli.failures import FAULT, INTERRUPTED, classify
from basin.console.asking import Asking
from basin.console.board import Board
from basin.control.people import Desk
from basin.control.recovery import LEFT_PLAYING, open_campaign, recover_if_free
from basin.control.states import State
from survival import InputError
from wavegen import WavemakerError

WATCHABLE_PACE = 10.0
_OPTIONS = " (--model-fault --witness NAME)"
SECOND_STOP_S = 2.0  # a press sooner than this after the last is the same press


@dataclass(eq=False)
class Job:
    """It has its `campaign` once that has been read, as the files then were."""

    title: str
    at_the_tank: bool
    stoppable: bool
    desk: Desk
    operator: Asking
    board: Board
    campaign: Campaign | None = None


Work = Callable[[Campaign, Job], str]


@dataclass(frozen=True, eq=False)
class Ended:
    """How a job ended, with the exit status that its command would have had."""

    title: str
    text: str
    status: int = 0

    @property
    def failed(self) -> bool:
        return self.status not in (0, INTERRUPTED)


def in_words(error: BaseException) -> tuple[str, int]:
    """As the command line tells it, less its options. The program's own fault leaves a traceback in the terminal."""
    try:
        text, status = classify(error)
    except BaseException:
        logging.getLogger(__name__).error("The program has failed", exc_info=error)
        return f"the program has failed, and its terminal says where: {error!r}", FAULT
    return text.replace("name them with --witness", "give their name").replace(_OPTIONS, ""), status


class Station:
    """`job` is the one that is being done. `hurried` lets the virtual tank run as fast as it can.

    `is_virtual` is as the campaign was when it was last opened here. While there is no job, `is_held` says that
    another command has the campaign, and `may_play` that a flap which was started has not been seen to stop.
    """

    def __init__(self, root: Path, board: Board) -> None:
        self.root, self.board = root, board
        self.job: Job | None = None
        self.ended: Ended | None = None
        self.witness, self.hurried, self.is_virtual = "", False, False
        self._lock, self._closed, self._pressed_s = threading.Lock(), False, -math.inf
        self.is_held = self.may_play = self._was_abandoned = False
        self._unlogged: list[Desk] = []

    def begin(self, title: str, work: Work, *, at_the_tank: bool = False, stoppable: bool = False) -> None:
        with self._lock:
            if self.job:
                raise InputError(f"one thing at a time: '{self.job.title}' has not ended")
            if self._closed:
                raise InputError("the console is closing")
            if at_the_tank and self.board.order:
                raise InputError("the order to press the emergency stop still stands")
            desk = Desk(self.witness, pace=lambda: math.inf if self.hurried else WATCHABLE_PACE)
            self.job = job = Job(
                title, at_the_tank, at_the_tank or stoppable, desk, Asking(desk, self.board), self.board
            )
            self.ended = None
        threading.Thread(target=self._do, args=(job, work), name=title).start()

    def stop(self) -> bool:
        """Whether there was anything to stop. Only a second thought, not a second click, gives up the last waves."""
        before_s, self._pressed_s = self._pressed_s, time.monotonic()
        if (job := self.job) is None and self._was_abandoned:
            self._stop_abandoned()
        if job is None or not job.stoppable:
            return self._was_abandoned
        if not job.desk.stop.is_set():
            job.desk.stop.set()
        elif job.desk.sight.state is State.RUN_OUT and self._pressed_s - before_s >= SECOND_STOP_S:
            job.desk.at_once.set()
        return True

    def close(self, *, at_once: bool) -> None:
        """No job begins after this, and the one that is being done is stopped."""
        with self._lock:
            self._closed = True
            if self.job:
                self.job.desk.ask_to_stop(at_once=at_once)

    def look_out(self) -> None:
        """Now and then, for what other commands do. A flap that one has left playing is stopped, once unasked."""
        with self._lock:
            if self.job:
                self.is_held = self.may_play = False
                return
            self.is_held, self.may_play = is_held(self.root), Playing(self.root).may_be()
            before, self._was_abandoned = self._was_abandoned, self.may_play and not self.is_held
            self._log_notes()
        if self._was_abandoned and not (before or self.board.order):
            self._stop_abandoned()

    def _stop_abandoned(self) -> None:
        def outcome(*_: object) -> str:
            """Every job begins by stopping such a flap."""
            if Playing(self.root).may_be():
                raise WavemakerError("the stop could not be confirmed")
            recover_if_free(self.root, self.board)
            return LEFT_PLAYING

        with suppress(InputError):
            self.begin("Stop", outcome)

    def note(self, text: str) -> None:
        """One that cannot be logged yet waits, with the time at which it was typed."""
        with self._lock:
            if self.job:
                self.board.say(f"Noted on {self.job.desk.note(text) or 'the campaign'}: {text}")
                return
            self._unlogged.append(desk := Desk())
            desk.note(f"{text} (typed at {datetime.now(UTC):%H:%M:%S} UTC)" if is_held(self.root) else text)
            fault = self._log_notes()
            self.board.say(f"Warning: the note '{text}' waits: {fault}" if fault else f"Noted on the campaign: {text}")

    @property
    def has_unlogged_notes(self) -> bool:
        return bool(self._unlogged)

    def name_witness(self, name: str) -> None:
        with self._lock:
            self.witness = name
            if self.job:
                self.job.desk.name_witness(name)
        self.board.say(f"The witness is {name}." if name else "No witness is named.")

    def _do(self, job: Job, work: Work) -> None:
        try:
            job.campaign = open_campaign(self.root, self.board)
            self.is_virtual = job.campaign.facility.is_virtual
            ended = Ended(job.title, work(job.campaign, job))
        except KeyboardInterrupt:
            ended = Ended(job.title, "Stopped. All that was recorded is kept.", INTERRUPTED)
        except BaseException as error:
            ended = Ended(job.title, *in_words(error))
        self.board.say(f"{job.title}{' FAILED' * ended.failed}: {ended.text}")
        with self._lock:
            try:
                self._unlogged += [job.desk] * job.desk.has_notes
                if fault := self._log_notes():
                    self.board.say(f"Warning: a note waits: {fault}")
            finally:
                self.job, self.ended = None, ended

    def _log_notes(self) -> str:
        """Those that came while the instruments were not open. It says why, if they must wait."""
        try:
            while self._unlogged:
                with campaign_held(self.root):
                    self._unlogged[0].root = self.root
                    self._unlogged[0].log_notes()
                del self._unlogged[0]
        except (InputError, OSError) as error:
            return in_words(error)[0]
        return ""
