"""Period and damping of a free oscillation, found in a record that may also hold the push, the hold and the catch."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d

from survival.inputs import InputError
from survival.model.uncertainty import Measured, fitted
from survival.modeltest.roll import noise_deg

CYCLES = 10  # damping changes with amplitude, so its one figure is that of the first ten cycles
FEWEST_PEAKS = 3
SMALLEST_SWING = 0.02  # of the first
PUSHES = 6
CLEAR = 6  # times the roll that goes on after the decay
IRREGULAR = 0.2  # of half a period


@dataclass(frozen=True, eq=False, kw_only=True)
class Decay:
    """φ̈ + `linear_per_s`·φ̇ + `quadratic_per_rad`·φ̇|φ̇| + ω²(φ − equilibrium) = 0, fitted to every free peak.

    `period_s`, which is the damped one, and `damping_ratio` are those of the first `cycles`. The two coefficients are
    None with too few peaks. `amplitudes_deg` and `ratios` give the damping of each single cycle.
    """

    release_s: float
    equilibrium_deg: float
    period_s: Measured
    damping_ratio: Measured
    cycles: float
    linear_per_s: Measured | None
    quadratic_per_rad: Measured | None
    peaks_s: np.ndarray
    peaks_deg: np.ndarray
    amplitudes_deg: np.ndarray
    ratios: np.ndarray
    warnings: tuple[str, ...]

    def ratio_at(self, amplitude_deg: np.ndarray) -> np.ndarray | None:
        if not (self.linear_per_s and self.quadratic_per_rad):
            return None
        linear = self.linear_per_s.value * self.period_s.value / (4 * math.pi)
        return linear + 4 / (3 * math.pi) * self.quadratic_per_rad.value * np.radians(amplitude_deg)


def analyse_decay(time_s: np.ndarray, roll_deg: np.ndarray) -> Decay:
    """Samples may be uneven or missing. Of several decays, the one with the most swing in it is taken."""
    known = np.isfinite(roll_deg)
    time_s, roll_deg = np.asarray(time_s, dtype=float)[known], np.asarray(roll_deg, dtype=float)[known]
    if len(time_s) < 20 or not np.ptp(roll_deg) > 0:
        raise InputError("the record shows no motion")
    step_s = max(float(np.median(np.diff(time_s))), float(np.ptp(time_s)) / 2e6)
    even_s = np.arange(time_s[0], time_s[-1] + step_s / 2, step_s)
    even = np.interp(even_s, time_s, roll_deg)
    index, smooth, least_deg = _turns(even)
    decays = _decays(even_s[index], smooth[index], least_deg)
    if not decays:
        raise InputError("no free decay was found: it needs a release and then three peaks, each lower than the last")
    first, last = max(decays, key=lambda span: float(np.abs(np.diff(smooth[index[span[0] : span[1]]])).sum()))
    # The first turn is where it was let go, which may be the end of a long hold or of a push: it is no free peak.
    turns, told = index[first + 1 : last], []
    swings = np.abs(np.diff(smooth[index[first + 1 :]]))
    if lasting_deg := _lasting_deg(swings):
        turns = turns[: (swings < CLEAR * lasting_deg).argmax() + 1]
        told.append(
            f"a roll of ±{lasting_deg / 2:.2f}° goes on after the decay, so only the peaks well above it are used"
        )
        if len(turns) < FEWEST_PEAKS:
            raise InputError(
                f"no free decay stands clear of the ±{lasting_deg / 2:.2f}° that go on: wait for calm water"
            )
    half_s = float(np.ptp(even_s[turns])) / (len(turns) - 1)
    peaks_s, peaks_deg = np.array([_peak(time_s, roll_deg, float(even_s[each]), half_s) for each in turns]).T
    if not np.isfinite(peaks_deg).all():
        peaks_s, peaks_deg = (each[: np.isfinite(peaks_deg).argmin()] for each in (peaks_s, peaks_deg))
    if len(peaks_s) < FEWEST_PEAKS:
        raise InputError("the decay has a gap, or too few samples, at one of its first peaks")
    others = [f"{even_s[index[a]]:.1f}" for a, b in decays if a != first and b - a > 5]
    if others:
        told.append(f"the record also holds a decay from {', '.join(others[:5])} s; choose with --start and --end")
    return _from_peaks(peaks_s, peaks_deg, told, lasting_deg)


def _lasting_deg(swings: np.ndarray) -> float:
    """The swing that waves keep up; 0 if it goes on falling at least half as fast as purely quadratic damping would."""
    tail = swings[(swings < 0.25 * swings[0]).argmax() :] if swings.min() < 0.25 * swings[0] else swings[:0]
    tail = tail[: np.append(tail > 0.4 * swings[0], True).argmax()]  # until it is next pushed
    if (quarter := len(tail) // 4) < 2:
        return 0.0
    before, after = (float(np.median(each)) for each in (tail[-3 * quarter : -2 * quarter], tail[-quarter:]))
    least_gain = 2 * quarter * (1 / swings[2] - 1 / swings[0]) / 2
    return float(np.median(tail[-2 * quarter :])) if 1 / after - 1 / before < least_gain / 2 else 0.0


def _turns(values: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
    """Where it turns; the smoothed values; and the least swing that is not noise."""
    noise = noise_deg(values)
    calm = median_filter(values, 3, mode="nearest")
    large = _zigzag(calm, max(6 * noise, 0.1 * float(np.ptp(calm))))
    width = 2 * int(np.quantile(np.diff(large), 0.25) / 12) + 1 if len(large) > 2 else 1
    if width > 3:  # a spike of a few samples goes too
        calm = median_filter(values, min(width, 7), mode="nearest")
    smooth = uniform_filter1d(calm if width > 1 else values, width, mode="nearest")
    quantum = np.diff(np.unique(values)).min()
    least = max(9 * noise / math.sqrt(width), 3 * quantum, 0.003 * float(np.ptp(smooth)))
    return _zigzag(smooth, least), smooth, least


def _zigzag(values: np.ndarray, least: float) -> np.ndarray:
    """Each extreme from which the values then go back by more than `least`."""
    slopes = np.sign(np.diff(values))
    moving = np.flatnonzero(slopes)
    bends = moving[1:][slopes[moving[1:]] != slopes[moving[:-1]]]
    turns, low, high, rising = [], 0, 0, None
    for here in [*bends.tolist(), len(values) - 1]:
        low, high = (here if values[here] < values[low] else low), (here if values[here] > values[high] else high)
        if rising is not True and values[here] > values[low] + least:
            turns.append(low)
            rising, high = True, here
        elif rising is not False and values[here] < values[high] - least:
            turns.append(high)
            rising, low = False, here
    return np.array(turns, dtype=int)


def _decays(time_s: np.ndarray, values: np.ndarray, least: float) -> list[tuple[int, int]]:
    """Spans of turns: a release, then swings that keep time and do not grow."""
    swings, halves = np.abs(np.diff(values)), np.diff(time_s)
    found, first = [], 0
    while first + FEWEST_PEAKS < len(values):
        last, beat_s = first + 1, halves[first + 1]
        while (
            last < len(swings)
            and max(1.5 * least, SMALLEST_SWING * swings[first + 1]) < swings[last]
            and swings[last] < min(swings[max(first, last - 2)] * 1.005, swings[last - 1] * 1.1) + least / 2
            and abs(halves[last] / beat_s - 1) < IRREGULAR
        ):
            beat_s, last = float(np.median(halves[first + 1 : last + 1][-8:])), last + 1
        # Waves, too, give a few falling swings. A decay dies away, ends with its record, or lasts.
        over = last >= len(swings) - 1 or swings[last : last + 2].max() < 0.15 * swings[first + 1]
        over = over or swings[last - 1] < 2 * SMALLEST_SWING * swings[first + 1]
        fallen = swings[last - 1] < swings[first + 1] * 0.99 - least / 4
        if (
            last - first >= FEWEST_PEAKS
            and fallen
            and (last - first > 10 or (over and _is_sudden(swings, halves, first)))
        ):
            found.append((first, last + 1))
            first = last
        else:
            first += 1
    return found


def _is_sudden(swings: np.ndarray, halves: np.ndarray, first: int) -> bool:
    """Whether it had been at rest, but for a few swings of being pushed."""
    if first <= PUSHES or halves[first - PUSHES : first + 1].max() > 5 * halves[first + 1]:
        return True
    return float(np.median(swings[: first - PUSHES])) < 0.15 * swings[first]


def _peak(time_s: np.ndarray, values: np.ndarray, near_s: float, half_s: float) -> tuple[float, float]:
    """Of the sine that fits best for a quarter of a period each way; NaN if the samples there are too few."""
    at_s, omega = near_s, math.pi / half_s
    for _ in range(3):
        part = slice(*np.searchsorted(time_s, [at_s - half_s / 2, at_s + half_s / 2]))
        phase = omega * (time_s[part] - at_s)
        if len(phase) < 3 or not phase[0] < 0 < phase[-1] or np.diff(phase).max() > 1.2:
            return math.nan, math.nan
        table, kept = np.column_stack([np.ones(len(phase)), np.cos(phase), np.sin(phase)]), slice(None)
        for _ in range(2):  # the second time without spikes
            level, cos, sin = factors = np.linalg.lstsq(table[kept], values[part][kept])[0]
            off = np.abs(table @ factors - values[part])
            kept = off <= 8 * np.median(off) + 0.05 * abs(cos)
        at_s += math.atan(sin / cos) / omega if cos else 0.0
    return at_s, level + math.copysign(math.hypot(cos, sin), cos)


def _from_peaks(peaks_s: np.ndarray, peaks_deg: np.ndarray, told: list[str], lasting_deg: float) -> Decay:
    """Swings from peak to peak do not depend on where the equilibrium lies."""
    swings = np.abs(np.diff(peaks_deg))
    count = min(len(peaks_s), 2 * CYCLES + 1)
    half_s = _slope(peaks_s[:count], weights=np.sqrt(np.append(swings, swings[-1])[:count]))
    fall = _slope(-np.log(swings[: count - 1]))
    if not fall.value > 0:
        raise InputError("no free decay was found: the swings do not fall")
    if lasting_deg:  # it can turn the last peak by this angle, and change it by this share, and leave no scatter
        each = lasting_deg / swings[count - 2] / (count - 1)
        half_s = Measured(half_s.value, float(np.hypot(np.nan_to_num(half_s.within), half_s.value * each / math.pi)))
        fall = Measured(fall.value, float(np.hypot(np.nan_to_num(fall.within), each)))
    ratio = Measured(fall.value / math.hypot(math.pi, fall.value), fall.within / math.pi)
    keep = math.exp(-fall.value)
    levels = [(after + keep * before) / (1 + keep) for before, after in pairwise(peaks_deg[:count])]

    falls = np.log(swings[:-2] / swings[2:]) / 2
    amplitudes_deg, ratios = swings[1:-1] / 2, falls / np.hypot(np.pi, falls)
    linear = quadratic = None
    if len(ratios) >= 4:
        # Over a cycle of amplitude A, quadratic damping takes as much energy as a ratio of 4·b₂·A/3π.
        ratio_0, quadratic = fitted(
            [np.ones(len(ratios)), 4 / (3 * np.pi) * np.radians(amplitudes_deg)], ratios, amplitudes_deg
        )
        linear = ratio_0.times(2 * math.pi / half_s.value / math.sqrt(1 - ratio.value**2))
        if quadratic.value + 2 * quadratic.within < 0:
            told.append("the damping falls as the swings grow: the sensor may be clipped, or GZ far from straight")
    else:
        told.append(f"only {len(peaks_s)} free peaks: too few to tell linear from quadratic damping")
    return Decay(
        release_s=float(peaks_s[0] - half_s.value),
        equilibrium_deg=float(np.mean(levels[-(len(levels) // 2 * 2) :][-6:])),
        period_s=half_s.times(2),
        damping_ratio=ratio,
        cycles=(count - 1) / 2,
        linear_per_s=linear,
        quadratic_per_rad=quadratic,
        peaks_s=peaks_s,
        peaks_deg=peaks_deg,
        amplitudes_deg=amplitudes_deg,
        ratios=ratios,
        warnings=tuple(told),
    )


def _slope(values: np.ndarray, weights: np.ndarray | None = None) -> Measured:
    """From one to the next. About a heeled equilibrium the two sides differ, and each gets its own level."""
    number = np.arange(len(values), dtype=float)
    return fitted([number, np.ones(len(values)), *[number % 2] * (len(values) > 4)], values, weights)[0]
