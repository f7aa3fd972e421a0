"""The report's chapters on the waves before the test, and on the runs."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from basin.assessment.campaign import AssessedRun, Assessment
from basin.assessment.recorded import Recorded
from basin.campaign.channels import JUDGED_ROLES, Role
from basin.campaign.log import Entry
from basin.campaign.programme import Case
from basin.report.attachments import add_pictures
from basin.report.chapter import Chapter
from basin.report.facility import reflection
from basin.report.plots import Spectra, run_plot, spectra_plot
from basin.tables import Listing, shown
from survival import Finding, Outcome
from survival.modeltest.case import CaseVerdict
from survival.modeltest.methods import Sea
from survival.modeltest.run import RunVerdict
from wavegen import SeaState, WaveAnalysis

SPECTRA_IN_A_ROW = 3
_SEA_COLUMNS = ("Hm0\n[m]", "H1/3\n[m]", "Hmax\n[m]", "Tp\n[s]", "Tz\n[s]")


def nominal(sea: Sea) -> str:
    return f"Hs {sea.hs_m:g} m, Tp {sea.tp_s:.2f} s, γ {sea.gamma:g}"


def run_anchor(assessment: Assessment, note: str) -> str | None:
    """Of the run that a finding's note begins with."""
    name = note.replace(",", ":").partition(":")[0]
    return f"run {list(assessment.runs).index(name)}" if name in assessment.runs else None


def _sea_state(sea: Sea) -> SeaState:
    return SeaState(hs_m=sea.hs_m, tp_s=sea.tp_s, gamma=sea.gamma)


def _figures(analysis: WaveAnalysis | None) -> list[str]:
    decimals = {"hm0_m": 3, "h13_m": 3, "hmax_m": 2, "tp_s": 2, "tz_s": 2}
    return [shown(getattr(analysis, key, None), places) for key, places in decimals.items()]


def waves_chapter(chapter: Chapter, assessment: Assessment) -> None:
    chapter.page("Wave calibration")
    chapter.text(
        "Each train was measured without the model. The seas are long-crested JONSWAP. Hm0 = 4√m0 and Tz = √(m0/m2), "
        "from the spectrum's moments between 0.5 and 4 times the nominal peak frequency. Tp is that of a JONSWAP "
        "spectrum fitted by least squares. A train is named by its seed. One whose seed is not known is T1, T2 and "
        "so on, and has the same name wherever correlation finds the same waves. Places are distances from the flap "
        "in the tank; the model starts at the first."
    )
    for number, (planned, case) in enumerate(zip(assessment.campaign.cases, assessment.cases, strict=True)):
        chapter.heading(f"{case.name}: {'; '.join(map(nominal, planned.seas))}", anchor=f"waves {number}")
        panels, rows = [], []
        for sea, calibration in _calibrations(assessment, planned, case):
            places = dict(zip((f"{each:g} m" for each in calibration.probes.values()), calibration.places, strict=True))
            panels.append(
                Spectra(f"Train {calibration.train}, by place", {k: v for k, v in places.items() if v}, _sea_state(sea))
            )
            names = [[f"Train {calibration.train}, {calibration.name}"], *[[""]] * (len(places) - 1)]
            rows += [
                [*name, label, *_figures(place)] for name, (label, place) in zip(names, places.items(), strict=True)
            ]
        if not rows:
            chapter.text("No train has been measured.")
        chapter.table("", Listing(("Calibration", "Place", *_SEA_COLUMNS), rows))
        for first in range(0, len(panels), SPECTRA_IN_A_ROW):
            chapter.picture(partial(spectra_plot, panels[first : first + SPECTRA_IN_A_ROW], columns=SPECTRA_IN_A_ROW))
    reflection(chapter, assessment)


def _calibrations(assessment: Assessment, planned: Case, case: CaseVerdict) -> list[tuple[Sea, Recorded]]:
    """Those that the runs were made with; for a train without a run, its last."""
    used = {each.file for run in case.runs if (each := assessment.runs[run.evidence.name].calibration)}
    chosen = []
    for sea, trains in planned.trains.items():
        of_sea = [each for each in assessment.calibrations if math.isclose(each.number("nominal_tp_s"), sea.tp_s)]
        foreign = [each.train for each in of_sea if each.imported]
        for train in dict.fromkeys([*(str(each.seed) for each in trains), *foreign]):
            passes = [each for each in of_sea if each.train == train]
            chosen += [(sea, each) for each in [each for each in passes if each.file in used] or passes[-1:]]
    return chosen


def _counts(case: CaseVerdict, run: RunVerdict) -> str:
    if run.is_set_aside:
        return "set aside"
    return "stands" if run.outcome is Outcome.CAPSIZED else "valid" if run in case.counted else "not valid"


def runs_chapter(chapter: Chapter, assessment: Assessment, findings: list[Finding]) -> None:
    chapter.page("Runs", anchor="runs")
    chapter.text(
        'Every run is listed, with its waves at the near probe, whether it counts or not. A capsize "stands" '
        "even in a run that would not have counted as a survival."
    )
    chapter.findings("", findings)
    heads = (
        "Run",
        "Train",
        *_SEA_COLUMNS,
        "Greatest\nroll [deg]",
        "Final heel to\ndamage [deg]",
        "Outcome",
        "Validity",
    )
    for number, case in enumerate(assessment.cases):
        chapter.heading(f"{case.name}: {case.outcome}", anchor=f"case {number}")
        rows = [
            [
                run.evidence.name,
                run.evidence.train,
                *_figures(assessment.runs[run.evidence.name].recorded.near),
                shown(run.evidence.roll.max_roll_deg, 1),
                shown(run.evidence.final_heel_deg, 1),
                run.outcome,
                _counts(case, run),
            ]
            for run in case.runs
        ]
        chapter.table("", Listing(heads, rows))
        chapter.items("", case.reasons if rows else ["No run has been made."])
    add_pictures(chapter, assessment.campaign, "runs")
    for case in assessment.cases:
        for run in case.runs:
            with chapter.one_page():
                _run_page(chapter, assessment, case, run)


def _run_page(chapter: Chapter, assessment: Assessment, case: CaseVerdict, run: RunVerdict) -> None:
    assessed, evidence = assessment.runs[run.evidence.name], run.evidence
    recorded = assessed.recorded
    notes = [*case.why_not_counted(run), *(evidence.roll.reasons if run.is_set_aside else ()), *evidence.roll.notes]
    if (reason := recorded.text("stop_reason")) and not any(reason in note for note in notes):
        notes += [f"the waves were stopped: {reason}"] * ("stopped_s" in recorded.content.attributes)
    notes += [note_in_words(each, recorded.number("scale")) for each in assessment.notes_on(evidence.name)]
    if run.is_deviation and evidence.accepted:
        notes.append(f"{evidence.accepted.witness} accepted the high sea: {evidence.accepted.reason}")
    notes += [f"near probe: {warning}" for warning in (recorded.near.warnings if recorded.near else ())]
    seas = {"near probe": recorded.near, "at the model": recorded.at_model}
    panel = Spectra("", {label: sea for label, sea in seas.items() if sea}, _sea_state(evidence.sea))
    chapter.heading(
        f"{evidence.name}: {run.outcome}, {_counts(case, run)}", anchor=run_anchor(assessment, evidence.name) or ""
    )
    chapter.text(
        f"{case.name} · train {evidence.train} · {nominal(evidence.sea)} · {_origin(recorded)} · "
        f"mean drift {shown(recorded.drift_speed_m_s(), 2, 'm/s')}"
        + "".join(f" · witness {name}" for name in assessment.witnesses_of(evidence.name))
    )
    chapter.items("", notes)
    chapter.picture(_signals(assessed))
    listing = Listing(("Waves", *_SEA_COLUMNS), [[label, *_figures(sea)] for label, sea in seas.items()])
    spectrum = chapter.content.picture(partial(spectra_plot, [panel], columns=1, width_in=2.9))
    chapter.parts.append({"kind": "beside", "name": spectrum, "table": {"kind": "table", **vars(listing)}})
    chapter.findings("", run.findings)


def note_in_words(entry: Entry, scale: float) -> str:
    at = f"at {entry['time_s'] * scale**0.5:.0f} s" if entry["time_s"] else f"{entry['utc'][:16].replace('T', ' ')} UTC"
    return f"Operator's note ({', '.join(filter(None, [entry['run'], at]))}): {entry['text']}"


def _origin(recorded: Recorded) -> str:
    if not recorded.imported:
        return f"{recorded.text('started_utc')[:19].replace('T', ' ')} UTC"
    names = ", ".join(original["name"] for original in recorded.document("originals.json", []))
    return f"imported from {names} · window {recorded.text('window_from')} · train {recorded.text('train_from')}"


def _signals(run: AssessedRun) -> partial[bytes]:
    recorded, scale = run.recorded, run.recorded.number("scale")
    full = {role: (channel := recorded.channel(role)) and channel.at_full_scale(scale) for role in JUDGED_ROLES}
    if (drift := full[Role.DRIFT]) and (known := np.isfinite(drift.values)).any():
        full[Role.DRIFT] = replace(drift, values=drift.values - drift.values[known.argmax()])
    labels = {Role.HEAVE: "Heave [m]", Role.PITCH: "Pitch [deg]", Role.DRIFT: "Drift [m]", Role.WAVE: "Waves [m]"}
    start_s, end_s = (time_s * scale**0.5 for time_s in recorded.window_s)
    others = {label: full[role] for role, label in labels.items()}
    if water := recorded.channel(Role.DECK_WATER):
        others["On deck [m³]"] = water.at_full_scale(scale)
    return partial(run_plot, full[Role.ROLL], run.measures.roll, others, (start_s, end_s))
