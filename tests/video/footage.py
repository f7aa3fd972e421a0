"""Clips of a board on a moving model, made by casting a ray through each pixel. It shares no code with the tracker."""

from dataclasses import dataclass, field

import cv2
import numpy as np
from scipy.spatial.transform import Rotation

MARKER_M, GAP_M, MARGIN_M = 0.16, 0.04, 0.06
BOARD = 'format = 1\ndictionary = "DICT_4X4_50"\ncolumns = 3\nrows = 2\nmarker_m = 0.16\ngap_m = 0.04\n'
TEXELS_PER_M = 600


def board_picture(first_id=0, dictionary=cv2.aruco.DICT_4X4_50):
    ids = np.arange(first_id, first_id + 6)
    grid = cv2.aruco.GridBoard((3, 2), MARKER_M, GAP_M, cv2.aruco.getPredefinedDictionary(dictionary), ids)
    inner = grid.generateImage((round(0.56 * TEXELS_PER_M), round(0.36 * TEXELS_PER_M)))
    picture = np.pad(inner, round(MARGIN_M * TEXELS_PER_M), constant_values=255)
    return cv2.GaussianBlur(picture * np.float32(0.75) + 25, (0, 0), 0.6)


@dataclass
class Scene:
    """In the tank's axes: x away from the camera, y to its left, z up. The camera is at the origin."""

    size: tuple = (1920, 1080)
    focal_px: float = 2250
    k1: float = -0.25
    k2: float = 0.1
    down_deg: float = 0
    clockwise_deg: float = 0
    distance_m: float = 6
    board_from_g_m: tuple = (0, 0, 0)
    picture: np.ndarray = field(default_factory=board_picture)
    fixed: tuple | None = None  # a picture and its place

    def __post_init__(self):
        self.chance = np.random.default_rng(5)
        width, height = self.size
        self.centre = np.array([width / 2 + 7, height / 2 - 5])
        self.turn = Rotation.from_euler("YX", [self.down_deg, self.clockwise_deg], degrees=True).as_matrix()
        wall = self.chance.uniform(50, 170, (height // 40, width // 40)).astype(np.float32)
        self.wall = cv2.resize(wall, self.size, interpolation=cv2.INTER_CUBIC).astype(np.uint8)
        self.noise = self.chance.normal(0, 3, (height + 64, width)).round().astype(np.int8)

    def camera_file(self, path):
        storage = cv2.FileStorage(str(path), cv2.FILE_STORAGE_WRITE)
        matrix = [[self.focal_px, 0, self.centre[0]], [0, self.focal_px, self.centre[1]], [0, 0, 1]]
        storage.write("camera_matrix", np.array(matrix, dtype=float))
        storage.write("distortion_coefficients", np.array([[self.k1, self.k2, 0, 0, 0.0]]))
        storage.release()
        return path

    def _rays(self, centre_m):
        """Through the pixels around a point."""
        ahead, left, up = self.turn.T @ centre_m
        half = 0.48 * self.focal_px / ahead
        x0, y0 = np.maximum(self.centre - np.array([left, up]) / ahead * self.focal_px - half, 0).astype(int)
        part = np.s_[y0 : min(int(y0 + 2 * half), self.size[1]), x0 : min(int(x0 + 2 * half), self.size[0])]
        v, u = (
            (each - c).astype(np.float32) / self.focal_px
            for each, c in zip(np.ogrid[part], self.centre[::-1], strict=True)
        )
        bent, growth = u * u + v * v, 1
        for _ in range(4):
            straight = bent / growth**2
            growth = 1 + straight * (self.k1 + self.k2 * straight)
        return part, np.dstack([np.ones_like(bent), -u / growth, -v / growth]) @ self.turn.T.astype(np.float32)

    def _painted(self, behind, rays, picture, centre_m, axes):
        local, eye = rays @ axes.astype(np.float32), (-centre_m @ axes).astype(np.float32)
        reach = -eye[0] / local[..., 0]
        right, down = (-(eye[n] + reach * local[..., n]) * TEXELS_PER_M for n in (1, 2))
        places = right + (picture.shape[1] - 1) / 2, down + (picture.shape[0] - 1) / 2
        return cv2.remap(picture, *places, cv2.INTER_LINEAR, dst=behind.copy(), borderMode=cv2.BORDER_TRANSPARENT)

    def _board(self, roll=0, pitch=0, yaw=0, sway=0, heave=0):
        axes = Rotation.from_euler("ZYX", [yaw, -pitch, roll], degrees=True).as_matrix()
        height = -self.distance_m * np.tan(np.radians(self.down_deg))
        return np.array([self.distance_m, sway, height + heave]) + axes @ self.board_from_g_m, axes

    def frame(self, *poses, cover=None, glare=False, spray=0):
        """Several poses blur into one another. `cover` hides that share of the board's box from the left."""
        image = self.wall.copy()
        if self.fixed:
            part, rays = self._rays(place := np.array(self.fixed[1]))
            image[part] = self._painted(image[part].astype(np.float32), rays, self.fixed[0], place, np.eye(3))
        part, rays = self._rays(self._board(**poses[0])[0])
        behind = image[part].astype(np.float32)
        view = sum(self._painted(behind, rays, self.picture, *self._board(**pose)) for pose in poses) / len(poses)
        side = view.shape[1]
        for x, y, r in self.chance.uniform([0, 0, 1], [side, side, side / 70], (spray, 3)):
            cv2.circle(view, (int(x), int(y)), int(r), 235, -1, cv2.LINE_AA)
        if cover:
            view[:, : int(cover * side)] = 90
        if glare:
            y, x = np.ogrid[: view.shape[0], :side]
            view += 190 * np.exp(-((x - 0.68 * side) ** 2 + (y - 0.4 * side) ** 2) / (0.12 * side) ** 2)
        image[part] = cv2.GaussianBlur(view, (0, 0), 1.1 * self.size[0] / 1920 + 0.1).clip(0, 255)
        shift = self.chance.integers(64)
        return cv2.add(image, self.noise[shift : shift + self.size[1]], dtype=cv2.CV_8U)


def write_clip(path, frames, rate_hz=25):
    writer = None
    for frame in frames:
        writer = writer or cv2.VideoWriter(
            str(path), cv2.VideoWriter.fourcc(*"mp4v"), rate_hz, frame.shape[::-1], False
        )
        writer.write(frame)
    writer.release()
    return path


def seaway(time_s):
    def wave(size, period_s, phase=0.0):
        return size * np.sin(2 * np.pi * time_s / period_s + phase)

    roll = 4 + wave(28, 2.3)
    return {"roll": roll, "pitch": wave(2, 1.3), "yaw": wave(4, 5, 1), "sway": wave(0.5, 7), "heave": wave(0.05, 1.27)}


def rough_clip(path, scene, count):
    """Rolling ±28° with an exposure of 8 ms, in spray, with glare and then a third of the board covered."""
    return write_clip(
        path,
        (
            scene.frame(
                *(seaway(n / 25 + part) for part in (-0.003, 0.003)),
                spray=40,
                glare=n % 60 in range(10, 22),
                cover=0.4 if n % 60 in range(30, 45) else None,
            )
            for n in range(count)
        ),
    )
