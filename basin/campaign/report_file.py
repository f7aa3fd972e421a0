"""report.toml: what the engineer adds to the report. It has no say in a run."""

from datetime import date
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from basin.campaign.equipment import InFolder
from survival.inputs import Name, Section, Text

Label = Annotated[Text, BeforeValidator(lambda given: str(given) if type(given) is int else given)]


class Picture(Section):
    """The first two kinds are documents that the rule asks for."""

    file: InFolder
    shows: Literal["arrangement", "calculations", "model", "tank", "runs"] = "model"
    caption: Name


class ReportFile(Section):
    number: Label = ""
    revision: Label = "0"
    issued: Annotated[date, Field(strict=False, ge=date(1995, 1, 1))] | None = None
    logo: InFolder | None = None
    remarks: Annotated[list[Annotated[str, Field(max_length=5000)]], Field(max_length=100)] = Field(
        default_factory=list
    )
    picture: Annotated[list[Picture], Field(max_length=100)] = Field(default_factory=list)

    @property
    def files(self) -> list[str]:
        return [*filter(None, [self.logo]), *(each.file for each in self.picture)]
