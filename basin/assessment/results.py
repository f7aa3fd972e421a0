"""Results as JSON values. All are at full scale unless their key says otherwise."""

from dataclasses import asdict

from basin import __version__
from basin.assessment.campaign import Assessment
from basin.assessment.recorded import Recorded
from basin.assessment.reflection import reflection_in
from basin.assessment.statement import remarks, statement
from basin.jsontext import Json
from survival import Finding, RollVerdict
from survival.modeltest.campaign import CampaignVerdict
from survival.modeltest.case import CaseVerdict
from survival.modeltest.methods import Sea
from survival.modeltest.run import RunVerdict
from wavegen import WaveAnalysis

FORMAT = 1


def findings_json(findings: tuple[Finding, ...] | list[Finding]) -> list[Json]:
    return [asdict(finding) for finding in findings]


def sea_json(sea: Sea) -> Json:
    return {"name": sea.name, "hs_m": sea.hs_m, "tp_s": sea.tp_s, "gamma": sea.gamma, "tz_limits_s": sea.tz_limits_s}


def waves_json(analysis: WaveAnalysis) -> Json:
    keys = ("hm0_m", "h13_m", "hmax_m", "tp_s", "tz_s", "tp_highest_line_s", "tp_weighted_s", "gamma", "waves")
    return {
        **{key: getattr(analysis, key) for key in keys},
        "regular": analysis.regular is not None,
        "height_m": analysis.regular and analysis.regular.height_m,
        "period_s": analysis.regular and analysis.regular.period_s,
        "band_hz": analysis.band_hz,
        "warnings": analysis.warnings,
    }


def roll_json(verdict: RollVerdict) -> Json:
    keys = ("reasons", "notes", "max_roll_deg", "max_roll_time_s", "capsize_time_s", "final_heel_deg", "duration_s")
    return {
        "verdict": verdict.outcome,
        **{key: getattr(verdict, key) for key in keys},
        "findings": findings_json(verdict.findings),
    }


def reflection_json(calibration: Recorded) -> Json | None:
    if (found := reflection_in(calibration)) is None:
        return None
    heights = {key: getattr(found.spectra, key) for key in ("incident_hm0_m", "reflected_hm0_m", "resolved")}
    return {"coefficient": found.coefficient, **heights}


def _notes_json(assessment: Assessment, run: str | None) -> list[Json]:
    root = assessment.campaign.scale**0.5
    return [
        {"utc": each["utc"], "time_s": each["time_s"] and each["time_s"] * root, "text": each["text"]}
        for each in assessment.notes_on(run)
    ]


def _run_json(assessment: Assessment, case: CaseVerdict, run: RunVerdict) -> Json:
    evidence, assessed = run.evidence, assessment.runs[run.evidence.name]
    recorded, calibration = assessed.recorded, assessed.calibration
    return {
        "name": evidence.name,
        "file": recorded.file,
        "status": recorded.text("status"),
        "started_utc": recorded.text("started_utc") or None,
        "stop_reason": recorded.text("stop_reason") or None,
        "witnesses": assessment.witnesses_of(evidence.name),
        "operator_notes": _notes_json(assessment, evidence.name),
        "originals": recorded.document("originals.json", []),
        "seed": recorded.seed,
        "train": recorded.train,
        "sea": evidence.sea.name,
        **roll_json(evidence.roll),
        "counts": run in case.counted,
        "why_not_counted": case.why_not_counted(run),
        "set_aside": asdict(evidence.set_aside) if run.is_set_aside and evidence.set_aside else None,
        "deviation_accepted": asdict(evidence.accepted) if run.is_deviation and evidence.accepted else None,
        "starting_heel_deg": evidence.starting_heel_deg,
        "drift_speed_m_s": recorded.drift_speed_m_s(),
        "waves": recorded.near and waves_json(recorded.near),
        "waves_at_model": recorded.at_model and waves_json(recorded.at_model),
        "motions": recorded.motions and recorded.motions.file,
        "videos": [asdict(each) for each in assessment.footage if each.run == evidence.name],
        "calibration": calibration and calibration.file,
        "places": [place and waves_json(place) for place in calibration.places] if calibration else [],
        "reflection": calibration and reflection_json(calibration),
        "findings": findings_json([*run.findings, *run.places]),
    }


def results_json(assessment: Assessment, verdict: CampaignVerdict) -> Json:
    campaign = assessment.campaign
    return {
        "format": FORMAT,
        "software": f"roro-basin {__version__}",
        "verdict": verdict.outcome,
        "complies": verdict.complies,
        "simulated": verdict.simulated,
        "statement": statement(campaign, verdict),
        "reasons": verdict.reasons,
        "remarks": remarks(assessment, verdict),
        "operator_notes": _notes_json(assessment, None),
        "missing": [finding.subject for finding in verdict.missing],
        "campaign": campaign.settings.name,
        "ship": campaign.ship.name,
        "method": campaign.method.name,
        "scale": campaign.scale,
        "hs_m": campaign.settings.sea.hs_m,
        "readings": campaign.settings.readings.model_dump(),
        "findings": findings_json(verdict.findings),
        "cases": [
            {
                "name": case.name,
                "damage": planned.damage.name,
                "condition": planned.condition.name,
                "verdict": case.outcome,
                "reasons": case.reasons,
                "valid_runs": len(case.counted),
                "capsize_chance_below": case.capsize_chance_below,
                "seas": [sea_json(sea) for sea in planned.seas],
                "findings": findings_json(case.findings),
                "runs": [_run_json(assessment, case, run) for run in case.runs],
            }
            for planned, case in zip(campaign.cases, verdict.cases, strict=True)
        ],
        "sha256": {name: digest for name, digest in assessment.verification.sound.items() if "/" in name},
        "log_seal": assessment.log.head,
    }
