"""What one run file shows by itself. It is small, so that many can be measured apart and judged together."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from acquisition import Channel
from basin.assessment.recorded import Recorded, covers
from basin.assessment.signals import PROBE_FAULT, measured, moves
from basin.campaign.channels import Role
from survival import Outcome, Readings, RollVerdict
from survival.modeltest.methods import ORIGINAL
from survival.modeltest.seas import MeasuredSea
from wavegen import WaveAnalysis


@dataclass(frozen=True, kw_only=True)
class Waves:
    """A wave calibration, by place."""

    file: str
    train: str
    nominal_tp_s: float
    simulated: bool
    places: tuple[MeasuredSea | None, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class Measures:
    """A run. `calibration` is the file whose drive it repeats, if it was made here.

    `furthest` is how far from the flap the model came in the test, at model scale, and when, at full scale.
    """

    name: str
    file: str
    case: str
    sea: str
    train: str
    nominal_tp_s: float
    calibration: str
    simulated: bool
    roll: RollVerdict
    near: MeasuredSea | None
    at_model: MeasuredSea | None
    starting_roll_deg: float | None
    motions_missing: tuple[str, ...]
    spoiled_by: tuple[str, ...]
    furthest: tuple[float, float] | None

    def light(self) -> "Measures":
        """Without the series that only plots need."""
        return replace(self, roll=self.roll.without_series())


def measure_waves(recorded: Recorded, places: list[WaveAnalysis | None]) -> Waves:
    return Waves(
        file=recorded.file,
        train=recorded.train,
        nominal_tp_s=recorded.number("nominal_tp_s"),
        simulated=recorded.simulated,
        places=tuple(map(measured, places)),
    )


def measure_run(run: Recorded, *, method: str, readings: Readings, motions: bool = True) -> Measures:
    """Heave and pitch have no say in a verdict, and are left unread without `motions`."""
    roll, drift = run.roll, run.channel(Role.DRIFT)
    at_model = run.at_model if method == ORIGINAL.name else None
    verdict = run.roll_verdict(method=method, readings=readings)
    others = {role: run.channel(role) for role in (Role.HEAVE, Role.PITCH)} | {Role.DRIFT: drift} if motions else {}
    return Measures(
        name=run.name,
        file=run.file,
        case=run.text("case"),
        sea=run.text("sea"),
        train=run.train,
        nominal_tp_s=run.number("nominal_tp_s"),
        calibration=run.text("calibration"),
        simulated=run.simulated,
        roll=verdict,
        near=measured(run.near),
        at_model=measured(at_model) if _shows_waves(at_model, run.near) else None,
        starting_roll_deg=run.starting_roll_deg(),
        motions_missing=tuple(str(role) for role, channel in others.items() if not (channel and moves(channel.values))),
        spoiled_by=(*_ending(run, verdict, readings), *_spoilers(run, roll)),
        furthest=_furthest(run, drift) if drift else None,
    )


def _ending(run: Recorded, roll: RollVerdict, readings: Readings) -> Iterator[str]:
    """A model may capsize in the last waves, so only a recording that saw them pass can show that it did not."""
    if roll.outcome is Outcome.CAPSIZED or run.imported:
        return
    if run.was_cut_short:
        yield f"it was cut short: {run.text('stop_reason') or 'its program died'}"
    elif run.extension_s:
        last = measured(run.near_at_the_end())
        if last is None or last.hs_m(readings) < run.number("nominal_hs_m"):
            yield "its sea did not stay at the nominal Hs while it went on"


def _spoilers(run: Recorded, roll: Channel) -> Iterator[str]:
    """What makes a run no test, whatever its roll and its sea seem to be."""
    seas = filter(None, [run.near, run.near_at_the_end() if run.extension_s else None])
    warnings = dict.fromkeys(warning for sea in seas for warning in sea.warnings)
    yield from (f"the near {warning[4:]}" for warning in warnings if warning.startswith(PROBE_FAULT))
    if (run.imported or run.motions) and not covers(
        roll, run.window_s[0], max(run.window_s[1], run.number("waves_end_s", 0))
    ):
        yield "roll was not recorded for as long as the waves ran"


def _furthest(run: Recorded, drift: Channel) -> tuple[float, float] | None:
    assert drift.time_s is not None
    values = drift.values[: np.searchsorted(drift.time_s, run.window_s[1])]
    if not (known := np.isfinite(values)).any():
        return None
    if run.imported:  # from wherever its system has its origin, and either way round
        values = np.abs(values - values[known.argmax()]) + (next(iter(run.probes.values()), 0) or 0)
    # It must stay there for a quarter of a second, which a wrong sample does not.
    time_s, values = drift.time_s[: len(values)][known], values[known]
    stay = min(len(values) - 1, max(1, int(np.searchsorted(time_s, time_s[0] + 0.25))))
    held = np.minimum(values[stay:], values[: len(values) - stay])
    return float(held.max()), float(time_s[held.argmax()]) * math.sqrt(run.number("scale"))


def _shows_waves(at_model: WaveAnalysis | None, near: WaveAnalysis | None) -> bool:
    """A probe that is out of the water still has a spectrum: that of its noise."""
    return at_model is not None and (near is None or at_model.hm0_m > near.hm0_m / 4)
