"""Each limit from both sides, to port and to starboard. The same at model scale is in test_records.py."""

import numpy as np
import pytest

from acquisition import Fault
from survival import Readings, judge_roll
from survival.modeltest.capsize import is_beyond_recall

T = np.arange(19200) / 10
SWING = np.sin(2 * np.pi * T / 12)  # five cycles to the minute, so that the mean heel is exact
BOTH = pytest.mark.parametrize("method", ["2005", "1995"])
pytestmark = pytest.mark.parametrize("side", [1, -1])


def judge(side, roll, time_s=T, faults=(), **options):
    return judge_roll(time_s, side * roll, faults=faults, **options)


def cycles(amplitude, count, every=1):
    """Roll of 5°, but `amplitude` in `count` cycles from 240 s on."""
    number = (T // 12).astype(int) - 20
    chosen = (number >= 0) & (number % every == 0) & (number // every < count)
    return np.where(chosen, amplitude, 5) * SWING


def heeled(level, start_s, seconds):
    """Mean heel is halfway to `level` at `start_s`, and again `seconds` later."""
    return level * np.clip(np.minimum(T - start_s, start_s + seconds - T) / 100 + 0.5, 0, 1)


@BOTH
def test_an_ordinary_run_survives_with_its_margins(side, method):
    verdict = judge(side, 3 + 5 * SWING, method=method)
    assert (verdict.outcome, verdict.reasons, verdict.capsize_time_s) == ("survived", (), None)
    assert (verdict.max_roll_deg, verdict.final_heel_deg) == pytest.approx((8, side * 3))
    greatest = next(finding for finding in verdict.findings if finding.subject == "Greatest roll")
    assert greatest.margin == pytest.approx(22 if method == "2005" else 52)


@pytest.mark.parametrize(("peak", "outcome"), [(29.99, "survived"), (30, "survived"), (30.01, "capsized")])
def test_2005_one_roll_past_30(side, peak, outcome):
    assert judge(side, cycles(peak - 2, 1) + 2).outcome == outcome


def test_2005_the_capsize_has_its_time_and_the_other_reading_is_told(side):
    verdict = judge(side, cycles(33, 1) + 2)
    assert verdict.capsize_time_s == pytest.approx(240 + 12 * np.arcsin(28 / 33) / (2 * np.pi), abs=0.1)
    assert ("starboard" if side > 0 else "port") in verdict.reasons[0]
    assert "readings" in verdict.notes[0]


@pytest.mark.parametrize(("count", "outcome"), [(14, "survived"), (16, "capsized")])
def test_2005_under_the_other_reading_roll_needs_three_minutes(side, count, outcome):
    verdict = judge(side, cycles(33, count), readings=Readings(single_roll_capsizes=False))
    assert (verdict.outcome, bool(verdict.notes)) == (outcome, outcome == "survived")


@pytest.mark.parametrize(("level", "outcome"), [(19.95, "survived"), (20.05, "capsized")])
def test_2005_mean_heel_of_20(side, level, outcome):
    assert judge(side, heeled(level, 300, 600) + 4 * SWING).outcome == outcome


@pytest.mark.parametrize(("seconds", "outcome"), [(178, "survived"), (182, "capsized")])
def test_2005_three_minutes_of_heel(side, seconds, outcome):
    verdict = judge(side, 17 + heeled(6, 400, seconds) + 2 * SWING)
    assert verdict.outcome == outcome
    assert verdict.capsize_time_s == (pytest.approx(580, abs=0.3) if outcome == "capsized" else None)


def test_2005_the_three_minutes_are_unbroken_unless_read_otherwise(side):
    roll = 17 + heeled(6, 200, 170) + heeled(6, 700, 170) + 2 * SWING
    assert judge(side, roll).outcome == "survived"
    assert judge(side, roll, readings=Readings(heel_time_unbroken=False)).capsize_time_s == pytest.approx(710, abs=0.5)


@BOTH
def test_a_run_that_ends_above_20_has_not_survived(side, method):
    verdict = judge(side, 19 + heeled(2, 1850, 999) + SWING, method=method)
    assert verdict.outcome == "inconclusive"
    assert "ends with a mean heel" in verdict.reasons[0]


@pytest.mark.parametrize(("count", "outcome"), [(31, "survived"), (33, "capsized")])
@pytest.mark.parametrize("noise", [0, 0.3])
def test_1995_a_fifth_of_160_cycles(side, count, outcome, noise):
    roll = 3 + cycles(28.5, count, every=4) + np.random.default_rng(0).normal(0, noise, len(T))
    assert judge(side, roll, method="1995").outcome == outcome


@pytest.mark.parametrize(("level", "outcome"), [(19.7, "survived"), (20.05, "capsized")])
def test_1995_steady_heel_of_20(side, level, outcome):
    assert judge(side, level + 2 * SWING, method="1995").outcome == outcome


def test_1995_forgives_a_heel_that_passes(side):
    assert judge(side, heeled(24, 300, 500) + 4 * SWING, method="1995").outcome == "survived"


@pytest.mark.parametrize(("peak", "outcome"), [(59.9, "survived"), (60.1, "capsized")])
def test_1995_turning_over(side, peak, outcome):
    assert judge(side, cycles(peak - 2, 1) + 2, method="1995").outcome == outcome


@BOTH
@pytest.mark.parametrize(("samples", "outcome"), [(17999, "inconclusive"), (18000, "survived")])
def test_thirty_minutes(side, method, samples, outcome):
    assert judge(side, 3 + 5 * SWING[:samples], T[:samples], method=method).outcome == outcome


@BOTH
@pytest.mark.parametrize(("growth", "outcome"), [(1.95, "survived"), (2.1, "inconclusive"), (-4, "survived")])
def test_stationary(side, method, growth, outcome):
    assert judge(side, 10 + growth * np.maximum(T - 1200, 0) / 600 + SWING, method=method).outcome == outcome


def test_heel_that_grows_through_upright_is_not_stationary(side):
    assert judge(side, np.clip((T - 1620) / 100, -3, None) + SWING).outcome == "inconclusive"


def test_ramps_do_not_count_as_test_but_a_capsize_in_them_does(side):
    assert judge(side, 5 * SWING, window_s=(130, 1920)).outcome == "inconclusive"
    assert judge(side, 5 * SWING, window_s=(120, 1920)).outcome == "survived"
    assert judge(side, np.where(T < 12, 31, 5) * SWING, window_s=(120, 1920)).outcome == "capsized"


@BOTH
@pytest.mark.parametrize("dropped", [False, True])
@pytest.mark.parametrize(("missing", "outcome"), [(9, "survived"), (10, "inconclusive")])
def test_a_gap_of_one_second(side, method, dropped, missing, outcome):
    roll = 5 * SWING
    roll[5000 : 5000 + missing] = np.nan
    kept = np.isfinite(roll) | (not dropped)
    assert judge(side, roll[kept], T[kept], method=method).outcome == outcome


@pytest.mark.parametrize("lost", [slice(0, 50), slice(-50, None), slice(None)])
def test_a_gap_at_either_end_or_throughout(side, lost):
    roll = 5 * SWING
    roll[lost] = np.nan
    verdict = judge(side, roll)
    assert (verdict.outcome, "gap" in verdict.reasons[0]) == ("inconclusive", True)


@pytest.mark.parametrize("kind", ["frozen", "clipped"])
def test_a_faulty_sensor_never_survives_but_hides_no_capsize(side, kind):
    fault = [Fault(kind, 900, 905)]
    assert judge(side, 5 * SWING, faults=fault).reasons == (f"roll is {kind} from 900.0 to 905.0 s",)
    assert judge(side, cycles(35, 1), faults=fault).outcome == "capsized"


def test_a_sensor_frozen_above_20_is_no_capsize(side):
    roll = np.where((T > 603) & (T < 1203), 22, 17 + 5 * SWING)
    assert judge(side, roll, faults=[Fault("frozen", 603, 1203)]).outcome == "inconclusive"


@pytest.mark.parametrize(("start_s", "end_s"), [(0, 1920), (600, 720), (1848, 1920)])
def test_a_dead_sensor_that_shows_only_noise_never_survives(side, start_s, end_s):
    roll = 2 + np.where((start_s <= T) & (end_s > T), 0, 5 * SWING) + np.random.default_rng(0).normal(0, 0.01, len(T))
    verdict = judge(side, roll)
    assert (verdict.outcome, "no motion" in verdict.reasons[0]) == ("inconclusive", True)


@pytest.mark.parametrize(("waves_s", "outcome"), [(1500, "inconclusive"), (1900, "survived")])
def test_still_water_before_and_after_is_no_fault_and_no_test(side, waves_s, outcome):
    time_s = np.arange(26000) / 10
    size = np.clip((time_s - 200) / 30, 0, 1) * np.exp(-np.maximum(time_s - 200 - waves_s, 0) / 25)
    verdict = judge(side, 2 + 5 * size * np.sin(time_s / 2), time_s)
    assert verdict.outcome == outcome
    assert all("short" in reason for reason in verdict.reasons)


@BOTH
@pytest.mark.parametrize("every", [1, 5])
@pytest.mark.parametrize(("size", "samples"), [(33, 1), (45, 3), (170, 1), (175, 3000), (50, 20000)])
def test_a_glitch_is_neither_a_capsize_nor_filtered(side, method, every, size, samples):
    time_s, roll = T[::every], 2 + 5 * SWING[::every]
    roll[6000 // every : 6000 // every + samples] += size
    verdict = judge(side, roll, time_s, method=method)
    assert (verdict.outcome, verdict.capsize_time_s) == ("inconclusive", None)
    assert "glitch" in verdict.reasons[0] and "600.0" in verdict.reasons[0]


@pytest.mark.parametrize("place", [0, 6009, -1])
def test_a_glitch_at_an_end_or_just_after_a_gap(side, place):
    roll = 2 + 5 * SWING
    roll[6000:6009] = np.nan
    roll[place] = 40
    assert judge(side, roll).outcome == "inconclusive"


@BOTH
@pytest.mark.parametrize("seconds", [1, 3, 20])
def test_a_real_capsize_stands_however_short_fast_or_glitched_the_record(side, method, seconds):
    roll = 5 * SWING[:900] + 45 * (1 + np.tanh((T[:900] - 60) / seconds))
    roll[100] = 80
    verdict = judge(side, roll, T[:900], method=method)
    assert verdict.outcome == "capsized"
    assert verdict.capsize_time_s == pytest.approx(60, abs=seconds)


def test_angles_from_0_to_360_are_the_same_roll(side):
    assert judge(1, (side * 5 * SWING) % 360).max_roll_deg == pytest.approx(5)


@pytest.mark.parametrize("every", [1, 5])
def test_loud_noise_or_a_filled_gap_is_no_motion(side, every):
    noise = np.random.default_rng(0).normal(0, 0.1, len(T))
    filled = np.where((T > 603) & (T < 909), np.interp(T, [603, 909], [5, -5]), 5 * SWING)
    for roll in (2 + noise, filled):
        assert "no motion" in judge(side, roll[::every], T[::every]).reasons[0]


def test_nearly_calm_water_is_no_test(side):
    assert judge(side, np.where(T < 600, 4, 0.15) * SWING).outcome == "inconclusive"


def test_a_jump_cannot_hide_a_heel(side):
    roll = heeled(24, 700, 2000) + 3 * SWING
    assert "may hide a heel" in judge(side, roll - 15 * (T > 660)).reasons[0]


@pytest.mark.parametrize("wild", [350, 720, 32767, 3.4e38])
def test_a_wild_sample_is_a_glitch_however_it_would_wrap(side, wild):
    assert "glitch" in judge(side, np.where(T == 600, wild, 8 + 5 * SWING)).reasons[0]


def test_a_spike_at_one_sample_a_second_is_a_glitch(side):
    assert judge(side, np.where(T == 600, 35, 2 * SWING)[::10], T[::10]).outcome == "inconclusive"


@pytest.mark.parametrize(("peak", "outcome"), [(26, "survived"), (33, "capsized")])
def test_a_blip_that_dies_away_casts_no_doubt_on_what_follows(side, peak, outcome):
    assert judge(side, cycles(peak, 1) + 8 * (T >= 100) * np.exp(-np.abs(T - 100))).outcome == outcome


@pytest.mark.parametrize(
    ("method", "roll", "until_s", "final"),
    [
        ("2005", cycles(31, 1), 250, True),
        ("2005", heeled(24, 300, 900), 520, False),  # three minutes have passed, by a mean that may yet change
        ("2005", heeled(24, 300, 900), 560, True),
        ("1995", cycles(31, 8), 340, False),  # 8 cycles of 28 so far, and of 160 in the end
        ("1995", cycles(61, 1), 250, True),
    ],
)
def test_a_run_is_stopped_only_for_a_capsize_that_nothing_can_undo(side, method, roll, until_s, final):
    so_far = judge(side, (roll + 0.5 * SWING)[until_s > T], T[until_s > T], method=method)
    assert (so_far.outcome, is_beyond_recall(so_far, method=method, readings=Readings())) == ("capsized", final)
