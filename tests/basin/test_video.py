"""Videos in a campaign."""

import json
import socket

import cv2
import numpy as np
import pytest
from footage import BOARD, Scene, write_clip

from acquisition import read_record
from basin.campaign import log
from basin.control import filming
from basin.virtual import camera


def test_the_demo_tracks_one_run_and_agrees_with_its_inclinometer(demo, pages):
    folder, results = demo
    runs = results["cases"][0]["runs"]
    astern = next(video for video in runs[0]["videos"] if video["track"])
    assert (astern["offset_s"], astern["aligned_by"]) == (pytest.approx(-camera.LATE_S, abs=0.005), "correlation")
    assert astern["track"]["rms_difference_deg"] < 0.05 and astern["track"]["seen"] == 1
    assert "Videos of the runs" not in results["missing"]
    assert {astern["file"], astern["clip"], astern["track"]["file"]} <= results["sha256"].keys()
    clip = cv2.VideoCapture(str(folder / astern["clip"]))
    assert (folder / astern["clip"]).read_bytes()[:600].count(b"V_VP8") == 1
    assert clip.get(cv2.CAP_PROP_FRAME_COUNT) / clip.get(cv2.CAP_PROP_FPS) == pytest.approx(20, abs=0.3)
    assert " ".join(pages(folder)).count("greatest roll (") == 11
    assert (folder / "report.pdf").read_bytes().count(b"/DCTDecode") >= 12


@pytest.fixture
def filmed(finished, tmp_path, monkeypatch):
    """Makes 12 s of run-002 from 150 s on, or a capsize, and gives the options that track it."""
    roll, scene = (
        read_record(finished / "runs/run-002.h5").channel("roll"),
        Scene(size=(480, 270), focal_px=560, distance_m=2),
    )
    (tmp_path / "b.toml").write_text(BOARD)
    monkeypatch.setattr("basin.video.evidence.CLIP_S", 2.0)

    def options(capsize=False):
        seen = np.arange(96.0) if capsize else np.interp(150.03 + np.arange(96) / 8, roll.time_s, roll.values)
        clip = write_clip(tmp_path / "hand held.mp4", (scene.frame({"roll": each}) for each in seen), 8)
        return [clip, "--camera", scene.camera_file(tmp_path / "c.yml"), "--board", tmp_path / "b.toml", "--json"]

    return options


def test_an_attached_video_is_aligned_and_kept_beside_the_run(basin, finished, filmed):
    before, options = (finished / "runs/run-002.h5").read_bytes(), filmed()
    found = basin("attach", finished, 2, *options).json
    assert (found["file"], found["offset_s"]) == ("videos/run-002-hand held.mp4", pytest.approx(150.03, abs=0.01))
    assert (found["track"]["rms_difference_deg"] < 0.1, found["verdict"]) == (True, "survived")
    assert (finished / "runs/run-002.h5").read_bytes() == before
    assert "already the video of run-002" in basin("attach", finished, 3, *options).err
    # As the source, twelve seconds of roll are no test.
    assert basin("attach", finished, 2, *options, "--motions").json["verdict"] == "inconclusive"
    assert (
        basin("reanalyse", finished / "runs/run-002.h5", "--jobs", 1, "--json").json["runs"][0]["verdict"]
        == "inconclusive"
    )
    assert basin("verify", finished, "--json").json["intact"]


def test_a_capsize_on_video_keeps_a_run_open_aligned_or_not_and_however_it_is_tracked_again(basin, finished, filmed):
    def reasons():
        (campaign,) = basin("reanalyse", finished, "--jobs", 1, "--json").json["campaigns"]
        return str(campaign["reasons"])

    options = filmed(capsize=True)
    assert "It shows a CAPSIZE" in basin("attach", finished, 2, *options).err
    assert "run-002 is inconclusive and not set aside: its video shows a capsize" in reasons()
    assert basin("attach", finished, 2, *options, "--offset", 150, "--motions").json["verdict"] == "capsized"
    assert basin("attach", finished, 2, *options, "--end", 1).json["verdict"] == "inconclusive"


def test_another_runs_video_cannot_be_the_source_and_a_damaged_one_is_no_evidence(basin, finished, filmed, tmp_path):
    assert "cannot be the source" in basin("attach", finished, 5, *filmed(), "--offset", 150, "--motions").err
    whole = write_clip(tmp_path / "a.mkv", (np.full((48, 64), n, np.uint8) for n in range(200))).read_bytes()
    (tmp_path / "a.mkv").write_bytes(whole[: len(whole) // 2])
    assert "cut off" in basin("attach", finished, 5, tmp_path / "a.mkv", "--json").json["failure"]
    (tmp_path / "a.txt").write_text("notes\n" * 500)
    assert basin("attach", finished, 5, tmp_path / "a.txt").status == 2


def test_a_video_can_be_the_only_source_of_motions(basin, calibrated, monkeypatch):
    monkeypatch.setattr(filming, "file_clip", lambda *_: None)
    monkeypatch.setattr(camera, "RATE_HZ", 1.5)
    text = (calibrated / "facility.toml").read_text(encoding="utf-8")
    text = text[: text.index("[[channel]]             # degrees from")]
    text += (
        '[[camera]]\nname = "a"\nsource = "virtual"\ncalibration = "camera.yml"\nboard = "board.toml"\nmotions = true'
    )
    (calibrated / "facility.toml").write_text(text, encoding="utf-8")
    assert basin("run", calibrated, "--count", 1).status == 0
    (row,) = basin("reanalyse", calibrated, "--jobs", 1, "--json").json["runs"]
    assert row["max_roll_deg"] == pytest.approx(
        np.abs(read_record(calibrated / "videos/run-001-track-1.h5").channel("roll").values).max()
    )
    assert "gap of over 1 s" in row["reasons"][0]  # three frames in two seconds are too few


def test_a_dead_camera_does_not_stop_the_run(basin, calibrated):
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        with (calibrated / "facility.toml").open("a") as file:
            file.write(f'[[camera]]\nname = "deck"\nsource = "http://127.0.0.1:{unanswered.getsockname()[1]}/"\n')
        reply = basin("run", calibrated, "--count", 1)
    assert (reply.status, "camera 'deck' has failed" in reply.out, "1 valid of 1" in reply.out) == (0, True, True)
    (entry,) = log.read_log(calibrated.root).events("video")
    assert (entry["file"], bool(entry["failure"])) == (None, True)


def test_the_video_of_a_program_that_died_is_logged_by_the_next(basin, calibrated, monkeypatch):
    with (calibrated / "facility.toml").open("a") as file:
        file.write('[[camera]]\nname = "deck"\nsource = "virtual"\n')
    with monkeypatch.context() as patch:
        patch.setattr(filming.Filming, "log", lambda _: None)
        basin("run", calibrated, "--count", 1)
    video = calibrated / "videos/run-001-deck.mkv"
    video.write_bytes(video.read_bytes()[:200_000])
    assert not basin("verify", calibrated, "--json").json["intact"]
    assert "Videos of the runs" in basin("report", calibrated, "--json").json["missing"]
    assert basin("verify", calibrated, "--json").json["intact"]
    assert json.loads((calibrated / "results.json").read_text())["cases"][0]["runs"][0]["videos"][0]["failure"]


@pytest.mark.parametrize(
    ("camera", "message"),
    [
        ('source = "file:///x"', "device's number"),
        ('source = 0\nboard = "board.toml"', "both calibration and board"),
        ('source = 0\ncalibration = "../c.yml"', "in the campaign's folder"),
    ],
)
def test_a_wrong_camera_is_refused(basin, example, camera, message):
    with (example / "facility.toml").open("a") as file:
        file.write(f'[[camera]]\nname = "a"\n{camera}\n')
    assert message in basin("plan", example).err
