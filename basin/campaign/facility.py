"""facility.toml: the basin, its flap, its instruments and their channels. All at the tank's own scale."""

import re
from enum import StrEnum
from pathlib import PureWindowsPath
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from survival.inputs import Name, Positive, Section, Text, require_unique
from wavegen import Flap, Limits

VIRTUAL = "virtual"


def _not_zero(value: float) -> float:
    if value == 0:
        raise ValueError("must not be zero")
    return value


def _is_range(value: float) -> float:
    if value not in (10, 5, 2.5, 1.25):
        raise ValueError("must be 10, 5, 2.5 or 1.25")
    return value


def _is_plain(name: str) -> str:
    if not all(letter.isalnum() or letter in " _-" for letter in name):
        raise ValueError("may hold only letters, digits, spaces, - and _")
    return name


Factor = Annotated[float, AfterValidator(_not_zero)]


class Role(StrEnum):
    DEMAND = "demand"
    WAVE = "wave"
    WAVE_AT_MODEL = "wave_at_model"
    ROLL = "roll"
    HEAVE = "heave"
    PITCH = "pitch"
    DRIFT = "drift"

    @property
    def unit(self) -> str:
        return "deg" if self in (Role.ROLL, Role.PITCH) else "m"

    @property
    def is_probe(self) -> bool:
        return self in (Role.WAVE, Role.WAVE_AT_MODEL)


class Basin(Section):
    length_m: Annotated[float, Field(gt=0, le=2000)]
    width_m: Positive
    depth_m: Annotated[float, Field(ge=0.1, le=50)]


class FlapSettings(Section):
    kind: Literal["flap", "piston"] = "flap"
    hinge_depth_m: Annotated[float, Field(ge=0.01)] | None = None
    stroke_m: Positive
    speed_m_s: Positive
    acceleration_m_s2: Positive
    volts_per_m: Factor

    @model_validator(mode="after")
    def _hinge_fits_kind(self) -> Self:
        if (self.kind == "flap") != (self.hinge_depth_m is not None):
            raise ValueError("a flap needs hinge_depth_m, and a piston has none")
        return self


class WavemakerSettings(Section):
    driver: Literal["keysight-33500b"]
    address: Text


class LoggerSettings(Section):
    driver: Literal["keysight-u2300a"]
    address: Text
    rate_hz: Annotated[int, Field(ge=3, le=250_000)]
    wiring: Literal["single", "differential"] = "single"


class ChannelSettings(Section):
    name: Annotated[Name, AfterValidator(_is_plain)]
    role: Annotated[Role, Field(strict=False)]
    input: Annotated[int, Field(ge=101, le=164)]
    range_v: Annotated[float, AfterValidator(_is_range)] = 10.0
    position_m: Positive | None = None
    units_per_volt: Factor | None = None
    zero_v: float = 0.0

    @model_validator(mode="after")
    def _fits_role(self) -> Self:
        if (self.role is Role.WAVE) != (self.position_m is not None):
            raise ValueError('a channel of role "wave" needs position_m, and no other has one')
        if self.role is Role.DEMAND and self.units_per_volt is not None:
            raise ValueError("the demand takes no units_per_volt: it follows from volts_per_m in [flap]")
        if self.units_per_volt is None and not (self.role.is_probe or self.role is Role.DEMAND):
            raise ValueError(f"channel '{self.name}' needs units_per_volt, in {self.role.unit} to the volt")
        return self


def _is_source(source: int | str) -> int | str:
    if not re.fullmatch(rf"\d\d?|{VIRTUAL}|/dev/[\w./:-]+|(rtsps?|https?|udp|tcp)://\S+", str(source)):
        raise ValueError(f'must be a device\'s number, the address of a stream (rtsp://…), or "{VIRTUAL}"')
    return int(source) if str(source).isdecimal() else source


def _is_inside(name: str) -> str:
    if PureWindowsPath(name).anchor or ".." in PureWindowsPath(name).parts:
        raise ValueError("must be a file in the campaign's folder")
    return PureWindowsPath(name).as_posix()


class CameraSettings(Section):
    name: Annotated[Name, Field(max_length=60), AfterValidator(_is_plain)]
    source: Annotated[int | str, AfterValidator(_is_source)]
    calibration: Annotated[Name, AfterValidator(_is_inside)] | None = None
    board: Annotated[Name, AfterValidator(_is_inside)] | None = None
    motions: bool = False

    @model_validator(mode="after")
    def _can_be_tracked(self) -> Self:
        if (self.board or self.motions) and not (self.board and self.calibration):
            raise ValueError(f"to be tracked, camera '{self.name}' needs both calibration and board")
        return self


class VirtualSettings(Section):
    real_time: bool = False
    seed: Annotated[int, Field(ge=0)] = 1
    tracked_runs: Annotated[int, Field(ge=0)] | None = None


class Facility(Section):
    """A tank with a controller of its own needs only the basin, the flap and one wave probe."""

    name: Name
    basin: Basin
    flap: FlapSettings
    wavemaker: WavemakerSettings | None = None
    logger: LoggerSettings | None = None
    channel: list[ChannelSettings] = Field(default_factory=list)
    camera: Annotated[list[CameraSettings], Field(max_length=16)] = Field(default_factory=list)
    virtual: VirtualSettings = VirtualSettings()

    @model_validator(mode="after")
    def _hangs_together(self) -> Self:
        require_unique("channel name", (each.name for each in self.channel))
        require_unique("input", (each.input for each in self.channel))
        require_unique("role", (each.role for each in self.channel if each.role is not Role.WAVE))
        require_unique("position_m", (each.position_m for each in self.probes))
        require_unique("camera", (each.name for each in self.camera))
        if sum(each.motions for each in self.camera) > 1:
            raise ValueError("only one [[camera]] can have motions = true")
        if not self.probes:
            raise ValueError('there is no [[channel]] with role = "wave"')
        if self.places_m[-1] >= self.basin.length_m:
            raise ValueError(f"the position_m of '{self.probes[-1].name}' lies beyond the basin's length_m")
        if self.wavemaker and self.logger and self.is_virtual != (self.logger.address == VIRTUAL):
            raise ValueError(f'address = "{VIRTUAL}" must be given for both instruments or for neither')
        return self

    @property
    def is_virtual(self) -> bool:
        return self.wavemaker is not None and self.wavemaker.address == VIRTUAL

    @property
    def probes(self) -> list[ChannelSettings]:
        """The fixed wave probes, from the flap outwards. The model starts at the first."""
        return sorted((c for c in self.channel if c.role is Role.WAVE), key=lambda c: c.position_m or 0)

    @property
    def places_m(self) -> list[float]:
        return [probe.position_m or 0.0 for probe in self.probes]

    @property
    def paddle(self) -> Flap:
        return Flap(depth_m=self.basin.depth_m, hinge_depth_m=self.flap.hinge_depth_m)

    @property
    def limits(self) -> Limits:
        flap = self.flap
        return Limits(stroke_m=flap.stroke_m, speed_m_s=flap.speed_m_s, acceleration_m_s2=flap.acceleration_m_s2)

    def has(self, role: Role) -> bool:
        return any(each.role is role for each in self.channel)
