"""The board file: the markers, where they sit on the model, and how the camera relates to the vertical."""

from importlib.resources import files
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from acquisition import RecordError
from acquisition.video.attitude import Mounting, tilted_camera
from acquisition.video.board import Board
from acquisition.video.tracking import Setup, Still
from survival.inputs import Name, Section, parse, read_text

Angle = Annotated[float, Field(ge=-180, le=180)]
Size = Annotated[float, Field(ge=0.001, le=5)]


class Markers(Section):
    dictionary: Name
    columns: Annotated[int, Field(ge=1, le=20)]
    rows: Annotated[int, Field(ge=1, le=20)]
    marker_m: Size
    gap_m: Size
    first_id: Annotated[int, Field(ge=0)] = 0

    @model_validator(mode="after")
    def _exists(self) -> Self:
        try:
            self.board()
        except RecordError as error:
            raise ValueError(str(error)) from None
        return self

    def board(self) -> Board:
        return Board(**{name: getattr(self, name) for name in Markers.model_fields})


class MountingSettings(Section):
    facing: Literal["aft", "forward", "port", "starboard", "up"] = "aft"
    centre_m: Annotated[list[Annotated[float, Field(ge=-20, le=20)]], Field(min_length=3, max_length=3)] = Field(
        default=[0.0, 0.0, 0.0]
    )
    turn_deg: Angle = 0.0


class Tilt(Section):
    down_deg: Angle = 0.0
    clockwise_deg: Angle = 0.0


class StillSettings(Section):
    heel_deg: Angle
    trim_deg: Angle = 0.0
    start_s: float = 0.0
    end_s: float = 2.0


class BoardFile(Markers):
    mounting: MountingSettings = MountingSettings()
    camera: Tilt | None = None
    reference: Markers | None = None
    still: StillSettings | None = None

    @model_validator(mode="after")
    def _has_one_vertical(self) -> Self:
        if sum(each is not None for each in (self.camera, self.reference, self.still)) > 1:
            raise ValueError("only one of [camera], [reference] and [still] can say where the vertical is")
        fixed, own = self.reference and self.reference.board(), self.board()
        if (
            isinstance(fixed, Board)
            and fixed.codes.markerSize == own.codes.markerSize
            and set(fixed.ids) & set(own.ids)
        ):
            raise ValueError(f"the [reference] needs markers of its own: give it first_id = {own.ids.stop}")
        return self

    def setup(self) -> Setup:
        x, y, z = self.mounting.centre_m
        return Setup(
            board=self.board(),
            mounting=Mounting(facing=self.mounting.facing, centre_m=(x, y, z), turn_deg=self.mounting.turn_deg),
            camera=tilted_camera(**(self.camera or Tilt()).model_dump()),
            reference=self.reference.board() if self.reference else None,
            still=Still(**self.still.model_dump()) if self.still else None,
        )


def read_setup(path: Path) -> Setup:
    return parse(read_text(path), BoardFile, source=path).setup()


def sample_board_file() -> bytes:
    return (files("basin.campaign") / "templates" / "board.toml").read_bytes()
