"""The verdict in words, the same on the screen, in the JSON and in the report."""

from basin.assessment.campaign import Assessment
from basin.assessment.footage import Footage
from basin.assessment.programme import departures_from_programme, passed_over_in_words
from basin.assessment.recorded import Recorded
from basin.campaign.channels import Role
from basin.campaign.folder import Campaign
from survival import Outcome
from survival.modeltest.campaign import CampaignVerdict
from survival.modeltest.case import CONFIDENCE, CaseVerdict
from survival.modeltest.run import RunVerdict

MOST_DISAGREEMENT_DEG = 0.5
SIMULATED = "SIMULATED on a virtual tank: not evidence about any ship, and not for approval"

WHAT_HASHES_PROVE = (
    "The hashes show that each file is the one that the log recorded, and so find an accident or a casual edit. They "
    "are not signatures. They do not show who made a file or when, that it came from this model, or that no run was "
    "made outside this campaign; and someone who rewrites the whole log can hide a change. Against that, the witness "
    "keeps the log's seal from the day of the test: it must still be that of one of its entries."
)


def certificate_wording(campaign: Campaign, verdict: CampaignVerdict) -> str | None:
    """Annex I, 1.5. There is none unless every requirement is met; for simulated runs it is a specimen."""
    if not verdict.is_complete:
        return None
    loadings = "; ".join(
        dict.fromkeys(
            f"'{each.name}', " + f"draught {each.draught or 0:.3f} m, " * bool(each.draught) + f"KG {each.kg_m:.3f} m"
            for each in (case.condition for case in campaign.cases)
        )
    )
    wording = (
        f"“The results of model tests of {campaign.ship.name}, by the method of {campaign.method.title}, are accepted "
        "as equivalent to paragraphs 1.1 and 1.3 of Annex I to Directive 2003/25/EC, for significant wave heights up "
        f"to Hs = {campaign.settings.sea.hs_m:g} m. Loading tested: {loadings}.”"
    )
    return "A SPECIMEN, since the evidence is simulated; it may not be entered. " * verdict.simulated + wording


def statement(campaign: Campaign, verdict: CampaignVerdict) -> str:
    model = "simulated model" if verdict.simulated else "model"
    test = f"Hs {campaign.settings.sea.hs_m:g} m under method {campaign.method.name}"
    if verdict.outcome is Outcome.CAPSIZED:
        return f"The {model} capsized at {test}. The test is failed."
    if verdict.outcome is Outcome.INCONCLUSIVE:
        return f"The evidence does not show whether the {model} survives at {test}. Compliance is not shown."
    survived = f"The {model} survived all the runs required at {test}."
    if verdict.complies:
        return f"{survived} The test meets the method in every finding."
    counts = [(len(verdict.missing), "without evidence"), (len(verdict.not_met), "not met")]
    lacks = [
        f"{count} of the rule's requirements {'is' if count == 1 else 'are'} {what}" for count, what in counts if count
    ]
    lacks = ["the evidence is simulated"] * verdict.simulated + lacks
    return f"{survived} Compliance is not shown: {', and '.join(lacks)}."


def run_in_words(case: CaseVerdict, run: RunVerdict) -> str:
    evidence = run.evidence
    figures = [f"Hs {run.sea.hs.found:.3f} m"] if run.sea.hs.found else []
    if evidence.roll.max_roll_deg is not None:
        figures.append(f"greatest roll {evidence.roll.max_roll_deg:.1f}°")
    why = "; ".join(case.why_not_counted(run))
    outcome = f"{run.outcome}, but does not count" if why and not evidence.roll.reasons else run.outcome
    return (
        f"{evidence.name}  {case.name}, train {evidence.train}: {', '.join(figures)}: {outcome}"
        + f" ({why})" * bool(why)
    )


def footage_in_words(footage: Footage) -> str:
    """At model scale."""
    aligned = "not aligned" if footage.offset_s is None else f"offset {footage.offset_s:+.3f} s by {footage.aligned_by}"
    words = [f"{footage.run}  video '{footage.camera}': {aligned}"]
    words += [footage.failure] if footage.failure else []
    if track := footage.track:
        words.append(f"tracked in {track.seen:.1%} of its frames")
        if track.rms_difference_deg is not None:
            words.append(
                f"roll differs from the logger's by {track.mean_difference_deg:+.3f}° on the mean "
                f"and {track.rms_difference_deg:.3f}° RMS about that"
            )
    return "; ".join(words)


def remarks(assessment: Assessment, verdict: CampaignVerdict) -> list[str]:
    """All that a reader of the summary alone must also know."""
    told = []
    for case in verdict.cases:
        for run in case.runs:
            evidence = run.evidence
            if run.is_set_aside and evidence.set_aside:
                what = "CAPSIZED and was set aside" if run.outcome is Outcome.CAPSIZED else "was set aside"
                witness = f" (witness: {evidence.set_aside.witness})" if evidence.set_aside.witness else ""
                told.append(f"{evidence.name} {what}: {evidence.set_aside.reason}{witness}")
            elif (
                run.outcome is not Outcome.CAPSIZED and run not in case.undecided and (why := case.why_not_counted(run))
            ):
                told.append(f"{evidence.name} does not count: {why[0]}")
            if run.is_deviation and evidence.accepted:
                told.append(
                    f"{evidence.name}: its sea was above tolerance, and {evidence.accepted.witness} "
                    f"accepted the deviation: {evidence.accepted.reason}"
                )
            told += [f"{evidence.name}: {note}" for note in evidence.roll.notes if "readings" in note]
    told += _about_the_tank(assessment) + _about_imports(assessment) + _about_videos(assessment, verdict)
    told.sort(key=lambda remark: "CAPSIZED" not in remark)
    readings = assessment.campaign.settings.readings
    if changed := [f"{name} = {getattr(readings, name)}" for name in readings.changed()]:
        told.insert(0, "Readings changed from their defaults: " + ", ".join(changed))
    if edited := _edited_since_first_run(assessment):
        told.append("Edited after the first run (each run keeps its own copy of the .toml files): " + ", ".join(edited))
    return told + [
        f"{case.name}: {len(case.counted)} survivals in {len(case.counted)} show only that the chance of capsize "
        f"in a run is below {case.capsize_chance_below * 100:.0f} % ({CONFIDENCE * 100:.0f} % confidence)"
        for case in verdict.cases
        if case.capsize_chance_below
    ]


def _about_the_tank(assessment: Assessment) -> list[str]:
    campaign, log = assessment.campaign, assessment.log
    made = [run.recorded for run in assessment.runs.values() if not run.recorded.imported]
    begun = [case for case in campaign.cases if any(run.text("case") == case.name for run in made)]
    groups = {"Went on beyond the least time": [run for run in made if run.extension_s]}
    groups["Begun in water that was not calm"] = [run for run in made if not run.number("calm", 1)]
    for run in made:
        if stale := run.text("stale_calibrations"):
            groups.setdefault(f"Made with a stale calibration of {stale}", []).append(run)
    return [
        *campaign.unused,
        *departures_from_programme(begun, log),
        *passed_over_in_words(campaign, log),
        *(f"{what}: {_span_of(some, len(assessment.runs))}" for what, some in groups.items() if some),
    ]


def _about_imports(assessment: Assessment) -> list[str]:
    """What was said by the person who imported a run, and is not in its signals."""
    runs = [run.recorded for run in assessment.runs.values() if run.recorded.imported]
    groups = {
        "Recorded by another system and imported, so that its sensors' calibration is not shown here": runs,
        "Starting heel declared on import, not measured": [run for run in runs if run.text("declared_roll_deg")],
        "A constant was added to roll on import": [
            run for run in runs for name in run.named(Role.ROLL) if run.content.channels[name]["offset"]
        ],
    }
    told = [f"{what}: {_span_of(some, len(assessment.runs))}" for what, some in groups.items() if some]
    refused = [entry["original"]["name"] for entry in assessment.log.left_out()]
    return told + [f"Offered as runs, but refused and not imported: {', '.join(refused)}"] * bool(refused)


def _about_videos(assessment: Assessment, verdict: CampaignVerdict) -> list[str]:
    runs, told = [run.recorded for run in assessment.runs.values()], []
    if tracked := [run for run in runs if run.motions]:
        told.append(f"Motions are those tracked in video: {_span_of(tracked, len(runs))}")
    counted = [assessment.runs[run.evidence.name].recorded for case in verdict.cases for run in case.counted]
    if assessment.footage and (unfilmed := [run for run in counted if not assessment.is_filmed(run.name)]):
        told.append(f"No video shows the whole test: {_span_of(unfilmed, len(runs))}")
    for each in assessment.footage:
        if seen_deg := each.capsize_deg or each.unaligned_capsize_deg:
            told.append(f"{each.run} CAPSIZED by a track of video '{each.camera}', with a roll of {seen_deg:.1f}°")
        differences = (each.track.mean_difference_deg, each.track.rms_difference_deg) if each.track else ()
        if max((abs(difference or 0) for difference in differences), default=0) > MOST_DISAGREEMENT_DEG:
            told.append(footage_in_words(each))
    return told


def _span_of(runs: list[Recorded], total: int) -> str:
    return "every run" if len(runs) == total > 1 else ", ".join(run.name for run in runs)


def _edited_since_first_run(assessment: Assessment) -> list[str]:
    campaign, entries = assessment.campaign, assessment.log.entries
    first = next((entries.index(each) for each in assessment.log.recordings("run")), len(entries))
    before, after = (
        {name for entry in part if entry["event"] == "inputs" for name in entry["sha256"]}
        for part in (entries[:first], entries[first:])
    )
    return [
        name
        for name, text in campaign.texts.items()
        if any(run.recorded.content.text(name) != text for run in assessment.runs.values())
    ] + [name for name in dict.fromkeys(campaign.records) if name in before & after]
