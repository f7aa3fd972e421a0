"""One way to follow the model, as the user's files and options describe it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import cv2

from acquisition import Record, RecordError
from acquisition.video.frames import Video
from acquisition.video.lens import read_lens
from acquisition.video.markerless import Patch, track_patch
from acquisition.video.tracking import track_board
from basin.control.people import Display
from basin.video.board_file import read_setup
from survival import InputError
from survival.inputs import read_text


@dataclass(frozen=True, kw_only=True)
class Tracker:
    """By a `board`, which needs the `camera`'s calibration, or else by a `patch`. Times are the video's own."""

    camera: Path | None = None
    board: Path | None = None
    patch: Patch | None = None
    start_s: float | None = None
    end_s: float | None = None

    def __post_init__(self) -> None:
        if (self.board is None) == (self.patch is None):
            raise InputError("give --board and --camera; or, for footage without markers, --region or --points")
        if self.board and not self.camera:
            raise InputError("a board needs the camera's calibration: give --camera, as basin camera writes it")

    def texts(self) -> dict[str, str]:
        """What a stored track keeps, so that it can be made again."""
        named = {"camera.yml": self.camera, "board.toml": self.board}
        texts = {name: read_text(path, legacy_too=True) for name, path in named.items() if path}
        return texts | ({"patch.txt": repr(self.patch)} if self.patch else {})

    def check(self) -> None:
        self._following()

    def track(self, path: Path, display: Display) -> Record:
        follow, video = self._following(), Video(path)
        first_s, last_s = video.span_s()
        start_s = -math.inf if self.start_s is None else self.start_s
        end_s = math.inf if self.end_s is None else self.end_s
        first_s = max(first_s, start_s)
        try:
            with display.progress(f"tracking {path.name}", max(1.0, min(last_s, end_s) - first_s)) as done:
                return follow(lambda: video.frames(start_s, end_s), lambda time_s: done(time_s - first_s))
        except cv2.error as error:
            raise RecordError(f"{path} could not be tracked ({' '.join(str(error).split())[-200:]})") from None
        except RecordError as error:
            raise RecordError(str(error) if str(path) in str(error) else f"{path}: {error}") from None

    def _following(self) -> Callable[..., Record]:
        lens = read_lens(self.camera) if self.camera else None
        if self.board and lens:
            setup = read_setup(self.board)
            return lambda frames, done: track_board(frames(), lens, setup, done)
        return lambda frames, done: track_patch(frames, lens, self.patch, done)  # type: ignore[arg-type]
