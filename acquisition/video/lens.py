"""A camera's calibration, in OpenCV's own YAML."""

import re
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

from acquisition.errors import RecordError
from acquisition.readers.text import read_text

FORMAT = 1
MOST_BYTES = 1 << 20
_CLOSE = (cv2.TERM_CRITERIA_COUNT | cv2.TERM_CRITERIA_EPS, 30, 1e-4)


@dataclass(frozen=True, eq=False)
class Lens:
    """`size` is the width and height of the frames that it was calibrated on, if its file says."""

    matrix: np.ndarray
    distortion: np.ndarray
    size: tuple[int, int] | None = None

    def require_size(self, size: tuple[int, int]) -> None:
        told = f"the video's frames are {size[0]} × {size[1]}: calibrate at that size, with the same zoom"
        if self.size is not None and self.size != size:
            raise RecordError(f"the camera file is for frames of {self.size[0]} × {self.size[1]}, and {told}")
        centre = self.matrix[:2, 2]
        if self.size is None and (np.abs(centre / size - 0.5) > 0.12).any():
            raise RecordError(f"the camera file has its centre at ({centre[0]:.0f}, {centre[1]:.0f}), and {told}")

    def rays(self, pixels: np.ndarray) -> np.ndarray:
        """x/z and y/z of each point, without distortion."""
        points = pixels.reshape(-1, 1, 2).astype(float)
        ideal = cv2.undistortImagePoints(points, self.matrix, self.distortion, None, _CLOSE).reshape(-1, 2)
        return (ideal - self.matrix[:2, 2]) / self.matrix.diagonal()[:2]

    def pixels(self, rays: np.ndarray) -> np.ndarray:
        k = self.distortion
        if len(k) > 5:
            points = np.column_stack([rays, np.ones(len(rays))])
            return cv2.projectPoints(points, np.zeros(3), np.zeros(3), self.matrix, k)[0].reshape(-1, 2)
        # The usual five terms, as complex numbers: OpenCV would work out derivatives too, ten times as slowly.
        z = rays[:, 0] + 1j * rays[:, 1]
        r2, tangential = (z * z.conj()).real, k[3] + 1j * k[2]
        z = z * (1 + r2 * (k[0] + r2 * (k[1] + r2 * k[4]))) + 2 * tangential * r2 + tangential.conjugate() * z * z
        return z.view(float).reshape(-1, 2) * self.matrix.diagonal()[:2] + self.matrix[:2, 2]

    def as_yaml(self, error_px: float) -> str:
        assert self.size is not None
        storage = cv2.FileStorage(".yml", cv2.FILE_STORAGE_WRITE | cv2.FILE_STORAGE_MEMORY)
        storage.write("format", FORMAT)
        storage.write("image_width", self.size[0])
        storage.write("image_height", self.size[1])
        storage.write("camera_matrix", self.matrix)
        storage.write("distortion_coefficients", self.distortion.reshape(-1, 1))
        storage.write("avg_reprojection_error", error_px)
        return storage.releaseAndGetString()


def read_lens(path: Path) -> Lens:
    """Only four keys are needed, so they are picked out as text: OpenCV's parser refuses what an editor has saved."""
    if not path.is_file():
        raise RecordError(f"there is no camera file {path}")
    if path.stat().st_size > MOST_BYTES:
        raise RecordError(f"{path} is larger than 1 MB, and cannot be a camera file")
    text = re.sub(r"#.*", "", read_text(path).decode(errors="replace"))

    def numbers(key: str) -> np.ndarray:
        lists = r"(?:[^\[]{0,200}?data\W*?:)?\s*(\[[-+.,\deE\s\[\]]*\]|(?:(?:-\s+)+[-+.\deE]+\s*)+)"
        found = re.search(rf"\b{key}\"?\s*:{lists}", text)
        try:
            values = np.array(re.findall(r"-?[^-\s,\[\]][^\s,\[\]]*", found[1] if found else ""), dtype=float)
        except ValueError:
            values = np.empty(0)
        if not len(values) or not np.isfinite(values).all():
            raise RecordError(f"{path} has no {key} of numbers: it must be OpenCV's YAML, as basin camera writes it")
        return values

    def whole(key: str) -> int | None:
        return int(found[1]) if (found := re.search(rf"\b{key}\"?\s*:[\s\"']*(\d{{1,6}})", text)) else None

    if (whole("format") or FORMAT) != FORMAT:
        raise RecordError(f"{path} has format {whole('format')}; a later roro-basin is needed to read it")
    if re.search(r"fisheye_model\s*:\s*1|equidistant", text):
        raise RecordError(f"{path} is of a fisheye model, which is not read: calibrate with basin camera")
    matrix, distortion = numbers("camera_matrix"), numbers("distortion_coefficients")
    if len(matrix) != 9 or min(matrix[0], matrix[4]) < 10 or matrix[8] != 1 or matrix[6:8].any():
        raise RecordError(f"{path}: camera_matrix must be [fx, 0, cx, 0, fy, cy, 0, 0, 1]")
    if len(distortion) not in (4, 5, 8, 12, 14):
        raise RecordError(f"{path}: there must be 4, 5, 8, 12 or 14 distortion_coefficients, not {len(distortion)}")
    width, height = whole("image_width"), whole("image_height")
    distortion = np.pad(distortion, (0, max(0, 5 - len(distortion))))
    return Lens(matrix.reshape(3, 3), distortion, (width, height) if width and height else None)
