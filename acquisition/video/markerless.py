"""Roll in the picture's plane, from footage without markers.

Each frame is turned back by the last known motion and compared with the first, so that errors do not add up, and so
that the track is believed only while the model still looks as it did there.
"""

from array import array
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import cv2
import numpy as np

from acquisition.errors import RecordError
from acquisition.record import Channel, Record
from acquisition.video.frames import Frame
from acquisition.video.lens import Lens

WINDOW_PX = 21
MARGIN_PX = 48
LEAST_LIKENESS = 0.75  # the correlation of a feature's surroundings with the first frame's
LEAST_AGREEING = 0.4
SIZES = (0.75, 1.33)  # beyond them the model has turned or moved too far for a flat picture
LEAST_SPAN_PX = 30
TELLING_FRAMES = 40
SUDDEN = 0.2  # a fall in correlation
LEAST_SWING_DEG = 0.3


@dataclass(frozen=True, kw_only=True)
class Patch:
    """Two points of the first frame, in pixels: opposite corners of a region, or else marks on the model.

    `heel_deg` is the model's in that frame. Seen from astern, roll to starboard is clockwise.
    """

    points: tuple[float, float, float, float]
    is_region: bool
    heel_deg: float
    from_ahead: bool = False


class _Template:
    def __init__(self, image: np.ndarray, patch: Patch) -> None:
        ends, size = np.array(patch.points).reshape(2, 2), np.array(image.shape[::-1])
        if (ends < 0).any() or (ends > size).any():
            raise RecordError(f"the place given lies outside its frames of {size[0]} × {size[1]}")
        if np.linalg.norm(ends[1] - ends[0]) < LEAST_SPAN_PX:
            raise RecordError(f"the place given must span at least {LEAST_SPAN_PX} pixels")
        self.origin = ends.min(axis=0).astype(int) - MARGIN_PX
        self._size = tuple((np.ptp(ends, axis=0).astype(int) + 2 * MARGIN_PX).tolist())
        self.start = np.array([[1, 0, self.origin[0]], [0, 1, self.origin[1]], [0, 0, 1.0]])
        self._image, ends = self._cut(image, self.start), ends - self.origin
        if patch.is_region:
            mask = np.zeros_like(self._image)
            mask[MARGIN_PX:-MARGIN_PX, MARGIN_PX:-MARGIN_PX] = 1
            found = cv2.goodFeaturesToTrack(
                self._image, 80, 0.03, max(5, min(self._size) // 25), mask=mask, blockSize=7
            )
            ends = np.empty((0, 2)) if found is None else found.reshape(-1, 2)
        looks = [self._look(self._image, point) for point in ends]
        distinct = [n for n, look in enumerate(looks) if _is_distinct(look)]
        self.points, self._looks = ends[distinct].astype(np.float32), [looks[n] for n in distinct]
        self._is_region, self._wider = patch.is_region, 1.0
        self._require_enough()

    def _require_enough(self) -> None:
        self._fewest = max(4, round(LEAST_AGREEING * len(self.points))) if self._is_region else 2
        if len(self.points) < self._fewest:
            raise RecordError("the place given has too little to follow: choose corners or marks on the model")

    def drop_background(self, frames: Iterable[Frame]) -> None:
        """Keeps the features that go along with those that have moved, in the first frames in which some have."""
        along, telling = np.zeros(len(self.points)), 0
        for frame in frames if self._is_region else ():
            cut = self._cut(frame.image, self.start)
            moved, followed = self._flow(cut, 2)
            alike = followed & (self._alike(cut, moved) >= LEAST_LIKENESS)
            if np.count_nonzero(moving := alike & (np.hypot(*(moved - self.points).T) > 2.5)) < 4:
                continue
            change, agree = cv2.estimateAffinePartial2D(self.points[moving], moved[moving], ransacReprojThreshold=1.0)
            if change is not None and agree.sum() >= max(4, 0.6 * moving.sum()):
                along += alike & (np.hypot(*(self.points @ change[:, :2].T + change[:, 2] - moved).T) < 1)
                if (telling := telling + 1) == TELLING_FRAMES:
                    break
        kept = np.flatnonzero(along >= 0.5 * along.max())
        self.points, self._looks = self.points[kept], [self._looks[n] for n in kept]
        self._require_enough()

    def _flow(self, cut: np.ndarray, levels: int) -> tuple[np.ndarray, np.ndarray]:
        window = (WINDOW_PX, WINDOW_PX)
        moved, followed, _ = cv2.calcOpticalFlowPyrLK(
            self._image, cut, self.points, self.points.copy(), winSize=window, maxLevel=levels
        )
        return moved, (followed.ravel() > 0) & ((moved >= 0) & (moved < self._size)).all(axis=1)

    def _alike(self, cut: np.ndarray, moved: np.ndarray) -> np.ndarray:
        looks = (self._look(cut, point) for point in np.clip(moved, 0, np.array(self._size) - 1))
        return np.array([_correlation(*pair) for pair in zip(looks, self._looks, strict=True)])

    def _keeps_surroundings(self, cut: np.ndarray) -> bool:
        """Two marks always fit, even two wrong windows of a row. What lies around them would then change at once."""
        wider = min(
            _correlation(*(self._look(each, p, 2 * MARGIN_PX - 31) for each in (cut, self._image))) for p in self.points
        )
        if wider < self._wider - SUDDEN:
            return False
        self._wider = wider
        return True

    def _cut(self, image: np.ndarray, place: np.ndarray) -> np.ndarray:
        flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        return cv2.GaussianBlur(cv2.warpAffine(image, place[:2], self._size, flags=flags), (0, 0), 0.8)

    def _look(self, image: np.ndarray, point: np.ndarray, side_px: int = WINDOW_PX) -> np.ndarray:
        return cv2.getRectSubPix(image, (side_px, side_px), tuple(point.tolist()), patchType=cv2.CV_32F)

    def found(self, image: np.ndarray, place: np.ndarray) -> tuple[np.ndarray, np.ndarray, float] | None:
        """From a guess: where the template lies in the frame, the points that agree on it, and the quality."""
        for levels in (3, 1, 0):
            cut = self._cut(image, place)
            moved, followed = self._flow(cut, levels)
            good = np.flatnonzero(followed)
            if len(good) < self._fewest:
                return None
            change, agree = cv2.estimateAffinePartial2D(
                self.points[good], moved[good], ransacReprojThreshold=1.0 + levels
            )
            if change is None or not np.isfinite(change).all():
                return None
            place, good = place @ np.vstack([change, [0, 0, 1]]), good[agree.ravel() > 0]
        alike = self._alike(cut, moved)[good]
        good = good[alike >= LEAST_LIKENESS]
        if len(good) < self._fewest or not SIZES[0] < np.hypot(*place[:2, 0]) < SIZES[1]:
            return None
        if np.ptp(self.points[good], axis=0).max() < 0.3 * np.ptp(self.points, axis=0).max():
            return None
        if not (self._is_region or self._keeps_surroundings(cut)):
            return None
        return place, self.points[good], float(alike[alike >= LEAST_LIKENESS].sum() / len(self.points))


def _correlation(one: np.ndarray, other: np.ndarray) -> float:
    return float(cv2.matchTemplate(one, other, cv2.TM_CCOEFF_NORMED)[0, 0])


def _is_distinct(look: np.ndarray) -> bool:
    """Whether it changes in two directions, so that it cannot slide along an edge."""
    slopes = np.array(np.gradient(look)).reshape(2, -1)
    least, most = np.linalg.eigvalsh(slopes @ slopes.T / slopes.shape[1])
    return bool(least > max(1.5, 0.03 * most))


def track_patch(
    frames: Callable[[], Iterable[Frame]], lens: Lens | None, patch: Patch, done: Callable[[float], None]
) -> Record:
    """A sample a frame, which is NaN where the track cannot be trusted. The first frames are gone through twice."""
    times, turns, qualities = array("d"), array("d"), array("d")
    template, last, step = None, np.eye(3), np.eye(3)
    for frame in frames():
        if template is None:
            if lens:
                lens.require_size((frame.image.shape[1], frame.image.shape[0]))
            template = _Template(frame.image, patch)
            template.drop_background(frames())
            last = template.start
        found = template.found(frame.image, step @ last) or template.found(frame.image, last)
        times.append(frame.time_s)
        qualities.append(found[2] if found else 0.0)
        if found:
            place, points, _ = found
            step = place @ np.linalg.inv(last) if turns and not np.isnan(turns[-1]) else np.eye(3)
            turns.append(_turn(points + template.origin, points @ place[:2, :2].T + place[:2, 2], lens))
            last = place
        else:
            turns.append(np.nan)
            step = np.eye(3)
        done(frame.time_s)
    time_s, roll_deg = np.array(times), np.array(turns)
    if not (seen := np.isfinite(roll_deg)).any():
        raise RecordError("it has no frames in the span asked for, or nothing in them that can be followed")
    if np.degrees(np.ptp(roll_deg[seen])) < LEAST_SWING_DEG:
        raise RecordError("what is followed never turns, and may be the background: choose a place within the hull")
    roll_deg[seen] = patch.heel_deg + np.degrees(np.unwrap(roll_deg[seen])) * (-1 if patch.from_ahead else 1)
    notes = ["roll is that in the picture's plane, which is the model's only while the camera looks along it"]
    if not seen[-1]:
        notes.append(
            f"the track cannot be trusted after {time_s[seen][-1]:.2f} s: the model no longer looks as at first"
        )
    channels = (Channel("roll", "deg", roll_deg, time_s), Channel("quality", None, np.array(qualities), time_s))
    return Record(channels, notes=tuple(notes))


def _turn(before: np.ndarray, after: np.ndarray, lens: Lens | None) -> float:
    """Clockwise, in radians."""
    one, other = ((lens.rays(each) if lens else each) @ [1, 1j] for each in (before, after))
    return float(np.angle(np.vdot(one - one.mean(), other - other.mean())))
