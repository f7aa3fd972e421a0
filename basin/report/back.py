"""The report's last chapters: deviations, readings, uncertainty, evidence and symbols."""

from basin.assessment.campaign import Assessment
from basin.assessment.programme import passed_over_in_words
from basin.assessment.statement import WHAT_HASHES_PROVE
from basin.assessment.uncertainty import uncertainties
from basin.report.chapter import Chapter
from basin.report.runs import note_in_words
from basin.tables import Listing, by_clause, shown
from survival import Status
from survival.modeltest.campaign import CampaignVerdict
from survival.modeltest.case import CONFIDENCE
from survival.modeltest.readings import FIXED_READINGS, Readings

_CHANCES = (0.01, 0.05, 0.1, 0.25, 0.5)
_SYMBOLS = {
    "B, Lpp, Loa": "Breadth; length between perpendiculars, and overall",
    "CB, Lwl": "Block coefficient; length of the waterline",
    "d, T": "Draught; roll period",
    "fr, hw": "Residual freeboard; height of the water on deck",
    "g": "Acceleration of gravity, 9.81 m/s²",
    "GM, GZ, KN": "Metacentric height; righting lever; the same for a centre of gravity at the baseline",
    "H1/3, Hmax": "Mean height of the highest third of the waves; height of the highest",
    "Hs, Hm0": "Significant wave height; the same from the spectrum",
    "KB, KG, KM, KML": "Heights of the centres of buoyancy and gravity, and of the two metacentres",
    "LCB, LCF, LCG, TCG": "Centres of buoyancy, flotation and gravity, from aft; the last to port",
    "m0, m2": "Zeroth and second moments of the wave spectrum",
    "MCT, TPC, WP": "Moment to change trim, and tonnes to sink her, by a centimetre; waterplane",
    "Tp, Tz": "Peak period; mean zero-crossing period",
    "γ": "Peak enhancement of the JONSWAP spectrum",
    "Δ": "Displacement",
    "θ": "Heel in the inclining test",
    "SHA-256": "A fingerprint of a file, which changes if any bit of it does",
}


def deviations_chapter(chapter: Chapter, assessment: Assessment, verdict: CampaignVerdict) -> None:
    chapter.page("Deviations")
    before, rows = len(chapter.parts), []
    for case in verdict.cases:
        for run in case.runs:
            given, name = run.evidence, f"{run.evidence.name}, {run.outcome}"
            if run.is_deviation and given.accepted:
                high = f"Hs {shown(run.sea.hs.found, 3, 'm')} is too high, and was accepted: {given.accepted.reason}"
                rows.append([name, high, given.accepted.witness])
            if run.is_set_aside and given.set_aside:
                what = "Set aside" + " for a fault of the model" * given.set_aside.model_fault
                rows.append([name, f"{what}: {given.set_aside.reason}", given.set_aside.witness or "–"])
            elif run not in case.counted and run.outcome != "capsized":
                rows.append([name, f"Does not count: {'; '.join(case.why_not_counted(run))}", "–"])
    chapter.table("Runs", Listing(("Run", "Deviation", "Witness"), rows, 3))
    chapter.items("Seeds", passed_over_in_words(assessment.campaign, assessment.log))
    missed = [each for each in by_clause(verdict.findings) if each.status is Status.NOT_MET]
    chapter.findings("Requirements and advice that are not met", missed)
    if len(chapter.parts) == before:
        chapter.text("None: no run was left out, no seed was passed over, and no requirement or advice is missed.")
    chapter.items(
        "Notes on the campaign", [note_in_words(each, assessment.campaign.scale) for each in assessment.notes_on(None)]
    )


def readings_listing(readings: Readings) -> Listing:
    rows = [
        [
            name,
            each.description or "",
            str(getattr(readings, name)).lower()
            + f" (CHANGED from {str(each.default).lower()})" * (name in readings.changed()),
        ]
        for name, each in Readings.model_fields.items()
    ]
    return Listing(("Setting, with its unit", "Meaning", "Value"), rows, 2)


def readings_chapter(chapter: Chapter, readings: Readings) -> None:
    chapter.heading("Readings of the rule", 1)
    chapter.table("", readings_listing(readings), "Where the text leaves room, these hold. Times are at full scale.")
    chapter.items("", FIXED_READINGS)


def uncertainty_chapter(chapter: Chapter, assessment: Assessment) -> None:
    chapter.page("Uncertainty, and what the runs prove")
    about = "At 95 % confidence. Every finding is judged on the measured value, without any allowance for this."
    chapter.table("Measurements", Listing(("Quantity", "From", "Uncertainty"), uncertainties(assessment), 2), about)
    chapter.text(
        "Not in these figures: the effects of scale on flooding and damping, air trapped in the model, and how far the "
        "real sea and damage differ from those that the method lays down."
    )
    rows = [
        [
            case.name,
            str(count := len(case.counted)),
            shown(case.capsize_chance_below and 100 * case.capsize_chance_below, 0, "%"),
            *(shown(100 * (1 - chance) ** count if case.capsize_chance_below else None, 1, "%") for chance in _CHANCES),
        ]
        for case in assessment.cases
    ]
    heads = ("Case", "Valid\nruns", "Chance is\nbelow", *(f"Passes at\n{100 * each:g} %" for each in _CHANCES))
    chapter.table(
        "The number of runs",
        Listing(heads, rows),
        "A run is one sample of the sea, and a model that survives it may capsize in the next. n survivals in n "
        f"show, at {100 * CONFIDENCE:g} % confidence, only that the chance of capsize in a run is below 1 − "
        f"{1 - CONFIDENCE:.2f}^(1/n); a dash is a case that has not survived. The last columns give how often a model "
        "with that chance of capsize in each run would still survive this many.",
    )


def evidence_chapter(chapter: Chapter, assessment: Assessment) -> None:
    chapter.heading("Evidence", 1, anchor="evidence")
    chapter.text(WHAT_HASHES_PROVE)
    if faults := assessment.evidence_faults():
        chapter.items(
            "Not as it was recorded", [*faults, "A file that has changed or gone is not read, and its run has no page."]
        )
    files = [[name, digest] for name, digest in assessment.evidence.items()]
    chapter.parts.append(
        {
            "kind": "hashes",
            "title": "File",
            "rows": [*files, ["log.jsonl: seal of its last evidence", assessment.log.seal]],
        }
    )
    if originals := [
        [f"{original['name']}, as {each.name}", original["sha256"]]
        for each in assessment.recordings
        for original in each.document("originals.json", [])
    ]:
        chapter.heading("Originals of the imported files")
        chapter.parts.append({"kind": "hashes", "title": "Original", "rows": originals})
    chapter.heading("Symbols", 1)
    chapter.facts(list(_SYMBOLS.items()))
