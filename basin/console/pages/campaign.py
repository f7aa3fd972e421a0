"""The campaign at a glance: its verdict, the next thing to do, every run, and what approval still lacks."""

from functools import partial

from nicegui import ui

from basin.console.guidance import Step
from basin.console.overview import CaseRow, Overview, RunRow, Standing
from basin.console.pages.page import LIVE, REPORT, REVIEW, Page, plain_button, sentence
from basin.console.pages.parts import Cell, box, card, findings, items, table, word
from survival import Outcome


def draw_campaign(page: Page, overview: Overview) -> None:
    with box("columns"):
        draw_verdict(overview)
        with card("Next"):
            _next(page, overview)
    for case in overview.cases:
        _case(page, case)
    with card(f"Still missing for approval: {len(overview.wanting) + overview.simulated or 'nothing'}"):
        items(["Evidence from a real tank: what is here is simulated"] * overview.simulated, "doubt")
        if overview.wanting:
            findings(overview.wanting)


def draw_verdict(overview: Overview) -> None:
    with card("Verdict", "verdict"):
        ui.label("The files have changed, and are still to be judged again.").classes("awaited advice")
        with box("line large"):
            word(overview.outcome)
            if overview.simulated:
                word("simulated", "doubt")
            if overview.outcome is Outcome.SURVIVED:
                word("complies") if overview.complies else word("compliance not shown", "doubt")
        ui.label(overview.statement)
        items((f"Evidence: {each}" for each in overview.evidence_faults), "bad")
        ui.label(overview.about).classes("faint")


def _next(page: Page, overview: Overview) -> None:
    seat, step, trains = page.seat, overview.step, overview.calibrations.trains
    ui.label(overview.advice).classes("advice")
    with box("line"):
        if step is Step.PLAN:
            page.button(step, seat.plan, main=True)
        elif step is Step.CALIBRATE:
            page.button(step, seat.calibrate, main=True, then=LIVE)
        elif step is Step.REVIEW:
            plain_button(step, partial(page.show, REVIEW, overview.unsettled[0]), main=True)
        elif step is Step.REPORT:
            page.button(step, seat.report, main=True, then=REPORT)
        if any(each.is_calibrated for each in trains) and not overview.calibrations.probes_are_missing:
            page.button(Step.RUN, partial(seat.run, most=1), main=step is Step.RUN, then=LIVE)
            page.button("Make all outstanding runs", partial(seat.run, most=None), then=LIVE)


def _case(page: Page, case: CaseRow) -> None:
    def row(run: RunRow) -> list[Cell]:
        return [
            lambda: plain_button(run.name, partial(page.show, REVIEW, run.name)).classes("link"),
            run.train,
            run.state,
            run.hs,
            run.greatest_roll,
            partial(draw_outcome, run),
            partial(draw_standing, run),
            sentence(run.why),
        ]

    with box("card"):
        with box("line"):
            ui.label(f"Case {case.name}").classes("heading")
            word(case.outcome)
            ui.label(f"Valid runs: {case.counted} of {case.needed}")
        items(case.reasons if case.runs else ["No run has been made."])
        if case.runs:
            columns = ("Run", "Train", "Recording", "Hs, full scale", "Greatest roll", "By its roll", "Standing", "Why")
            table(columns, map(row, case.runs), figures=(3, 4))


def draw_outcome(run: RunRow) -> None:
    """A survival that does not count is not green."""
    word(run.outcome, "" if run.outcome == Outcome.SURVIVED and run.standing is not Standing.COUNTS else None)


def draw_standing(run: RunRow) -> None:
    word(run.standing, "bad" if run.outcome == Outcome.CAPSIZED and run.standing is Standing.COUNTS else None)
