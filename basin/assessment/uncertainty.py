"""How well the campaign's own data say that each quantity was measured, at 95 % confidence."""

import json
import math
from collections.abc import Iterator, Sequence

import numpy as np

from basin.assessment.campaign import Assessment
from basin.assessment.recorded import Recorded
from basin.campaign.channels import Role
from basin.tables import plus_minus, shown
from survival.model.uncertainty import fitted
from survival.modeltest.methods import ROLL_LIMIT_DEG

Row = list[str]
FEWEST_REPEATS = 3


def uncertainties(assessment: Assessment) -> list[Row]:
    """The quantity, what its uncertainty is worked out from, and that."""
    return [*_waves(assessment), *_roll(assessment), *_model(assessment)]


def _twice_rms(values: Sequence[float]) -> float:
    return 2 * math.sqrt(float(np.mean(np.square(values))))


def _waves(assessment: Assessment) -> Iterator[Row]:
    runs, set_m = assessment.runs.values(), assessment.campaign.model.uncertainty.length_mm / 1000
    gains = [share for run in runs if (share := _gain_share(run.recorded, set_m)) is not None]
    how = f"The near probe's gain: its readings about their line, and levels set within {1000 * set_m:g} mm"
    yield (
        ["Hs", how, f"± {100 * max(gains):.2f} %"]
        if gains
        else ["Hs", "The near probe was not calibrated here", "not known"]
    )
    pairs = [(run.recorded.near, run.calibration.near) for run in runs if run.calibration]
    pairs = [(run, before) for run, before in pairs if run and before]
    if len(pairs) >= FEWEST_REPEATS:
        for name, key in (("Hs", "hm0_m"), ("Tp", "tp_s"), ("Tz", "tz_s")):
            off = _twice_rms([getattr(run, key) / getattr(before, key) - 1 for run, before in pairs])
            yield [
                name,
                f"Repeatability: {len(pairs)} runs against their train's calibration",
                f"± {max(0.01, 100 * off):.2f} %",
            ]


def _gain_share(run: Recorded, set_m: float) -> float | None:
    name = next(iter(run.probes), None)
    file = str(run.content.channels[name].get("calibration", "")) if name else ""
    if not file.endswith(".json") or (text := run.content.text(file.rpartition("/")[2])) is None:
        return None
    stored = json.loads(text)
    levels_m, volts = (
        np.array(stored["levels_m"]),
        next(each["volts"] for each in stored["probes"] if each["name"] == name),
    )
    slope, _ = fitted([levels_m, np.ones(len(levels_m))], np.array(volts))
    return math.hypot(slope.within / slope.value, set_m / float(np.linalg.norm(levels_m - levels_m.mean())))


def _roll(assessment: Assessment) -> Iterator[Row]:
    runs, channel = assessment.runs.values(), assessment.campaign.facility.first(Role.ROLL)
    stated = channel and channel.uncertainty
    yield [
        "Roll",
        "The sensor's accuracy, as the facility file states it",
        f"± {stated:g}°" if stated else "not stated",
    ]
    stills = [run.recorded.roll_in_still_water() for run in runs]
    if spreads := [float(np.std(each)) for each in stills if each is not None]:
        yield ["Roll", "Noise and movement in still water, in the worst run", f"± {2 * max(spreads):.3f}°"]
    tracks = [each.track for each in assessment.footage if each.track and each.track.rms_difference_deg is not None]
    if tracks:
        off_deg = max(abs(each.mean_difference_deg or 0) + 2 * (each.rms_difference_deg or 0) for each in tracks)
        yield ["Roll", "Video against the logger, in the worst run that was tracked", f"± {off_deg:.3f}°"]
    if rolls := [run.evidence.roll.max_roll_deg or 0 for case in assessment.cases for run in case.counted]:
        yield [
            "Roll",
            f"For comparison: the least margin to {ROLL_LIMIT_DEG:g}° in a valid run",
            shown(ROLL_LIMIT_DEG - max(rolls), 1, "deg"),
        ]


def _model(assessment: Assessment) -> Iterator[Row]:
    for proof in assessment.proofs:
        of = ", at model scale" + f": {proof.case.name}" * (len(assessment.proofs) > 1)
        if inclining := proof.inclining.result:
            yield [
                f"GM{of}",
                "Readings about their line; masses, distances and the instrument",
                plus_minus(inclining.gm_m.times(1000), "mm"),
            ]
        for axis, swing in proof.swings.items():
            if swing.result:
                yield [
                    f"Radius in {axis}{of}",
                    "The period, and the rig's lengths",
                    plus_minus(swing.result.radius_m.times(1000), "mm"),
                ]
        for state, test in proof.roll_tests.items():
            if test.result:
                yield [
                    f"Roll period, {state}{of}",
                    "Scatter of its peaks or timings",
                    plus_minus(test.result.period_s, "s"),
                ]
        if any(each.result for each in proof.draughts.values()):
            yield [
                f"Draughts{of}",
                "Reading a mark, as stated",
                f"± {assessment.campaign.model.uncertainty.draught_mm:g} mm",
            ]
