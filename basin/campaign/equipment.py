"""The instruments and cameras of facility.toml. A driver need not be installed for the file to be read."""

import re
from pathlib import PureWindowsPath
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from basin.campaign.channels import LOGGER, ChannelSettings, PlainName
from basin.instruments.drivers import CARRIAGE, QUALISYS, SOURCE, WAVEMAKER, Traits, traits
from survival.inputs import Name, Positive, Section, Text, suggestion

VIRTUAL = "virtual"


class Instrument(Section):
    kind: ClassVar[str]
    driver: Name
    address: Text
    options: dict[str, Any] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _options_are_known(self) -> Self:
        for option in self.options:
            if self.traits.options is not None and option not in self.traits.options:
                raise ValueError(f"'{self.driver}' has no option '{option}'; {suggestion(option, self.traits.options)}")
        return self

    @property
    def traits(self) -> Traits:
        return traits(self.kind, self.driver)

    @property
    def table(self) -> str:
        return f"[{self.kind}]"


class WavemakerSettings(Instrument):
    kind = WAVEMAKER


class LoggerSettings(Instrument):
    kind = SOURCE
    rate_hz: Annotated[int, Field(ge=3, le=250_000)]
    wiring: Literal["single", "differential"] = "single"

    @property
    def table(self) -> str:
        return f"[{LOGGER}]"

    def require_fit(self, channel: ChannelSettings) -> None:
        (pattern, sample), ranges_v = self.traits.inputs, self.traits.ranges_v
        where = f"channel '{channel.name}' on '{self.driver}'"
        if not re.fullmatch(pattern, str(channel.input)):
            raise ValueError(f"input = {channel.input!r} of {where} must be {sample}")
        if ranges_v and channel.range_v not in ranges_v:
            raise ValueError(f"range_v = {channel.range_v:g} of {where} must be one of {', '.join(map(str, ranges_v))}")
        if self.driver == QUALISYS and not channel.factor:
            raise ValueError(f"{where} is not a voltage: give factor = 1, or -1 if its sign is the other way")


class SourceSettings(LoggerSettings):
    name: PlainName

    @property
    def table(self) -> str:
        return f"[[source]] '{self.name}'"


class CarriageSettings(Instrument):
    kind = CARRIAGE
    speed_m_s: Positive
    acceleration_m_s2: Positive
    reach_m: Positive = 1.0


def _is_source(source: int | str) -> int | str:
    if not re.fullmatch(rf"\d\d?|{VIRTUAL}|/dev/[\w./:-]+|(rtsps?|https?|udp|tcp)://\S+", str(source)):
        raise ValueError(f'must be a device\'s number, the address of a stream (rtsp://…), or "{VIRTUAL}"')
    return int(source) if str(source).isdecimal() else source


def _is_inside(name: str) -> str:
    if PureWindowsPath(name).anchor or ".." in PureWindowsPath(name).parts:
        raise ValueError("must be a file in the campaign's folder")
    return PureWindowsPath(name).as_posix()


InFolder = Annotated[Name, AfterValidator(_is_inside)]


class CameraSettings(Section):
    name: Annotated[PlainName, Field(max_length=60)]
    source: Annotated[int | str, AfterValidator(_is_source)]
    calibration: InFolder | None = None
    board: InFolder | None = None
    motions: bool = False

    @model_validator(mode="after")
    def _can_be_tracked(self) -> Self:
        if (self.board or self.motions) and not (self.board and self.calibration):
            raise ValueError(f"to be tracked, camera '{self.name}' needs both calibration and board")
        return self
