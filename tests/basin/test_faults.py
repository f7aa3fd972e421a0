"""However a run ends, the flap stops and the samples are kept."""

import errno
import shutil
import signal
from types import SimpleNamespace

import numpy as np
import pytest

from acquisition.journal import Journal
from acquisition.runfile import read_run
from basin.assessment.campaign import assess
from basin.campaign import store
from basin.cli.wavetrain import planned_train
from basin.control import criteria, feeds
from basin.control.demand import DemandWatch
from basin.control.drives import calibration_drive
from basin.virtual.tank import VirtualTank
from wavegen import WavemakerError


def assert_faded(tank, at_s):
    volts = tank.tank.demand_v(tank.zero_s + np.arange(round((at_s + 30) * 100)) / 100)
    assert np.abs(volts).max() > 0.5
    assert not volts[round((at_s + 12) * 100) :].any()
    assert np.abs(np.diff(volts)).max() < 0.2
    assert [each for each in tank.generator.received if each != "SYST:ERR?"][-3:] == ["ABOR", "VOLT?", "VOLT:OFFS?"]


def interrupt():
    signal.raise_signal(signal.SIGINT)


def kill_sensor(tank, name):
    """It then gives its zero and noise."""
    tank.tank._sensors[name] = (0.0, tank.tank._sensors[name][1])


def assert_kept(folder, seconds, status="interrupted"):
    recording = read_run(folder / "runs/run-001.h5")
    assert len(recording.channel("roll").values) >= seconds * 100
    assert recording.attributes["status"] == status
    verdict = assess(folder.load()).verdict()
    assert [run.outcome for run in verdict.cases[0].runs] == ["inconclusive"]
    assert [path.name for path in (folder / "runs").iterdir()] == ["run-001.h5"]
    assert not assess(folder.load()).evidence_faults()


def test_ctrl_c_fades_the_flap_keeps_the_run_and_is_repeated(basin, calibrated, tank):
    tank.at(80, lambda: [signal.raise_signal(signal.SIGINT) for _ in range(3)])
    reply = basin("run", calibrated, "--json")
    assert (reply.json["status"], "has been read back" in reply.err, "run-001.h5" in reply.err) == (130, True, True)
    assert_faded(tank, 80)
    assert_kept(calibrated, 83)
    assert basin("run", calibrated, "--count", 1, "--json").json["outstanding_seeds"] == list(range(2, 11))


def test_overflow(basin, calibrated, tank):
    def stall():
        tank.logger.buffer_samples = 1800
        tank.tank.clock.sleep(4)

    tank.at(80, stall)
    reply = basin("run", calibrated)
    assert (reply.status, "overflowed" in reply.err) == (3, True)
    assert_faded(tank, 84)
    assert_kept(calibrated, 82)


def test_a_silent_logger(basin, calibrated, tank):
    tank.at(80, lambda: setattr(tank.logger, "execute", lambda *_: b""))
    assert basin("run", calibrated).status == 3
    assert_faded(tank, 80)
    assert_kept(calibrated, 80)


def test_a_stop_that_cannot_be_confirmed_orders_the_emergency_stop(basin, calibrated, tank, monkeypatch):
    monkeypatch.setattr("basin.control.sequence.MORE_TRIES", 1)

    def lose_the_generator():
        tank.generator.execute = lambda *_: b""
        signal.raise_signal(signal.SIGINT)

    tank.at(80, lose_the_generator)
    reply = basin("run", calibrated)
    assert (reply.status, "PRESS THE EMERGENCY STOP" in reply.err) == (3, True)
    assert_kept(calibrated, 80)


def test_an_exception_of_our_own(basin, calibrated, tank, monkeypatch):
    tank.at(80, lambda: monkeypatch.setattr(criteria.Criteria, "ending", lambda *_: 1 / 0))
    with pytest.raises(ZeroDivisionError):
        basin("run", calibrated)
    assert_faded(tank, 80)
    assert_kept(calibrated, 85)


def test_a_link_to_the_generator_that_is_lost_for_a_while(basin, calibrated, tank):
    def drop_one_answer():
        execute = tank.generator.execute
        tank.generator.execute = lambda *_: setattr(tank.generator, "execute", execute) or b""

    tank.at(80, drop_one_answer)
    reply = basin("run", calibrated)
    assert (reply.status, "does not answer" in reply.err, "EMERGENCY" in reply.err) == (3, True, False)
    assert_faded(tank, 80)
    assert_kept(calibrated, 85)


def test_a_stop_is_tried_again_after_the_alarm(basin, calibrated, tank):
    def drop_six_answers():
        execute, left = tank.generator.execute, [b""] * 6
        tank.generator.execute = lambda *message: left.pop() if left else execute(*message)

    tank.at(80, drop_six_answers)
    reply = basin("run", calibrated)
    assert (reply.status, "EMERGENCY" in reply.err, "has been read back" in reply.out) == (3, True, True)
    assert_faded(tank, 82)


def test_a_slow_disk_and_a_small_offset_of_the_demand_cost_no_run(basin, calibrated, tank, monkeypatch):
    monkeypatch.setattr(
        VirtualTank,
        "_sensor",
        lambda self, c, own=VirtualTank._sensor: (1, 0.06) if c.role == "demand" else own(self, c),
    )
    tank.at(80, lambda: tank.tank.clock.sleep(9))
    assert "1 valid of 1" in basin("run", calibrated, "--count", 1).out


def test_a_generator_that_says_it_has_stopped_and_plays_on(basin, calibrated, tank):
    tank.at(80, lambda: (setattr(tank.tank, "set_demand", lambda _: None), interrupt()))
    reply = basin("run", calibrated)
    assert (reply.status, "PRESS THE EMERGENCY STOP" in reply.err, "still moves" in reply.err) == (3, True, True)
    assert_kept(calibrated, 85)


def test_a_source_that_hangs_for_ever(basin, calibrated, tank, monkeypatch):
    tank.at(80, lambda: tank.tank.clock.sleep(1e6))
    reply = basin("run", calibrated)
    assert (reply.status, "has sent nothing" in reply.err) == (3, True)
    assert_faded(tank, 80 + feeds.SILENCE_S + feeds.SLOW_DISK_S)
    assert_kept(calibrated, 79)


@pytest.mark.parametrize("name", ["wave_near", "roll"])
def test_a_dead_sensor_that_the_run_needs(basin, calibrated, tank, name):
    tank.at(80, lambda: kill_sensor(tank, name))
    reply = basin("run", calibrated)
    assert (reply.status, f"'{name}' has shown no" in reply.err) == (3, True)
    assert_faded(tank, 80 + 12)
    assert_kept(calibrated, 92)


def test_another_dead_sensor_is_told_and_costs_no_run(basin, calibrated, tank):
    tank.at(80, lambda: kill_sensor(tank, "wave_far"))
    out = basin("run", calibrated, "--count", 1).out
    assert (out.count("'wave_far' has shown no waves"), "1 valid of 1" in out) == (1, True)


@pytest.mark.parametrize("reserve_helps", [True, False])
def test_a_full_disk(basin, calibrated, tank, monkeypatch, reserve_helps):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    def write(journal, data, write=Journal._write):
        return write(journal, data) if reserve_helps and not (calibrated / "runs/run-001.reserve").exists() else full()

    with monkeypatch.context() as disk:
        tank.at(80, lambda: (disk.setattr(Journal, "_write", write), disk.setattr(store, "write_run", full)))
        reply = basin("run", calibrated)
        assert basin("verify", calibrated, "--json").json["unfinished"] == ["runs/run-001.h5"]
    assert (reply.status, "No space left" in reply.err, "journal" in reply.err) == (3, True, True)
    assert_faded(tank, 80)
    assert "recovered" in basin("verify", calibrated).out
    assert_kept(calibrated, *((85, "interrupted") if reserve_helps else (79, "recovered")))


def test_nothing_moves_without_room_on_the_disk(basin, calibrated, tank, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=10_000_000))
    reply = basin("run", calibrated)
    assert (reply.status, "10 are free" in reply.err, "*TRG" in tank.generator.received) == (3, True, False)


@pytest.mark.parametrize(("presses", "counts"), [((355,), True), ((358, 362), False)])
def test_a_run_counts_only_if_its_last_waves_are_recorded(basin, calibrated, tank, presses, counts):
    for time_s in presses:
        tank.at(time_s, interrupt)
    assert basin("run", calibrated).status == 130
    (case,) = assess(calibrated.load()).verdict().cases
    assert ([run.outcome for run in case.runs], len(case.counted)) == (["survived"], counts)


def test_a_crash_between_the_file_and_its_hash_is_recovered(basin, calibrated, tank, monkeypatch):
    def written_then_crashed(*arguments, write_run=store.write_run):
        write_run(*arguments)
        raise OSError("crash")

    tank.at(20, lambda: signal.raise_signal(signal.SIGINT))
    with monkeypatch.context() as crash:
        crash.setattr(store, "write_run", written_then_crashed)
        basin("run", calibrated)
    before = (calibrated / "runs/run-001.h5").read_bytes()
    assert basin("note", calibrated, "the power failed").status == 0
    assert (calibrated / "runs/run-001.h5").read_bytes() == before
    assert_kept(calibrated, 20)


@pytest.mark.parametrize("trap", ["doubled", "swapped", "dead"])
def test_a_wrong_demand_is_caught_in_the_ramp(basin, calibrated, tank, trap):
    def spoil():
        points = tank.generator._waveforms["DRIVE"]
        swapped = np.rint(points * 32767).astype("i2").byteswap() / 32767
        points[:] = {"doubled": 2 * points, "swapped": swapped, "dead": 0}[trap]

    tank.at(5, spoil)
    reply = basin("run", calibrated)
    assert (reply.status, "demand" in reply.err) == (3, True)
    assert read_run(calibrated / "runs/run-001.h5").attributes["stopped_s"] <= 10 + 8


def watched(change, facility):
    drive = calibration_drive(planned_train(hs_m=4, tp_s=None, gamma=3.3, scale=40, seed=1, duration_s=1800), facility)
    watch, sent_s = DemandWatch(drive), np.arange(len(drive.position_m)) / drive.rate_hz
    for time_s in np.split(np.arange(30000) / 100, 600):
        watch.check(change(np.interp(time_s * 1.0001 - 0.37, sent_s, drive.position_m), time_s), time_s)
    return watch


def test_the_watch_follows_a_late_start_and_a_drifting_clock(example):
    assert watched(lambda demand, _: demand, example.load().facility).lag_s == pytest.approx(0.37, abs=0.005)


@pytest.mark.parametrize(
    "change",
    [lambda d, t: -d, lambda d, t: d * (t < 130), lambda d, t: np.where(t < 130, d, 0.04), lambda d, t: 1.4 * d],
)
def test_the_watch_catches_a_demand_that_is_inverted_lost_stuck_or_too_large(change, example):
    with pytest.raises(WavemakerError, match="demand"):
        watched(change, example.load().facility)
