"""The ship file. Metres, tonnes and degrees, at full scale."""

from collections.abc import Sequence
from itertools import combinations, pairwise
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from survival.inputs import Name, Positive, Section, parse, read_text, require_unique, suggestion

# SOLAS II-1/8.3, and for ro-ro spaces MSC/Circ.649. A tank may also be full, and then takes no water.
PERMEABILITY = {
    "roro": 0.90,
    "stores": 0.60,
    "cargo": 0.60,
    "accommodation": 0.95,
    "void": 0.95,
    "machinery": 0.85,
    "tank": 0.95,
}
Side = Literal["port", "starboard"]
SIGNS: dict[Side, int] = {"starboard": 1, "port": -1}


def _ascending(values: list[float]) -> list[float]:
    if any(second <= first for first, second in pairwise(values)):
        raise ValueError("each value must be greater than the one before")
    return values


def _simple(outline: list[list[float]]) -> list[list[float]]:
    def parts(side: tuple[list[float], ...], ends: tuple[list[float], ...]) -> bool:
        (x0, z0), (x1, z1) = side
        first, second = ((x1 - x0) * (z - z0) - (z1 - z0) * (x - x0) for x, z in ends)
        return first * second < 0

    if any(parts(a, b) and parts(b, a) for a, b in combinations(pairwise([*outline, outline[0]]), 2)):
        raise ValueError("the outline crosses itself; list its corners in order round it")
    return outline


Length = Annotated[float, Field(ge=-10_000, le=10_000)]
Size = Annotated[float, Field(gt=0, le=10_000)]
Amount = Annotated[float, Field(ge=0, le=1e9)]
Pair = Annotated[list[Length], Field(min_length=2, max_length=2)]
Span = Annotated[Pair, AfterValidator(_ascending)]
FilePath = Annotated[str, Field(min_length=1, max_length=1000, pattern=r"^[^\x00-\x1f]+$")]


class Particulars(Section):
    lpp: Annotated[float, Field(gt=0, le=1000)]
    breadth: Annotated[float, Field(gt=0, le=200)]
    loa: Size | None = None
    deck_height: Length | None = None
    water_density: Annotated[float, Field(ge=0.9, le=1.3)] = 1.025
    depth: Size | None = None
    service_speed_knots: Annotated[float, Field(gt=0, le=100)] | None = None
    bilge_keel_area: Annotated[float, Field(ge=0, le=10_000)] = 0.0
    sharp_bilge: bool = False

    def off_midships_percent(self, span_m: Sequence[float]) -> float:
        """How far the middle of a span lies from midships, in percent of Lpp."""
        return abs(sum(span_m) / 2 / self.lpp - 0.5) * 100


class Box(Section):
    length: Size
    breadth: Size
    depth: Size


class Hull(Section):
    box: Box | None = None
    mesh: FilePath | None = None
    offsets: FilePath | None = None
    unit: Literal["m", "mm"] = "m"
    z_axis: Literal["up", "down"] = "up"
    shift: Annotated[list[Length], Field(min_length=3, max_length=3)] = Field(default_factory=lambda: [0.0] * 3)

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if sum(form is not None for form in (self.box, self.mesh, self.offsets)) != 1:
            raise ValueError("give one of box, mesh and offsets")
        if self.box and (self.unit, self.z_axis) != ("m", "up"):
            raise ValueError("unit and z_axis are for a file; a box is in metres, with z up")
        return self

    @property
    def file(self) -> str | None:
        return self.mesh or self.offsets


class Limits(Section):
    """The part of the hull within these limits; one left out is the hull itself."""

    x: Span | None = None
    y: Span | None = None
    z: Span | None = None


class FreeingPorts(Section):
    """The area is that on each side; the edges are heights above the deck."""

    area: Amount
    lower_edge: Amount
    upper_edge: Positive
    non_return_flaps: bool

    @model_validator(mode="after")
    def _has_height(self) -> Self:
        if self.upper_edge <= self.lower_edge:
            raise ValueError("upper_edge must be above lower_edge")
        return self


class Compartment(Limits):
    name: Name
    kind: Literal["roro", "stores", "cargo", "accommodation", "void", "machinery", "tank"] = "void"
    boxes: Annotated[list[Limits], Field(min_length=1, max_length=50)] | None = None
    permeability: Annotated[float, Field(ge=0, le=1)] | None = None
    cross_floods: list[Name] = Field(default_factory=list)
    freeing_ports: FreeingPorts | None = None

    @model_validator(mode="after")
    def _is_one_thing(self) -> Self:
        if self.boxes and (self.x or self.y or self.z):
            raise ValueError("give either boxes, or x, y and z")
        if self.freeing_ports and self.kind != "roro":
            raise ValueError('only a compartment of kind = "roro" has freeing_ports')
        return self

    @property
    def parts(self) -> list[Limits]:
        return self.boxes or [self]

    @property
    def floodable(self) -> float:
        return PERMEABILITY[self.kind] if self.permeability is None else self.permeability


class Barrier(Section):
    """Its height, and that of the underside of a lowered hanging deck, are above the ro-ro deck."""

    name: Name
    between: Annotated[list[Name], Field(min_length=2, max_length=2)]
    height: Size
    hanging_deck: Size | None = None


class Opening(Section):
    """An unprotected one. It does not count in a damage that floods the compartment it leads to."""

    name: Name
    x: Length
    y: Length
    z: Length
    both_sides: bool = False
    leads_to: Name | None = None


class HeelingMoments(Section):
    """In tonne-metres, or as what they follow from: the passengers' number, and the side view as (x, z)."""

    passengers: Amount | None = None
    passenger_count: Annotated[int, Field(ge=0, le=100_000)] | None = None
    survival_craft: Amount | None = None
    wind: Amount | None = None
    wind_profile: Annotated[list[Pair], Field(min_length=3, max_length=500), AfterValidator(_simple)] | None = None

    @model_validator(mode="after")
    def _each_once(self) -> Self:
        for first, second in (("passengers", "passenger_count"), ("wind", "wind_profile")):
            if getattr(self, first) is not None and getattr(self, second) is not None:
                raise ValueError(f"give {first} or {second}, not both")
        return self


class Subdivision(Section):
    standard: Literal[1, 2] = 2
    bulkheads: Annotated[list[Length], Field(max_length=60), AfterValidator(_ascending)] | None = None
    draught: Length | None = None
    lightship_draught: Length | None = None


class Drainage(Section):
    """A lower height of water on deck, allowed by the recognised organisation (Annex I, 1.2)."""

    water_height: Annotated[float, Field(ge=0, le=0.5)]
    approval: Name


class Weight(Section):
    name: Name
    mass: Annotated[float, Field(ge=-1e9, le=1e9)]
    x: Length
    y: Length = 0.0
    z: Length
    free_surface_moment: Amount = 0.0


class Condition(Section):
    name: Name
    kg: Length | None = None
    gm: Size | None = None
    draught: Length | None = None
    trim: Length = 0.0
    displacement: Annotated[float, Field(gt=0, le=1e9)] | None = None
    lcg: Length | None = None
    tcg: Length = 0.0
    free_surface_moment: Amount = 0.0
    weights: Annotated[list[Weight], Field(min_length=1)] | None = None

    @model_validator(mode="after")
    def _floats_one_way(self) -> Self:
        if self.weights:
            if others := sorted(self.model_fields_set - {"name", "weights", "gm"}):
                raise ValueError(f"a list of weights decides {others[0]}; leave that out")
            if sum(weight.mass for weight in self.weights) <= 0:
                raise ValueError("the weights add up to nothing")
        elif self.kg is None:
            raise ValueError("'kg' is missing")
        elif self.draught is None and self.displacement is None:
            raise ValueError("give a draught, a displacement with lcg, or weights")
        elif self.lcg is not None and (self.displacement is None or self.trim):
            raise ValueError("lcg goes with displacement, and trim with draught")
        return self

    @property
    def mass_t(self) -> float | None:
        """As the ship file gives it, without the hull."""
        return sum(each.mass for each in self.weights) if self.weights else self.displacement

    @property
    def kg_m(self) -> float:
        if self.weights:
            return sum(each.mass * each.z for each in self.weights) / sum(each.mass for each in self.weights)
        assert self.kg is not None
        return self.kg


class Stated(Section):
    """The client's results for a damage in one condition, without water on deck."""

    condition: Name
    draught: Size
    trim: Length = 0.0
    residual_freeboard: Length
    roll_period: Annotated[float, Field(ge=3, le=120)] | None = None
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
    """With no `compartments`, it floods those that the opening reaches at the full extent of SOLAS II-1/8.4."""

    name: Name
    side: Side
    x: Span
    compartments: list[Name] = Field(default_factory=list)
    stated: list[Stated] = Field(default_factory=list)

    @property
    def sign(self) -> int:
        """Turns roll, which is positive to starboard, into heel towards the damage."""
        return SIGNS[self.side]

    def stated_for(self, condition: str) -> Stated | None:
        return next((each for each in self.stated if each.condition == condition), None)


class Ship(Section):
    name: Name
    particulars: Particulars
    hull: Hull | None = None
    subdivision: Subdivision | None = None
    heeling_moments: HeelingMoments = HeelingMoments()
    drainage: Drainage | None = None
    compartment: Annotated[list[Compartment], Field(max_length=500)] = Field(default_factory=list)
    barrier: list[Barrier] = Field(default_factory=list)
    opening: list[Opening] = Field(default_factory=list)
    condition: Annotated[list[Condition], Field(min_length=1, max_length=100)]
    damage: list[Damage] = Field(default_factory=list)

    @model_validator(mode="after")
    def _names_agree(self) -> Self:
        for table in ("compartment", "barrier", "condition", "damage"):
            require_unique(table, (each.name for each in getattr(self, table)))
        compartments = [each.name for each in self.compartment]
        decks = [each.name for each in self.compartment if each.kind == "roro"]
        for each in self.compartment:
            _require_known(f"compartment '{each.name}'", "compartment", each.cross_floods, compartments)
        for barrier in self.barrier:
            _require_known(f"barrier '{barrier.name}'", "ro-ro compartment", barrier.between, decks)
        for opening in self.opening:
            leads_to = [opening.leads_to] if opening.leads_to else []
            _require_known(f"opening '{opening.name}'", "compartment", leads_to, compartments)
        for damage in self.damage:
            stated = [each.condition for each in damage.stated]
            require_unique(f"in damage '{damage.name}', condition", stated)
            require_unique(f"in damage '{damage.name}', compartment", damage.compartments)
            _require_known(f"damage '{damage.name}'", "condition", stated, [each.name for each in self.condition])
            if self.hull:
                _require_known(f"damage '{damage.name}'", "compartment", damage.compartments, compartments)
        return self


def _require_known(owner: str, what: str, names: list[str], known: list[str]) -> None:
    for name in names:
        if name not in known:
            raise ValueError(f"{owner} names no known {what}, '{name}'; {suggestion(name, known)}")


def load_ship(path: Path | str) -> Ship:
    return parse(read_text(Path(path)), Ship, source=path)
