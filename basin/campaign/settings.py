"""campaign.toml: what is to be tested, and by whom."""

from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from survival.inputs import Name, Section, Text, require_unique
from survival.modeltest.methods import GREATEST_HS_M, RUN_S, method_named
from survival.modeltest.readings import Readings

SCALES = range(5, 201)
MOST_MINUTES = 240


class Model(Section):
    scale: Annotated[float, Field(ge=SCALES[0], le=SCALES[-1])]
    drift_speed_m_s: Annotated[float, Field(ge=0, le=10)] | None = None


class SeaSettings(Section):
    hs_m: Annotated[float, Field(ge=0.5, le=GREATEST_HS_M)]
    first_seed: Annotated[int, Field(ge=0, le=10**15)] = 1
    run_minutes: Annotated[float, Field(ge=RUN_S / 60, le=MOST_MINUTES)] = RUN_S / 60
    longest_minutes: Annotated[float, Field(le=MOST_MINUTES)] | None = None

    @model_validator(mode="after")
    def _limit_is_no_shorter(self) -> Self:
        if self.longest_minutes is not None and self.longest_minutes < self.run_minutes:
            raise ValueError("longest_minutes must be at least run_minutes")
        return self

    @property
    def longest_s(self) -> float:
        return 60 * (self.longest_minutes or min(MOST_MINUTES, 2 * self.run_minutes))


class CaseSettings(Section):
    damage: Name
    condition: Name | None = None
    name: Name | None = None
    roll_period_s: Annotated[float, Field(ge=3, le=120)] | None = None

    @property
    def title(self) -> str:
        return self.name or self.damage


class People(Section):
    client: Text = ""
    engineer: Text = ""
    organisation: Text = ""
    witness: Text = ""


class Settings(Section):
    name: Name
    method: Annotated[str, BeforeValidator(lambda name: method_named(name).name)] = "2005"
    existing_ship: bool = False
    model: Model
    sea: SeaSettings
    case: Annotated[list[CaseSettings], Field(max_length=50)] = Field(default_factory=list)
    people: People = People()
    readings: Readings = Readings()

    @model_validator(mode="after")
    def _cases_differ(self) -> Self:
        require_unique("case", (case.title for case in self.case))
        return self
