"""The example's roll tests, as records of a damped oscillator."""

from pathlib import Path

import numpy as np

from acquisition.readers.titles import EXPORT

RATE_HZ, SECONDS, RELEASE_S = 50, 30, 6.0
_TESTS = {"roll-intact.csv": (1.76, 0.03), "roll-damaged.csv": (2.7, 0.12)}  # period and damping ratio


def write_roll_tests(folder: Path) -> list[str]:
    time_s = np.arange(SECONDS * RATE_HZ) / RATE_HZ
    free_s, pushed = np.maximum(time_s - RELEASE_S, 0), np.sin(np.pi / 2 * np.clip((time_s - 2) / 2, 0, 1)) ** 2
    for name, (period_s, ratio) in _TESTS.items():
        phase, fall = 2 * np.pi * free_s / period_s, ratio / np.sqrt(1 - ratio**2)
        roll_deg = 6 * pushed * np.exp(-fall * phase) * (np.cos(phase) + fall * np.sin(phase))
        roll_deg += np.random.default_rng(1).normal(0, 0.01, len(time_s))
        heading = f"# {EXPORT}\n# simulated = true\ntime [s],roll [deg]"
        np.savetxt(folder / name, np.column_stack([time_s, roll_deg]), "%.3f", ",", header=heading, comments="")
    return [f"{folder.name}/{name}" for name in _TESTS]
