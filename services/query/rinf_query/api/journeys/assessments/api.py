"""Endpoints for an organisation's assessments and their evidence."""

import asyncio
from hashlib import sha256
from typing import Annotated, Any
from uuid import UUID

from asyncpg import Record
from fastapi import Path, Query, Request, Response
from pydantic import Field

from rinf_chassis.auth import Caller, Reader, Subscriber
from rinf_chassis.auth.audit import Action, record
from rinf_chassis.auth.caller import forbidden
from rinf_chassis.db.database import Connection
from rinf_chassis.http.downloads import download_headers
from rinf_chassis.http.labels import Label
from rinf_chassis.http.lists import Page, Paging, fetch_page
from rinf_chassis.http.problems import Problem
from rinf_chassis.http.size_limit import MAX_BODY_BYTES_KEY
from rinf_chassis.service.app import api_router
from rinf_contracts.limits import EVIDENCE_BYTES
from rinf_query.api.journeys.assessments.bodies import NewAssessment, Renewal, RowNumber
from rinf_query.api.journeys.assessments.drafts import draft_of, renewed_draft, store_draft
from rinf_query.planning.assessments.lapses import recheck_routes, withdraw
from rinf_query.planning.assessments.models import Assessment, AssessmentStatus
from rinf_query.planning.assessments.store import SELECT_ASSESSMENTS, assessment_of
from rinf_query.tables.undertakings.private_table import PrivateTable, Undertakings

router = api_router("Assessments")
_ASSESSMENTS = PrivateTable("assessments", "assessment")
_Id = Annotated[UUID, Path(description="The assessment's id.")]
_BINARY = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}
_EVIDENCE_BODY: dict[str, Any] = {
    MAX_BODY_BYTES_KEY: EVIDENCE_BYTES,
    "requestBody": {"required": True, "content": _BINARY},
}
_FILTERED = f"""
    {SELECT_ASSESSMENTS} WHERE organisation = $1 AND ($2::text IS NULL OR vehicle = lower($2))
    AND ($3::smallint IS NULL OR row = $3) AND ($4::text IS NULL OR status = $4)
    AND (cardinality($5::uuid[]) = 0 OR id = ANY($5))
"""
_COPY_EVIDENCE = """
    INSERT INTO assessment_evidence SELECT $2, name, sha256, content FROM assessment_evidence WHERE assessment = $1
"""


class AssessmentQuery(Paging):
    vehicle: Label | None = Field(default=None, description="A saved one's id, or an example's name.")
    row: RowNumber | None = Field(default=None, description="The check's number.")
    status: AssessmentStatus | None = Field(default=None, description="All by default.")
    id: list[UUID] = Field(default=[], max_length=200, description="Only these, such as those of a check.")


@router.post("/assessments", status_code=201)
async def record_assessment(
    given: NewAssessment, caller: Subscriber, database: Undertakings, request: Request, response: Response
) -> Assessment:
    """Record your own judgement of a row. Your organisation's later checks of that vehicle use it."""
    draft = await draft_of(request, caller, given)
    async with database.transaction() as connection:
        id = await store_draft(connection, draft, caller, request)
        response.headers["Location"] = f"{_ASSESSMENTS.path}/{id}"
        return await _read(connection, id)


@router.get("/assessments")
async def list_assessments(
    query: Annotated[AssessmentQuery, Query()], caller: Reader, database: Undertakings, request: Request
) -> Page[Assessment]:
    """Your organisation's assessments, newest first."""
    filters = (caller.organisation, query.vehicle, query.row, query.status, query.id)
    rows, total = await fetch_page(database, query, _FILTERED, "created_at DESC, id", *filters)
    return query.page(request, [assessment_of(row) for row in rows], total)


@router.get("/assessments/{id}")
async def get_assessment(id: _Id, caller: Reader, database: Undertakings) -> Assessment:
    """One assessment. If it has lapsed, `ended_because` says what changed."""
    async with database.pool.acquire() as connection:
        await _ASSESSMENTS.fetch_owned(connection, id, caller)
        return await _read(connection, id)


@router.delete("/assessments/{id}", status_code=204)
async def withdraw_assessment(id: _Id, caller: Subscriber, database: Undertakings, request: Request) -> None:
    """Withdraw an assessment. It stays on record, since a sealed check may cite it."""
    async with database.transaction() as connection:
        row = await _ASSESSMENTS.fetch_owned(connection, id, caller)
        if await withdraw(connection, id, "A user withdrew it."):
            await recheck_routes(connection, row["organisation"], row["vehicle"])
            await record(connection, Action.ASSESSMENT_WITHDRAWN, caller=caller, request=request, subject=id)


@router.post("/assessments/{id}/renewal", status_code=201)
async def renew_assessment(
    id: _Id, given: Renewal, caller: Subscriber, database: Undertakings, request: Request, response: Response
) -> Assessment:
    """Make the same judgement again, in your name, on the present values and vehicle. It replaces the old one."""
    async with database.pool.acquire() as connection:
        await _fetch_own(connection, id, caller)
        old = await _read(connection, id)
    draft = await renewed_draft(request, caller, old, given)
    async with database.transaction() as connection:
        await _fetch_own(connection, id, caller, lock="FOR NO KEY UPDATE")
        if newer := await connection.fetchval("SELECT id FROM assessments WHERE renews = $1", id):
            raise Problem(409, "already-renewed", f"The assessment {newer} has replaced it. Renew that one.")
        await withdraw(connection, id, "It was renewed.")
        new = await store_draft(connection, draft, caller, request)
        if given.keep_evidence:
            await connection.execute(_COPY_EVIDENCE, id, new)
        response.headers["Location"] = f"{_ASSESSMENTS.path}/{new}"
        return await _read(connection, new)


@router.put("/assessments/{id}/evidence", openapi_extra=_EVIDENCE_BODY)
async def attach_evidence(
    id: _Id,
    caller: Subscriber,
    database: Undertakings,
    request: Request,
    name: Annotated[Label, Query(description="The file's name.")] = "evidence",
) -> Assessment:
    """Attach the body as the assessment's evidence: one file of any kind, up to 20 MiB. It is never replaced."""
    async with database.pool.acquire() as connection:
        await _fetch_own(connection, id, caller)
    if not (content := await request.body()):
        raise Problem(422, "empty-evidence", "The file is empty. Send its bytes as the body.")
    digest = (await asyncio.to_thread(sha256, content)).hexdigest()
    async with database.transaction() as connection:
        row = await _fetch_own(connection, id, caller, lock="FOR NO KEY UPDATE")
        attached = await connection.fetchval(
            "SELECT sha256 FROM assessment_evidence WHERE assessment = $1", id
        )
        if attached != digest:
            if attached or row["status"] != "active":
                why = "has its evidence, which a seal may cite" if attached else "is no longer active"
                detail = f"This assessment {why}. Renew it without its evidence, and attach the file to the new one."
                raise Problem(409, "evidence-fixed", detail)
            insert = (
                "INSERT INTO assessment_evidence (assessment, name, sha256, content) VALUES ($1, $2, $3, $4)"
            )
            await connection.execute(insert, id, name, digest, content)
            details = {"sha256": digest}
            await record(
                connection,
                Action.EVIDENCE_ATTACHED,
                caller=caller,
                request=request,
                subject=id,
                details=details,
            )
        return await _read(connection, id)


@router.get("/assessments/{id}/evidence", response_class=Response, responses={200: {"content": _BINARY}})
async def download_evidence(id: _Id, caller: Reader, database: Undertakings) -> Response:
    """The evidence, as it was attached."""
    await _ASSESSMENTS.read(database, id, caller)
    row = await database.pool.fetchrow(
        "SELECT name, content FROM assessment_evidence WHERE assessment = $1", id
    )
    if row is None:
        raise Problem(404, "no-evidence", "This assessment has no evidence. PUT a file here to attach it.")
    return Response(
        row["content"], media_type="application/octet-stream", headers=download_headers(row["name"])
    )


async def _fetch_own(connection: Connection, id: UUID, caller: Caller, *, lock: str = "") -> Record:
    """An administrator may see and withdraw another organisation's judgement, but not add to it."""
    row = await _ASSESSMENTS.fetch_owned(connection, id, caller, lock=lock)
    if row["organisation"] != caller.organisation:
        raise forbidden("Only the organisation that owns an assessment may add to it.")
    return row


async def _read(connection: Connection, id: UUID) -> Assessment:
    [row] = await connection.fetch(f"{SELECT_ASSESSMENTS} WHERE id = $1", id)
    return assessment_of(row)
