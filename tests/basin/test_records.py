"""`wavetrain`, `waves` and `capsize`, as a user calls them."""

import numpy as np
import pytest

from acquisition import Channel
from basin.assessment.signals import roll_verdict
from basin.cli.wavetrain import planned_train
from basin.report.plots import envelope
from survival import Readings
from wavegen import SeaState, analyse_waves, make_train


def write(path, heading, *columns):
    np.savetxt(path, np.column_stack(columns), delimiter=",", header=heading, comments="", fmt="%.6f")
    return path


@pytest.mark.parametrize(
    ("hs_m", "scale", "gamma", "tp_s", "tz_s"),
    [(4, 40, 3.3, 8, (5.914, 6.537)), (1.5, 25, 3.3, 4.899, (3.622, 4.003)), (4, 33.3, 1, 12, (8.143, 9.692))],
)
def test_every_train_of_200_seeds_meets_the_tolerances(hs_m, scale, gamma, tp_s, tz_s):
    for seed in range(200):
        train = planned_train(hs_m=hs_m, tp_s=tp_s, gamma=gamma, scale=scale, seed=seed, duration_s=1800)
        elevation_m = train.waves().elevation_m(rate_hz=20)
        found = analyse_waves(elevation_m, rate_hz=20).at_full_scale(scale)
        assert len(elevation_m) / 20 * np.sqrt(scale) >= 1800
        assert 4 * elevation_m.std() * scale == pytest.approx(1.0125 * hs_m)
        assert hs_m <= found.hm0_m <= 1.025 * hs_m
        assert found.tp_s == pytest.approx(tp_s, rel=0.025)
        assert tz_s[0] <= found.tz_s <= tz_s[1]


@pytest.mark.parametrize("with_flap", [False, True])
def test_an_exported_train_measures_as_the_sea_asked_for(basin, example, tmp_path, with_flap):
    out, facility = tmp_path / "train.csv", ["--facility", example / "facility.toml"] * with_flap
    made = basin("wavetrain", "--hs", 3, "--scale", 30, "--seed", 5, "--out", out, "--json", *facility).json
    assert out.read_text().splitlines()[0] == "time [s],elevation [m]" + ",flap [m]" * with_flap
    table = np.loadtxt(out, delimiter=",", skiprows=1)
    assert not table[[0, -1], 1:].any()
    window = ["--start", made["window_start_s"], "--end", made["window_end_s"]]
    found = basin("waves", out, "--scale", 30, "--json", *window).json
    assert (found["hm0_m"], found["tp_s"]) == pytest.approx((3.0375, 4 * np.sqrt(3)), rel=1e-3)


def test_a_train_beyond_the_flap_is_not_exported(basin, example, tmp_path):
    reply = basin("wavetrain", "--hs", 4, "--scale", 5, "--seed", 1, "--out", tmp_path / "t.csv", "--facility", example)
    assert (reply.status, "stroke" in reply.err, (tmp_path / "t.csv").exists()) == (2, True, False)


@pytest.mark.parametrize(
    "wrong",
    [
        ("--hs", 0),
        ("--hs", "nan"),
        ("--scale", 0.025),
        ("--seed", -1),
        ("--out", "a.h5"),
        ("--rate", 2),
        ("--minutes", 1e8),
    ],
)
def test_wavetrain_refuses_an_impossible_value(basin, tmp_path, monkeypatch, wrong):
    monkeypatch.chdir(tmp_path)
    reply = basin("wavetrain", "--hs", 4, "--scale", 40, "--seed", 1, "--out", "t.csv", "--json", *wrong)
    assert (reply.status, list(reply.json), list(tmp_path.iterdir())) == (2, ["error", "status"], [])


def test_the_marin_record_gives_its_reference_figures(basin, shared, tmp_path):
    file = shared / "data/records/marin_irregular_WAVE_FORE.h5m"
    found = basin("waves", file, "--unit", "m", "--json", "--plot", tmp_path / "sea.png").json
    assert (found["hm0_m"], found["h13_m"]) == pytest.approx((0.1804, 0.1759), rel=0.01)
    assert (found["tp_s"], found["tz_s"], *found["band_hz"]) == pytest.approx((2.259, 1.729, 0.222, 1.778), rel=0.02)
    assert (found["regular"], found["warnings"]) == (False, [])
    assert (tmp_path / "sea.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("span", [(), ("--start", 25, "--end", 40)])
def test_the_ntnu_calibration_is_regular_waves(basin, shared, span):
    file = shared / "data/records/ntnu_wave_calibration_1071_1.csv"
    found = basin("waves", file, "--channel", "wp_1", "--json", *span).json
    assert found["regular"]
    assert found["height_m"] == pytest.approx(0.0235, rel=0.02)
    assert found["period_s"] == pytest.approx(1.113, rel=0.005)


def test_the_ntnu_sections_frozen_roll_is_inconclusive(basin, shared, tmp_path):
    file = shared / "data/records/ntnu_floating_section_3102_4.csv"
    reply = basin("capsize", file, "--scale", 1200, "--json", "--plot", tmp_path / "roll.svg")
    assert (reply.status, reply.json["verdict"]) == (1, "inconclusive")
    assert ["frozen" in reason for reason in reply.json["reasons"]] == [True]
    assert "frozen" in (tmp_path / "roll.svg").read_text(encoding="utf-8")


def test_a_real_roll_decay_is_short_but_not_faulty(basin, shared):
    file = shared / "data/records/sspa_roll_decay_21337.csv"
    found = basin("capsize", file, "--unit", "rad", "--scale", 68, "--json").json
    assert ["short" in reason for reason in found["reasons"]] == [True]


def roll_at_full_scale(name, t):
    swing = np.sin(2 * np.pi * t / 12)
    heeled = {"heel 175 s": 175, "heel 185 s": 185}.get(name, -999)
    roll = 17 + 6 * np.clip(np.minimum(t - 400, 400 + heeled - t) / 100 + 0.5, 0, 1) + 2 * swing
    roll += {"roll 29.8": 10.8, "roll 30.2": 11.2}.get(name, 0) * swing * ((t > 900) & (t < 912))
    roll += {"growth 1.9": 1.9, "growth 2.1": 2.1}.get(name, 0) * np.maximum(t - 1200, 0) / 600
    roll[(t > 700) & (t < 700 + {"gap 0.7 s": 0.7, "gap 1.2 s": 1.2}.get(name, 0))] = np.nan
    if name == "frozen":
        roll[(t > 700) & (t < 710)] = roll[t <= 700][-1]
    return np.minimum(roll, 18.5 if name == "clipped" else 99)[t < (1795 if name == "short" else 1805)]


@pytest.mark.parametrize(("scale", "side"), [(1, 1), (25, -1), (40, 1), (64, -1)])
@pytest.mark.parametrize(
    ("name", "verdict"),
    [
        ("roll 29.8", "survived"),
        ("roll 30.2", "capsized"),
        ("heel 175 s", "survived"),
        ("heel 185 s", "capsized"),
        ("growth 1.9", "survived"),
        ("growth 2.1", "inconclusive"),
        ("gap 0.7 s", "survived"),
        ("gap 1.2 s", "inconclusive"),
        ("short", "inconclusive"),
        ("frozen", "inconclusive"),
        ("clipped", "inconclusive"),
    ],
)
def test_the_limits_hold_at_every_scale(basin, tmp_path, scale, side, name, verdict):
    t = np.arange(15000) / 8
    roll = side * roll_at_full_scale(name, t)
    file = write(tmp_path / "roll.csv", "Time [s],Roll [deg]", t[: len(roll)] / np.sqrt(scale), roll)
    reply = basin("capsize", file, "--scale", scale, "--json")
    assert (reply.json["verdict"], reply.status) == (verdict, int(verdict != "survived"))
    expected_s = {"roll 30.2": 902.7, "heel 185 s": 580}.get(name)
    assert reply.json["capsize_time_s"] == (expected_s and pytest.approx(expected_s, abs=0.5))


def test_a_capsize_outside_the_span_is_told(basin, tmp_path):
    t = np.arange(10000) / 5
    file = write(tmp_path / "r.csv", "t,roll_deg", t, np.where(t > 1950, 40, 5) * np.sin(2 * np.pi * t / 10))
    assert "outside --start and --end" in basin("capsize", file, "--end", 1900).out


@pytest.mark.parametrize(
    ("heading", "options", "message"),
    [
        ("time,roll,wave", [], "--unit deg or --unit rad"),
        ("time,roll [rad],wave", ["--unit", "deg"], "is in rad"),
        ("time,roll [V],wave", [], "'V' is not a unit of angle"),
        ("a,roll [deg],wave", [], "--rate"),
        ("time,roll [deg],wave", ["--rate", 50], "gives 10 Hz"),
        ("time,roll 1 [deg],roll 2 [deg]", [], "--channel"),
        ("time,pitch [deg],wave", [], "--channel"),
        ("time,roll [deg],wave", ["--channel", "rol"], "no channel 'rol'"),
        ("time,roll [deg],wave", ["--start", 500], "runs from 0 to 9.9 s"),
        ("time,roll [deg],wave", ["--start", 5, "--end", 2], "before --end"),
        ("time,roll [deg],wave", ["--plot", "roll.h5"], "--plot"),
        ("time,roll [deg],wave", ["--method", "2003"], "2005"),
    ],
)
def test_what_the_file_does_not_say_is_asked_for(basin, tmp_path, heading, options, message):
    t = np.arange(100) / 10
    reply = basin("capsize", write(tmp_path / "r.csv", heading, t, np.sin(t), np.cos(t)), *options)
    assert (reply.status, reply.out) == (2, "")
    assert message in reply.err


def test_a_plot_loses_no_peak():
    values = np.zeros(100_001)
    values[[17, 50_003, 100_000]] = 5, -7, 3
    time_s, drawn = envelope(np.arange(100_001.0), values)
    assert len(drawn) < 2000
    assert {(17, 5), (50_003, -7), (100_000, 3)} <= set(zip(time_s, drawn, strict=True))


@pytest.mark.parametrize("rate_hz", [2, 16, 60])
@pytest.mark.parametrize(("noise", "step"), [(0, 0), (0, 0.1), (0.005, 0.003), (0.02, 0.01), (0.05, 0.1), (0.2, 0)])
def test_a_sound_irregular_record_survives(rate_hz, noise, step):
    time_s = np.arange(1900 * rate_hz) / rate_hz
    for seed, size in enumerate([0.5, 1, 2, 4]):
        sea = SeaState(hs_m=4 * size, tp_s=9 + seed % 4 * 3, gamma=10)
        roll = 2 + make_train(sea, seed=seed, period_s=1900).elevation_m(rate_hz=rate_hz)
        roll += np.random.default_rng(seed).normal(0, noise, len(roll))
        channel = Channel("roll", "deg", np.round(roll / step) * step if step else roll, time_s)
        assert roll_verdict(channel, scale=1, method="2005", window_s=None, readings=Readings()).reasons == ()
