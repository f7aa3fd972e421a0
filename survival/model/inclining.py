"""The inclining test (2008 IS Code, chapter 8 and annex 1): GM = p·e/(Δ tan θ)."""

from dataclasses import dataclass

import numpy as np

from survival.finding import Finding, within
from survival.inputs import InputError
from survival.model.uncertainty import Measured, combined, fitted

SHIFTS = 8
LEAST_SHIFT = 0.1  # of the greatest moment; a smaller one does not count
HEEL_DEG = (1.0, 4.0)
MOST_OFF_PERCENT = 4.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Inclining:
    """A reading each, the first before any shift. Moments and heel are to starboard, and from that first one.

    `off_percent` is of a reading's own heel; for one with the weight back at its start, of the greatest heel.
    """

    moments_kg_m: np.ndarray
    tangents: np.ndarray
    line: np.ndarray
    off_percent: np.ndarray
    dropped: int | None
    gm_m: Measured

    @property
    def suspect(self) -> list[int]:
        return np.flatnonzero(np.abs(self.off_percent) > MOST_OFF_PERCENT).tolist()

    def findings(self, clause: str) -> list[Finding]:
        kept = np.delete(self.tangents, [] if self.dropped is None else [self.dropped])
        heels_deg = np.degrees(np.arctan([-kept.min(), kept.max()]))
        worst_deg = heels_deg[np.abs(heels_deg - np.mean(HEEL_DEG)).argmax()]
        left = [str(each + 1) for each in self.suspect if each != self.dropped]
        notes = [f"reading {', '.join(left)}"] * bool(left)
        notes += [] if self.dropped is None else [f"reading {self.dropped + 1} dropped"]
        shifts = int((np.abs(np.diff(self.moments_kg_m)) > LEAST_SHIFT * np.abs(self.moments_kg_m).max()).sum())
        return [
            within(clause, "Inclining test: shifts", shifts, "", least=SHIFTS),
            within(clause, "Inclining test: heel each way", worst_deg, "deg", least=HEEL_DEG[0], most=HEEL_DEG[1]),
            within(clause, "Inclining test: suspect readings left", len(left), "", most=0, note="; ".join(notes)),
        ]


def incline(
    moments_kg_m: np.ndarray, tangents: np.ndarray, *, mass_kg: Measured, share: float, drop: int | None = None
) -> Inclining:
    """`share` is the uncertainty that all readings have in common, of weight, distance and instrument together."""
    moments_kg_m = moments_kg_m - moments_kg_m[0]
    apart = np.subtract.outer(moments_kg_m, moments_kg_m)
    if len(np.unique(moments_kg_m)) < 2 or len(moments_kg_m) < 4:
        raise InputError("it takes at least four readings, with the weight in more than one place")
    # Readings are judged against the median line, which one that is wrong cannot draw towards itself.
    slope = float(np.median(np.subtract.outer(tangents, tangents)[apart > 0] / apart[apart > 0]))
    if not slope:
        raise InputError("the readings do not change as the weight is shifted")
    if slope < 0:  # read the other way round: a model that stayed upright cannot have a negative GM
        tangents, slope = -tangents, -slope
    zero = float(np.median(tangents - slope * moments_kg_m))
    heel = slope * moments_kg_m
    back = np.abs(heel) < 0.05 * np.abs(heel).max()
    off_percent = 100 * (tangents - zero - heel) / np.where(back, np.abs(heel).max(), np.abs(heel))
    if drop is not None and not (0 <= drop < len(tangents) and abs(off_percent[drop]) > MOST_OFF_PERCENT):
        raise InputError(
            f"reading {drop + 1} is not more than {MOST_OFF_PERCENT:g} % off the line, and may not be dropped"
        )
    kept = np.arange(len(tangents)) != drop
    found, level = fitted([moments_kg_m[kept], np.ones(kept.sum())], tangents[kept])
    return Inclining(
        moments_kg_m=moments_kg_m,
        tangents=tangents - zero,
        line=found.value * moments_kg_m + level.value - zero,
        off_percent=off_percent,
        dropped=drop,
        gm_m=combined(lambda slope, mass, factor: factor / (slope * mass), found, mass_kg, Measured(1.0, share)),
    )
