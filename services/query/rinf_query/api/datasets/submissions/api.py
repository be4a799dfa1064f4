"""Endpoints for a submission's status, findings and file."""

from time import monotonic
from typing import Annotated
from uuid import UUID

from fastapi import Query, Request
from fastapi.responses import StreamingResponse
from pydantic import Field

from rinf_chassis.auth import Caller, OptionalCaller, Reader, unauthenticated
from rinf_chassis.db.database import Database
from rinf_chassis.http.downloads import download
from rinf_chassis.http.lists import Page, Paging, fetch_page
from rinf_chassis.http.problems import Problem, unavailable
from rinf_chassis.service.app import ServiceDatabase, api_router
from rinf_contracts.events import DATASET_NAME, Submission
from rinf_contracts.parcels import unpack
from rinf_contracts.rights import Scope
from rinf_query.api.datasets.submissions.findings import (
    TABLE_RESPONSES,
    FindingFilter,
    findings_of_submission,
)
from rinf_query.tables.schemas import DECIDED
from rinf_query.tables.submissions.files import fetch_archived_file
from rinf_query.tables.submissions.holdups import fetch_holdup
from rinf_query.tables.submissions.status import FindingSummary, SubmissionStatus, received_status
from rinf_query.tables.undertakings.dry_runs import fetch_counted, fetch_impact
from rinf_query.tables.undertakings.private_table import Undertakings
from rinf_query.tables.waiting import MAX_WAIT_SECONDS, DecisionWait, wait_until_stored

router = api_router("Submissions")
_IMPACT_SECONDS = 20


class SubmissionFilter(Paging):
    dataset: str | None = Field(default=None, pattern=DATASET_NAME, description="Keep to this dataset.")


@router.get("/submissions")
async def list_submissions(
    request: Request,
    caller: Reader,
    database: ServiceDatabase,
    undertakings: Undertakings,
    query: Annotated[SubmissionFilter, Query()],
) -> Page[SubmissionStatus]:
    """Your organisation's decided submissions, newest first, with its dry runs and rejected ones."""
    sql = "SELECT answer FROM decisions WHERE organisation = $1 AND ($2::text IS NULL OR dataset = $2)"
    rows, total = await fetch_page(
        database, query, sql, "decided_at DESC, id", caller.organisation, query.dataset
    )
    items = [SubmissionStatus.model_validate(row["answer"]) for row in rows]
    impacts = await fetch_counted(undertakings, [each.id for each in items if each.status == "checked"])
    for each in items:
        each.watched_routes = impacts.get(each.id)
    return query.page(request, items, total)


@router.get("/submissions/{id}")
async def get_submission(
    id: str,
    database: ServiceDatabase,
    undertakings: Undertakings,
    caller: OptionalCaller,
    wait: DecisionWait = 0,
) -> SubmissionStatus:
    """The status of a submission. `published` means that every query already shows the new version.

    For a dry run, `wait` also waits up to 20 s for the counts of `watched_routes`.
    """
    deadline = monotonic() + wait
    status = await _fetch_status(database, id)
    if status.status == "received" and wait:
        _require_visible(status, caller)
        seconds = min(wait, MAX_WAIT_SECONDS)
        found = await wait_until_stored(
            database, DECIDED, str(status.id), lambda: _fetch_decision(database, status.id), seconds=seconds
        )
        status = found or status
    _require_visible(status, caller)
    if status.status == "received":
        status.held_up = await fetch_holdup(database, status.dataset)
    elif status.status == "checked" and status.kind != "layout" and status.decided_at:
        seconds = min(max(deadline - monotonic(), 0), _IMPACT_SECONDS)
        status.watched_routes = await fetch_impact(
            undertakings, status.id, status.decided_at, seconds=seconds
        )
    return status


@router.get("/submissions/{id}/findings", response_model=Page[FindingSummary], responses=TABLE_RESPONSES)
async def list_findings(
    request: Request,
    id: str,
    database: ServiceDatabase,
    caller: OptionalCaller,
    query: Annotated[FindingFilter, Query()],
) -> Page[FindingSummary] | StreamingResponse:
    """Findings grouped by cause: errors first, then the commonest."""
    status = await decided_submission(database, id, caller)
    return await findings_of_submission(request, database, status.id, query)


@router.get("/submissions/{id}/file", response_class=StreamingResponse)
async def get_submitted_file(id: str, database: ServiceDatabase, caller: OptionalCaller) -> StreamingResponse:
    """The bytes as submitted."""
    status = await _fetch_status(database, id)
    # Until it is decided, a file may yet be rejected.
    _require_visible(status, caller, private=status.status == "received")
    stored = await fetch_archived_file(database, str(status.id))
    if stored is None:
        raise unavailable(
            "not-yet-archived", "The file has not been read from the log yet. Try again shortly."
        )
    parcel, chunks = stored
    return download(unpack(parcel, chunks), f"{status.dataset}-{status.id}", size=parcel.size)


async def decided_submission(database: Database, id: str, caller: Caller | None) -> SubmissionStatus:
    status = await _fetch_status(database, id)
    _require_visible(status, caller)
    if status.status == "received":
        raise Problem(
            409,
            "not-yet-decided",
            f"The submission is still being checked. Wait with /submissions/{id}?wait=60.",
        )
    return status


async def _fetch_status(database: Database, id: str) -> SubmissionStatus:
    try:
        submission = UUID(id)
    except ValueError:
        raise _unknown_submission(id) from None
    if decision := await _fetch_decision(database, submission):
        return decision
    receipt = await database.pool.fetchrow(
        "SELECT submission, trace_id FROM ingest.receipts WHERE id = $1", submission
    )
    if receipt is None:
        raise _unknown_submission(id)
    return received_status(Submission.model_validate(receipt["submission"]), receipt["trace_id"])


async def _fetch_decision(database: Database, submission: UUID) -> SubmissionStatus | None:
    answer = await database.pool.fetchval("SELECT answer FROM decisions WHERE id = $1", submission)
    return SubmissionStatus.model_validate(answer) if answer else None


def _require_visible(status: SubmissionStatus, caller: Caller | None, *, private: bool = False) -> None:
    if not (private or status.is_private):
        return
    if caller is None:
        raise unauthenticated("Only the organisation that sent this submission may see it.")
    if not caller.may_see(status.organisation):
        raise _unknown_submission(str(status.id))
    caller.require(Scope.READ)


def _unknown_submission(id: str) -> Problem:
    return Problem(404, "unknown-submission", f"You have no submission {id!r}. Use the id that the 202 gave.")
