"""The ship file. Metres, tonnes and degrees, at full scale."""

from itertools import pairwise
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from survival.inputs import Name, Positive, Section, parse, read_text, require_unique, suggestion


def _ascending(values: list[float]) -> list[float]:
    if any(second <= first for first, second in pairwise(values)):
        raise ValueError("each value must be greater than the one before")
    return values


Span = Annotated[list[float], Field(min_length=2, max_length=2), AfterValidator(_ascending)]
Moment = Annotated[float, Field(ge=0)]


class Particulars(Section):
    lpp: Annotated[float, Field(gt=0, le=500)]
    breadth: Annotated[float, Field(gt=0, le=100)]
    loa: Positive | None = None
    deck_height: Positive | None = None
    water_density: Annotated[float, Field(ge=0.9, le=1.3)] = 1.025


class Box(Section):
    length: Positive
    breadth: Positive
    depth: Positive


class Hull(Section):
    box: Box | None = None
    mesh: Name | None = None
    offsets: Name | None = None
    unit: Literal["m", "mm"] = "m"
    z_axis: Literal["up", "down"] = "up"

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if sum(form is not None for form in (self.box, self.mesh, self.offsets)) != 1:
            raise ValueError("give one of box, mesh and offsets")
        return self


class Compartment(Section):
    name: Name
    kind: Literal["roro"] | None = None
    x: Span | None = None
    y: Span | None = None
    z: Span | None = None
    permeability: Annotated[float, Field(ge=0, le=1)] | None = None


class HeelingMoments(Section):
    """In tonne-metres."""

    passengers: Moment
    survival_craft: Moment
    wind: Moment


class Condition(Section):
    name: Name
    kg: Positive
    draught: Positive | None = None
    trim: float = 0.0
    displacement: Positive | None = None
    lcg: float | None = None

    @model_validator(mode="after")
    def _floats_somewhere(self) -> Self:
        if self.draught is None and self.displacement is None:
            raise ValueError("give a draught or a displacement")
        return self


class Stated(Section):
    """The client's results for a damage in one condition, without water on deck."""

    condition: Name
    draught: Positive
    trim: float = 0.0
    residual_freeboard: float
    roll_period: Positive | None = None
    heel: Annotated[list[Annotated[float, Field(ge=-90, le=90)]], Field(min_length=3), AfterValidator(_ascending)]
    gz: list[Annotated[float, Field(ge=-20, le=20)]]

    @model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        if len(self.gz) != len(self.heel):
            raise ValueError(f"gz has {len(self.gz)} values and heel has {len(self.heel)}")
        if not self.heel[0] <= 0 < self.heel[-1]:
            raise ValueError("heel must run from 0, or from the other side, towards the damage")
        return self


class Damage(Section):
    name: Name
    side: Literal["port", "starboard"]
    x: Span
    compartments: list[Name] = Field(default_factory=list)
    stated: list[Stated] = Field(default_factory=list)

    @property
    def sign(self) -> int:
        """Turns roll, which is positive to starboard, into heel towards the damage."""
        return 1 if self.side == "starboard" else -1

    def stated_for(self, condition: str) -> Stated | None:
        return next((each for each in self.stated if each.condition == condition), None)


class Ship(Section):
    name: Name
    particulars: Particulars
    hull: Hull | None = None
    heeling_moments: HeelingMoments | None = None
    compartment: list[Compartment] = Field(default_factory=list)
    condition: Annotated[list[Condition], Field(min_length=1)]
    damage: list[Damage] = Field(default_factory=list)

    @model_validator(mode="after")
    def _names_agree(self) -> Self:
        require_unique("compartment", (each.name for each in self.compartment))
        require_unique("condition", (each.name for each in self.condition))
        require_unique("damage", (each.name for each in self.damage))
        for damage in self.damage:
            stated = [each.condition for each in damage.stated]
            require_unique(f"in damage '{damage.name}', condition", stated)
            _require_known(damage, "condition", stated, [each.name for each in self.condition])
            if self.hull:
                _require_known(damage, "compartment", damage.compartments, [c.name for c in self.compartment])
        return self


def _require_known(damage: Damage, what: str, names: list[str], known: list[str]) -> None:
    for name in names:
        if name not in known:
            raise ValueError(f"damage '{damage.name}' names no known {what}, '{name}'; {suggestion(name, known)}")


def load_ship(path: Path | str) -> Ship:
    return parse(read_text(Path(path)), Ship, source=path)
