"""Endpoints for a dataset's restrictions, their revisions, and the status of a request."""

import asyncio
from functools import partial
from typing import Annotated
from uuid import UUID

from fastapi import Path, Query, Request
from pydantic import Field

from rinf_chassis.admission import admit, run_in_thread, run_to_end
from rinf_chassis.auth import Reader
from rinf_chassis.db.database import Database
from rinf_chassis.http.lists import Page, Paging, fetch_page
from rinf_chassis.http.path_parameters import DatasetName, RestrictionId
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import API, ServiceDatabase, api_router
from rinf_contracts.restriction_requests import RestrictionStatus
from rinf_contracts.restrictions import Name, SpeedRestriction
from rinf_query.api.restrictions.filters import ORDER, LocatedFilter, RevisionFilter, StateFilter
from rinf_query.api.restrictions.locating import LocatedRestriction, locate
from rinf_query.api.restrictions.revisions import RestrictionRevision, fetch_revisions
from rinf_query.api.workloads import SEARCHES, HeavyDatabase
from rinf_query.tables.datasets import unknown_dataset
from rinf_query.tables.moments import KnownAtQuery, MomentQuery
from rinf_query.tables.schemas import DECIDED
from rinf_query.tables.submissions.holdups import fetch_holdup
from rinf_query.tables.submissions.status import WhileHeldUp
from rinf_query.tables.waiting import MAX_WAIT_SECONDS, DecisionWait, wait_until_stored

router = api_router("Speed restrictions")

_LOCATING_SECONDS = 0.03


class RestrictionRequestStatus(RestrictionStatus):
    held_up: WhileHeldUp = None


class RestrictionFilter(StateFilter):
    line: Name | None = Field(default=None, description="Keep to this line.")


@router.get("/datasets/{name}/speed-restrictions")
async def list_speed_restrictions(
    request: Request,
    name: DatasetName,
    database: ServiceDatabase,
    query: Annotated[RestrictionFilter, Query()],
) -> Page[SpeedRestriction]:
    """A dataset's temporary speed restrictions, by line and kilometre."""
    moment = await query.moment(database, name)
    if not await database.pool.fetchval("SELECT true FROM datasets WHERE name = $1", name):
        raise unknown_dataset(name)
    sql = f"""
        SELECT body FROM speed_restrictions WHERE dataset = $1 AND {moment.known} AND {query.condition(moment)}
            AND ($2::text IS NULL OR EXISTS (
                SELECT FROM jsonb_array_elements((body->'spans') || jsonb_build_array(body)) placed
                WHERE lower(trim(placed->>'line')) = lower(trim($2))
            ))
    """
    rows, total = await fetch_page(database, query, sql, ORDER, name, query.line)
    return query.page(request, [SpeedRestriction.model_validate(body) for (body,) in rows], total)


@router.get("/datasets/{name}/speed-restrictions/{id}")
async def get_speed_restriction(
    name: DatasetName, id: RestrictionId, database: ServiceDatabase, query: Annotated[KnownAtQuery, Query()]
) -> SpeedRestriction:
    """One restriction, even if it has ended or is lifted."""
    moment = await MomentQuery(known_at=query.known_at).moment(database, name)
    return (await _revisions(database, name, id, moment.known))[0]


@router.get("/datasets/{name}/speed-restrictions/{id}/revisions")
async def list_speed_restriction_revisions(
    request: Request,
    name: DatasetName,
    id: RestrictionId,
    database: ServiceDatabase,
    paging: Annotated[Paging, Query()],
) -> Page[SpeedRestriction]:
    """Every state that a restriction has had, the newest first."""
    return paging.slice(request, await _revisions(database, name, id, "true"))


@router.get("/speed-restriction-requests/{id}")
async def get_speed_restriction_request(
    id: Annotated[UUID, Path(description="The id that the 202 gave.")],
    database: ServiceDatabase,
    caller: Reader,
    wait: DecisionWait = 0,
) -> RestrictionRequestStatus:
    """What became of your organisation's request to impose, amend or lift a restriction."""
    read = partial(database.pool.fetchval, "SELECT answer FROM restriction_decisions WHERE id = $1", id)
    receipt = "SELECT request FROM ingest.restriction_receipts WHERE id = $1"
    found = await read() or await database.pool.fetchval(receipt, id)
    if not found or not caller.may_see(UUID(found["organisation"])):
        raise Problem(404, "unknown-request", f"You have no request {id}. Use the id that the 202 gave.")
    decided = await wait_until_stored(database, DECIDED, str(id), read, seconds=min(wait, MAX_WAIT_SECONDS))
    held_up = None if decided else await fetch_holdup(database, found["dataset"])
    return RestrictionRequestStatus.model_validate({**(decided or found), "held_up": held_up})


@router.get("/speed-restrictions")
async def find_speed_restrictions(
    request: Request, database: HeavyDatabase, query: Annotated[LocatedFilter, Query()]
) -> Page[LocatedRestriction]:
    """The restrictions of all datasets, or of one point or section, each with where it lies on the map."""
    moment = await query.moment(database, *query.dataset)
    sql = f"""
        SELECT body::text FROM speed_restrictions WHERE {moment.known} AND {query.condition(moment)}
            AND (cardinality($1::text[]) = 0 OR dataset = ANY($1))
    """
    async with admit(request, SEARCHES, _LOCATING_SECONDS):
        if identity := query.identity:
            rows, total = await database.pool.fetch(f"{sql} ORDER BY {ORDER}", query.dataset), 0
        else:
            rows, total = await fetch_page(database, query, sql, ORDER, query.dataset)
        if not rows:
            return query.page(request, [], total)
        snapshot = await run_to_end(asyncio.create_task(request.app.state.networks.at(moment)))
        found = await run_in_thread(lambda: [locate(body, snapshot, moment) for (body,) in rows])
    if identity:
        return query.slice(request, [each for each in found if each.lies_on(identity)])
    return query.page(request, found, total)


@router.get("/speed-restriction-revisions")
async def find_speed_restriction_revisions(
    request: Request, database: HeavyDatabase, query: Annotated[RevisionFilter, Query()]
) -> Page[RestrictionRevision]:
    """The timeline of the restrictions of one point or section, or of all: each revision, the newest first."""
    async with admit(request, SEARCHES, _LOCATING_SECONDS):
        return query.page(request, *await fetch_revisions(database, query))


async def _revisions(database: Database, dataset: str, id: str, condition: str) -> list[SpeedRestriction]:
    query = f"SELECT body FROM speed_restrictions WHERE dataset = $1 AND id = $2 AND {condition} ORDER BY revision DESC"
    if rows := await database.pool.fetch(query, dataset, id):
        return [SpeedRestriction.model_validate(body) for (body,) in rows]
    raise Problem(
        404,
        "unknown-restriction",
        f"{dataset} has no speed restriction {id}. {API}/datasets/{dataset}/speed-restrictions lists them.",
    )
