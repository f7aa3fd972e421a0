"""A model's motions from a video of its marker board."""

from array import array
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import cv2
import numpy as np

from acquisition.errors import RecordError
from acquisition.record import Channel, Record
from acquisition.video import attitude
from acquisition.video.board import Board
from acquisition.video.frames import Frame
from acquisition.video.lens import Lens
from acquisition.video.markers import likely_dictionary
from acquisition.video.pose import BoardFollower

REFERENCE_EVERY_S = 0.5
MOST_SWAY_DEG = 0.3  # of the camera against the fixed board, or of a model that is said to be still
MOST_HEAVE_NOISE_M = 0.001
_UNITS = {"roll": "deg", "pitch": "deg", "yaw": "deg", "surge": "m", "sway": "m", "heave": "m"}
_POSE = 15  # numbers: rotation, position, quality, markers and error


@dataclass(frozen=True, kw_only=True)
class Still:
    """A span of the video in which the model lies at a known heel and trim."""

    heel_deg: float
    trim_deg: float = 0.0
    start_s: float
    end_s: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Setup:
    """The vertical is that of a fixed `reference` board, else by a `still` model, else by the `camera`'s axes."""

    board: Board
    mounting: attitude.Mounting = field(default_factory=attitude.Mounting)
    camera: np.ndarray = field(default_factory=attitude.LEVEL.copy)
    reference: Board | None = None
    still: Still | None = None


@contextmanager
def _on_one_thread() -> Iterator[None]:
    """On so small a part of a frame, OpenCV's other threads only spin, and take time from the decoder."""
    threads = cv2.getNumThreads()
    cv2.setNumThreads(1)
    try:
        yield
    finally:
        cv2.setNumThreads(threads)


@_on_one_thread()
def track_board(frames: Iterable[Frame], lens: Lens, setup: Setup, done: Callable[[float], None]) -> Record:
    """A sample a frame, which is NaN where the board was not seen. `done` is given each frame's time."""
    follower = BoardFollower(setup.board, lens)
    fixed = setup.reference and BoardFollower(setup.reference, lens)
    times, poses, plumb = array("d"), array("d"), list[np.ndarray]()
    seen, next_fixed_s, frame = False, -np.inf, None
    for frame in frames:
        if not times:
            lens.require_size((frame.image.shape[1], frame.image.shape[0]))
        times.append(frame.time_s)
        if pose := follower.pose(frame.image, frame.time_s):
            poses.extend([*pose.rotation.flat, *pose.position_m, pose.quality, pose.markers, pose.error_px])
            seen = True
        else:
            poses.extend([np.nan] * _POSE)
            if not seen and len(times) in (10, 100, 1000):
                _require_right_board(frame.image, setup, follower.misfits, len(times))
        if fixed and frame.time_s >= next_fixed_s:
            next_fixed_s = frame.time_s + REFERENCE_EVERY_S
            plumb += [found.rotation] if (found := fixed.pose(frame.image, frame.time_s)) else []
        done(frame.time_s)
    if frame is None:
        raise RecordError("it has no frames in the span asked for")
    if not seen:
        _require_right_board(frame.image, setup, 4 * follower.misfits, len(times))
        raise RecordError(f"no board of {setup.board.dictionary} markers was seen in any of its {len(times)} frames")
    record = _record(np.array(times), np.array(poses).reshape(-1, _POSE), np.array(plumb), setup)
    return Record(record.channels, notes=(*follower.doubts(), *record.notes))


def _require_right_board(image: np.ndarray, setup: Setup, misfits: int, frames: int) -> None:
    board = setup.board
    if misfits > frames / 2:
        raise RecordError(
            f"the board's markers are read, but do not lie in {board.columns} columns and {board.rows} rows with a "
            f"gap of {board.gap_m / board.marker_m:.2g} markers: check the board file, and the camera's calibration"
        )
    if not (found := likely_dictionary(image)):
        return
    name, ids = found
    if setup.reference and set(ids) <= set(setup.reference.ids):
        return
    if name.rsplit("_", 1)[0].upper() != "DICT_" + board.dictionary.upper().removeprefix("DICT_").rsplit("_", 1)[0]:
        raise RecordError(f'its markers are not of {board.dictionary}; in the board file, try dictionary = "{name}"')
    if not set(ids) & set(board.ids):
        raise RecordError(f"its markers are numbered from {ids[0]}; in the board file, try first_id = {ids[0]}")


def _record(time_s: np.ndarray, poses: np.ndarray, plumb: np.ndarray, setup: Setup) -> Record:
    seen = np.isfinite(poses[:, 0])
    rotations, notes = poses[seen, :9].reshape(-1, 3, 3), []
    if setup.reference:
        if not len(plumb):
            raise RecordError("the fixed reference board was never seen")
        camera = attitude.camera_by_plumb_board(plumb)
        if (sway_deg := _sway_deg(plumb)) > MOST_SWAY_DEG:
            notes.append(f"the camera turned by {sway_deg:.1f}° against the reference board; roll is off by as much")
    elif still := setup.still:
        inside = (time_s[seen] >= still.start_s) & (time_s[seen] <= still.end_s)
        if not inside.any():
            raise RecordError(
                f"the board is not seen from {still.start_s:g} to {still.end_s:g} s, when the model is still"
            )
        if (sway_deg := _sway_deg(rotations[inside])) > MOST_SWAY_DEG:
            raise RecordError(
                f"the model is not still from {still.start_s:g} to {still.end_s:g} s: it turns by {sway_deg:.1f}°"
            )
        heel = {"heel_deg": still.heel_deg, "trim_deg": still.trim_deg}
        camera = attitude.camera_by_still_model(rotations[inside], setup.mounting, **heel)
    else:
        camera = setup.camera
    channels = []
    for name, values in attitude.motions(rotations, poses[seen, 9:12], camera, setup.mounting).items():
        channels.append(Channel(name, _UNITS[name], every := np.full(len(time_s), np.nan), time_s))
        every[seen] = values
    channels += [
        Channel("quality", None, np.nan_to_num(poses[:, 12]), time_s),
        Channel("markers", None, np.nan_to_num(poses[:, 13]), time_s),
        Channel("error", "px", poses[:, 14], time_s),
    ]
    pitch = np.radians(channels[1].values[seen])
    if (
        len(pitch) > 10
        and (noise_m := np.diff(pitch, 3).std() / 20**0.5 * abs(setup.mounting.centre_m[0])) > MOST_HEAVE_NOISE_M
    ):
        notes.append(
            f"pitch gives heave about {1000 * noise_m:.0f} mm of noise: put the board above the centre of gravity"
        )
    if abs(first_deg := channels[0].values[seen][0]) > 45:
        notes.append(f"the model begins at a roll of {first_deg:.0f}°: check how the board is said to be mounted")
    return Record(tuple(channels), notes=tuple(notes))


def _sway_deg(rotations: np.ndarray) -> float:
    """The range of turning in the board's own plane, where it is measured best."""
    relative = attitude.mean_rotation(rotations).T @ rotations
    turn_deg = np.degrees(np.arctan2(relative[:, 1, 0] - relative[:, 0, 1], relative[:, 0, 0] + relative[:, 1, 1]))
    return float(np.ptp(np.quantile(turn_deg, [0.05, 0.95])))
