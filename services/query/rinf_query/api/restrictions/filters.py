"""The queries that choose restrictions: by their state, and by where they lie."""

from datetime import UTC, datetime
from typing import Literal, Self

from pydantic import BaseModel, Field, model_validator

from rinf_chassis.http.lists import Paging
from rinf_query.api.elements.search.query import DatasetNames, Text
from rinf_query.tables.moments import KnownAtQuery, Moment, MomentQuery

ORDER = "dataset, body->>'line', least(body->'from_km', body->'to_km'), body->>'point', id"


def instant_of(moment: Moment) -> datetime | None:
    """Return the time of a read of today. A read of another day covers the whole of it."""
    now = moment.known_at or datetime.now(UTC)
    return now if now.date() == moment.on else None


class StateFilter(MomentQuery, Paging):
    state: Literal["current", "in_force", "all"] = Field(
        default="current",
        description="`in_force` now, or at any time of another day; `current` adds those to come; `all` adds the "
        "ended and the lifted.",
    )

    def condition(self, moment: Moment) -> str:
        """Return the SQL condition on a row of `speed_restrictions`."""
        if self.state == "all":
            return "true"
        conditions = [f"last_day >= '{moment.on}'", "first_day <= last_day"]
        if self.state == "in_force":
            conditions.append(f"first_day <= '{moment.on}'")
        if now := instant_of(moment):
            conditions.append(f"((body->>'ends_at')::timestamptz <= '{now}') IS NOT TRUE")
            if self.state == "in_force":
                conditions.append(f"((body->>'starts_at')::timestamptz > '{now}') IS NOT TRUE")
        return " AND ".join(conditions)


class PlaceFilter(BaseModel):
    dataset: DatasetNames = Field(default=[], description="Keep to these datasets.")
    point: Text | None = Field(default=None, description="Keep to the operational point with this ID.")
    line: Text | None = Field(default=None, description="With `start` and `end`, keep to one section.")
    start: Text | None = Field(default=None, description="The ID of the point at the section's start.")
    end: Text | None = Field(default=None, description="The ID of the point at its end.")

    @property
    def identity(self) -> tuple[str, ...]:
        """That of the point or the section, without padding. Empty if neither is given."""
        given = (self.line or "", self.start, self.end) if self.start else (self.point,)
        return tuple(name.strip() for name in given if name is not None)

    @model_validator(mode="after")
    def _names_one_element(self) -> Self:
        if (self.line or self.start or self.end) and (self.point or not (self.start and self.end)):
            raise ValueError("Give `point`, or `line` with both `start` and `end`.")
        return self


class LocatedFilter(StateFilter, PlaceFilter):
    pass


class RevisionFilter(KnownAtQuery, Paging, PlaceFilter):
    pass
