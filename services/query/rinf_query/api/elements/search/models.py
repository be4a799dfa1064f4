"""The response models of a search."""

from datetime import date
from typing import Generic, TypeVar

from pydantic import BaseModel, Field

from rinf_chassis.http.lists import Page
from rinf_contracts.network import Kind
from rinf_query.api.elements.lookup.selection import OtherDays
from rinf_query.tables.elements.summaries import PointSummary, SectionSummary

Item = TypeVar("Item", bound=BaseModel)


class _Hit(BaseModel):
    values: dict[str, list[float | str]] = Field(
        default={},
        description="For each `column`: its different values on the day, as numbers or in words. Those of a "
        "section's tracks are taken together. Empty if the parameter is missing.",
    )


class PointHit(_Hit, PointSummary):
    primary_location_code: str | None = Field(
        description="Parameter 1.2.0.0.0.3; the first, if it has several."
    )
    managers: list[str] = Field(description="The codes of the managers of its tracks, platforms and sidings.")


class _Ends(BaseModel):
    start_name: str | None = Field(default=None, description="The name of the point at the section's start.")
    start_latitude: float | None = Field(default=None, description="Of the point at the start, in degrees.")
    start_longitude: float | None = Field(default=None, description="Of the point at the start, in degrees.")
    end_name: str | None = Field(default=None, description="The name of the point at the section's end.")
    end_latitude: float | None = Field(default=None, description="Of the point at the end, in degrees.")
    end_longitude: float | None = Field(default=None, description="Of the point at the end, in degrees.")


class SectionHit(_Hit, _Ends, SectionSummary):
    pass


class _Part(BaseModel):
    dataset: str = Field(description="The dataset that describes it.")
    kind: Kind = Field(description="What it is, and in what.")
    id: str = Field(description="Its identification, as submitted.")
    holder_id: str | None = Field(description="For a platform or a tunnel: its track or siding.")
    manager: str | None = Field(description="The code of its infrastructure manager.")
    valid_from: date | None = Field(description="The first day on which it and what holds it apply.")
    valid_until: date | None = Field(description="The last day on which it and what holds it apply.")
    point: str | None = Field(default=None, description="The ID of its operational point, if it is in one.")
    point_name: str | None = Field(default=None, description="The name of that point.")
    latitude: float | None = Field(default=None, description="Of that point, in degrees.")
    longitude: float | None = Field(default=None, description="Of that point, in degrees.")
    line: str | None = Field(default=None, description="The line of its section, if it is in one.")
    start: str | None = Field(default=None, description="The ID of the point at that section's start.")
    end: str | None = Field(default=None, description="The ID of the point at that section's end.")


class PartHit(_Hit, _Ends, _Part):
    """A track, a platform, a siding or a tunnel."""


Hit = PointHit | SectionHit | PartHit


class FacetCount(BaseModel):
    value: str = Field(description="What to give the filter, or a condition, to get these matches.")
    label: str = Field(description="For people.")
    count: int = Field(description="How many matches have it. One match may have several values.")


class Results(Page[Item], Generic[Item]):
    other_days: OtherDays | None = Field(default=None, description="Set when only other days have matches.")
    approximate: bool = Field(default=False, description="Nothing matches `q` as typed: these are near it.")
    facets: dict[str, list[FacetCount]] = Field(
        default={}, description="For each `facet`: its 100 most frequent values, over the whole result."
    )
