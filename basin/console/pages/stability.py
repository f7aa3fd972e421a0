"""The damaged ship in still water: a card for each case that is tested."""

from nicegui import ui

from basin.console.curves import CaseCurves
from basin.console.overview import Overview
from basin.console.pages.charts import BLUE, RED, Chart, key
from basin.console.pages.page import Page
from basin.console.pages.parts import box, card, findings


def draw_stability(page: Page, overview: Overview) -> None:
    if not overview.curves:
        ui.label("The ship file has neither a hull nor a stated GZ table for these cases.").classes("heading faint")
    for curves in overview.curves:
        with card(f"Case {curves.case}"), box("columns"):
            _gz(curves)
            if curves.findings:
                with box("stack"):
                    ui.label("With water on deck, by calculation. The model test stands in for this.")
                    findings(curves.findings)


def _gz(curves: CaseCurves) -> None:
    colours = {label: BLUE if label == "dry" else RED for label in curves.labels}
    with box("stack"):
        with box("line spread"):
            ui.label("GZ [m, full scale]").classes("strong")
            key(colours)
        Chart(list(colours.values()), "tall").draw(curves.rows)
        ui.label("Heel towards the damage [deg]").classes("axis")
        ui.label(f"{curves.source}.").classes("faint")
