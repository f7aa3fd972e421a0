import numpy as np
import pytest

from wavegen import SeaState, WaveError, analyse_waves, make_train
from wavegen.crossings import single_waves


def sea(hs_m=0.1, tp_s=1.265, seed=3, gamma=3.3):
    return make_train(SeaState(hs_m=hs_m, tp_s=tp_s, gamma=gamma), seed=seed, period_s=285).elevation_m(rate_hz=100)


def test_a_sine_has_the_closed_form_statistics():
    found = analyse_waves(0.05 * np.sin(2 * np.pi * np.arange(6000) / 150 + 1), rate_hz=100)
    assert found.hm0_m == pytest.approx(2 * np.sqrt(2) * 0.05, rel=1e-3)
    assert (found.regular.height_m, found.regular.period_s) == pytest.approx((0.1, 1.5), rel=1e-3)
    assert (found.tp_s, found.tz_s, found.h13_m) == pytest.approx((1.5, 1.5, 0.1), rel=5e-3)
    assert found.waves == 39


def test_single_waves_run_between_up_crossings():
    heights, periods = single_waves(np.array([5, -1, 1, 2, -1, -3, 3, -1, 1, 9.0]), rate_hz=2)
    assert heights.tolist() == [5, 4]
    assert periods.tolist() == [2, 1]


def test_noise_drift_seiche_and_hum_outside_the_band_change_nothing():
    clean, time_s = sea(), np.arange(28500) / 100
    dirt = 0.3 + 0.0005 * time_s + 0.012 * np.sin(0.2 * time_s) + 0.005 * np.sin(2 * np.pi * 40 * time_s)
    dirty = clean + dirt + np.random.default_rng(0).normal(0, 0.002, len(clean))
    first, second = analyse_waves(clean, rate_hz=100), analyse_waves(dirty, rate_hz=100)
    assert (second.hm0_m, second.tp_s, second.tz_s) == pytest.approx((first.hm0_m, first.tp_s, first.tz_s), rel=4e-3)
    assert any("outside the band" in warning for warning in second.warnings)


def test_heights_follow_rayleigh():
    found = [analyse_waves(sea(seed=seed), rate_hz=100) for seed in range(20)]
    assert np.mean([each.h13_m for each in found]) == pytest.approx(0.096, abs=0.003)
    assert np.mean([each.hmax_m for each in found]) == pytest.approx(0.096 * np.sqrt(np.log(280) / 2), rel=0.08)
    assert not any(each.regular or each.warnings for each in found)


def test_two_peaks_are_warned_of():
    found = analyse_waves(sea(0.08, 2.0) + sea(0.08, 0.9), rate_hz=100)
    assert any("fits poorly" in warning for warning in found.warnings)


def test_the_spectrum_at_full_scale_keeps_its_area():
    found = analyse_waves(sea(), rate_hz=100).at_full_scale(40)
    assert 4 * np.sqrt(np.trapezoid(found.density, found.frequency_hz)) == pytest.approx(4, rel=1e-3)
    assert found.tp_s == pytest.approx(8, rel=1e-3)


@pytest.mark.parametrize(
    "record", [np.zeros(500), np.full(500, 0.3), np.full(500, np.nan), np.ones(3), np.arange(500.0)]
)
def test_a_record_without_waves_is_refused(record):
    with pytest.raises(WaveError):
        analyse_waves(record, rate_hz=100)
