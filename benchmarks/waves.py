"""Synthesis plus analysis of one 30-minute train, beside mhkit. Needs: pip install ".[bench]" """

import statistics
import time
import warnings
from collections.abc import Callable

import numpy as np
import pandas as pd
from mhkit.wave import resource

from wavegen import SeaState, analyse_waves, make_train

SEA = SeaState(hs_m=4, tp_s=8).at_model_scale(40)
PERIOD_S, RATE_HZ, ROUNDS = 285, 100, 31


def ours(seed: int) -> float:
    elevation_m = make_train(SEA, seed=seed, period_s=PERIOD_S).elevation_m(rate_hz=RATE_HZ)
    return analyse_waves(elevation_m, rate_hz=RATE_HZ).hm0_m


def theirs(seed: int) -> float:
    """By mhkit's fast route, the inverse FFT. It gives Hm0, Tp and Tz; ours adds the fit and single waves."""
    count = PERIOD_S * RATE_HZ
    spectrum = resource.jonswap_spectrum(np.fft.rfftfreq(count, 1 / RATE_HZ), SEA.tp_s, SEA.hs_m, gamma=SEA.gamma)
    elevation = resource.surface_elevation(spectrum, np.arange(count) / RATE_HZ, seed=seed, method="ifft")
    measured = resource.elevation_spectrum(pd.DataFrame(elevation), RATE_HZ, 4096)
    resource.peak_period(measured)
    resource.average_zero_crossing_period(measured)
    return float(np.squeeze(np.asarray(resource.significant_wave_height(measured))))


def seconds(work: Callable[[int], float], seed: int) -> float:
    began = time.perf_counter()
    hm0_m = work(seed)
    taken = time.perf_counter() - began
    assert abs(hm0_m / SEA.hs_m - 1) < 0.1, "the two must do the same job"
    return taken


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    rounds = [(seconds(ours, seed), seconds(theirs, seed)) for seed in range(ROUNDS)]
    mine, peer = (statistics.median(each) for each in zip(*rounds, strict=True))
    print(f"roro-basin {mine * 1000:.1f} ms, mhkit {peer * 1000:.1f} ms: {peer / mine:.1f} times as fast")
