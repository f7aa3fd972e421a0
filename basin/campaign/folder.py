"""A campaign as its three input files describe it."""

from dataclasses import dataclass, replace
from pathlib import Path

from basin.campaign.facility import Facility
from basin.campaign.programme import Case, make_cases
from basin.campaign.settings import Settings
from survival.finding import Finding
from survival.inputs import InputError, parse, read_text
from survival.modeltest.conformity import check_setting
from survival.modeltest.methods import Method, method_named
from survival.ship import Ship

CAMPAIGN, FACILITY, SHIP = INPUTS = ("campaign.toml", "facility.toml", "ship.toml")


@dataclass(frozen=True, kw_only=True)
class Campaign:
    """`texts` are the input files as they were read."""

    root: Path
    settings: Settings
    facility: Facility
    ship: Ship
    cases: tuple[Case, ...]
    texts: dict[str, str]

    @property
    def method(self) -> Method:
        return method_named(self.settings.method)

    @property
    def scale(self) -> float:
        return self.settings.model.scale

    def setting(self) -> list[Finding]:
        """What the input files alone show about the model, the basin and the cases."""
        return check_setting(
            self.ship,
            [case.damage for case in self.cases],
            method=self.method,
            hs_m=self.settings.sea.hs_m,
            scale=self.scale,
            depth_m=self.facility.basin.depth_m,
            width_m=self.facility.basin.width_m,
        ) + [_for_case(case) for case in self.cases]


def _for_case(case: Case) -> Finding:
    return replace(case.starting_heel, subject=f"{case.starting_heel.subject}: {case.name}")


def require_folder(root: Path) -> None:
    if not (root / CAMPAIGN).is_file():
        raise InputError(f"{root} is not a campaign: it has no {CAMPAIGN}. Make one with: basin init DIR")


def load_campaign(root: Path) -> Campaign:
    require_folder(root)
    texts = {name: read_text(root / name) for name in INPUTS}
    settings = parse(texts[CAMPAIGN], Settings, source=root / CAMPAIGN)
    facility = parse(texts[FACILITY], Facility, source=root / FACILITY)
    ship = parse(texts[SHIP], Ship, source=root / SHIP)
    try:
        cases = make_cases(settings, ship)
    except InputError as error:
        raise InputError(f"{root / CAMPAIGN}: {error}") from None
    return Campaign(root=root, settings=settings, facility=facility, ship=ship, cases=cases, texts=texts)
