"""The capsize criteria of both methods, applied to one roll record."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum

import numpy as np

from survival.finding import ROUNDING, Finding, Status, all_met, any_failed, within
from survival.modeltest.methods import (
    CYCLES_PERCENT,
    HEEL_LIMIT_DEG,
    HEEL_TIME_S,
    ORIGINAL,
    REVISED,
    ROLL_LIMIT_DEG,
    RUN_S,
    Method,
    method_named,
)
from survival.modeltest.readings import Readings
from survival.modeltest.roll import cycle_starts, growth_deg, spells
from survival.modeltest.trace import SensorFault, Trace, make_trace


class Outcome(StrEnum):
    SURVIVED = "survived"
    CAPSIZED = "capsized"
    INCONCLUSIVE = "inconclusive"


@dataclass(frozen=True, eq=False, kw_only=True)
class RollVerdict:
    """`max_roll_deg` is a magnitude and leaves out glitches. `notes` do not bear on the outcome.

    `unsettled` says that the model itself, and not the record, was not stationary or ended heeled too far.
    """

    outcome: Outcome
    reasons: tuple[str, ...]
    notes: tuple[str, ...]
    findings: tuple[Finding, ...]
    capsize_time_s: float | None
    max_roll_deg: float | None
    max_roll_time_s: float | None
    final_heel_deg: float | None
    duration_s: float
    unsettled: bool
    time_s: np.ndarray
    mean_heel_deg: np.ndarray

    def without_series(self) -> "RollVerdict":
        return replace(self, time_s=np.empty(0), mean_heel_deg=np.empty(0))


@dataclass
class _Criteria:
    findings: list[Finding] = field(default_factory=list)
    capsizes: list[tuple[float, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def add(self, finding: Finding, time_s: float, reason: str) -> None:
        self.findings.append(finding)
        if finding.status is Status.NOT_MET:
            self.capsizes.append((float(time_s), reason))


def judge_roll(
    time_s: np.ndarray,
    roll_deg: np.ndarray,
    *,
    faults: Sequence[SensorFault],
    method: str = "2005",
    window_s: tuple[float, float] | None = None,
    readings: Readings | None = None,
) -> RollVerdict:
    """Survived, capsized or inconclusive. Time is at full scale, and a missing sample is NaN.

    `faults` are the stretches in which the sensor was frozen or clipped, also at full scale. Only
    `window_s` counts towards the run's length and its stationary state; a capsize counts anywhere.
    """
    rules, readings = method_named(method), readings or Readings()
    trace = make_trace(time_s, roll_deg, faults=faults, window_s=window_s, readings=readings)
    believable = len(trace.time_s) > 0
    criteria = _Criteria()
    if believable:
        (_revised if rules is REVISED else _original)(criteria, trace, readings)
    settled, doubts = _settled(trace, rules, readings)

    if criteria.capsizes:
        outcome, reasons = Outcome.CAPSIZED, [reason for _, reason in sorted(criteria.capsizes)]
        criteria.notes += trace.doubts
    elif trace.doubts or not all_met(criteria.findings + settled):
        outcome, reasons = Outcome.INCONCLUSIVE, [*trace.doubts, *doubts]
        reasons = reasons or ["too little of the roll record can be believed"]
    else:
        outcome, reasons = Outcome.SURVIVED, []
    peak = int(np.abs(trace.roll_deg).argmax()) if believable else None
    steady = trace.last(readings.steady_heel_window_s)
    return RollVerdict(
        outcome=outcome,
        reasons=tuple(reasons),
        notes=tuple(criteria.notes),
        findings=(*criteria.findings, *settled),
        capsize_time_s=min(criteria.capsizes)[0] if criteria.capsizes else None,
        max_roll_deg=None if peak is None else abs(float(trace.roll_deg[peak])),
        max_roll_time_s=None if peak is None else float(trace.time_s[peak]),
        final_heel_deg=float(trace.roll_deg[steady].mean()) if steady else None,
        duration_s=trace.duration_s,
        unsettled=any_failed(settled[1:]),
        time_s=trace.time_s,
        mean_heel_deg=trace.mean_deg,
    )


def is_beyond_recall(verdict: RollVerdict, *, method: str, readings: Readings) -> bool:
    """Whether a run that is still going has capsized, whatever it does from here on.

    Mean heel is centred, and so may yet change. Method 1995's share of cycles and steady heel are those of the
    whole run, and to stop on them early would fail a model that passes.
    """
    if verdict.capsize_time_s is None or verdict.max_roll_deg is None:
        return False
    if verdict.max_roll_deg > readings.turned_over_deg:
        return True
    if method_named(method) is not REVISED:
        return False
    rolled_past = readings.single_roll_capsizes and verdict.max_roll_deg > ROLL_LIMIT_DEG + ROUNDING
    return rolled_past or verdict.time_s[-1] - verdict.capsize_time_s >= readings.mean_heel_window_s / 2


def as_cut_short(verdict: RollVerdict) -> RollVerdict:
    """For a run whose waves were stopped early, by a fault or by hand.

    One that had rolled past 20° may have been on its way over, and stays open until someone sets it aside. So does
    one whose cycles past 30° are too many for its part of a run, but would not be for a whole one.
    """
    if verdict.outcome is Outcome.CAPSIZED:
        first = verdict.findings[0]  # under method 1995, the share of cycles; and each capsize has one reason
        by_cycles_alone = first.unit == "%" and first.status is Status.NOT_MET and len(verdict.reasons) == 1
        if not by_cycles_alone or (first.found or 0) * verdict.duration_s / RUN_S > CYCLES_PERCENT:
            return verdict
    elif verdict.outcome is Outcome.SURVIVED or (verdict.max_roll_deg or 0) <= HEEL_LIMIT_DEG:
        return verdict
    reasons = (f"it was cut short after a roll of {verdict.max_roll_deg:.1f}°", *verdict.reasons)
    return replace(verdict, outcome=Outcome.INCONCLUSIVE, reasons=reasons, capsize_time_s=None, unsettled=True)


def _revised(criteria: _Criteria, trace: Trace, readings: Readings) -> None:
    """Method 2005, section 5."""
    clause = REVISED.survival
    heeled = spells(trace.time_s, np.abs(trace.mean_deg) > HEEL_LIMIT_DEG + ROUNDING)
    longest_s, when_s = _time_over(_recorded(heeled, trace, readings), added_up=not readings.heel_time_unbroken)
    criteria.add(
        within(clause, f"Time with mean heel above {HEEL_LIMIT_DEG:g}°", longest_s, "s", most=HEEL_TIME_S),
        when_s,
        f"mean heel was above {HEEL_LIMIT_DEG:g}° for {longest_s:.0f} s, passing 3 minutes at {when_s:.1f} s",
    )

    # The other reading, in which the 3 minutes cover the roll too.
    other = _Criteria()
    starts_s, ends_s, beyond = _cycles(trace)
    rolling = [(starts_s[int(a)], ends_s[int(b)]) for a, b in spells(np.arange(len(beyond)), beyond)]
    longest_s, when_s = _time_over(rolling, added_up=False)
    other.add(
        within(clause, f"Time in successive cycles past {ROLL_LIMIT_DEG:g}°", longest_s, "s", most=HEEL_TIME_S),
        when_s,
        f"every cycle passed {ROLL_LIMIT_DEG:g}° for {longest_s:.0f} s, passing 3 minutes at {when_s:.1f} s",
    )
    _greatest_roll(other, trace, clause, readings.turned_over_deg)

    if beyond.any() and not (criteria.capsizes or other.capsizes):
        criteria.notes.append(
            f"the two readings of clause {clause} differ: roll passed {ROLL_LIMIT_DEG:g}°, which is a capsize if "
            "the 3 minutes belong to the heel alone, and is not if they cover the roll too"
        )
    if readings.single_roll_capsizes:
        _greatest_roll(criteria, trace, clause, ROLL_LIMIT_DEG)
    else:
        criteria.findings += other.findings
        criteria.capsizes += other.capsizes


def _original(criteria: _Criteria, trace: Trace, readings: Readings) -> None:
    """Method 1995, section 4."""
    clause = ORIGINAL.survival
    starts_s, ends_s, beyond = _cycles(trace)
    # Cycles within the limit count only in the test proper, so that ramps cannot thin out the share.
    counted = beyond | ((starts_s >= trace.start_s) & (ends_s <= trace.end_s))
    if len(counted) > 2:
        counted[[0, -1]] = beyond[[0, -1]]  # nor do the parts of a cycle at the record's two ends
    count, total = int(beyond.sum()), int(counted.sum())
    first_s = trace.time_s[np.argmax(np.abs(trace.roll_deg) > ROLL_LIMIT_DEG + ROUNDING)]
    criteria.add(
        within(
            clause,
            f"Roll cycles past {ROLL_LIMIT_DEG:g}°",
            100 * count / max(total, 1),
            "%",
            most=CYCLES_PERCENT,
            note=f"{count} of {total}",
        ),
        first_s,
        f"roll passed {ROLL_LIMIT_DEG:g}° in {count} of {total} cycles, first at {first_s:.1f} s",
    )
    # The test's last minutes, and the record's too: a capsize while the waves die down is a capsize.
    ends = [trace.last(readings.steady_heel_window_s)]
    if trace.time_s[-1] - trace.time_s[0] >= readings.steady_heel_window_s:
        ends.append(slice(np.searchsorted(trace.time_s, trace.time_s[-1] - readings.steady_heel_window_s), None))
    steady_deg = max((abs(float(trace.roll_deg[end].mean())) for end in ends if end), default=None)
    heeled = spells(trace.time_s, np.abs(trace.mean_deg) > HEEL_LIMIT_DEG)
    since_s = heeled[-1][0] if heeled else trace.end_s
    criteria.add(
        within(clause, "Steady heel", steady_deg, "deg", most=HEEL_LIMIT_DEG),
        since_s,
        f"steady heel was {steady_deg or 0:.1f}°; mean heel passed {HEEL_LIMIT_DEG:g}° at {since_s:.1f} s",
    )
    _greatest_roll(criteria, trace, clause, readings.turned_over_deg)


def _greatest_roll(criteria: _Criteria, trace: Trace, clause: str, limit_deg: float) -> None:
    size = np.abs(trace.roll_deg)
    first = np.argmax(size > limit_deg + ROUNDING)
    side = "starboard" if trace.roll_deg[first] > 0 else "port"
    criteria.add(
        within(clause, "Greatest roll", size.max(), "deg", most=limit_deg),
        trace.time_s[first],
        f"roll passed {limit_deg:g}° to {side} at {trace.time_s[first]:.1f} s and reached {size.max():.1f}°",
    )


def _cycles(trace: Trace) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Start and end of each roll cycle, and whether it passes the limit. The first and last are parts."""
    starts = np.concatenate([[0], cycle_starts(trace.roll_deg, trace.mean_deg)]).astype(int)
    beyond = np.maximum.reduceat(np.abs(trace.roll_deg), starts) > ROLL_LIMIT_DEG + ROUNDING
    return trace.time_s[starts], np.append(trace.time_s[starts[1:]], trace.time_s[-1]), beyond


def _recorded(stretches: list[tuple[float, float]], trace: Trace, readings: Readings) -> list[tuple[float, float]]:
    """The stretches, cut where nothing was recorded for longer than mean heel is averaged over."""
    for gap in np.flatnonzero(np.diff(trace.time_s) > readings.mean_heel_window_s / 2):
        lost_s, found_s = trace.time_s[gap], trace.time_s[gap + 1]
        stretches = [
            part
            for first, last in stretches
            for part in ([(first, lost_s), (found_s, last)] if first <= lost_s < last else [(first, last)])
        ]
    return stretches


def _time_over(stretches: list[tuple[float, float]], *, added_up: bool) -> tuple[float, float]:
    """The longest stretch, or their sum, and the moment at which it first passed the 3 minutes."""
    longest_s, total_s, passed = 0.0, 0.0, []
    for first_s, last_s in stretches:
        total_s = (total_s if added_up else 0.0) + last_s - first_s
        longest_s = max(longest_s, total_s)
        if total_s > HEEL_TIME_S:
            passed.append(last_s - (total_s - HEEL_TIME_S))
    return longest_s, passed[0] if passed else 0.0


def _settled(trace: Trace, method: Method, readings: Readings) -> tuple[list[Finding], list[str]]:
    """Whether the run was long enough, became stationary and ended upright enough; and why not."""
    # To the nearest sample, since time stamps are rounded.
    duration_s = RUN_S if abs(trace.duration_s - RUN_S) < trace.step_s / 2 else trace.duration_s
    last = trace.last(readings.stationary_window_s)
    growth = growth_deg(trace.time_s[last], trace.mean_deg[last]) if last else None
    ends_s = [trace.end_s, np.inf]
    end_deg = float(np.abs(np.interp(ends_s, trace.time_s, trace.mean_deg)).max()) if len(trace.time_s) else None
    minutes = readings.stationary_window_s / 60
    checks = [
        (
            within(method.runs, "Length of the run", duration_s, "s", least=RUN_S),
            f"the run is short: {duration_s:.1f} s at full scale, where {RUN_S:g} s (30 minutes) are needed",
        ),
        (
            within(
                method.runs,
                f"Growth of mean heel in the last {minutes:g} min",
                growth,
                "deg",
                most=readings.stationary_growth_deg,
            ),
            f"the run is not stationary: mean heel grew by {growth or 0:.2f}° in its last {minutes:g} minutes",
        ),
        (
            within(method.survival, "Mean heel at the end", end_deg, "deg", most=HEEL_LIMIT_DEG),
            f"the run ends with a mean heel of {end_deg or 0:.1f}°, above {HEEL_LIMIT_DEG:g}°",
        ),
    ]
    return [finding for finding, _ in checks], [why for finding, why in checks if finding.status is Status.NOT_MET]
