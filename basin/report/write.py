"""Writing report.pdf and results.json into the campaign. The same evidence gives the same bytes, on the same day."""

from datetime import UTC, datetime, time
from pathlib import Path

from basin import __version__
from basin.assessment.campaign import Assessment, assess
from basin.assessment.results import results_json
from basin.assessment.statement import SIMULATED
from basin.campaign.evidence import SHORTENED
from basin.campaign.folder import Campaign
from basin.campaign.log import REPORT, RESULTS, Log
from basin.campaign.store import Store, writing
from basin.control.people import Display
from basin.files import sha256, write_whole
from basin.jsontext import Json, to_json
from basin.report import back, front
from basin.report.chapter import Chapter
from basin.report.easel import drawing
from basin.report.facility import facility_chapter
from basin.report.model import model_chapter
from basin.report.pdf import Content, document
from basin.report.runs import runs_chapter, waves_chapter
from basin.report.ship import choice_chapter, ship_chapter
from basin.report.videos import video_chapter
from survival import InputError
from survival.modeltest.campaign import CampaignVerdict


def write_report(campaign: Campaign, display: Display) -> Json:
    """Returns what results.json holds."""
    with writing(campaign, display.say) as store:
        return report_into(store, campaign, display)


def report_into(store: Store, campaign: Campaign, display: Display) -> Json:
    if campaign.report_fault:
        raise InputError(campaign.report_fault)
    store.note_inputs()
    assessment = assess(campaign)
    pdf, verdict = _report(assessment, display)
    results = results_json(assessment, verdict)
    _keep_if_changed(campaign.root / REPORT, assessment.log, display)
    write_whole(campaign.root / REPORT, pdf)
    write_whole(campaign.root / RESULTS, to_json(results).encode())
    # A fault is logged too: the evidence of a shortened log lay in the results that were just replaced.
    faults = [each for each in assessment.verification.log_faults if each == SHORTENED]
    signed = sorted(assessment.log.programmes().intersection(assessment.verification.changed))
    for name in signed:
        display.say(f"{name} has changed since it was issued, as by signing, and is logged as it now is.")
    store.note("report", files=(REPORT, RESULTS, *signed), verdict=verdict.outcome, faults=faults)
    return results


def _keep_if_changed(path: Path, log: Log, display: Display) -> None:
    """Someone may have signed it."""
    if path.is_file() and (digest := sha256(path)) != log.hashes().get(REPORT):
        kept = path.replace(path.with_stem(f"{path.stem}-kept-{digest[:8]}"))
        display.say(f"{REPORT} had been changed since it was written, and is kept as {kept.name}.")


def _report(assessment: Assessment, display: Display) -> tuple[bytes, CampaignVerdict]:
    campaign, content = assessment.campaign, Content()
    issued = campaign.report.issued or datetime.now(UTC).date()
    first, tests, last = (Chapter(content) for _ in range(3))
    waves_chapter(tests, assessment)
    runs_chapter(tests, assessment, assessment.requirements(None)["runs"])
    with display.progress("report", 2) as done, drawing(content, lambda share: done(1 + share)):
        calculation = campaign.calculation(done)
        verdict, required = assessment.verdict(calculation), assessment.requirements(calculation)
        front.cover(first, assessment, verdict, issued.isoformat())
        front.summary(first, assessment, verdict, calculation)
        front.matrix(first, assessment, verdict, required)
        ship_chapter(first, campaign, calculation, required)
        choice_chapter(first, assessment, calculation, required)
        model_chapter(first, campaign, assessment.proofs, required)
        facility_chapter(first, assessment, required["tank"])
        video_chapter(last, assessment, required["video"])
        back.deviations_chapter(last, assessment, verdict)
        back.readings_chapter(last, campaign.settings.readings)
        back.uncertainty_chapter(last, assessment)
        back.evidence_chapter(last, assessment)
    named = ", ".join(filter(None, [campaign.report.number, f"revision {campaign.report.revision}"]))
    pdf = document(
        content,
        [*first.parts, *tests.parts, *last.parts],
        title=campaign.settings.name,
        footer=f"{named} · issued {issued.isoformat()} · roro-basin {__version__} · full scale unless stated",
        banner=SIMULATED * verdict.simulated,
        issued=datetime.combine(issued, time(), UTC),
        numbered=True,
    )
    return pdf, verdict
