"""The request and response models of a presumption."""

from datetime import datetime
from typing import Annotated, Self
from uuid import UUID

from asyncpg import Record
from pydantic import BaseModel, ConfigDict, Field, field_validator

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.json_format.faults import shown
from rinf_contracts.network import LAYOUTS, Kind
from rinf_contracts.vehicles.authorisation import Paragraph
from rinf_query.planning.presumptions.parameters import presumable

_PARTS = {
    Kind.SECTION_TRACK: "track of a section",
    Kind.SECTION_TUNNEL: "tunnel of a section",
    Kind.POINT_TRACK: "track in a point",
    Kind.POINT_TUNNEL: "tunnel in a point",
    Kind.SIDING_TUNNEL: "tunnel of a siding",
}


class NewPresumption(BaseModel):
    model_config = ConfigDict(extra="forbid")

    parameters: list[Annotated[str, Field(max_length=200)]] = Field(
        min_length=1,
        max_length=100,
        description="By number, XML ID or property. An ID or a property stands for each of its numbers.",
    )
    reason: Paragraph = Field(description="Why it is the same everywhere. Each presumed row quotes it.")

    @field_validator("parameters")
    @classmethod
    def _as_numbers(cls, names: list[str]) -> list[str]:
        return list(dict.fromkeys(number for name in names for number in _numbers_of(name)))


class PresumableParameter(BaseModel):
    number: str = Field(description="Its number in the regulation.")
    name: str = Field(description="Its title.")
    part: str = Field(description="What it describes, such as `siding`.")

    @classmethod
    def of(cls, number: str) -> Self:
        parameter = load_catalogue()[number]
        part = _PARTS.get(parameter.element) or LAYOUTS[parameter.element].noun
        return cls(number=number, name=parameter.name, part=part)


class Presumption(BaseModel):
    id: UUID = Field(description="A presumed row names it in `presumption`.")
    dataset: str = Field(description="The network over which the parameters are harmonised.")
    country: str = Field(description="It holds for vehicles whose `area_of_use` has this country.")
    parameters: list[PresumableParameter] = Field(description="What is harmonised.")
    reason: str = Field(description="Why.")
    organisation: UUID = Field(description="Who declared it.")
    declared_at: datetime = Field(description="Checks count it from then on.")
    withdrawn_at: datetime | None = Field(description="A check with an earlier `known_at` still counts it.")

    @classmethod
    def of(cls, row: Record) -> Self:
        times = {"declared_at": row["known_from"], "withdrawn_at": row["known_until"]}
        return cls.model_validate(
            {**row, **times, "parameters": [*map(PresumableParameter.of, row["parameters"])]}
        )


def _numbers_of(name: str) -> list[str]:
    if not (found := load_catalogue().find(name)):
        raise ValueError(
            f"No parameter is called {shown(name)}. GET /api/v1/presumable-parameters lists them."
        )
    if not (numbers := [each.number for each in found if each.number in presumable()]):
        raise ValueError(
            f"Conformity with {found[0].number} ({found[0].name}) cannot be presumed: no check compares it with what "
            "an authorisation covers, or other checks or the driver need its value. Publish the value. "
            "GET /api/v1/presumable-parameters lists those that can be declared."
        )
    return numbers
