"""A campaign's videos and their tracks, as its log gives them."""

from dataclasses import dataclass, fields

from basin.campaign.log import Entry, Log

VIDEO, TRACKED, CLIP = "video", "tracked", "clip"
LEAST_COVERED = 0.98  # of a run's window


@dataclass(frozen=True, kw_only=True)
class Track:
    """Its `file` is on the run's clock. The figures compare its roll with the logger's, if that has one.

    `seen` is the share of frames in which the model was followed. A source is judged in place of the logger.
    """

    file: str
    by: str
    is_source: bool
    seen: float
    max_roll_deg: float
    correlation: float | None
    mean_difference_deg: float | None
    rms_difference_deg: float | None
    greatest_difference_deg: float | None


@dataclass(frozen=True, kw_only=True)
class Footage:
    """One camera in one run; it has no `file` if the camera failed at once. Times are at model scale.

    It runs from `start_s` to `end_s` in its own time, to which `offset_s` is added to give the run's.
    `capsize_deg` is the greatest roll of any aligned track that showed a capsize, and a later track does not undo it.
    `unaligned_capsize_deg` is that of one that could not be aligned, and so may show the model in someone's hands.
    """

    run: str
    camera: str
    file: str | None
    start_s: float
    end_s: float
    offset_s: float | None
    aligned_by: str | None
    failure: str | None
    track: Track | None = None
    capsize_deg: float | None = None
    unaligned_capsize_deg: float | None = None
    clip: str | None = None

    @property
    def open_capsize_deg(self) -> float | None:
        return self.capsize_deg or (None if self.track else self.unaligned_capsize_deg)

    def covers(self, window_s: tuple[float, float]) -> bool:
        """One that is not aligned need only be long enough."""
        start_s, end_s = min(window_s), window_s[1]  # a capsize in the ramp ends it before it begins
        if self.offset_s is None:
            filmed_s = self.end_s - self.start_s
        else:
            filmed_s = min(end_s, self.end_s + self.offset_s) - max(start_s, self.start_s + self.offset_s)
        return self.file is not None and not self.failure and filmed_s >= LEAST_COVERED * (end_s - start_s)


def footage_in(log: Log) -> list[Footage]:
    """Each with its last track and clip."""
    found: dict[tuple[str, str], Entry] = {}
    for entry in log.entries:
        if entry["event"] in (VIDEO, TRACKED, CLIP):
            own = found.setdefault((entry["run"], entry["camera"]), {})
            own |= {each.name: entry[each.name] for each in fields(Footage) if each.name in entry.keys() - {"track"}}
            if entry["event"] == TRACKED:
                own["track"] = Track(**entry["track"])
    return [Footage(**each) for each in found.values() if "file" in each]


def sources_in(footage: list[Footage]) -> dict[str, str]:
    """By run, the file of the track that is its motion source."""
    return {each.run: each.track.file for each in footage if each.track and each.track.is_source}
