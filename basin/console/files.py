"""What a browser may fetch, if it lies in the campaign: the log's documents and videos, and the rehearsal's plots."""

from pathlib import Path

from basin.assessment.footage import footage_in
from basin.campaign.log import read_log
from basin.rehearsal.stored import DOCUMENT

PLAYABLE = {".webm": "video/webm", ".mp4": "video/mp4"}
_TYPES = {".pdf": "application/pdf", ".json": "application/json", **PLAYABLE}


def served(root: Path, name: str) -> Path | None:
    log = read_log(root)
    videos = {file for each in footage_in(log) for file in (each.file, each.clip)}
    return inside(root, name) if name in log.documents() | videos | {DOCUMENT} else None


def inside(root: Path, name: str) -> Path | None:
    """A log can come from anyone, and a link can lead anywhere."""
    try:
        path = (root / name).resolve(strict=True)
    except (OSError, ValueError, RuntimeError):
        return None
    return path if path.is_relative_to(root.resolve()) and path.is_file() else None


def media_type(name: str) -> str:
    """None that a browser would run."""
    return _TYPES.get(Path(name).suffix.lower(), "application/octet-stream")
