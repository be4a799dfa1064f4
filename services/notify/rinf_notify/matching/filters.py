"""A filter as a subscriber writes it."""

from typing import Annotated, Any, TypeVar
from uuid import UUID

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, StringConstraints, model_validator

from rinf_contracts.differences import DifferenceKind
from rinf_contracts.events import DATASET_NAME
from rinf_contracts.json_format.shapes import ELEMENT_LISTS
from rinf_contracts.network import Kind
from rinf_notify.matching.areas import Area
from rinf_notify.matching.parameters import check_group, check_parameter, closest

DEFAULT_KINDS = (DifferenceKind.ADDED, DifferenceKind.WITHDRAWN, DifferenceKind.VALUES)

Value = TypeVar("Value")
AnyOf = Annotated[list[Value], Field(min_length=1, max_length=5000)]
Text = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200, pattern=r"^[^\x00]*$")
]
_Dataset = Annotated[str, StringConstraints(strip_whitespace=True, pattern=DATASET_NAME)]
_Country = Annotated[str, StringConstraints(strip_whitespace=True, to_upper=True, pattern=r"^[A-Za-z]{2}$")]


def _check_element(kind: Kind) -> Kind:
    if kind not in ELEMENT_LISTS:
        raise ValueError(f"a {kind} is no element of its own. Give one of {', '.join(ELEMENT_LISTS)}")
    return kind


class StrictModel(BaseModel):
    """A model that rejects unknown fields, since an ignored one would give other alerts than were asked for."""

    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _reject_unknown_fields(cls, given: object) -> object:
        for name in given if isinstance(given, dict) else ():
            if name not in cls.model_fields:
                hint = f"Did you mean {close}? " if (close := closest(name, cls.model_fields)) else ""
                raise ValueError(
                    f"{name[:100]!r} is not known here. {hint}The fields are {', '.join(cls.model_fields)}"
                )
        return given


class SectionName(StrictModel):
    """The ends may be in either order."""

    line: Text | None = Field(default=None, description="Without it, any line between the two points.")
    start: Text = Field(description="The ID or the name of the operational point at one end.")
    end: Text = Field(description="The same for the other end.")


class Filter(StrictModel):
    """A change must fit every field that is given, and any one value of each.

    An element of the track-level network counts with the points and sections that share a linear element with it.
    """

    datasets: AnyOf[_Dataset] | None = Field(default=None, description="They need not exist yet.")
    countries: AnyOf[_Country] | None = Field(default=None, description="As the datasets state them.")
    managers: AnyOf[Text] | None = Field(default=None, description="Infrastructure managers' codes.")
    lines: AnyOf[Text] | None = Field(default=None, description="Their sections, and points located on them.")
    points: AnyOf[Text] | None = Field(
        default=None, description="Operational points, by ID or name. The sections that end there count too."
    )
    area: Area | None = Field(default=None, description="Points in it, and sections that touch or cross it.")
    sections: AnyOf[SectionName] | None = Field(default=None, description="Sections of line.")
    saved_routes: AnyOf[UUID] | None = Field(
        default=None, description="Your saved routes: the sections and points that they have at the time."
    )
    parameters: AnyOf[Annotated[Text, AfterValidator(check_parameter)]] | None = Field(
        default=None, description="Each by number, XML ID or vocabulary property."
    )
    groups: AnyOf[Annotated[Text, AfterValidator(check_group)]] | None = Field(
        default=None, description="Headings, or starts of numbers. They add to `parameters`."
    )
    elements: AnyOf[Annotated[Kind, AfterValidator(_check_element)]] | None = Field(
        default=None, description="Kinds of element, such as `section` or `net_relation`. All by default."
    )
    kinds: AnyOf[DifferenceKind] | None = Field(
        default=None, description="Kinds of change. By default `added`, `withdrawn` and `values`."
    )

    def stored(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_none=True)
