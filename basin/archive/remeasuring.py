"""The parts of a reanalysis that a worker does: one file each, or a campaign's inputs. None writes anything."""

import json
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path

from acquisition import RecordError
from acquisition.runfile import is_run_file
from basin.assessment.choice import Choice, choose
from basin.assessment.footage import footage_in, sources_in
from basin.assessment.measures import Measures, Waves, measure_run, measure_waves
from basin.assessment.recorded import Recorded
from basin.assessment.signals import measured
from basin.assessment.single import judge_chosen, own_method
from basin.campaign.channels import Role
from basin.campaign.evidence import verify
from basin.campaign.folder import CAMPAIGN, Campaign, load_campaign
from basin.campaign.log import RESULTS, Log, read_log
from basin.campaign.programme import make_cases
from basin.campaign.settings import CaseSettings, Settings
from basin.campaign.store import RUN
from basin.campaign.terms import require_same_terms
from basin.jsontext import Json
from survival import Readings, RollVerdict
from survival.inputs import parse
from survival.modeltest.methods import ORIGINAL
from survival.modeltest.seas import MeasuredSea

ANY_ROLL_PERIOD_S = 120.0


@dataclass(frozen=True)
class Changes:
    """What is to be otherwise than a run's own campaign has it."""

    method: str | None = None
    readings: Json = field(default_factory=dict)

    def applied(self, settings: Settings) -> Settings:
        readings = settings.readings.model_copy(update=self.readings)
        return settings.model_copy(update={"method": self.method or settings.method, "readings": readings})


@dataclass(frozen=True, eq=False, kw_only=True)
class Frame:
    """A campaign without its geometry. `stored` is what its last report said."""

    campaign: Campaign
    faults: list[str]
    stored: Json | None


@dataclass(frozen=True, eq=False, kw_only=True)
class Single:
    """A record outside a campaign, or one run taken out of it. `stored` is the run in its campaign's last report."""

    name: str
    case: str = ""
    train: str = ""
    method: str
    simulated: bool
    roll: RollVerdict
    near: MeasuredSea | None = None
    stored: Json | None = None


def frame_of(root: Path, changes: Changes) -> Frame:
    campaign, log = load_campaign(root), read_log(root)
    require_same_terms(campaign, log)
    verification, settings, cases = verify(root, log), changes.applied(campaign.settings), campaign.cases
    if settings.method != campaign.settings.method:
        # The cases that were tested, not those that the other method would pick. Without a roll period there
        # is no second sea, but there are no runs in it either.
        tested = [
            CaseSettings.model_construct(
                name=case.name,
                damage=case.damage.name,
                condition=case.condition.name,
                roll_period_s=case.roll_period_s or (ANY_ROLL_PERIOD_S if settings.method == ORIGINAL.name else None),
            )
            for case in cases
        ]
        cases = make_cases(settings.model_copy(update={"case": tested}), campaign.ship, campaign.study)
    light = tuple(replace(case, calculated=None) for case in cases)
    return Frame(
        campaign=replace(campaign, settings=settings, study=None, cases=light),
        faults=verification.faults_of_evidence(log),
        stored=_results(root) if RESULTS in verification.sound else None,
    )


def _results(root: Path) -> Json | None:
    try:
        results = json.loads((root / RESULTS).read_bytes())
        keys = ("verdict", "counts", "max_roll_deg", "capsize_time_s")
        runs = {
            run["file"]: {key: run[key] for key in keys}
            | {k: (run["waves"] or {}).get(k) for k in ("hm0_m", "tp_s", "tz_s")}
            for case in results["cases"]
            for run in case["runs"]
        }
        return {"verdict": results["verdict"], "runs": runs}
    except (OSError, ValueError, LookupError, TypeError):
        return None


@dataclass(frozen=True)
class Logged:
    """A run file as the log knows it, and the track that is its motion source."""

    file: str
    sha256: str
    motions: "Logged | None" = None

    def read(self, root: Path) -> Recorded:
        if not (root / self.file).is_file():
            raise RecordError(f"{self.file} is missing")
        recorded = Recorded.read(root, self.file, keep=False)
        if recorded.sha256 != self.sha256:
            raise RecordError(f"{self.file} has changed since it was logged")
        return replace(recorded, motions=self.motions.read(root)) if self.motions else recorded


def logged_in(log: Log) -> dict[str, Logged]:
    hashes = log.hashes()
    sources = {run: Logged(file, hashes[file]) for run, file in sources_in(footage_in(log)).items()}
    files = [entry["file"] for entry in log.recordings() if entry["file"] in hashes]
    return {file: Logged(file, hashes[file], sources.get(Path(file).stem)) for file in files}


def logged_file(root: Path, logged: Logged, kind: str, settings: Settings) -> Measures | Waves:
    recorded = logged.read(root)
    if kind != RUN:
        return measure_waves(recorded, recorded.seas_by_place(check=False))
    return measure_run(recorded, method=settings.method, readings=settings.readings, motions=False).light()


def single_file(choice: Choice, changes: Changes) -> Single | None:
    """None for a wave calibration, which has no verdict."""
    path = choice.file
    if not is_run_file(path):
        chosen = choose(choice, Role.ROLL)
        method = changes.method or own_method(chosen)
        roll = judge_chosen(choice, chosen, method=method, readings=Readings().model_copy(update=changes.readings))
        return Single(name=path.stem, method=method, simulated=chosen.simulated, roll=roll.without_series())
    root, file = path.parent.parent, f"{path.parent.name}/{path.name}"
    logged, results = _logged(root, _stamp(root)) if (root / CAMPAIGN).is_file() else ({}, None)
    run = logged[file].read(root) if file in logged else Recorded.read(path.parent, path.name, keep=False)
    if run.text("kind") != RUN:
        return None
    settings = changes.applied(parse(run.content.text(CAMPAIGN) or "", Settings, source=f"{path.name}'s {CAMPAIGN}"))
    return Single(
        name=run.name,
        case=run.text("case"),
        train=run.train,
        method=settings.method,
        simulated=run.simulated,
        roll=run.roll_verdict(method=settings.method, readings=settings.readings).without_series(),
        near=measured(run.sea_at(run.channel(Role.WAVE), check=False)),
        stored=results["runs"].get(file) if results and file in logged else None,
    )


def _stamp(root: Path) -> tuple[tuple[int, int], ...]:
    return tuple((each.stat().st_mtime_ns, each.stat().st_size) for each in root.glob("*.json*"))


@lru_cache(maxsize=1)
def _logged(root: Path, _stamp: object) -> tuple[dict[str, Logged], Json | None]:
    return logged_in(read_log(root)), _results(root)
