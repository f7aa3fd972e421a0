"""The sea state of an elevation record."""

import math
from dataclasses import dataclass, replace

import numpy as np

from wavegen.crossings import RegularWaves, regular_waves, single_waves
from wavegen.errors import WaveError, require_positive
from wavegen.peak import energetic_frequency_hz, fit_jonswap
from wavegen.spectrum import band_around, in_band

FEWEST_WAVES = 3
SOUND_SAMPLE = 100  # waves
POOR_FIT = 0.1
MOST_OUTSIDE_BAND = 0.1


@dataclass(frozen=True, eq=False, kw_only=True)
class WaveAnalysis:
    """All taken within `band_hz`. `density` is the untapered periodogram, in m²/Hz."""

    hm0_m: float
    h13_m: float
    hmax_m: float
    tp_s: float
    tz_s: float
    tp_highest_line_s: float
    tp_weighted_s: float
    gamma: float | None
    waves: int
    regular: RegularWaves | None
    band_hz: tuple[float, float]
    frequency_hz: np.ndarray
    density: np.ndarray
    warnings: tuple[str, ...]

    def at_full_scale(self, scale: float) -> "WaveAnalysis":
        """These results, measured at 1:`scale`, by Froude's law."""
        require_positive(scale=scale)
        root = math.sqrt(scale)
        return replace(
            self,
            hm0_m=self.hm0_m * scale,
            h13_m=self.h13_m * scale,
            hmax_m=self.hmax_m * scale,
            tp_s=self.tp_s * root,
            tz_s=self.tz_s * root,
            tp_highest_line_s=self.tp_highest_line_s * root,
            tp_weighted_s=self.tp_weighted_s * root,
            regular=self.regular and RegularWaves(self.regular.height_m * scale, self.regular.period_s * root),
            band_hz=(self.band_hz[0] / root, self.band_hz[1] / root),
            frequency_hz=self.frequency_hz / root,
            density=self.density * scale**2 * root,
        )

    def smoothed(self) -> tuple[np.ndarray, np.ndarray]:
        """Frequency and density averaged over about 4 % of the peak frequency, for plots and tables."""
        step_hz = self.frequency_hz[1] - self.frequency_hz[0]
        lines = 1 if self.regular else max(1, round(0.04 / self.tp_s / step_hz))
        count = len(self.density) // lines * lines
        return (
            self.frequency_hz[:count].reshape(-1, lines).mean(axis=1),
            self.density[:count].reshape(-1, lines).mean(axis=1),
        )


def analyse_waves(elevation_m: np.ndarray, *, rate_hz: float, nominal_tp_s: float | None = None) -> WaveAnalysis:
    """Hm0 = 4√m0, Tz = √(m0/m2), Tp from a JONSWAP fit, and the heights of up-crossing waves.

    The band is 0.5 to 4 times the peak frequency: that of `nominal_tp_s`, or else the record's own.
    """
    require_positive(rate_hz=rate_hz)
    count = len(elevation_m)
    lines = np.fft.rfft(_without_trend(np.asarray(elevation_m, dtype=float)))
    frequency_hz = np.arange(len(lines)) * (rate_hz / count)
    density = (lines.real**2 + lines.imag**2) * (2 / (rate_hz * count))

    band_hz = band_around(nominal_tp_s or _own_peak_period_s(frequency_hz, density))
    inside = in_band(frequency_hz, band_hz)
    heights_m, periods_s = single_waves(np.fft.irfft(lines * inside, count), rate_hz=rate_hz)
    if len(heights_m) < FEWEST_WAVES:
        raise WaveError(f"the record holds fewer than {FEWEST_WAVES} whole waves")
    f, s = frequency_hz[inside], density[inside]
    fit = fit_jonswap(f, s, near_hz=energetic_frequency_hz(f, s))
    regular = regular_waves(heights_m, periods_s)
    outside = 1 - s.sum() / density.sum()

    warnings = []
    if regular:
        warnings.append("these are regular waves, not a JONSWAP sea; Tp is their period")
    elif fit.misplaced > max(POOR_FIT, 1.5 / math.sqrt(len(heights_m))):
        warnings.append("a JONSWAP spectrum fits poorly (two peaks?), so Tp is uncertain")
    if not regular and len(heights_m) < SOUND_SAMPLE:
        warnings.append(f"only {len(heights_m)} waves, so the figures are uncertain")
    if outside > MOST_OUTSIDE_BAND:
        warnings.append(f"{outside:.0%} of the variance lies outside the band and is left out")
    if band_hz[1] > rate_hz / 2:
        warnings.append("the record is sampled too slowly to reach 4 fp, so Tz comes out long")

    weights = (s / s.max()) ** 4
    return WaveAnalysis(
        hm0_m=4 * math.sqrt(s.sum() * rate_hz / count),
        h13_m=float(np.sort(heights_m)[-round(len(heights_m) / 3) :].mean()),
        hmax_m=float(heights_m.max()),
        tp_s=regular.period_s if regular else fit.tp_s,
        tz_s=math.sqrt(s.sum() / (s @ f**2)),
        tp_highest_line_s=float(1 / f[s.argmax()]),
        tp_weighted_s=float(weights.sum() / (weights @ f)),
        gamma=None if regular else fit.gamma,
        waves=len(heights_m),
        regular=regular,
        band_hz=band_hz,
        frequency_hz=f,
        density=s,
        warnings=tuple(warnings),
    )


def _without_trend(elevation_m: np.ndarray) -> np.ndarray:
    if elevation_m.ndim != 1 or len(elevation_m) < 32:
        raise WaveError("the record must be one row of at least 32 samples")
    if not np.isfinite(elevation_m).all():
        raise WaveError("the record holds values that are not numbers")
    index = np.arange(len(elevation_m)) - (len(elevation_m) - 1) / 2
    level = elevation_m - elevation_m.mean() - index * ((index * elevation_m).sum() / (index * index).sum())
    if np.abs(level).max() <= 1e-12 * np.abs(elevation_m).max():
        raise WaveError("the record holds no waves: its level never changes")
    return level


def _own_peak_period_s(frequency_hz: np.ndarray, density: np.ndarray) -> float:
    near_hz = energetic_frequency_hz(frequency_hz[FEWEST_WAVES:], density[FEWEST_WAVES:])
    inside = in_band(frequency_hz, band_around(1 / near_hz))
    return fit_jonswap(frequency_hz[inside], density[inside], near_hz=near_hz).tp_s
