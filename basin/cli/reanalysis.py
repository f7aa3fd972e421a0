"""`basin reanalyse`: one table, on the screen, as CSV or as JSON."""

import csv
import io
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import asdict, fields
from pathlib import Path

from basin import __version__
from basin.archive.paths import campaigns_and_records, passed_over_in_words
from basin.archive.reanalysis import Reanalysis, Row, reanalyse
from basin.archive.remeasuring import Changes
from basin.assessment.choice import Choice
from basin.assessment.results import FORMAT
from basin.cli.failures import BAD_INPUT
from basin.cli.outputs import output_form
from basin.cli.terminal import Terminal
from basin.files import write_whole
from basin.jsontext import Json, to_json
from basin.parallel import workers
from basin.tables import as_text_cell, shown
from survival import InputError, Outcome, Readings
from survival.inputs import parse

MOST_NAMED = 3
_COLUMNS = ("Run", "Method", "Verdict", "Counts", "Roll [deg]", "Hm0 [m]", "Tp [s]", "Stored")


def changes_from(method: str | None, readings: list[str]) -> Changes:
    changed = {}
    for each in readings:
        name, equals, value = (part.strip() for part in each.partition("="))
        if not (equals and name.isidentifier() and value.isprintable()):
            raise InputError(f"--reading {each}: write it as NAME=VALUE, such as mean_heel_window_s=90")
        value = value.lower() if value.lower() in ("true", "false") else f'"{value}"' if value[:1].isalpha() else value
        changed[name] = getattr(parse(f"format = 1\n{name} = {value}", Readings, source=f"--reading {each}"), name)
    return Changes(method, changed)


def show_reanalysis(
    paths: list[Path],
    changes: Changes,
    choice: Choice,
    *,
    out: Path | None,
    jobs: int | None,
    scheduler: str | None,
    as_json: bool,
) -> int:
    form, terminal = output_form("--out", out, ("csv", "json")), Terminal(as_json)
    passed_over: list[Path] = []
    items = [path for path in campaigns_and_records(paths, passed_over) if not _is_table(path)]
    output_form("--out", out, ("csv", "json"), apart_from=items)
    if not items:
        raise InputError(f"there is no campaign and no record in {', '.join(map(str, paths))}")
    with workers(scheduler=scheduler, jobs=jobs) as pool, terminal.progress("reanalyse", len(items)) as done:
        found = reanalyse(items, changes, choice, pool, done)
    result = _json(found, changes) | {"passed_over": list(map(str, passed_over))}
    if out:
        write_whole(out, _csv(found) if form == "csv" else to_json(result).encode())
    _tell(terminal, found)
    terminal.warn(passed_over_in_words(passed_over))
    terminal.json(result)
    verdicts = [each.verdict for each in found.campaigns] + [row.verdict for row in found.runs if row.campaign is None]
    return BAD_INPUT if found.errors else int(not verdicts or any(each is not Outcome.SURVIVED for each in verdicts))


def _is_table(path: Path) -> bool:
    """One that an earlier reanalysis wrote into the tree."""
    try:
        with path.open("rb") as file:
            return b"file,campaign,run,case," in file.read(40) if path.suffix.lower() == ".csv" else False
    except OSError:
        return False


def _json(found: Reanalysis, changes: Changes) -> Json:
    about = {"format": FORMAT, "software": f"roro-basin {__version__}", "method": changes.method}
    return {**about, "readings": changes.readings, **asdict(found)}


def _csv(found: Reanalysis) -> bytes:
    """A file that could not be read has a row too, so that no run is missed by someone who has only this table."""
    text = io.StringIO()
    writer = csv.DictWriter(text, [*(each.name for each in fields(Row)), "campaign_verdict", "error"])
    writer.writeheader()
    verdicts: dict[str | None, str] = {each.campaign: each.verdict for each in found.campaigns}
    rows = [asdict(row) | {"campaign_verdict": verdicts.get(row.campaign)} for row in found.runs]
    for row in (*rows, *map(asdict, found.errors)):
        cells = {key: "; ".join(value) if isinstance(value, tuple) else value for key, value in row.items()}
        writer.writerow({key: as_text_cell(cell) if isinstance(cell, str) else cell for key, cell in cells.items()})
    return text.getvalue().encode("utf-8-sig", "replace")


def _tell(terminal: Terminal, found: Reanalysis) -> None:
    if found.runs:
        terminal.table(_COLUMNS, map(_cells, found.runs), texts=4)
    for title, key in (("", "reasons"), ("changed: ", "changes"), ("note: ", "notes")):
        for line in _gathered(
            (row.file, title + "; ".join(items)) for row in found.runs if (items := getattr(row, key))
        ):
            terminal.result(line)
    for each in found.campaigns:
        was = "as stored" if each.stored_verdict == each.verdict else f"CHANGED from {each.stored_verdict}"
        was = was if each.stored_verdict else "no report is stored"
        why = "".join(f"\n  - {reason}" for reason in each.reasons)
        verdict = f"{each.verdict}{' (simulated)' * each.simulated} under method {each.method}"
        terminal.result(f"Campaign {each.campaign}: {verdict}; {was}{why}", each.verdict)
    for line in _gathered((failure.file, failure.error) for failure in found.errors):
        terminal.error(line)
    counts = [f"{count} {verdict}" for verdict, count in Counter(row.verdict for row in found.runs).items()]
    changed, unread = sum(bool(row.changes) for row in found.runs), len(found.errors)
    terminal.result(
        f"Runs, at full scale: {', '.join(counts) or 'none'}. Changed from their stored assessment: {changed}."
        + f" Could not be read: {unread}." * bool(unread)
    )


def _gathered(pairs: Iterable[tuple[str, str]]) -> Iterator[str]:
    """Each message once, with the files that it is about."""
    files = defaultdict(list)
    for file, message in pairs:
        files[message].append(file)
    for message, some in files.items():
        yield (
            ", ".join(some[:MOST_NAMED])
            + f" and {len(some) - MOST_NAMED} more" * (len(some) > MOST_NAMED)
            + f": {message}"
        )


def _cells(row: Row) -> list[str]:
    return [
        row.file + " (simulated)" * row.simulated,
        row.method,
        row.verdict,
        {None: "–", True: "yes", False: "no"}[row.counts],
        shown(row.max_roll_deg, 1),
        shown(row.hm0_m, 3),
        shown(row.tp_s, 2),
        "–" if row.stored_verdict is None else "CHANGED" if row.changes else "same",
    ]
