import numpy as np
import pytest

from acquisition import Channel, find_faults, read_record

TIME = np.arange(18000) / 10
ROLL = 2 + 5 * np.sin(0.45 * TIME) + 3 * np.sin(0.61 * TIME + 1)


def faults(values):
    return find_faults(Channel("roll", "deg", values, TIME))


def rounded(values, step):
    return np.round(values / step) * step if step else values


@pytest.mark.parametrize("step", [0, 0.01, 0.1, 0.5, 1])
@pytest.mark.parametrize("size", [1, 0.1])
def test_a_quantised_or_quiet_channel_is_sound(step, size):
    assert faults(rounded(ROLL * size, step)) == []


def test_a_slow_sensor_held_between_updates_is_sound():
    assert faults(np.repeat(ROLL[::5], 5)) == []


@pytest.mark.parametrize("step", [0, 0.01])
def test_still_water_before_the_waves_is_sound(step):
    assert faults(rounded(2 + (ROLL - 2) * np.clip((TIME - 100) / 40, 0, 1) ** 2, step)) == []


@pytest.mark.parametrize("step", [0, 0.01, 0.5])
@pytest.mark.parametrize(("start", "end"), [(6000, 6600), (17000, 18000)])
def test_a_freeze_is_found_with_its_times(step, start, end):
    values = rounded(ROLL, step).copy()
    values[start:end] = values[start]
    (fault,) = faults(values)
    assert (fault.kind, fault.start_s, fault.end_s) == (
        "frozen",
        pytest.approx(start / 10, abs=1),
        pytest.approx(end / 10, abs=1),
    )


def test_a_sensor_that_wakes_with_a_jump_was_frozen():
    assert [fault.kind for fault in faults(np.where(TIME < 100, 0, ROLL + 5))] == ["frozen"]


@pytest.mark.parametrize("step", [0, 0.01, 0.1])
@pytest.mark.parametrize("limits", [(-4, None), (None, 8)])
def test_clipping_on_either_side_is_found(step, limits):
    assert {fault.kind for fault in faults(rounded(np.clip(ROLL, *limits), step))} == {"clipped"}


@pytest.mark.parametrize("noise", [0.005, 0.02])
def test_a_sensor_that_fails_ahead_of_a_noisy_logger_is_found(noise):
    hiss = np.random.default_rng(0).normal(0, noise, len(TIME))
    held = ROLL.copy()
    held[6000:6200] = held[6000]
    assert faults(rounded(ROLL + hiss, 0.003)) == []
    assert {fault.kind for fault in faults(rounded(np.minimum(3 * ROLL, 22) + hiss, 0.003))} == {"clipped"}
    (fault,) = faults(rounded(held + hiss, 0.003))
    assert (fault.kind, fault.start_s, fault.end_s) == ("frozen", pytest.approx(600, abs=1), pytest.approx(620, abs=1))


def test_a_short_freeze_of_a_coarse_sensor_is_found_by_its_jump():
    values = rounded(ROLL / 5, 0.1)
    values[6000:6050] = values[6000]
    assert [fault.kind for fault in faults(values)] == ["frozen"]


@pytest.mark.parametrize(("size", "step", "noise"), [(4, 0.003, 0.05), (1, 0.01, 0.01), (4, 0.5, 0), (0.3, 0.003, 0)])
def test_roll_at_its_own_period_and_the_waves_is_sound_where_the_two_cancel(size, step, noise):
    f = np.fft.rfftfreq(len(TIME), 0.1)
    density = np.exp(-(((f - 0.06) / 0.008) ** 2)) + 0.5 * np.exp(-(((f - 0.125) / 0.03) ** 2))
    for seed in range(20):
        chance = np.random.default_rng(seed)
        roll = np.fft.irfft(np.sqrt(density) * np.exp(2j * np.pi * chance.random(len(f))))
        assert faults(rounded(size * roll / roll.std() + chance.normal(0, noise, len(TIME)), step)) == []


def told(values, time_s=TIME, unit="deg"):
    return [(f.kind, round(f.start_s, 3), round(f.end_s, 3)) for f in find_faults(Channel("x", unit, values, time_s))]


def test_a_gap_lies_between_the_samples_around_it_whether_rows_or_values_are_missing():
    lost = (TIME > 100) & (TIME < 103) | np.isclose(TIME, 500)
    expected = [("gap", 100, 103), ("gap", 499.9, 500.1)]
    assert told(np.where(lost, np.nan, ROLL)) == told(ROLL[~lost], TIME[~lost]) == expected


def test_jittering_time_has_no_gap():
    assert told(ROLL, TIME + np.random.default_rng(0).uniform(-0.04, 0.04, len(TIME))) == []


def test_time_that_goes_back_or_stands_still_is_found():
    time_s = np.where(TIME >= 900, TIME - 50, TIME)
    time_s[101] = time_s[100]
    assert [fault for fault in told(ROLL, time_s) if fault[0] != "gap"] == [
        ("time repeats", 10, 10),
        ("time backwards", 899.9, 850),
    ]


@pytest.mark.parametrize("noise", [0, 0.3])
def test_spikes_are_found_and_noise_is_none(noise):
    values = ROLL + np.random.default_rng(0).normal(0, noise, len(TIME))
    values[3000] += 15
    values[9000:9002] -= 40
    assert told(values) == [("spike", 300, 300), ("spike", 900, 900.1)]


@pytest.mark.parametrize(("unit", "turn"), [("deg", 360), ("rad", 2 * np.pi), (None, 360), (None, 2 * np.pi)])
@pytest.mark.parametrize("low", [0, -0.5])
def test_an_angle_that_wraps_is_told_as_that_alone(unit, turn, low):
    angle = (low + 0.03 * np.sin(2 * np.pi * (TIME + 0.05) / 20)) * turn
    found = told((angle - low * turn) % turn + low * turn, unit=unit)
    assert ({fault[0] for fault in found}, len(found), found[0][1]) == ({"wrapped"}, 179, 9.9)


def test_a_quiet_channel_that_flickers_by_a_count_is_sound():
    values = np.zeros(len(TIME))
    values[np.random.default_rng(0).integers(0, len(TIME), 40)] = 0.01
    assert told(values) == []


@pytest.mark.parametrize(
    ("file", "faulty"),
    [
        ("marin_irregular_WAVE_FORE.h5m", {}),
        ("marin_irregular_WAVEMAKER_POS.h5m", {}),
        ("ntnu_wave_calibration_1071_1.csv", {}),
        ("ntnu_floating_section_3102_4.csv", dict.fromkeys(["Sway", "Heave", "Roll"], "frozen")),
        ("sspa_roll_decay_21337.csv", {}),
        ("usace_ts3a.txt", {}),
        ("qtm_2022_6D.tsv", {}),
    ],
)
def test_of_real_records_only_the_frozen_channels_are_faulty(shared, file, faulty):
    channels = read_record(shared / "data/records" / file).channels
    assert {channel.name: fault.kind for channel in channels for fault in find_faults(channel)} == faulty
