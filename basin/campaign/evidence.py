"""Whether a campaign's files are still those that its log recorded."""

import json
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from acquisition import RecordError
from acquisition.journal import RESERVE
from acquisition.runfile import is_run_file
from basin.campaign.log import NAME, REPORT, RESULTS, Log
from basin.campaign.store import FOLDERS, JOURNAL, VIDEOS
from basin.files import sha256

SHORTENED = f"{NAME} has lost entries from which a report was made"
EVIDENCE_FOLDERS = {*FOLDERS.values(), VIDEOS}
_WORKING_FILES = (".h5", ".h5.partial", JOURNAL, RESERVE)
_SYSTEM_LITTER = {"thumbs.db", "desktop.ini", ".ds_store"}


@dataclass(frozen=True, kw_only=True)
class Verification:
    sound: dict[str, str]
    changed: tuple[str, ...]
    missing: tuple[str, ...]
    added: tuple[str, ...]
    unfinished: tuple[str, ...]
    log_faults: tuple[str, ...]

    def faults(self, *, apart_from: Collection[str] = ()) -> list[str]:
        told = [
            (self.changed, "has changed"),
            (self.missing, "is missing"),
            (self.added, "was added and is not in the log"),
            (self.unfinished, "is still being recorded, or could not be recovered yet"),
        ]
        return [f"{name} {what}" for names, what in told for name in names if name not in apart_from] + [
            *self.log_faults
        ]

    def faults_of_evidence(self, log: Log) -> list[str]:
        """The input files may be edited and the documents written again, so these are no faults of a verdict."""
        capsized = [entry["original"]["name"] for entry in log.left_out() if entry["capsize"]]
        left_out = [f"{name} shows a roll that may be a capsize, and has not been imported" for name in capsized]
        return self.faults(apart_from=log.inputs() | log.documents()) + left_out


def verify(root: Path, log: Log) -> Verification:
    recorded = log.hashes()
    found = {name: sha256(root / name) for name in recorded if (root / name).is_file()}
    begun = [entry["file"] for entry in log.events("started") if entry["file"] not in recorded]
    unfinished = [name for name in begun if (root / name).with_suffix(JOURNAL).exists()]
    in_progress = {name.removesuffix(".h5") + end for name in unfinished for end in _WORKING_FILES}
    filming = tuple(f"{VIDEOS}/{Path(name).stem}-" for name in unfinished)
    added = [name for name in _evidence_in(root) - set(recorded) - in_progress if not name.startswith(filming)]
    found_before = [fault for entry in log.events("report") for fault in entry["faults"]]
    return Verification(
        sound={name: digest for name, digest in found.items() if digest == recorded[name]},
        changed=tuple(name for name, digest in found.items() if digest != recorded[name]),
        missing=tuple(name for name in [*recorded, *begun] if name not in found and name not in unfinished),
        added=tuple(sorted(added)),
        unfinished=tuple(unfinished),
        log_faults=tuple(dict.fromkeys([*log.faults, *_shortened(root, log), *found_before])),
    )


def _evidence_in(root: Path) -> set[str]:
    paths = [path.relative_to(root) for path in root.rglob("*") if path.is_file()]
    return {
        path.as_posix()
        for path in paths
        if (path.parts[0] in EVIDENCE_FOLDERS or path.as_posix() in (REPORT, RESULTS) or _is_a_run(root / path))
        and path.name.lower() not in _SYSTEM_LITTER
        and not path.name.startswith("._")
    }


def _is_a_run(path: Path) -> bool:
    """Other systems' HDF5 files may wait in the folder to be imported."""
    try:
        return path.suffix == ".h5" and is_run_file(path)
    except RecordError:
        return True


def _shortened(root: Path, log: Log) -> tuple[str, ...]:
    """A chain cannot show that its end was cut off; the last report, which names that end, can."""
    try:
        seal = json.loads((root / RESULTS).read_bytes())["log_seal"]
    except (OSError, ValueError, LookupError, TypeError):
        return ()
    if not seal or any(entry["seal"] == seal for entry in log.entries):
        return ()
    return (SHORTENED,)
