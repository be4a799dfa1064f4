"""The request and response models of requests for data."""

from datetime import date, datetime
from typing import Literal, Self
from uuid import UUID

from asyncpg import Record
from pydantic import BaseModel, Field, model_validator

from rinf_chassis.auth import Caller
from rinf_contracts.network import LAYOUTS, ElementKey, Kind, describe
from rinf_query.api.journeys.checks.api import CheckRequest
from rinf_query.planning.checks.models import CheckQuery
from rinf_query.planning.data_requests.answers import ValueStatus
from rinf_query.planning.data_requests.store import today
from rinf_query.planning.data_requests.values import MissingValue
from rinf_query.planning.data_requests.wording import note_on, parameter_name
from rinf_query.planning.saved_routes.outlook import Verdict
from rinf_query.planning.trains.models import GivenTrain

RequestStatus = Literal["open", "closed", "withdrawn"]


class NewDataRequests(CheckRequest):
    """The body of a route check."""

    @model_validator(mode="after")
    def _reject_known_at(self) -> Self:
        if self.known_at:
            raise ValueError("A request is for what the register lacks now. Leave known_at out.")
        return self


class ValueCounts(BaseModel):
    asked: int = Field(description="All of them.")
    open: int = Field(description="Still to give.")
    provided: int = Field(description="Published, or declared not applicable.")
    not_needed: int = Field(description="Made needless by another answer, a presumption or a withdrawal.")


class AskersCheck(BaseModel):
    query: CheckQuery = Field(description="With its points as IDs.")
    vehicle: GivenTrain = Field(description="As it was given.")
    verdict: Verdict = Field(description="When the request was last reviewed.")


class DataRequest(BaseModel):
    id: UUID = Field(description="Its alerts name it in `data_request`.")
    dataset: str = Field(description="Whose managers are asked.")
    organisation: UUID = Field(description="Who asks.")
    company: str = Field(description="That organisation's name.")
    route: str = Field(description="The names of the route's ends.")
    on: date | None = Field(description="The day for which the values are needed. Null for the present.")
    status: RequestStatus = Field(description="It closes once no value is open.")
    due_on: date = Field(description="The last of the 15 days that the law gives.")
    overdue: bool = Field(description="Whether it is open after that day.")
    values: ValueCounts = Field(description="How far it is answered.")
    check: AskersCheck | None = Field(description="Null for the manager.")
    created_at: datetime = Field(description="When it was made.")
    closed_at: datetime | None = Field(description="When it was closed or withdrawn.")

    @classmethod
    def of(cls, row: Record, caller: Caller) -> Self:
        check = {"query": row["query"], "vehicle": row["train"], "verdict": row["verdict"]}
        derived = {
            "on": row["query"]["on"],
            "overdue": row["status"] == "open" and row["due_on"] < today(),
            "values": row["counts"] | {"asked": sum(row["counts"].values())},
            "check": check if caller.may_see(row["organisation"]) else None,
        }
        return cls.model_validate({**row, **derived})


class DataRequests(BaseModel):
    items: list[DataRequest] = Field(description="The open requests for this check's missing values.")
    total: int = Field(description="0 if no manager's value is missing.")
    created: list[UUID] = Field(description="Those that are new. What was asked before is not asked again.")


class RequestedValue(BaseModel):
    place: str = Field(description="The name of the point, or those of the section's ends.")
    element: str = Field(description="The point or the section, by its IDs.")
    part: str | None = Field(description="The track, siding, platform or tunnel.")
    parameter: str | None = Field(description="Its number. Null where the track-level network falls short.")
    name: str = Field(description="The parameter's title.")
    set: str | None = Field(description="The Set that it belongs to.")
    rows: tuple[int, ...] = Field(description="The numbers of the checks that need it.")
    note: str | None = Field(description="When it is not needed, or what has to be described first.")
    status: ValueStatus = Field(description="As last reviewed.")

    @classmethod
    def of(cls, value: MissingValue, status: ValueStatus) -> Self:
        return cls(
            place=value.place,
            element=describe(*value.element),
            part=", ".join(f"{LAYOUTS[step.kind].noun} {step.id}" for step in value.path) or None,
            parameter=value.parameter or None,
            name=parameter_name(value.parameter),
            set=value.set,
            rows=value.rows,
            note=note_on(value),
            status=status,
        )


class Demand(BaseModel):
    """What the open requests to a dataset ask of one parameter, or of one point or section."""

    parameter: str | None = Field(description="By parameter: its number.")
    element: str | None = Field(description="By place: the point or the section, by its IDs.")
    name: str = Field(description="The parameter's title, or the place's name.")
    requests: int = Field(description="How many requests wait for it.")
    companies: int = Field(description="How many undertakings made them.")
    values: int = Field(description="How many different values they lack.")
    due_on: date = Field(description="The earliest due day among them.")

    @classmethod
    def of(cls, row: Record) -> Self:
        key = row["key"]
        if isinstance(key, str):
            named = {"parameter": key or None, "element": None, "name": parameter_name(key)}
        else:
            element = describe(*ElementKey(Kind(key[0]), tuple(key[1])))
            named = {"parameter": None, "element": element, "name": row["place"]}
        return cls.model_validate({**row, **named})
