"""A level camera astern of the virtual model, on a carriage that follows its drift."""

from pathlib import Path

import cv2
import numpy as np

from acquisition.video.attitude import LEVEL, attitude
from acquisition.video.lens import Lens
from acquisition.video.tracking import Setup
from acquisition.video.writing import Tape
from basin.virtual.bodies import Size
from basin.virtual.tank import VirtualTank

LATE_S = 0.12  # a frame's stamp after its exposure
RATE_HZ, OVERVIEW_RATE_HZ = 8.0, 1.0  # as few as will do, since each frame costs the demo time
OVERVIEW = Lens(np.array([[400.0, 0, 160], [0, 400, 90], [0, 0, 1]]), np.zeros(5), (320, 180))
TEXELS = 12  # to a marker's cell
_MARK = (30, 38, 179)
_WALL, _WATER, _HULL, _BAND = (190, 186, 178), (128, 96, 44), (60, 190, 232), (40, 44, 60)


class VirtualCamera:
    """It draws a run once that has ended, from the motions that the tank kept."""

    def __init__(self, tank: VirtualTank, lens: Lens | None, setup: Setup | None) -> None:
        self._tank, self._lens, self._setup = tank, lens or OVERVIEW, setup
        self._failure: str | None = None

    def begin(self, path: Path, zero_s: float) -> None:
        self._path, self._zero_s, self._failure = path, zero_s, None

    def failure(self) -> str | None:
        return self._failure

    def end(self) -> None:
        if not (filmed := self._tank.history()):
            self._failure = "it gave no frame"
            return
        hull, (time_s, *motions) = filmed
        rate_hz, scene = RATE_HZ if self._setup else OVERVIEW_RATE_HZ, Scene(self._lens, self._setup, hull)
        shown_s = np.arange(self._zero_s, time_s[-1], 1 / rate_hz)
        tape = Tape(self._path, rate_hz)
        try:
            try:
                for now_s, *state in zip(shown_s, *(np.interp(shown_s, time_s, each) for each in motions), strict=True):
                    tape.add(now_s - self._zero_s + LATE_S, scene.drawn(*state))
            finally:
                tape.close()
        except OSError as error:
            self._failure = str(error)


class Scene:
    def __init__(self, lens: Lens, setup: Setup | None, hull: Size) -> None:
        self._lens, self._setup, self._depth_m = lens, setup, 0.5 * hull.draught_m
        width, height = lens.size or tuple(2 * round(each) for each in lens.matrix[:2, 2])
        self._blank = np.full((height, width, 3), _WALL, np.uint8)
        cv2.putText(self._blank, "SIMULATED", (6, 16), cv2.FONT_HERSHEY_SIMPLEX, 0.5, _MARK, 1, cv2.LINE_AA)
        half, keel, top = hull.breadth_m / 2, -1.5 * hull.draught_m, 0.8 * hull.draught_m
        section = [
            (half, top),
            (half, 0.8 * keel),
            (0.8 * half, keel),
            (-0.8 * half, keel),
            (-half, 0.8 * keel),
            (-half, top),
        ]
        band = [(0.9 * half, 0.5 * top), (0.9 * half, 0.1 * top), (-0.9 * half, 0.1 * top), (-0.9 * half, 0.5 * top)]
        aft_m = setup.mounting.centre_m[0] if setup else -hull.length_m / 2
        self._shapes = [
            (np.array([(aft_m, y, z) for y, z in each]), colour) for each, colour in ((section, _HULL), (band, _BAND))
        ]
        high_m = top
        if setup:
            self._picture, corners_m = _printed(setup)
            self._board_m = np.column_stack([corners_m, np.zeros(4)]) @ setup.mounting.axes.T + setup.mounting.centre_m
            high_m = max(top, self._board_m[:, 2].max())
        self._eye_m = np.array(
            [aft_m - 1.35 * (high_m - keel) * lens.matrix[1, 1] / height, 0, (high_m + keel) / 2 + 0.04]
        )
        self._aft_m = aft_m

    def _pixels(self, points_m: np.ndarray) -> np.ndarray:
        seen = (points_m - self._eye_m) @ LEVEL
        return self._lens.pixels(seen[:, :2] / seen[:, 2:])

    def drawn(self, roll_deg: float, heave_m: float, pitch_deg: float, wave_m: float) -> np.ndarray:
        image, axes = self._blank.copy(), attitude(roll_deg=roll_deg, pitch_deg=pitch_deg)
        for points_m, colour in self._shapes:
            outline = self._pixels(points_m @ axes.T + [0, 0, heave_m])
            cv2.fillConvexPoly(image, np.rint(16 * outline).astype(np.int32), colour, cv2.LINE_AA, 4)
        if self._setup:
            corners = self._pixels(self._board_m @ axes.T + [0, 0, heave_m])
            low = np.clip(corners.min(axis=0).astype(int), 0, np.array(image.shape[1::-1]) - 1)
            part = image[
                low[1] : max(low[1], int(corners[:, 1].max())) + 2, low[0] : max(low[0], int(corners[:, 0].max())) + 2
            ]
            high, wide = self._picture.shape[:2]
            own = np.array([[0, 0], [wide, 0], [wide, high], [0, high]], np.float32) - 0.5
            warp = cv2.getPerspectiveTransform(own, (corners - low).astype(np.float32))
            part[:] = cv2.warpPerspective(
                self._picture, warp, part.shape[1::-1], part.copy(), borderMode=cv2.BORDER_TRANSPARENT
            )
        surface = int(self._pixels(np.array([[self._aft_m, 0, wave_m - self._depth_m]]))[0, 1])
        cv2.rectangle(image, (0, surface), image.shape[1::-1], _WATER, -1)
        return image


def _printed(setup: Setup) -> tuple[np.ndarray, np.ndarray]:
    """The board with a white margin, softened as a lens would; and the corners of that picture on the board."""
    board = setup.board
    texel_m = board.marker_m / (board.codes.markerSize + 2) / TEXELS
    half_m = board.size_m / 2 + max(board.gap_m, board.marker_m / 4)
    size = np.rint(2 * half_m / texel_m).astype(int)
    picture = np.full(size[::-1], 235, np.uint8)
    for corner_m, _, cells in board.squares():
        x, y = np.rint((corner_m + half_m) / texel_m).astype(int)
        marker = np.kron(np.where(cells, 235, 25), np.ones((TEXELS, TEXELS)))
        picture[y : y + len(marker), x : x + len(marker)] = marker
    soft = cv2.cvtColor(cv2.GaussianBlur(picture, (0, 0), TEXELS / 7), cv2.COLOR_GRAY2BGR)
    return soft, np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) * size * texel_m - half_m
