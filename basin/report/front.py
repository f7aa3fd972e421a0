"""The report's cover, its summary, and its matrix of requirements."""

from basin.assessment.campaign import Assessment
from basin.assessment.requirements import Requirements
from basin.assessment.statement import certificate_wording, remarks, statement
from basin.report.attachments import LOGO_PX, pictures_of
from basin.report.chapter import Chapter
from basin.report.runs import nominal, run_anchor
from basin.stability.statement import greatest_hs
from basin.tables import Listing, by_clause, finding_row, shown
from survival import Outcome, Status
from survival.damage.calculation import Calculation
from survival.modeltest.campaign import CampaignVerdict
from survival.modeltest.run import objection

SUBJECT = "Damage survival model test of a ro-ro passenger ship (Stockholm Agreement, Directive 2003/25/EC)"
MOST_LISTED = 30  # in each list of the summary; the rest are in the matrix and under the deviations


def _verdict(chapter: Chapter, assessment: Assessment, verdict: CampaignVerdict) -> None:
    capsized = verdict.outcome is Outcome.CAPSIZED
    headline = (
        "Simulated: " * verdict.simulated
        + verdict.outcome
        + "; compliance not shown" * (not (verdict.complies or capsized))
    )
    status = Status.MET if verdict.complies else Status.NOT_MET if capsized else Status.NOT_SHOWN
    chapter.verdict(headline, statement(assessment.campaign, verdict), status)


def cover(chapter: Chapter, assessment: Assessment, verdict: CampaignVerdict, issued: str) -> None:
    campaign = assessment.campaign
    people, given = campaign.settings.people, campaign.report
    logo = pictures_of(chapter.content, campaign, given.logo, LOGO_PX)[0] if given.logo else ""
    with chapter.one_page():
        chapter.parts.append({"kind": "title", "logo": logo, "above": SUBJECT, "text": campaign.settings.name})
        chapter.facts(
            [
                ("Ship", campaign.ship.name),
                ("Client", people.client or "not named"),
                ("Tank", campaign.facility.name),
                ("Engineer", people.engineer),
                ("Recognised organisation", people.organisation or "not named"),
                ("Witness", people.witness),
                ("Report", ", ".join(filter(None, [given.number, f"revision {given.revision}", f"issued {issued}"]))),
            ]
        )
        _verdict(chapter, assessment, verdict)
        chapter.parts.append({"kind": "contents"})
        chapter.signatures(["Prepared for the tank", "Witnessed", "Approved for the recognised organisation"])


def summary(
    chapter: Chapter, assessment: Assessment, verdict: CampaignVerdict, calculation: Calculation | None
) -> None:
    campaign = assessment.campaign
    size, basin = campaign.ship.particulars, campaign.facility.basin
    made, imported = (_days(assessment, key) for key in ("started_utc", "imported_utc"))
    advice = [each for each in verdict.findings if each.advisory and each.status is Status.NOT_MET]
    rows = [
        [
            case.name,
            "\n".join(map(nominal, planned.seas)),
            str(len(case.runs)),
            str(len(case.counted)),
            shown(max((run.evidence.roll.max_roll_deg or 0 for run in case.runs), default=None), 1, "deg"),
            case.outcome,
        ]
        for planned, case in zip(campaign.cases, verdict.cases, strict=True)
    ]
    with chapter.one_page():
        chapter.heading("Summary", 1)
        _verdict(chapter, assessment, verdict)
        chapter.facts(
            [
                ("Ship", f"{campaign.ship.name}; Lpp {size.lpp:g} m, B {size.breadth:g} m"),
                ("Method", f"{campaign.method.name}: {campaign.method.title}"),
                ("Model", f"1:{campaign.scale:g}; Lpp {size.lpp / campaign.scale:.3f} m at model scale"),
                (
                    "Tank",
                    f"{campaign.facility.name}; {basin.length_m:g} × {basin.width_m:g} m, {basin.depth_m:g} m deep",
                ),
                ("Runs made (UTC)", made or ("" if imported else "none")),
                ("Runs imported (UTC)", imported),
                ("Greatest Hs by calculation", greatest_hs(calculation) if calculation else ""),
            ]
        )
        chapter.table(
            "Damage cases", Listing(("Case", "Nominal sea", "Runs", "Valid", "Greatest roll", "Verdict"), rows)
        )
        chapter.heading("Proposed wording for the certificate")
        chapter.text(certificate_wording(campaign, verdict) or "None is proposed, since compliance is not shown.")
        for title, items in [
            ("Why", verdict.reasons),
            ("Not met", [f"{each.clause}: {objection(each)}" for each in by_clause(verdict.not_met)]),
            ("Advised, and not met", [f"{each.clause}: {objection(each)}" for each in by_clause(advice)]),
            ("Missing", [f"{each.clause}: {each.subject}" for each in by_clause(verdict.missing)]),
        ]:
            more = [f"and {len(items) - MOST_LISTED} more: see the requirements"] * (len(items) > MOST_LISTED)
            chapter.items(title, [*items[:MOST_LISTED], *more])
        chapter.items("Remarks", remarks(assessment, verdict))
    if campaign.report.remarks:
        chapter.heading("The engineer's remarks")
        for remark in campaign.report.remarks:
            chapter.text(remark.strip())


def _days(assessment: Assessment, key: str) -> str:
    days = sorted(filter(None, (run.recorded.text(key)[:10] for run in assessment.runs.values())))
    return " to ".join(dict.fromkeys(days[:1] + days[-1:]))


def matrix(chapter: Chapter, assessment: Assessment, verdict: CampaignVerdict, required: Requirements) -> None:
    method = assessment.campaign.method
    chapter.page("Requirements and results")
    chapter.text(
        f"Clauses are those of the model test method {method.name} ({method.title}), and one marked I is of Annex I. "
        "Sizes of model and basin are their own; seas and runs are at full scale. A margin is the distance to the "
        "nearest "
        'limit, and is negative beyond it. "Not shown" means that the campaign holds no evidence either way.'
    )
    anchors = {finding: anchor for anchor, findings in required.items() for finding in findings}
    rows = [[*finding_row(each), anchors.get(each, "evidence")] for each in by_clause(verdict.findings)]
    chapter.parts.append({"kind": "matrix", "rows": rows})
    for number, case in enumerate(verdict.cases):
        chapter.heading(f"The runs of case {case.name}: {case.outcome}")
        about = (
            "Each check of a single run is given for the run that came nearest to its limit, or went furthest beyond."
        )
        chapter.text(about, leads=True)
        places = {each.subject for run in case.runs for each in run.places}
        rows = [
            [
                *finding_row(each),
                f"waves {number}" if each.subject in places else run_anchor(assessment, each.note) or f"case {number}",
            ]
            for each in by_clause(case.findings)
        ]
        chapter.parts.append({"kind": "matrix", "rows": rows})
