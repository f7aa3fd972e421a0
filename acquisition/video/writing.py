"""Writing video: a recording that survives its writer's death, and a clip that browsers play."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import cv2
import numpy as np

from acquisition.video.frames import TIMES_HEADING, times_path


def _writer(path: Path, codec: str, rate_hz: float, image: np.ndarray) -> cv2.VideoWriter:
    size = (image.shape[1], image.shape[0])
    writer = cv2.VideoWriter(str(path.absolute()), cv2.CAP_FFMPEG, cv2.VideoWriter.fourcc(*codec), rate_hz, size)
    if not writer.isOpened():
        raise OSError(f"{path.name} could not be opened for writing")
    return writer


class Tape:
    """MPEG-4 in Matroska, which is readable up to where it was cut. The files are made with the first frame."""

    def __init__(self, path: Path, rate_hz: float) -> None:
        self._path, self._rate_hz = path, rate_hz
        self._writer: cv2.VideoWriter | None = None
        self._last_s = -np.inf

    def add(self, time_s: float, image: np.ndarray) -> None:
        if self._writer is None:
            self._path.parent.mkdir(exist_ok=True)
            self._times = times_path(self._path).open("x", encoding="ascii", newline="\n", buffering=1)
            self._times.write(TIMES_HEADING + "\n")
            self._writer, self._shape = _writer(self._path, "mp4v", self._rate_hz, image), image.shape
        if image.shape != self._shape:
            raise OSError("the size of its frames changed")
        self._last_s = max(time_s, self._last_s + 1e-4)  # two can come within one tick of the clock
        self._times.write(f"{self._last_s:.4f}\n")
        self._writer.write(image)

    def close(self) -> None:
        if self._writer is not None:
            self._writer.release()
            self._times.close()
            with self._path.open("r+b") as written:
                os.fsync(written.fileno())


def write_webm(path: Path, images: Iterator[np.ndarray], rate_hz: float) -> int:
    """VP8, which OpenCV writes seven times as fast as VP9. Gives the number of frames."""
    partial, writer, count = path.with_name(f"{path.stem}.partial.webm"), None, 0
    try:
        for count, image in enumerate(images, 1):  # noqa: B007
            if writer is None:
                with _without_stderr():  # it complains of the codec's tag, and then does right
                    writer = _writer(partial, "VP80", rate_hz, image)
            writer.write(image)
        if writer is not None:
            writer.release()
            partial.replace(path)
        return count
    finally:
        if writer is not None:
            writer.release()
        partial.unlink(missing_ok=True)


@contextmanager
def _without_stderr() -> Iterator[None]:
    kept = os.dup(2)
    try:
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), 2)
        yield
    finally:
        os.dup2(kept, 2)
        os.close(kept)
