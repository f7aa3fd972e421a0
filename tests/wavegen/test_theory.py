import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from wavegen import Flap, SeaState, WaveError, jonswap, wavenumber
from wavegen.dispersion import group_speed_m_s

PERIODS_S = np.array([0.8, 1.0, 1.265, 1.6, 2.0])


def test_wavenumbers_match_the_reference_table():
    expected = [6.28797, 4.02430, 2.51485, 1.57320, 1.01851]
    assert wavenumber(1 / PERIODS_S, depth_m=2.5) == pytest.approx(expected, abs=6e-6)


@pytest.mark.parametrize(
    ("hinge_depth_m", "expected"),
    [(1.5, [1.78797, 1.66947, 1.48195, 1.22698, 0.92764]), (None, [2.0, 2.0, 1.99981, 1.98648, 1.85926])],
)
def test_transfer_matches_the_reference_table(hinge_depth_m, expected):
    flap = Flap(depth_m=2.5, hinge_depth_m=hinge_depth_m)
    assert flap.height_per_stroke(1 / PERIODS_S) == pytest.approx(expected, abs=6e-6)


@pytest.mark.parametrize("hinge_depth_m", [0.2, 1.0, 2.0, 3.5])
@pytest.mark.parametrize("frequency_hz", [0.1, 0.5, 1.3])
def test_transfer_matches_the_wavemaker_integral_for_any_hinge(hinge_depth_m, frequency_hz):
    h = 2.0
    k = float(wavenumber(frequency_hz, depth_m=h))
    pushed = quad(lambda z: (1 + z / hinge_depth_m) * np.cosh(k * (h + z)), -min(h, hinge_depth_m), 0)[0]
    expected = np.sinh(k * h) * pushed / quad(lambda z: np.cosh(k * (h + z)) ** 2, -h, 0)[0]
    assert Flap(depth_m=h, hinge_depth_m=hinge_depth_m).height_per_stroke(frequency_hz) == pytest.approx(expected)


def test_transfer_tends_to_two_without_overflow():
    assert Flap(depth_m=10, hinge_depth_m=2).height_per_stroke(200.0) == pytest.approx(2, abs=1e-4)


@given(st.floats(0.001, 50), st.floats(0.1, 200))
def test_wavenumber_solves_the_dispersion_relation(frequency_hz, depth_m):
    k = wavenumber(frequency_hz, depth_m=depth_m)
    assert 9.81 * k * np.tanh(k * depth_m) == pytest.approx((2 * np.pi * frequency_hz) ** 2, rel=1e-12)


def test_group_speed_has_the_deep_and_shallow_limits():
    assert group_speed_m_s(3.0, depth_m=5) == pytest.approx(9.81 / (4 * np.pi * 3.0))
    assert group_speed_m_s(0.001, depth_m=2) == pytest.approx(np.sqrt(9.81 * 2), rel=1e-4)


def test_jonswap_with_gamma_one_is_pierson_moskowitz():
    f = np.linspace(0.07, 0.5, 50)
    closed_form = 5 / 16 * 4**2 * 0.125**4 / f**5 * np.exp(-1.25 * (0.125 / f) ** 4)
    share_below_4fp = np.exp(-1.25 / 4**4)
    assert jonswap(f, SeaState(hs_m=4, tp_s=8, gamma=1)) == pytest.approx(closed_form / share_below_4fp, rel=1e-5)


@pytest.mark.parametrize(("gamma", "tp_over_tz"), [(3.3, 1.248), (1.0, 1.355)])
def test_jonswap_has_the_known_period_ratio_when_cut_at_four_fp(gamma, tp_over_tz):
    f = np.linspace(0, 1, 40001)
    s = jonswap(f, SeaState(hs_m=4, tp_s=8, gamma=gamma))
    assert 4 * np.sqrt(np.trapezoid(s, f)) == pytest.approx(4, rel=1e-4)
    assert 8 * np.sqrt((s * f**2).sum() / s.sum()) == pytest.approx(tp_over_tz, abs=1e-3)


def test_froude_scaling():
    assert SeaState(hs_m=4, tp_s=8).at_model_scale(25) == SeaState(hs_m=0.16, tp_s=1.6)


@pytest.mark.parametrize("hs_m", [0, -1, float("nan"), float("inf")])
def test_an_impossible_sea_is_refused_by_name(hs_m):
    with pytest.raises(WaveError, match="hs_m"):
        SeaState(hs_m=hs_m, tp_s=8)
