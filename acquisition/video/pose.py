"""Following a board from frame to frame."""

from dataclasses import dataclass

import cv2
import numpy as np

from acquisition.video.board import Board
from acquisition.video.edges import Edges, mapped
from acquisition.video.lens import Lens
from acquisition.video.markers import MarkerSearch

MOST_ERROR_PX = 1.0
LEAST_EDGES = 1.2  # in markers' worth
CLEARLY_WORSE = 2.0  # of the two poses that a flat board allows, by how much one must miss to be ruled out
MOST_SPREAD = 0.025  # of a marker
MEMORY_S = 1.0


@dataclass(frozen=True, eq=False)
class Pose:
    """A point p of the board lies at `rotation` @ p + `position_m` from the camera: x right, y down, z ahead.

    `quality` is 1 for a whole board with sharp edges, and falls with what is hidden and with `error_px`.
    """

    rotation: np.ndarray
    position_m: np.ndarray
    markers: int
    error_px: float
    quality: float


class BoardFollower:
    """`misfits` counts the frames in which the board's markers were read, but did not lie as it says."""

    def __init__(self, board: Board, lens: Lens) -> None:
        self._board, self._lens = board, lens
        self._search, self._edges = MarkerSearch(board), Edges(board, lens)
        self._corners_m = board.corners_m.reshape(-1, 2)
        self._points_m = np.column_stack([self._corners_m, np.zeros(len(self._corners_m))])
        self._fewest = min(2, len(board.ids))
        self._seen: list[tuple[float, np.ndarray, Pose]] = []
        self.misfits = 0
        self._read: set[int] = set()
        self._poses, self._spread_m = 0, 0.0

    def pose(self, image: np.ndarray, time_s: float) -> Pose | None:
        self._seen = [each for each in self._seen[-2:] if time_s - each[0] <= MEMORY_S]
        read = False
        for attempt in ("quick", "thorough", "anywhere") if self._seen else ("anywhere",):
            if attempt == "anywhere":
                markers = self._search.anywhere(image)
            else:
                markers = self._search.near(image, self._expected_px(time_s), thorough=attempt == "thorough")
            if len(markers) >= self._fewest:
                read = True
                if found := self._solved(image, markers):
                    self._seen.append((time_s, *found))
                    return found[1]
        self.misfits += read
        return None

    def doubts(self) -> list[str]:
        """Signs, over all frames, of a board file that nearly fits."""
        board, told = self._board, []
        if unread := [str(marker) for place, marker in enumerate(board.ids) if place not in self._read]:
            told.append(f"markers {', '.join(unread)} were never read: if they are not hidden, the board file is wrong")
        if abs(self._spread_m) > MOST_SPREAD * board.marker_m * self._poses:
            told.append("the markers are not of the size that their spacing gives: check marker_m and gap_m")
        return told

    def _expected_px(self, time_s: float) -> np.ndarray:
        (before_s, before_px, _), (last_s, last_px, _) = self._seen[0], self._seen[-1]
        ahead = min(1.5, (time_s - last_s) / (last_s - before_s)) if last_s > before_s else 0.0
        return last_px + ahead * (last_px - before_px).mean(axis=0)

    def _solved(self, image: np.ndarray, markers: dict[int, np.ndarray]) -> tuple[np.ndarray, Pose] | None:
        board, lens = self._board, self._lens
        seen_px = np.concatenate(list(markers.values()))
        on_board, rays = board.corners_m[list(markers)].reshape(-1, 2), lens.rays(seen_px)
        near = max(2.5, 0.04 * float(np.linalg.norm(seen_px[0] - seen_px[1]))) / lens.matrix[0, 0]
        homography, _ = cv2.findHomography(on_board, rays)
        if homography is None or np.abs(mapped(homography, on_board) - rays).max() > near:
            homography, agree = cv2.findHomography(on_board, rays, cv2.RANSAC, near)
            if homography is None or agree.sum() < max(4 * self._fewest - 1, 0.5 * len(rays)):
                return None
        fit = self._edges.fit(image, homography)
        if fit is None or fit.error_px > MOST_ERROR_PX or fit.share < min(0.6, LEAST_EDGES / len(board.ids)):
            return None
        rays = mapped(fit.homography, self._corners_m)
        fit.measured[list(markers)] = True
        used = fit.measured.repeat(4)  # not what is only extrapolated
        rotation, position_m, miss = self._chosen(self._points_m[used], rays[used], fit.error_px / fit.share**2)
        error_px = float(np.hypot(fit.error_px, miss * lens.matrix[0, 0]))
        if not error_px <= MOST_ERROR_PX + 0.004 * np.ptp(seen_px, axis=0).max():
            return None
        self._read.update(markers)
        self._poses, self._spread_m = self._poses + 1, self._spread_m + fit.spread_m
        return lens.pixels(rays), Pose(rotation, position_m, len(markers), error_px, fit.share / (1 + error_px**2))

    def _chosen(self, points_m: np.ndarray, rays: np.ndarray, noise_px: float) -> tuple[np.ndarray, np.ndarray, float]:
        """A flat board fits two poses, tilted opposite ways. Where both fit, that nearer the last is taken."""
        plain, none = np.eye(3), np.zeros(4)
        count, turns, places, misses = cv2.solvePnPGeneric(points_m, rays, plain, none, flags=cv2.SOLVEPNP_IPPE)
        if not count or not np.isfinite([*turns[0].ravel(), *misses.ravel()]).all():  # as when it is exactly square on
            count, turns, places, misses = cv2.solvePnPGeneric(points_m, rays, plain, none, flags=cv2.SOLVEPNP_SQPNP)
        if not count:
            return plain, np.zeros(3), np.inf
        best, floor = 0, 0.5 * noise_px / self._lens.matrix[0, 0]
        if count > 1 and self._seen and misses.ravel()[1] < CLEARLY_WORSE * misses.ravel()[0] + floor:
            last = self._seen[-1][2].rotation[:, 2]
            best = int(np.argmax([cv2.Rodrigues(turn)[0][:, 2] @ last for turn in turns[:2]]))
        until = (cv2.TERM_CRITERIA_COUNT | cv2.TERM_CRITERIA_EPS, 8, 1e-10)
        turn, place = cv2.solvePnPRefineLM(points_m, rays, plain, none, turns[best], places[best], until)
        rotation, position_m = cv2.Rodrigues(turn)[0], place.ravel()
        fitted = points_m @ rotation.T + position_m
        return rotation, position_m, float(np.sqrt(np.square(fitted[:, :2] / fitted[:, 2:] - rays).sum(axis=1).mean()))
