"""When the waves begin and end in a record that does not say so."""

from dataclasses import dataclass

import numpy as np

REPEATED = 0.7  # a correlation
CALM = 0.15  # of the waves' standard deviation


@dataclass(frozen=True)
class Arrival:
    """In seconds from the first sample. Until `still_s` the water was calm; the waves ran from `start_s` to `end_s`."""

    still_s: float
    start_s: float
    end_s: float


def find_arrival(elevation_m: np.ndarray, *, rate_hz: float, tp_s: float) -> Arrival:
    """From the first to the last crest or trough beyond the standard deviation.

    An end of the record that is not calm was cut in the midst of the waves, and the waves reach up to it.
    """
    size = max(2, round(tp_s * rate_hz / 2))
    level = elevation_m - np.median(elevation_m)
    blocks = level[: len(level) // size * size].reshape(-1, size)
    length_s = len(level) / rate_hz
    if len(blocks) < 8:
        return Arrival(0.0, 0.0, length_s)
    power = np.square(blocks).mean(axis=1)
    spread = np.sqrt(power[power >= 0.02 * np.quantile(power, 0.95)].mean())
    if not len(high := np.flatnonzero(np.abs(level) > spread)):
        return Arrival(0.0, 0.0, length_s)
    lively = blocks.std(axis=1) > CALM * spread / 2
    calm_start, calm_end = (np.abs(part).max() < CALM * spread for part in (level[:size], level[-size:]))
    # A ramp begins unseen, so the last period of calm is left out.
    still_s = max(0, int(lively.argmax()) - 2) * size / rate_hz
    ringing = level[high[-1] :][round(2 * tp_s * rate_hz) :]  # what the beach sends back, long after the last wave
    ended = calm_end or (len(ringing) > 6 * size and ringing.std() < spread / 3)
    return Arrival(
        still_s,
        high[0] / rate_hz if calm_start or still_s else 0.0,
        high[-1] / rate_hz if ended else length_s,
    )


def repeats_after(elevation_m: np.ndarray, samples: int) -> bool:
    """Whether the record goes on as it began, once this many samples have passed."""
    first, later = elevation_m[:-samples], elevation_m[samples:]
    return len(first) > 2 and first.std() * later.std() > 0 and bool(np.corrcoef(first, later)[0, 1] > REPEATED)
