"""`basin track`, `basin attach` and `basin clip`."""

import math
import re
from dataclasses import asdict
from pathlib import Path

import numpy as np

from acquisition import Record, find_faults
from acquisition.video.markerless import Patch
from basin.archive.exporting import as_csv
from basin.assessment.campaign import assess
from basin.assessment.statement import footage_in_words, run_in_words
from basin.campaign.folder import load_campaign
from basin.campaign.store import writing
from basin.cli.outputs import PLOT_FORMS, output_form
from basin.cli.terminal import Terminal
from basin.files import write_whole
from basin.video import filing
from basin.video.evidence import file_clip, write_clip
from basin.video.tracker import Tracker
from basin.video.tracks import track
from survival import InputError
from survival.inputs import named, suggestion

MOST_TOLD = 5


def patch_of(region: str | None, points: str | None, heel_deg: float | None, from_ahead: bool) -> Patch | None:
    if region is None and points is None:
        if heel_deg is not None or from_ahead:
            raise InputError("--heel and --from-ahead go with --region or --points; a board has them in its file")
        return None
    if region and points:
        raise InputError("give --region or --points, not both")
    if heel_deg is None:
        raise InputError("give the model's heel in the first frame with --heel DEG, positive to starboard")
    parts = re.split(r"[,; ]+", (region or points or "").strip())
    if len(parts) != 4 or not all(re.fullmatch(r"\d{1,5}(\.\d*)?", part) for part in parts):
        raise InputError(f"'{region or points}' must be four numbers of pixels, counted from the top left")
    a, b, c, d = map(float, parts)
    corners = (a, b, a + c, b + d) if region else (a, b, c, d)
    return Patch(points=corners, is_region=bool(region), heel_deg=heel_deg, from_ahead=from_ahead)


def show_track(video: Path, tracker: Tracker, out: Path, plot: Path | None, as_json: bool) -> int:
    output_form("--out", out, ("csv",))
    form, terminal = output_form("--plot", plot, PLOT_FORMS), Terminal(as_json)
    record = tracker.track(video, terminal)
    write_whole(out, as_csv(Record(record.channels), about=False))
    roll, quality = record.channel("roll"), record.channel("quality").values
    seen, gaps = np.isfinite(roll.values), [fault for fault in find_faults(roll) if fault.kind == "gap"]
    if plot:
        from basin.report.plots import health_plot

        drawn = [(each, gaps) for each in record.channels if each.name not in ("markers", "error")]
        write_whole(plot, health_plot(drawn, title=f"{video.name}, at model scale", form=form))
    greatest_deg = float(np.abs(roll.values[seen]).max())
    terminal.result(
        f"Wrote {out}, at model scale: the model was followed in {seen.sum()} of {len(seen)} frames, "
        f"with a median quality of {np.median(quality[seen]):.2f}. Greatest roll {greatest_deg:.2f}°."
    )
    if gaps:
        told = ", ".join(f"{gap.start_s:.2f} to {gap.end_s:.2f} s" for gap in gaps[:MOST_TOLD])
        terminal.result(f"Gaps: {told}" + f", and {len(gaps) - MOST_TOLD} more" * (len(gaps) > MOST_TOLD), "not shown")
    terminal.warn(record.notes)
    terminal.json(
        {
            "file": str(out),
            "frames": len(seen),
            "frames_seen": int(seen.sum()),
            "max_roll_deg": greatest_deg,
            "gaps": [{"start_s": gap.start_s, "end_s": gap.end_s} for gap in gaps],
            "warnings": record.notes,
        }
    )
    return 0


def show_attach(
    root: Path,
    run: str,
    video: Path,
    tracker: Tracker | None,
    *,
    name: str | None,
    offset_s: float | None,
    is_source: bool,
    as_json: bool,
) -> int:
    campaign, terminal, notes = load_campaign(root), Terminal(as_json), []
    if tracker:
        tracker.check()
    with writing(campaign) as store:
        store.recover(terminal.say)
        recorded = assess(campaign).run_named(run).recorded
        footage = filing.attach(store, recorded, video, camera=name, offset_s=offset_s, retracked=bool(tracker))
        if tracker:
            tracked = track(store, campaign, recorded, footage, tracker, terminal, is_source=is_source)
            footage, notes = tracked.footage, tracked.notes
        assessment = assess(campaign)
        if tracker:
            file_clip(store, footage, assessment.runs[recorded.name], None, terminal)
    case, verdict = assessment.verdict_on(recorded.name)
    terminal.result(f"{footage_in_words(footage)}\n{run_in_words(case, verdict)}")
    terminal.warn(notes)
    terminal.json(
        {
            **asdict(filing.footage_of(root, footage.run, footage.camera) or footage),
            "verdict": verdict.outcome,
            "warnings": notes,
        }
    )
    return 0


def show_clip(
    root: Path, run: str, name: str | None, start_s: float | None, end_s: float | None, out: Path | None, as_json: bool
) -> int:
    output_form("--out", out, ("webm",))
    if start_s is not None and end_s is not None and start_s >= end_s:
        raise InputError(f"--start {start_s:g} must be before --end {end_s:g}")
    campaign, terminal = load_campaign(root), Terminal(as_json)
    with writing(campaign) as store:
        store.recover(terminal.say)
        assessment = assess(campaign)
        assessed = assessment.run_named(run)
        own = {each.camera: each for each in assessment.footage if each.run == assessed.recorded.name and each.file}
        if len(own) != 1 and name is None:
            raise InputError(f"say which of the run's videos with --name; {suggestion('', own)}")
        footage = own[named(name or next(iter(own)), own, "the run has no sound video")]
        span_s = (-math.inf if start_s is None else start_s, math.inf if end_s is None else end_s)
        asked_s = None if start_s is None and end_s is None else span_s
        if out:
            write_clip(out, root, footage, assessed, asked_s, terminal)
        written = out or root / file_clip(store, footage, assessed, asked_s, terminal)
    terminal.result(f"Wrote {written}")
    terminal.json({"file": str(written)})
    return 0
