import numpy as np
import pytest

from wavegen import SeaState, make_train, wavenumber
from wavegen.arrival import find_arrival
from wavegen.likeness import likeness, thinned

SEA = SeaState(hs_m=0.1, tp_s=1.265)


def waves(seed, *, distance_m=0.0, rate_hz=20, shift_s=0, noise=0.0, gamma=3.3):
    train = make_train(SeaState(hs_m=0.1, tp_s=1.265, gamma=gamma), seed=seed, period_s=285)
    moved = np.exp(-1j * wavenumber(train.frequency_hz, depth_m=2.5) * distance_m)
    elevation = np.roll(train.filtered(moved, rate_hz=rate_hz), shift_s * rate_hz)
    elevation += np.random.default_rng(seed).normal(0, noise, len(elevation))
    return thinned(elevation, rate_hz=rate_hz, tp_s=SEA.tp_s)


def compared(one, other, gamma=3.3):
    return likeness(one, other, tp_s=SEA.tp_s, gamma=gamma, depth_m=2.5)


def test_a_record_is_wholly_like_itself():
    assert compared(waves(1), waves(1)).correlation == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize(
    "change", [{"distance_m": 23.7}, {"rate_hz": 64, "noise": 0.02}, {"shift_s": 60, "distance_m": -6}]
)
def test_a_train_is_known_again_elsewhere_later_and_upside_down(change):
    assert compared(waves(1), -0.8 * waves(1, **change)).same


@pytest.mark.parametrize("gamma", [1, 3.3])
def test_different_trains_are_not_taken_for_one(gamma):
    trains = [waves(seed, gamma=gamma) for seed in range(12)]
    assert all(compared(one, other, gamma).different for n, one in enumerate(trains) for other in trains[:n])


def test_a_few_waves_show_neither():
    found = compared(waves(1)[:60], waves(2))
    assert (found.same, found.different) == (False, False)


@pytest.mark.parametrize("seed", range(8))
def test_the_waves_are_found_between_their_ramps_and_a_trimmed_record_is_all_waves(seed):
    steady = make_train(SEA, seed=seed, period_s=300).elevation_m(rate_hz=20)
    time_s = np.arange(6000) / 20
    ramped = steady * np.clip(np.minimum(time_s - 20, 280 - time_s) / 8, 0, 1)
    found = find_arrival(ramped + np.random.default_rng(seed).normal(0, 3e-4, 6000), rate_hz=20, tp_s=SEA.tp_s)
    assert 17 < found.still_s < 22 < found.start_s < 31
    assert 269 < found.end_s < 279
    whole = find_arrival(steady, rate_hz=20, tp_s=SEA.tp_s)
    assert (whole.still_s, whole.start_s, whole.end_s) == (0, 0, 300)
