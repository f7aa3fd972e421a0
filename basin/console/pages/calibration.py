"""The probes and the wave trains: what is calibrated, and the way into the guided steps."""

from functools import partial

from nicegui import ui

from basin.console.overview import Overview
from basin.console.pages.page import LIVE, Page, sentence
from basin.console.pages.parts import as_word, box, card, field, items, table
from basin.control.calibration import MOST_PASSES
from basin.control.probes import LEVELS


def draw_calibration(page: Page, overview: Overview) -> None:
    found, seat = overview.calibrations, page.seat
    with card("Calibration"):
        ui.label("You are taken through whatever is still to do, a step at a time. The flap waits for your word.")
        with box("line"):
            page.button("Calibrate", seat.calibrate, main=True, then=LIVE)
            page.button("The probes again", partial(seat.calibrate, probes_again=True), then=LIVE)
            page.button("The trains again", partial(seat.calibrate, waves_again=True), then=LIVE)
    with box("columns"):
        with card("1. Wave probes"):
            ui.label(f"You set them to {len(LEVELS)} levels in calm water. Figures are at model scale.").classes(
                "faint"
            )
            rows = ([name, as_word(state), *rest] for name, state, *rest in found.probes.rows)
            table(found.probes.columns, rows, figures=(3, 4))
            items(map(sentence, found.warnings), "doubt")
        with card(f"2. Wave trains: {sum(each.is_calibrated for each in found.trains)} of {len(found.trains)}"):
            ui.label(
                "Each train that has no valid run yet is played without the model and corrected, at most "
                f"{MOST_PASSES} times. Figures are at full scale."
            ).classes("faint")
            if found.trains:
                table(
                    ("Case", "Seed", "State", "Passes", "Hs", "Tp", "Tz", ""),
                    ([t.case, str(t.seed), as_word(t.state), str(t.passes), *t.figures, t.why] for t in found.trains),
                    figures=(1, 3, 4, 5, 6),
                )
            if seat.in_control and found.trains:
                _pass_over(page, [each.seed for each in found.trains])


def _pass_over(page: Page, seeds: list[int]) -> None:
    with ui.expansion("A train that the tank cannot make").props("dense"), box("line"):
        seed = ui.select(seeds, label="Seed", value=seeds[0]).props("dense outlined")
        reason, witness = field("Reason").classes("wide"), field("Witness who accepts it")
        page.button("Pass over", lambda: page.seat.pass_over(seed.value, reason.value or "", witness.value or ""))
