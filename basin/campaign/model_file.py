"""model.toml: what was weighed, measured and declared of the model. All at model scale."""

from typing import Annotated, Literal, Self

from pydantic import Field, create_model, model_validator

from basin.campaign.equipment import InFolder
from survival.inputs import Name, Positive, Section, Text
from survival.model.requirements import ITEMS

Size = Annotated[float, Field(ge=1e-6, le=1e6)]
Place = Annotated[float, Field(ge=-1e6, le=1e6)]
Three = Annotated[list[Place], Field(min_length=3, max_length=3)]
Readings = Annotated[list[Place], Field(max_length=100)]


class Weight(Section):
    """One without a `condition` is on board in all."""

    name: Name
    condition: Name | None = None
    mass_kg: Size
    x_m: Place
    y_m: Place = 0.0
    z_m: Place
    size_m: Three = Field(default_factory=lambda: [0.0] * 3)


class BareHull(Section):
    mass_kg: Size
    x_m: Place
    y_m: Place = 0.0
    z_m: Place
    roll_radius_m: Size
    pitch_radius_m: Size


class Measurement(Section):
    by: Name
    condition: Name | None = None


class FromRecord(Section):
    """`channel`, `unit`, `rate_hz`, `start_s` and `end_s` are as the options of basin decay."""

    record: InFolder | None = None
    channel: Name | None = None
    unit: Name | None = None
    rate_hz: Positive | None = None
    start_s: float | None = None
    end_s: float | None = None


class Timed(FromRecord):
    """A period: from a record, or from stopwatch `times_s`, each of so many `cycles`."""

    cycles: Annotated[int, Field(ge=1)] | None = None
    times_s: Annotated[list[Size], Field(max_length=100)] = Field(default_factory=list)

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if bool(self.record) == bool(self.times_s) or bool(self.cycles) != bool(self.times_s):
            raise ValueError("give either a record, or cycles and times_s")
        return self


class IncliningReadings(Measurement, FromRecord):
    """`shifts_m` are the weight's places to starboard. A record is read as the mean around each of `at_s`."""

    instrument: Literal["pendulum", "u-tube", "inclinometer"]
    length_m: Size | None = None
    mass_kg: Size
    weight_kg: Size
    shifts_m: Readings
    readings_mm: Readings = Field(default_factory=list)
    readings_deg: Annotated[list[Annotated[float, Field(ge=-45, le=45)]], Field(max_length=100)] = Field(
        default_factory=list
    )
    at_s: Readings = Field(default_factory=list)
    average_s: Positive = 5.0
    drop: Annotated[int, Field(ge=1)] | None = None

    @model_validator(mode="after")
    def _fits_instrument(self) -> Self:
        key = "readings_mm" if self.instrument != "inclinometer" else "at_s" if self.record else "readings_deg"
        given = [each for each in ("readings_mm", "readings_deg", "at_s") if getattr(self, each)]
        if given != [key] or (self.record and key != "at_s") or (key == "readings_mm") != bool(self.length_m):
            raise ValueError(
                "a pendulum or u-tube takes length_m and readings_mm; an inclinometer readings_deg, or record and at_s"
            )
        if len(getattr(self, key)) != len(self.shifts_m):
            raise ValueError(f"{key} has {len(getattr(self, key))} values and shifts_m has {len(self.shifts_m)}")
        return self


class CradleReadings(Section):
    """Swung alone. `model_kg` is the mass of the model that it carried."""

    mass_kg: Size
    model_kg: Size
    period_s: Size
    below_m: Size | None = None


class Swing(Measurement, Timed):
    axis: Literal["roll", "pitch", "yaw"]
    rig: Literal["knife edge", "bifilar"]
    below_m: Size | None = None
    length_m: Size | None = None
    spacing_m: Size | None = None
    cradle: CradleReadings | None = None

    @model_validator(mode="after")
    def _fits_rig(self) -> Self:
        given = {key for key in ("below_m", "length_m", "spacing_m") if getattr(self, key)}
        if given != ({"length_m", "spacing_m"} if self.rig == "bifilar" else {"below_m"}):
            raise ValueError("a knife edge takes below_m; a bifilar rig takes length_m and spacing_m")
        if self.rig == "knife edge" and (self.axis == "yaw" or (self.cradle and not self.cradle.below_m)):
            raise ValueError("a knife edge swings in roll or pitch, and its cradle needs its own below_m")
        return self


class AfloatMeasurement(Measurement):
    """Intact in a `condition`, or `damaged` as in a `case`."""

    damaged: bool = False
    case: Name | None = None

    @model_validator(mode="after")
    def _one_state(self) -> Self:
        if self.condition if self.damaged else self.case:
            raise ValueError("an intact model names its condition; one with damaged = true names its case")
        return self


class RollTest(AfloatMeasurement, Timed):
    pass


class DraughtReadings(AfloatMeasurement):
    """Aft, amidships and forward."""

    port_mm: Three
    starboard_mm: Three


class Built(Section):
    by: Name
    case: Name | None = None
    height_mm: Size | None = None
    shell_mm: Size | None = None
    smallest_duct_mm2: Size | None = None
    opening_length_mm: Size | None = None
    opening_depth_mm: Size | None = None
    opening_slope_deg: Annotated[float, Field(ge=-90, le=90)] | None = None
    at_casings_mm: Size | None = None
    heading_lines_mm: Size | None = None


class Marks(Section):
    x_m: Three
    half_breadth_m: Three


class Uncertainties(Section):
    """At 95 %."""

    length_mm: Annotated[float, Field(gt=0, le=100)] = 1.0
    mass_percent: Annotated[float, Field(gt=0, le=20)] = 0.2
    inclinometer_percent: Annotated[float, Field(gt=0, le=20)] = 0.5
    stopwatch_s: Annotated[float, Field(gt=0, le=5)] = 0.2
    draught_mm: Annotated[float, Field(gt=0, le=10)] = 0.5


Declared = create_model("Declared", __base__=Section, **dict.fromkeys(ITEMS, (Text, "")))  # type: ignore[call-overload]


class ModelFile(Section):
    simulated: bool = False
    marks: Marks | None = None
    hull: BareHull | None = None
    weight: Annotated[list[Weight], Field(max_length=500)] = Field(default_factory=list)
    built: list[Built] = Field(default_factory=list)
    inclining: list[IncliningReadings] = Field(default_factory=list)
    swing: list[Swing] = Field(default_factory=list)
    roll_test: list[RollTest] = Field(default_factory=list)
    draughts: list[DraughtReadings] = Field(default_factory=list)
    uncertainty: Uncertainties = Uncertainties()
    declared: Declared = Declared()  # type: ignore[valid-type]

    @property
    def records(self) -> list[str]:
        tables: list[FromRecord] = [*self.inclining, *self.swing, *self.roll_test]
        return [each.record for each in tables if each.record]

    @property
    def declarations(self) -> dict[str, str]:
        return dict(self.declared)
