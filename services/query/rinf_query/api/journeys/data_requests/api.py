"""Endpoints with which an undertaking asks managers for missing values, and a manager answers."""

from datetime import date
from functools import partial
from typing import Annotated, Literal
from uuid import UUID

from asyncpg import Record
from fastapi import Path, Query, Request, Response
from fastapi.responses import StreamingResponse
from pydantic import Field

from rinf_chassis.admission import admit
from rinf_chassis.auth import Caller, Reader, Subscriber
from rinf_chassis.auth.audit import Action, record
from rinf_chassis.auth.caller import forbidden
from rinf_chassis.db.database import Database
from rinf_chassis.http.lists import Page, Paging, fetch_page
from rinf_chassis.http.path_parameters import DatasetName
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import API, api_router
from rinf_query.api.datasets.templates.requested import write_answer_sheet
from rinf_query.api.export_files import export_file
from rinf_query.api.journeys.data_requests.asking import Asking, withdrawal_alert
from rinf_query.api.journeys.data_requests.models import (
    DataRequest,
    DataRequests,
    Demand,
    NewDataRequests,
    RequestedValue,
    RequestStatus,
)
from rinf_query.api.workloads import EXPORTS, ROUTES, SECONDS_PER_ROW, HeavyDatabase
from rinf_query.planning.cost import route_cost
from rinf_query.planning.data_requests.answers import ValueStatus
from rinf_query.planning.data_requests.store import VALUES, fetch_elements, fetch_values, today
from rinf_query.planning.query import Name
from rinf_query.planning.trains.resolver import TrainResolver
from rinf_query.tables.datasets import unpublished_dataset
from rinf_query.tables.undertakings.notices import issue_notice
from rinf_query.tables.undertakings.private_table import Undertakings
from rinf_spreadsheets.writer import MEDIA_TYPES, TableFormat

router = api_router("Requests for data")
_Id = Annotated[UUID, Path(description="The request's id.")]

_REQUESTS = """
    SELECT r.*, names.name AS company FROM data_requests r
    JOIN ingest.organisation_names names ON names.id = organisation
"""
_WITHDRAW = """
    UPDATE data_requests SET status = 'withdrawn', closed_at = now(), claim = NULL WHERE id = $1 AND status = 'open'
    RETURNING true
"""
_DEMAND = """
    SELECT value->$2 AS key, min(value->>'place') AS place, count(DISTINCT id) AS requests,
        count(DISTINCT organisation) AS companies, min(due_on) AS due_on,
        count(DISTINCT (value->>'element', value->>'path', value->>'parameter', value->>'set')) AS values
    FROM data_requests r JOIN requested_values v ON request = id
    WHERE dataset = $1 AND r.status = 'open' AND v.status = 'open' GROUP BY 1
"""


class RequestQuery(Paging):
    dataset: Name | None = Field(default=None, description="Only those to this dataset.")
    status: RequestStatus | None = Field(default=None, description="Only those with this status.")


class ValueQuery(Paging):
    status: ValueStatus | None = Field(default=None, description="Only those with this status.")


class DemandQuery(Paging):
    by: Literal["parameter", "place"] = Field(default="parameter", description="What to rank.")


@router.post("/data-requests", status_code=201, responses={200: {"model": DataRequests}})
async def request_data(
    new: NewDataRequests, caller: Subscriber, database: Undertakings, request: Request, response: Response
) -> DataRequests:
    """Ask each dataset's managers for the values that this check lacks. A 200 means that nothing new was asked."""
    state = request.app.state
    async with database.pool.acquire() as connection:
        train = await TrainResolver(connection, caller.organisation).train(new.vehicle)
    async with admit(request, ROUTES, 3 * route_cost(new)):
        asking = await Asking.of(state, new, train)
        async with database.transaction() as connection:
            existing, created = await asking.store(connection, state.outbox)
            for id in created:
                await record(connection, Action.DATA_REQUESTED, request=request, subject=id)
    state.outbox.wake()
    response.status_code = 201 if created else 200
    rows = await database.pool.fetch(
        f"{_REQUESTS} WHERE r.id = ANY($1) ORDER BY dataset, created_at", existing + created
    )
    return DataRequests(items=[DataRequest.of(row, caller) for row in rows], total=len(rows), created=created)


@router.get("/data-requests")
async def list_data_requests(
    query: Annotated[RequestQuery, Query()], caller: Reader, database: Undertakings, request: Request
) -> Page[DataRequest]:
    """Those of your organisation, and those to your datasets: the open ones by their due day, then the newest."""
    names = await request.app.state.database.pool.fetch("SELECT name FROM datasets")
    managed = [name for (name,) in names if caller.manages(name)]
    sql = f"""{_REQUESTS} WHERE (organisation = $1 OR dataset = ANY($2))
        AND dataset = coalesce($3, dataset) AND status = coalesce($4, status)"""
    order = "closed_at DESC NULLS FIRST, r.created_at, r.id"
    rows, total = await fetch_page(
        database, query, sql, order, caller.organisation, managed, query.dataset, query.status
    )
    return query.page(request, [DataRequest.of(row, caller) for row in rows], total)


@router.get("/data-requests/{id}")
async def get_data_request(id: _Id, caller: Reader, database: Undertakings) -> DataRequest:
    """A request, and how far it is answered."""
    return DataRequest.of(await _fetch(database, id, caller), caller)


@router.get("/data-requests/{id}/values")
async def list_requested_values(
    id: _Id, query: Annotated[ValueQuery, Query()], caller: Reader, database: Undertakings, request: Request
) -> Page[RequestedValue]:
    """What it asks for, in running order."""
    await _fetch(database, id, caller)
    sql = "SELECT value, status FROM requested_values WHERE request = $1 AND status = coalesce($2, status)"
    rows, total = await fetch_page(database, query, sql, "position", id, query.status)
    values = VALUES.validate_python([row["value"] for row in rows])
    return query.page(request, [*map(RequestedValue.of, values, (row["status"] for row in rows))], total)


@router.get("/data-requests/{id}/sheet", response_class=StreamingResponse)
async def get_request_sheet(
    id: _Id,
    caller: Reader,
    database: Undertakings,
    projection: HeavyDatabase,
    request: Request,
    format: Annotated[TableFormat, Query(description="A workbook, or CSV.")] = "xlsx",
) -> StreamingResponse:
    """The open values, one a row. Fill in the column `value`, wholly or in part, and send it as an update."""
    row = await _fetch(database, id, caller)
    dataset, day = row["dataset"], row["query"]["on"]
    if row["status"] != "open":
        raise Problem(
            409, "request-not-open", f"The request is {row['status']}. There is nothing to fill in."
        )
    async with admit(request, EXPORTS, 2 * row["counts"]["open"] * SECONDS_PER_ROW[format]) as slot:
        values = await fetch_values(database, id, only_open=True)
        if (stored := await fetch_elements(projection, dataset, values)) is None:
            raise await unpublished_dataset(projection, dataset)
        write = partial(
            write_answer_sheet, id, stored, date.fromisoformat(day) if day else today(), values, format
        )
        return await export_file(slot, write, f"{dataset}-request-{id.hex[:8]}.{format}", MEDIA_TYPES[format])


@router.delete("/data-requests/{id}", status_code=204)
async def withdraw_data_request(
    id: _Id, caller: Subscriber, database: Undertakings, request: Request
) -> None:
    """Withdraw an open request of your organisation. The managers are told."""
    row, outbox = await _fetch(database, id, caller), request.app.state.outbox
    if not caller.may_see(row["organisation"]):
        raise forbidden(f"Only {row['company']} may withdraw its request. Publish the values to close it.")
    if row["status"] == "closed":
        raise Problem(409, "request-not-open", "The request is closed already. There is nothing to withdraw.")
    async with database.transaction() as connection:
        if await connection.fetchval(_WITHDRAW, id):
            await issue_notice(connection, outbox, None, withdrawal_alert(row))
            await record(connection, Action.DATA_REQUEST_WITHDRAWN, request=request, subject=id)
    outbox.wake()


@router.get("/datasets/{name}/requested-values")
async def rank_requested_values(
    name: DatasetName,
    query: Annotated[DemandQuery, Query()],
    caller: Reader,
    database: Undertakings,
    request: Request,
) -> Page[Demand]:
    """The missing values that are asked for most, by parameter or by place. For the dataset's managers."""
    if not caller.manages(name):
        raise forbidden(
            f"Only the managers of {name} see what is asked of them. {API}/data-requests lists yours."
        )
    order, field = (
        'companies DESC, requests DESC, "values" DESC, key',
        "element" if query.by == "place" else "parameter",
    )
    async with admit(request, EXPORTS, 0.1):
        rows, total = await fetch_page(database, query, _DEMAND, order, name, field)
    return query.page(request, [Demand.of(row) for row in rows], total)


async def _fetch(database: Database, id: UUID, caller: Caller) -> Record:
    row = await database.pool.fetchrow(f"{_REQUESTS} WHERE r.id = $1", id)
    if row is None or not (caller.may_see(row["organisation"]) or caller.manages(row["dataset"])):
        raise Problem(
            404, "unknown-data-request", f"You have no request {id}. {API}/data-requests lists yours."
        )
    return row
