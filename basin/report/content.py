"""What the report says, as plain text and tables. report.typ only lays it out."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from basin import __version__
from basin.assessment.campaign import AssessedRun, Assessment
from basin.assessment.recorded import Recorded
from basin.assessment.statement import SIMULATED, remarks, statement
from basin.campaign.channels import JUDGED_ROLES, Role
from basin.campaign.folder import SHIP, Campaign
from basin.campaign.log import Entry
from basin.campaign.programme import Case
from basin.report.calculation import calculation_chapter
from basin.report.facility import instruments_part, reflection_part
from basin.report.pdf import Content, Part
from basin.report.plots import Spectra, run_plot, spectra_plot
from basin.report.videos import videos_part
from basin.stability.statement import greatest_hs
from basin.tables import FINDING_COLUMNS, by_clause, finding_row, shown
from survival import Finding, Outcome
from survival.damage.calculation import Calculation
from survival.modeltest.campaign import CampaignVerdict
from survival.modeltest.case import CaseVerdict
from survival.modeltest.methods import Sea
from survival.modeltest.readings import FIXED_READINGS, Readings
from survival.modeltest.run import RunVerdict, objection
from wavegen import SeaState, WaveAnalysis

SPECTRA_IN_A_ROW = 3


def build_content(
    assessment: Assessment,
    verdict: CampaignVerdict,
    calculation: Calculation | None,
    *,
    issued: str,
    done: Callable[[float], None],
) -> Content:
    campaign, content = assessment.campaign, Content()
    cases = list(zip(campaign.cases, verdict.cases, strict=True))
    pages = []
    for _, case in cases:
        for run in case.runs:
            pages.append(_run_page(content, assessment, case, run))
            done(len(pages))
    content.data = {
        "title": campaign.settings.name,
        "footer": f"roro-basin {__version__} · issued {issued} · figures at full scale unless stated",
        "banner": SIMULATED if verdict.simulated else "",
        "summary": _summary(assessment, verdict, calculation),
        "finding_columns": FINDING_COLUMNS,
        "method": f"method {campaign.method.name} ({campaign.method.title})",
        "findings": _rows(verdict.findings),
        "cases": [_case(content, assessment, planned, case) for planned, case in cases],
        "runs": pages,
        "videos": videos_part(content, assessment),
        "calculation": _calculation(content, campaign, calculation) if calculation else [],
        "readings": _readings(campaign.settings.readings),
        "fixed_readings": FIXED_READINGS,
        "instruments": instruments_part(assessment),
        "notes": [_note(each, campaign.scale) for each in assessment.notes_on(None)],
        "reflection": reflection_part(content, assessment),
        "originals": [
            [each.name, original["name"], original["sha256"]]
            for each in assessment.recordings
            for original in each.document("originals.json", [])
        ],
        "faults": assessment.evidence_faults(),
        "hashes": [[name, digest] for name, digest in assessment.verification.sound.items() if "/" in name],
        "log_seal": assessment.log.head,
    }
    return content


def _calculation(content: Content, campaign: Campaign, calculation: Calculation) -> list[Part]:
    tested = [calculation.worst_case(damage=case.damage.name, condition=case.condition.name) for case in campaign.cases]
    return calculation_chapter(content, calculation, campaign.root / SHIP, chosen=list(dict.fromkeys(tested)))


def _rows(findings: tuple[Finding, ...]) -> list[list[str]]:
    return [finding_row(finding) for finding in by_clause(findings)]


def _summary(assessment: Assessment, verdict: CampaignVerdict, calculation: Calculation | None) -> Part:
    campaign = assessment.campaign
    people, size, basin = campaign.settings.people, campaign.ship.particulars, campaign.facility.basin
    made, imported = (_days(assessment, key) for key in ("started_utc", "imported_utc"))
    facts = [
        ["Ship", f"{campaign.ship.name}; Lpp {size.lpp:g} m, B {size.breadth:g} m"],
        ["Method", f"{campaign.method.name}: {campaign.method.title}"],
        ["Model", f"1:{campaign.scale:g}; Lpp {size.lpp / campaign.scale:.3f} m at model scale"],
        ["Tank", f"{campaign.facility.name}; {basin.length_m:g} × {basin.width_m:g} m, {basin.depth_m:g} m deep"],
        ["Runs made (UTC)", made or ("" if imported else "none")],
        ["Runs imported (UTC)", imported],
        ["Greatest Hs by calculation", greatest_hs(calculation) if calculation else ""],
        ["Client", people.client],
        ["Engineer", people.engineer],
        ["Recognised organisation", people.organisation],
        ["Witness", people.witness],
    ]
    return {
        "outcome": verdict.outcome,
        "headline": "Simulated: " * verdict.simulated
        + verdict.outcome
        + ("" if verdict.complies or verdict.outcome == "capsized" else "; compliance not shown"),
        "complies": verdict.complies,
        "statement": statement(campaign, verdict),
        "facts": [fact for fact in facts if fact[1]],
        "cases": [
            [
                case.name,
                "; ".join(_nominal(sea) for sea in planned.seas),
                str(len(case.runs)),
                str(len(case.counted)),
                shown(max((run.evidence.roll.max_roll_deg or 0 for run in case.runs), default=None), 1, "deg"),
                case.outcome,
            ]
            for planned, case in zip(campaign.cases, verdict.cases, strict=True)
        ],
        "lists": [
            {"title": title, "items": items}
            for title, items in [
                ("Why", list(verdict.reasons)),
                ("Not met", [f"{each.clause}: {objection(each)}" for each in by_clause(verdict.not_met)]),
                ("Missing", [f"{each.clause}: {each.subject}" for each in by_clause(verdict.missing)]),
                ("Remarks", remarks(assessment, verdict)),
            ]
            if items
        ],
    }


def _days(assessment: Assessment, key: str) -> str:
    days = sorted(filter(None, (run.recorded.text(key)[:10] for run in assessment.runs.values())))
    return " to ".join(dict.fromkeys(days[:1] + days[-1:]))


def _nominal(sea: Sea) -> str:
    return f"Hs {sea.hs_m:g} m, Tp {sea.tp_s:.2f} s, γ {sea.gamma:g}"


def _sea_state(sea: Sea) -> SeaState:
    return SeaState(hs_m=sea.hs_m, tp_s=sea.tp_s, gamma=sea.gamma)


def _figures(analysis: WaveAnalysis | None) -> list[str]:
    return [
        shown(getattr(analysis, key, None), decimals)
        for key, decimals in (("hm0_m", 3), ("h13_m", 3), ("hmax_m", 2), ("tp_s", 2), ("tz_s", 2))
    ]


def _counts(case: CaseVerdict, run: RunVerdict) -> str:
    if run.is_set_aside:
        return "set aside"
    return "stands" if run.outcome is Outcome.CAPSIZED else "valid" if run in case.counted else "not valid"


def _case(content: Content, assessment: Assessment, planned: Case, case: CaseVerdict) -> Part:
    damage, condition = planned.damage, planned.condition
    about = (
        f"Damage '{damage.name}' to {damage.side}, from x = {damage.x[0]:g} to {damage.x[1]:g} m, "
        f"in condition '{condition.name}' (KG {condition.kg_m:.3f} m)."
    )
    if stated := damage.stated_for(condition.name):
        typed = any(stated in each.stated for each in assessment.campaign.ship.damage)
        about += (
            f" {'As stated in the ship file' if typed else 'By calculation'}: damaged draught "
            f"{shown(stated.draught, 3, 'm')}, trim {shown(stated.trim, 3, 'm')}, "
            f"residual freeboard {shown(stated.residual_freeboard, 3, 'm')}."
        )
    panels, places = [], []
    for sea, calibration in _calibrations(assessment, planned, case):
        labels = [f"{place_m:g} m" for place_m in calibration.probes.values()]
        found = {label: place for label, place in zip(labels, calibration.places, strict=True) if place}
        panels.append(Spectra(f"Train {calibration.train}, by place", found, _sea_state(sea)))
        places += [
            [*([calibration.train, calibration.name] if label == labels[0] else ["", ""]), label, *_figures(place)]
            for label, place in zip(labels, calibration.places, strict=True)
        ]
    return {
        "name": case.name,
        "outcome": case.outcome,
        "about": about,
        "seas": "; ".join(_nominal(sea) for sea in planned.seas),
        "findings": _rows(case.findings),
        "runs": [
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
        ],
        "places": places,
        "spectra": [
            content.picture(spectra_plot(panels[first : first + SPECTRA_IN_A_ROW], columns=SPECTRA_IN_A_ROW))
            for first in range(0, len(panels), SPECTRA_IN_A_ROW)
        ],
    }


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


def _run_page(content: Content, assessment: Assessment, case: CaseVerdict, run: RunVerdict) -> Part:
    assessed, evidence = assessment.runs[run.evidence.name], run.evidence
    recorded = assessed.recorded
    notes = [*case.why_not_counted(run), *(evidence.roll.reasons if run.is_set_aside else ()), *evidence.roll.notes]
    if (reason := recorded.text("stop_reason")) and not any(reason in note for note in notes):
        notes += [f"the waves were stopped: {reason}"] * ("stopped_s" in recorded.content.attributes)
    notes += [_note(each, recorded.number("scale")) for each in assessment.notes_on(evidence.name)]
    if run.is_deviation and evidence.accepted:
        notes.append(f"{evidence.accepted.witness} accepted the high sea: {evidence.accepted.reason}")
    notes += [f"near probe: {warning}" for warning in (recorded.near.warnings if recorded.near else ())]
    seas = {"near probe": recorded.near, "at the model": recorded.at_model}
    panel = Spectra("", {label: sea for label, sea in seas.items() if sea}, _sea_state(evidence.sea))
    return {
        "name": evidence.name,
        "outcome": run.outcome,
        "counts": _counts(case, run),
        "about": (
            f"{case.name} · train {evidence.train} · {_nominal(evidence.sea)} · {_origin(recorded)} · "
            f"mean drift {shown(recorded.drift_speed_m_s(), 2, 'm/s')}"
            + "".join(f" · witness {name}" for name in assessment.witnesses_of(evidence.name))
        ),
        "notes": notes,
        "signals": content.picture(_signals(assessed)),
        "spectrum": content.picture(spectra_plot([panel], columns=1, width_in=2.9)),
        "seas": [[label, *_figures(sea)] for label, sea in seas.items()],
        "findings": _rows(run.findings),
    }


def _note(entry: Entry, scale: float) -> str:
    at = f"at {entry['time_s'] * scale**0.5:.0f} s" if entry["time_s"] else f"{entry['utc'][:16].replace('T', ' ')} UTC"
    return f"Operator's note ({', '.join(filter(None, [entry['run'], at]))}): {entry['text']}"


def _origin(recorded: Recorded) -> str:
    if not recorded.imported:
        return f"{recorded.text('started_utc')[:19].replace('T', ' ')} UTC"
    names = ", ".join(original["name"] for original in recorded.document("originals.json", []))
    return f"imported from {names} · window {recorded.text('window_from')} · train {recorded.text('train_from')}"


def _signals(run: AssessedRun) -> bytes:
    recorded, scale = run.recorded, run.recorded.number("scale")
    full = {role: (channel := recorded.channel(role)) and channel.at_full_scale(scale) for role in JUDGED_ROLES}
    if (drift := full[Role.DRIFT]) and (known := np.isfinite(drift.values)).any():
        full[Role.DRIFT] = replace(drift, values=drift.values - drift.values[known.argmax()])
    labels = {Role.HEAVE: "Heave [m]", Role.PITCH: "Pitch [deg]", Role.DRIFT: "Drift [m]", Role.WAVE: "Waves [m]"}
    start_s, end_s = (time_s * scale**0.5 for time_s in recorded.window_s)
    others = {label: full[role] for role, label in labels.items()}
    return run_plot(full[Role.ROLL], run.measures.roll, others, (start_s, end_s))


def _readings(readings: Readings) -> list[list[str]]:
    return [
        [
            name,
            str(getattr(readings, name)).lower()
            + (f" (CHANGED from {str(each.default).lower()})" * (name in readings.changed())),
            each.description or "",
        ]
        for name, each in Readings.model_fields.items()
    ]
