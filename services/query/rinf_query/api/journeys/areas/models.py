"""The requests of an area check, and its list of sections."""

from typing import Literal

from pydantic import BaseModel, Field

from rinf_chassis.http.lists import Paging
from rinf_compatibility import CheckOutcome
from rinf_compatibility.gaps import GapKind
from rinf_contracts.vehicles.fields import Text
from rinf_query.planning.areas.models import AreaQuery
from rinf_query.planning.query import Name
from rinf_query.planning.trains.models import GivenTrain

FileFormat = Literal["csv", "xlsx", "geojson"]
ReachClass = Literal["established", "not_incompatible"]


class AreaRequest(AreaQuery):
    vehicle: GivenTrain = Field(
        description="A vehicle, a train, the id of a saved one of either, or the name of an example."
    )


class NamedAreaQuery(AreaQuery):
    vehicle: Text = Field(description="The id of a saved vehicle or train, or the name of an example.")
    system: Name | None = Field(default=None, description="The `name` of one of the check's `systems`.")


class AreaSectionQuery(NamedAreaQuery, Paging):
    limit: int = Field(default=25, ge=1, le=100)
    verdict: CheckOutcome | None = Field(default=None, description="Keep to the sections with this verdict.")
    row: int | None = Field(
        default=None, ge=1, le=45, description="Keep to those on which this row is a cause."
    )
    outcome: CheckOutcome | None = Field(
        default=None, description="Keep to those with a cause of this outcome."
    )
    reachable: ReachClass | None = Field(default=None, description="Keep to those reachable from the depot.")
    q: Name | None = Field(default=None, description="Part of the line, or of the ID or name of an end.")
    dataset: Name | None = Field(default=None, description="With `line`, `start` and `end`: one section.")
    line: str | None = Field(default=None, max_length=2000, description="A section's line.")
    start: str | None = Field(default=None, max_length=2000, description="The ID of its start.")
    end: str | None = Field(default=None, max_length=2000, description="The ID of its end.")
    format: FileFormat | None = Field(default=None, description="Download every match in place of a page.")


class SectionReason(BaseModel):
    row: int = Field(description="The check's number.")
    name: str = Field(description="Its title.")
    outcome: CheckOutcome = Field(description="Restricted, unknown or incompatible.")
    point: str | None = Field(description="The name of the point in which it holds. Null on the line.")
    reason: str = Field(description="Why.")
    track_value: str = Field(description="What the register states.")
    vehicle_value: str = Field(description="What the vehicle states.")
    open_to: list[GapKind] = Field(description="Who can close it, if it is unknown.")


class AreaSection(BaseModel):
    dataset: str = Field(description="The dataset that describes it.")
    line: str = Field(description="Its line.")
    start: str = Field(description="The ID of the point at its start.")
    start_name: str = Field(description="That point's name.")
    end: str = Field(description="The ID of the point at its end.")
    end_name: str = Field(description="That point's name.")
    length_km: float | None = Field(description="Null if it is negative or unreadable.")
    verdict: CheckOutcome = Field(description="That of a route check over just this section.")
    reachable: ReachClass | None = Field(description="How it is reachable from the depot, if it is.")
    opened_by: list[str] = Field(description="The systems with any of which it would not be incompatible.")
    reasons: list[SectionReason] = Field(description="The worst first.")
