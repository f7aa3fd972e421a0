"""The operator at a browser. A question waits here, whatever becomes of the pages that show it."""

import threading
import time
from dataclasses import dataclass, field
from enum import StrEnum

from basin.campaign.programme import Case
from basin.console.board import Board, Message
from basin.control.people import Desk
from basin.control.probes import LEVELS
from basin.control.requests import CLEAR_BASIN, to_launch, to_set_probes, to_stand_clear
from survival import InputError

LOOK_S = 0.05


class Answer(StrEnum):
    DONE = "Done"
    GO = "Go: start the flap"
    GO_ON = "Go, and do not ask again"
    AGAIN = "Look at the water again"


@dataclass(frozen=True, eq=False)
class Question:
    """An answer is given to this very question, so that it can never be taken for the answer to a later one."""

    step: str
    text: str
    choices: tuple[Answer, ...]
    warnings: tuple[str, ...] = ()
    asked_s: float = field(default_factory=time.monotonic)
    answers: list[Answer] = field(default_factory=list)
    answered: threading.Event = field(default_factory=threading.Event)


class Asking:
    """An `Operator`. Only on the virtual tank can the rest of a job be answered in advance."""

    def __init__(self, desk: Desk, board: Board) -> None:
        self._desk, self._board = desk, board
        self.question: Question | None = None
        self._levels, self._cleared, self._going_on = 0, False, False
        self._told: tuple[Message, ...] = board.messages

    def answer(self, question: Question, answer: Answer) -> None:
        if question is not self.question or question.answers or answer not in question.choices:
            raise InputError("that question is no longer being asked")
        question.answers.append(answer)
        question.answered.set()

    def set_probes(self, level_m: float) -> None:
        self._levels += 1
        self._ask(f"Probes, level {self._levels} of {len(LEVELS)}", to_set_probes(level_m), Answer.DONE)

    def clear_basin(self) -> None:
        if not self._cleared:
            self._ask("Wave trains", CLEAR_BASIN, Answer.DONE)
        self._cleared = True

    def launch(self, case: Case) -> None:
        self._ask("The model", to_launch(case), Answer.DONE)

    def go(self, what: str, *, carriage: bool = False) -> bool:
        choices = [Answer.GO, *[Answer.GO_ON] * bool(self._desk.sight.tank), Answer.AGAIN]
        return self._ask("Confirm the start", to_stand_clear(what, carriage=carriage), *choices) is not Answer.AGAIN

    def flap_travel_m(self) -> float:
        raise InputError("the flap's travel is measured with basin commission")

    def _ask(self, step: str, text: str, *choices: Answer) -> Answer:
        """With every warning that has come since the last question."""
        before, self._told = self._told, self._board.messages
        warnings = tuple(each.text for each in self._told if each.is_warning and each not in before)
        answer = choices[0] if self._going_on else self._wait_for(Question(step, text, choices, warnings))
        if answer is None or self._desk.stop.is_set():
            raise KeyboardInterrupt
        self._going_on |= answer is Answer.GO_ON
        return answer

    def _wait_for(self, question: Question) -> Answer | None:
        self.question = question
        try:
            while not (self._desk.stop.is_set() or question.answered.wait(LOOK_S)):
                self._desk.log_notes()
        finally:
            self.question = None
        return next(iter(question.answers), None)
