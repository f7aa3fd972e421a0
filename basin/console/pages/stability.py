"""What is known of each tested case before the tank: her GZ curves in still water, and the rehearsal."""

from nicegui import ui

from basin.console.curves import CaseCurves
from basin.console.overview import Overview
from basin.console.pages.charts import BLUE, GREY, RED, Chart, key
from basin.console.pages.page import Page
from basin.console.pages.parts import box, card, download, findings, items, table, word
from basin.console.predicted import Predicted, PredictedCase
from basin.rehearsal.stored import DOCUMENT, NOTICE


def draw_stability(page: Page, overview: Overview) -> None:
    if not overview.curves:
        ui.label("The ship file has neither a hull nor a stated GZ table for these cases.").classes("heading faint")
        return
    predicted = overview.predicted
    _rehearsal(page, predicted)
    for curves in overview.curves:
        with card(f"Case {curves.case}"):
            with box("columns"):
                _gz(curves)
                if curves.findings:
                    with box("stack"):
                        ui.label("With water on deck, by calculation. The model test stands in for this.")
                        findings(curves.findings)
            if predicted and predicted.is_current and (case := predicted.cases.get(curves.case)):
                _prediction(case)


def _rehearsal(page: Page, predicted: Predicted | None) -> None:
    """The figures of one that is out of date are not shown, since they are those of another ship or test."""
    with card("Rehearsal"):
        ui.label(NOTICE).classes("doubt strong")
        with box("line"):
            if predicted is None:
                word("not made")
            elif predicted.is_current:
                ui.label(predicted.summary).classes("advice")
                download(f"Download {DOCUMENT}", DOCUMENT)
            else:
                word("out of date")
                ui.label("The input files have changed since it was made.")
            page.button("Rehearse", page.seat.rehearse)
        items(predicted.warnings if predicted and predicted.is_current else (), "doubt")


def _prediction(case: PredictedCase) -> None:
    with box("columns"):
        for name, rows in case.seas.items():
            with box("stack"):
                with box("line spread"):
                    ui.label(f"Predicted chance of capsize in a run [%]: the {name} sea").classes("strong")
                    key({"simulated": BLUE, "95 % bounds": GREY})
                Chart([BLUE, GREY, GREY], "tall").draw(rows)
                ui.label("Hs at full scale [m]").classes("axis")
        with box("stack"):
            table(("Prediction, not evidence", "At full scale, with 95 % bounds"), case.facts.items())


def _gz(curves: CaseCurves) -> None:
    colours = {label: BLUE if label == "dry" else RED for label in curves.labels}
    with box("stack"):
        with box("line spread"):
            ui.label("GZ [m, full scale]").classes("strong")
            key(colours)
        Chart(list(colours.values()), "tall").draw(curves.rows)
        ui.label("Heel towards the damage [deg]").classes("axis")
        ui.label(f"{curves.source}.").classes("faint")
