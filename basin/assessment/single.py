"""The verdict on the roll of a single record, which has no campaign to vouch for its scale or its span."""

from dataclasses import replace

import numpy as np

from acquisition import RecordError
from basin.assessment.choice import Choice, Chosen
from basin.assessment.signals import roll_verdict
from survival import Outcome, Readings, RollVerdict
from survival.modeltest.methods import ORIGINAL, REVISED, ROLL_LIMIT_DEG
from survival.modeltest.roll import mean_period_s

SHIP_PERIODS_S = (3.0, 300.0)  # no ship rolls outside them


def own_method(chosen: Chosen) -> str:
    return ORIGINAL.name if str(chosen.attributes.get("method")).startswith(ORIGINAL.name) else REVISED.name


def judge_chosen(choice: Choice, chosen: Chosen, *, method: str, readings: Readings) -> RollVerdict:
    verdict = roll_verdict(
        chosen.channel, scale=chosen.scale, method=method, window_s=chosen.window_s, readings=readings
    )
    doubts = [] if chosen.run else _doubts_of_scale(chosen)
    if doubts and verdict.outcome is Outcome.SURVIVED:
        raise RecordError(f"{choice.file}: {doubts[0]}")
    return replace(verdict, notes=(*chosen.notes, *doubts, *_left_out(chosen), *verdict.notes))


def _doubts_of_scale(chosen: Chosen) -> list[str]:
    """A model's record taken for the ship's hides a heel that lasted 3 minutes; a slow clock makes a short run long."""
    known = np.isfinite(chosen.channel.values)
    period_s = mean_period_s(chosen.channel.times[known], chosen.channel.values[known])
    if period_s is not None and chosen.stated_scale is None and period_s < SHIP_PERIODS_S[0]:
        return [f"it rolls with a period of {period_s:.2g} s, as a model does: give its scale with --scale N"]
    if period_s is not None and period_s * chosen.scale**0.5 > SHIP_PERIODS_S[1]:
        return [
            f"it rolls with a period of {period_s * chosen.scale**0.5:.0f} s at full scale, as no ship does: "
            "check --scale, and that its time is in seconds or says its unit, as in 'time [ms]'"
        ]
    return []


def _left_out(chosen: Chosen) -> list[str]:
    """--start and --end may cut away the handling of the model, but never a capsize without a word."""
    time_s, (first_s, last_s) = chosen.whole.times, chosen.channel.times[[0, -1]]
    beyond = (np.abs(chosen.whole.values) > ROLL_LIMIT_DEG) & ((time_s < first_s) | (time_s > last_s))
    if not beyond.any():
        return []
    return [
        f"roll passes {ROLL_LIMIT_DEG:g}° at {time_s[beyond.argmax()]:.1f} s in the file, outside --start and --end; "
        "if the model was in waves then, the verdict must include it"
    ]
