"""What a camera sees, small enough to send to a browser several times a second."""

import base64
import time
from dataclasses import dataclass

import cv2
import numpy as np

from acquisition.video.capture import Camera, LiveCamera
from basin.control.sight import Sight
from basin.virtual.camera import OVERVIEW, Scene

OLD_S = 2.0
WIDTH = 480


@dataclass(frozen=True)
class Picture:
    """`source` is an address that holds the whole image; where there is none, `caption` says why."""

    source: str
    caption: str


def as_source(image: np.ndarray, width: int) -> str:
    if image.shape[1] > width:
        image = cv2.resize(image, (width, max(1, image.shape[0] * width // image.shape[1])))
    jpeg = cv2.imencode(".jpg", image, [cv2.IMWRITE_JPEG_QUALITY, 75])[1]
    return "data:image/jpeg;base64," + base64.b64encode(jpeg.tobytes()).decode()


def pictures_of(sight: Sight) -> dict[str, Picture]:
    cameras = sight.take.cameras if sight.take else {}
    return {name: _picture(camera, sight) for name, camera in cameras.items()}


def _picture(camera: Camera, sight: Sight) -> Picture:
    """An old frame is never shown as if it were new."""
    if isinstance(camera, LiveCamera):
        if (latest := camera.latest) and time.monotonic() - latest[0] < OLD_S:
            return Picture(as_source(latest[1], WIDTH), "")
    elif sight.tank and (history := sight.tank.history()) and history[1].size:
        hull, (time_s, *motions) = history
        now = (float(np.interp(sight.tank.clock.now_s(), time_s, each)) for each in motions)
        return Picture(as_source(Scene(OVERVIEW, None, hull).drawn(*now), WIDTH), "")
    return Picture("", "NO PICTURE")
