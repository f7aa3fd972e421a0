"""The report's chapters on the ship's calculations, and on the choice of cases."""

from basin.assessment.campaign import Assessment
from basin.assessment.programme import cases_listing, passed_over_in_words, seas_listing
from basin.assessment.requirements import Requirements
from basin.campaign.folder import SHIP, Campaign
from basin.campaign.log import PROGRAMME
from basin.report.attachments import add_pictures
from basin.report.calculation import calculation_chapter, ranking_table
from basin.report.chapter import Chapter
from basin.report.plots import stated_plot
from basin.tables import Listing, shown
from survival.damage.calculation import Calculation
from survival.damage.moments import heeling_moments


def ship_chapter(chapter: Chapter, campaign: Campaign, calculation: Calculation | None, required: Requirements) -> None:
    chapter.page("Ship and damage calculations", anchor="calculation")
    chapter.findings("", required["calculation"])
    if calculation:
        chapter.text(
            "The model test stands in for the calculation with water on deck (Annex I, 1.4), and for no other part."
        )
        tested = [calculation.worst_case(damage=c.damage.name, condition=c.condition.name) for c in campaign.cases]
        nested = Chapter(chapter.content, nested=True)
        calculation_chapter(nested, calculation, campaign.root / SHIP, chosen=list(dict.fromkeys(tested)))
        chapter.parts += nested.parts[1:]  # on this same page
    else:
        _as_stated(chapter, campaign)
    add_pictures(chapter, campaign, "calculations")


def _as_stated(chapter: Chapter, campaign: Campaign) -> None:
    ship, size = campaign.ship, campaign.ship.particulars
    chapter.text(
        "The ship file has no hull and compartments. These are the client's figures, and were not calculated here."
    )
    lengths = {"Lpp": size.lpp, "Loa": size.loa, "B": size.breadth, "ro-ro deck at": size.deck_height}
    chapter.facts([(ship.name, ", ".join(f"{name} {each:g} m" for name, each in lengths.items() if each))])
    rows = [
        [
            each.name,
            shown(each.mass_t, 1),
            *(shown(value, 3) for value in (each.draught, each.trim, each.kg_m, each.gm)),
            *(shown(value, 1) for value in vars(heeling_moments(ship, draught_m=each.draught)).values()),
        ]
        for each in ship.condition
    ]
    heads = (
        "Δ [t]",
        "Draught [m]",
        "Trim [m]",
        "KG [m]",
        "GM [m]",
        "Passengers [t·m]",
        "Survival craft [t·m]",
        "Wind [t·m]",
    )
    chapter.table(
        "Conditions and heeling moments", Listing(["Condition", *(each.replace(" [", "\n[") for each in heads)], rows)
    )
    curves = {case.name: stated for case in campaign.cases if (stated := case.damage.stated_for(case.condition.name))}
    if curves:
        chapter.heading("Damaged GZ, without water on deck")
        chapter.picture(stated_plot(curves))


def choice_chapter(
    chapter: Chapter, assessment: Assessment, calculation: Calculation | None, required: Requirements
) -> None:
    campaign, rows = assessment.campaign, []
    chapter.page("Choice of cases, and the programme", anchor="choice")
    chapter.findings("", required["choice"])
    for ranking in calculation.rankings if calculation else ():
        if ranking.method is campaign.method:
            ranking_table(chapter, ranking)
    chapter.table("Cases tested", cases_listing(campaign))
    for case in campaign.cases:
        if stated := case.damage.stated_for(case.condition.name):
            source = "stated" if any(stated in each.stated for each in campaign.ship.damage) else "calculated"
            rows.append(
                [case.name, source, *(shown(v, 3) for v in (stated.draught, stated.trim, stated.residual_freeboard))]
            )
    heads = ("Case", "Figures", "Draught [m]", "Trim [m]", "Residual freeboard [m]")
    chapter.table("Damaged, without water on deck", Listing(heads, rows))
    chapter.table("Seas and trains", seas_listing(campaign))
    chapter.items("Seeds passed over", passed_over_in_words(campaign, assessment.log))
    issues = [
        f"Revision {each['revision']}, issued {each['utc'][:16].replace('T', ' ')} UTC as {name}; SHA-256 "
        f"{digest[:16]}…"
        for each in assessment.log.events(PROGRAMME)
        for name, digest in each["sha256"].items()
    ]
    chapter.items("The programme's last issues", issues[-5:])
