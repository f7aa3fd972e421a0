"""The report's chapter on video."""

from acquisition import RecordError
from basin.assessment.campaign import Assessment
from basin.assessment.footage import Footage
from basin.report.chapter import Chapter
from basin.tables import Listing, shown
from basin.video.evidence import stills_of
from survival import Finding


def video_chapter(chapter: Chapter, assessment: Assessment, findings: list[Finding]) -> None:
    chapter.page("Video", anchor="video")
    chapter.findings("", findings)
    footage = [each for each in assessment.footage if each.run in assessment.runs]
    stills = []
    for each in footage:
        try:
            found = stills_of(assessment.campaign.root, each, assessment.runs[each.run]) if each.file else []
        except RecordError:
            found = []
        stills += [
            [chapter.content.picture(jpeg, "jpg"), f"{each.run}, {each.camera}", caption] for caption, jpeg in found
        ]
    chapter.table(
        "Files",
        Listing(("Run and camera", "Files", "Length [s]", "Offset [s]", "Aligned by"), list(map(_file, footage)), 2),
        "They are in the folder videos. Lengths and offsets are at model scale; an offset is added to the video's time "
        "to give the logger's. A file that ends in .webm is an annotated clip.",
    )
    heads = (
        "Run and camera",
        "Judged by",
        "Frames\nseen [%]",
        "Correlation",
        "Mean\n[deg]",
        "RMS about\nit [deg]",
        "Greatest\n[deg]",
    )
    chapter.table(
        "Roll tracked in video, less the logger's", Listing(heads, [_track(each) for each in footage if each.track])
    )
    if stills:
        chapter.heading("Stills")
        about = "Each is the frame nearest that moment, with that frame's full-scale time and roll to starboard."
        chapter.text(about, leads=True)
        chapter.parts.append({"kind": "stills", "stills": stills})


def _file(footage: Footage) -> list[str]:
    files = [name.rpartition("/")[2] for name in (footage.file, footage.clip) if name]
    return [
        f"{footage.run}, {footage.camera}",
        "; ".join([*files, *([f"failed: {footage.failure}"] if footage.failure else [])]),
        shown(footage.end_s - footage.start_s, 0),
        shown(footage.offset_s, 3, signed=True),
        footage.aligned_by or "not aligned",
    ]


def _track(footage: Footage) -> list[str]:
    track = footage.track
    assert track is not None
    return [
        f"{footage.run}, {footage.camera}, by {track.by}",
        "the video" if track.is_source else "the logger",
        shown(100 * track.seen, 1),
        shown(track.correlation, 4),
        shown(track.mean_difference_deg, 3, signed=True),
        shown(track.rms_difference_deg, 3),
        shown(track.greatest_difference_deg, 2),
    ]
