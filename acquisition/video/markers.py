"""Finding a board's markers in a frame: near where it last was, and else anywhere."""

import cv2
import numpy as np

from acquisition.video.board import DICTIONARIES, Board, dictionary_named

WORKING_SIDE_PX = 40  # a larger marker is shrunk towards this, since its edges are measured afterwards


def find_markers(image: np.ndarray, dictionary: str) -> dict[int, np.ndarray]:
    """The four corners of each, by its number."""
    return _detected(cv2.aruco.ArucoDetector(dictionary_named(dictionary), _settings()), image)


def likely_dictionary(image: np.ndarray) -> tuple[str, list[int]] | None:
    """The one in which most markers are found, if there are several."""
    names = [name for name in DICTIONARIES if not name.endswith(("_50", "_100", "_250"))]
    name, found = max(((name, find_markers(image, name)) for name in names), key=lambda pair: len(pair[1]))
    if len(found) < 2:
        return None
    # Each size of dictionary begins with the smaller ones.
    size = next(size for size in (50, 100, 250, 1000, 10_000) if max(found) < size)
    return name.replace("_1000", f"_{size}"), sorted(found)


def _settings(window_px: int | None = None) -> cv2.aruco.DetectorParameters:
    settings = cv2.aruco.DetectorParameters()
    settings.minMarkerPerimeterRate = 0.1 if window_px else 0.02
    if window_px:
        settings.adaptiveThreshWinSizeMin = settings.adaptiveThreshWinSizeMax = window_px
    else:
        settings.adaptiveThreshWinSizeMin, settings.adaptiveThreshWinSizeMax = 7, 47
        settings.adaptiveThreshWinSizeStep = 20
    return settings


def _detected(detector: cv2.aruco.ArucoDetector, image: np.ndarray) -> dict[int, np.ndarray]:
    corners, ids, _ = detector.detectMarkers(image)
    return {} if ids is None else {int(n): each.reshape(4, 2) for n, each in zip(ids.ravel(), corners, strict=True)}


class MarkerSearch:
    """Gives only the board's own markers, by their place on it."""

    def __init__(self, board: Board) -> None:
        self._board = board
        self._thorough = cv2.aruco.ArucoDetector(board.codes, _settings())
        self._quick = cv2.aruco.ArucoDetector(board.codes, _settings(15))

    def near(self, image: np.ndarray, corners_px: np.ndarray, *, thorough: bool) -> dict[int, np.ndarray]:
        """Around where the board's corners are expected."""
        side_px = float(np.linalg.norm(corners_px[0] - corners_px[1]))
        margin = side_px * (2.0 if thorough else 0.6)
        low = np.maximum(corners_px.min(axis=0) - margin, 0).astype(int)
        high = np.maximum(corners_px.max(axis=0) + margin, 0).astype(int)
        part = image[low[1] : high[1], low[0] : high[0]]
        if min(part.shape) < 16:
            return {}
        if thorough:  # with its contrast spread, against glare and shadow
            part = cv2.createCLAHE(3.0, (3, 3)).apply(cv2.GaussianBlur(part, (3, 3), 0))
        shrink = max(1, int(side_px / WORKING_SIDE_PX + 0.6)) if not thorough else 1
        if shrink > 1:
            part = cv2.resize(part, None, fx=1 / shrink, fy=1 / shrink, interpolation=cv2.INTER_AREA)
        found = _detected(self._thorough if thorough else self._quick, part)
        return self._own({n: (each + 0.5) * shrink - 0.5 + low for n, each in found.items()})

    def anywhere(self, image: np.ndarray) -> dict[int, np.ndarray]:
        return self._own(_detected(self._thorough, image))

    def _own(self, found: dict[int, np.ndarray]) -> dict[int, np.ndarray]:
        return {n - self._board.first_id: each for n, each in found.items() if n in self._board.ids}
