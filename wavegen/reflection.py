"""Incident and reflected waves from an array of probes, by least squares (Mansard and Funke, 1980)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wavegen.dispersion import wavenumber
from wavegen.errors import WaveError, require_positive
from wavegen.spectrum import in_band

# Of the best possible. For two probes this is Goda's range of spacings, from 0.05 to 0.45 of a wavelength.
LEAST_DETERMINANT = math.sin(2 * math.pi * 0.05) ** 2
LEAST_PRESENCE = 0.25


@dataclass(frozen=True, eq=False, kw_only=True)
class Separated:
    """Spectra in m²/Hz, at the frequencies that the array can tell apart. These hold `resolved` of the variance."""

    frequency_hz: np.ndarray
    incident: np.ndarray
    reflected: np.ndarray
    step_hz: float
    resolved: float

    @property
    def incident_hm0_m(self) -> float:
        return 4 * math.sqrt(self.incident.sum() * self.step_hz)

    @property
    def reflected_hm0_m(self) -> float:
        return 4 * math.sqrt(self.reflected.sum() * self.step_hz)

    def coefficient(self, presence: np.ndarray | float = 1.0) -> float | None:
        """Reflected height over incident. None if too little had come back.

        `presence` is the share of the record, at each frequency, for which the reflected waves had arrived. A line
        that is there for a share p of the time has p of its variance.
        """
        presence = np.broadcast_to(presence, self.incident.shape)
        seen = presence >= LEAST_PRESENCE
        if self.incident[seen].sum() < self.incident.sum() / 2:
            return None
        return math.sqrt(self.reflected[seen].sum() / (self.incident * presence)[seen].sum())


def separate(
    elevations_m: np.ndarray,
    *,
    positions_m: Sequence[float],
    rate_hz: float,
    depth_m: float,
    band_hz: tuple[float, float],
) -> Separated:
    """A row for each probe, at these distances from the flap. Each line is fitted as I·exp(−ikx) + R·exp(ikx)."""
    require_positive(rate_hz=rate_hz)
    probes, count = elevations_m.shape
    if probes < 2 or probes != len(positions_m) or not np.isfinite(elevations_m).all():
        raise WaveError("it takes two or more probes, each with its position and without gaps")
    frequency_hz = np.fft.rfftfreq(count, 1 / rate_hz)
    inside = in_band(frequency_hz, band_hz)
    lines = np.fft.rfft(elevations_m)[:, inside] * math.sqrt(2 / (rate_hz * count))
    frequency_hz = frequency_hz[inside]
    onward = np.exp(-1j * np.outer(positions_m, wavenumber(frequency_hz, depth_m=depth_m)))
    overlap = np.square(onward).mean(axis=0)
    determinant = 1 - np.abs(overlap) ** 2
    sound, variance = determinant >= LEAST_DETERMINANT, np.square(np.abs(lines)).mean(axis=0)
    if not variance[sound].sum() > 0.5 * variance.sum():
        raise WaveError("at these spacings the probes cannot tell most of the waves from their reflections")
    along, against = (lines * onward.conj()).mean(axis=0), (lines * onward).mean(axis=0)
    return Separated(
        frequency_hz=frequency_hz[sound],
        incident=np.abs((along - overlap.conj() * against)[sound] / determinant[sound]) ** 2,
        reflected=np.abs((against - overlap * along)[sound] / determinant[sound]) ** 2,
        step_hz=rate_hz / count,
        resolved=float(variance[sound].sum() / variance.sum()),
    )
