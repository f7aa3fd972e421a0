"""The files that a user means by some paths."""

import glob
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from basin.campaign.folder import CAMPAIGN

RECORD_SUFFIXES = frozenset(
    {".csv", ".txt", ".dat", ".asc", ".tsv", ".lvm", ".tdms", ".xlsx", ".xlsm", ".xls", ".mat"}
    | {".h5", ".h5m", ".hdf5", ".hdf", ".nc"}
)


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


def records_in(paths: Sequence[Path]) -> list[Path]:
    """Each file that is named, and of each folder the files that are named as records are."""
    found = []
    for path in expanded(paths):
        found += (
            [p for p in _entries(path) if p.suffix.lower() in RECORD_SUFFIXES and p.is_file()]
            if path.is_dir()
            else [path]
        )
    return list({path.resolve(): path for path in found}.values())


def campaigns_and_records(paths: Sequence[Path]) -> Iterator[Path]:
    """Through whole trees, each once. A folder is given only if it is a campaign, or cannot be listed."""
    seen: set[Path] = set()
    waiting = list(expanded(paths))[::-1]
    while waiting:
        path = waiting.pop()
        if (real := path.resolve()) in seen:
            continue
        seen.add(real)
        try:
            if path.is_dir() and not (path / CAMPAIGN).is_file():
                waiting += [p for p in _entries(path)[::-1] if p.suffix.lower() in RECORD_SUFFIXES or p.is_dir()]
                continue
        except OSError:
            pass
        yield path
