"""One job at a time on the campaign, in a thread of its own that no browser can hold up."""

import logging
import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from basin.campaign.folder import Campaign
from basin.campaign.locks import campaign_held
from basin.cli.failures import FAULT, INTERRUPTED, classify
from basin.console.asking import Asking
from basin.console.board import Board
from basin.control.people import Desk
from basin.control.recovery import open_campaign
from basin.control.states import State
from survival import InputError

WATCHABLE_PACE = 10.0
_OPTIONS = " (--model-fault --witness NAME)"
SECOND_STOP_S = 2.0  # a press sooner than this after the last is the same press


@dataclass(eq=False)
class Job:
    """It has its `campaign` once that has been read, as the files then were."""

    title: str
    at_the_tank: bool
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

    `is_virtual` is as the campaign was when it was last opened here.
    """

    def __init__(self, root: Path, board: Board) -> None:
        self.root, self.board = root, board
        self.job: Job | None = None
        self.ended: Ended | None = None
        self.witness, self.hurried, self.is_virtual = "", False, False
        self._lock, self._closed, self._pressed_s = threading.Lock(), False, -math.inf

    def begin(self, title: str, work: Work, *, at_the_tank: bool = False) -> None:
        with self._lock:
            if self.job:
                raise InputError(f"one thing at a time: '{self.job.title}' has not ended")
            if self._closed:
                raise InputError("the console is closing")
            if at_the_tank and self.board.order:
                raise InputError("the order to press the emergency stop still stands")
            desk = Desk(self.witness, pace=lambda: math.inf if self.hurried else WATCHABLE_PACE)
            self.job = job = Job(title, at_the_tank, desk, Asking(desk, self.board), self.board)
            self.ended = None
        threading.Thread(target=self._do, args=(job, work), name=title).start()

    def stop(self) -> bool:
        """Whether there was anything to stop. Only a second thought, not a second click, gives up the last waves."""
        before_s, self._pressed_s = self._pressed_s, time.monotonic()
        if (job := self.job) is None or not job.at_the_tank:
            return False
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

    def note(self, text: str) -> bool:
        """False if no job is there to take it."""
        with self._lock:
            if self.job:
                self.board.say(f"Noted on {self.job.desk.note(text) or 'the campaign'}: {text}")
            return self.job is not None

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
                self._log_last_notes(job.desk)
            finally:
                self.job, self.ended = None, ended

    def _log_last_notes(self, desk: Desk) -> None:
        """Those that came while the instruments were not open."""
        if desk.has_notes:
            try:
                with campaign_held(self.root):
                    desk.root = self.root
                    desk.log_notes()
            except (InputError, OSError) as error:
                self.board.say(f"Warning: the last note is NOT in the log: {in_words(error)[0]}")
