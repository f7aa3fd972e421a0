"""Pictures of a run for people to look at: an annotated clip, and stills."""

import math
from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np

from acquisition import RecordError
from acquisition.video.frames import Video
from acquisition.video.writing import write_webm
from basin.assessment.campaign import AssessedRun
from basin.assessment.footage import CLIP, Footage
from basin.campaign.store import Store
from basin.control.people import Display
from basin.video.filing import film_name

CLIP_S, CLIP_WIDTH, MOST_CLIP_RATE_HZ = 20.0, 640, 25.0
STILL_WIDTH = 480
_WHITE, _RED = (255, 255, 255), (30, 38, 179)


def _at_width(image: np.ndarray, width: int) -> np.ndarray:
    height = 2 * max(1, round(image.shape[0] * width / image.shape[1] / 2))
    return cv2.resize(
        image, (width, height), interpolation=cv2.INTER_AREA if width < image.shape[1] else cv2.INTER_CUBIC
    )


def greatest_roll_s(run: AssessedRun) -> float | None:
    """On the run's own clock."""
    time_s = run.measures.roll.max_roll_time_s
    return None if time_s is None else time_s / math.sqrt(run.recorded.number("scale"))


def stills_of(root: Path, footage: Footage, run: AssessedRun) -> list[tuple[str, bytes]]:
    """Captions and JPEGs: at the start, and at the greatest roll if the video is aligned and shows it."""
    assert footage.file is not None
    video, root_of_scale, found = Video(root / footage.file), math.sqrt(run.recorded.number("scale")), []
    if footage.offset_s is None:
        images = [("first frame; not aligned", video.first)]
    else:
        images, peak_s = [], greatest_roll_s(run)
        moments = {"start": max(0.0, footage.start_s + footage.offset_s), "greatest roll": peak_s}
        for what, time_s in moments.items():
            if time_s is not None and (frame := video.frame_at(time_s - footage.offset_s)):
                what += f" ({run.measures.roll.max_roll_deg or 0:.1f}°)" * (what != "start")
                time_s = frame.time_s + footage.offset_s
                images.append((f"{what}, {time_s * root_of_scale:z.0f} s, {_roll(run, time_s)}°", frame.image))
    for caption, image in images:
        found.append(
            (caption, cv2.imencode(".jpg", _at_width(image, STILL_WIDTH), [cv2.IMWRITE_JPEG_QUALITY, 80])[1].tobytes())
        )
    return found


def _roll(run: AssessedRun, time_s: float) -> str:
    roll = run.recorded.roll
    return _figure(roll.time_s, roll.values, time_s, 1.0 / math.sqrt(run.recorded.number("scale")))


def _figure(times_s: np.ndarray | None, values: np.ndarray, time_s: float, longest_gap_s: float) -> str:
    """Dashes where it was not measured."""
    if times_s is None or not 0 < (after := int(np.searchsorted(times_s, time_s - 1e-6))) + (time_s > -1e-6) <= len(
        values
    ):
        return "--"
    around = slice(max(0, after - 1), after + 1)
    value = np.interp(time_s, times_s[around], values[around])
    return f"{value:+z.1f}" if np.isfinite(value) and np.ptp(times_s[around]) <= longest_gap_s else "--"


def write_clip(
    path: Path, root: Path, footage: Footage, run: AssessedRun, span_s: tuple[float, float] | None, display: Display
) -> tuple[float, float]:
    """At the model's own speed. `span_s` is on the run's clock, and by default lies around the greatest roll."""
    if footage.file is None or footage.offset_s is None:
        raise RecordError(f"the video '{footage.camera}' of {footage.run} is not aligned: attach it with --offset S")
    video, offset_s = Video(root / footage.file), footage.offset_s
    first_s, last_s = footage.start_s + offset_s, footage.end_s + offset_s
    if span_s is None:
        middle_s = min(max(greatest_roll_s(run) or 0.0, first_s + CLIP_S / 2), last_s - CLIP_S / 2)
        span_s = (middle_s - CLIP_S / 2, middle_s + CLIP_S / 2)
    start_s, end_s = max(span_s[0], first_s), min(span_s[1], last_s)
    rate_hz = min(round(video.rate_hz, 2) or MOST_CLIP_RATE_HZ, MOST_CLIP_RATE_HZ)

    with display.progress(f"clip of {footage.run}", end_s - start_s) as done:

        def images() -> Iterator[np.ndarray]:
            """A frame is held for as long as no other came, and keeps its own time and figures."""
            count, held = 0, None
            for frame in video.frames(start_s - offset_s, end_s - offset_s, grey=False):
                due = round((frame.time_s + offset_s - start_s) * rate_hz)
                if held is not None:
                    yield from [held] * (due - count)
                if due >= count:
                    held, count = _annotated(frame.image, run, frame.time_s + offset_s), due + 1
                    yield held
                done(frame.time_s + offset_s - start_s)

        if not write_webm(path, images(), rate_hz):
            raise RecordError(
                f"the video runs from {first_s:.1f} to {last_s:.1f} s of {footage.run}, outside that span"
            )
    return start_s, end_s


def file_clip(
    store: Store, footage: Footage, run: AssessedRun, span_s: tuple[float, float] | None, display: Display
) -> str:
    file = film_name(footage.run, f"{footage.camera}.clip", ".webm")
    store.add(
        file,
        lambda to: write_clip(to, store.root, footage, run, span_s, display),
        CLIP,
        run=footage.run,
        camera=footage.camera,
        clip=file,
    )
    return file


def _annotated(image: np.ndarray, run: AssessedRun, time_s: float) -> np.ndarray:
    """The words go above and below the picture, so that they hide nothing."""
    verdict, simulated = run.measures.roll, run.measures.simulated
    full_s = time_s * math.sqrt(run.recorded.number("scale"))
    picture = cv2.copyMakeBorder(_at_width(image, CLIP_WIDTH), 28, 28, 0, 0, cv2.BORDER_CONSTANT, value=(0, 0, 0))
    picture[:28] = _RED if simulated else 0
    mean = _figure(verdict.time_s, verdict.mean_heel_deg, full_s, 1.0)
    words = [
        (8, 20, f"{run.measures.name}: {verdict.outcome.upper()}"),
        (340, 20, "SIMULATED, not evidence" * simulated),
        (8, -9, f"{full_s:.1f} s full scale"),
        (220, -9, f"roll {_roll(run, time_s)} deg"),
        (400, -9, f"mean heel {mean} deg"),
    ]
    for x, y, text in words:
        cv2.putText(picture, text, (x, y % len(picture)), cv2.FONT_HERSHEY_SIMPLEX, 0.55, _WHITE, 1, cv2.LINE_AA)
    return picture
