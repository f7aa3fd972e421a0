"""Tracking a 1080p clip beside decoding alone and beside OpenCV's detector on whole frames (not on Windows)."""

import statistics
import sys
import tempfile
import time
from pathlib import Path

import cv2
import numpy as np
from commands import measured

from acquisition.video.frames import Video
from acquisition.video.lens import read_lens
from acquisition.video.tracking import track_board
from basin.video.board_file import read_setup

sys.path.append(str(Path(__file__).parents[1] / "tests" / "video"))
from footage import BOARD, GAP_M, MARKER_M, Scene, rough_clip, seaway, write_clip

FRAMES = 480


def decoded(clip: Path) -> None:
    capture = cv2.VideoCapture(str(clip))
    while capture.read()[0]:
        pass


def whole_frames(clip: Path, camera: Path) -> np.ndarray:
    codes, lens = cv2.aruco.getPredefinedDictionary(cv2.aruco.DICT_4X4_50), read_lens(camera)
    board, detector = cv2.aruco.GridBoard((3, 2), MARKER_M, GAP_M, codes), cv2.aruco.ArucoDetector(codes)
    capture, roll_deg = cv2.VideoCapture(str(clip)), []
    while (image := capture.read()[1]) is not None:
        corners, ids, _ = detector.detectMarkers(image)
        roll_deg.append(np.nan)
        if ids is not None and (points := board.matchImagePoints(corners, ids))[0] is not None:
            rotation = cv2.Rodrigues(cv2.solvePnP(*points, lens.matrix, lens.distortion)[1])[0]
            roll_deg[-1] = np.degrees(np.arctan2(rotation[1, 0], rotation[1, 1]))
    return np.array(roll_deg)


def timed(work) -> tuple[float, object]:
    began = time.perf_counter()
    result = work()
    return FRAMES / (time.perf_counter() - began), result


def main(folder: Path) -> None:
    scene, true = Scene(), seaway(np.arange(FRAMES) / 25)
    clip, camera = rough_clip(folder / "rough.mp4", scene, FRAMES), scene.camera_file(folder / "camera.yml")
    (board := folder / "board.toml").write_text(BOARD)
    rounds = [
        (
            timed(lambda: track_board(Video(clip).frames(), read_lens(camera), read_setup(board), lambda _: None)),
            timed(lambda: decoded(clip)),
            timed(lambda: whole_frames(clip, camera)),
        )
        for _ in range(3)
    ]
    ours, decoding, whole = (statistics.median(rate for rate, _ in each) for each in zip(*rounds, strict=True))
    print(f"{ours:.0f} frames a second: {ours / decoding:.0%} of decoding alone, {ours / whole:.1f} times whole frames")
    (_, record), _, (_, peer_deg) = rounds[0]
    errors = {name: record.channel(name).values - true[name] for name in ("roll", "pitch", "heave")}
    for name, error in (errors | {"roll from whole frames": peer_deg - true["roll"]}).items():
        rms, greatest = np.sqrt(np.nanmean(error**2)), np.nanmax(np.abs(error))
        print(f"{name}: RMS {rms:.2g}, greatest {greatest:.2g}, unseen {np.isnan(error).sum()}")

    longer = write_clip(folder / "long.mp4", (frame.image for _ in range(6) for frame in Video(clip).frames()))
    options = ["--camera", camera, "--board", board, "--out", folder / "out.csv"]
    short_mb, long_mb = (measured("-m", "basin", "track", each, *options)[1] for each in (clip, longer))
    print(f"six times as long a clip takes {long_mb / short_mb:.2f} times the memory, {long_mb:.0f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
