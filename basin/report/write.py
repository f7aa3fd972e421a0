"""Writing report.pdf and results.json into the campaign."""

from datetime import UTC, datetime

from basin.assessment.campaign import assess
from basin.assessment.results import results_json
from basin.campaign.evidence import SHORTENED
from basin.campaign.folder import Campaign
from basin.campaign.log import REPORT, RESULTS
from basin.campaign.store import writing
from basin.control.people import Display
from basin.files import write_whole
from basin.jsontext import Json, to_json
from basin.report.content import build_content
from basin.report.pdf import typeset


def write_report(campaign: Campaign, display: Display) -> Json:
    """Returns what results.json holds."""
    with writing(campaign, display.say) as store:
        assessment = assess(campaign)
        with display.progress("damage cases", 1) as done:
            calculation = campaign.calculation(done)
        verdict = assessment.verdict(calculation)
        issued = datetime.now(UTC).replace(microsecond=0)
        with display.progress("report", len(assessment.runs) + 2) as done:
            content = build_content(assessment, verdict, calculation, issued=f"{issued:%Y-%m-%d %H:%M} UTC", done=done)
            pdf = typeset("report.typ", content, issued=issued)
        results = results_json(assessment, verdict)
        write_whole(campaign.root / REPORT, pdf)
        write_whole(campaign.root / RESULTS, to_json(results).encode())
        # A fault is logged too: the evidence of a shortened log lay in the results that were just replaced.
        store.note(
            "report",
            files=(REPORT, RESULTS),
            verdict=verdict.outcome,
            faults=[f for f in assessment.verification.log_faults if f == SHORTENED],
        )
        return results
