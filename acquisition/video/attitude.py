"""From a board's pose before the camera to the model's motions from the true vertical.

The model's axes are x forward, y to port and z up. The tank's have z up, and x along the camera's view.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

Facing = Literal["aft", "forward", "port", "starboard", "up"]
# The board's right, down and inward directions, in the model's axes. One that faces up has its top to the bow.
_BOARD_AXES = {
    "aft": [[0, -1, 0], [0, 0, -1], [1, 0, 0]],
    "forward": [[0, 1, 0], [0, 0, -1], [-1, 0, 0]],
    "port": [[-1, 0, 0], [0, 0, -1], [0, -1, 0]],
    "starboard": [[1, 0, 0], [0, 0, -1], [0, 1, 0]],
    "up": [[0, -1, 0], [-1, 0, 0], [0, 0, -1]],
}
LEVEL = np.array(_BOARD_AXES["aft"], dtype=float).T  # a level camera's axes in the tank's


def turned(axis: int, degrees: float) -> np.ndarray:
    """By the right hand, about x, y or z."""
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return np.roll([[1, 0, 0], [0, cos, -sin], [0, sin, cos]], (axis, axis), (0, 1))


def attitude(*, roll_deg: float, pitch_deg: float, yaw_deg: float = 0.0) -> np.ndarray:
    """The model's axes in the tank's. Roll is to starboard, pitch by the stern, and yaw to port."""
    return turned(2, yaw_deg) @ turned(1, -pitch_deg) @ turned(0, roll_deg)


@dataclass(frozen=True, kw_only=True)
class Mounting:
    """`centre_m` is the board's, from the centre of gravity. `turn_deg` is clockwise, as one looks at the board."""

    facing: Facing = "aft"
    centre_m: tuple[float, float, float] = (0.0, 0.0, 0.0)
    turn_deg: float = 0.0

    @property
    def axes(self) -> np.ndarray:
        """The board's in the model's."""
        return np.array(_BOARD_AXES[self.facing], dtype=float).T @ turned(2, self.turn_deg)


def tilted_camera(*, down_deg: float, clockwise_deg: float) -> np.ndarray:
    """The camera's axes in the tank's. It is turned clockwise as one stands behind it."""
    return turned(1, down_deg) @ turned(0, clockwise_deg) @ LEVEL


def mean_rotation(rotations: np.ndarray) -> np.ndarray:
    left, _, right = np.linalg.svd(np.median(rotations, axis=0))
    return left @ right


def camera_by_plumb_board(rotations: np.ndarray) -> np.ndarray:
    """From the poses of a fixed board that hangs plumb and level."""
    return LEVEL @ mean_rotation(rotations).T


def camera_by_still_model(rotations: np.ndarray, mounting: Mounting, *, heel_deg: float, trim_deg: float) -> np.ndarray:
    """From the poses of the model's board while it lies at a known heel and trim."""
    return attitude(roll_deg=heel_deg, pitch_deg=trim_deg) @ mounting.axes @ mean_rotation(rotations).T


def motions(
    rotations: np.ndarray, positions_m: np.ndarray, camera: np.ndarray, mounting: Mounting
) -> dict[str, np.ndarray]:
    """Of the centre of gravity, from where it first was and along its first heading. Angles go on past 180°."""
    model = camera @ rotations @ mounting.axes.T
    centres_m = positions_m @ camera.T - model @ mounting.centre_m
    roll, yaw = np.arctan2(model[:, 2, 1], model[:, 2, 2]), np.unwrap(np.arctan2(model[:, 1, 0], model[:, 0, 0]))
    heading = np.median(yaw[:25])
    moved_m = (centres_m - centres_m[0]) @ turned(2, np.degrees(heading))
    return {
        "roll": np.degrees(np.unwrap(roll)),
        "pitch": np.degrees(np.arcsin(np.clip(model[:, 2, 0], -1, 1))),
        "yaw": np.degrees(yaw - heading),
        **dict(zip(("surge", "sway", "heave"), moved_m.T, strict=True)),
    }
