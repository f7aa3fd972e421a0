"""`basin track`, and the options for footage without markers."""

import re
from pathlib import Path

import numpy as np

from acquisition import Record, find_faults
from acquisition.video.markerless import Patch
from basin.archive.exporting import as_csv
from basin.cli.outputs import PLOT_FORMS, output_form
from basin.cli.terminal import Terminal
from basin.files import write_whole
from basin.video.tracker import Tracker
from survival import InputError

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
