"""What the report says of the tank itself: its instruments and its beach."""

import json
from functools import partial
from typing import Any

import numpy as np

from basin.assessment.campaign import Assessment
from basin.assessment.reflection import reflection_in
from basin.campaign.store import COMMISSIONING, PROBES
from basin.report.attachments import add_pictures
from basin.report.chapter import Chapter
from basin.report.plots import reflection_plot
from basin.tables import Listing, by_clause, shown
from survival import Finding


def facility_chapter(chapter: Chapter, assessment: Assessment, findings: list[Finding]) -> None:
    facility, recorded = assessment.campaign.facility, assessment.recordings
    basin, flap = facility.basin, facility.flap
    chapter.page("Tank, instruments and calibrations", anchor="tank")
    chapter.text("Figures in this chapter are the tank's own, at model scale.")
    chapter.facts(
        [
            (
                "Basin",
                f"{basin.length_m:g} × {basin.width_m:g} m, {basin.depth_m:g} m deep; water of "
                f"{basin.water_density:g} t/m³",
            ),
            (
                "Wavemaker",
                f"flap hinged {flap.hinge_depth_m:g} m below still water" if flap.hinge_depth_m else "piston",
            ),
            *dict.fromkeys(
                (f"Identity of '{name}'", text)
                for each in recorded
                for name, text in each.document("instruments.json", {}).items()
            ),
            ("Recorded by", ", ".join(dict.fromkeys(each.text("software") for each in recorded))),
            ("Commissioning", _commissioned(assessment)),
        ]
    )
    chapter.findings("", by_clause(findings))
    channels = dict.fromkeys(
        (name, _channel(about)) for each in recorded for name, about in each.content.channels.items()
    )
    chapter.table("Channels", Listing(("Channel", "As recorded"), list(channels), 2))
    rows = [
        [
            probe["name"],
            f"{name.rpartition('/')[2]}, {stored['utc'][:16].replace('T', ' ')} UTC",
            f"{len(stored['levels_m'])} over {1000 * np.ptp(stored['levels_m']):.0f} mm",
            shown(1000 * probe["units_per_volt"], 3),
            shown(probe["off_line_percent"], 2),
        ]
        for name, stored in _stored(assessment, PROBES).items()
        for probe in stored["probes"]
    ]
    heads = ("Probe", "Calibration", "Levels", "Gain\n[mm/V]", "Off the line\n[% of span]")
    chapter.table("Static calibration of the wave probes", Listing(heads, rows, 2))
    add_pictures(chapter, assessment.campaign, "tank")


def _stored(assessment: Assessment, event: str) -> dict[str, Any]:
    names = [name for entry in assessment.log.events(event) for name in entry["sha256"]]
    return {
        name: json.loads((assessment.campaign.root / name).read_bytes())
        for name in names
        if name in assessment.verification.sound
    }


def _commissioned(assessment: Assessment) -> str:
    if not (found := list(_stored(assessment, COMMISSIONING).values())):
        return "none is on record in this campaign"
    open_checks = [f"{each['subject']} ({each['status']})" for each in found[-1]["findings"] if each["status"] != "met"]
    return f"last on {found[-1]['utc'][:10]}: {'; '.join(open_checks) or 'every check met'}"


def _channel(about: dict[str, Any]) -> str:
    place = f" at {about['position_m']:g} m" if "position_m" in about else ""
    if "original_name" in about:
        how = f"imported: '{about['original_name']}' in {about['original_unit'] or 'no unit'} × {about['gain']:.5g}"
        how += f" {about['offset']:+g} {about['unit']}" if about["offset"] else ""
        how += f", moved by {about['shift_s']:+g} s" if about["shift_s"] else ""
    elif not about["calibration"]:
        return f"{about['rate_hz']:.4g} Hz, from following the drift"
    else:
        day = about.get("calibrated_on", "")[:10]
        dated = "" if about["role"] == "demand" else f", calibrated {day}" if day else ", calibration not dated"
        how = f"{about['units_per_volt']:.5g} {about['unit']}/V from {about['calibration']}{dated}"
    return f"{about['role']}{place}, {about['rate_hz']:.4g} Hz, {how}"


def reflection(chapter: Chapter, assessment: Assessment) -> None:
    """For each sea, the mean over the last pass of each train."""
    last = {(each.number("nominal_tp_s"), each.train): each for each in assessment.calibrations if reflection_in(each)}
    if last:
        chapter.heading("Reflection from the beach")
        chapter.text(
            "Incident and reflected waves are told apart by least squares over the probe array. Waves take time to "
            "come back, so the coefficient sets what came back against the incident waves that had had that time.",
            leads=True,
        )
    for tp_s in dict.fromkeys(tp_s for tp_s, _ in last):
        found = [one for (own_s, _), each in last.items() if own_s == tp_s and (one := reflection_in(each))]
        known = [100 * each.coefficient for each in found if each.coefficient is not None]
        coefficient = (
            f"The beach's reflection coefficient is {np.mean(known):.1f} % ({min(known):.1f} to {max(known):.1f} %)."
            if known
            else "Too little came back within a record to give the beach's reflection coefficient."
        )
        incident, reflected = np.mean(
            [(each.spectra.incident_hm0_m, each.spectra.reflected_hm0_m) for each in found], axis=0
        )
        text = (
            f"Sea of Tp {tp_s:.2f} s, mean of {len(found)} train{'s' * (len(found) > 1)}: "
            f"Hm0 {shown(incident, 3, 'm')} incident and {shown(reflected, 3, 'm')} reflected, in the "
            f"{found[0].spectra.resolved * 100:.0f} % of the variance that the array resolves. {coefficient}"
        )
        chapter.text(text, leads=True)
        chapter.picture(partial(reflection_plot, [each.spectra for each in found]))
