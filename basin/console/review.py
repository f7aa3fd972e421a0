"""One run as it is looked at afterwards, whether it was recorded here or imported."""

import math
from dataclasses import dataclass

import numpy as np

from acquisition import Channel
from acquisition.video.frames import Video
from basin.assessment.footage import Footage
from basin.assessment.recorded import Recorded
from basin.campaign.channels import Role
from basin.console.files import inside
from basin.console.overview import RunRow, Version, assessed, run_row
from basin.console.pictures import Picture, as_source
from basin.console.traces import Trace, in_order, spectrum_rows, trace_of, with_mean_heel
from survival import Finding
from wavegen import SeaState

BINS = 900
STILL_WIDTH = 800
Span = tuple[float, float]


@dataclass(frozen=True, eq=False, kw_only=True)
class Review:
    """Times are at full scale. `span_s` is all that was recorded, and `window_s` the test proper."""

    row: RunRow
    about: str
    simulated: bool
    findings: tuple[Finding, ...]
    notes: tuple[str, ...]
    span_s: Span
    window_s: Span
    greatest_roll_s: float | None
    spectrum: np.ndarray
    sea_is_acceptable: bool
    footage: tuple[Footage, ...]
    traces: list[Trace]

    def says_the_same(self, other: "Review") -> bool:
        keys = ("row", "about", "simulated", "findings", "notes", "window_s", "sea_is_acceptable", "footage")
        return all(getattr(self, key) == getattr(other, key) for key in keys)


def review_of(version: Version, name: str) -> Review:
    assessment = assessed(version)
    recorded = assessment.run_named(name).recorded
    (case, run), root = assessment.verdict_on(name), math.sqrt(recorded.number("scale"))
    sea, traces = run.evidence.sea, traces_of(version, name, None)
    times_s = np.concatenate([each.rows[0] for each in traces])
    about = [case.name, f"train {run.evidence.train}", recorded.text("status"), recorded.text("stop_reason")]
    about += [f"{utc[:19].replace('T', ' ')} UTC" for utc in [recorded.text("started_utc")] if utc]
    about += [f"witness: {each}" for each in assessment.witnesses_of(name)]
    notes = [
        f"{each['utc'][:19].replace('T', ' ')} UTC"
        + ("" if each["time_s"] is None else f", at {each['time_s'] * root:.0f} s full scale")
        + f": {each['text']}"
        for each in assessment.notes_on(name)
    ]
    if run.is_deviation and (accepted := run.evidence.accepted):
        notes.append(f"Its sea was above tolerance, and {accepted.witness} accepted that: {accepted.reason}")
    return Review(
        row=run_row(assessment, case, run),
        about=" · ".join(filter(None, about)),
        simulated=recorded.simulated,
        findings=(*run.findings, *run.places),
        notes=(*run.evidence.roll.notes, *notes),
        span_s=(float(times_s.min()), float(times_s.max())) if len(times_s) > 1 else (0.0, 1.0),
        window_s=(recorded.window_s[0] * root, recorded.window_s[1] * root),
        greatest_roll_s=run.evidence.roll.max_roll_time_s,
        spectrum=spectrum_rows(recorded.near, SeaState(hs_m=sea.hs_m, tp_s=sea.tp_s, gamma=sea.gamma)),
        sea_is_acceptable=run.sea.acceptable and not run.is_deviation,
        footage=tuple(each for each in assessment.footage if each.run == name),
        traces=traces,
    )


def traces_of(version: Version, name: str, span_s: Span | None) -> list[Trace]:
    """From the raw samples for each span. The first is the roll that is judged, with its mean heel."""
    run = assessed(version).run_named(name)
    recorded, scale = run.recorded, run.recorded.number("scale")
    roles = {each: str(about.get("role", Role.OTHER)) for each, about in recorded.content.channels.items()}

    def trace(channel: Channel, role: str) -> Trace:
        return trace_of(_part(channel, span_s, scale), role, scale=scale, bins=BINS)

    others = [each for each in in_order(roles, next(iter(recorded.probes), None)) if not _is_judged(recorded, each)]
    return [
        with_mean_heel(trace(recorded.roll, Role.ROLL), run.measures.roll),
        *(trace(recorded.content.channel(each), roles[each]) for each in others),
    ]


def _is_judged(recorded: Recorded, name: str) -> bool:
    return name in recorded.named(Role.ROLL)[:1] and not recorded.motions


def _part(channel: Channel, span_s: Span | None, scale: float) -> Channel:
    """With a sample beyond each end, so that the line reaches the edges."""
    if span_s is None or channel.time_s is None:
        return channel
    first, last = np.searchsorted(channel.time_s, np.array(span_s) / math.sqrt(scale))
    part = slice(max(0, first - 1), last + 1)
    return Channel(channel.name, channel.unit, channel.values[part], channel.time_s[part])


def still_of(version: Version, footage: Footage, time_s: float) -> Picture:
    """The frame nearest to that time of the run. This works for any video, whatever browsers can play."""
    root = math.sqrt(assessed(version).run_named(footage.run).recorded.number("scale"))
    if not (footage.file and (path := inside(version.root, footage.file))):
        return Picture("", f"There is no video: {footage.failure or 'its file is not as it was logged'}")
    video = Video(path)
    if footage.offset_s is None:
        return Picture(as_source(video.first, STILL_WIDTH), "Its first frame: the video is not aligned with the run")
    if (frame := video.frame_at(time_s / root - footage.offset_s)) is None:
        return Picture("", f"The video has no frame at {time_s:.0f} s full scale")
    caption = f"At {(frame.time_s + footage.offset_s) * root:z.1f} s full scale"
    return Picture(as_source(frame.image, STILL_WIDTH), caption)
