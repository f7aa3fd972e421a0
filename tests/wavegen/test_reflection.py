import numpy as np
import pytest

from wavegen import SeaState, WaveError, make_train
from wavegen.breaking import breaking_share
from wavegen.reflection import separate
from wavegen.train import WaveTrain

TIME = np.arange(10_000) / 50
WAVENUMBERS = {1.0: 4.02430, 1.6: 1.57320, 2.0: 1.01851}  # in 2.5 m of water


def field(places_m, waves):
    return np.array(
        [
            sum(
                size * np.cos(2 * np.pi * TIME / period - WAVENUMBERS[period] * x + period)
                + size * back * np.cos(2 * np.pi * TIME / period + WAVENUMBERS[period] * x + 1)
                for period, size, back in waves
            )
            for x in places_m
        ]
    )


def separated(elevations_m, places_m):
    return separate(elevations_m, positions_m=places_m, rate_hz=50, depth_m=2.5, band_hz=(0.4, 1.2))


@pytest.mark.parametrize("places_m", [(14, 14.4), (14, 14.25, 14.6), (9, 9.2, 9.5, 10.4, 11)])
def test_known_waves_are_told_from_their_reflections(places_m):
    noise = np.random.default_rng(1).normal(0, 3e-4, (len(places_m), len(TIME)))
    found = separated(field(places_m, [(1.0, 0.03, 0.1), (1.6, 0.04, 0.3), (2.0, 0.02, 0.0)]) + noise, places_m)
    assert found.incident_hm0_m == pytest.approx(4 * np.sqrt((0.03**2 + 0.04**2 + 0.02**2) / 2), rel=1e-3)
    assert found.coefficient() == pytest.approx(np.sqrt((0.003**2 + 0.012**2) / 0.0029), rel=0.01)


def test_a_reflection_that_arrives_late_is_allowed_for():
    places_m = (14, 14.25, 14.6)
    found = separated(np.where(TIME < 120, *(field(places_m, [(1.6, 0.04, back)]) for back in (0, 0.2))), places_m)
    assert (found.coefficient(0.4), found.coefficient(0.1)) == (pytest.approx(0.2, rel=0.02), None)


def test_probes_half_a_wavelength_apart_are_refused():
    places_m = (10, 10 + np.pi / 1.57320, 10 + 2 * np.pi / 1.57320)
    with pytest.raises(WaveError, match="spacings"):
        separated(field(places_m, [(1.6, 0.04, 0.1)]), places_m)


def test_a_regular_wave_of_one_in_seven_is_at_the_limit_of_breaking():
    height_m = 0.142 * 2 * np.pi / 4.02430
    regular = WaveTrain(SeaState(hs_m=1, tp_s=1), 1, 20, np.array([1.0]), np.array([height_m / 2 * 1j**0.5]))
    assert breaking_share(regular, depth_m=2.5) == pytest.approx(1, abs=0.002)
    sea = make_train(SeaState(hs_m=0.1, tp_s=1.265), seed=1, period_s=285)
    assert breaking_share(sea, depth_m=2.5) < 1 < breaking_share(sea, depth_m=0.2)
