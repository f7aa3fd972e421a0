"""However a run ends, the flap stops and the samples are kept."""

import errno
import io
import signal
import subprocess
import sys
import time
from contextlib import ExitStack
from types import SimpleNamespace

import numpy as np
import pytest

from acquisition.journal import Journal
from acquisition.runfile import read_run
from basin.assessment.campaign import assess
from basin.campaign import store
from basin.cli.wavetrain import planned_train
from basin.clock import FastClock
from basin.control import rig
from basin.control.demand import DemandWatch
from basin.control.drives import drive_for
from basin.instruments import link
from basin.virtual.generator import Generator
from basin.virtual.logger import Logger
from basin.virtual.scpi import served
from basin.virtual.tank import VirtualTank
from wavegen import WavemakerError


@pytest.fixture(autouse=True)
def short_blocks(monkeypatch):
    """How soon a fault is caught depends on the logger's blocks, which the fast virtual tank makes long."""
    monkeypatch.setattr("basin.control.rig.FAST_BLOCK_S", 1.0)


@pytest.fixture
def tank(monkeypatch):
    """The emulators that the next command starts; `at(seconds, action)` acts that far into its recording."""
    seen, plan = SimpleNamespace(), {}

    def generator(tank):
        seen.generator, seen.tank = Generator(tank), tank
        return seen.generator

    def logger(tank):
        seen.logger = Logger(tank)
        return seen.logger

    add_samples = Journal.add_samples

    def watched(journal, counts):
        if plan and seen.tank.clock.now_s() >= min(plan):
            plan.pop(min(plan))()
        add_samples(journal, counts)

    monkeypatch.setattr(rig, "Generator", generator)
    monkeypatch.setattr(rig, "Logger", logger)
    monkeypatch.setattr(Journal, "add_samples", watched)
    monkeypatch.setattr(link, "TIMEOUT_S", 0.5)
    seen.at = plan.__setitem__
    return seen


def assert_faded(tank, at_s):
    volts = tank.tank.demand_v(np.arange(round((at_s + 30) * 100)) / 100)
    assert np.abs(volts).max() > 0.5
    assert not volts[round((at_s + 12) * 100) :].any()
    assert np.abs(np.diff(volts)).max() < 0.2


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
    assert basin("run", calibrated).status == 130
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


def test_a_stop_that_cannot_be_confirmed_orders_the_emergency_stop(basin, calibrated, tank):
    def lose_the_generator():
        tank.generator.execute = lambda *_: b""
        signal.raise_signal(signal.SIGINT)

    tank.at(80, lose_the_generator)
    reply = basin("run", calibrated)
    assert (reply.status, "PRESS THE EMERGENCY STOP" in reply.err) == (3, True)
    assert_kept(calibrated, 80)


def test_a_full_disk_leaves_the_journal_for_the_next_command(basin, calibrated, tank, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as disk:
        tank.at(80, lambda: disk.setattr(Journal, "_append", full))
        reply = basin("run", calibrated)
    assert (reply.status, "journal" in reply.err) == (3, True)
    assert_faded(tank, 80)
    assert basin("verify", calibrated, "--json").json["unfinished"] == ["runs/run-001.h5"]
    assert "recovered" in basin("report", calibrated).out
    assert_kept(calibrated, 79, "recovered")


def test_a_crash_between_the_file_and_its_hash_is_recovered(basin, calibrated, tank, monkeypatch):
    def written_then_crashed(path, recording, write_run=store.write_run):
        write_run(path, recording)
        raise OSError("crash")

    tank.at(20, lambda: signal.raise_signal(signal.SIGINT))
    with monkeypatch.context() as crash:
        crash.setattr(store, "write_run", written_then_crashed)
        basin("run", calibrated)
    before = (calibrated / "runs/run-001.h5").read_bytes()
    with store.writing(calibrated.load()) as evidence:
        evidence.recover(print)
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


def test_a_killed_process_loses_no_run_and_cannot_hide_one(basin, calibrated):
    journal = calibrated / "runs/run-001.journal"
    with subprocess.Popen(
        [sys.executable, "-m", "basin", "run", str(calibrated)], stdout=subprocess.DEVNULL
    ) as process:
        while process.poll() is None and not (journal.exists() and journal.stat().st_size > 400_000):
            time.sleep(0.005)
        process.kill()
    data = journal.read_bytes()
    journal.unlink()
    assert basin("verify", calibrated, "--json").json["missing"] == ["runs/run-001.h5"]
    journal.write_bytes(data)
    with store.writing(calibrated.load()) as evidence:
        evidence.recover(print)
    assert_kept(calibrated, (len(data) - 300_000) // 1813 - 1, "recovered")


def watched(change, facility):
    drive = drive_for(planned_train(hs_m=4, tp_s=None, gamma=3.3, scale=40, seed=1, duration_s=1800), facility)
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


@pytest.fixture
def addressed(example, monkeypatch):
    """A campaign whose instruments have addresses, as real ones do, and so needs an operator."""
    clock = FastClock()
    tank = VirtualTank(example.load().facility, clock)
    generator = Generator(tank)
    monkeypatch.setattr(rig, "RealClock", lambda: clock)
    with ExitStack() as stack:
        for driver, emulator in (("33500b", generator), ("u2300a", Logger(tank))):
            address = stack.enter_context(served(emulator))
            example.edit("facility.toml", f'{driver}"\naddress = "virtual"', f'{driver}"\naddress = "{address}"')
        yield example, generator


@pytest.mark.parametrize(("typed", "status"), [("", 2), ("\n\nyes\n", 2), ("stop\n", 130), ("go\n" * 5, 3)])
def test_nothing_moves_without_the_operators_go_or_with_a_dead_probe(basin, addressed, monkeypatch, typed, status):
    folder, generator = addressed
    monkeypatch.setattr(sys, "stdin", io.StringIO(typed))
    before = folder.contents()
    reply = basin("calibrate", folder)
    assert (reply.status, folder.contents(), "*TRG" in generator.received) == (status, before, False)
    assert ("'wave_near' on input 102 does not respond" in reply.err) == (status == 3)


def test_an_emulator_at_a_real_address_is_still_marked_simulated(basin, addressed, monkeypatch):
    folder, _ = addressed
    folder.edit("facility.toml", 'role = "wave', 'units_per_volt = 0.05\nrole = "wave')
    monkeypatch.setattr(sys, "stdin", io.StringIO("go\nstop\n"))
    assert basin("calibrate", folder).status == 130
    assert assess(folder.load()).verdict().simulated
