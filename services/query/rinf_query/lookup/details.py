"""Everything that a dataset says of one element."""

from pydantic import BaseModel, Field

from rinf_contracts.network import Entry, Kind, Part
from rinf_query.lookup.summaries import PointSummary, SectionSummary


class ParameterView(BaseModel):
    """An entry as submitted."""

    id: str = Field(description="The parameter's XML ID, or the tag of a fixed field.")
    applicability: str | None
    value: str | None
    set: str | None
    attributes: dict[str, str]


class PartView(BaseModel):
    kind: Kind
    id: str | None
    valid_from: str | None
    valid_until: str | None
    parameters: list[ParameterView]
    parts: list["PartView"]


class _Content(BaseModel):
    since_version: int = Field(description="The version of the dataset in which this element last changed.")
    parameters: list[ParameterView]
    parts: list[PartView]


class PointDetail(_Content, PointSummary):
    pass


class SectionDetail(_Content, SectionSummary):
    pass


def view(part: Part) -> PartView:
    return PartView(
        kind=part.kind,
        id=next(iter(part.identity()), None),
        valid_from=part.valid_from,
        valid_until=part.valid_until,
        parameters=[_parameter(entry) for entry in part.entries],
        parts=[view(child) for child in part.parts],
    )


def _parameter(entry: Entry) -> ParameterView:
    return ParameterView(
        id=entry.name,
        applicability=entry.applicability,
        value=entry.value,
        set=entry.set,
        attributes=dict(entry.attributes),
    )
