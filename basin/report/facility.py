"""What the report says of the tank itself: its instruments and its beach."""

from typing import Any

import numpy as np

from basin.assessment.campaign import Assessment
from basin.assessment.reflection import reflection_in
from basin.report.pdf import Content, Part
from basin.report.plots import reflection_plot
from basin.tables import shown


def instruments_part(assessment: Assessment) -> list[list[str]]:
    recorded = assessment.recordings
    rows = [(name, identity) for each in recorded for name, identity in each.document("instruments.json", {}).items()]
    rows += [("software", each.text("software")) for each in recorded]
    rows += [(name, _channel(about)) for each in recorded for name, about in each.content.channels.items()]
    return [list(row) for row in dict.fromkeys(rows) if row[1]]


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


def reflection_part(content: Content, assessment: Assessment) -> list[Part]:
    """For each sea, the mean over the last pass of each train."""
    last = {(each.number("nominal_tp_s"), each.train): each for each in assessment.calibrations if reflection_in(each)}
    parts = []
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
        parts.append({"text": text, "picture": content.picture(reflection_plot([each.spectra for each in found]))})
    return parts
