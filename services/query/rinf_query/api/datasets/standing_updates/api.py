"""Endpoints for the standing updates of a dataset, and for what a full file does to them."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Annotated
from uuid import UUID

import msgspec
from fastapi import Query, Request
from fastapi.responses import StreamingResponse

from rinf_chassis.admission import Slot, admit
from rinf_chassis.auth import Caller, OptionalCaller
from rinf_chassis.db.database import Database
from rinf_chassis.http.lists import Page, fetch_page
from rinf_chassis.service.app import ServiceDatabase, api_router
from rinf_contracts.rights import Scope
from rinf_contracts.standing_updates.values import MergedValue, StandingValue
from rinf_query.api.datasets.api import fetch_dataset
from rinf_query.api.datasets.standing_updates.models import (
    MergedUpdateValue,
    MergeQuery,
    PublishedUpdate,
    StandingQuery,
    UpdatedValue,
    merged_item,
    standing_item,
    write_values,
)
from rinf_query.api.datasets.standing_updates.report import standing_values
from rinf_query.api.datasets.submissions.findings import TABLE_RESPONSES
from rinf_query.api.datasets.submissions.lookup import decided_submission
from rinf_query.api.export_files import export_file
from rinf_query.api.workloads import EXPORTS, SECONDS_PER_ROW
from rinf_query.tables.schemas import DECIDED
from rinf_query.tables.submissions.people import person_sql, submitter_sql
from rinf_query.tables.waiting import wait_until_stored
from rinf_spreadsheets.writer import MEDIA_TYPES, TableFormat

router = api_router("Submissions")

_PROJECTION_LAG_SECONDS = 5
_MERGED = """
    SELECT record FROM merged_values WHERE submission = $1
        AND (cardinality($2::text[]) = 0 OR outcome = ANY($2)) AND is_conflict = coalesce($3, is_conflict)
"""
_UPDATES = f"""
    SELECT d.id, version, decided_at AS since, organisation, names.name AS organisation_name,
        answer->>'comment' AS comment, CASE WHEN $2 THEN {person_sql(submitter_sql("d"))} END AS author
    FROM decisions d LEFT JOIN ingest.organisation_names names ON names.id = organisation WHERE d.id = ANY($1)
"""


@router.get("/datasets/{name}/standing-updates", response_model=Page[UpdatedValue], responses=TABLE_RESPONSES)
async def list_standing_updates(
    request: Request,
    name: str,
    database: ServiceDatabase,
    caller: OptionalCaller,
    query: Annotated[StandingQuery, Query()],
) -> Page[UpdatedValue] | StreamingResponse:
    """The values of partial updates that the last full file lacks: what the asset system has still to take over."""
    await fetch_dataset(database, name)
    values = await standing_values(request, database, name)

    async def items(some: Sequence[StandingValue]) -> list[UpdatedValue]:
        updates = await _fetch_updates(database, some, name, caller)
        return [standing_item(each, updates) for each in some]

    if query.format == "json":
        return query.page(request, await items(values[query.offset :][: query.limit]), len(values))
    async with admit(request, EXPORTS, len(values) * SECONDS_PER_ROW[query.format]) as slot:
        return await _download(slot, await items(values), query.format, name, merged=False)


@router.get(
    "/submissions/{id}/standing-updates", response_model=Page[MergedUpdateValue], responses=TABLE_RESPONSES
)
async def list_merged_values(
    request: Request,
    id: str,
    database: ServiceDatabase,
    caller: OptionalCaller,
    query: Annotated[MergeQuery, Query()],
) -> Page[MergedUpdateValue] | StreamingResponse:
    """What a full file does to each value of the partial updates that stood: those that it undoes come first."""
    status = await decided_submission(database, id, caller)
    wanted = status.id, query.outcome, query.conflict

    async def items(records: Iterable[bytes]) -> list[MergedUpdateValue]:
        merged = [msgspec.json.decode(each, type=MergedValue) for each in records]
        updates = await _fetch_updates(database, [each.value for each in merged], status.dataset, caller)
        return [merged_item(each, updates) for each in merged]

    rows, total = await fetch_page(database, query, _MERGED, "position", *wanted)
    if query.format == "json":
        return query.page(request, await items(row[0] for row in rows), total)
    async with admit(request, EXPORTS, total * SECONDS_PER_ROW[query.format]) as slot:
        rows = await request.app.state.heavy_database.pool.fetch(f"{_MERGED} ORDER BY position", *wanted)
        return await _download(
            slot, await items(row[0] for row in rows), query.format, str(status.id), merged=True
        )


async def _fetch_updates(
    database: Database, values: Iterable[StandingValue], dataset: str, caller: Caller | None
) -> dict[UUID, PublishedUpdate]:
    ids = {id for each in values for id in each.updates[:1]}
    names_people = bool(caller and Scope.READ in caller.scopes and caller.manages(dataset))
    found: dict[UUID, PublishedUpdate] = {}

    async def fetch_all() -> bool | None:
        rows = await database.pool.fetch(_UPDATES, list(ids - found.keys()), names_people)
        found.update((row["id"], PublishedUpdate(**row)) for row in rows)
        return ids <= found.keys() or None

    if not await fetch_all():  # Validation may be a moment ahead of the projection.
        missing = str(min(ids - found.keys()))
        await wait_until_stored(database, DECIDED, missing, fetch_all, seconds=_PROJECTION_LAG_SECONDS)
    return found


async def _download(
    slot: Slot, items: Sequence[UpdatedValue], format: TableFormat, name: str, *, merged: bool
) -> StreamingResponse:
    write = partial(write_values, items, format, merged=merged)
    return await export_file(slot, write, f"standing-updates-{name}.{format}", MEDIA_TYPES[format])
