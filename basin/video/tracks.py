"""A video's track in a campaign: on the run's clock, compared with its logger, and stored beside it."""

import re
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from acquisition import Channel, Record, RecordError
from acquisition.alignment import LEAST_CORRELATION, agreement, align
from acquisition.run import Run, Signal
from acquisition.runfile import write_run
from basin import __version__
from basin.assessment.footage import TRACKED, VIDEO, Footage, Track
from basin.assessment.recorded import Recorded
from basin.assessment.signals import roll_verdict
from basin.campaign.channels import Role
from basin.campaign.folder import Campaign
from basin.campaign.log import read_log
from basin.campaign.store import VIDEOS, Store
from basin.control.people import Display
from basin.video.filing import film_name
from basin.video.tracker import Tracker
from survival import Outcome
from survival.modeltest.methods import ROLL_LIMIT_DEG

CLOCKS_APART_S = 3.0  # the most by which a camera's frames are late
_ROLES = (Role.ROLL, Role.HEAVE, Role.PITCH)


@dataclass(frozen=True)
class Tracked:
    footage: Footage
    notes: list[str]


def track(
    store: Store,
    campaign: Campaign,
    run: Recorded,
    footage: Footage,
    tracker: Tracker,
    display: Display,
    *,
    is_source: bool,
) -> Tracked:
    assert footage.file is not None
    record = tracker.track(store.root / footage.file, display)
    roll, logged, notes = record.channel("roll"), run.logged(Role.ROLL), list(record.notes)
    if abs(first_deg := roll.values[np.isfinite(roll.values)][0]) > 2 * ROLL_LIMIT_DEG:
        raise RecordError(
            f"{footage.file} begins at a roll of {first_deg:.0f}°: check the board's mounting, or give --start"
        )
    try:
        offset_s, aligned_by = _offset(footage, logged, roll, notes)
    except RecordError as error:
        seen: dict[str, Any] = {"failure": f"it is not aligned: {error}"} if logged else {}
        if seen_deg := _capsize_deg(campaign, roll, logged):
            seen["unaligned_capsize_deg"] = seen_deg
        store.note(VIDEO, run=run.name, camera=footage.camera, **seen)
        told = f" It shows a CAPSIZE, with a roll of {seen_deg:.0f}°." if seen_deg else ""
        raise RecordError(
            f"{footage.file} is attached, but {error}; if it is this run's, give --offset S.{told}"
        ) from None
    record = _within(record, offset_s, run)
    roll = record.channel("roll")
    compared, seen_deg = agreement(logged, roll, 0.0) if logged else None, _capsize_deg(campaign, roll, logged)
    unlike = logged and (compared is None or compared.correlation < LEAST_CORRELATION)
    if is_source and unlike and not seen_deg and _is_sound(campaign, run):
        raise RecordError(
            f"the roll in {footage.file} is not like the logger's, which is sound: it cannot be the source"
        )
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
    details: dict[str, Any] = {
        "run": run.name,
        "camera": footage.camera,
        "offset_s": offset_s,
        "aligned_by": aligned_by,
    }
    if seen_deg and seen_deg > (footage.capsize_deg or 0):
        details["capsize_deg"] = seen_deg
    if (footage.failure or "").startswith("it is not aligned"):
        details["failure"] = None
    stored = _as_run(record, run, footage, tracker, offset_s)
    store.add(found.file, lambda to: write_run(to, stored), TRACKED, track=asdict(found), **details)
    return Tracked(replace(footage, **details, track=found), notes)


def _offset(footage: Footage, logged: Channel | None, roll: Channel, notes: list[str]) -> tuple[float, str | None]:
    """One that was stated stands. Otherwise it is found by correlation, or else it is the clock's."""
    if logged and footage.aligned_by != "statement":
        filmed_here = footage.file == film_name(footage.run, footage.camera) and footage.offset_s is not None
        try:
            return align(logged, roll, within_s=CLOCKS_APART_S if filmed_here else np.inf).offset_s, "correlation"
        except RecordError as error:
            if footage.offset_s is None:
                raise
            notes.append(f"{error}; its offset is left as it was")
    if footage.offset_s is None:
        raise RecordError(f"{footage.run} has no roll to align it by")
    return footage.offset_s, footage.aligned_by


def _outcome(campaign: Campaign, roll: Channel, window_s: tuple[float, float] | None) -> Outcome:
    readings = campaign.settings.readings
    return roll_verdict(
        roll, scale=campaign.scale, method=campaign.method.name, window_s=window_s, readings=readings
    ).outcome


def _is_sound(campaign: Campaign, run: Recorded) -> bool:
    logged = run.logged(Role.ROLL)
    return logged is not None and _outcome(campaign, logged, run.window_s) is not Outcome.INCONCLUSIVE


def _capsize_deg(campaign: Campaign, roll: Channel, logged: Channel | None) -> float | None:
    """Its greatest roll, if it is a capsize, or passes the limit where the logger does not."""
    greatest_deg = float(np.nanmax(np.abs(roll.values)))
    alone = logged is not None and greatest_deg > ROLL_LIMIT_DEG and not (np.abs(logged.values) > ROLL_LIMIT_DEG).any()
    return greatest_deg if alone or _outcome(campaign, roll, None) is Outcome.CAPSIZED else None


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
