"""The chapter on the model, which is also the workshop's sheet."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from basin.assessment.requirements import Requirements
from basin.campaign.folder import Campaign
from basin.model import listings
from basin.model.measuring import Period
from basin.model.proof import Proof
from basin.report.attachments import add_pictures
from basin.report.chapter import Chapter
from basin.report.model_plots import decay_plot, draughts_plot, inclining_plot, opening_plot, timings_plot
from basin.tables import by_clause
from survival.model.inclining import MOST_OFF_PERCENT
from survival.model.requirements import allowed_draught_mm


def specification(chapter: Chapter, campaign: Campaign, proof: Proof) -> None:
    chapter.table(f"Specification: {proof.case.name}", listings.specification(campaign, proof.spec), listings.AXES)
    chapter.text(listings.starting_heel_in_words(proof.spec))
    chapter.table("Draughts to be reached", listings.draughts(proof.spec), listings.ABOUT_DRAUGHTS)
    chapter.heading("The opening")
    chapter.text(listings.opening_in_words(proof.spec), leads=True)
    chapter.picture(partial(opening_plot, proof.spec))


def ballast(chapter: Chapter, campaign: Campaign, proof: Proof) -> None:
    if found := listings.ballast(campaign, proof):
        chapter.table("Ballast, by calculation from the weights listed", found[0], found[1])


def model_chapter(chapter: Chapter, campaign: Campaign, proofs: Sequence[Proof], required: Requirements) -> None:
    chapter.page("The model", anchor="model")
    chapter.text("Figures in this chapter are at model scale unless marked; ± is at 95 % confidence.")
    chapter.findings("", by_clause(required["model"]))
    add_pictures(chapter, campaign, "arrangement", "model")
    for number, proof in enumerate(proofs):
        specification(chapter, campaign, proof)
        measurements(chapter, campaign, proof, number)


def measurements(chapter: Chapter, campaign: Campaign, proof: Proof, number: int) -> None:
    def section(part: str, title: str, words: Sequence[str]) -> None:
        chapter.heading(title + f": {proof.case.name}" * (len(campaign.cases) > 1), anchor=f"{part} {number}")
        for each in words:
            chapter.text(each, leads=True)
        chapter.findings("", proof.findings[part])

    section("build", "As built", [])
    section("inclining", "Inclining test", listings.inclining_in_words(proof))
    if inclining := proof.inclining.result:
        chapter.table("", listings.inclining(proof))
        chapter.picture(partial(inclining_plot, inclining, MOST_OFF_PERCENT))
    section("gyration", "Radii of gyration, in air", listings.swings_in_words(proof))
    _periods(
        chapter, {f"Swing in {e.given.axis}": e.result.period for e in proof.swings.values() if e.given and e.result}
    )
    section("roll", "Roll tests", listings.roll_tests_in_words(campaign, proof))
    _periods(chapter, {f"Roll test, {state}": each.result for state, each in proof.roll_tests.items() if each.result})
    section("draughts", "Draughts as measured", [])
    chapter.table("", listings.measured_draughts(proof))
    targets = {"intact": proof.spec.intact_draughts_m, "damaged": proof.spec.damaged_draughts_m}
    if over_mm := {
        state: np.array(each.result) - 1000 * np.array(targets[state])
        for state, each in proof.draughts.items()
        if each.result and targets[state]
    }:
        within_mm = campaign.model.uncertainty.draught_mm
        chapter.picture(partial(draughts_plot, over_mm, allowed_draught_mm(campaign.method), within_mm))


def _periods(chapter: Chapter, periods: dict[str, Period]) -> None:
    if timed := [(title, p.each_s, p.period_s.value, p.period_s.within) for title, p in periods.items() if p.each_s]:
        chapter.picture(partial(timings_plot, timed))
    for title, each in periods.items():
        if each.angle and each.decay:
            chapter.picture(partial(decay_plot, each.angle, each.decay, title=title, scale="at model scale"))
