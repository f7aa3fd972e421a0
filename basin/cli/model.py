"""`basin model`: the specification, the measurements and the conformity of the model, on the screen and as a PDF."""

from dataclasses import asdict
from datetime import UTC, datetime

from basin import __version__
from basin.assessment.requirements import before_testing
from basin.assessment.results import findings_json, model_json
from basin.assessment.statement import SIMULATED
from basin.campaign.folder import Campaign
from basin.cli.terminal import Terminal
from basin.files import write_whole
from basin.jsontext import Json
from basin.model import listings
from basin.model.proof import Proof, prove
from basin.model.specifying import ballasted
from basin.report import model
from basin.report.chapter import Chapter
from basin.report.pdf import Content, document
from basin.tables import by_clause
from survival import Status

SHEET = "model.pdf"


def show_model(campaign: Campaign, out: Terminal) -> Json:
    proofs = [prove(campaign, case) for case in campaign.cases]
    with out.progress("damage cases", 1) as done:
        required = before_testing(campaign, proofs, campaign.calculation(done))
    findings = by_clause(each for found in required.values() for each in found)
    simulated = campaign.facility.is_virtual or campaign.model.simulated or any(each.simulated for each in proofs)
    write_whole(sheet := campaign.root / SHEET, _sheet(campaign, proofs, simulated))
    for proof in proofs:
        out.listing(f"Specification: {proof.case.name}", listings.specification(campaign, proof.spec))
        out.listing(f"Draughts. {listings.ABOUT_DRAUGHTS}", listings.draughts(proof.spec))
        out.result(f"Opening: {listings.opening_in_words(proof.spec)}\n{listings.starting_heel_in_words(proof.spec)}\n")
        if ballast := listings.ballast(campaign, proof):
            out.listing(f"Ballast. {ballast[1]}", ballast[0])
        words = [
            *listings.inclining_in_words(proof),
            *listings.swings_in_words(proof),
            *listings.roll_tests_in_words(campaign, proof),
        ]
        out.result("\n".join(words))
    out.findings(findings)
    out.warn(campaign.unused)
    missed = sum(each.status is Status.NOT_MET and not each.advisory for each in findings)
    unshown = sum(each.status is Status.NOT_SHOWN for each in findings)
    word = "not met" if missed else "not shown" if unshown else "met"
    out.result(f"Of {len(findings)} requirements, {missed} not met and {unshown} not yet shown.", word)
    out.result(f"Sheet: {sheet.resolve()}")
    return {
        "status": word,
        "nothing_missed": not missed,
        "simulated": simulated,
        "sheet": str(sheet.resolve()),
        "cases": [
            {
                "name": each.case.name,
                **model_json(each),
                "ballast": (mass := ballasted(campaign, each.case.condition.name)) and asdict(mass),
            }
            for each in proofs
        ],
        "warnings": campaign.unused,
        "findings": findings_json(findings),
    }


def _sheet(campaign: Campaign, proofs: list[Proof], simulated: bool) -> bytes:
    chapter, issued = Chapter(Content()), datetime.now(UTC).replace(microsecond=0)
    for number, proof in enumerate(proofs):
        with chapter.one_page():
            chapter.heading(
                f"Model of {campaign.ship.name}, 1:{campaign.scale:g}, for method {campaign.method.name}", 1
            )
            model.specification(chapter, campaign, proof)
        chapter.page(f"Ballast and measurements: {proof.case.name}")
        model.ballast(chapter, campaign, proof)
        model.measurements(chapter, campaign, proof, number)
    return document(
        chapter.content,
        chapter.parts,
        title=f"Model of {campaign.ship.name}",
        footer=f"roro-basin {__version__} · issued {issued:%Y-%m-%d %H:%M} UTC · model scale unless stated; ± at 95 %",
        banner=SIMULATED * simulated,
        issued=issued,
    )
