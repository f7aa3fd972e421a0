"""Results as JSON values. All are at full scale unless their key says otherwise."""

from dataclasses import asdict

from basin import __version__
from basin.assessment.campaign import Assessment
from basin.assessment.recorded import Recorded
from basin.assessment.reflection import reflection_in
from basin.assessment.statement import certificate_wording, remarks, statement
from basin.jsontext import Json
from basin.model.proof import Proof
from survival import Finding, RollVerdict
from survival.model.decay import Decay
from survival.model.uncertainty import Measured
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


def _measured_json(name: str, unit: str, found: Measured | None) -> Json:
    """With its uncertainty at 95 %."""
    within = found.within if found and found.within >= 0 else None
    return {f"{name}{unit}": found and found.value, f"{name}_within{unit}": within}


def decay_json(decay: Decay) -> Json:
    return {
        **_measured_json("period", "_s", decay.period_s),
        **_measured_json("damping_ratio", "", decay.damping_ratio),
        **_measured_json("linear_damping", "_per_s", decay.linear_per_s),
        **_measured_json("quadratic_damping", "_per_rad", decay.quadratic_per_rad),
        **{key: getattr(decay, key) for key in ("release_s", "equilibrium_deg", "cycles")},
    }


def model_json(proof: Proof) -> Json:
    """At model scale."""
    inclining, measured = proof.inclining.result, dict[str, object]()
    for axis, swing in proof.swings.items():
        measured |= _measured_json(f"{axis}_radius", "_m", swing.result.radius_m if swing.result else None)
    for state, test in proof.roll_tests.items():
        measured |= _measured_json(f"{state}_roll_period", "_s", test.result.period_s if test.result else None)
        measured[f"{state}_decay"] = decay_json(test.result.decay) if test.result and test.result.decay else None
    measured |= _measured_json("gm", "_m", inclining.gm_m if inclining else None)
    measured["suspect_readings"] = [each + 1 for each in inclining.suspect] if inclining else []
    specified = asdict(proof.spec)
    for axis in ("roll", "pitch"):
        radius = getattr(proof.spec, f"{axis}_radius")
        del specified[f"{axis}_radius"]
        specified[f"{axis}_radius_m"] = radius and radius.target_m
    return {"specified": specified, "measured": measured}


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
        "certificate": certificate_wording(campaign, verdict),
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
                "model": model_json(proof),
                "runs": [_run_json(assessment, case, run) for run in case.runs],
            }
            for planned, case, proof in zip(campaign.cases, verdict.cases, assessment.proofs, strict=True)
        ],
        "sha256": assessment.evidence,
        "log_seal": assessment.log.seal,
    }
