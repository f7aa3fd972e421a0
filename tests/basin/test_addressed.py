"""Instruments at addresses, as real ones are: the operator, commissioning, other makes, and a tank's own drivers."""

import io
import os
import re
import sys
import threading
from contextlib import ExitStack
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from emulators import Daqmx, pose_of, qtm

from acquisition.runfile import read_run
from basin.assessment.campaign import assess
from basin.campaign.locks import Playing
from basin.cli.keyboard import Keyboard
from basin.cli.terminal import Terminal
from basin.clock import FastClock
from basin.control import recovery, rig
from basin.control.calibration import calibrate
from basin.control.drives import calibration_drive
from basin.control.people import Desk
from basin.control.runs import run_campaign
from basin.instruments import link
from basin.virtual.generator import Generator
from basin.virtual.logger import Logger
from basin.virtual.operator import VirtualOperator
from basin.virtual.scpi import served
from basin.virtual.tank import VirtualTank

FLAP_SENSOR = '[[channel]]\nname = "flap"\nrole = "flap"\ninput = 120\nunits_per_volt = 0.03'


@pytest.fixture
def wired(example, monkeypatch):
    """Builds the tank as the facility file then describes it, and gives the file the emulators' addresses."""
    with ExitStack() as stack:

        def wire():
            clock = FastClock()
            tank = VirtualTank(example.load().facility, clock)
            generator, text = Generator(tank), (example / "facility.toml").read_text(encoding="utf-8")
            for module in (rig, recovery):
                monkeypatch.setattr(module, "RealClock", lambda: clock)
            for driver, emulator in (("33500b", generator), ("u2300a", Logger(tank))):
                address = stack.enter_context(served(emulator))
                text = text.replace(f'{driver}"\naddress = "virtual"', f'{driver}"\naddress = "{address}"')
            (example / "facility.toml").write_text(text, encoding="utf-8")
            return SimpleNamespace(tank=tank, clock=clock, generator=generator, stack=stack)

        yield wire
        Playing(example.root).clear()


@pytest.fixture
def typed(monkeypatch):
    return lambda *lines: monkeypatch.setattr(sys, "stdin", io.StringIO("".join(f"{line}\n" for line in lines)))


@pytest.mark.parametrize(("lines", "status"), [([], 2), (["", "go", "yes"], 2), (["stop"], 130), (["done"] * 5, 3)])
def test_nothing_moves_without_the_operator_or_with_a_dead_probe(basin, example, wired, typed, lines, status):
    generator, before = wired().generator, example.contents()
    typed(*lines)
    reply = basin("calibrate", example)
    assert (reply.status, example.contents(), "*TRG" in generator.received) == (status, before, False)
    assert ("'wave_near' on input 102 does not respond" in reply.err) == (status == 3)


def test_only_go_moves_the_flap_and_an_emulator_stays_simulated(basin, example, wired, typed):
    example.edit("facility.toml", "position_m = ", "units_per_volt = 0.05\nposition_m = ")
    example.edit("facility.toml", "input = 105", "input = 105\nunits_per_volt = 0.05")
    generator = wired().generator
    typed("done", "done", "again", "witness A. Surveyor", "note the beach was raked", "go", "stop")
    reply = basin("calibrate", example)
    assert (reply.status, reply.err.count("Next: waves-001"), generator.received.count("*TRG")) == (130, 3, 1)
    found = assess(example.load())
    assert found.verdict().simulated and found.calibrations[0].text("witness") == "A. Surveyor"
    assert [each["text"] for each in found.notes_on(None)] == ["the beach was raked"]


def test_what_is_typed_before_a_question_does_not_answer_it_and_stop_is_heard_at_once(monkeypatch):
    reading, writing = os.pipe()
    with os.fdopen(reading) as stdin, os.fdopen(writing, "w", buffering=1) as typist:
        monkeypatch.setattr(sys, "stdin", stdin)
        keyboard = Keyboard(Terminal(False), desk := Desk())
        typist.write("go\ngo\n")
        threading.Timer(0.6, typist.write, ["again\n"]).start()
        assert keyboard.go("a run") is False
        typist.write("STOP!\n")
        assert desk.stop.wait(5)


def test_two_commands_cannot_drive_one_tank_by_any_spelling_of_its_address(basin, example, wired):
    wired()
    with ExitStack() as stack:
        rig.open_wavemaker(stack, example.load().facility, FastClock())
        example.edit("facility.toml", "TCPIP::", "TCPIP0::")
        assert "in use by another basin command" in basin("commission", example, "--still").err


@pytest.mark.parametrize("command", [["verify"], ["plan"], ["note", "x"], ["import", "campaign.toml"]])
def test_any_command_first_stops_a_flap_that_was_left_playing(basin, example, wired, command):
    bench, campaign = wired(), example.load()
    with ExitStack() as stack:
        wavemaker = rig.open_wavemaker(stack, campaign.facility, bench.clock)
        wavemaker.load(calibration_drive(next(iter(campaign.cases[0].trains.values()))[0], campaign.facility))
        Playing(example.root).mark(400)
        wavemaker.start()
        bench.clock.sleep(30)
        assert "stopped" not in basin("verify", example).out  # its program still lives
    example.edit("campaign.toml", "hs_m =", "broken =")
    assert "It has been stopped" in basin(command[0], example, *(example / each for each in command[1:])).out
    volts = bench.tank.demand_v(np.arange(6000) / 100)
    assert volts[3000:3300].any() and not volts[3600:].any() and not Playing(example.root).may_be()


def test_a_flap_that_was_left_playing_and_does_not_answer_orders_the_emergency_stop(basin, example, wired, monkeypatch):
    monkeypatch.setattr(link, "TIMEOUT_S", 0.2)
    wired().generator.execute = lambda *_: b""
    Playing(example.root).mark(400)
    reply = basin("verify", example)
    assert "PRESS THE EMERGENCY STOP" in reply.err and Playing(example.root).may_be()


def failed(reply):
    return [each["subject"] for each in reply.json["findings"] if each["status"] == "not met"]


def test_commissioning_on_the_virtual_tank_is_logged_and_lists_what_is_left(basin, example):
    reply = basin("commission", example, "--json")
    assert (reply.status, reply.json["proved"], reply.json["simulated"]) == (0, True, True)
    assert any("emergency stop" in each["item"] for each in reply.json["checklist"])
    assert basin("commission", example, "--still", "--json").json["proved"] is False
    assert basin("verify", example, "--json").json["file_count"] == 5 + 2


@pytest.mark.parametrize(
    ("stated", "missed", "note"),
    [("30.0", [], "30"), ("-30.0", ["Polarity", "Flap's travel"], "30"), ("300.0", ["Flap's travel"], "30")],
)
def test_commissioning_finds_a_wrong_sign_or_gain_with_at_most_a_volt(
    basin, example, wired, typed, stated, missed, note
):
    example.add("facility.toml", FLAP_SENSOR)
    bench = wired()
    example.edit("facility.toml", "volts_per_m = 30.0", f"volts_per_m = {stated}")
    typed("go", "go")
    reply = basin("commission", example, "--json")
    assert (reply.status, failed(reply)) == (bool(missed), missed)
    assert any(each["note"].endswith(f"volts_per_m {note}") for each in reply.json["findings"])
    assert np.abs(bench.tank.demand_v(np.arange(12000) / 100)).max() <= 1


def test_commissioning_takes_the_operators_rule_and_finds_a_stop_that_jumps(basin, example, wired, typed):
    generator = wired().generator
    execute = generator.execute
    generator.execute = lambda line, block: execute(line if not re.match(r"VOLT 1\.4", line) else "ABOR", block)
    typed("go", "a lot", "24,5 mm", "go")
    assert failed(basin("commission", example, "--json")) == ["Demand's greatest speed in a stop, over the swing's"]


def test_commissioning_of_ni_output_and_input_together(basin, example, typed, monkeypatch):
    def inputs(names, time_s):
        return np.outer(device.output_v(time_s), [{"ai1": 1, "ai20": 1 / 0.9}.get(name, 0) for name in names])

    device = Daqmx(clock := FastClock(), inputs)
    monkeypatch.setattr("nidaqmx._library_interpreter.LibraryInterpreter", lambda: device)
    monkeypatch.setattr(rig, "RealClock", lambda: clock)
    monkeypatch.setattr(rig, "BLOCK_S", 2.5)
    example.add("facility.toml", FLAP_SENSOR)
    example.edit("facility.toml", 'keysight-33500b"\naddress = "virtual"', 'ni-daqmx"\naddress = "Dev1/ao0"')
    example.edit("facility.toml", 'keysight-u2300a"\naddress = "virtual"', 'ni-daqmx"\naddress = "Dev1"')
    text = re.sub(r"input = 10?(\d+)", r'input = "ai\1"', (example / "facility.toml").read_text(encoding="utf-8"))
    (example / "facility.toml").write_text(text, encoding="utf-8")
    typed("go", "go")
    found = basin("commission", example, "--json").json
    assert (found["proved"], found["simulated"], device.tasks) == (True, False, [])


def test_three_makes_at_three_rates_give_one_valid_run_on_one_clock(example, wired, monkeypatch):
    for number, name, wiring in [(106, "qtm", '"roll"\nfactor = 1'), (109, "qtm", '"x"\nfactor = 1\nadd = 4.0')]:
        example.edit(
            "facility.toml", f"input = {number}\nunits_per_volt = 10.0", f'source = "{name}"\ninput = {wiring}'
        )
    example.edit("facility.toml", "input = 102", 'source = "ni"\ninput = "ai0"')
    example.edit("facility.toml", "rate_hz = 100", "rate_hz = 40")
    example.add("facility.toml", '[[channel]]\nname = "inclinometer"\nrole = "other"\ninput = 120')
    for name, driver, more in (("qtm", "qualisys", 'options = { body = "ferry" }'), ("ni", "ni-daqmx", "")):
        example.add(
            "facility.toml",
            f'[[source]]\nname = "{name}"\ndriver = "{driver}"\naddress = "virtual"\nrate_hz = 250\n{more}',
        )
    campaign, bench = example.load(), wired()
    tank, volts = bench.tank, bench.tank.volts

    def pose(_, time_s):
        with tank.lock:
            roll_deg, x_m = volts(["roll", "x"], np.array([time_s]), "qtm")[0]
        return pose_of(roll_deg, 0, 0, [x_m, 0, 0])

    def with_inclinometer(inputs, time_s, source):
        return np.where(np.equal(inputs, 120), volts(["roll"], time_s, "qtm") / 10, volts(inputs, time_s, source))

    def starting_late(task, start=Daqmx.start_task):
        bench.clock.sleep(0.3)
        start(device, task)

    tank.volts, device = with_inclinometer, Daqmx(bench.clock, lambda names, time_s: volts(names, time_s, "ni"))
    device.start_task = starting_late
    monkeypatch.setattr("nidaqmx._library_interpreter.LibraryInterpreter", lambda: device)
    monkeypatch.setattr(rig, "BLOCK_S", 2.5)
    monkeypatch.setattr(rig, "TICK_S", 1.0)
    address, _ = bench.stack.enter_context(qtm(bench.clock, pose, rate_hz=10))
    example.edit("facility.toml", 'qualisys"\naddress = "virtual"', f'qualisys"\naddress = "{address}"')
    example.edit("facility.toml", 'daqmx"\naddress = "virtual"', 'daqmx"\naddress = "Dev1"')

    class OneTrain(VirtualOperator):
        def go(self, what, **_):
            if "seed 2" in what:
                raise KeyboardInterrupt
            return True

    people = OneTrain(tank, campaign, None), Desk(), Terminal(False)
    with pytest.raises(KeyboardInterrupt):
        calibrate(example.load(), *people)
    assert run_campaign(example.load(), *people) == ["run-001"]
    assert len(assess(example.load()).verdict().cases[0].counted) == 1
    run = read_run(example / "runs/run-001.h5")
    roll, logged, near = map(run.channel, ("roll", "inclinometer", "wave_near"))
    assert [round(each.rate_hz) for each in (roll, logged, near)] == [10, 40, 250] and near.time_s[0] == pytest.approx(
        0.3
    )
    misfits = [
        np.std(np.interp(roll.time_s + s / 100, logged.time_s, 10 * logged.values) - roll.values)
        for s in range(-50, 50)
    ]
    assert abs(np.argmin(misfits) - 50) <= 10  # within one of its frames
    assert run.channel("drift").values[:50].mean() == pytest.approx(10, abs=0.01)


def test_the_manuals_example_of_a_driver_is_found_by_its_entry_point(basin, example, wired, tmp_path, monkeypatch):
    page = (Path(__file__).parents[2] / "docs/instruments.md").read_text(encoding="utf-8")
    (tmp_path / "our_tank.py").write_text(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], encoding="utf-8")
    group, entry = re.search(r'\[project.entry-points."(.*)"\]\n(.*)', page).groups()
    (info := tmp_path / "our_tank-1.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: our-tank\nVersion: 1\n")
    (info / "entry_points.txt").write_text(f"[{group}]\n" + entry.replace('"', ""))
    answers = {"ID?": "Gantry 7", "POS?": "10.25"}
    gantry = SimpleNamespace(execute=lambda line, _: answers.get(line.strip(), "OK").encode() + b"\n")
    port = wired().stack.enter_context(served(gantry)).split("::")[2]
    table = f'[carriage]\ndriver = "gantry"\naddress = "127.0.0.1"\noptions = {{ port = {port} }}'
    example.add("facility.toml", f"{table}\nspeed_m_s = 1\nacceleration_m_s2 = 1")
    assert "no carriage driver 'gantry' is installed" in basin("commission", example, "--still").err
    monkeypatch.syspath_prepend(tmp_path)
    found = basin("commission", example, "--still", "--json").json
    assert found["instruments"]["carriage"] == "Gantry 7" and 10.25 in [each["found"] for each in found["findings"]]
