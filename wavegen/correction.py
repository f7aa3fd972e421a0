"""Making up for a flap that gives less, or more, than theory."""

from dataclasses import dataclass

import numpy as np

from wavegen.errors import WaveError
from wavegen.train import WaveTrain

GAIN_BOUNDS = (0.5, 2.0)
STEP_BOUNDS = (2 / 3, 1.5)
KNOTS = 13  # four to the octave: each spans many lines, so it does not chase the ripple of reflections
FAINTEST = 0.3  # of the height asked for; below it the probe or the flap is at fault, not the theory


@dataclass(frozen=True)
class Correction:
    """Gain on the theoretical drive, linear between frequencies and constant beyond."""

    frequency_hz: tuple[float, ...] = (1.0,)
    gain: tuple[float, ...] = (1.0,)

    def at(self, frequency_hz: np.ndarray) -> np.ndarray:
        return np.clip(np.interp(frequency_hz, self.frequency_hz, self.gain), *GAIN_BOUNDS)

    def improved(self, train: WaveTrain, *, frequency_hz: np.ndarray, density: np.ndarray) -> "Correction":
        """The next gains to try, given the spectrum (m²/Hz) measured when `train` was made with these."""
        lines_hz = train.frequency_hz
        wanted = np.abs(train.amplitude_m) ** 2 / 2
        measured = np.interp(lines_hz, frequency_hz, density) / train.period_s
        share = np.sqrt(measured.sum() / wanted.sum())
        if not share >= FAINTEST:
            raise WaveError(
                f"the waves measured are only {share:.0%} of those asked for; "
                "check the probe and the flap before driving it harder"
            )
        knots_hz = np.geomspace(lines_hz[0], lines_hz[-1], KNOTS)
        weights = np.array([np.interp(lines_hz, knots_hz, knot) for knot in np.eye(KNOTS)])
        step = np.sqrt(weights @ wanted / np.maximum(weights @ measured, 1e-30))
        gain = self.at(knots_hz) * np.clip(step, *STEP_BOUNDS)
        # Hs has the narrowest tolerance, so what the shape leaves over is taken up by one common factor.
        expected = measured * (gain @ weights / self.at(lines_hz)) ** 2
        gain *= np.sqrt(wanted.sum() / expected.sum())
        gain = np.clip(gain, *np.outer(STEP_BOUNDS, self.at(knots_hz)))
        return Correction(tuple(knots_hz.tolist()), tuple(np.clip(gain, *GAIN_BOUNDS).tolist()))
