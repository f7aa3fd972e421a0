"""Calibrating a camera from views of a chessboard or a ChArUco board."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import cv2
import numpy as np

from acquisition.errors import RecordError
from acquisition.video.board import dictionary_named, marker_cells
from acquisition.video.frames import Video
from acquisition.video.lens import Lens

FEWEST_VIEWS, MOST_FROM_VIDEO = 5, 60
LEAST_TILT_DEG = 10.0
_PICTURES = (b"\xff\xd8\xff", b"\x89PNG", b"BM", b"II*\0", b"MM\0*")


@dataclass(frozen=True, kw_only=True)
class Target:
    """`columns` and `rows` count a chessboard's inner corners, or the squares of a ChArUco board."""

    columns: int
    rows: int
    square_m: float
    dictionary: str | None = None
    marker_m: float | None = None

    @cached_property
    def _charuco(self) -> list[cv2.aruco.CharucoBoard]:
        """As it is laid out now, and as OpenCV before 4.6 did with an even number of rows."""
        assert self.dictionary is not None
        codes, marker_m = dictionary_named(self.dictionary), self.marker_m or 0.7 * self.square_m
        if marker_m >= self.square_m or self.columns * self.rows // 2 > len(codes.bytesList):
            raise RecordError("the markers must be smaller than the squares, and no more than the dictionary has")
        boards = [cv2.aruco.CharucoBoard((self.columns, self.rows), self.square_m, marker_m, codes) for _ in range(2)]
        boards[1].setLegacyPattern(True)
        return boards[: 2 - self.rows % 2]

    def find(self, image: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
        """Its corners on the board and in the picture."""
        if self.dictionary is None:
            return self._find_chessboard(image)
        for board in self._charuco:
            corners, ids, *_ = cv2.aruco.CharucoDetector(board).detectBoard(image)
            if ids is not None and len(ids) >= 8 and not board.checkCharucoCornersCollinear(ids):
                return np.array(board.getChessboardCorners())[ids.ravel().astype(int)], corners.reshape(-1, 2)
        return None

    def _find_chessboard(self, image: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
        shrink = max(1.0, max(image.shape) / 1600)
        small = cv2.resize(image, None, fx=1 / shrink, fy=1 / shrink, interpolation=cv2.INTER_AREA)
        flags = cv2.CALIB_CB_ADAPTIVE_THRESH | cv2.CALIB_CB_NORMALIZE_IMAGE | cv2.CALIB_CB_FAST_CHECK
        found, corners = cv2.findChessboardCorners(small, (self.columns, self.rows), flags=flags)
        if not found:
            return None
        corners = ((corners.reshape(-1, 1, 2) + 0.5) * shrink - 0.5).astype(np.float32)
        half = int(np.clip(0.55 * np.linalg.norm(np.diff(corners[:, 0], axis=0), axis=1).min(), 2, 11 * shrink))
        until = (cv2.TERM_CRITERIA_COUNT | cv2.TERM_CRITERIA_EPS, 30, 0.001)
        corners = cv2.cornerSubPix(image, corners, (half, half), (-1, -1), until)
        places = [(x * self.square_m, y * self.square_m, 0) for y in range(self.rows) for x in range(self.columns)]
        return np.array(places, np.float32), corners.reshape(-1, 2)

    def squares(self) -> list[tuple[np.ndarray, float, np.ndarray]]:
        """What is printed, as `Board.squares` gives it."""
        across, down = (each + (self.dictionary is None) for each in (self.columns, self.rows))
        places = [(x, y) for y in range(down) for x in range(across) if (x + y) % 2 == 0]
        squares = [(np.array(place) * self.square_m, self.square_m, np.zeros((1, 1), np.uint8)) for place in places]
        for board in self._charuco[:1] if self.dictionary else ():
            for marker, corners in enumerate(board.getObjPoints()):
                cells = marker_cells(board.getDictionary(), marker)
                squares.append((np.array(corners).reshape(4, 3)[0, :2], board.getMarkerLength(), cells))
        return squares


@dataclass(frozen=True, eq=False, kw_only=True)
class Calibrated:
    """Errors are RMS distances in pixels. `covered` is the share of the frame in which corners were seen."""

    lens: Lens
    error_px: float
    view_errors_px: dict[str, float]
    focal_deviation_px: float
    covered: float
    passed_over: list[str]


def views_in(paths: Iterable[Path]) -> Iterator[tuple[str, np.ndarray]]:
    """Each picture, and frames from all through each video, by name and in grey."""
    for path in paths:
        if not path.is_file():
            raise RecordError(f"there is no file {path}")
        with path.open("rb") as file:
            is_picture = file.read(4).startswith(_PICTURES)
        if not is_picture:
            video = Video(path)
            for number, frame in enumerate(video.frames()):
                if number % (video.count // MOST_FROM_VIDEO + 1) == 0:
                    yield f"{path.name} at {frame.time_s:.2f} s", frame.image
        elif (image := cv2.imdecode(np.fromfile(path, np.uint8), cv2.IMREAD_GRAYSCALE)) is None:
            raise RecordError(f"{path} is a damaged picture")
        else:
            yield path.name, image


def calibrate_lens(views: Iterable[tuple[str, np.ndarray]], target: Target) -> Calibrated:
    names, on_board, in_picture, passed_over = list[str](), list[np.ndarray](), list[np.ndarray](), list[str]()
    size = None
    for name, image in views:
        if (size := size or (image.shape[1], image.shape[0])) != (image.shape[1], image.shape[0]):
            raise RecordError(f"{name} is {image.shape[1]} × {image.shape[0]}, and the first is {size[0]} × {size[1]}")
        if found := target.find(image):
            names.append(name)
            on_board.append(found[0])
            in_picture.append(found[1])
        else:
            passed_over.append(name)
    if size is None or len(names) < FEWEST_VIEWS:
        counted = "inner corners" if target.dictionary is None else f"squares, of {target.dictionary}"
        raise RecordError(
            f"a board of {target.columns} × {target.rows} {counted} was found in {len(names)} of "
            f"{len(names) + len(passed_over)} views, and {FEWEST_VIEWS} are needed"
        )
    try:
        error_px, matrix, distortion, turns, _, deviations, _, errors = cv2.calibrateCameraExtended(
            on_board, in_picture, size, np.eye(3), np.zeros(5)
        )
    except cv2.error:
        raise RecordError("these views do not fix the camera: show the board at many angles and places") from None
    normals = np.array([cv2.Rodrigues(turn)[0][:, 2] for turn in turns])
    if np.degrees(np.arccos(np.abs(normals @ normals.T).min().clip(0, 1))) < LEAST_TILT_DEG:
        raise RecordError("the board faces the same way in all views, which leaves the focal length open: tilt it")
    hull = cv2.convexHull(np.concatenate(in_picture).astype(np.float32))
    return Calibrated(
        lens=Lens(matrix, distortion.ravel(), size),
        error_px=error_px,
        view_errors_px=dict(zip(names, errors.ravel().tolist(), strict=True)),
        focal_deviation_px=float(deviations.ravel()[0]),
        covered=cv2.contourArea(hull) / (size[0] * size[1]),
        passed_over=passed_over,
    )
