"""The endpoints that list the audit trail: all of it, or one organisation's part."""

import json
from collections.abc import AsyncIterator
from datetime import UTC, datetime
from typing import Annotated, Any, NamedTuple
from uuid import UUID

import msgspec
from fastapi import Query, Request, Response

from rinf_chassis.auth import Administrator, Reader, forbidden
from rinf_chassis.db.database import Database
from rinf_chassis.http.downloads import download
from rinf_chassis.http.lists import Page, next_page
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import ServiceDatabase, api_router
from rinf_contracts.rights import Role
from rinf_ingest.audit import trail
from rinf_ingest.audit.trail import AuditEntry, AuditQuery, OrganisationQuery
from rinf_spreadsheets.writer import MEDIA_TYPES, Table, write_csv

router = api_router("Audit")

_COLUMNS = (
    "time",
    "action",
    "user",
    "user_name",
    "organisation",
    "organisation_name",
    "subject",
    "accepted",
    "details",
    "id",
)
_EPOCH = datetime.fromtimestamp(0, UTC)
_MICROSECOND = datetime.resolution
_RESPONSES: dict[int | str, dict[str, Any]] = {200: {"content": {"text/csv": {}}}}


class _Cursor(NamedTuple):
    microseconds: Annotated[int, msgspec.Meta(ge=0, le=2**57)]
    id: UUID


@router.get("/audit", response_model=Page[AuditEntry], responses=_RESPONSES)
async def list_audit_entries(
    request: Request, _: Administrator, database: ServiceDatabase, query: Annotated[AuditQuery, Query()]
) -> Page[AuditEntry] | Response:
    """What users did, newest first. For administrators."""
    return await _respond(request, database, query)


@router.get("/organisations/{id}/audit", response_model=Page[AuditEntry], responses=_RESPONSES)
async def list_audit_entries_of_organisation(
    request: Request,
    caller: Reader,
    database: ServiceDatabase,
    id: UUID,
    query: Annotated[AuditQuery, Query()],
) -> Page[AuditEntry] | Response:
    """What the users of your organisation did, newest first, without what administrators did. For managers."""
    if caller.role == Role.RAILWAY_UNDERTAKING:
        raise forbidden(
            "Only those who manage datasets read their organisation's trail. Ask an administrator."
        )
    if id != caller.organisation:
        if not caller.is_administrator:
            raise Problem(404, "unknown-organisation", "This is not your organisation. Take its id from /me.")
        caller.require_administrator()
    return await _respond(
        request, database, OrganisationQuery.model_construct(**dict(query), own_organisation=id)
    )


async def _respond(request: Request, database: Database, query: AuditQuery) -> Page[AuditEntry] | Response:
    if query.format == "csv":
        return download(_csv(trail.batches(database, query)), "audit.csv", MEDIA_TYPES["csv"])
    cursor = query.position(_Cursor)
    before = (_EPOCH + cursor.microseconds * _MICROSECOND, cursor.id) if cursor else None
    found = await trail.entries(database, query, before=before, limit=query.limit + 1)
    page = Page[AuditEntry](items=found[: query.limit], total=await trail.count(database, query))
    if len(found) > query.limit:
        last = page.items[-1]
        page.next = next_page(request, ((last.time - _EPOCH) // _MICROSECOND, last.id))
    return page


async def _csv(batches: AsyncIterator[list[AuditEntry]]) -> AsyncIterator[bytes]:
    heading = _table([])
    yield heading
    async for batch in batches:
        yield _table(batch).removeprefix(heading)


def _table(entries: list[AuditEntry]) -> bytes:
    return b"".join(write_csv(Table("Audit", _COLUMNS, map(_row, entries))))


def _row(entry: AuditEntry) -> list[str | None]:
    fields = entry.model_dump(mode="json")
    cells = (fields[column] for column in _COLUMNS)
    return [cell if isinstance(cell, str | None) else json.dumps(cell, ensure_ascii=False) for cell in cells]
