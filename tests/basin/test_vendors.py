"""NI-DAQmx and Qualisys, each through the vendor's own Python package."""

import socket
from contextlib import closing

import numpy as np
import pytest
from emulators import Daqmx, pose_of, qtm

from acquisition import SourceError
from basin import SourceSetup, WavemakerSetup
from basin.clock import FastClock
from basin.instruments import qualisys
from basin.instruments.ni_input import NiInput
from basin.instruments.ni_output import NiOutput
from basin.instruments.qualisys import Qualisys, motions
from wavegen import Drive, LimitError, Limits, WavemakerError

TIME = np.arange(6001) / 200
DRIVE = Drive(np.round(0.05 * np.sin(np.pi * TIME / 30) ** 2 * np.cos(2 * np.pi * TIME), 12), 200, 5, 25)
GENTLE_V = 1.1 * 1.5 * 2 * np.pi / 200


@pytest.fixture
def device(monkeypatch):
    device = Daqmx(FastClock(), lambda names, time_s: np.column_stack([time_s + int(name[2:]) for name in names]))
    monkeypatch.setattr("nidaqmx._library_interpreter.LibraryInterpreter", lambda: device)
    return device


def output_of(device):
    limits = Limits(stroke_m=0.5, speed_m_s=1, acceleration_m_s2=8)
    return NiOutput(WavemakerSetup(address="Dev1/ao0", clock=device.clock, limits=limits, volts_per_m=30))


def input_of(device, address="Dev1"):
    return NiInput(
        SourceSetup(address=address, clock=device.clock, inputs=("ai3", "ai1"), ranges_v=(10, 5), rate_hz=300)
    )


def playing(device, seconds):
    (output := output_of(device)).load(DRIVE)
    output.start()
    device.clock.sleep(seconds)
    return output


def test_ni_plays_the_drive_once(device):
    output = playing(device, 40)
    output.check()
    assert device.output_v(np.arange(8000) / 200) == pytest.approx(np.pad(30 * DRIVE.position_m, (0, 1999)))
    assert (output.identity, device.tasks) == ("National Instruments,USB-6343,1A2B3C", [])
    with pytest.raises(LimitError):
        output.load(Drive(DRIVE.position_m * 4.5, 200, 5, 25))


def test_ni_fades_within_its_lead_and_five_seconds(device):
    playing(device, 15).stop()
    volts = device.output_v(np.arange(6000) / 200)
    assert np.abs(np.diff(volts)).max() < GENTLE_V
    assert np.abs(volts[3600:3800]).max() > 0.3 and not volts[4240:].any()


@pytest.mark.parametrize("killed", [False, True])
def test_ni_leads_an_output_that_was_left_standing_back_to_zero(device, killed):
    if killed:
        device.changes.append((0.0, 1.5))
        output = output_of(device)
    else:
        output = playing(device, 14)
        device.clock._now_s += 3  # the computer stalls
        device.clock._asleep[:] = [(device.clock._now_s, *each[1:]) for each in device.clock._asleep]
        device.clock.sleep(0.5)
        with pytest.raises(WavemakerError, match="ran out of samples"):
            output.check()
    from_s = device.clock.now_s()
    output.stop()
    if killed:  # it is at rest, and moves only after the next go
        assert device.clock.now_s() == from_s
        output.load(DRIVE)
    volts = device.output_v(from_s + np.arange(1200) / 200)
    assert abs(volts[0]) > 1 and volts[-1] == 0 and np.abs(np.diff(volts)).max() < 0.02


@pytest.mark.parametrize(
    "reading", [lambda _: 9.0, lambda _: np.linspace(0, 3, 50)], ids=["past the stroke", "floating"]
)
def test_ni_does_not_move_by_a_read_back_that_cannot_be_true(device, reading):
    device.output_v = reading
    with pytest.raises(WavemakerError, match="cannot be read back"):
        output_of(device).load(DRIVE)
    assert len(device.changes) == 1


def test_ni_input_gives_its_real_rate_every_sample_and_its_overflow(device):
    device.simulated = True
    with closing(input_of(device)) as source:
        source.start()
        volts = np.concatenate([source.read() for _ in range(20)])
        assert source.rate_hz == pytest.approx(20e6 / 66667, rel=1e-12) and "SIMULATED" in source.identity
        assert volts == pytest.approx(np.arange(600)[:, None] / source.rate_hz + [3, 1])
        device.clock.sleep(31)
        with pytest.raises(SourceError, match="overflowed"):
            source.read()
    with pytest.raises(SourceError, match="identifier is invalid"):
        input_of(device, "Dev2")
    assert device.tasks == []


def test_without_nis_driver_the_message_says_so(monkeypatch):
    import nidaqmx

    def absent():
        raise nidaqmx.errors.DaqNotFoundError("Could not find an installation of NI-DAQmx.")

    monkeypatch.setattr("nidaqmx._library_interpreter.LibraryInterpreter", absent)
    with pytest.raises(SourceError, match="installation of NI-DAQmx"):
        NiInput(SourceSetup(address="Dev1", inputs=("ai0",), ranges_v=(10,), rate_hz=100))


def test_qtms_own_export_shows_that_its_matrix_comes_by_columns(shared):
    """Its angles turn about x, y and z in turn, so that its roll is ours once its pitch and yaw are undone."""
    from scipy.spatial.transform import Rotation

    rows = np.loadtxt(shared / "data/records/qtm_2022_6D.tsv", skiprows=14, max_rows=200)
    yaw, pitch, roll = Rotation.from_euler("XYZ", rows[:, 5:8], degrees=True).as_euler("ZYX", degrees=True).T
    found = motions(rows[:, 2:5], rows[:, 9:18])
    assert np.array([found["roll"], found["pitch"], found["yaw"]]) == pytest.approx(
        np.array([roll, -pitch, yaw]), abs=0.002
    )


def body_at(address, clock, body="ferry"):
    inputs = ("roll", "z", "pitch")
    return Qualisys(
        SourceSetup(address=address, clock=clock, options={"body": body}, inputs=inputs, ranges_v=(1,) * 3, rate_hz=100)
    )


def test_qualisys_places_frames_by_number_and_leaves_gaps():
    def pose(number, _):
        lost = {20: None, 21: None, 30: [np.nan] * 12, 31: [0.0] * 12}
        return lost.get(number, pose_of(1.5 * number, 3, 90, [1, 2, number / 1000]))

    with qtm(clock := FastClock(), pose) as (address, _), closing(body_at(address, clock)) as source:
        source.start()
        found = np.concatenate([source.read() for _ in range(20)])
        assert (source.rate_hz, source.identity) == (50, "Qualisys,QTM Version is 2024.1,ferry")
    expected = np.column_stack([1.5 * np.arange(101), np.arange(101) / 1000, np.full(101, 3.0)])
    expected[[20, 21, 30, 31]] = np.nan
    assert found == pytest.approx(expected, abs=1e-4, nan_ok=True)


@pytest.mark.parametrize(
    ("fault", "message"), [("restart", "went from frame"), ("close", "closed"), ("fall silent", "nothing")]
)
def test_qualisys_hands_over_what_came_before_a_fault(monkeypatch, fault, message):
    monkeypatch.setattr(qualisys, "PATIENCE_S", 0.3)

    def pose(number, _):
        if number == 13:
            server.first -= 500 * (fault == "restart")
            fault == "close" and server.peer.shutdown(socket.SHUT_RDWR)
        return None if number >= 13 and fault != "restart" else pose_of(1, 0, 0, [0, 0, 0])

    with qtm(clock := FastClock(), pose) as (address, server), closing(body_at(address, clock)) as source:
        source.start()
        assert sum(len(source.read()) for _ in range(3)) == 13
        with pytest.raises(SourceError, match=message):
            source.read()


def test_qualisys_names_the_bodies_that_there_are_and_an_absent_server():
    with qtm(clock := FastClock(), None) as (address, _), pytest.raises(SourceError, match="did you mean 'ferry'"):
        body_at(address, clock, "fery")
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        with pytest.raises(SourceError, match="does not answer"):
            body_at(f"127.0.0.1:{unheard.getsockname()[1]}", clock)
