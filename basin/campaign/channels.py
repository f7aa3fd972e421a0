"""The channels of facility.toml: what each measures, where it is wired, and its calibration."""

from datetime import date
from enum import StrEnum
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from survival.inputs import Name, Positive, Section

LOGGER = "logger"


def _not_zero(value: float) -> float:
    if value == 0:
        raise ValueError("must not be zero")
    return value


def _is_plain(name: str) -> str:
    if not all(letter.isalnum() or letter in " _-" for letter in name):
        raise ValueError("may hold only letters, digits, spaces, - and _")
    return name


Factor = Annotated[float, AfterValidator(_not_zero)]
PlainName = Annotated[Name, AfterValidator(_is_plain)]


class Role(StrEnum):
    DEMAND = "demand"
    FLAP = "flap"
    WAVE = "wave"
    ARRAY = "array"
    WAVE_AT_MODEL = "wave_at_model"
    ROLL = "roll"
    HEAVE = "heave"
    PITCH = "pitch"
    DRIFT = "drift"
    DECK_WATER = "deck_water"
    OTHER = "other"

    @property
    def unit(self) -> str:
        return "deg" if self in (Role.ROLL, Role.PITCH) else "m³" if self is Role.DECK_WATER else "m"

    @property
    def is_probe(self) -> bool:
        return self in (Role.WAVE, Role.ARRAY, Role.WAVE_AT_MODEL)

    @property
    def has_place(self) -> bool:
        return self in (Role.WAVE, Role.ARRAY)


JUDGED_ROLES = (Role.WAVE, Role.WAVE_AT_MODEL, Role.ROLL, Role.HEAVE, Role.PITCH, Role.DRIFT)


class ChannelSettings(Section):
    """A voltage is (volts − `zero_v`) × `units_per_volt`. A source's own metres or degrees are × `factor` + `add`."""

    name: PlainName
    role: Annotated[Role, Field(strict=False)]
    source: Name = LOGGER
    input: int | str
    range_v: Annotated[float, Field(gt=0, le=1000)] = 10.0
    position_m: Positive | None = None
    unit: Annotated[Name, Field(max_length=20)] | None = None
    units_per_volt: Factor | None = None
    zero_v: float = 0.0
    factor: Factor | None = None
    add: float = 0.0
    uncertainty: Positive | None = None
    calibrated_on: Annotated[date, Field(strict=False)] | None = None

    @model_validator(mode="after")
    def _fits_role(self) -> Self:
        if self.role.has_place != (self.position_m is not None):
            raise ValueError('a channel of role "wave" or "array" needs position_m, and no other has one')
        if self.role is Role.DEMAND and (self.gain or self.source != LOGGER):
            raise ValueError("the demand is on the [logger], and its gain follows from volts_per_m in [flap]")
        if self.unit and self.role is not Role.OTHER:
            raise ValueError(f'only a channel of role "other" has a unit; this one is in {self.role.unit}')
        if (self.factor and (self.units_per_volt or self.zero_v)) or (self.add and not self.factor):
            raise ValueError("give units_per_volt and zero_v for a voltage, or else factor and add")
        if not (self.gain or self.role.is_probe or self.role is Role.DEMAND or self.its_unit == "V"):
            raise ValueError(
                f"channel '{self.name}' needs units_per_volt, in {self.its_unit} to the volt; "
                f"or factor, if its source gives {self.its_unit}"
            )
        return self

    @property
    def its_unit(self) -> str:
        return self.unit or "V" if self.role is Role.OTHER else self.role.unit

    @property
    def gain(self) -> float | None:
        """As stated, for one volt or one of the source's own units."""
        return self.units_per_volt or self.factor

    @property
    def zero(self) -> float:
        return -self.add / self.factor if self.factor else self.zero_v
