"""Putting videos into a campaign, beside the run files and never in them."""

import re
import shutil
from dataclasses import replace
from pathlib import Path

from acquisition import RecordError
from acquisition.video.frames import Video, times_path
from basin.assessment.footage import VIDEO, Footage, footage_in
from basin.assessment.recorded import Recorded
from basin.campaign.log import read_log
from basin.campaign.store import VIDEOS, Store
from basin.files import sha256
from survival import InputError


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
    start_s, (end_s, fault) = video.span_s()[0], video.survey()
    if end_s <= start_s:
        raise RecordError(f"{path} is a single picture, not a video")
    if video.times is not None:
        store.add(Path(file).with_suffix(".times").as_posix(), lambda to: shutil.copyfile(times_path(path), to), "kept")
    about = {
        "start_s": start_s,
        "end_s": end_s,
        "offset_s": offset_s,
        "aligned_by": None if offset_s is None else "statement",
    }
    details = {"run": run.name, "camera": name, "file": file, "failure": fault, **about}
    store.add(file, lambda to: shutil.copyfile(path, to), VIDEO, original=path.name, **details)
    return Footage(**details)  # type: ignore[arg-type]
