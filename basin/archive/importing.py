"""Putting another system's files into a campaign, each once."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath

from acquisition import RecordError, read_record
from acquisition.runfile import write_run
from basin.archive import checks
from basin.archive.building import Order, build
from basin.archive.draft import draft_mapping
from basin.archive.mapping import FILES, Mapping, require_complete
from basin.archive.signals import map_signals
from basin.archive.trains import Trains
from basin.assessment.campaign import assess
from basin.assessment.judging import SET_ASIDE
from basin.assessment.recorded import Recorded
from basin.campaign.facility import Role
from basin.campaign.folder import Campaign
from basin.campaign.log import Entry, read_log
from basin.campaign.programme import Case
from basin.campaign.store import RUN, WAVES, Store, writing
from basin.campaign.terms import terms_of
from basin.control.decisions import LONGEST_TEXT
from basin.control.people import Display
from basin.files import sha256, write_whole
from survival.inputs import InputError, named, parse, read_text, suggestion


@dataclass(frozen=True, kw_only=True)
class Request:
    """`case`, `start_s` and `end_s` go before the mapping's. `again` is the reason for a second import."""

    paths: list[Path]
    mapping: Path | None = None
    calibration: bool = False
    together: bool = False
    case: str | None = None
    start_s: float | None = None
    end_s: float | None = None
    seed: int | None = None
    again: str | None = None

    def mapping_path(self, root: Path) -> Path:
        return self.mapping or root / FILES[self.calibration]


@dataclass(frozen=True)
class Imported:
    """What became of one run's files. `file` is in the campaign, and was there already unless it is `new`."""

    paths: list[Path]
    file: str | None = None
    new: bool = False
    error: str | None = None
    warnings: list[str] = field(default_factory=list)


def write_draft(campaign: Campaign, request: Request) -> Path:
    paths = request.paths if request.together else request.paths[:1]
    text = draft_mapping(campaign, {path: read_record(path) for path in paths}, calibration=request.calibration)
    write_whole(path := request.mapping_path(campaign.root), text.encode())
    return path


def import_files(campaign: Campaign, request: Request, display: Display) -> Iterator[Imported]:
    """A run whose files cannot be used is told, and the rest go on."""
    source = request.mapping_path(campaign.root)
    mapping = parse(text := read_text(source), Mapping, source=source)
    require_complete(mapping, source, scale=campaign.scale, calibration=request.calibration)
    changes = {key: value for key in ("case", "start_s", "end_s") if (value := getattr(request, key)) is not None}
    mapping = mapping.model_copy(update=changes)
    groups, unfit = ([request.paths], []) if request.together else mapping.grouped(request.paths)
    if request.seed is not None and len(groups) > 1:
        raise InputError("--seed is that of one train: import one run at a time, or leave it out")
    if request.again is not None and not 0 < len(request.again.strip()) <= LONGEST_TEXT:
        raise InputError(f"--again must say why, in at most {LONGEST_TEXT} characters")
    case = None if request.calibration else _case(campaign, mapping, source)
    patterns = " or ".join(dict.fromkeys(each.files or "" for each in mapping.channel))
    yield from (
        Imported([path], error=f"{path} is not named like {patterns}, as the mapping expects") for path in unfit
    )

    with writing(campaign) as store:
        store.recover(display.say)
        recordings = assess(campaign).recordings
        seas = dict.fromkeys(sea for each in ([case] if case else campaign.cases) for sea in each.seas)
        trains = {sea: Trains(campaign, sea, recordings) for sea in seas}
        order = Order(
            campaign=campaign, mapping=mapping, mapping_text=text, case=case, seed=request.seed, trains=trains
        )
        for paths in groups:
            try:
                yield _import(store, order, paths, request.again and " ".join(request.again.split()))
            except RecordError as error:
                told = any(path.name in str(error) for path in paths)
                _log_refusal(store, order, paths, str(error))
                yield Imported(paths, error=str(error) if told else f"{', '.join(map(str, paths))}: {error}")


def _case(campaign: Campaign, mapping: Mapping, source: Path) -> Case:
    cases = {case.name: case for case in campaign.cases}
    if mapping.case is None and len(cases) > 1:
        raise InputError(f"say which case the runs are of, with --case or in {source}; {suggestion('', cases)}")
    return cases[named(mapping.case or campaign.cases[0].name, cases, "the campaign has no case")]


def _import(store: Store, order: Order, paths: list[Path], again: str | None) -> Imported:
    campaign, case = order.campaign, order.case
    for path in paths:
        if not path.is_file():
            raise RecordError(f"there is no file {path}")
    hashes, log = _hashes(paths), read_log(campaign.root)
    details = {"originals": [{"name": path.name, "sha256": digest} for path, digest in hashes.items()]}
    how: Entry = {
        "kind": RUN if case else WAVES,
        "mapping": order.mapping.model_dump(exclude_defaults=True) | _case_of(case),
    }
    before = [entry for entry in log.events("imported") if _is_same_run(entry, hashes, order.mapping)]
    for file, digest in log.hashes().items():
        if digest in hashes.values():
            raise RecordError(f"it is this campaign's own {file}")
    if before and not (again and _differs(before[-1], hashes, how, order.seed)):
        return _already(paths, before[-1], _differs(before[-1], hashes, how, order.seed))

    records = {path: read_record(path) for path in paths}
    file = store.next_name(RUN if case else WAVES, ".h5")
    numbers = [int(entry["train"][1:]) for entry in log.events("imported") if entry["train"].startswith("T")]
    name = PurePosixPath(file).stem
    built = build(order, records, hashes, name=name, new_train=f"T{max(numbers, default=0) + 1}")
    if _hashes(paths) != hashes:
        raise RecordError("it changed while it was read: is it still being recorded?")
    logged = {"case": case.name, "terms": terms_of(campaign, case)} if case else {}
    train = built.run.attributes["train"]
    store.add(
        file,
        lambda to: write_run(to, built.run),
        "imported",
        file=file,
        kind=how["kind"],
        train=train,
        stated_seed=order.seed,
        mapping=how["mapping"],
        **details,
        **logged,
    )
    order.trains[built.sea].add(Recorded.read(campaign.root, file))
    for entry in before:
        if entry["kind"] == RUN:
            reason = f"imported again as {name}: {again}"
            store.note(SET_ASIDE, run=PurePosixPath(entry["file"]).stem, reason=reason, witness="", model_fault=False)
            built.warnings.append(f"{entry['file']} was the same run, and is set aside unless it capsized")
    return Imported(paths, file, new=True, warnings=built.warnings)


def _log_refusal(store: Store, order: Order, paths: list[Path], error: str) -> None:
    """No run leaves the record, nor stays out of it unseen. The mapping's roll is looked at by itself."""
    rolls = [each for each in order.mapping.channel if each.role == Role.ROLL]
    log, mapping = read_log(store.root), order.mapping.model_copy(update={"channel": rolls})
    known = {digest for entry in log.entries for digest in entry.get("sha256", {}).values()}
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


def _hashes(paths: list[Path]) -> dict[Path, str]:
    try:
        return {path: sha256(path) for path in paths}
    except OSError as error:
        raise RecordError(f"{error.filename} cannot be read: {error.strerror}") from None


def _is_same_run(entry: Entry, hashes: dict[Path, str], mapping: Mapping) -> bool:
    """One file can hold several runs, but no roll or probe is of two."""
    then, now = (
        {each["name"].casefold() for each in channels if each["role"] in (Role.ROLL, Role.WAVE)}
        for channels in (entry["mapping"]["channel"], mapping.model_dump()["channel"])
    )
    return bool(then & now and {original["sha256"] for original in entry["originals"]} & set(hashes.values()))


def _case_of(case: Case | None) -> dict[str, str | None]:
    return {"case": case.name if case else None}


def _differs(entry: Entry, hashes: dict[Path, str], how: Entry, seed: int | None) -> bool:
    same_files = {original["sha256"] for original in entry["originals"]} == set(hashes.values())
    return (
        not same_files
        or any(entry[key] != value for key, value in how.items())
        or seed not in (None, entry["stated_seed"])
    )


def _already(paths: list[Path], entry: Entry, differs: bool) -> Imported:
    done = Imported(paths, entry["file"])
    if not differs:
        return done
    error = (
        f"{', '.join(map(str, paths))}: already imported as {entry['file']}, with another mapping or other files. "
        "If that was a mistake, add --again REASON"
    )
    return replace(done, error=error)
