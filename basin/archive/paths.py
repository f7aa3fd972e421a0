"""The files that a user means by some paths."""

import glob
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from basin.campaign.folder import CAMPAIGN

RECORD_SUFFIXES = frozenset(
    {".csv", ".txt", ".dat", ".asc", ".tsv", ".lvm", ".tdms", ".xlsx", ".xlsm", ".xls", ".mat"}
    | {".h5", ".h5m", ".hdf5", ".hdf", ".nc", ".prn"}
)
_NO_RECORDS = {".toml", ".yml", ".pdf", ".png", ".jpg", ".mp4", ".mkv", ".avi", ".docx", ".tdms_index", ".db", ".ini"}
MOST_NAMED = 10


def in_order(name: str) -> list[str | int]:
    """As people count: run 2 before run 10."""
    return [int(part[:30]) if n % 2 else part for n, part in enumerate(re.split(r"([0-9]+)", name.casefold()))]


def expanded(paths: Sequence[Path]) -> Iterator[Path]:
    """With wildcards filled in, which the shells of Windows leave to the program."""
    for path in paths:
        found = [] if path.exists() else sorted(glob.glob(str(path)), key=in_order)  # noqa: PTH207
        yield from map(Path, found) if found else [path]


def _entries(folder: Path) -> list[Path]:
    """Without hidden files, and the owner files that Office leaves."""
    return [folder / name for name in sorted(os.listdir(folder), key=in_order) if not name.startswith((".", "~$"))]  # noqa: PTH208


def campaigns_and_records(paths: Sequence[Path], passed_over: list[Path]) -> Iterator[Path]:
    """Through whole trees, each once. A folder is given only if it is a campaign, or cannot be listed.

    Files in folders that are not named as records are, and might still be some, are added to `passed_over`.
    """
    seen: set[Path] = set()
    waiting = list(expanded(paths))[::-1]
    while waiting:
        path = waiting.pop()
        if (real := path.resolve()) in seen:
            continue
        seen.add(real)
        with suppress(OSError):
            if path.is_dir() and not (path / CAMPAIGN).is_file():
                wanted = {each: each.suffix.lower() in RECORD_SUFFIXES or each.is_dir() for each in _entries(path)}
                waiting += [each for each in reversed(wanted) if wanted[each]]
                passed_over += [each for each in wanted if not wanted[each] and each.suffix.lower() not in _NO_RECORDS]
                continue
        yield path


def passed_over_in_words(paths: list[Path]) -> list[str]:
    names = ", ".join(map(str, paths[:MOST_NAMED])) + f" and {len(paths) - MOST_NAMED} more" * (len(paths) > MOST_NAMED)
    return [f"passed over for their suffix; name any that is a record: {names}"] * bool(paths)
