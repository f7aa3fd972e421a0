"""The files that a command is asked to write, checked before the work is done."""

from collections.abc import Sequence
from pathlib import Path

from basin.campaign.log import NAME, REPORT, RESULTS
from survival import InputError

PLOT_FORMS = ("png", "pdf", "svg")


def output_form(option: str, path: Path | None, forms: Sequence[str], *, apart_from: Sequence[Path] = ()) -> str:
    """`apart_from` are the files that the command reads."""
    if path is None:
        return ""
    if (form := path.suffix.lower().lstrip(".")) not in forms:
        raise InputError(f"{option} must name a {' or '.join(f'.{each}' for each in forms)} file, not {path}")
    if not path.parent.is_dir():
        raise InputError(f"{option}: there is no folder {path.parent}")
    if path.exists() and any(each.exists() and path.samefile(each) for each in apart_from):
        raise InputError(f"{option}: {path} is read by this command, and is not written over")
    if path.name in (REPORT, RESULTS) and (path.parent / NAME).exists():
        raise InputError(f"{option}: {path} is a campaign's own, and is not written over")
    return form
