"""`basin attach` and `basin clip`: a campaign's videos."""

import math
from dataclasses import asdict
from pathlib import Path

from basin.assessment.campaign import assess
from basin.assessment.statement import footage_in_words, run_in_words
from basin.campaign.store import writing
from basin.cli.outputs import output_form
from basin.cli.terminal import Terminal
from basin.control.recovery import open_campaign
from basin.video import filing
from basin.video.evidence import file_clip, write_clip
from basin.video.tracker import Tracker
from basin.video.tracks import track
from survival import InputError
from survival.inputs import named, suggestion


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
    terminal, notes = Terminal(as_json), []
    campaign = open_campaign(root, terminal)
    if tracker:
        tracker.check()
    with writing(campaign, terminal.say) as store:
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
    terminal = Terminal(as_json)
    campaign = open_campaign(root, terminal)
    with writing(campaign, terminal.say) as store:
        assessment = assess(campaign)
        assessed = assessment.run_named(run)
        own = {each.camera: each for each in assessment.footage if each.run == assessed.recorded.name and each.file}
        if len(own) != 1 and name is None:
            raise InputError(f"say which of the run's videos with --name; {suggestion('', own)}")
        footage = own[named(name or next(iter(own)), own, "the run has no usable video")]
        span_s = (-math.inf if start_s is None else start_s, math.inf if end_s is None else end_s)
        asked_s = None if start_s is None and end_s is None else span_s
        if out:
            write_clip(out, root, footage, assessed, asked_s, terminal)
        written = out or root / file_clip(store, footage, assessed, asked_s, terminal)
    terminal.result(f"Wrote {written}")
    terminal.json({"file": str(written)})
    return 0
