"""The query and the response of an area check."""

from datetime import date, datetime

from pydantic import BaseModel, Field

from rinf_compatibility import CheckOutcome
from rinf_compatibility.gaps import GapKind
from rinf_query.planning.areas.systems import SystemKind
from rinf_query.planning.query import Name, Names
from rinf_query.planning.routes.models import RoutePoint
from rinf_query.tables.moments import MomentQuery


class AreaQuery(MomentQuery):
    datasets: Names = Field(
        default=[], max_length=200, description="Keep to these datasets, such as `CZ,SK`."
    )
    depot: Name | None = Field(
        default=None, description="The ID or name of a point, to find what is reachable from it."
    )


class AreaCause(BaseModel):
    """A section with several causes counts for each, but for one row only once."""

    row: int = Field(description="The check's number.")
    name: str = Field(description="Its title.")
    outcome: CheckOutcome = Field(description="Its worst outcome on a section and in its end points.")
    open_to: list[GapKind] = Field(description="Who can close it, if it is unknown.")
    missing: list[str] = Field(description="The vehicle's fields and the manager's parameters that it lacks.")
    length_km: float = Field(description="The length of the sections with this cause.")
    sole_length_km: float = Field(description="Of those, the sections on which it alone decides the verdict.")


class Reachable(BaseModel):
    length_km: float = Field(description="The length of the sections that the train can get onto.")
    points: int = Field(description="How many other points a route from the depot can end at.")


class AreaReach(BaseModel):
    depot: RoutePoint = Field(description="Where the train starts.")
    not_incompatible: Reachable = Field(description="On nothing incompatible. Unknown rows do not block.")
    established: Reachable = Field(description="On nothing incompatible and nothing unknown.")


class SystemGain(BaseModel):
    """The details of new equipment are not known, so what it opens is not promised to be compatible."""

    kind: SystemKind = Field(description="The kind of system.")
    name: str = Field(description="Such as `AC 25kV-50Hz` or `ETCS level 2`.")
    opened_km: float = Field(description="The length of the sections that would no longer be incompatible.")
    more_reachable: Reachable | None = Field(description="What it would add to `reach.not_incompatible`.")


class AreaCheck(BaseModel):
    length_km: dict[CheckOutcome, float] = Field(
        description="For each of the four verdicts. Each section of the day counts once, with the verdict of a "
        "route check over just that section, in its worse direction."
    )
    sections: dict[CheckOutcome, int] = Field(description="How many sections have each verdict.")
    causes: list[AreaCause] = Field(description="The worst outcome first, and then the longest.")
    reach: AreaReach | None = Field(description="Null without a `depot`.")
    systems: list[SystemGain] = Field(
        description="Each system that the network has and the train lacks, the most useful first."
    )
    remarks: list[str] = Field(description="What the figures do not cover.")
    on: date = Field(description="The day on which the data applies.")
    known_at: datetime | None = Field(description="Null for the present.")
    dataset_versions: dict[str, int] = Field(description="The version of each dataset that was checked.")
