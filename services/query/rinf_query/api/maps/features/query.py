"""The query parameters of the OGC endpoints."""

from datetime import UTC, date, datetime
from typing import Literal, NamedTuple

from pydantic import Field, field_validator

from rinf_chassis.http.lists import Paging
from rinf_chassis.http.problems import Problem
from rinf_contracts.values import Period
from rinf_query.api.elements.search.conditions import SYNTAX
from rinf_query.api.elements.search.query import SearchQuery, Text
from rinf_query.tables.moments import KnownAtQuery, read_instant

MAX_FEATURES = 10_000
EVERY_DAY = Period(date.min, date.max)


class OgcQuery(KnownAtQuery):
    """The parameters of every endpoint: GIS programs repeat the query of the address that they were given."""

    dataset: list[Text] = Field(default=[], description="Keep to these datasets.")
    where: list[Text] = Field(
        default=[], max_length=20, description=f"Conditions on the features of a list. {SYNTAX}"
    )
    datetime: Text | None = Field(
        default=None,
        description="List what is valid on this day or at this time, or at some time in START/END. An open end "
        "is `..`. Today by default.",
    )
    f: Literal["json", "geojson"] | None = Field(default=None, description="Changes nothing: all is JSON.")

    def search_query(self) -> SearchQuery:
        return SearchQuery(dataset=self.dataset, where=self.where, known_at=self.known_at)


class ItemsQuery(OgcQuery, Paging):
    bbox: Text | None = Field(
        default=None,
        description="West, south, east, north in degrees. Of six numbers, the third and sixth are heights, "
        "which do not count. West is greater than east across the antimeridian.",
    )
    limit: int = Field(default=100, ge=1, description=f"More than {MAX_FEATURES} counts as that many.")

    @field_validator("limit")
    @classmethod
    def _capped(cls, limit: int) -> int:
        return min(limit, MAX_FEATURES)


class Box(NamedTuple):
    west: float
    south: float
    east: float
    north: float


def read_boxes(text: str | None) -> list[Box]:
    """Parse `bbox` into one box, or into two if it crosses the antimeridian."""
    if text is None:
        return []
    try:
        numbers = [round(float(piece), 12) for piece in text.split(",")]
    except ValueError:
        numbers = []
    if len(numbers) == 6 and numbers[2] <= numbers[5]:
        numbers = numbers[:2] + numbers[3:5]
    match numbers:
        case [west, south, east, north] if -90 <= south <= north <= 90 and abs(west) <= 180 >= abs(east):
            if west <= east:
                return [Box(west, south, east, north)]
            return [Box(west, south, 180, north), Box(-180, south, east, north)]
    hint = "west,south,east,north, with longitudes up to ±180 and latitudes up to ±90: 14.2,49.9,14.7,50.2"
    raise Problem(400, "invalid-area", f"Write bbox as {hint}.")


def read_days(text: str | None) -> Period:
    """Parse `datetime` into a period. Validity is in whole days, so a time stands for its day in UTC."""
    if text is None:
        today = datetime.now(UTC).date()
        return Period(today, today)
    try:
        match text.split("/"):
            case [instant]:
                return Period(_day(instant), _day(instant))
            case [start, end] if not (days := Period(_day(start, date.min), _day(end, date.max))).is_empty:
                return days
    except ValueError:
        pass
    hint = "2026-03-01, 2026-03-01T14:30:00Z, or START/END with the earlier first and .. for an open end"
    raise Problem(
        400, "invalid-datetime", f"{text!r} is not a time or an interval. Write datetime as {hint}."
    )


def _day(text: str, if_open: date | None = None) -> date:
    return if_open if if_open and text in ("", "..") else read_instant(text).date()
