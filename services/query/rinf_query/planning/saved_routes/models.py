"""The request and response models of a saved route."""

from datetime import UTC, date, datetime
from typing import ClassVar, Self
from uuid import UUID, uuid4

from asyncpg import Record
from pydantic import BaseModel, Field, model_validator

from rinf_contracts.vehicles.fields import Text
from rinf_query.planning.checks.models import CheckQuery
from rinf_query.planning.fingerprint import Expected
from rinf_query.planning.routes.models import Route
from rinf_query.planning.saved_routes.outlook import Standing, Verdict
from rinf_query.planning.trains.models import GivenTrain
from rinf_query.tables.undertakings.check_queue import Cause

_VEHICLE = "A vehicle, a train, the id of a saved one of either, or the name of an example."


class NewSavedRoute(CheckQuery):
    """The body of a route check. With `on`, the days before that one are not watched."""

    name: Text | None = Field(default=None, description="Alerts call it so. By default, its two ends.")
    vehicle: GivenTrain | None = Field(
        default=None, description=f"{_VEHICLE} Without one, there is no verdict."
    )
    expected: Expected = None

    @model_validator(mode="after")
    def _reject_known_at(self) -> Self:
        if self.known_at:
            raise ValueError("A saved route follows the register as it changes. Leave known_at out.")
        if self.departs_at:
            raise ValueError("A saved route is watched on whole days. Leave departs_at and arrives_at out.")
        return self


class SavedQuery(CheckQuery):
    is_saved: ClassVar[bool] = True


class SavedRoute(BaseModel):
    id: UUID = Field(description="A subscription's filter can name it.")
    name: str = Field(description="Alerts call it so.")
    query: CheckQuery = Field(description="With its points as IDs, so that it outlives their renaming.")
    vehicle: GivenTrain | None = Field(description=_VEHICLE)
    verdict: Verdict = Field(description="On the first day of the outlook.")
    outlook: list[Standing] = Field(description="From the day of the last check on, period by period.")
    route: Route | None = Field(description="On that day. Null if there is none, and in a list.")
    groups: list[UUID] = Field(description="The fleet checks and sealed decisions that it is watched for.")
    checked_at: datetime = Field(description="Of the last check.")
    created_at: datetime = Field(description="When it was saved.")
    updated_at: datetime = Field(description="When it was last replaced.")

    @classmethod
    def of(cls, row: Record, route: Route | None = None) -> Self:
        return cls.model_validate({**row, "vehicle": row["train"], "route": route})


class VerdictEntry(BaseModel):
    id: UUID = Field(description="An alert on this route alone has the same.")
    checked_at: datetime = Field(description="When it was found.")
    cause: Cause = Field(description="What led to the check.")
    verdict: Verdict = Field(description="From `day` on. Of several periods that changed, the worst.")
    previous_verdict: Verdict | None = Field(description="For that day. Null when the route is saved.")
    day: date = Field(description="The first day of that period.")
    last_day: date | None = Field(description="Its last. Null if no end is known.")
    summary: str = Field(description="One line.")
    lines: list[str] = Field(description="What broke or was fixed, and the best alternative.")

    @classmethod
    def on_saving(cls, name: str, verdict: Verdict, day: date, last_day: date | None) -> Self:
        return cls(
            id=uuid4(),
            checked_at=datetime.now(UTC),
            cause=Cause(kind="saved"),
            verdict=verdict,
            previous_verdict=None,
            day=day,
            last_day=last_day,
            summary=f"{name}: saved",
            lines=[],
        )


class RouteVerdict(VerdictEntry):
    saved_route: UUID = Field(description="The route's id.")
    name: str = Field(description="The route's name.")
