"""The request and the response of a fleet check."""

from datetime import date, datetime
from typing import Annotated, Literal, Self
from uuid import UUID

from pydantic import BaseModel, ConfigDict, Field, SkipValidation, model_validator

from rinf_compatibility.gaps import GapKind
from rinf_contracts.vehicles.fields import Text
from rinf_query.planning.checks.models import CheckQuery
from rinf_query.planning.trains.models import GivenTrain
from rinf_query.tables.moments import MomentQuery

MAX_VEHICLES = 200
MAX_ROUTES = 2000
MAX_CELLS = 20_000

CellVerdict = Literal["compatible", "restricted", "unknown", "incompatible", "no-route"]
Source = Annotated[
    Text, Field(description="Where it was written, such as a sheet's row. Problems name it so.")
]


class FleetVehicle(BaseModel):
    """A vehicle with its place in a sheet."""

    model_config = ConfigDict(extra="forbid")

    source: Source
    name: Text | None = Field(default=None, description="What the matrix calls it. By default, its own name.")
    vehicle: GivenTrain = Field(description="As in a route check.")


class FleetRoute(CheckQuery):
    """The query of a route check, without `alternatives` and `parameters`. Its `on` overrides the request's."""

    name: Text | None = Field(default=None, description="What the matrix calls it. By default, its two ends.")
    source: Source | None = None

    @model_validator(mode="after")
    def _reject_what_no_cell_shows(self) -> Self:
        if self.alternatives or self.parameters or self.known_at:
            raise ValueError("Leave out alternatives and parameters, and give known_at once for all routes.")
        return self


class FleetRequest(MomentQuery):
    """Each vehicle and each route is read by itself, so that a bad one does not keep the others from a check."""

    vehicles: list[SkipValidation[GivenTrain | FleetVehicle]] = Field(
        description=f"1 to {MAX_VEHICLES}. Each is a vehicle, a train, a saved one's id or an example's name."
    )
    routes: list[SkipValidation[FleetRoute]] = Field(
        description=f"1 to {MAX_ROUTES:,}, and at most {MAX_CELLS:,} cells."
    )
    avoid_incompatible: bool = Field(default=False, description="For each route that does not say.")


class FleetProblem(BaseModel):
    source: str = Field(description="The sheet and the row, or else the place in the request.")
    detail: str = Field(description="The cause, and what to do about it.")
    vehicle: int | None = Field(default=None, description="Its index. It has no cells.")
    route: int | None = Field(
        default=None, description="Its index. Its cells are `no-route`; it has none if it cannot be read."
    )


class CheckedVehicle(BaseModel):
    name: str
    vehicle: GivenTrain | None = Field(description="What a route check takes. Null if it has a problem.")
    remarks: list[str] = Field(default=[], description="What its verdicts do not cover.")


class CheckedRoute(BaseModel):
    name: str
    ends: str | None = Field(
        default=None, description="The names of the points that its ends were taken for."
    )
    query: CheckQuery | None = Field(
        description="What a route check takes, with the points that were found as IDs. Null if it cannot be read."
    )


class FleetCell(BaseModel):
    vehicle: int = Field(description="The index in `vehicles`.")
    route: int = Field(description="The index in `routes`.")
    verdict: CellVerdict = Field(description="That of a route check, or `no-route`.")
    why: str = Field(description="In brief. The route check says it all.")
    rows: list[int] = Field(default=[], description="The checks that keep it from a better verdict.")
    open_to: list[GapKind] = Field(default=[], description="Who must act, if it is `unknown`.")
    assessed: bool = Field(default=False, description="Whether one of your assessments holds on the route.")
    length_km: float | None = Field(default=None, description="Of the route that this vehicle takes.")
    saved_route: UUID | None = Field(default=None, description="The saved route that watches it.")


class FleetCheck(BaseModel):
    on: date = Field(description="The day of each route that has none of its own.")
    checked_at: datetime = Field(description="When the check began.")
    counts: dict[CellVerdict, int] = Field(description="How many cells have each verdict.")
    problems: list[FleetProblem] = Field(description="The vehicles and routes that need mending.")
    vehicles: list[CheckedVehicle] = Field(description="One for each in the request.")
    routes: list[CheckedRoute] = Field(description="One for each in the request.")
    cells: list[FleetCell] = Field(description="By vehicle, and then by route.")
    group: UUID | None = Field(default=None, description="Of its saved routes, if it is watched.")
