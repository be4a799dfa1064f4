"""Endpoints for the parameters that a manager declares harmonised (Regulation (EU) 2019/773, point 4.2.2.5.1 B)."""

from typing import Annotated
from uuid import UUID

from fastapi import Path, Query, Request, Response
from pydantic import Field

from rinf_chassis.auth import DatasetWriter
from rinf_chassis.auth.audit import Action, record
from rinf_chassis.db.database import Connection
from rinf_chassis.http.lists import Page, Paging, fetch_page
from rinf_chassis.http.path_parameters import DatasetName
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import API, api_router
from rinf_contracts.vehicles import iso_country
from rinf_query.api.datasets.api import fetch_dataset
from rinf_query.api.datasets.presumptions.models import NewPresumption, PresumableParameter, Presumption
from rinf_query.planning.data_requests.store import request_reviews
from rinf_query.planning.presumptions.parameters import presumable
from rinf_query.tables.undertakings.check_queue import Cause, enqueue_on_dataset
from rinf_query.tables.undertakings.private_table import Undertakings

router = api_router("Presumptions")
_Id = Annotated[UUID, Path(description="The presumption's id.")]

_LOCK = "SELECT pg_advisory_xact_lock(hashtextextended('rinf presumptions ' || $1, 0))"
_OVERLAPPING = "SELECT * FROM presumptions WHERE dataset = $1 AND known_until IS NULL AND parameters && $2"
_DECLARE = """
    INSERT INTO presumptions (dataset, country, parameters, reason, organisation) VALUES ($1, $2, $3, $4, $5)
    RETURNING *
"""
_WITHDRAW = """
    UPDATE presumptions SET known_until = clock_timestamp() WHERE id = $1 AND known_until IS NULL RETURNING true
"""


class PresumptionQuery(Paging):
    withdrawn: bool = Field(default=False, description="Also list those that were withdrawn.")


@router.get("/presumable-parameters")
async def list_presumable_parameters(
    paging: Annotated[Paging, Query()], request: Request
) -> Page[PresumableParameter]:
    """The parameters that a manager can declare harmonised."""
    return paging.slice(request, [PresumableParameter.of(number) for number in presumable()])


@router.post("/datasets/{name}/presumptions", status_code=201)
async def declare_presumption(
    name: DatasetName,
    new: NewPresumption,
    caller: DatasetWriter,
    database: Undertakings,
    request: Request,
    response: Response,
) -> Presumption:
    """Declare parameters harmonised. Checks then presume conformity for vehicles authorised in the country."""
    country = (await fetch_dataset(request.app.state.database, name)).country
    if not country:
        raise Problem(422, "no-country", f"{name} names no country. Submit it with its MemberStateCode.")
    async with database.transaction() as connection:
        await connection.execute(_LOCK, name)
        if other := await connection.fetchrow(_OVERLAPPING, name, new.parameters):
            numbers = ", ".join(each for each in new.parameters if each in other["parameters"])
            advice = f"Leave that out, or withdraw the presumption {other['id']} first."
            raise Problem(409, "already-declared", f"{name} already declares {numbers} harmonised. {advice}")
        values = name, iso_country(country), new.parameters, new.reason, caller.organisation
        [row] = await connection.fetch(_DECLARE, *values)
        details = {"presumption": row["id"], "parameters": new.parameters}
        await record(connection, Action.PRESUMPTION_DECLARED, request=request, subject=name, details=details)
        await _check_again(connection, name)
    response.headers["Location"] = f"{API}/datasets/{name}/presumptions/{row['id']}"
    return Presumption.of(row)


@router.get("/datasets/{name}/presumptions")
async def list_presumptions(
    name: DatasetName, query: Annotated[PresumptionQuery, Query()], database: Undertakings, request: Request
) -> Page[Presumption]:
    """What the dataset's managers declare harmonised, newest first. For anyone."""
    await fetch_dataset(request.app.state.database, name)
    sql = "SELECT * FROM presumptions WHERE dataset = $1 AND ($2 OR known_until IS NULL)"
    rows, total = await fetch_page(database, query, sql, "known_from DESC, id", name, query.withdrawn)
    return query.page(request, [Presumption.of(row) for row in rows], total)


@router.get("/datasets/{name}/presumptions/{id}")
async def get_presumption(name: DatasetName, id: _Id, database: Undertakings) -> Presumption:
    """One declaration, also after its withdrawal. For anyone."""
    row = await database.pool.fetchrow("SELECT * FROM presumptions WHERE dataset = $1 AND id = $2", name, id)
    if row is None:
        listing = f"{API}/datasets/{name}/presumptions"
        raise Problem(404, "unknown-presumption", f"{name} has no presumption {id}. {listing} lists them.")
    return Presumption.of(row)


@router.delete("/datasets/{name}/presumptions/{id}", status_code=204)
async def withdraw_presumption(
    name: DatasetName, id: _Id, _: DatasetWriter, database: Undertakings, request: Request
) -> None:
    """Withdraw a declaration. It stays readable, and still counts in checks with an earlier `known_at`."""
    await get_presumption(name, id, database)
    async with database.transaction() as connection:
        if await connection.fetchval(_WITHDRAW, id):
            details = {"presumption": id}
            await record(
                connection, Action.PRESUMPTION_WITHDRAWN, request=request, subject=name, details=details
            )
            await _check_again(connection, name)


async def _check_again(connection: Connection, dataset: str) -> None:
    await enqueue_on_dataset(connection, Cause(kind="presumption", dataset=dataset))
    await request_reviews(connection, dataset)
