"""The drivers against the emulators, over loopback."""

import socket
import time
from contextlib import closing
from types import SimpleNamespace

import numpy as np
import pytest

from acquisition import SourceError
from basin.clock import FastClock, RealClock
from basin.instruments import link
from basin.instruments.keysight_33500b import Keysight33500B
from basin.instruments.keysight_u2300a import KeysightU2300A
from basin.instruments.setups import Setup, SourceSetup, WavemakerSetup
from basin.virtual.generator import Generator
from basin.virtual.logger import Logger
from basin.virtual.scpi import served
from basin.virtual.tank import VirtualTank
from wavegen import Drive, LimitError, Limits, WavemakerError

LIMITS = Limits(stroke_m=0.5, speed_m_s=1, acceleration_m_s2=8)
TIME = np.arange(6001) / 200
POSITION = np.round(0.05 * np.sin(np.pi * TIME / 30) ** 2 * np.cos(2 * np.pi * TIME), 12)
DRIVE = Drive(POSITION, 200, 5, 25)


def wavemaker_at(address, clock):
    return Keysight33500B(WavemakerSetup(address=address, clock=clock, limits=LIMITS, volts_per_m=30))


def logger_at(address, clock, rate_hz=100):
    setup = SourceSetup(address=address, clock=clock, inputs=(106, 101), ranges_v=(10, 2.5), rate_hz=rate_hz)
    return KeysightU2300A(setup)


@pytest.fixture
def bench(example):
    clock = FastClock()
    tank = VirtualTank(example.load().facility, clock)
    generator, logger = Generator(tank), Logger(tank)
    with (
        served(generator) as flap_address,
        served(logger) as logger_address,
        closing(wavemaker_at(flap_address, clock)) as wavemaker,
        closing(logger_at(logger_address, clock)) as source,
    ):
        yield SimpleNamespace(**locals())


def commands(emulator):
    return [command for command in emulator.received if "?" not in command]


def test_the_generators_exact_exchange(bench):
    bench.wavemaker.load(DRIVE)
    bench.wavemaker.start()
    assert "; ".join(commands(bench.generator)) == (
        "*CLS; OUTP OFF; *RST; OUTP:LOAD INF; DATA:VOL:CLE; FORM:BORD NORM; DATA:ARB:DAC DRIVE,; FUNC:ARB DRIVE; "
        "FUNC ARB; FUNC:ARB:FILT STEP; FUNC:ARB:SRAT 200; VOLT:OFFS 0; VOLT 3; VOLT:RANG:AUTO 0; VOLT:LIM:HIGH 7.5; "
        "VOLT:LIM:LOW -7.5; VOLT:LIM:STAT 1; BURS:MODE TRIG; BURS:NCYC 1; TRIG:SOUR BUS; BURS:STAT 1; OUTP ON; *TRG"
    )
    received = list(bench.generator.received)
    assert all(received[n + 1] == "SYST:ERR?" for n, command in enumerate(received) if "?" not in command)


def test_the_loggers_exact_exchange(bench):
    assert "; ".join(commands(bench.logger)) == (
        "*CLS; STOP; *RST; ROUT:SCAN (@101,106); ROUT:CHAN:POL BIP,(@101,106); ROUT:CHAN:STYP SING,(@101,106); "
        "ROUT:CHAN:RANG 2.5,(@101); ROUT:CHAN:RANG 10,(@106); ACQ:SRAT 100; ACQ:BURS ON; WAV:POIN 50"
    )


def test_the_logger_reads_back_the_voltage_that_was_meant_once_and_only_after_the_start(bench):
    bench.wavemaker.load(DRIVE)
    bench.source.start()
    blocks = [bench.source.read() for _ in range(4)]
    bench.wavemaker.start()
    blocks += [bench.source.read() for _ in range(80)]
    volts = np.concatenate(blocks)[:, 1] * bench.source.volts_per_count[1]
    assert volts == pytest.approx(np.pad(30 * POSITION[::2], (200, 999)), abs=0.006)


def test_a_signal_beyond_the_limits_is_refused_before_anything_is_sent(bench):
    with pytest.raises(LimitError, match="acceleration"):
        bench.wavemaker.load(Drive(POSITION * 4.5, 200, 5, 25))
    with pytest.raises(WavemakerError, match="no signal"):
        bench.wavemaker.start()
    assert commands(bench.generator) == []


@pytest.mark.parametrize("by_another_process", [False, True])
def test_a_stop_fades_without_a_step(bench, by_another_process):
    bench.wavemaker.load(DRIVE)
    bench.wavemaker.start()
    bench.clock.sleep(15)
    with closing(wavemaker_at(bench.flap_address, bench.clock)) as other:
        (other if by_another_process else bench.wavemaker).stop()
    volts = bench.tank.demand_v(np.arange(3000) / 100)
    assert np.abs(np.diff(volts)).max() < 1.1 * 1.5 * 2 * np.pi / 100
    assert np.abs(volts[1700:1800]).max() > 0.3
    assert not volts[2000:].any()
    assert bench.generator.state.output


def test_a_setting_that_does_not_take_keeps_the_output_off(bench):
    execute = bench.generator.execute
    bench.generator.execute = lambda line, block: execute(
        line.replace("OUTP:LOAD INF", "*CLS").replace("7.5", "5"), block
    )
    with pytest.raises(WavemakerError, match="was set"):
        bench.wavemaker.load(DRIVE)
    assert not bench.generator.state.output


def test_the_check_finds_an_error_in_the_queue_and_an_output_that_was_switched_off(bench):
    bench.wavemaker.load(DRIVE)
    bench.wavemaker.check()
    for command, message in (("NONSENSE", "-113"), ("OUTP OFF", "has OUTP 0")):
        bench.generator.execute(command)
        with pytest.raises(WavemakerError, match=message):
            bench.wavemaker.check()


def test_overflow_hands_over_what_was_sampled_and_then_raises(bench):
    bench.logger.buffer_samples = 400
    bench.source.start()
    bench.clock.sleep(10)
    assert sum(len(bench.source.read()) for _ in range(4)) == 200
    with pytest.raises(SourceError, match="overflowed"):
        bench.source.read()


def test_a_rate_beyond_the_shared_limit_is_refused(bench):
    with (
        closing(logger_at(bench.logger_address, bench.clock, 200_000)) as source,
        pytest.raises(SourceError, match="-221"),
    ):
        source.start()


def test_the_wrong_instrument_is_named(bench):
    with pytest.raises(WavemakerError, match="U2355A"):
        wavemaker_at(bench.logger_address, bench.clock)


def test_a_late_answer_is_not_taken_for_the_next(bench, monkeypatch):
    monkeypatch.setattr(link, "TIMEOUT_S", 0.2)
    bench.generator.on("SLOW?", lambda _: time.sleep(0.3) or "late")
    with closing(link.Link(Setup(address=bench.flap_address), what="x", models="335", fault=WavemakerError)) as talk:
        with pytest.raises(WavemakerError, match="does not answer SLOW"):
            talk.ask("SLOW?")
        time.sleep(0.2)
        assert talk.ask("OUTP?") == "0"


def test_real_time_takes_real_time(example):
    clock = RealClock()
    with (
        served(Logger(VirtualTank(example.load().facility, clock))) as address,
        closing(logger_at(address, clock)) as source,
    ):
        began_s = time.monotonic()
        source.start()
        assert len(source.read()) + len(source.read()) == 100
        assert time.monotonic() - began_s >= 1


def raw(address, *messages):
    with socket.create_connection(("127.0.0.1", int(address.split("::")[2])), timeout=5) as peer:
        peer.sendall(b"".join((m if isinstance(m, bytes) else m.encode()) + b"\n" for m in (*messages, "SYST:ERR?")))
        with peer.makefile() as answers:
            return answers.readline().strip()


def waveform(order, name="W"):
    return f"DATA:ARB:DAC {name},#216".encode() + np.full(8, 266).astype(order + "i2").tobytes()  # holds line feeds


PLAY = ("FUNC:ARB W", "source1:function arbitrary", "VOLT 2", "OUTP ON")


@pytest.mark.parametrize(
    ("messages", "expected_v"),
    [
        (("OUTP:LOAD INF", waveform(">")), 266 / 32767),
        ((waveform(">"),), 2 * 266 / 32767),
        (("OUTP:LOAD INF", waveform("<")), 2561 / 32767),
        (("OUTP:LOAD INF", "FORM:BORD SWAP", waveform("<")), 266 / 32767),
    ],
    ids=["right", "50 ohms doubles it", "wrong byte order", "swapped"],
)
def test_the_emulator_has_the_silent_traps(bench, messages, expected_v):
    assert raw(bench.flap_address, *messages, *PLAY) == '+0,"No error"'
    assert bench.tank.demand_v(np.array([1.0])) == pytest.approx(expected_v)


@pytest.mark.parametrize(
    ("messages", "code"),
    [
        ((waveform(">"), waveform(">")), "+786"),
        ((waveform(">", "THIRTEENCHARS"),), "-224"),
        ((b"DATA:ARB:DAC W,#14abcd",), "-222"),
        (("VOLT 11",), "-222"),
        (("VOLT:LIM:STAT ON", "OUTP:LOAD INF"), "-221"),
        (("VOLT:LIM:HIGH 1", "VOLT:LIM:STAT ON", "VOLT 3"), "-221"),
        (("TRIG:SOUR BUS", "BURS:STAT ON", "APPL:ARB", "*TRG"), "-211"),
        (("NONSENSE",), "-113"),
    ],
    ids=range(8),
)
def test_the_emulator_has_the_real_limits(bench, messages, code):
    assert raw(bench.flap_address, *messages).startswith(code)
