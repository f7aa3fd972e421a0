"""`import`, `reanalyse`, `export` and `inspect`, as a user calls them."""

import csv
import hashlib
import json
import os
from functools import partial

import numpy as np
import pytest
from scipy.io import loadmat

from acquisition import read_record
from basin.campaign import log
from basin.parallel import workers
from wavegen import SeaState, make_train, wavenumber

ROOT = 40**0.5
TIME = np.arange(330 * 25) / 25
RAMPS = np.clip(np.minimum(TIME - 12, 318 - TIME) / 6, 0, 1)
RUNS = """format = 1
scale = 40
[[channel]]
name = "WP1"
role = "wave"
files = "waves_*.csv"
[[channel]]
name = "phi"
role = "roll"
unit = "rad"
sign = -1
offset_s = -100
files = "*_motions.txt"
"""
PLACES = "format = 1\nscale = 40\n" + "".join(
    f'[[channel]]\nname = "WP{n}"\nrole = "wave"\nposition_m = {10 * n}\n' for n in (1, 2, 3)
)


def save(path, heading, *columns):
    np.savetxt(path, np.column_stack(columns), delimiter=",", header=heading, comments="", fmt="%.7g")
    return path


def wave_mm(seed, distance_m=0):
    train = make_train(SeaState(hs_m=0.10125, tp_s=8 / ROOT), seed=seed, period_s=285)
    moved = np.exp(-1j * wavenumber(train.frequency_hz, depth_m=2.5) * distance_m)
    return 1000 * RAMPS * np.resize(train.filtered(moved, rate_hz=25), len(TIME))


def roll_deg(peak_deg=0):
    return 5 + RAMPS * np.sin(2 * np.pi * TIME / 2.3) * (6 + peak_deg * np.exp(-(((TIME - 200) / 5) ** 2)))


@pytest.fixture
def tank(example):
    """A campaign of a tank with its own systems, and a folder for their files."""
    example.edit("facility.toml", 'address = "virtual"', 'address = ""')
    (example / "import-runs.toml").write_text(RUNS)
    (example / "import-calibrations.toml").write_text(PLACES)
    (example / "old").mkdir()
    return example


def old_run(tank, number, seed, peak_deg=0):
    """Waves in millimetres from one system; roll in radians to port from another, at half the rate and 100 s on."""
    roll = -np.radians(roll_deg(peak_deg) + number / 100)
    return [
        save(tank / f"old/waves_{number}.csv", "Time [s],WP1 [mm]", TIME, wave_mm(seed) + number),
        save(tank / f"old/{number}_motions.txt", "t,phi", TIME[::2] + 100, roll[::2]),
    ]


def old_calibration(tank, seed, seeds=None):
    probes = [wave_mm(each, 10 * n) for n, each in enumerate(seeds or [seed] * 3)]
    return save(tank / f"calibration {seed}.csv", "Time [s],WP1 [mm],WP2 [mm],WP3 [mm]", TIME, *probes)


def test_an_archive_reaches_a_report_and_a_repeated_train_counts_once(basin, tank, pages):
    for number, seed in enumerate([*range(501, 510), 503, 7], 1):
        old_run(tank, number, seed)
    originals = {path: path.read_bytes() for path in (tank / "old").iterdir()}
    first = basin("import", tank, tank / "old", "--json")
    assert [run["train"] for run in first.json["imported"]] == [*(f"T{n}" for n in range(1, 10)), "T3", "7"]
    assert (first.status, first.json["verdict"]) == (0, "inconclusive")  # no train has been measured at three places
    calibrations = [old_calibration(tank, seed) for seed in (7, *range(509, 500, -1))]
    assert basin("import", tank, "--calibration", *calibrations, "--json").json["verdict"] == "survived"

    before = tank.contents()
    again = basin("import", tank, tank / "old", "--json")
    assert (again.status, again.json["imported"], len(again.json["unchanged"]), tank.contents()) == (0, [], 11, before)
    assert {path: path.read_bytes() for path in originals} == originals

    results = basin("report", tank, "--json").json
    runs = results["cases"][0]["runs"]
    assert (results["verdict"], results["simulated"], results["complies"]) == ("survived", False, False)
    assert [run["counts"] for run in runs] == [True] * 9 + [False, True]
    assert [run["waves"]["hm0_m"] for run in runs] == pytest.approx([4.05] * 11, rel=1e-3)
    assert (runs[0]["starting_heel_deg"], runs[0]["max_roll_deg"]) == pytest.approx((5.01, 11.01), abs=0.01)
    digest = hashlib.sha256(originals[tank / "old/waves_1.csv"]).hexdigest()
    assert {"name": "waves_1.csv", "sha256": digest} in runs[0]["originals"]
    text = " ".join(pages(tank))
    assert digest in text and "imported from 1_motions.txt, waves_1.csv" in text and "SIMULATED" not in text
    assert basin("verify", tank, "--json").json["intact"]


def test_the_first_import_only_drafts_and_leaves_open_what_the_files_do_not_say(basin, tank):
    (mapping := tank / "import-runs.toml").unlink()
    files = old_run(tank, 17, 501)
    assert (basin("import", tank, *files, "--together").status, (tank / "log.jsonl").exists()) == (2, False)
    assert "scale = 40 if" in basin("import", tank, *files).err
    tank.edit(mapping.name, "# scale = 40", "scale = 40")
    assert "no unit for 'phi'" in basin("import", tank, *files).err
    tank.edit(mapping.name, '# unit = "deg"', 'unit = "rad"')
    mapping.write_text(
        mapping.read_text().replace("sign = 1", "sign = -1").removesuffix("offset_s = 0.0    # added to its time\n")
        + "offset_s = -100"
    )
    (run,) = basin("import", tank, *old_run(tank, 18, 502), "--json").json["imported"]
    assert (run["verdict"], len(run["originals"])) == ("survived", 2)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("scale = 40", "scale = 1", "check scale"),
        ("scale = 40", "scale = 25", "at 1:40"),
        ('name = "WP1"', 'name = "WP1"\nunit = "m"', "is in mm"),
        ('name = "WP1"', 'name = "WP9"', "the file has 'WP1 [mm]'"),
        ("offset_s = -100", "offset_s = 400", "check offset_s"),
        ('role = "roll"', 'role = "pitch"', 'role = "roll"'),
        ('unit = "rad"', 'unit = "mm"', "not a unit of angle"),
        ("*_motions.txt", "*_6D.tsv", "no file named like"),
        ("scale = 40", 'scale = 40\ncase = "Engine"', "did you mean 'Engine rooms'"),
        ("scale = 40", "scale = 40\nstart_s = 400", "holds none of its waves"),
    ],
)
def test_a_wrong_mapping_imports_nothing_and_says_why(basin, tank, old, new, message):
    tank.edit("import-runs.toml", old, new)
    reply = basin("import", tank, *old_run(tank, 1, 501))
    assert (reply.status, list(tank.root.glob("runs/*"))) == (2, [])
    assert message in reply.err


def test_files_at_full_scale_are_stored_at_model_scale(basin, tank):
    (tank / "full.toml").write_text(
        'format = 1\nscale = 1\nchannel = [{name = "eta", role = "wave"}, {name = "roll", role = "roll"}]'
    )
    file = save(tank / "old/x.csv", "time [s],eta [m],roll [deg]", TIME * ROOT, wave_mm(501) / 25, roll_deg())
    assert basin("import", tank, file, "--mapping", tank / "full.toml").status == 0
    wave = read_record(tank / "runs/run-001.h5").channel("eta")
    assert (wave.rate_hz, wave.values) == (pytest.approx(25), pytest.approx(wave_mm(501) / 1000, abs=1e-6))


def test_a_bad_file_is_told_and_the_rest_are_imported(basin, tank):
    old_run(tank, 1, 501)[0].write_text("Time [s],WP1 [mm]\n0,1\n1,x\n2,3\n")
    old_run(tank, 2, 502)
    reply = basin("import", tank, tank / "old", "--json")
    assert (reply.status, len(reply.json["imported"])) == (2, 1)
    assert "line 3" in reply.json["errors"][0]["error"]


def test_a_capsize_never_stays_out_of_the_record(basin, tank):
    waves, roll = old_run(tank, 1, 501, peak_deg=25)
    whole = waves.read_bytes()
    waves.write_bytes(b"TDSm")
    (tank / "old/2.xyz").write_text("t,phi")
    reply = basin("import", tank, tank / "old", "--json").json
    assert reply["passed_over"] == [str(tank / "old/2.xyz")]
    (campaign,) = basin("reanalyse", tank, "--jobs", 1, "--json").json["campaigns"]
    assert "1_motions.txt shows a roll that may be a capsize" in campaign["reasons"][-1]
    waves.write_bytes(whole)
    assert basin("import", tank, waves, roll, "--start", 400, "--end", 685, "--json").json["verdict"] == "capsized"
    assert "may be" not in str(basin("reanalyse", tank, "--jobs", 1, "--json").json)


def test_one_file_can_hold_two_runs(basin, tank):
    heading = "time,a [mm],b [deg],c [mm],d [deg]"
    file = save(tank / "old/x.csv", heading, TIME, wave_mm(501), roll_deg(), wave_mm(502), roll_deg())
    for wave, roll in ("ab", "cd"):
        channels = f'[{{name = "{wave}", role = "wave"}}, {{name = "{roll}", role = "roll"}}]'
        (tank / "import-runs.toml").write_text(f"format = 1\nscale = 40\nchannel = {channels}")
        assert len(basin("import", tank, file, "--json").json["imported"]) == 1


def test_importing_again_replaces_a_mistake_but_never_a_capsize(basin, tank):
    files = [*old_run(tank, 1, 501), *old_run(tank, 2, 502, peak_deg=25)]
    basin("import", tank, *files)
    tank.edit("import-runs.toml", 'unit = "rad"', 'unit = "deg"')
    assert "--again REASON" in basin("import", tank, *files).err
    assert basin("import", tank, *files, "--again", "it was in degrees", "--json").json["verdict"] == "capsized"
    rows = basin("reanalyse", tank, "--jobs", 1, "--json").json["runs"]
    assert ["set aside" in str(row["reasons"]) for row in rows] == [True, False, False, False]


def test_roll_that_ends_before_the_waves_or_was_zeroed_does_not_count(basin, tank):
    files = old_run(tank, 1, 501)
    save(files[1], "t,phi", TIME[:7750] + 100, -np.radians(roll_deg()[:7750] - 5))
    (run,) = basin("import", tank, *files, "--json").json["imported"]
    assert "Starting heel" in run["why_not_counted"][0]
    assert "as long as the waves ran" in run["why_not_counted"][-1]


def test_a_record_without_still_water_needs_a_declared_heel_that_fits_it(basin, tank):
    files, part = old_run(tank, 1, 501), slice(500, 500 + 285 * 25)
    save(files[0], "t,WP1 [mm]", TIME[part], wave_mm(501)[part])
    save(files[1], "t,phi", TIME[part] + 100, -np.radians(roll_deg()[part] - 5))
    tank.edit("import-runs.toml", "scale = 40", "scale = 40\nstarting_heel_deg = 5")
    (run,) = basin("import", tank, *files, "--json").json["imported"]
    assert "zeroed" in run["warnings"][0] and "Starting heel" in run["why_not_counted"][0]
    tank.edit("import-runs.toml", "sign = -1", "sign = -1\nadd = 5")
    (run,) = basin("import", tank, *files, "--again", "it was zeroed", "--json").json["imported"]
    assert run["why_not_counted"] == ["not shown: Train measured before the test (at 3 places)"]
    remarks = " ".join(basin("report", tank, "--json").json["remarks"])
    assert "declared on import" in remarks and "constant was added" in remarks


def test_three_places_must_show_one_train_and_one_seed_one_train(basin, tank):
    assert "same train" in basin("import", tank, "--calibration", old_calibration(tank, 1, [501, 501, 502])).err
    assert basin("import", tank, *old_run(tank, 1, 501), "--seed", 900, "--json").json["imported"][0]["train"] == "900"
    assert "has seed 900 too" in basin("import", tank, *old_run(tank, 2, 502), "--seed", 900).err
    assert basin("import", tank, *old_run(tank, 3, 501), "--seed", 901, "--json").json["imported"][0]["train"] == "900"


@pytest.mark.parametrize("logged", [False, True])
def test_an_import_that_dies_leaves_the_run_whole_or_absent(basin, tank, monkeypatch, logged):
    append, files = log.append, old_run(tank, 1, 501)

    def dying(root, event, **details):
        if logged or event != "imported":
            append(root, event, **details)
        if event == "imported":
            raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(log, "append", dying)
        assert basin("import", tank, *files).status == 130
    assert len(basin("import", tank, *files, "--json").json["imported"]) == (not logged)
    assert [path.name for path in (tank / "runs").iterdir()] == ["run-001.h5"]
    assert basin("verify", tank, "--json").json["intact"]


@pytest.mark.parametrize("form", ["csv", "mat"])
@pytest.mark.parametrize("full", [False, True])
def test_an_export_gives_the_runs_own_verdict_and_stays_simulated(basin, demo, tmp_path, form, full):
    run, out = demo[0] / "runs/run-001.h5", tmp_path / f"run.{form}"
    assert basin("export", run, "--out", out, *["--full-scale"] * full).status == 0
    stored = demo[1]["cases"][0]["runs"][0]
    roll, waves = basin("capsize", out, "--json").json, basin("waves", out, "--channel", "wave_near", "--json").json
    assert (roll["verdict"], roll["simulated"]) == ("survived", True)
    assert (roll["max_roll_deg"], waves["hm0_m"]) == pytest.approx((stored["max_roll_deg"], stored["waves"]["hm0_m"]))
    heave = read_record(run).channel("heave")
    if form == "csv":
        table = np.loadtxt([line for line in out.read_text().splitlines() if line[0].isdigit()], delimiter=",")
        time_s, values = table[:, 0], table[:, 1 + [each.name for each in read_record(run).channels].index("heave")]
    else:
        time_s, values = (loadmat(out, simplify_cells=True)["heave"][key] for key in ("time", "values"))
    assert np.allclose(time_s, heave.time_s * ROOT**full) and np.allclose(values, heave.values * 40**full)


def test_whole_records_with_their_dying_tails_survive_without_a_window(basin, demo, tmp_path):
    for number in (1, 5, 7):
        roll = read_record(demo[0] / f"runs/run-00{number}.h5").channel("roll")
        save(tmp_path / f"{number}.csv", "time,roll [deg]", roll.time_s[::2], roll.values[::2])
    rows = basin("reanalyse", tmp_path, "--scale", 40, "--jobs", 1, "--json").json["runs"]
    assert [row["reasons"] for row in rows] == [[]] * 3


def test_an_export_keeps_rates_gaps_and_names_and_never_replaces_its_source(basin, tmp_path):
    (file := tmp_path / "x.csv").write_text("time,=a [mm],time,F [N]\n0,1,0,5\n1,,0.5,6\n2,3,,\n")
    assert "--scale" in basin("export", file, "--out", tmp_path / "y.csv", "--full-scale").err
    assert "not written over" in basin("export", file, "--out", file).err
    basin("export", file, "--out", tmp_path / "y.csv", "--full-scale", "--scale", 4)
    assert (tmp_path / "y.csv").read_text().splitlines()[2:] == [
        "time [s],'=a [mm],time [s],F [N at model scale]",
        *("0,4,0,5", "2,,1,6", "4,12,,"),
    ]


def test_a_simulated_run_stays_simulated_through_export_and_import(basin, demo, tank):
    basin("export", demo[0] / "runs/run-004.h5", "--out", tank / "old/run.mat")
    (tank / "m.toml").write_text(
        'format = 1\nscale = 40\nchannel = [{name = "wave_near", role = "wave"}, {name = "roll", role = "roll"}]'
    )
    reply = basin("import", tank, tank / "old", "--mapping", tank / "m.toml", "--json").json
    assert (reply["simulated"], reply["imported"][0]["train"]) == (True, "4")
    # Its waves run on for a sixth of a period, and only a whole period gives the Hs of the live run.
    (row,) = basin("reanalyse", tank, "--jobs", 1, "--json").json["runs"]
    assert row["hm0_m"] == pytest.approx(demo[1]["cases"][0]["runs"][3]["waves"]["hm0_m"], rel=2e-3)


def test_reanalysis_agrees_with_the_report_and_changes_nothing(basin, demo):
    before = demo[0].contents()
    reply = basin("reanalyse", demo[0], "--jobs", 1, "--json")
    assert (reply.status, reply.json["campaigns"][0]["stored_verdict"], demo[0].contents()) == (0, "survived", before)
    assert [(row["verdict"], row["counts"], row["changes"]) for row in reply.json["runs"]] == [
        ("survived", True, [])
    ] * 10


@pytest.fixture
def tree(basin, tank):
    """A campaign in which one roll passes 30°, with its report; a loose record of the same; and a bad file."""
    basin("import", tank, *old_run(tank, 1, 501, peak_deg=20), *old_run(tank, 2, 502))
    (tank / "results.json").write_text(json.dumps(stored(basin, tank)))
    log.append(
        tank.root,
        "report",
        faults=[],
        sha256={"results.json": hashlib.sha256((tank / "results.json").read_bytes()).hexdigest()},
    )
    save(tank.root.parent / "=loose.csv", "time,roll [deg]", TIME, roll_deg(20))
    (tank.root.parent / "bad.tdms").write_bytes(b"TDSm" + bytes(9))
    return tank.root.parent


def stored(basin, tank):
    from basin.assessment.campaign import assess
    from basin.assessment.results import results_json

    assessment = assess(tank.load())
    return results_json(assessment, assessment.verdict())


@pytest.mark.parametrize("change", [("--method", 1995), ("--reading", "single_roll_capsizes=false")])
def test_reanalysis_shows_what_another_method_or_reading_changes(basin, tree, change, monkeypatch):
    monkeypatch.chdir(tree)
    for _ in range(2):  # the second time, its own table lies in the tree
        reply = basin("reanalyse", ".", "--scale", 40, "--jobs", 1, "--out", "all.csv", "--json", *change)
    rows, (campaign,) = reply.json["runs"], reply.json["campaigns"]
    assert [(row["verdict"], row["stored_verdict"]) for row in rows] == [
        ("survived", None),
        ("survived", "capsized"),
        ("survived", "survived"),
    ]
    assert (rows[1]["changes"][0], rows[2]["changes"]) == ("verdict: capsized → survived", [])
    assert (campaign["verdict"], campaign["stored_verdict"]) == ("inconclusive", "capsized")
    assert (reply.status, [each["file"] for each in reply.json["errors"]]) == (2, ["bad.tdms"])
    with (tree / "all.csv").open(encoding="utf-8-sig") as file:
        table = list(csv.DictReader(file))
    assert [(row["file"], bool(row["error"])) for row in table][::3] == [("'=loose.csv", False), ("bad.tdms", True)]


def test_a_changed_run_is_told_and_its_campaign_cannot_have_survived(basin, finished):
    with (finished / "runs/run-003.h5").open("ab") as file:
        file.write(b"x")
    found = basin("reanalyse", finished, finished / "runs/run-00[34].h5", "--jobs", 1, "--json").json
    assert (found["campaigns"][0]["verdict"], len(found["runs"]), found["runs"][-1]["stored_verdict"]) == (
        "inconclusive",
        10,
        "survived",
    )
    assert ["has changed" in each["error"] for each in found["errors"]] == [True, True]


@pytest.mark.parametrize(
    ("reading", "message"), [("mean_heel=3", "did you mean"), ("longest_gap_s=9", "less"), ("x", "NAME=VALUE")]
)
def test_a_wrong_reading_is_refused(basin, tmp_path, reading, message):
    assert message in basin("reanalyse", tmp_path, "--reading", reading).err


def test_processes_and_a_dask_cluster_give_the_same_table(basin, tree):
    from distributed import LocalCluster

    arguments = ("reanalyse", tree, "--scale", 40, "--json")
    expected = basin(*arguments, "--jobs", 2).json
    assert [row["verdict"] for row in expected["runs"]] == ["capsized", "capsized", "survived"]
    with LocalCluster(
        n_workers=1, host="127.0.0.1", dashboard_address="127.0.0.1:0", worker_dashboard_address="127.0.0.1:0"
    ) as cluster:
        assert basin(*arguments, "--scheduler", cluster.scheduler_address).json == expected
        assert cluster.scheduler.n_tasks >= 5


def test_a_task_that_kills_its_process_fails_alone():
    tasks = [partial(abs, -1), partial(os._exit, 1), partial(abs, -3), partial(int, "x")]
    with workers(jobs=2) as pool:
        results = [
            type(each).__name__ if isinstance(each, Exception) else each for _, each in pool.results(enumerate(tasks))
        ]
    assert results == [1, "BrokenProcessPool", 3, "ValueError"]


def test_a_models_record_never_survives_as_a_ships(basin, tmp_path):
    time_s = np.arange(2000 * 20) / 20
    heel = 15 + 7 * np.exp(-(((time_s - 500) / 80) ** 2))  # above 20° for 93 s: ten minutes at full scale
    file = save(tmp_path / "r.csv", "time,roll [deg]", time_s, heel + np.sin(2 * np.pi * time_s / 2.3))
    assert "--scale N" in basin("capsize", file).err
    assert basin("capsize", file, "--scale", 40, "--json").json["verdict"] == "capsized"


def test_inspect_gives_each_channels_figures_and_faults(basin, tmp_path):
    roll = np.where((TIME > 50) & (TIME < 52), np.nan, roll_deg())
    file = save(tmp_path / "r.csv", "time,$roll$ [deg],sine", TIME, roll, np.sin(2 * np.pi * TIME))
    reply = basin("inspect", file, "--json", "--plot", tmp_path / "r.svg")
    first, second = reply.json["channels"]
    assert (reply.status, first["missing"], first["faults"]) == (0, 49, [{"kind": "gap", "start_s": 50, "end_s": 52}])
    assert (second["unit"], second["samples"], second["faults"]) == (None, 8250, [])
    assert (second["rate_hz"], second["std"]) == pytest.approx((25, 0.5**0.5))
    assert "gap (1)" in (tmp_path / "r.svg").read_text(encoding="utf-8")
    assert "$roll$: gap from 50 to 52 s" in basin("inspect", file).out
