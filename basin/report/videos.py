"""The report's chapter on video."""

from acquisition import RecordError
from basin.assessment.campaign import Assessment
from basin.assessment.footage import Footage
from basin.report.pdf import Content, Part
from basin.tables import shown
from basin.video.evidence import stills_of


def videos_part(content: Content, assessment: Assessment) -> Part:
    footage = [each for each in assessment.footage if each.run in assessment.runs]
    stills = []
    for each in footage:
        try:
            found = stills_of(assessment.campaign.root, each, assessment.runs[each.run]) if each.file else []
        except RecordError:
            found = []
        stills += [[content.picture(jpeg, "jpg"), f"{each.run}, {each.camera}", caption] for caption, jpeg in found]
    return {
        "files": [_file(each) for each in footage],
        "tracks": [_track(each) for each in footage if each.track],
        "stills": stills,
    }


def _file(footage: Footage) -> list[str]:
    files = [name.rpartition("/")[2] for name in (footage.file, footage.clip) if name]
    return [
        footage.run,
        footage.camera,
        "; ".join([*files, *([f"failed: {footage.failure}"] if footage.failure else [])]),
        shown(footage.end_s - footage.start_s, 0),
        shown(footage.offset_s, 3, signed=True),
        footage.aligned_by or "not aligned",
    ]


def _track(footage: Footage) -> list[str]:
    track = footage.track
    assert track is not None
    return [
        footage.run,
        f"{footage.camera}, by {track.by}",
        "the video" if track.is_source else "the logger",
        shown(100 * track.seen, 1),
        shown(track.correlation, 4),
        shown(track.mean_difference_deg, 3, signed=True),
        shown(track.rms_difference_deg, 3),
        shown(track.greatest_difference_deg, 2),
    ]
