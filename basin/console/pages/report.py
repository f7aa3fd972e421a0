"""Building the report, and fetching it and the programme."""

from nicegui import ui

from basin.campaign.log import REPORT, RESULTS
from basin.console.overview import Overview
from basin.console.pages.campaign import draw_verdict
from basin.console.pages.page import Page
from basin.console.pages.parts import box, card, download, items, word


def draw_report(page: Page, overview: Overview) -> None:
    written = [name for name in (REPORT, RESULTS) if name in overview.documents]
    with box("columns"):
        draw_verdict(overview)
        with card("Report"):
            with box("line"):
                word("up to date" if overview.report_is_current else "out of date" if written else "not built")
                if written and not overview.report_is_current:
                    ui.label("The campaign has changed since it was built, and it may say something else.")
            with box("line"):
                page.button("Build the report", page.seat.report, main=not overview.report_is_current)
                for name in written:
                    download(f"Download {name}" + " (out of date)" * (not overview.report_is_current), name)
    with box("columns"):
        with card("Remarks"):
            items(overview.remarks or ["None."])
        with card("Programme"):
            with box("line"):
                page.button("Issue the programme", page.seat.plan)
                for name in overview.documents:
                    if name not in written:
                        download(f"Download {name}", name)
            ui.label("Seal of the log, for the witness to keep").classes("heading")
            ui.label(overview.seal or "Nothing has been logged.").classes("seal")
