"""Boards of ArUco markers. On a board, x runs to the right and y down, from its centre, in metres."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from acquisition.errors import RecordError

DICTIONARIES = sorted({name.upper(): name for name in dir(cv2.aruco) if name.startswith("DICT_")}.values())


def dictionary_named(name: str) -> cv2.aruco.Dictionary:
    known = {each.upper(): each for each in DICTIONARIES}
    if (key := "DICT_" + name.upper().removeprefix("DICT_")) not in known:
        raise RecordError(f"there is no dictionary '{name}'; OpenCV has {', '.join(DICTIONARIES)}")
    return cv2.aruco.getPredefinedDictionary(getattr(cv2.aruco, known[key]))


def marker_cells(dictionary: cv2.aruco.Dictionary, marker: int) -> np.ndarray:
    """A pixel for each cell, with the black border."""
    return cv2.aruco.generateImageMarker(dictionary, marker, dictionary.markerSize + 2)


@dataclass(frozen=True, kw_only=True)
class Board:
    """As OpenCV's `GridBoard`: markers are numbered by rows from the top left, beginning with `first_id`."""

    dictionary: str
    columns: int
    rows: int
    marker_m: float
    gap_m: float
    first_id: int = 0

    def __post_init__(self) -> None:
        if self.ids.stop > (size := len(self.codes.bytesList)):
            raise RecordError(f"it needs markers up to number {self.ids.stop - 1}, and {self.dictionary} has {size}")

    @property
    def codes(self) -> cv2.aruco.Dictionary:
        return dictionary_named(self.dictionary)

    @property
    def ids(self) -> range:
        return range(self.first_id, self.first_id + self.columns * self.rows)

    @property
    def size_m(self) -> np.ndarray:
        return np.array([self.columns, self.rows]) * (self.marker_m + self.gap_m) - self.gap_m

    @cached_property
    def corners_m(self) -> np.ndarray:
        """By marker, its four corners clockwise from the top left."""
        row, column = np.divmod(np.arange(len(self.ids)), self.columns)
        origins = np.column_stack([column, row]) * (self.marker_m + self.gap_m) - self.size_m / 2
        return origins[:, None] + self.marker_m * np.array([[0, 0], [1, 0], [1, 1], [0, 1]])

    def squares(self) -> list[tuple[np.ndarray, float, np.ndarray]]:
        """What is printed: the top left corner, side and cells of each marker."""
        return [
            (corners[0], self.marker_m, marker_cells(self.codes, marker))
            for marker, corners in zip(self.ids, self.corners_m, strict=True)
        ]
