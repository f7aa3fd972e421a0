"""A recording from its first sample to its finished file: sources, journal, cameras and the operator's notes."""

import errno
import shutil
from collections.abc import Callable
from pathlib import PurePosixPath

from acquisition.journal import RESERVE_S, Journal
from acquisition.record import Attribute
from basin.campaign.channels import Role
from basin.campaign.facility import FOLLOWING
from basin.clock import utc_now
from basin.control.drives import STILL_S, run_out_s
from basin.control.feeds import Feeds
from basin.control.filming import Filming
from basin.control.following import Follower
from basin.control.inputs import Inputs
from basin.control.still import Still
from basin.control.take import Bench, Take

SPARE_BYTES = 20 << 20


class UnfinishedError(OSError):
    """The journal could not be made into a run file."""


def require_room(bench: Bench, take: Take) -> None:
    """For the journal and the run file together, at the longest that the recording may last."""
    facility = bench.campaign.facility
    seconds = STILL_S + take.drive.duration_s + run_out_s(take.train, facility, facility.basin.length_m) + RESERVE_S
    values = seconds * sum(each.rate_hz * len(each.volts_per_count) for each in bench.rig.sources.values())
    needed, free = 8 * values + SPARE_BYTES, shutil.disk_usage(bench.store.root).free
    if free < needed:
        raise OSError(
            errno.ENOSPC, f"the recording may need {needed / 1e6:.0f} MB of the disk; {free / 1e6:.0f} are free"
        )


class Tape:
    def __init__(self, bench: Bench, take: Take, say: Callable[[str], object]) -> None:
        self._bench, self._take = bench, take
        self.file = bench.store.next_name(take.kind, ".h5")
        self.name = PurePosixPath(self.file).stem
        self.feeds = Feeds(bench.rig.clock, bench.rig.block_s)
        self._filming = Filming(take.cameras, bench.store, self.file, say)
        self._journal: Journal | None = None

    @property
    def begun(self) -> bool:
        return self._journal is not None

    @property
    def is_out_of_room(self) -> bool:
        return bool(self._journal and self._journal.disk_fault)

    def begin(self, inputs: Inputs, still: Still) -> None:
        bench, take, feeds = self._bench, self._take, self.feeds
        for name, source in bench.rig.sources.items():
            feeds.start(name, source, inputs[name])
        for drift in feeds.of(Role.DRIFT) if take.case else ():
            tp_s = take.train.waves().sea.tp_s
            follower = Follower(drift, bench.rig, bench.campaign.facility, tp_s=tp_s, zero_s=feeds.zero_s)
            feeds.start(FOLLOWING, follower, follower.inputs)
        if bench.rig.desk.pace:  # a screen shows its spectrum as it grows
            feeds.of(Role.WAVE)[0].keep_whole()
        logged = {"seed": take.train.seed, "cameras": list(take.cameras), **take.logged}
        header = bench.header(take, self.name, feeds.streams, still)
        self._journal = bench.store.begin(self.file, header, take.drive.position_m, **logged)
        feeds.flow(self._journal)
        self._filming.begin(feeds.zero_s)
        desk = bench.rig.desk
        desk.recording = self.name
        desk.note_the_first()
        desk.now_s = lambda: feeds.now_s

    def check(self) -> None:
        if self._journal and self._journal.disk_fault:
            raise self._journal.disk_fault
        self.feeds.check()
        self._filming.watch()
        self._bench.rig.desk.log_notes()

    def mark(self, **attributes: Attribute) -> None:
        if self._journal:
            self._journal.set_attributes(**attributes)

    def finish(self, **attributes: Attribute) -> None:
        """Once the feeds have ended."""
        self._bench.rig.desk.now_s = None
        if not self._journal:
            return
        try:
            try:
                try:
                    self._journal.set_attributes(**attributes, finished_utc=utc_now())
                finally:
                    self._journal.close()
                self._bench.store.finish(self.file)
            finally:
                self._filming.end()
            self._filming.log()
            self._bench.rig.desk.log_notes()
        except OSError as error:
            told = f"{error.strerror or error}. The samples are in {self.name}'s journal; the next command recovers it"
            raise UnfinishedError(errno.EIO, told) from error
