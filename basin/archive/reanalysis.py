"""Many runs judged again, and how that differs from what their campaigns' last reports said."""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Any

from acquisition import RecordError
from basin.archive.remeasuring import Changes, Frame, Single, frame_of, logged_file, logged_in, single_file
from basin.assessment.choice import Choice
from basin.assessment.footage import footage_in
from basin.assessment.judging import Judge, decisions_in
from basin.assessment.measures import Measures, Waves
from basin.campaign.folder import CAMPAIGN
from basin.campaign.log import Log, read_log
from basin.campaign.settings import Settings
from basin.jsontext import Json
from basin.parallel import Workers
from survival import InputError, Outcome, RollVerdict
from survival.inputs import parse, read_text
from survival.modeltest.campaign import outcome_of
from survival.modeltest.seas import MeasuredSea
from wavegen import WaveError

SAME_FIGURE = 1e-3  # as a share


@dataclass(frozen=True, slots=True, kw_only=True)
class Row:
    """One run, at full scale. Whether it `counts` is known only within its campaign."""

    file: str
    campaign: str | None = None
    run: str
    case: str
    train: str
    method: str
    simulated: bool
    verdict: Outcome
    counts: bool | None = None
    max_roll_deg: float | None
    capsize_time_s: float | None
    hm0_m: float | None
    tp_s: float | None
    tz_s: float | None
    reasons: tuple[str, ...]
    notes: tuple[str, ...]
    stored_verdict: str | None = None
    changes: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class CampaignRow:
    campaign: str
    method: str
    simulated: bool
    verdict: Outcome
    reasons: tuple[str, ...]
    stored_verdict: str | None


@dataclass(frozen=True)
class Failure:
    file: str
    error: str


@dataclass
class Reanalysis:
    runs: list[Row] = field(default_factory=list)
    campaigns: list[CampaignRow] = field(default_factory=list)
    errors: list[Failure] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class _Key:
    """A task's place: `path` is a campaign or a record, and `file` the part of it."""

    path: Path
    file: Path
    log: Log | None = None


def reanalyse(
    paths: Sequence[Path], changes: Changes, choice: Choice, pool: Workers, done: Callable[[float], None]
) -> Reanalysis:
    """`choice` says how to read the roll of other systems' records; its file is not used."""
    found = Reanalysis()
    tasks = (task for path in paths for task in _tasks(path, changes, choice, found))
    for number, (path, group) in enumerate(groupby(pool.results(tasks), key=lambda pair: pair[0].path), 1):
        results = list(group)
        found.errors += [
            Failure(str(key.file), _told(each, key.file)) for key, each in results if isinstance(each, Exception)
        ]
        key, first = results[0]
        if isinstance(first, Single):
            row = _row(str(path), first.name, first, first.method, first.roll, first.near)
            found.runs.append(_compared(row, first.stored))
        elif isinstance(first, Frame):
            _add_campaign(found, path, first, key.log or Log((), ()), [each for _, each in results[1:]])
        done(number)
    return found


def _tasks(path: Path, changes: Changes, choice: Choice, found: Reanalysis) -> Iterator[tuple[_Key, Callable[[], Any]]]:
    """Workers get whole paths, since they may work in another folder or on another computer."""
    whole = path.absolute()
    try:
        if not path.is_dir():
            yield _Key(path, path), partial(single_file, replace(choice, file=whole), changes)
            return
        settings = changes.applied(parse(read_text(path / CAMPAIGN), Settings, source=path / CAMPAIGN))
        log = read_log(path)
    except (InputError, OSError) as error:
        found.errors.append(Failure(str(path), str(error)))
        return
    yield _Key(path, path, log), partial(frame_of, whole, changes)
    logged = logged_in(log)
    for entry in log.recordings():
        if own := logged.get(entry["file"]):
            yield _Key(path, path / own.file), partial(logged_file, whole, own, entry["kind"], settings)


def _told(error: Exception, file: Path) -> str:
    if isinstance(error, BrokenExecutor):
        return "the process that read it crashed: the file is damaged, or too large for the memory"
    if isinstance(error, InputError | RecordError | WaveError | OSError):
        return str(error).removeprefix(f"{file.absolute()}: ")
    return f"it could not be analysed ({type(error).__name__}: {error})"


def _add_campaign(found: Reanalysis, root: Path, frame: Frame, log: Log, results: list[Any]) -> None:
    campaign, stored = frame.campaign, frame.stored or {"verdict": None, "runs": {}}
    runs = {each.name: each for each in results if isinstance(each, Measures)}
    calibrations = [each for each in results if isinstance(each, Waves)]
    judge = Judge(campaign, decisions_in(log), calibrations, footage_in(log))
    cases = [judge.verdict(case, list(runs.values())) for case in campaign.cases]
    for case in cases:
        for run in case.runs:
            own = runs[run.evidence.name]
            row = _row(str(root / own.file), own.name, own, campaign.method.name, run.evidence.roll, own.near)
            reasons = tuple(dict.fromkeys([*row.reasons, *case.why_not_counted(run)]))
            row = replace(row, campaign=str(root), counts=run in case.counted, reasons=reasons)
            found.runs.append(_compared(row, stored["runs"].get(own.file)))
    unread = sum(isinstance(each, Exception) for each in results)
    outcome, reasons = outcome_of(cases, frame.faults or [f"{unread} of its files could not be read"] * bool(unread))
    found.campaigns.append(
        CampaignRow(
            campaign=str(root),
            method=campaign.method.name,
            simulated=campaign.facility.is_virtual or any(getattr(each, "simulated", False) for each in results),
            verdict=outcome,
            reasons=reasons,
            stored_verdict=stored["verdict"],
        )
    )


def _row(file: str, name: str, run: Single | Measures, method: str, roll: RollVerdict, sea: MeasuredSea | None) -> Row:
    return Row(
        file=file,
        run=name,
        case=run.case,
        train=run.train,
        method=method,
        simulated=run.simulated,
        verdict=roll.outcome,
        max_roll_deg=roll.max_roll_deg,
        capsize_time_s=roll.capsize_time_s,
        hm0_m=sea.hm0_m if sea else None,
        tp_s=sea.tp_s if sea else None,
        tz_s=sea.tz_s if sea else None,
        reasons=roll.reasons,
        notes=roll.notes,
    )


def _compared(row: Row, stored: Json | None) -> Row:
    if stored is None:
        return row
    changes = []
    for key, then in stored.items():
        now = getattr(row, key)
        if isinstance(now, float) and isinstance(then, float) and math.isclose(now, then, rel_tol=SAME_FIGURE):
            continue
        if now != then and not (key == "counts" and now is None):
            changes.append(f"{key}: {_shown(then)} → {_shown(now)}")
    return replace(row, stored_verdict=stored["verdict"], changes=tuple(changes))


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "none" if value is None else f"{value:.5g}" if isinstance(value, float) else str(value)
