"""Putting another system's files into a campaign, each once."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from acquisition import RecordError, read_record
from acquisition.runfile import write_run
from basin.archive.building import Order, build
from basin.archive.draft import draft_mapping
from basin.archive.history import Offer, log_refusal
from basin.archive.mapping import FILES, Mapping, require_complete
from basin.archive.trains import Trains
from basin.assessment.campaign import assess
from basin.assessment.judging import SET_ASIDE
from basin.assessment.recorded import Recorded
from basin.campaign.folder import Campaign
from basin.campaign.log import read_log
from basin.campaign.programme import Case
from basin.campaign.store import RUN, WAVES, Store, writing
from basin.campaign.terms import terms_of
from basin.control.people import LONGEST_TEXT, Display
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

    with writing(campaign, display.say) as store:
        recordings = assess(campaign).recordings
        seas = dict.fromkeys(sea for each in ([case] if case else campaign.cases) for sea in each.seas)
        trains = {sea: Trains(campaign, sea, recordings) for sea in seas}
        order = Order(
            campaign=campaign, mapping=mapping, mapping_text=text, case=case, seed=request.seed, trains=trains
        )
        for path in unfit:
            error = f"{path} is not named like {patterns}, as the mapping expects"
            log_refusal(store, order, [path], error)
            yield Imported([path], error=error)
        for paths in groups:
            try:
                yield _import(store, order, paths, request.again and " ".join(request.again.split()))
            except RecordError as error:
                told = any(path.name in str(error) for path in paths)
                log_refusal(store, order, paths, str(error))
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
    offer, log = Offer(order, hashes := _hashes(paths)), read_log(campaign.root)
    for file, digest in log.hashes().items():
        if digest in hashes.values():
            raise RecordError(f"it is this campaign's own {file}")
    if (before := offer.earlier(log)) and not offer.differs_from(before[-1]):
        return Imported(paths, before[-1]["file"])
    if before and not again:
        error = (
            f"{', '.join(map(str, paths))}: already imported as {before[-1]['file']}, with another mapping or other "
        )
        return Imported(paths, before[-1]["file"], error=error + "files. If that was a mistake, add --again REASON")

    records = {path: read_record(path) for path in paths}
    file = store.next_name(RUN if case else WAVES, ".h5")
    numbers = [int(entry["train"][1:]) for entry in log.events("imported") if entry["train"].startswith("T")]
    name = PurePosixPath(file).stem
    built = build(order, records, hashes, name=name, new_train=f"T{max(numbers, default=0) + 1}")
    if _hashes(paths) != hashes:
        raise RecordError("it changed while it was read: is it still being recorded?")
    logged = {"case": case.name, "terms": terms_of(campaign, case)} if case else {}
    train = built.run.attributes["train"]
    store.add(file, lambda to: write_run(to, built.run), "imported", file=file, train=train, **offer.entry(), **logged)
    order.trains[built.sea].add(Recorded.read(campaign.root, file))
    for entry in before:
        if entry["kind"] == RUN:
            reason = f"imported again as {name}: {again}"
            store.note(SET_ASIDE, run=PurePosixPath(entry["file"]).stem, reason=reason, witness="", model_fault=False)
            built.warnings.append(f"{entry['file']} was the same run, and is set aside unless it capsized")
    return Imported(paths, file, new=True, warnings=built.warnings)


def _hashes(paths: list[Path]) -> dict[Path, str]:
    try:
        return {path: sha256(path) for path in paths}
    except OSError as error:
        raise RecordError(f"{error.filename} cannot be read: {error.strerror}") from None
