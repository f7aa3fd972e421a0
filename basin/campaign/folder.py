"""A campaign as its input files describe it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from basin.campaign.facility import Facility
from basin.campaign.log import PASSED_OVER, Log, read_log
from basin.campaign.model_file import ModelFile
from basin.campaign.programme import Case, make_cases
from basin.campaign.report_file import ReportFile
from basin.campaign.settings import CaseSettings, Settings
from basin.files import sha256
from basin.model.naming import damaged_periods_s, of_these_cases
from survival.damage.calculation import Calculation, calculate
from survival.damage.study import Progress, Study
from survival.finding import Finding
from survival.hull.loading import hull_path
from survival.hydrostatics.vessel import build_vessel
from survival.inputs import InputError, parse, read_text
from survival.modeltest.conformity import check_against_calculation, check_setting
from survival.modeltest.methods import ORIGINAL, Method, method_named
from survival.ship import Ship

CAMPAIGN, FACILITY, SHIP = INPUTS = ("campaign.toml", "facility.toml", "ship.toml")
MODEL, REPORT_FILE = "model.toml", "report.toml"  # a campaign need not have these
PEAK_PERIODS = "list of peak periods"  # among the terms that each run logs
_last_study: dict[object, Study] = {}


@dataclass(frozen=True, kw_only=True)
class Campaign:
    """`texts` are the input files as they were read. There is a `study` if the ship has a hull and compartments.

    `unused` says which tables were left out of `model`, and why; `records` are those that any table names.
    `report_fault` says why report.toml could not be read, which stops nothing but the report.
    """

    root: Path
    settings: Settings
    facility: Facility
    ship: Ship
    model: ModelFile
    unused: tuple[str, ...]
    records: tuple[str, ...]
    report: ReportFile
    report_fault: str
    study: Study | None
    cases: tuple[Case, ...]
    texts: dict[str, str]

    @property
    def method(self) -> Method:
        return method_named(self.settings.method)

    @property
    def scale(self) -> float:
        return self.settings.model.scale

    def setting(self, calculation: Calculation | None) -> list[Finding]:
        """What the input files alone show about the model, the basin and the cases."""
        findings = check_setting(
            self.ship,
            [case.damage for case in self.cases],
            method=self.method,
            hs_m=self.settings.sea.hs_m,
            scale=self.scale,
            depth_m=self.facility.basin.depth_m,
            width_m=self.facility.basin.width_m,
        ) + [finding for case in self.cases for finding in case.findings]
        if calculation:
            tested = [case.calculated for case in self.cases if case.calculated]
            findings += check_against_calculation(calculation, tested, method=self.method)
        return findings

    @property
    def hull_file(self) -> Path | None:
        return hull_path(self.ship.hull, self.root) if self.study and self.ship.hull else None

    @property
    def inputs(self) -> tuple[str, ...]:
        """The user's files in the folder, by their paths from it."""
        named = [name for camera in self.facility.camera for name in (camera.calibration, camera.board) if name]
        named += [MODEL, REPORT_FILE, *self.records, *self.report.files]
        others = [*filter(None, [self.hull_inside]), *(name for name in named if (self.root / name).is_file())]
        return (*INPUTS, *dict.fromkeys(others))

    @property
    def hull_inside(self) -> str | None:
        """The hull file's path from the folder, if it lies there."""
        hull, root = self.hull_file and self.hull_file.resolve(), self.root.resolve()
        return hull.relative_to(root).as_posix() if hull and hull.is_relative_to(root) else None

    def require_unchanged(self) -> None:
        if edited := [name for name in INPUTS if read_text(self.root / name) != self.texts[name]]:
            raise InputError(f"{', '.join(edited)}: edited since it was read, so the flap was not started. Begin again")

    def calculation(self, progress: Progress) -> Calculation | None:
        return calculate(self.study, hs_m=self.settings.sea.hs_m, progress=progress) if self.study else None


def require_folder(root: Path) -> None:
    if not (root / CAMPAIGN).is_file():
        raise InputError(f"{root} is not a campaign: it has no {CAMPAIGN}. Make one with: basin init DIR")


def load_campaign(root: Path) -> Campaign:
    require_folder(root)
    texts = {name: read_text(root / name) for name in INPUTS}
    settings = parse(texts[CAMPAIGN], Settings, source=root / CAMPAIGN)
    facility = parse(texts[FACILITY], Facility, source=root / FACILITY)
    ship = parse(texts[SHIP], Ship, source=root / SHIP)
    study, log = _study(root, ship, texts[SHIP]), read_log(root)
    passed_over = {tuple(entry["train"]) for entry in log.events(PASSED_OVER)}
    texts |= {MODEL: read_text(root / MODEL)} if (root / MODEL).exists() else {}
    model = parse(texts[MODEL], ModelFile, source=root / MODEL) if MODEL in texts else ModelFile()
    report, report_fault = ReportFile(), ""
    try:
        if (root / REPORT_FILE).exists():
            report = parse(read_text(root / REPORT_FILE), ReportFile, source=root / REPORT_FILE)
    except InputError as error:
        report_fault = str(error)
    periods_s = damaged_periods_s(root, model, settings.model.scale) if settings.method == ORIGINAL.name else {}
    with _in_file(root / CAMPAIGN):
        cases = make_cases(settings, ship, study, [] if settings.case else _begun(log), passed_over, periods_s)
        if periods_s and (as_run := _periods_as_run_s(cases, log)):
            cases = make_cases(
                settings, ship, study, [] if settings.case else _begun(log), passed_over, periods_s | as_run
            )
    placed, unused = of_these_cases(model, cases, ship)
    return Campaign(
        root=root,
        settings=settings,
        facility=facility,
        ship=ship,
        model=placed,
        records=tuple(model.records),
        report_fault=report_fault,
        unused=tuple(unused),
        report=report,
        study=study,
        cases=cases,
        texts=texts,
    )


@contextmanager
def _in_file(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _study(root: Path, ship: Ship, text: str) -> Study | None:
    """The last one is kept with its results, for the next step of the same process."""
    if not (ship.hull and ship.compartment):
        return None
    hull = hull_path(ship.hull, root)
    key = (text, hull and hull.is_file() and sha256(hull))
    if key not in _last_study:
        _last_study.clear()
        _last_study[key] = Study(build_vessel(ship, root / SHIP))
    return _last_study[key]


def _periods_as_run_s(cases: Sequence[Case], log: Log) -> dict[str, float]:
    """A roll test made after the first run no longer sets the sea. Its finding says if that was near enough."""
    as_run_s = {entry["case"]: entry["terms"][PEAK_PERIODS][-1] for entry in log.recordings("run")}
    return {
        case.name.casefold(): as_run_s[case.name]
        for case in cases
        if case.name in as_run_s and as_run_s[case.name] != round(case.seas[-1].tp_s, 6)
    }


def _begun(log: Log) -> list[CaseSettings]:
    """A case with a run stays in the programme, whatever the calculation would pick now."""
    runs = {entry["case"]: entry["terms"] for entry in log.recordings("run")}
    return [
        CaseSettings.model_construct(name=name, damage=terms["damage"], condition=terms["condition"])
        for name, terms in runs.items()
    ]
