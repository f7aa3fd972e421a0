"""log.jsonl: all that happened to a campaign, a line an event, each sealed to the one before."""

import hashlib
import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from basin import __version__
from basin.clock import utc_now
from survival.inputs import InputError

NAME = "log.jsonl"
REPORT, RESULTS = "report.pdf", "results.json"
NOTE, PASSED_OVER, PROGRAMME = "note", "passed over", "programme"
FORMAT = 1
Entry = dict[str, Any]


@dataclass(frozen=True)
class Log:
    """`entries` are those whose own seal holds; `faults` say where the chain is broken."""

    entries: tuple[Entry, ...]
    faults: tuple[str, ...]

    @property
    def head(self) -> str:
        return self.entries[-1]["seal"] if self.entries else ""

    @property
    def seal(self) -> str:
        """Of the last entry but for reports, so that writing one does not change what the next says."""
        return next((entry["seal"] for entry in reversed(self.entries) if entry["event"] != "report"), "")

    def events(self, event: str) -> list[Entry]:
        return [entry for entry in self.entries if entry["event"] == event]

    def recordings(self, kind: str | None = None) -> list[Entry]:
        """The entry by which each run file first became known, whether it was recorded here or imported."""
        return [e for e in self.entries if e["event"] in ("started", "imported") and kind in (None, e["kind"])]

    def left_out(self) -> list[Entry]:
        """The files that import refused, and that have not been imported since."""
        taken = {original["sha256"] for entry in self.events("imported") for original in entry["originals"]}
        refused = sorted(self.events("refused"), key=lambda entry: entry["capsize"])
        return list({e["original"]["sha256"]: e for e in refused if e["original"]["sha256"] not in taken}.values())

    def inputs(self) -> set[str]:
        return {name for entry in self.events("inputs") for name in entry["sha256"]}

    def programmes(self) -> set[str]:
        return {name for entry in self.events(PROGRAMME) for name in entry["sha256"]}

    def documents(self) -> set[str]:
        """The files that are written for people to read, and are no evidence."""
        return {REPORT, RESULTS, *self.programmes()}

    def hashes(self) -> dict[str, str]:
        """The SHA-256 last recorded for each file. An input that is no longer in use is logged as null."""
        last = {name: digest for entry in self.entries for name, digest in entry.get("sha256", {}).items()}
        return {name: digest for name, digest in last.items() if digest}


def _seal(entry: Entry) -> str:
    content = {key: value for key, value in entry.items() if key != "seal"}
    return hashlib.sha256(json.dumps(content, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def read_log(root: Path) -> Log:
    path = root / NAME
    entries: list[Entry] = []
    faults, previous = [], ""
    for number, line in enumerate(path.read_bytes().splitlines() if path.exists() else [], 1):
        try:
            entry = json.loads(line)
        except (ValueError, RecursionError):
            # What a crash leaves of a line. Had it been whole once, the next entry would not follow on.
            if line.strip() and (line.endswith(b'"}') or not b'{"format":'.startswith(line[:10])):
                faults.append(f"line {number} of {NAME} is not an entry")
            continue
        if not isinstance(entry, dict) or entry.get("seal") != _seal(entry):
            faults.append(f"line {number} of {NAME} has been changed")
            previous = entry.get("seal", "") if isinstance(entry, dict) else previous
            continue
        if entry["format"] != FORMAT:
            raise InputError(f"{path} has format {entry['format']}; a later roro-basin is needed to read it")
        if entry["previous"] != previous:
            faults.append(f"an entry is missing before line {number} of {NAME}")
        entries.append(entry)
        previous = entry["seal"]
    return Log(tuple(entries), tuple(faults))


def append(root: Path, event: str, **details: Any) -> None:
    """The caller holds the campaign's lock."""
    entry = {"format": FORMAT, "utc": utc_now(), "software": __version__, "event": event, **details}
    entry["previous"] = read_log(root).head
    entry["seal"] = _seal(entry)
    path = root / NAME
    torn = path.exists() and path.read_bytes()[-1:] not in (b"", b"\n")
    with path.open("ab") as file:
        file.write(b"\n" * torn + json.dumps(entry, allow_nan=False).encode() + b"\n")
        file.flush()
        os.fsync(file.fileno())
