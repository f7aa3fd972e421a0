"""What the log says of earlier imports, and of files that were refused."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from acquisition import RecordError, read_record
from basin.archive import checks
from basin.archive.building import Order
from basin.archive.signals import map_signals
from basin.campaign.channels import Role
from basin.campaign.log import Entry, Log, read_log
from basin.campaign.store import RUN, WAVES, Store
from basin.control.people import LONGEST_TEXT
from basin.files import sha256


@dataclass(frozen=True)
class Offer:
    """One run's files, by their hashes, and how they are to be read."""

    order: Order
    hashes: dict[Path, str]

    def entry(self) -> Entry:
        """As the log keeps it."""
        case = self.order.case
        return {
            "kind": RUN if case else WAVES,
            "originals": [{"name": path.name, "sha256": digest} for path, digest in self.hashes.items()],
            "mapping": self.order.mapping.model_dump(exclude_defaults=True) | {"case": case.name if case else None},
            "stated_seed": self.order.seed,
        }

    def earlier(self, log: Log) -> list[Entry]:
        """The imports of the same run. One file can hold several runs, but no roll or probe is of two."""
        own = self.entry()
        return [e for e in log.events("imported") if _hashes(e) & _hashes(own) and _channels(e) & _channels(own)]

    def differs_from(self, entry: Entry) -> bool:
        own = self.entry()
        alike = _hashes(entry) == _hashes(own) and all(entry[key] == own[key] for key in ("kind", "mapping"))
        return not alike or self.order.seed not in (None, entry["stated_seed"])


def _hashes(entry: Entry) -> set[str]:
    return {original["sha256"] for original in entry["originals"]}


def _channels(entry: Entry) -> set[str]:
    return {each["name"].casefold() for each in entry["mapping"]["channel"] if each["role"] in (Role.ROLL, Role.WAVE)}


def log_refusal(store: Store, order: Order, paths: list[Path], error: str) -> None:
    """No run leaves the record, nor stays out of it unseen. The mapping's roll is looked at by itself."""
    rolls = [each.model_copy(update={"files": None}) for each in order.mapping.channel if each.role == Role.ROLL]
    log, mapping = read_log(store.root), order.mapping.model_copy(update={"channel": rolls})
    known = set(log.hashes().values()).union(*map(_hashes, log.events("imported")))
    for path in paths if order.case else ():
        capsize = False
        with suppress(RecordError):
            (roll,), _ = map_signals(mapping, {path: read_record(path)}, scale=order.campaign.scale)
            checks.require_upright_start(roll.channel)
            capsize = checks.passes_limit(roll.channel)
        with suppress(OSError):
            original = {"name": path.name, "sha256": sha256(path)}
            told = any((each["original"], each["capsize"]) == (original, capsize) for each in log.events("refused"))
            if not told and original["sha256"] not in known:
                reason = error.replace(str(path), path.name)[:LONGEST_TEXT]
                store.note("refused", original=original, capsize=capsize, reason=reason)
