"""Endpoints for a dataset's versions and the changes between them."""

from datetime import UTC, date, datetime
from typing import Annotated

from fastapi import Query, Request, Response
from fastapi.responses import StreamingResponse
from pydantic import Field

from rinf_chassis.auth import Caller, CallerIfValid, OptionalCaller
from rinf_chassis.db.database import Database
from rinf_chassis.http.lists import Page, Paging
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import ServiceDatabase, api_router
from rinf_contracts.rights import Scope
from rinf_query.api.datasets.api import fetch_dataset, unknown_version
from rinf_query.api.datasets.submissions.findings import TABLE_RESPONSES
from rinf_query.api.datasets.submissions.lookup import decided_submission
from rinf_query.api.datasets.versions.changes import ChangeFilter, VersionDiff
from rinf_query.api.datasets.versions.diff_cache import DiffCache
from rinf_query.api.datasets.versions.models import Changes, Version
from rinf_query.api.workloads import HeavyDatabase
from rinf_query.tables.elements.successions import fetch_successions, in_order
from rinf_query.tables.history.availability import (
    changes_kept_until,
    require_version_retained,
    wait_for_dry_run,
    wait_for_history,
)
from rinf_query.tables.moments import KnownAtQuery
from rinf_query.tables.submissions.people import Person, person_sql, submitter_sql

router = api_router("History")

_PEOPLE = f"""
    SELECT id, {person_sql(submitter_sql("d"))}, {person_sql("d.approver")} FROM decisions d WHERE id = ANY($1)
"""


class VersionFilter(KnownAtQuery, Paging):
    pass


class ComparisonQuery(ChangeFilter):
    from_version: int | None = Field(
        default=None, description="By default the one before `to_version`. 0 is the empty dataset."
    )
    to_version: int | None = Field(default=None, description="The newest by default.")


@router.get("/datasets/{name}/versions")
async def list_versions(
    request: Request,
    response: Response,
    name: str,
    database: ServiceDatabase,
    caller: CallerIfValid,
    query: Annotated[VersionFilter, Query()],
) -> Page[Version]:
    """Every version of the dataset, newest first. Its managers also see who made and who approved each."""
    newest = (await fetch_dataset(database, name)).version
    await wait_for_history(database, [name], until=query.known_at)
    total = await database.pool.fetchval(
        """
        SELECT count(*) FROM history.versions
        WHERE dataset = $1 AND version <= $2 AND known_from <= coalesce($3, known_from)
        """,
        name,
        newest,
        query.known_at,
    )
    rows = await database.pool.fetch(
        """
        SELECT *, known_from AS published_at, kind AS submission_kind, summary AS changes,
            CASE WHEN version < $2 THEN known_until END AS superseded_at
        FROM history.versions WHERE dataset = $1 AND version <= $2 ORDER BY version DESC OFFSET $3 LIMIT $4
        """,
        name,
        total,
        query.offset,
        query.limit,
    )
    versions = [Version(**row) for row in rows]
    if caller and Scope.READ in caller.scopes:
        response.headers["Cache-Control"] = "private, no-store"
        await _add_people(database, caller, versions)
    return query.page(request, versions, total)


async def _add_people(database: Database, caller: Caller, versions: list[Version]) -> None:
    known = {
        each.submission: each
        for each in versions
        if caller.manages(each.dataset) or caller.may_see(each.organisation)
    }
    for id, *people in await database.pool.fetch(_PEOPLE, list(known)):
        known[id].submitted_by, known[id].approved_by = (Person(**each) if each else None for each in people)


@router.get("/datasets/{name}/changes", response_model=Changes, responses=TABLE_RESPONSES)
async def list_changes_between_versions(
    request: Request,
    name: str,
    database: ServiceDatabase,
    heavy: HeavyDatabase,
    query: Annotated[ComparisonQuery, Query()],
) -> Changes | StreamingResponse:
    """What differs between any two versions, element by element."""
    newest = (await fetch_dataset(database, name)).version
    new = newest if query.to_version is None else query.to_version
    old = max(new - 1, 0) if query.from_version is None else query.from_version
    for version in (new, old):
        if not 0 <= version <= newest:
            raise unknown_version(name, version, newest)
        await require_version_retained(database, name, version)
    made = await database.pool.fetchrow(
        "SELECT submission, known_from FROM history.versions WHERE dataset = $1 AND version = $2", name, new
    )
    if made and new == old + 1:
        source = made["submission"]
    else:
        diffs: DiffCache = request.app.state.diffs
        source = await diffs.between(request, heavy, name, old, new)
    day = made["known_from"].date() if made else date.min
    steps = in_order((await fetch_successions(database, name, min(old, new), max(old, new)))[name])
    steps = steps if old < new else [each.undone() for each in reversed(steps)]
    return await VersionDiff(name, old, new, day, source, steps).respond(request, heavy, query)


@router.get("/submissions/{id}/changes", response_model=Changes, responses=TABLE_RESPONSES)
async def list_changes_of_submission(
    request: Request,
    id: str,
    database: ServiceDatabase,
    heavy: HeavyDatabase,
    caller: OptionalCaller,
    query: Annotated[ChangeFilter, Query()],
) -> Changes | StreamingResponse:
    """What the submission changed, or as a dry run would have changed. A dry run's are kept for 7 days."""
    status = await decided_submission(database, id, caller)
    if status.layout:
        versions = f"/datasets/{status.dataset}/layouts/{status.layout}/versions"
        raise Problem(
            404, "no-changes", f"A layout changes no point or section. {versions} tells what it changed."
        )
    decided_at = status.decided_at or status.received_at
    old = new = None
    if status.status == "published" and status.version:
        old, new = status.version - 1, status.version
        for version in (new, old):
            await require_version_retained(database, status.dataset, version)
    elif status.status == "checked":
        if datetime.now(UTC) > (end := changes_kept_until(status.options, decided_at)):
            detail = f"The changes of this check were kept until {end:%Y-%m-%d}. Send the file again."
            raise Problem(410, "history-purged", detail)
        await wait_for_dry_run(database, status.dataset, status.id)
    diff = VersionDiff(status.dataset, old, new, decided_at.date(), status.id, status.successions)
    return await diff.respond(request, heavy, query)
