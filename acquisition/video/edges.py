"""Where a board lies in a frame, to a small part of a pixel, from the outer edges of all its markers.

Corners are the first thing that blur, spray or a hand takes away. The edges have hundreds of points, and those that
disagree with the rest are left out.
"""

from dataclasses import dataclass

import cv2
import numpy as np

from acquisition.video.board import Board
from acquisition.video.lens import Lens

MOST_POINTS = 200
ACROSS = np.linspace(-1, 1, 9)
CLOSE = 0.22  # of the reach across an edge: from further off, it is measured again
LEAST_NOISE_PX = 0.04


@dataclass(frozen=True, eq=False)
class Fit:
    """`homography` takes the board to rays. `share` is how much of its edges bears it out.

    `spread_m` is how far the markers' edges lie outside their places, as they do with a wrong gap. `measured`
    says of each marker whether a good part of it was.
    """

    homography: np.ndarray
    error_px: float
    share: float
    spread_m: float
    measured: np.ndarray


def mapped(homography: np.ndarray, points: np.ndarray) -> np.ndarray:
    return cv2.perspectiveTransform(points.reshape(-1, 1, 2), homography).reshape(-1, 2)


class Edges:
    def __init__(self, board: Board, lens: Lens) -> None:
        self._lens, self._unit_m = lens, float(board.size_m.max()) / 2
        self._markers = len(board.ids)
        starts, ends = board.corners_m, np.roll(board.corners_m, -1, axis=1)
        along = np.linspace(0.14, 0.86, max(2, min(12, MOST_POINTS // (4 * len(starts)))))[:, None]
        self._points = (starts[:, :, None] + (ends - starts)[:, :, None] * along).reshape(-1, 2)
        outward = ((ends - starts) @ [[0, -1], [1, 0]] / board.marker_m).repeat(len(along), axis=1).reshape(-1, 2)
        # Across an edge, as far as the next one allows.
        self._reach_m = 0.55 * min(board.marker_m / (board.codes.markerSize + 2), board.gap_m)
        self._both = np.concatenate([self._points, self._points + outward * self._reach_m])
        # How far each point moves outwards under each of the eight changes of a homography, and as white spreads.
        (x, y), (nx, ny) = (self._points / self._unit_m).T, outward.T
        radial = -(nx * x + ny * y)
        self._design = np.column_stack(
            [nx * x, nx * y, nx, ny * x, ny * y, ny, radial * x, radial * y, np.ones(len(x))]
        )

    def fit(self, image: np.ndarray, homography: np.ndarray) -> Fit | None:
        """From one that is right to a pixel or two."""
        for _ in range(4):
            pixels = self._lens.pixels(mapped(homography, self._both))
            middle, across = pixels[: len(self._points)], pixels[len(self._points) :] - pixels[: len(self._points)]
            reach_px = np.hypot(*across.T)
            stretch = np.clip(reach_px, 2.0, 8.0) / np.maximum(reach_px, 1e-3)
            offsets, clean = _crossings(image, middle, across * stretch[:, None])
            if clean.sum() < 16:
                return None
            px_per_unit = float(reach_px.mean()) * self._unit_m / self._reach_m
            offsets = offsets * stretch * self._reach_m / self._unit_m
            design = self._design[clean]
            change, misses, kept = _robust(design, offsets[clean], LEAST_NOISE_PX / px_per_unit)
            step = np.eye(3) + np.append(change[:8], 0).reshape(3, 3)
            close = CLOSE if kept.mean() * clean.mean() > 0.8 else CLOSE / 2  # fewer edges need more care
            scale = np.array([self._unit_m, self._unit_m, 1])
            homography = homography @ (step * np.outer(scale, 1 / scale))
            if np.abs(design[:, :8] @ change[:8]).max() * px_per_unit < close * np.clip(reach_px[0], 2.0, 8.0):
                break
        error_px = float(np.sqrt(np.square(misses[kept]).mean())) * px_per_unit
        clean[clean] = kept
        measured = clean.reshape(self._markers, -1).mean(axis=1) > 0.4
        return Fit(homography, error_px, float(clean.mean()), float(change[8]) * self._unit_m, measured)


def _crossings(image: np.ndarray, middle: np.ndarray, across: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where black turns to white on each line, from −1 to 1, and whether it does so once and clearly."""
    x, y, wide, high = cv2.boundingRect(middle.astype(np.float32))
    left, top = max(0, x - 10), max(0, y - 10)
    part = image[top : max(0, y + high + 10), left : max(0, x + wide + 10)]
    if not part.size:
        return np.zeros(len(middle)), np.zeros(len(middle), dtype=bool)
    places = (middle - (left, top) + ACROSS[:, None, None] * across).astype(np.float32)
    rises = np.diff(cv2.remap(part.astype(np.float32), places, None, cv2.INTER_LINEAR, borderValue=np.nan), axis=0)
    rises[:, np.isnan(rises.sum(axis=0))] = 0  # beyond the frame
    contrast = rises.sum(axis=0)
    usual = np.partition(contrast, len(contrast) * 4 // 5)[len(contrast) * 4 // 5]
    clean = (contrast > max(8.0, 0.3 * usual)) & (np.abs(rises).sum(axis=0) < 1.4 * contrast)
    # Weighted towards the steepest part, so that noise on the flat ends has little say.
    weights = np.maximum(rises - 0.15 * rises.max(axis=0), 0)
    return (ACROSS[1:] + ACROSS[:-1]) @ weights / (2 * weights.sum(axis=0) + 1e-9), clean


def _robust(design: np.ndarray, offsets: np.ndarray, least_noise: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Least squares with Tukey's weights: the solution, what it misses each point by, and the points that count."""
    weighted, steadying = design.T, 1e-6 * np.eye(design.shape[1])
    limit = np.inf
    for _ in range(8):
        solution = cv2.solve(weighted @ design + steadying, (weighted @ offsets)[:, None], flags=cv2.DECOMP_CHOLESKY)[
            1
        ].ravel()
        size = np.abs(offsets - design @ solution)
        before, limit = limit, 4.7 * max(least_noise, 1.48 * np.partition(size, len(size) // 2)[len(size) // 2])
        if limit > 0.93 * before:  # it has settled
            break
        weighted = design.T * np.square(np.maximum(1 - np.square(size / limit), 0))
    return solution, size, size < limit
