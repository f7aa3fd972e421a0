"""Filming from a device or a stream while a run lasts. Nothing that goes wrong here reaches the run."""

import queue
import shutil
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Protocol

import cv2
import numpy as np

from acquisition.video.writing import Tape

TIMEOUT_S = 5.0
LEAST_FREE_BYTES = 1 << 30  # the rest of the disk is the logger's
MOST_WAITING = 30


class Camera(Protocol):
    """Neither call raises, and neither waits long for a camera."""

    def begin(self, path: Path, zero_s: float) -> None:
        """Start to film. Frames are timed from `zero_s`, on the clock that the logger was started by."""

    def failure(self) -> str | None:
        """Why it is not filming, so far."""

    def end(self) -> None:
        """Stop. The files are not touched again."""


class LiveCamera:
    """One thread takes frames and stamps them as they arrive, and another writes them; frames that it cannot keep up
    with are dropped. A camera that falls silent is opened again. `latest` is for a screen: the last frame,
    and when it came by `time.monotonic`."""

    def __init__(self, source: int | str, *, size: tuple[int, int] | None = None) -> None:
        self._source, self._size = source, size
        self.latest: tuple[float, np.ndarray] | None = None

    def begin(self, path: Path, zero_s: float) -> None:
        self._failure: str | None = None
        self._stop, self._filmed = threading.Event(), threading.Event()
        frames: queue.Queue[tuple[float, float, np.ndarray]] = queue.Queue(MOST_WAITING)
        self._writing = threading.Thread(target=self._write, args=(path, frames, self._stop), daemon=True)
        self._writing.start()
        threading.Thread(target=self._take, args=(zero_s, frames, self._stop), daemon=True).start()

    def failure(self) -> str | None:
        return self._failure

    def end(self) -> None:
        self._stop.set()
        self._writing.join()
        if not self._filmed.is_set():
            self._failure = self._failure or "it gave no frame"

    def _open(self) -> cv2.VideoCapture:
        if isinstance(self._source, str) and "://" in self._source:
            waits = [cv2.CAP_PROP_OPEN_TIMEOUT_MSEC, cv2.CAP_PROP_READ_TIMEOUT_MSEC]
            return cv2.VideoCapture(
                self._source, cv2.CAP_FFMPEG, [n for key in waits for n in (key, int(1000 * TIMEOUT_S))]
            )
        capture = cv2.VideoCapture(self._source)
        for key, pixels in zip((cv2.CAP_PROP_FRAME_WIDTH, cv2.CAP_PROP_FRAME_HEIGHT), self._size or (), strict=False):
            capture.set(key, pixels)
        return capture

    def _take(self, zero_s: float, frames: queue.Queue[tuple[float, float, np.ndarray]], stop: threading.Event) -> None:
        while not stop.is_set():
            with suppress(cv2.error):
                capture = self._open()
                rate_hz = capture.get(cv2.CAP_PROP_FPS)
                while not stop.is_set() and capture.grab():
                    time_s = time.monotonic() - zero_s
                    if (image := capture.retrieve()[1]) is not None:
                        self.latest = zero_s + time_s, image
                        with suppress(queue.Full):
                            frames.put_nowait((time_s, round(rate_hz, 2) if 1 <= rate_hz <= 240 else 25.0, image))
                capture.release()
            if not stop.is_set():
                lost = f"it fell silent at {time.monotonic() - zero_s:.1f} s"
                self._failure = self._failure or (lost if self._filmed.is_set() else "it does not answer")
                stop.wait(1.0)

    def _write(self, path: Path, frames: queue.Queue[tuple[float, float, np.ndarray]], stop: threading.Event) -> None:
        tape = None
        try:
            try:
                while not (stop.is_set() and frames.empty()):
                    with suppress(queue.Empty):
                        time_s, rate_hz, image = frames.get(timeout=0.1)
                        if shutil.disk_usage(path.parent.parent).free < LEAST_FREE_BYTES:
                            raise OSError(f"less than {LEAST_FREE_BYTES >> 30} GB of the disk is free")
                        tape = tape or Tape(path, rate_hz)
                        tape.add(time_s, image)
                        self._filmed.set()
            finally:
                if tape:
                    tape.close()
        except (OSError, cv2.error) as error:
            self._failure = str(error)
            stop.set()
