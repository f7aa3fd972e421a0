"""Putting evidence into a campaign: a journal first, then the run file, then its hash in the log."""

import re
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from acquisition import RecordError
from acquisition.journal import RESERVE, Journal, is_cut_short, read_journal
from acquisition.recording import Header
from acquisition.runfile import holds, write_run
from basin.campaign import log
from basin.campaign.folder import Campaign
from basin.campaign.locks import campaign_held
from basin.campaign.terms import require_same_terms
from basin.files import sha256

RUN, WAVES, PROBES, COMMISSIONING = "run", "waves", "probes", "commissioning"
FOLDERS = {RUN: "runs"} | dict.fromkeys((WAVES, PROBES, COMMISSIONING), "calibrations")
VIDEOS = "videos"
JOURNAL, PENDING = ".journal", ".pending"


class Store:
    """Made by `writing`. Files are named by their path from the campaign's root, with forward slashes.

    Without `inputs`, those that the log knows are left as it knows them.
    """

    def __init__(self, root: Path, inputs: tuple[str, ...] | None) -> None:
        self.root, self._inputs = root, inputs

    def next_name(self, kind: str, suffix: str) -> str:
        """A number is never used twice, even if its file has gone."""
        book = log.read_log(self.root)
        used = [path.name for path in (self.root / FOLDERS[kind]).glob("*")]
        used += [*book.hashes(), *(entry["file"] for entry in book.recordings())]
        numbers = [int(match[1]) for name in used if (match := re.search(rf"{kind}-(\d{{1,6}})\.", name))]
        return f"{FOLDERS[kind]}/{kind}-{max(numbers, default=0) + 1:03d}{suffix}"

    def note_inputs(self) -> None:
        """Log the hash of any input file that has changed."""
        if self._inputs is not None:
            book = log.read_log(self.root)
            known = book.hashes()
            inputs = dict.fromkeys(book.inputs()) | {name: sha256(self.root / name) for name in self._inputs}
            if changed := {name: digest for name, digest in inputs.items() if known.get(name) != digest}:
                log.append(self.root, "inputs", sha256=changed)

    def note(self, event: str, *, files: tuple[str, ...] = (), **details: Any) -> None:
        """Log an event with the hashes of its files, after those of the inputs."""
        self.note_inputs()
        if files:
            details["sha256"] = {name: sha256(self.root / name) for name in files}
        log.append(self.root, event, **details)

    def begin(self, name: str, header: Header, drive_m: np.ndarray, **details: Any) -> Journal:
        """The log knows of a recording before anything moves, so that none can vanish unseen."""
        path = (self.root / name).with_suffix(JOURNAL)
        path.parent.mkdir(exist_ok=True)
        journal = Journal(path, header, drive_m)
        try:
            self.note("started", file=name, kind=header.attributes["kind"], **details)
        except OSError:
            journal.close()
            raise
        return journal

    def finish(self, name: str) -> None:
        """Turn a journal into its run file. After a crash this is also the recovery, from any step of it."""
        path = self.root / name
        journal = path.with_suffix(JOURNAL)
        recorded = read_journal(journal)
        if not path.exists():
            write_run(path, recorded.run, recorded.pieces)
        elif not holds(path, recorded.run, recorded.pieces):
            raise RecordError(f"{name} and its journal differ; both have been left as they are")
        finished = name in log.read_log(self.root).hashes()
        if recorded.damaged:
            kept = Path(shutil.copyfile(journal, path.with_suffix(".damaged")))
            log.append(self.root, "kept", sha256={kept.relative_to(self.root).as_posix(): sha256(kept)})
        if not finished:
            status = recorded.run.attributes["status"]
            log.append(self.root, "finished", file=name, status=status, sha256={name: sha256(path)})
        journal.unlink()

    def add(self, name: str, write: Callable[[Path], object], event: str, /, **details: Any) -> None:
        """A file gets its name only once the log has its hash, so that a crash leaves it either whole or absent."""
        pending = self.root / (name + PENDING)
        pending.parent.mkdir(exist_ok=True)
        try:
            write(pending)
        except BaseException:
            pending.unlink(missing_ok=True)
            raise
        self.note(event, sha256={name: sha256(pending)}, **details)
        pending.replace(self.root / name)

    def recover(self, say: Callable[[str], None]) -> None:
        """Finish the recordings of a process that died."""
        for folder in set(FOLDERS.values()):
            for left in self.root.glob(f"{folder}/*{RESERVE}"):
                left.unlink()
        for entry in log.read_log(self.root).events("started"):
            if (self.root / entry["file"]).with_suffix(JOURNAL).exists():
                self.finish(entry["file"])
                say(f"{entry['file']} has been recovered from its journal")
        self._recover_videos()
        for pending in self.root.glob(f"*/*{PENDING}*"):
            name = pending.relative_to(self.root).as_posix().removesuffix(PENDING)
            if log.read_log(self.root).hashes().get(name) == sha256(pending):
                pending.replace(self.root / name)
            elif pending.parent.name in (*FOLDERS.values(), VIDEOS):  # the same command makes it again
                pending.unlink()
        for journal in self.root.glob(f"*/*{JOURNAL}"):
            if _is_empty(journal):  # it died before the log knew, and so before anything was recorded
                journal.unlink()

    def _recover_videos(self) -> None:
        book = log.read_log(self.root)
        logged = {(entry["run"], entry["camera"]) for entry in book.events("video")}
        for entry in book.events("started"):
            for camera in entry.get("cameras", ()):
                if ((run := Path(entry["file"]).stem), camera) not in logged:
                    from basin.video.filing import log_filmed

                    log_filmed(self, run, camera, "its program died")


def _is_empty(journal: Path) -> bool:
    try:
        recorded = read_journal(journal)
    except RecordError:
        return is_cut_short(journal)
    return not (recorded.unread or any(len(each.stored) for each in recorded.run.signals.values()))


@contextmanager
def writing(campaign: Campaign, say: Callable[[str], None]) -> Iterator[Store]:
    """The sole right to add to a campaign whose input files still describe its runs. What a process that died
    left unfinished is finished first."""
    with campaign_held(campaign.root):
        store = Store(campaign.root, campaign.inputs)
        store.recover(say)
        require_same_terms(campaign, log.read_log(campaign.root))
        yield store
