"""Bringing two records of one signal onto one clock, and how far they then disagree."""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from acquisition.errors import RecordError
from acquisition.record import Channel

LEAST_CORRELATION = 0.8
LEAST_OVERLAP = 0.5  # of the shorter
RIVAL = 3.0  # another offset must leave this many times as much unexplained


@dataclass(frozen=True, kw_only=True)
class Agreement:
    """`offset_s` is added to the other's time. A difference is the other less the first; its RMS is about its mean."""

    offset_s: float
    correlation: float
    mean_difference: float
    rms_difference: float
    greatest_difference: float


def agreement(first: Channel, other: Channel, offset_s: float) -> Agreement | None:
    """At the other's own samples. None if the two have too few in common."""
    at = np.interp(other.times + offset_s, first.times, first.values, left=np.nan, right=np.nan)
    both = np.isfinite(at) & np.isfinite(other.values)
    if both.sum() < 10:
        return None
    at, values = at[both], other.values[both]
    spreads = at.std() * values.std()
    return Agreement(
        offset_s=offset_s,
        correlation=float(((at - at.mean()) * values).mean() / spreads) if spreads > 0 else 0.0,
        mean_difference=float((values - at).mean()),
        rms_difference=float((values - at).std()),
        greatest_difference=float(np.abs(values - at).max()),
    )


def align(first: Channel, other: Channel, *, within_s: float = np.inf) -> Agreement:
    """By the greatest correlation. Refused if that is poor, of the wrong sign, or nearly as good a cycle away."""
    step_s = max(1 / first.rate_hz, 0.25 / other.rate_hz)
    lags_s, correlations = _correlations(first, other, step_s)
    correlations[np.abs(lags_s) > within_s] = 0
    best = int(correlations.argmax())
    if -correlations.min() > max(LEAST_CORRELATION, correlations[best] + (1 - correlations[best]) / 2):
        raise RecordError("its roll is the logger's with the opposite sign: check which way the board faces")
    if correlations[best] < LEAST_CORRELATION:
        raise RecordError(f"its roll is not like the logger's at any offset (correlation {correlations[best]:.2f})")
    peaks = np.flatnonzero((correlations[1:-1] > correlations[:-2]) & (correlations[1:-1] >= correlations[2:])) + 1
    rivals = correlations[peaks[np.abs(peaks - best) > 8]]
    if len(rivals) and 1 - rivals.max() < RIVAL * max(1 - correlations[best], 1e-3):
        raise RecordError("its roll fits the logger's at several offsets, as regular roll does")
    finer = (agreement(first, other, float(lags_s[best] + part * step_s)) for part in np.linspace(-1, 1, 41))
    return max(filter(None, finer), key=lambda each: each.correlation)


def _correlations(first: Channel, other: Channel, step_s: float) -> tuple[np.ndarray, np.ndarray]:
    """At every lag, each over the samples that both have there."""
    series = [
        np.interp(np.arange(each.times[0], each.times[-1], step_s), each.times, each.values) for each in (first, other)
    ]
    known = [np.isfinite(each) for each in series]
    if min(each.sum() for each in known) < 20:
        raise RecordError("too little of its roll is known to compare with the logger's")
    a, b = (np.where(there, each - each[there].mean(), 0) for each, there in zip(series, known, strict=True))
    size = fft.next_fast_len(len(a) + len(b), real=True)

    def summed(one: np.ndarray, two: np.ndarray) -> np.ndarray:
        return fft.irfft(fft.rfft(one, size) * fft.rfft(two[::-1], size), size)[: len(a) + len(b) - 1]

    has_a, has_b = (each.astype(float) for each in known)
    count = np.maximum(np.rint(summed(has_a, has_b)), 1)
    sum_a, sum_b = summed(a, has_b), summed(has_a, b)
    spreads = (summed(a * a, has_b) - sum_a**2 / count) * (summed(has_a, b * b) - sum_b**2 / count)
    enough = (count >= LEAST_OVERLAP * min(has_a.sum(), has_b.sum())) & (spreads > 1e-9 * spreads.max()) & (spreads > 0)
    correlations = np.where(enough, (summed(a, b) - sum_a * sum_b / count) / np.sqrt(np.where(enough, spreads, 1)), 0)
    return first.times[0] - other.times[0] + (np.arange(len(count)) - len(b) + 1) * step_s, correlations
