import numpy as np
import pytest

from wavegen import Drive, Flap, LimitError, Limits, SeaState, WaveError, make_drive, make_train
from wavegen.correction import Correction

SEA = SeaState(hs_m=0.1, tp_s=1.265)
FLAP = Flap(depth_m=2.5, hinge_depth_m=1.5)


def train(seed=1):
    return make_train(SEA, seed=seed, period_s=285)


def test_a_seed_gives_the_same_train_and_another_seed_an_unrelated_one():
    first, again, other = (train(seed).elevation_m(rate_hz=20) for seed in (7, 7, 8))
    assert np.array_equal(first, again)
    at_any_lag = np.fft.irfft(np.fft.rfft(first) * np.fft.rfft(other).conj()) / (first @ first)
    assert np.abs(at_any_lag).max() < 0.3


def test_phases_come_from_the_stream_that_numpy_keeps_fixed():
    turns = np.angle(train(12345).amplitude_m[:2]) / (2 * np.pi) % 1
    assert turns == pytest.approx([0.22733602, 0.31675834])  # numpy's documented first draws for this seed


def test_elevation_is_the_sum_of_its_cosines():
    waves, time_s = train(), np.arange(50) / 10
    direct = (waves.amplitude_m * np.exp(2j * np.pi * np.outer(time_s, waves.frequency_hz))).real.sum(axis=1)
    assert waves.elevation_m(rate_hz=10)[:50] == pytest.approx(direct, abs=1e-12)


def test_the_drive_propagated_from_rest_gives_the_train_all_through_the_window():
    waves, rate_hz, count = train(), 20, 1 << 17
    drive = make_drive(waves, FLAP, distance_m=12, rate_hz=rate_hz)
    f = np.fft.rfftfreq(count, 1 / rate_hz)[1:]
    k = (2 * np.pi * f) ** 2 / 9.81
    for _ in range(200):
        k = np.sqrt(k * (2 * np.pi * f) ** 2 / 9.81 / np.tanh(k * 2.5))
    lines = np.fft.rfft(drive.position_m, count)[1:] * 1j * FLAP.height_per_stroke(f) * np.exp(-12j * k)
    at_probe = np.fft.irfft(np.append(0, lines))[round(drive.window_start_s * 20) : round(drive.window_end_s * 20)]
    assert np.abs(at_probe - waves.elevation_m(rate_hz=rate_hz)).max() < 0.002 * SEA.hs_m


def test_the_drive_leaves_rest_and_returns_to_it_gently():
    position = make_drive(train(), FLAP, distance_m=10, rate_hz=100).position_m
    assert position[0] == position[-1] == 0
    assert max(np.abs(position[:50]).max(), np.abs(position[-50:]).max()) < 0.01 * np.abs(position).max()


def test_a_longer_drive_has_the_same_start_and_no_jump():
    short, long = (make_drive(train(), FLAP, distance_m=10, rate_hz=100, extra_s=extra) for extra in (0, 400))
    end = round(short.window_end_s * 100)
    assert np.array_equal(short.position_m[:end], long.position_m[:end])
    assert np.abs(np.diff(long.position_m, 2)).max() == pytest.approx(np.abs(np.diff(short.position_m, 2)).max())


@pytest.mark.parametrize("quantity", ["stroke", "speed", "acceleration"])
def test_each_limit_holds_from_both_sides(quantity):
    time_s = np.arange(20001) / 200
    position = (
        0.1 * np.sin(np.pi * time_s) * np.sin(np.pi / 2 * np.minimum(np.minimum(time_s, 100 - time_s) / 30, 1)) ** 2
    )
    drive = Drive(position, 200, 30, 70)
    needed = {"stroke_m": 0.2, "speed_m_s": 0.1 * np.pi, "acceleration_m_s2": 0.1 * np.pi**2}
    Limits(**{key: value * 1.005 for key, value in needed.items()}).check(drive)
    with pytest.raises(LimitError, match=quantity):
        Limits(**{key: value * (0.995 if key.startswith(quantity) else 2) for key, value in needed.items()}).check(
            drive
        )


@pytest.mark.parametrize("position", [[0, np.nan, 0], [0.001, 0, 0], [0, 0, 0.001], []])
def test_a_signal_with_a_hole_or_a_step_at_its_end_is_refused(position):
    with pytest.raises(LimitError):
        Limits(stroke_m=1, speed_m_s=1, acceleration_m_s2=1).check(Drive(np.array(position), 1, 0, 1))


def test_a_rate_that_would_alias_is_refused():
    with pytest.raises(WaveError, match="too low"):
        train().elevation_m(rate_hz=6)


def spectrum_with(waves, share):
    return {"frequency_hz": waves.frequency_hz, "density": np.abs(waves.amplitude_m * share) ** 2 / 2 * waves.period_s}


def test_one_correction_undoes_a_weak_flap():
    waves = train()
    efficiency = 0.9 - 0.05 * waves.frequency_hz
    gain = Correction().improved(waves, **spectrum_with(waves, efficiency)).at(waves.frequency_hz)
    main = waves.frequency_hz > 0.6
    assert (gain * efficiency)[main] == pytest.approx(1, abs=0.015)


def test_the_gain_is_bounded_in_each_step_and_in_all():
    waves, correction, greatest = train(), Correction(), []
    for _ in range(4):
        correction = correction.improved(waves, **spectrum_with(waves, 0.35))
        greatest.append(max(correction.gain))
    assert greatest == [1.5, 2, 2, 2]


def test_a_dead_probe_does_not_make_the_flap_work_harder():
    with pytest.raises(WaveError, match="check the probe"):
        Correction().improved(train(), **spectrum_with(train(), 0.01))
