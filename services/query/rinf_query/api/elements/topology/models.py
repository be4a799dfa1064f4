"""The response models of the track-level network."""

from datetime import date

from pydantic import BaseModel, Field, JsonValue

from rinf_chassis.http.lists import Page
from rinf_contracts.network import Kind
from rinf_query.api.elements.lookup.details import ElementContent
from rinf_query.api.elements.lookup.selection import OtherDays
from rinf_query.api.elements.lookup.statements import ElementLink
from rinf_topology.placement import LocatedBy


class TopologyHit(BaseModel):
    """An element of the track-level network, a signal on a track, or another part that lies on a linear element."""

    dataset: str = Field(description="The dataset that describes it.")
    kind: Kind = Field(description="What it is.")
    id: str = Field(description="Without padding. From RDF it is an IRI. A signal on a track has its name.")
    short_id: str = Field(description="The ID, or the last segment of an IRI.")
    name: str = Field(description="Its name, or else its short ID.")
    in_words: str = Field(
        description="Its length, what it joins, or where it lies. Empty if it does not say."
    )
    linear_elements: list[ElementLink] = Field(description="Those that it lies on or joins.")
    valid_from: date | None = Field(description="The first day on which it and what holds it apply.")
    valid_until: date | None = Field(description="The last day on which it and what holds it apply.")
    holder_id: str | None = Field(default=None, description="The ID of the track or siding that holds it.")
    point: str | None = Field(
        default=None, description="The ID of the operational point that it is, or is in."
    )
    line: str | None = Field(default=None, description="The line of the section that it is, or is in.")
    start: str | None = Field(default=None, description="The ID of the point at that section's start.")
    end: str | None = Field(default=None, description="The ID of the point at that section's end.")


class TopologyResults(Page[TopologyHit]):
    other_days: OtherDays | None = Field(default=None, description="Set when only other days have matches.")


class TopologyDetail(ElementContent, TopologyHit):
    geometry: JsonValue = Field(description="As in GeoJSON. Null where its place is unknown.")
    located_by: LocatedBy | None = Field(
        description="What gives the geometry: the `element`, its `reference`, or its `linear_elements`."
    )
    relations: Page[TopologyHit] = Field(description="For a linear element: the net relations at its ends.")
    lying_on: Page[TopologyHit] = Field(description="For a linear element: all else that lies on it.")
