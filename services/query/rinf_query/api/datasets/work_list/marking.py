"""Endpoints that assign, accept and reopen findings. What they store is private to the dataset's managers."""

from datetime import UTC, datetime
from typing import Annotated

from fastapi import Query, Request

from rinf_chassis.admission import admit
from rinf_chassis.auth import Caller, DatasetContributor, DatasetWriter
from rinf_chassis.auth.audit import Action, record
from rinf_chassis.db.database import Connection, Database
from rinf_chassis.http.lists import Page, Paging
from rinf_chassis.http.path_parameters import DatasetName
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import API, api_router
from rinf_query.api.datasets.work_list.api import LISTING_SECONDS, Manager
from rinf_query.api.datasets.work_list.models import (
    Affected,
    Colleague,
    Marking,
    NewAcceptance,
    NewAssignment,
)
from rinf_query.api.datasets.work_list.selection import read_work_list
from rinf_query.api.workloads import SEARCHES
from rinf_query.tables.submissions.finding_ids import id_to_text
from rinf_query.tables.undertakings.finding_marks import lock_marks
from rinf_query.tables.undertakings.private_table import Undertakings

router = api_router("Work list")

_ASSIGNEES = """
    SELECT id, name FROM ingest.assignable_users
    WHERE role = 'infrastructure_manager' AND $1 = ANY(datasets) OR organisation_id = $2 AND role = $3
    ORDER BY name, id
"""
_ASSIGN = """
    INSERT INTO finding_assignments SELECT $1, unnest($2::bigint[]), $3
    ON CONFLICT (dataset, finding) DO UPDATE SET assignee = $3
"""
_UNASSIGN = "DELETE FROM finding_assignments WHERE dataset = $1 AND finding = ANY($2)"
_END_ACCEPTANCES = """
    UPDATE finding_acceptances SET known_until = $3 WHERE dataset = $1 AND finding = ANY($2) AND known_until IS NULL
"""
_ACCEPT = "INSERT INTO finding_acceptances SELECT $1, unnest($2::bigint[]), $3, $4, $5, $6"


@router.get("/datasets/{name}/work-list/assignees")
async def list_assignees(
    request: Request,
    name: DatasetName,
    caller: Manager,
    database: Undertakings,
    paging: Annotated[Paging, Query()],
) -> Page[Colleague]:
    """The users to whom you can assign findings: those granted the dataset, and colleagues with your role."""
    return paging.slice(request, await _assignees(database, name, caller))


@router.post("/datasets/{name}/work-list/assignments")
async def assign_findings(
    request: Request,
    name: DatasetName,
    new: NewAssignment,
    caller: DatasetContributor,
    database: Undertakings,
) -> Affected:
    """Assign the selected findings to a user, or to nobody."""
    user = caller.user if new.to == "me" else new.to
    if user and user not in {each.id for each in await _assignees(database, name, caller)}:
        listing = f"{API}/datasets/{name}/work-list/assignees"
        raise Problem(
            422, "unknown-assignee", f"No manager of {name} has the id {user}. {listing} lists them."
        )
    ids = await _select(request, name, new, caller)
    async with database.transaction() as connection:
        await lock_marks(connection, name)
        await (
            connection.execute(_ASSIGN, name, ids, user) if user else connection.execute(_UNASSIGN, name, ids)
        )
        return await _audit(connection, request, Action.FINDINGS_ASSIGNED, name, new, ids, assignee=user)


@router.post("/datasets/{name}/work-list/acceptances")
async def accept_findings(
    request: Request, name: DatasetName, new: NewAcceptance, caller: DatasetWriter, database: Undertakings
) -> Affected:
    """Accept the selected findings until a day. It replaces their earlier acceptances."""
    ids = await _select(request, name, new, caller)
    async with database.transaction() as connection:
        now = await _end_acceptances(connection, name, ids)
        await connection.execute(_ACCEPT, name, ids, new.reason, new.until, caller.user, now)
        return await _audit(connection, request, Action.FINDINGS_ACCEPTED, name, new, ids, until=new.until)


@router.post("/datasets/{name}/work-list/reopenings")
async def reopen_findings(
    request: Request, name: DatasetName, chosen: Marking, caller: DatasetWriter, database: Undertakings
) -> Affected:
    """End the acceptance of the selected findings now."""
    ids = await _select(request, name, chosen.model_copy(update={"status": "accepted"}), caller)
    async with database.transaction() as connection:
        await _end_acceptances(connection, name, ids)
        return await _audit(connection, request, Action.FINDINGS_REOPENED, name, chosen, ids)


async def _assignees(database: Database, name: str, caller: Caller) -> list[Colleague]:
    rows = await database.pool.fetch(_ASSIGNEES, name, caller.organisation, caller.role)
    return [Colleague(**row) for row in rows]


async def _select(request: Request, name: str, chosen: Marking, caller: Caller) -> list[int]:
    """Return the ids of the selected findings. Refuse if there is none, or if one that is named is not among them."""
    database = request.app.state.heavy_database
    async with admit(request, SEARCHES, LISTING_SECONDS), read_work_list(database, name) as work:
        [[ids]] = await work.fetch(chosen, caller.user, "SELECT array_agg(DISTINCT id) FROM selected")
    absent = sorted(set(chosen.finding).difference(map(id_to_text, ids or ()))) if chosen.finding else []
    if absent or not ids:
        status = "" if chosen.status == "all" else f"{chosen.status} "
        which = f"{absent[0]} among those selected" if absent else "that matches"
        raise Problem(
            404,
            "unknown-finding",
            f"Version {work.version} of {name} has no {status}finding {which}, so nothing was changed. "
            f"{API}/datasets/{name}/work-list lists the current ones.",
        )
    return list(ids)


async def _end_acceptances(connection: Connection, name: str, ids: list[int]) -> datetime:
    await lock_marks(connection, name)
    now = datetime.now(UTC)
    await connection.execute(_END_ACCEPTANCES, name, ids, now)
    return now


async def _audit(
    connection: Connection,
    request: Request,
    action: Action,
    name: str,
    chosen: Marking,
    ids: list[int],
    **facts: object,
) -> Affected:
    selection = chosen.model_dump(mode="json", include=set(Marking.model_fields), exclude_defaults=True)
    details = {"selection": selection, "findings": len(ids), **facts}
    await record(connection, action, request=request, subject=name, details=details)
    return Affected(findings=len(ids))
