"""Endpoints for a submission's status, findings and file."""

from time import monotonic
from typing import Annotated

from asyncpg import Record
from fastapi import Query, Request
from fastapi.responses import StreamingResponse
from pydantic import Field

from rinf_chassis.auth import Caller, OptionalCaller, Reader
from rinf_chassis.db.database import Database
from rinf_chassis.http.downloads import download
from rinf_chassis.http.lists import Page, Paging, fetch_page
from rinf_chassis.http.problems import unavailable
from rinf_chassis.service.app import ServiceDatabase, api_router
from rinf_contracts.events import DATASET_NAME
from rinf_contracts.parcels import unpack
from rinf_query.api.datasets.submissions.findings import (
    TABLE_RESPONSES,
    FindingFilter,
    findings_of_submission,
)
from rinf_query.api.datasets.submissions.lookup import (
    SELECT_SUBMISSIONS,
    Found,
    decided_submission,
    find_checked,
    find_submission,
    require_visible,
)
from rinf_query.tables.schemas import DECIDED
from rinf_query.tables.submissions.files import fetch_archived_file
from rinf_query.tables.submissions.holdups import fetch_holdup
from rinf_query.tables.submissions.status import FindingSummary, SubmissionStatus
from rinf_query.tables.undertakings.dry_runs import fetch_counted, fetch_impact
from rinf_query.tables.undertakings.private_table import Undertakings
from rinf_query.tables.waiting import MAX_WAIT_SECONDS, DecisionWait, wait_until_stored

router = api_router("Submissions")
_IMPACT_SECONDS = 20
_PENDING = (
    "FROM held JOIN decisions ON decisions.id = checked_as WHERE held.status IN ('proposed', 'scheduled')"
)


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
    """Your organisation's submissions, newest first, with its dry runs, and those that are held or rejected."""
    sql = f"{SELECT_SUBMISSIONS} WHERE organisation = $1 AND ($2::text IS NULL OR dataset = $2)"
    rows, total = await fetch_page(
        database, query, sql, "decided_at DESC, id", caller.organisation, query.dataset
    )
    return query.page(request, await _listed(undertakings, rows, caller), total)


@router.get("/pending-submissions")
async def list_pending_submissions(
    request: Request,
    caller: Reader,
    database: ServiceDatabase,
    undertakings: Undertakings,
    query: Annotated[SubmissionFilter, Query()],
) -> Page[SubmissionStatus]:
    """The proposals and scheduled releases of the datasets that you manage, oldest first."""
    datasets = await database.pool.fetch(f"SELECT DISTINCT dataset {_PENDING}")
    managed = [name for (name,) in datasets if query.dataset in (None, name) and caller.manages(name)]
    sql = f"{SELECT_SUBMISSIONS} WHERE id = ANY (ARRAY(SELECT held.id {_PENDING} AND dataset = ANY($1)))"
    rows, total = await fetch_page(database, query, sql, "decided_at, id", managed)
    return query.page(request, await _listed(undertakings, rows, caller), total)


async def _listed(undertakings: Database, rows: list[Record], caller: Caller) -> list[SubmissionStatus]:
    found = list(map(Found.of, rows))
    impacts = await fetch_counted(undertakings, [each.checked_as for each in found if _is_ahead(each)])
    for each in found:
        each.status.watched_routes = impacts.get(each.checked_as)
    return [each.shown_to(caller) for each in found]


def _is_ahead(found: Found) -> bool:
    """Return whether the submission's changes have passed their check, and may yet be published."""
    return found.status.status in ("checked", "proposed", "scheduled") and found.status.kind != "layout"


@router.get("/submissions/{id}")
async def get_submission(
    id: str,
    database: ServiceDatabase,
    undertakings: Undertakings,
    caller: OptionalCaller,
    wait: DecisionWait = 0,
) -> SubmissionStatus:
    """The status of a submission. `published` means that every query already shows the new version.

    For a dry run or a held submission, `wait` also waits up to 20 s for the counts of `watched_routes`.
    """
    deadline = monotonic() + wait
    found = await find_submission(database, id)
    if not found.is_settled and wait:
        require_visible(found.status, caller)
        submission = found.status.id

        async def read() -> Found | None:
            now = await find_checked(database, submission)
            return now if now and now.is_settled else None

        seconds = min(wait, MAX_WAIT_SECONDS)
        found = await wait_until_stored(database, DECIDED, str(submission), read, seconds=seconds) or found
    require_visible(found.status, caller)
    status = found.shown_to(caller)
    if status.status == "received":
        status.held_up = await fetch_holdup(database, status.dataset)
    elif _is_ahead(found) and status.decided_at:
        seconds = min(max(deadline - monotonic(), 0), _IMPACT_SECONDS)
        status.watched_routes = await fetch_impact(
            undertakings, found.checked_as, status.decided_at, seconds=seconds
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
    status = (await find_submission(database, id)).status
    # Until it is decided, a file may yet be rejected.
    require_visible(status, caller, private=status.status == "received")
    stored = await fetch_archived_file(database, str(status.id))
    if stored is None:
        raise unavailable(
            "not-yet-archived", "The file has not been read from the log yet. Try again shortly."
        )
    parcel, chunks = stored
    return download(unpack(parcel, chunks), f"{status.dataset}-{status.id}", size=parcel.size)
