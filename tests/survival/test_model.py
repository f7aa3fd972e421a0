"""The model's specification and measurements, against closed forms and a real record."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.signal import lfilter

from survival import InputError
from survival.model.ballast import Mass, block_radii_m, lacking, together
from survival.model.decay import analyse_decay
from survival.model.inclining import incline
from survival.model.swing import Cradle, bifilar_radius_m, knife_edge_radius_m
from survival.model.uncertainty import Measured, combined, mean_of

MOMENTS = 0.3 * np.array([0, 1, 2, 1, 0, -1, -2, -1, 0])


def decaying(ratio, period_s=2.0, rate_hz=100, heel_deg=0.0, noise_deg=0.0, size_deg=8.0, seed=1):
    """Pushed over, held, and let go at 10 periods."""
    time_s = np.arange(0, 40 * period_s, 1 / rate_hz)
    phase, fall = 2 * np.pi * np.maximum(time_s / period_s - 10, 0), ratio / np.sqrt(1 - ratio**2)
    roll = np.clip(time_s / period_s - 7, 0, 1) * np.exp(-fall * phase) * (np.cos(phase) + fall * np.sin(phase))
    return time_s, heel_deg + size_deg * roll + np.random.default_rng(seed).normal(0, noise_deg, len(time_s))


@pytest.mark.parametrize("ratio", [0.005, 0.05, 0.2])
@pytest.mark.parametrize(
    ("period_s", "rate_hz", "heel_deg", "size_deg"), [(2, 100, 0, 8), (17, 5, -12, 5), (1.5, 1000, 6, -8)]
)
def test_decay_finds_the_release_period_damping_and_heel(ratio, period_s, rate_hz, heel_deg, size_deg):
    found = analyse_decay(*decaying(ratio, period_s, rate_hz, heel_deg, 0.02, size_deg))
    assert found.period_s.value == pytest.approx(period_s, rel=0.005)
    assert found.damping_ratio.value == pytest.approx(ratio, rel=0.05)
    assert (found.release_s / period_s, found.equilibrium_deg) == pytest.approx((10, heel_deg), abs=0.03)


def test_decay_tells_linear_from_quadratic_damping():
    def motion(_, state):
        return state[1], -0.05 * state[1] - 0.3 * state[1] * abs(state[1]) - np.pi**2 * state[0]

    time_s = np.arange(6000) / 100
    roll = solve_ivp(motion, (0, 60), [np.radians(12), 0], t_eval=time_s, rtol=1e-9, atol=1e-12).y[0]
    found = analyse_decay(time_s, 3 + np.degrees(roll))
    assert (found.linear_per_s.value, found.quadratic_per_rad.value) == pytest.approx((0.05, 0.3), rel=0.02)


def test_decay_is_not_misled_by_rocking_spikes_dropouts_or_being_caught():
    time_s, roll = decaying(0.03, noise_deg=0.02)
    rocked = time_s < 20
    roll[rocked] = 8 * np.clip(time_s[rocked] / 8 - 1.5, 0, 1) * np.cos(np.pi * time_s[rocked])
    roll[time_s > 45], roll[2203], roll[2650:2655] = 0.5, 25, np.nan
    found = analyse_decay(time_s, roll)
    assert (found.period_s.value, found.damping_ratio.value) == pytest.approx((2, 0.03), rel=0.02)


@pytest.mark.parametrize("lasting_deg", [0.05, 0.1, 0.2])
def test_a_wave_that_goes_on_is_not_taken_for_the_decay(lasting_deg):
    time_s, roll = decaying(0.12, size_deg=6, noise_deg=0.005)
    found = analyse_decay(time_s, roll + lasting_deg * np.sin(2 * np.pi * time_s / 2.1))
    assert found.damping_ratio.value == pytest.approx(0.12, rel=0.1) and "goes on" in found.warnings[0]
    assert abs(found.period_s.value - 2) < found.period_s.within < 0.05


def test_a_clipped_sensor_and_a_second_decay_are_told_of():
    time_s, roll = decaying(0.04, noise_deg=0.01)
    assert "clipped" in str(analyse_decay(time_s, roll.clip(-5, 5)).warnings)
    time_s, roll = decaying(0.15, noise_deg=0.01)
    found = analyse_decay(np.append(time_s, 80 + time_s), np.append(roll, 1.5 * roll))
    assert found.release_s == pytest.approx(100, abs=0.1) and "also holds" in str(found.warnings)


def test_the_stated_uncertainty_of_a_decay_covers_the_truth_about_as_often_as_it_says():
    found = [analyse_decay(*decaying(0.04, rate_hz=25, noise_deg=0.05, seed=seed)) for seed in range(40)]
    assert sum(abs(each.period_s.value - 2) < each.period_s.within for each in found) >= 32
    assert sum(abs(each.damping_ratio.value - 0.04) < each.damping_ratio.within for each in found) >= 28


@pytest.mark.parametrize("kind", ["still", "noise", "steady", "waves"])
def test_what_is_no_decay_is_refused(kind):
    time_s, noise = np.arange(6000) / 20, np.random.default_rng(3).normal(0, 1, 6000)
    waves = lfilter([1], [1, -2 * 0.95 * np.cos(0.16), 0.95**2], np.convolve(noise, np.hanning(15), "same"))
    with pytest.raises(InputError, match="no "):
        analyse_decay(time_s, {"still": 0 * noise, "noise": noise, "steady": np.sin(3 * time_s), "waves": waves}[kind])


def inclined(tangents, moments=MOMENTS, **options):
    return incline(moments, np.array(tangents), mass_kg=Measured(150, 0.3), share=0.004, **options)


@pytest.mark.parametrize("sign", [1, -1])
def test_inclining_gives_the_gm_of_its_formula(sign):
    found = inclined(0.01 + sign * MOMENTS / (150 * 0.08))
    assert (found.gm_m.value, found.gm_m.within) == pytest.approx((0.08, 0.08 * np.hypot(0.002, 0.004)), rel=1e-4)
    assert all(each.met for each in found.findings("1"))


@pytest.mark.parametrize(
    ("index", "off", "suspect"), [(2, 0.039, False), (2, 0.041, True), (8, 0.039, False), (8, 0.041, True)]
)
def test_a_point_or_a_zero_over_four_percent_off_is_flagged_and_may_alone_be_dropped(index, off, suspect):
    tangents = MOMENTS / 12 + 0.05 * off * (np.arange(9) == index)
    assert inclined(tangents).suspect == [index] * suspect
    assert all(each.met for each in inclined(tangents).findings("1")) != suspect
    if suspect:
        assert inclined(tangents, drop=index).gm_m.value == pytest.approx(0.08)
        assert not inclined(tangents + 0.01 * (np.arange(9) == 5), drop=index).findings("1")[2].met
    else:
        with pytest.raises(InputError, match="may not be dropped"):
            inclined(tangents, drop=index)


@pytest.mark.parametrize(
    ("moments", "missed"),
    [
        (MOMENTS[:-1], 0),
        (np.where(abs(MOMENTS) < 0.5, MOMENTS / 100, MOMENTS), 0),
        (MOMENTS / 3, 1),
        (1.5 * MOMENTS, 1),
        (abs(MOMENTS), 1),
    ],
)
def test_too_few_shifts_or_the_wrong_heel_are_not_met(moments, missed):
    assert [each.met for each in inclined(moments / 12, moments).findings("1")] == [n != missed for n in range(3)]


def test_a_rod_swung_either_way_has_a_radius_of_its_length_over_root_twelve():
    """A rod of 1.2 m, hung by its end, swings as a pendulum of 0.8 m; on wires at its ends, as one of L/3."""

    def period(length_m):
        return Measured(2 * np.pi * np.sqrt(length_m / 9.81))

    by_end = knife_edge_radius_m(period_s=period(0.8), below_m=Measured(0.6), cradle=Cradle())
    on_wires = bifilar_radius_m(period_s=period(2 / 3), length_m=Measured(2), spacing_m=Measured(1.2), cradle=Cradle())
    assert (by_end.value, on_wires.value) == pytest.approx([1.2 / 12**0.5] * 2)


def test_a_cradle_is_taken_off():
    """100 kg of radius 0.25 m, 0.3 m under the edge, in a cradle of 20 kg, 0.5 m under it with 8 kg·m² about it."""

    def period(inertia, moment):
        return Measured(2 * np.pi * np.sqrt(inertia / (9.81 * moment)))

    cradle = Cradle(mass=Measured(0.2), period_s=period(8, 10), below_m=Measured(0.5))
    assert knife_edge_radius_m(
        period_s=period(8 + 15.25, 40), below_m=Measured(0.3), cradle=cradle
    ).value == pytest.approx(0.25)
    cradle = Cradle(mass=Measured(0.2), period_s=period(8, 20 * 0.25 / 2))
    wires = {"length_m": Measured(2), "spacing_m": Measured(1)}
    assert bifilar_radius_m(period_s=period(8 + 6.25, 120 * 0.25 / 2), cradle=cradle, **wires).value == pytest.approx(
        0.25
    )
    with pytest.raises(InputError, match="too short"):
        knife_edge_radius_m(period_s=Measured(0.6), below_m=Measured(0.3), cradle=Cradle())


def test_uncertainties_add_in_squares_and_a_mean_takes_students_factor():
    assert combined(lambda a, b: a * b, Measured(10, 0.3), Measured(5, 0.2)).within == pytest.approx(2.5)
    assert mean_of([1.0, 2.0, 3.0], each_within=0.1).within == pytest.approx(4.303 / 3**0.5, rel=1e-3)


def test_two_halves_make_the_block_and_the_half_that_is_lacking_is_found():
    halves = [Mass(mass_kg=5, centre_m=(x, 0, 0.2), radii_m=block_radii_m(1, 0.6, 0.4)) for x in (0.5, 1.5)]
    whole = together(halves)
    assert (whole.mass_kg, *whole.centre_m, *whole.radii_m) == pytest.approx(
        (10, 1, 0, 0.2, (0.52 / 12) ** 0.5, (4.16 / 12) ** 0.5)
    )
    more = lacking(halves[0], whole)
    assert (more.mass_kg, *more.centre_m, *more.radii_m) == pytest.approx((5, *halves[1].centre_m, *halves[1].radii_m))
    assert lacking(whole, halves[0]) is None
