"""Whole campaigns on the virtual tank."""

import json
import socket

import h5py
import numpy as np
import pytest
from fewer import ARRAY, drop_channels
from pypdf import PdfReader

from basin.assessment.campaign import assess
from basin.campaign.log import read_log
from basin.campaign.store import writing
from basin.clock import FastClock
from basin.virtual import water
from basin.virtual.tank import VirtualTank

WEAK_GZ = (
    "0.052, 0.105, 0.148, 0.176, 0.192, 0.198, 0.195, 0.184, 0.166, 0.141, 0.110, 0.074, 0.033,",
    "0.052, 0.06, " + "-0.02, " * 11,
)


def test_the_demo_survives_but_never_reads_as_an_approval(demo, pages):
    folder, results = demo
    assert (results["verdict"], results["simulated"], results["complies"]) == ("survived", True, False)
    assert results["report"] == str(folder / "report.pdf")
    assert json.loads((folder / "results.json").read_text())["cases"] == results["cases"]
    cover, summary, *others = pages(folder)
    assert all("SIMULATED on a virtual tank" in page for page in (cover, summary, *others))
    assert "COMPLIANCE NOT SHOWN" in cover and all(words in summary for words in ("COMPLIANCE NOT SHOWN", "below 26 %"))
    assert any("Damage stability with water on deck: Example ferry" in page for page in others)
    assert sum("Roll to starboard" in page and "Drift [m]" in page for page in others) == 10


def test_the_report_is_pdf_a(demo):
    metadata = PdfReader(demo[0] / "report.pdf").xmp_metadata.stream.get_data()
    assert b"<pdfaid:part>2<" in metadata and b"<pdfaid:conformance>B<" in metadata


def test_each_run_file_read_by_h5py_alone_shows_its_own_sea_in_tolerance(demo):
    trains = []
    for path, run in zip(sorted((demo[0] / "runs").iterdir()), demo[1]["cases"][0]["runs"], strict=True):
        with h5py.File(path) as file:
            about, probe, roll = file.attrs, file["channels/wave_near"], file["channels/roll"]
            first, last = (round(about[key] * probe.attrs["rate_hz"]) for key in ("window_start_s", "window_end_s"))
            trains.append(probe[first:last] * probe.attrs["gain"] * about["scale"])
            assert 4 <= 4 * trains[-1].std() <= 4.1
            assert (last - first) / probe.attrs["rate_hz"] * np.sqrt(about["scale"]) >= 1800
            assert np.abs(roll[()] * roll.attrs["gain"] + roll.attrs["offset"]).max() == pytest.approx(
                run["max_roll_deg"]
            )
            assert (about["status"], about["simulated"], about["seed"]) == ("complete", 1, run["seed"])
            assert b"33511B" in file["texts/instruments.json"][()] and about["finished_utc"].endswith("Z")
            demand = file["channels/demand"]
            start = round(about["drive_start_s"] * 100)
            sent = file["drive"][::2][: round(about["ramp_down_s"] * 100) - start]
            assert demand[start : start + len(sent)] * demand.attrs["gain"] == pytest.approx(sent, abs=3e-4)
    assert np.abs(np.corrcoef(trains) - np.eye(10)).max() < 0.25


def test_calibration_finds_the_probes_true_gains(demo):
    tank = VirtualTank(demo[0].load().facility, FastClock())
    for probe in json.loads((demo[0] / "calibrations/probes-001.json").read_text())["probes"]:
        levels = []
        for tank.probe_level_m in (0.0, 1.0):
            levels.append(tank.volts([probe["input"]], np.arange(100) / 100).mean())
        assert 1 / probe["units_per_volt"] == pytest.approx(levels[1] - levels[0], rel=1e-3)


def test_a_run_file_gives_the_same_figures_by_itself(basin, demo, tmp_path):
    run, file = demo[1]["cases"][0]["runs"][0], demo[0] / "runs/run-001.h5"
    waves = basin("waves", file, "--json", "--plot", tmp_path / "w.pdf").json
    roll = basin("capsize", file, "--json", "--plot", tmp_path / "r.png").json
    assert (waves["hm0_m"], waves["simulated"]) == (run["waves"]["hm0_m"], True)
    assert (roll["verdict"], roll["max_roll_deg"], roll["duration_s"]) == (
        "survived",
        run["max_roll_deg"],
        run["duration_s"],
    )
    assert basin("capsize", file, "--scale", 50).status == 2


def test_a_finished_campaign_holds_no_path_and_is_left_alone(basin, demo, finished):
    before = finished.contents()
    assert [basin(command, finished).status for command in ("plan", "calibrate", "run", "verify")] == [0] * 4
    assert [basin(*command, finished).status for command in (["init"], ["init", "--example"], ["demo"])] == [2] * 3
    assert finished.contents() == before
    assert not any(str(demo[0]).encode() in (content or b"") for content in before.values())


def flip_a_bit(path):
    data = bytearray(path.read_bytes())
    data[len(data) // 2] ^= 1
    path.write_bytes(data)


def edit_log(folder, change):
    lines = (folder / "log.jsonl").read_text().splitlines(keepends=True)
    (folder / "log.jsonl").write_text("".join(change(lines)))


def hide_last_run(folder):
    edit_log(folder, lambda lines: lines[:-4])
    (folder / "runs/run-010.h5").unlink()


@pytest.mark.parametrize(
    ("tamper", "key", "name"),
    [
        (lambda f: flip_a_bit(f / "runs/run-003.h5"), "changed", "runs/run-003.h5"),
        (lambda f: flip_a_bit(f / "calibrations/probes-001.json"), "changed", "calibrations/probes-001.json"),
        (lambda f: flip_a_bit(f / "videos/run-002-overview.mkv"), "changed", "videos/run-002-overview.mkv"),
        (lambda f: flip_a_bit(f / "report.pdf"), "changed", "report.pdf"),
        (lambda f: f.edit("ship.toml", "kg = 9.2", "kg = 9"), "changed", "ship.toml"),
        (lambda f: f.edit("offsets.csv", "10.69", "10.7"), "changed", "offsets.csv"),
        (lambda f: (f / "campaign.toml").unlink(), "missing", "campaign.toml"),
        (lambda f: (f / "runs/run-003.h5").unlink(), "missing", "runs/run-003.h5"),
        (
            lambda f: (f / "runs/run-011.h5").write_bytes((f / "runs/run-001.h5").read_bytes()),
            "added",
            "runs/run-011.h5",
        ),
        (lambda f: (f / "log.jsonl").unlink(), "added", "runs/run-001.h5"),
        (lambda f: f.edit("log.jsonl", '"seed": 3,', '"seed": 4,'), "log_faults", "has been changed"),
        (lambda f: edit_log(f, lambda lines: lines[:-5] + lines[-3:]), "log_faults", "is missing"),
        (hide_last_run, "log_faults", "lost entries"),
    ],
    ids=range(13),
)
def test_verify_finds_any_change(basin, finished, tamper, key, name):
    tamper(finished)
    reply = basin("verify", finished, "--json")
    assert (reply.status, reply.json["intact"], reply.json["verdict"]) == (1, False, "inconclusive")
    assert any(name in each for each in reply.json[key])


def test_a_torn_log_line_and_a_file_managers_litter_are_no_faults(basin, finished):
    edit_log(finished, lambda lines: [*lines, lines[-1][:50]])
    (finished / "runs/Thumbs.db").write_bytes(b"x")
    assert basin("set-aside", finished, "3", "--reason", "a line snagged").status == 0
    reply = basin("verify", finished, "--json")
    assert (reply.status, reply.json["verdict"]) == (0, "inconclusive")
    assert basin("run", finished, "--json").json == {
        "verdict": "survived",
        "simulated": True,
        "made": ["run-011"],
        "outstanding_seeds": [],
        "log_seal": read_log(finished.root).seal,
    }


def test_a_report_on_changed_evidence_says_so(basin, calibrated, pages):
    basin("run", calibrated, "--count", 1)
    flip_a_bit(calibrated / "runs/run-001.h5")
    assert basin("report", calibrated, "--json").json["cases"][0]["runs"] == []
    assert "runs/run-001.h5 has changed" in pages(calibrated)[1]
    assert basin("verify", calibrated).status == 1


def test_a_capsize_ends_the_case_and_is_set_aside_only_with_the_witness(basin, calibrated, pages):
    calibrated.edit("ship.toml", *WEAK_GZ)
    reply = basin("run", calibrated, "--json")
    assert (reply.status, reply.json["verdict"], reply.json["made"]) == (0, "capsized", ["run-001"])
    assert basin("report", calibrated).status == 0
    assert "CAPSIZED" in pages(calibrated)[0]
    aside = ["set-aside", calibrated, "run-001", "--reason", "a hatch leaked"]
    assert [basin(*aside, *more).status for more in ([], ["--model-fault"], ["--witness", "The surveyor"])] == [2] * 3
    assert basin(*aside, "--model-fault", "--witness", "The surveyor").status == 0
    assert basin("report", calibrated, "--json").json["verdict"] == "inconclusive"
    assert "run-001 CAPSIZED and was set aside: a hatch leaked" in pages(calibrated)[1]


@pytest.mark.parametrize(("change", "accepted"), [(1.03, True), (0.97, False)])
def test_a_sea_out_of_tolerance_counts_only_if_high_and_accepted(basin, calibrated, monkeypatch, change, accepted):
    usual = water.flap_efficiency
    monkeypatch.setattr(water, "flap_efficiency", lambda f: change * usual(f))
    assert 1 in basin("run", calibrated, "--count", 1, "--json").json["outstanding_seeds"]
    assert basin("accept", calibrated, "run-001", "--reason", "fine", "--witness", "W").status == (0 if accepted else 2)

    assert len(assess(calibrated.load()).verdict().cases[0].counted) == accepted


def test_method_1995_to_port_with_a_piston_at_another_scale(basin, example):
    example.edit("campaign.toml", '"2005"', "1995")
    example.edit("campaign.toml", "scale = 40", "scale = 43")
    example.edit("ship.toml", '"starboard"', '"port"')
    example.edit("facility.toml", 'kind = "flap"', 'kind = "piston"')
    example.edit("facility.toml", "hinge_depth_m = 1.5", "")
    example.edit("facility.toml", "rate_hz = 100", "rate_hz = 25")
    drop_channels(example / "facility.toml", *ARRAY)
    assert [basin(command, example).status for command in ("plan", "calibrate", "run")] == [0] * 3
    (case,) = basin("report", example, "--json").json["cases"]
    assert (case["verdict"], [run["sea"] for run in case["runs"]]) == ("survived", ["steep"] * 5 + ["resonant"] * 5)
    assert [run["waves"]["tp_s"] for run in case["runs"]] == pytest.approx([8] * 5 + [12] * 5, rel=0.025)
    assert all(run["final_heel_deg"] < 0 < run["starting_heel_deg"] for run in case["runs"])


def test_users_text_stays_text_in_a_report_without_runs(basin, example, pages):
    name = '#read("x") *Čiovo* $a$ <b> [red] Ђурђевдан Ωμέγα'
    example.edit("ship.toml", '"Name of the ship"', f"'{name} 船'")
    example.edit("campaign.toml", "[[case]]", f"[[case]]\nname = '{name}'")
    assert name in basin("report", example).out
    summary = pages(example)[0]
    assert f"{name} [U+8239]" in summary and "INCONCLUSIVE" in summary


@pytest.mark.parametrize("command", ["plan", "calibrate", "run"])
@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("campaign.toml", "hs_m =", "hs =", "campaign.toml: unknown key 'hs' in [sea]; did you mean 'hs_m'?"),
        ("campaign.toml", "hs_m = 4.0", "hs_m = 4.5", "hs_m = 4.5"),
        ("campaign.toml", "scale = 40", "scale = 0", "scale = 0"),
        ("campaign.toml", "run_minutes = 30", "run_minutes = 20", "run_minutes = 20"),
        ("campaign.toml", '"2005"', '"2003"', "2005 or 1995"),
        ("campaign.toml", '"Engine rooms"', '"Engine room"', "did you mean 'Engine rooms'?"),
        ("facility.toml", "depth_m = 2.5", "depth_m = -2.5", "depth_m = -2.5"),
        ("facility.toml", "input = 103", "input = 102", "input '102' is given twice"),
        ("facility.toml", 'role = "roll"', 'role = "wave_at_model"', "given twice"),
        ("facility.toml", 'role = "demand"', 'role = "wave"\nposition_m = 40', 'role = "demand"'),
        ("facility.toml", "position_m = 30.0", "position_m = 300.0", "wave_far"),
        ("facility.toml", 'name = "roll"', 'name = "../roll"', "only letters"),
    ],
    ids=range(12),
)
def test_a_mistake_gets_one_message_and_changes_nothing(basin, example, command, file, old, new, message):
    example.edit(file, old, new)
    before = example.contents()
    reply = basin(command, example)
    assert (reply.status, len(reply.err.splitlines()), example.contents()) == (2, 1, before)
    assert message in reply.err


def test_a_flap_too_small_fails_the_plan_and_never_moves(basin, example):
    example.edit("facility.toml", "stroke_m = 0.5", "stroke_m = 0.1")
    plan, before = basin("plan", example, "--json"), example.contents()
    calibration = basin("calibrate", example)
    assert (plan.status, plan.json["feasible"], calibration.status, example.contents()) == (1, False, 2, before)
    assert "stroke" in calibration.err


def test_an_absent_instrument_is_named_and_changes_nothing(basin, example):
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        address = f"TCPIP0::127.0.0.1::{unheard.getsockname()[1]}::SOCKET"
        example.edit("facility.toml", 'address = "virtual"', f'address = "{address}"')
        before = example.contents()
        reply = basin("calibrate", example)
    assert (reply.status, len(reply.err.splitlines()), example.contents()) == (3, 1, before)
    assert f"the wavemaker at {address} does not answer" in reply.err


def test_the_starting_files_can_be_planned_and_ask_for_an_address(basin, tmp_path):
    assert [basin(command, tmp_path).status for command in ("init", "plan")] == [0, 0]
    assert "[wavemaker] has no address" in basin("calibrate", tmp_path).err


def test_no_run_without_a_calibration_that_fits(basin, example, calibrated):
    calibrated.edit("facility.toml", "volts_per_m = 30.0", "volts_per_m = 31.0")
    for folder in (example, calibrated):
        reply = basin("run", folder)
        assert (reply.status, "basin calibrate" in reply.err) == (2, True)


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("campaign.toml", "hs_m = 4.0", "hs_m = 3.0", "hs_m was 4.0"),
        (
            "campaign.toml",
            "# [[case]]",
            '[[case]]\ndamage = "7 port"\ncondition = "Arrival"',
            "No run leaves the record",
        ),
        ("ship.toml", "kg = 9.2", "kg = 9.1", "kg was 9.2"),
        ("ship.toml", '"Engine room", kind = "machinery"', '"Engine room", kind = "cargo"', "floodable volume"),
        ("offsets.csv", "10.69", "10.9", "hull's volume"),
        ("facility.toml", 'address = "virtual"', 'address = ""', "virtual tank"),
    ],
)
def test_runs_cannot_be_passed_off_as_another_test(basin, finished, file, old, new, message):
    finished.edit(file, old, new)
    reply = basin("report", finished)
    assert (reply.status, message in reply.err) == (2, True)


def test_two_commands_cannot_write_one_campaign(basin, example):
    with writing(example.load(), print):
        assert "in use" in basin("calibrate", example).err
