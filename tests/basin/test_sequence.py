"""A run from its checks to its finish, on the virtual tank."""

import json
import signal
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import numpy as np
import pytest

from acquisition.runfile import read_run
from basin import CarriageSetup
from basin.assessment.campaign import assess
from basin.clock import FastClock
from basin.control import inputs
from basin.control.feeds import Series
from basin.control.states import TABLE, Event, State
from basin.virtual import model, water
from basin.virtual.carriage import VirtualCarriage
from basin.virtual.operator import VirtualOperator
from basin.virtual.tank import VirtualTank

ROOT = 40**0.5
CARRIAGE = '[carriage]\ndriver = "virtual"\naddress = "virtual"\nspeed_m_s = {}\nacceleration_m_s2 = 0.2'


def only_run(folder):
    (case,) = assess(folder.load()).verdict().cases
    return case, case.runs[0], read_run(folder / "runs/run-001.h5")


@pytest.fixture
def heeling(monkeypatch):
    """Adds to the roll that is logged, by the time at full scale from the opening of the window."""

    def add(heel_deg, motions=model.DriftingModel.motions):
        def with_heel(self, waves, time_s):
            rows = motions(self, waves, time_s)
            rows[0] += heel_deg((time_s - self._start_s - 12 - 10 - 49) * ROOT)
            return rows

        monkeypatch.setattr(model.DriftingModel, "motions", with_heel)

    return add


def test_no_path_from_a_flap_that_may_move_avoids_the_ramp_down_and_the_finish():
    def paths(state):
        return [[state, *rest] for to in TABLE[state].values() for rest in paths(to)] if state in TABLE else [[]]

    assert all(Event.FAULT in events for events in TABLE.values())
    assert all({State.RAMP_DOWN, State.FINISH} <= set(path) for path in paths(State.STILL))
    assert [state for state, events in TABLE.items() if State.STILL in events.values()] == [State.GO]


def test_a_run_goes_on_until_it_is_stationary_and_its_waves_do_not_jump(basin, calibrated, heeling, tmp_path):
    heeling(lambda time_s: np.clip(time_s - 1000, 0, 800) * 0.006)  # 3.6° in the last ten minutes, then no more
    assert "goes on to 35 minutes" in basin("run", calibrated, "--count", 1).out
    case, run, file = only_run(calibrated)
    assert (len(case.counted), run.evidence.roll.duration_s) == (1, pytest.approx(285 * ROOT + 300, abs=0.1))
    start, demand = round(file.attributes["window_start_s"] * 100), file.channel("demand").values
    assert demand[start + 28500 : start + 33000] == pytest.approx(demand[start : start + 4500], abs=4e-4)
    assert basin("export", calibrated / "runs/run-001.h5", "--out", tmp_path / "a.csv").status == 0
    assert basin("capsize", tmp_path / "a.csv", "--json").json["verdict"] == "survived"
    assert basin("waves", calibrated / "runs/run-001.h5", "--json").json["hm0_m"] == run.evidence.near.hm0_m


def test_a_run_that_never_settles_ends_at_its_limit_and_stays_open(basin, calibrated, heeling):
    calibrated.edit("campaign.toml", "# longest_minutes = 60", "longest_minutes = 37")
    heeling(lambda time_s: np.maximum(time_s, 0) * 0.005)
    assert "not stationary within its longest time" in basin("run", calibrated, "--count", 1).out
    case, run, _ = only_run(calibrated)
    assert (run.evidence.roll.duration_s, case.undecided) == (pytest.approx(285 * ROOT + 420, abs=0.1), (run,))


def test_a_run_does_not_become_stationary_by_its_sea_dying_down(basin, calibrated, heeling, monkeypatch):
    def weakening(self, waves, place_m, time_s, elevation_m=VirtualTank._elevation_m):
        return elevation_m(self, waves, place_m, time_s) * np.where(time_s > 12 + 10 + 49 + 290, 0.5, 1)

    heeling(lambda time_s: np.clip(time_s - 1000, 0, 800) * 0.006)
    monkeypatch.setattr(VirtualTank, "_elevation_m", weakening)
    assert "does not count (its sea did not stay" in basin("run", calibrated, "--count", 1).out


@pytest.mark.parametrize(
    ("heel_deg", "capsize_s"),
    [
        (lambda time_s: 35 * np.exp(-np.square((time_s - 400) / 8)), 396),
        (lambda time_s: 21 * np.clip((time_s - 300) / 100, 0, 1), 300 + 92 + 180 + 30),
    ],
    ids=["one roll", "three minutes of heel"],
)
def test_the_waves_are_ramped_down_on_a_capsize(basin, calibrated, heeling, heel_deg, capsize_s):
    heeling(heel_deg)
    assert basin("run", calibrated, "--json").json["made"] == ["run-001"]
    _, run, file = only_run(calibrated)
    stopped_s = (file.attributes["stopped_s"] - file.attributes["window_start_s"]) * ROOT
    assert (run.outcome, file.attributes["stop_reason"]) == ("capsized", "the model capsized")
    assert capsize_s - 15 < stopped_s < capsize_s + 45
    assert np.abs(file.channel("demand").values[-100:]).max() < 2e-4


def interrupt():
    signal.raise_signal(signal.SIGINT)


def test_a_stop_just_before_a_capsize_does_not_hide_it_and_halts_the_carriage(basin, calibrated, heeling, tank):
    calibrated.add("facility.toml", CARRIAGE.format(0.5).replace("0.2", "0.2\nreach_m = 2"))
    heeling(lambda time_s: np.clip(time_s - 200 * ROOT, 0, 150) * 0.3)
    tank.at(250, interrupt)
    reply = basin("run", calibrated)
    _, run, file = only_run(calibrated)
    assert (reply.status, run.outcome, "capsized" in reply.out) == (130, "capsized", True)
    assert not file.channel("carriage_demand").between(252, None).values.any()


@pytest.mark.parametrize("method", ["2005", "1995"])
def test_a_run_that_is_stopped_after_a_great_roll_stays_open(basin, calibrated, heeling, tank, method):
    calibrated.edit("campaign.toml", 'method = "2005"', f'method = "{method}"')
    heeling(lambda time_s: {"2005": 21, "1995": 35}[method] * np.exp(-np.square((time_s - 12) / 4)))
    tank.at(62, interrupt)
    basin("run", calibrated)
    _, run, _ = only_run(calibrated)
    assert (run.outcome, run.evidence.roll.unsettled) == ("inconclusive", True)


@pytest.mark.parametrize(("share", "status"), [(1.1, 0), (1.02, 2)])
def test_a_capsize_in_a_sea_that_was_clearly_too_high_can_be_set_aside(
    basin, calibrated, heeling, monkeypatch, share, status
):
    monkeypatch.setattr(water, "flap_efficiency", lambda f, usual=water.flap_efficiency: share * usual(f))
    heeling(lambda time_s: 35 * np.exp(-np.square((time_s - 400) / 8)))
    basin("run", calibrated)
    assert basin("set-aside", calibrated, 1, "--reason", "the gain was turned up").status == status
    assert only_run(calibrated)[0].outcome == ("capsized" if status else "inconclusive")


def test_the_end_of_the_drift_range_ends_a_run_and_three_such_end_the_day(basin, calibrated):
    calibrated.edit("facility.toml", "# drift_end_m = 68.0", "drift_end_m = 13.0")
    reply = basin("run", calibrated, "--json")
    assert (len(reply.json["made"]), "3 runs in a row did not count" in reply.err) == (3, True)
    case, run, file = only_run(calibrated)
    assert "the end of the drift range" in str(case.why_not_counted(run))
    assert 13 < file.channel("drift").values[round(file.attributes["stopped_s"] * 100)] < 13.8


def test_an_invalid_run_is_repeated_after_the_others(basin, finished, monkeypatch):
    for run in (4, 7):
        basin("set-aside", finished, run, "--reason", "a line snagged")
    text = (finished / "facility.toml").read_text(encoding="utf-8")
    (finished / "facility.toml").write_text(text[: text.index("[[camera]]")], encoding="utf-8")
    shares, usual, launch = [0.9, 1, 1], water.flap_efficiency, VirtualOperator.launch

    def launched(self, case):
        share = shares.pop(0)
        monkeypatch.setattr(water, "flap_efficiency", lambda f: share * usual(f))
        launch(self, case)

    monkeypatch.setattr(VirtualOperator, "launch", launched)
    assert basin("run", finished, "--json").json["verdict"] == "survived"
    assert [read_run(finished / f"runs/run-0{n}.h5").attributes["seed"] for n in (11, 12, 13)] == [4, 7, 4]


@pytest.mark.parametrize("minutes", [20, 0.3])
def test_it_waits_for_calm_water_or_says_that_it_did_not_come(basin, calibrated, monkeypatch, minutes):
    def swell(self, waves, place_m, time_s, elevation_m=VirtualTank._elevation_m):
        return elevation_m(self, waves, place_m, time_s) + 0.01 * np.exp(-time_s / 20) * np.sin(5 * time_s)

    calibrated.edit("facility.toml", "[routine]", f"[routine]\nlongest_wait_minutes = {minutes}")
    monkeypatch.setattr(VirtualTank, "_elevation_m", swell)
    out, about = basin("run", calibrated, "--count", 1).out, only_run(calibrated)[2].attributes
    assert ("is not calm" not in out, about["calm"]) == (minutes == 20,) * 2
    # Hm0 is 4a/√2 for a sine: 2 mm is reached after 53 s, and 14 mm is left after 14.
    assert about["residual_hm0_m"] == pytest.approx(0.0018 if minutes == 20 else 0.014, rel=0.2)


def test_zeroing_takes_out_a_probes_drift_and_never_the_heel(basin, calibrated, monkeypatch):
    def launched(self, case, launch=VirtualOperator.launch):
        launch(self, replace(case, starting_heel_deg=case.starting_heel_deg - 0.4))
        self._tank.probe_level_m = 0.03

    monkeypatch.setattr(VirtualOperator, "launch", launched)
    out = basin("run", calibrated, "--count", 1).out
    assert "the zero of 'wave_near' is +30 mm" in out and "the run will not count" in out
    _, run, file = only_run(calibrated)
    about = file.channels["wave_near"]
    assert file.channel("wave_near").values[:900].mean() == pytest.approx(0, abs=1e-4)
    assert (about["zero_v"] - about["calibrated_zero_v"]) * about["units_per_volt"] == pytest.approx(0.03, abs=1e-4)
    assert run.evidence.starting_heel_deg == pytest.approx(calibrated.load().cases[0].starting_heel_deg - 0.3, abs=0.01)
    assert file.text("probes-001.json") == (calibrated / about["calibration"]).read_text()


def test_a_stale_calibration_is_flagged_everywhere_and_made_again(basin, calibrated, monkeypatch):
    class Tomorrow(datetime):
        @classmethod
        def now(cls, zone=UTC):
            return datetime.now(zone) + timedelta(hours=25)

    calibrated.edit("facility.toml", "input = 107", "input = 107\ncalibrated_on = 2020-01-01")
    monkeypatch.setattr(inputs, "datetime", Tomorrow)
    out = basin("run", calibrated, "--count", 1).out
    assert "wave_model, heave is stale" in out and "the calibration of roll, pitch, drift has no date" in out
    assert "stale calibration of wave_near" in str(basin("report", calibrated, "--json").json["remarks"])
    assert len(basin("calibrate", calibrated, "--json").json["probes"]) == 7


def test_notes_and_the_witness_reach_the_report_as_text(basin, calibrated, pages):
    basin("run", calibrated, "--count", 1, "--witness", "Ž. Šurveyor", "--note", "hatch #taped *shut*")
    assert basin("note", calibrated, "line\x1b[2J re-tied", "--run", 1, "--witness", "Second").status == 0
    assert [
        basin("note", calibrated, *words).status for words in ([], ["x" * 301], ["x", "--run", 9], ["all day"])
    ] == [2, 2, 2, 0]
    results = basin("report", calibrated, "--json").json
    assert results["cases"][0]["runs"][0]["witnesses"] == ["Ž. Šurveyor", "Second"]
    assert all(
        words in " ".join(pages(calibrated))
        for words in ("#taped *shut*", "line [2J re-tied", "all day", "witness Second")
    )


def test_the_carriage_follows_the_model_and_the_drift_speed_is_recorded(demo):
    run, result = read_run(demo[0] / "runs/run-002.h5"), demo[1]["cases"][0]["runs"][1]
    drift, carriage, demand, speed = map(run.channel, ("drift", "carriage", "carriage_demand", "drift_speed"))
    assert np.ptp(drift.values) > 20
    assert np.abs(np.interp(carriage.time_s, drift.time_s, drift.values) - carriage.values).max() < 0.4
    assert np.abs(np.diff(demand.values)).max() * demand.rate_hz <= 0.2 + 1e-6
    window = speed.between(run.attributes["window_start_s"], run.attributes["window_end_s"])
    assert window.values.mean() * ROOT == pytest.approx(result["drift_speed_m_s"], rel=0.03)


@pytest.mark.parametrize("fault", ["too slow", "will not stop", "hangs"])
def test_a_carriage_that_falls_behind_stops_the_run(basin, calibrated, tank, fault):
    calibrated.add("facility.toml", CARRIAGE.format(0.02))
    tank.at(5, lambda: fault == "will not stop" and setattr(tank.carriage, "stop", lambda: 1 / 0))
    tank.at(6, lambda: fault == "hangs" and setattr(tank.carriage, "drive", lambda _: tank.tank.clock.sleep(1e6)))
    reply = basin("run", calibrated)
    assert (reply.status, "the carriage could not be stopped" in reply.err) == (3, fault != "too slow")
    if fault != "hangs":
        assert "its reach_m is 1" in only_run(calibrated)[2].attributes["stop_reason"]
        assert (tank.carriage.speed_m_s == 0) == (fault == "too slow")


def test_the_virtual_carriage_stops_by_itself():
    setup = CarriageSetup(address="", clock=(clock := FastClock()), speed_m_s=1, acceleration_m_s2=0.5)
    (carriage := VirtualCarriage(setup, position_m=0)).drive(0.5)
    clock.sleep(60)
    assert carriage.position_m() == pytest.approx(0.25 + 0.5 + 0.25)


def test_every_train_is_in_tolerance_within_three_passes_and_the_beach_is_measured(basin, example, monkeypatch):
    monkeypatch.setattr(water, "flap_efficiency", lambda f: 0.75 + 0.1 * np.sin(4 * np.log(f)))
    monkeypatch.setattr("basin.virtual.tank.PROBE_NOISE_V", 0.02)  # a millimetre
    example.edit("campaign.toml", "first_seed = 1", "first_seed = 501")
    example.edit("facility.toml", "length_m = 80.0", "length_m = 40.0")
    example.edit("facility.toml", "rate_hz = 100", "rate_hz = 50")
    trains = basin("calibrate", example, "--json").json["trains"]
    passes = [train["passes"] for train in trains]
    assert len(passes) == 10 and 1 < passes[0] <= 3 and max(passes) <= 3 and np.mean(passes[1:]) < 1.6
    assert all(4 <= train["places"][0]["hm0_m"] <= 4.1 for train in trains)
    assert [train["reflection"]["coefficient"] for train in trains] == pytest.approx([0.1] * 10, abs=0.012)
    assert json.loads((example / "calibrations/probes-001.json").read_text())["probes"][0]["off_line_percent"] < 0.2


def test_a_channel_but_roll_is_held_live_for_minutes_only_and_keeps_its_times():
    stream = SimpleNamespace(start_s=2.0, rate_hz=200)
    wave, roll = (Series(SimpleNamespace(role=role, gain=1, offset=0), stream) for role in ("wave", "roll"))
    for first in range(0, 200_000, 125):
        for series in (wave, roll):
            series.add(first, 2 + np.arange(first, first + 125) / 200)
    assert np.allclose(*wave.since(0)) and np.allclose(*roll.since(0)) and wave.end_s == roll.end_s == 1002
    assert 30_000 <= len(wave.last(1e4)) < 50_000 and len(roll.last(1e4)) == 100_000
    assert wave.since(1000)[1] == pytest.approx(roll.last(2))
