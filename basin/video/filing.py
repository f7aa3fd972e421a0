"""Putting videos and their tracks into a campaign, beside the run files and never in them."""

import re
import shutil
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import numpy as np

from acquisition import Channel, Record, RecordError
from acquisition.alignment import agreement, align
from acquisition.run import Run, Signal
from acquisition.runfile import write_run
from acquisition.video.frames import Video, times_path
from basin import __version__
from basin.assessment.footage import TRACKED, VIDEO, Footage, Track, footage_in
from basin.assessment.recorded import Recorded
from basin.campaign.facility import Role
from basin.campaign.log import read_log
from basin.campaign.store import VIDEOS, Store
from basin.control.people import Display
from basin.files import sha256
from basin.video.tracker import Tracker
from survival import InputError

CLOCKS_APART_S = 3.0  # the most by which a camera's frames are late
_ROLES = (Role.ROLL, Role.HEAVE, Role.PITCH)


def film_name(run: str, camera: str, suffix: str = ".mkv") -> str:
    return f"{VIDEOS}/{run}-{camera}{suffix}"


def footage_of(root: Path, run: str, camera: str) -> Footage | None:
    return next(
        (f for f in footage_in(read_log(root)) if (f.run, f.camera.casefold()) == (run, camera.casefold())), None
    )


def log_filmed(store: Store, run: str, camera: str, failure: str | None) -> None:
    """What a camera left of a run, however that ended."""
    file = film_name(run, camera)
    present = tuple(name for name in (file, film_name(run, camera, ".times")) if (store.root / name).is_file())
    try:
        start_s, end_s = Video(store.root / file).span_s()
    except RecordError:
        file, start_s, end_s, failure = "", 0.0, 0.0, failure or "it left no frame that can be read"
    about = {"start_s": start_s, "end_s": end_s, "offset_s": 0.0, "aligned_by": "the clock", "failure": failure}
    store.note(VIDEO, files=present, run=run, camera=camera, file=file or None, **about)


def attach(
    store: Store, run: Recorded, path: Path, *, camera: str | None, offset_s: float | None, retracked: bool
) -> Footage:
    """A copy, once. One that is already there is only given its offset."""
    video, digest, log = Video(path), sha256(path), read_log(store.root)
    for each in footage_in(log):
        if each.file and log.hashes().get(each.file) == digest:
            if each.run != run.name:
                raise InputError(f"{path} is already the video of {each.run}")
            if offset_s is not None and offset_s != each.offset_s:
                if each.track and not retracked:
                    raise InputError(f"{each.file} has a track on its present offset: track it again with the new one")
                store.note(VIDEO, run=each.run, camera=each.camera, offset_s=offset_s, aligned_by="statement")
                each = replace(each, offset_s=offset_s, aligned_by="statement")
            return each
    if path.resolve().is_relative_to((store.root / VIDEOS).resolve()):
        raise InputError(f"{path} lies among the campaign's videos and is none of them: move it out, and attach it")
    name = camera or re.sub(r"[^\w -]+", "_", path.stem)[:60]
    if not re.fullmatch(r"[\w -]{1,60}", name) or footage_of(store.root, run.name, name):
        raise InputError(f"--name must be new for {run.name}, and of letters, digits, spaces, - and _; '{name}' is not")
    file = film_name(run.name, name, path.suffix.lower() if re.fullmatch(r"\.\w{2,4}", path.suffix) else ".video")
    if video.times is not None:
        store.add(Path(file).with_suffix(".times").as_posix(), lambda to: shutil.copyfile(times_path(path), to), "kept")
    start_s, end_s = video.span_s()[0], video.last_s()
    about = {
        "start_s": start_s,
        "end_s": end_s,
        "offset_s": offset_s,
        "aligned_by": None if offset_s is None else "statement",
    }
    details = {"run": run.name, "camera": name, "file": file, "failure": None, **about}
    store.add(file, lambda to: shutil.copyfile(path, to), VIDEO, original=path.name, **details)
    return Footage(**details)  # type: ignore[arg-type]


@dataclass(frozen=True)
class Tracked:
    footage: Footage
    notes: list[str]


def track(
    store: Store, run: Recorded, footage: Footage, tracker: Tracker, display: Display, *, is_source: bool
) -> Tracked:
    """An offset that was stated stands. Otherwise it is found by correlation, or else it is the clock's."""
    assert footage.file is not None
    record = tracker.track(store.root / footage.file, display)
    roll, logged, notes = record.channel("roll"), run.logged(Role.ROLL), list(record.notes)
    offset_s, aligned_by = footage.offset_s, footage.aligned_by
    if logged and aligned_by != "statement":
        try:
            within_s = (
                CLOCKS_APART_S
                if footage.file == film_name(run.name, footage.camera) and offset_s is not None
                else np.inf
            )
            offset_s, aligned_by = align(logged, roll, within_s=within_s).offset_s, "correlation"
        except RecordError as error:
            if offset_s is None:
                raise RecordError(f"{footage.file} is attached, but {error}; if it is right, give --offset S") from None
            notes.append(f"{error}; its offset is left as it was")
    if offset_s is None:
        raise RecordError(f"{footage.file} is attached, but {run.name} has no roll to align it by: give --offset S")
    record = _within(record, offset_s, run)
    roll = record.channel("roll")
    compared = agreement(logged, roll, 0.0) if logged else None
    numbers = [int(m[1]) for name in read_log(store.root).hashes() if (m := re.search(r"track-(\d+)\.h5$", name))]
    found = Track(
        file=f"{VIDEOS}/{run.name}-track-{max(numbers, default=0) + 1}.h5",
        by="marker board" if tracker.board else "the picture alone",
        is_source=is_source,
        seen=float(np.isfinite(roll.values).mean()),
        max_roll_deg=float(np.nanmax(np.abs(roll.values))),
        correlation=compared.correlation if compared else None,
        mean_difference_deg=compared.mean_difference if compared else None,
        rms_difference_deg=compared.rms_difference if compared else None,
        greatest_difference_deg=compared.greatest_difference if compared else None,
    )
    details = {"run": run.name, "camera": footage.camera, "offset_s": offset_s, "aligned_by": aligned_by}
    stored = _as_run(record, run, footage, tracker, offset_s)
    store.add(found.file, lambda to: write_run(to, stored), TRACKED, track=asdict(found), **details)
    return Tracked(replace(footage, offset_s=offset_s, aligned_by=aligned_by, track=found), notes)


def _within(record: Record, offset_s: float, run: Recorded) -> Record:
    """On the run's clock, and only while its logger ran: before and after, the model is in people's hands."""
    spans = [run.content.channel(name).times[[0, -1]] for name in run.content.channels]
    time_s = record.channels[0].times + offset_s
    inside = (time_s >= np.min(spans)) & (time_s <= np.max(spans))
    if np.isfinite(record.channel("roll").values[inside]).sum() < 2:
        raise RecordError(f"with an offset of {offset_s:g} s, the model is not seen while {run.name} lasts")
    return Record(tuple(Channel(each.name, each.unit, each.values[inside], time_s[inside]) for each in record.channels))


def _as_run(record: Record, run: Recorded, footage: Footage, tracker: Tracker, offset_s: float) -> Run:
    signals = {}
    for each in record.channels:
        about = {
            "role": each.name if each.name in _ROLES else "other",
            "unit": each.unit or "",
            "gain": 1.0,
            "offset": 0.0,
        }
        signals[each.name] = Signal(each.values.astype("<f4"), about).timed(each.times, each.rate_hz)  # type: ignore[arg-type]
    kept = ("simulated", "scale", "method", "window_start_s", "window_end_s", "stopped_s")
    attributes = {key: value for key, value in run.content.attributes.items() if key in kept}
    attributes |= {"name": run.name, "kind": "track", "software": f"roro-basin {__version__}"}
    attributes |= {"video": footage.file or "", "video_offset_s": offset_s}
    return Run(attributes=attributes, signals=signals, texts=tracker.texts())
