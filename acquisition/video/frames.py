"""Reading a video's frames, each with its own time."""

import math
import queue
import threading
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

from acquisition.errors import RecordError

TIMES_HEADING = "# roro-basin frame times 1"
MOST_PIXELS = 8192 * 4352
LONGEST_GAP_S = 2.0
AHEAD = 6  # frames


@dataclass(frozen=True, eq=False)
class Frame:
    time_s: float
    image: np.ndarray


def times_path(video: Path) -> Path:
    """Where a video that was recorded here has the time of each frame, which OpenCV cannot write into it."""
    return video.with_suffix(".times")


class Video:
    """`count` and `rate_hz` are what the file declares, and can be 0."""

    def __init__(self, path: Path) -> None:
        if not path.is_file():
            raise RecordError(f"there is no file {path}")
        self.path = path
        capture = self._open()
        found, self.first = capture.read()
        count, rate_hz = (capture.get(key) for key in (cv2.CAP_PROP_FRAME_COUNT, cv2.CAP_PROP_FPS))
        is_text = int(capture.get(cv2.CAP_PROP_FOURCC)).to_bytes(8, "little", signed=True).startswith(b"ansi")
        capture.release()
        if not found or is_text:  # FFmpeg would draw it as a terminal
            raise RecordError(f"{path} holds no frame that can be read: it is damaged, or not a video")
        self.count = int(count) if 0 < count < 1e9 else 0
        self.rate_hz = rate_hz if 0 < rate_hz < 1e5 else 0.0
        self.size = (self.first.shape[1], self.first.shape[0])
        self.times = self._recorded_times()

    def _open(self, *settings: int) -> cv2.VideoCapture:
        capture = cv2.VideoCapture(str(self.path.absolute()), cv2.CAP_FFMPEG, list(settings))
        if not capture.isOpened():
            raise RecordError(f"{self.path} cannot be read as a video: it is cut off, damaged, or of another kind")
        if capture.get(cv2.CAP_PROP_FRAME_WIDTH) * capture.get(cv2.CAP_PROP_FRAME_HEIGHT) > MOST_PIXELS:
            raise RecordError(f"{self.path} has frames larger than 8K, which is the limit")
        return capture

    def _recorded_times(self) -> np.ndarray | None:
        try:
            heading, *lines, _ = times_path(self.path).read_text(encoding="ascii").split("\n")
            return np.array(lines, dtype=float) if heading == TIMES_HEADING else None
        except (OSError, ValueError):
            return None

    def _grey_capture(self) -> cv2.VideoCapture:
        """The decoder's own brightness plane saves a conversion, if it turns out to be one."""
        try:
            found, image = self._open(cv2.CAP_PROP_CONVERT_RGB, 0).read()
        except (RecordError, cv2.error):
            return self._open()
        grey = cv2.cvtColor(self.first, cv2.COLOR_BGR2GRAY)
        same = found and (image.shape, image.dtype) == (grey.shape, grey.dtype) and cv2.absdiff(image, grey).max() < 40
        return self._open(cv2.CAP_PROP_CONVERT_RGB, 0) if same else self._open()

    def frames(self, start_s: float = -math.inf, end_s: float = math.inf, *, grey: bool = True) -> Iterator[Frame]:
        """Decoded a few ahead in another thread. At its end, a video that stops short of its length is refused."""
        waiting: queue.Queue[Frame | BaseException | None] = queue.Queue(AHEAD)
        stop = threading.Event()

        def decode() -> None:
            try:
                for frame in self._decoded(start_s, end_s, grey):
                    waiting.put(frame)
                    if stop.is_set():
                        break
            except BaseException as error:
                waiting.put(error)
            waiting.put(None)

        threading.Thread(target=decode, daemon=True).start()
        item = waiting.get()
        try:
            while isinstance(item, Frame):
                yield item
                item = waiting.get()
            if item:
                raise item
        finally:
            stop.set()
            while item is not None:
                item = waiting.get()

    def _decoded(self, start_s: float, end_s: float, grey: bool) -> Iterator[Frame]:
        capture = self._grey_capture() if grey else self._open()
        number, last_s = self._seek(capture, start_s), -math.inf
        try:
            while capture.grab():
                if self.times is not None and number >= len(self.times):
                    return
                time_s = capture.get(cv2.CAP_PROP_POS_MSEC) / 1000 if self.times is None else float(self.times[number])
                if not time_s > last_s:  # a file without stamps
                    if not self.rate_hz:
                        raise RecordError(f"{self.path} has neither times nor a rate for its frames")
                    time_s = last_s + 1 / self.rate_hz if number else 0.0
                number, last_s = number + 1, time_s
                if time_s >= end_s:
                    return
                if time_s >= start_s and (image := capture.retrieve()[1]) is not None:
                    yield Frame(time_s, cv2.cvtColor(image, cv2.COLOR_BGR2GRAY) if grey and image.ndim == 3 else image)
        finally:
            capture.release()
        declared_s = self.count / self.rate_hz if self.rate_hz and self.times is None else 0.0
        # An AVI file counts its frames exactly, and times them by that count: after one is lost, all come early.
        if self._is_avi() and number < self.count - 1 and 0.97 * declared_s <= last_s < declared_s - 2.5 / self.rate_hz:
            raise RecordError(
                f"{self.path} is damaged: {self.count - number} frames are lost, and later times may be wrong"
            )
        if number < self.count - 2 and last_s < min(0.97 * declared_s, declared_s - 0.3):
            raise RecordError(
                f"{self.path} is cut off or damaged: it ends at {max(last_s, 0):.2f} s of {declared_s:.2f} s. "
                f"To use that, add --end {math.floor(max(last_s, 0) * 10) / 10:g}"
            )

    def _seek(self, capture: cv2.VideoCapture, start_s: float) -> int:
        """To somewhat before that time, and give the number of the frame there."""
        if self.times is not None:
            number = max(0, int(np.searchsorted(self.times, start_s)) - 1)
            return number if number and self.count and capture.set(cv2.CAP_PROP_POS_FRAMES, number) else 0
        if start_s > 2 and capture.set(cv2.CAP_PROP_POS_MSEC, 1000 * (start_s - 2)):
            return max(1, int(capture.get(cv2.CAP_PROP_POS_FRAMES)))
        return 0

    def frame_at(self, time_s: float, *, within_s: float = 1.0) -> Frame | None:
        """The nearest, in colour."""
        best = None
        for frame in self.frames(time_s - within_s, time_s + within_s, grey=False):
            if best and abs(frame.time_s - time_s) > abs(best.time_s - time_s):
                break
            best = frame
        return best

    def span_s(self) -> tuple[float, float]:
        """The times of the first and the last frame, as declared."""
        if self.times is not None and len(self.times):
            return float(self.times[0]), float(self.times[-1])
        return 0.0, self.count / self.rate_hz if self.rate_hz else 0.0

    def survey(self) -> tuple[float, str | None]:
        """Reads it all: the time of its last frame, and what is wrong with it."""
        last_s, fault = None, None
        try:
            for frame in self.frames():
                if last_s is not None and frame.time_s - last_s > LONGEST_GAP_S:
                    fault = fault or f"it has no frame from {last_s:.1f} to {frame.time_s:.1f} s"
                last_s = frame.time_s
        except RecordError:
            fault = f"it is cut off or damaged, and can be read up to {last_s or 0:.1f} s"
        return last_s or 0.0, fault

    def _is_avi(self) -> bool:
        with self.path.open("rb") as file:
            return file.read(12)[8:] == b"AVI "
