"""The files that a command is asked to write, checked before the work is done."""

from collections.abc import Sequence
from pathlib import Path

from survival import InputError

PLOT_FORMS = ("png", "pdf", "svg")


def output_form(option: str, path: Path | None, forms: Sequence[str]) -> str:
    if path is None:
        return ""
    if (form := path.suffix.lower().lstrip(".")) not in forms:
        raise InputError(f"{option} must name a {' or '.join(f'.{each}' for each in forms)} file, not {path}")
    if not path.parent.is_dir():
        raise InputError(f"{option}: there is no folder {path.parent}")
    return form
