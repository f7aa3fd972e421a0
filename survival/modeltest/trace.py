"""A roll record sorted into what can be believed and what cannot."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from survival.finding import ROUNDING
from survival.inputs import InputError
from survival.modeltest.methods import HEEL_LIMIT_DEG, ROLL_LIMIT_DEG
from survival.modeltest.readings import Readings
from survival.modeltest.roll import MovingMean, jump_offsets, moving_mean, noise_deg, spells

STILL_WINDOW_S, BLOCK_S = 60.0, 0.5
LONGEST_REST_S = 5.0
CALM = 0.05  # of the roll in the livelier part of the record


class SensorFault(Protocol):
    """A stretch in which the sensor was "frozen" or "clipped"."""

    @property
    def kind(self) -> str: ...
    @property
    def start_s(self) -> float: ...
    @property
    def end_s(self) -> float: ...


@dataclass(frozen=True, eq=False)
class Trace:
    """The believable samples, the span in which waves were at work, and why the rest is doubted."""

    time_s: np.ndarray
    roll_deg: np.ndarray
    mean_deg: np.ndarray
    step_s: float
    start_s: float
    end_s: float
    doubts: tuple[str, ...]

    @property
    def duration_s(self) -> float:
        return max(0.0, self.end_s - self.start_s)

    def last(self, seconds: float) -> slice | None:
        """The samples of the test's last `seconds`; None if too few of them are there."""
        first, last = np.searchsorted(self.time_s, np.array([self.end_s - seconds, self.end_s]) - self.step_s / 2)
        enough = self.duration_s >= seconds - self.step_s / 2 and last - first >= max(2, seconds / self.step_s / 2)
        return slice(first, last) if enough else None


def make_trace(
    time_s: np.ndarray,
    roll_deg: np.ndarray,
    *,
    faults: Sequence[SensorFault],
    window_s: tuple[float, float] | None,
    readings: Readings,
) -> Trace:
    time_s, roll_deg = np.asarray(time_s, dtype=float), np.asarray(roll_deg, dtype=float)
    if time_s.ndim != 1 or time_s.shape != roll_deg.shape or not (np.diff(time_s) > 0).all():
        raise InputError("time and roll must be rows of equal length, and time must go forward")
    if len(time_s) < 2:
        return Trace(time_s[:0], roll_deg[:0], roll_deg[:0], 1.0, 0.0, 0.0, ("no roll was recorded",))
    steps_s = np.diff(time_s)
    step_s = float(steps_s[0]) if np.ptp(steps_s) < 1e-9 * steps_s[0] else float(np.median(steps_s))
    start_s, end_s = float(time_s[0]), float(time_s[-1]) + step_s
    if window_s:
        start_s, end_s = max(start_s, window_s[0]), min(end_s, window_s[1])

    known = np.isfinite(roll_deg)
    doubts = _gaps(np.concatenate([time_s[:1], time_s[known], time_s[-1:]]), readings.longest_gap_s)
    frozen = [
        (fault.start_s, fault.end_s)
        for fault in faults
        if fault.kind == "frozen" and fault.end_s - fault.start_s > readings.longest_gap_s
    ]
    doubts += _told("roll is frozen", frozen)
    doubts += _told("roll is clipped", [(f.start_s, f.end_s) for f in faults if f.kind == "clipped"])
    for first_s, last_s in frozen:
        known &= (time_s < first_s) | (time_s > last_s)
    if not known.all():
        time_s, roll_deg = time_s[known], roll_deg[known]
    roll_deg = np.clip(roll_deg, -1000, 1000)
    if ((roll_deg >= 0) & (roll_deg <= 360)).all() and np.count_nonzero(roll_deg > 330) > len(roll_deg) / 100:
        roll_deg = (roll_deg + 180) % 360 - 180  # it is given from 0 to 360°

    # Roll has passed a limit only if it does so both as recorded and with the jumps taken out.
    mended = roll_deg - jump_offsets(
        time_s, roll_deg, fastest_deg_s=readings.fastest_roll_deg_s, sane_deg=ROLL_LIMIT_DEG
    )
    disputed = np.zeros(len(roll_deg), dtype=bool)
    jumps = (mended != roll_deg).any()
    for limit in (ROLL_LIMIT_DEG, readings.turned_over_deg) if jumps else ():
        disputed |= (np.abs(roll_deg) > limit) != (np.abs(mended) > limit)
    doubts += _told(
        f"roll jumps past {ROLL_LIMIT_DEG:g}° as no hull could (a tracking glitch?)", spells(time_s, disputed)
    )
    if jumps:
        time_s, roll_deg, mended = time_s[~disputed], roll_deg[~disputed], mended[~disputed]
    if len(time_s) < 2:
        return Trace(time_s[:0], roll_deg[:0], roll_deg[:0], step_s, start_s, end_s, tuple(doubts))

    if time_s[-1] - (changed_s := time_s[-1 - np.argmax(roll_deg[::-1] != roll_deg[-1])]) > LONGEST_REST_S:
        end_s = min(end_s, changed_s)  # it may have come to rest, or stuck in a lull
    if not frozen and len(time_s) > 4:
        start_s, end_s, still = _in_waves(time_s, roll_deg, step_s, start_s, end_s, readings.least_roll_deg)
        doubts += _told("roll shows no motion, as if frozen,", still)
    mean_deg = moving_mean(time_s, roll_deg, readings.mean_heel_window_s)
    if jumps:
        hidden = np.abs(moving_mean(time_s, mended, readings.mean_heel_window_s)) > np.maximum(
            HEEL_LIMIT_DEG, np.abs(mean_deg) + 1
        )
        doubts += _told(f"a jump in roll (a glitch?) may hide a heel above {HEEL_LIMIT_DEG:g}°", spells(time_s, hidden))
    return Trace(time_s, roll_deg, mean_deg, step_s, start_s, end_s, tuple(doubts))


def _gaps(time_s: np.ndarray, longest_s: float) -> list[str]:
    before = np.flatnonzero(np.diff(time_s) > longest_s + 1e3 * ROUNDING)
    return _told(f"roll has a gap of over {longest_s:g} s", [(time_s[i], time_s[i + 1]) for i in before])


def _told(what: str, stretches: list[tuple[float, float]]) -> list[str]:
    if not stretches:
        return []
    first_s, last_s = stretches[0]
    when = f"at {first_s:.1f} s" if last_s - first_s < 0.1 else f"from {first_s:.1f} to {last_s:.1f} s"
    return [f"{what} {when}" + (f", and {len(stretches) - 1} more times" if len(stretches) > 1 else "")]


def _in_waves(
    time_s: np.ndarray, roll_deg: np.ndarray, step_s: float, start_s: float, end_s: float, least_deg: float
) -> tuple[float, float, list[tuple[float, float]]]:
    """The span without the still water at its ends, and any other stretch without motion.

    A dead sensor shows noise, and a gap that was filled shows a straight line: neither is motion.
    """
    # Everything is first averaged over blocks of up to half a second, since windows need be placed no finer.
    size = max(1, min(int(BLOCK_S / step_s), len(time_s) // 4))

    def blocks(values: np.ndarray) -> np.ndarray:
        return np.einsum("ij->i", values[: len(values) // size * size].reshape(-1, size)) / size

    block_s = blocks(time_s)
    moving = MovingMean(block_s, STILL_WINDOW_S)

    def mean(values: np.ndarray) -> np.ndarray:
        return moving(blocks(values))

    # The variance about a straight line, from the product of neighbouring samples, in which white noise cancels.
    roll, time = roll_deg - roll_deg.mean(), time_s - time_s.mean()
    next_roll = np.append(roll[1:], roll[-1])
    level, middle = mean(roll), mean(time)
    trend = (mean(roll * time) - level * middle) ** 2 / np.maximum(mean(time * time) - middle**2, 1e-9)
    spread = mean(roll * next_roll) - level * mean(next_roll) - trend
    half_s = STILL_WINDOW_S / 2
    inner = (block_s >= start_s + half_s) & (block_s <= end_s - half_s)
    if not inner.any():
        return start_s, end_s, []
    inner_s, spread = block_s[inner], spread[inner]
    lively = np.sort(spread)[int(0.8 * (len(spread) - 1))]
    noise = noise_deg(roll_deg)
    chance = 5 * noise**2 * np.sqrt(step_s / STILL_WINDOW_S)
    quiet = spread < max(least_deg**2 + chance, CALM**2 * lively)

    def swing(first_s: float, last_s: float) -> float:
        part = roll_deg[np.searchsorted(time_s, first_s) : np.searchsorted(time_s, last_s, side="right")]
        return float(part.std()) if len(part) else 0.0

    stretches: list[tuple[float, float]] = []
    for first_s, last_s in spells(inner_s, quiet):
        begun_s = stretches.pop()[0] if stretches and first_s - half_s <= stretches[-1][1] else first_s - half_s
        stretches.append((begun_s, last_s + half_s))
    still = []
    for first_s, last_s in stretches:
        # What the beach sends back can follow a calm, and is no part of the test either.
        at_start, at_end = (
            first_s + half_s <= inner_s[0] + 1e-6,
            (spread[inner_s > last_s - half_s] < lively / 25).all(),
        )
        # Roll that dies away is still going just inside the stretch, or was small before it. A sensor dies at once.
        faded = swing(first_s + 2, first_s + 15) > 2 * swing(last_s - half_s, last_s)
        before, within = swing(first_s - half_s, first_s), swing(first_s, first_s + half_s)
        faded = faded or before**2 < lively / 25 or (before < 8 * within and within > 3 * noise)
        if at_start and not at_end:
            start_s = last_s
        elif at_end and faded and not at_start:
            end_s = min(end_s, first_s)
        else:
            still.append((first_s, last_s))
    return start_s, end_s, still
