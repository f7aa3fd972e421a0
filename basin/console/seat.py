"""All that a browser can ask for. Each request is checked here, whichever buttons its page was given."""

import time

from basin.assessment.programme import tank_time_in_words
from basin.campaign.folder import Campaign
from basin.campaign.log import read_log
from basin.console.asking import Answer, Question
from basin.console.board import Message
from basin.console.station import Job, Station
from basin.control import decisions
from basin.control.calibration import calibrate
from basin.control.people import one_line
from basin.control.plan import make_plan
from basin.control.runs import run_campaign
from basin.parallel import workers
from survival import InputError
from survival.modeltest.run import Decision

FRESH_S = 3.0


class Seat:
    """That of the operator, who is `in_control`, or that of a witness. A refusal is an `InputError`."""

    def __init__(self, station: Station, *, in_control: bool) -> None:
        self._station, self.in_control = station, in_control

    @property
    def _controls(self) -> Station:
        if not self.in_control:
            raise InputError("this view is read-only")
        return self._station

    def stop(self) -> bool:
        return self._controls.stop()

    def answer(self, question: Question, answer: Answer, *, seen_s: float) -> None:
        """`seen_s` is when the page last heard from here: a click that a lost link held back must start nothing."""
        if (job := self._controls.job) is None:
            raise InputError("that question is no longer being asked")
        if not 0 <= time.monotonic() - seen_s <= FRESH_S:
            raise InputError("that answer came late, and was not taken: give it again")
        job.operator.answer(question, answer)

    def acknowledge(self, order: Message) -> None:
        if (board := self._controls.board).order is order:
            board.order = None
            board.say("The operator has confirmed that everything is at rest.")

    def hurry(self, hurried: bool) -> None:
        self._controls.hurried = hurried

    def name_witness(self, name: str) -> None:
        self._controls.name_witness(one_line(name))

    def note(self, text: str, run: str | None = None) -> None:
        """Without a `run`, on the recording that is being made, or else on the campaign."""
        station = self._controls
        if not (text := one_line(text)):
            raise InputError("there is nothing to note")

        def work(campaign: Campaign, job: Job) -> str:
            return f"Noted on {decisions.add_note(campaign, run, text, '', job.board)}: {text}"

        if run:
            station.begin("Note", work)
        else:
            station.note(text)

    def plan(self) -> None:
        self._controls.begin("Plan", _plan)

    def calibrate(self, *, probes_again: bool = False, waves_again: bool = False) -> None:
        def work(campaign: Campaign, job: Job) -> str:
            again = {"probes_again": probes_again, "waves_again": waves_again}
            trains = calibrate(campaign, job.operator, job.desk, job.board, **again).trains
            if failed := next((each for each in trains if each.calibration is None), None):
                raise InputError(
                    f"the train of seed {failed.train.seed} is not within tolerance after {failed.passes} passes. "
                    "Check the probes, the flap and the beach, then calibrate again; or pass the seed over"
                )
            return f"All {len(trains)} outstanding trains are calibrated." if trains else "No train is outstanding."

        self._controls.begin("Calibration", work, at_the_tank=True)

    def run(self, *, most: int | None) -> None:
        def work(campaign: Campaign, job: Job) -> str:
            made = run_campaign(campaign, job.operator, job.desk, job.board, most=most)
            job.board.say(f"Seal of the log, for the witness to keep: {read_log(campaign.root).seal}")
            return f"Recorded {', '.join(made)}." if made else "No run is outstanding."

        self._controls.begin("Runs", work, at_the_tank=True)

    def set_aside(self, run: str, reason: str, witness: str, *, model_fault: bool) -> None:
        decision = _decision(reason, witness, model_fault)
        self._controls.begin(
            "Set aside",
            lambda campaign, job: f"{decisions.set_aside(campaign, run, decision, job.board)} is set aside.",
        )

    def accept_sea(self, run: str, reason: str, witness: str) -> None:
        decision = _decision(reason, witness)
        self._controls.begin(
            "Accept the sea",
            lambda campaign, job: f"That of {decisions.accept_sea(campaign, run, decision, job.board)} is accepted.",
        )

    def pass_over(self, seed: int, reason: str, witness: str) -> None:
        decision = _decision(reason, witness)
        self._controls.begin(
            "Pass over",
            lambda campaign, job: f"Seed {seed}: {decisions.pass_over(campaign, seed, decision, job.board)}.",
        )

    def report(self) -> None:
        self._controls.begin("Report", _report)

    def rehearse(self) -> None:
        self._controls.begin("Rehearsal", _rehearse, stoppable=True)


def _decision(reason: str, witness: str, model_fault: bool = False) -> Decision:
    if not (reason := one_line(reason)):
        raise InputError("give a reason")
    return Decision(reason=reason, witness=one_line(witness), model_fault=model_fault)


def _plan(campaign: Campaign, job: Job) -> str:
    from basin.report.programme import issue_programme  # matplotlib takes a second to import

    plan = make_plan(campaign, job.board)
    name = issue_programme(campaign, plan, job.board)
    if not plan.feasible:
        raise InputError(f"the tank CANNOT run this programme as the rule asks; {name} says why")
    return f"The tank can run the programme in {name}. Tank time: {tank_time_in_words(plan)}"


def _report(campaign: Campaign, job: Job) -> str:
    from basin.report.write import write_report

    write_report(campaign, job.board)
    return "It has been written."


def _rehearse(campaign: Campaign, job: Job) -> str:
    from basin.rehearsal.prediction import predict
    from basin.report.rehearsal import write_rehearsal

    with workers() as pool:
        pool.stop = job.desk.stop
        prediction = predict(campaign, pool, job.board)
    write_rehearsal(prediction)
    return "Its prediction is under Stability."
