"""The mapping file, which says what another system's channels are."""

import re
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from acquisition import RecordError, units
from basin.campaign.channels import Role
from survival.inputs import InputError, Name, Positive, Section, require_unique

FILES = {False: "import-runs.toml", True: "import-calibrations.toml"}


class MappedChannel(Section):
    """Its value is the file's × `sign`, in metres or degrees, + `add`. Its time is the file's + `offset_s`."""

    name: Name
    role: Literal["wave", "wave_at_model", "roll", "heave", "pitch", "drift", "other"]
    unit: Name | None = None
    sign: Literal[1, -1] = 1
    add: Annotated[float, Field(ge=-360, le=360)] = 0.0
    offset_s: float = 0.0
    rate_hz: Annotated[float, Field(ge=1e-3, le=1e7)] | None = None
    position_m: Positive | None = None
    files: Name | None = None

    @model_validator(mode="after")
    def _fits_role(self) -> Self:
        if self.position_m and self.role != Role.WAVE:
            raise ValueError('only a channel of role "wave" has a position_m')
        if self.files and self.files.count("*") != 1:
            raise ValueError('files needs one * for the part of the name that a run\'s files share, as in "*_6D.tsv"')
        try:
            if self.unit and self.role != Role.OTHER:
                units.factor(self.unit, to=Role(self.role).unit)
        except RecordError as error:
            raise ValueError(str(error)) from None
        return self

    def run_of(self, path: Path) -> str | None:
        """The part of the file's name that * stands for; None if the name does not fit."""
        match = re.fullmatch("(.*)".join(map(re.escape, (self.files or "*").split("*"))), path.name, re.IGNORECASE)
        return match[1].casefold() if match else None


class Mapping(Section):
    """Times are the files' own, after each channel's `offset_s`."""

    scale: Annotated[float, Field(ge=1)] | None = None
    case: Name | None = None
    sea: Literal["steep", "resonant"] | None = None
    start_s: float | None = None
    end_s: float | None = None
    starting_heel_deg: Annotated[float, Field(ge=-30, le=30)] | None = None
    channel: Annotated[list[MappedChannel], Field(max_length=256)] = Field(default_factory=list)

    @model_validator(mode="after")
    def _hangs_together(self) -> Self:
        require_unique("role", (each.role for each in self.channel if each.role not in (Role.WAVE, Role.OTHER)))
        require_unique("channel", (" in ".join(filter(None, (each.name, each.files))) for each in self.channel))
        require_unique("position_m", (each.position_m for each in self.probes if each.position_m))
        if len(self.probes) > 1 and not all(each.position_m for each in self.probes):
            raise ValueError('each of several channels of role "wave" needs its position_m')
        if len({each.files is None for each in self.channel}) > 1:
            raise ValueError("either every [[channel]] says in which files it is, or none does")
        return self

    @property
    def probes(self) -> list[MappedChannel]:
        return sorted((each for each in self.channel if each.role == Role.WAVE), key=lambda each: each.position_m or 0)

    def grouped(self, paths: list[Path]) -> tuple[list[list[Path]], list[Path]]:
        """The files of each run, and those that fit no pattern. Without patterns each file is a run."""
        if not any(each.files for each in self.channel):
            return [[path] for path in paths], []
        runs: dict[str, list[Path]] = {}
        left = []
        for path in paths:
            if (channel := self.pattern_of(path)) is None:
                left.append(path)
            else:
                runs.setdefault(channel.run_of(path) or "", []).append(path)
        return list(runs.values()), left

    def pattern_of(self, path: Path) -> MappedChannel | None:
        """Of several patterns that fit, the longest: "*_6D.tsv" before "*.tsv"."""
        fitting = [each for each in self.channel if each.run_of(path) is not None]
        return max(fitting, key=lambda each: len(each.files or ""), default=None)


def require_complete(mapping: Mapping, source: Path, *, scale: float, calibration: bool) -> None:
    if mapping.scale is None:
        raise InputError(
            f"{source} must say the files' scale: scale = {scale:g} if their values and times are the model's own, "
            "or scale = 1 if they have been converted to full scale"
        )
    if mapping.scale not in (1, scale):
        raise InputError(f"{source} has scale = {mapping.scale:g}, and the campaign's model is at 1:{scale:g}")
    if calibration and not (mapping.probes and all(each.position_m for each in mapping.probes)):
        raise InputError(f'{source} needs each probe as a [[channel]] with role = "wave" and its position_m')
    if not calibration and not any(each.role == Role.ROLL for each in mapping.channel):
        raise InputError(f'{source} needs a [[channel]] with role = "roll"')
