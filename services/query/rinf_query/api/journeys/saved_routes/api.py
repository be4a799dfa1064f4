"""Endpoints for an organisation's saved routes."""

from typing import Annotated
from uuid import UUID, uuid4

from fastapi import Path, Query, Request, Response
from pydantic import BaseModel, Field

from rinf_chassis.auth import Reader, Subscriber
from rinf_chassis.auth.audit import Action, record
from rinf_chassis.http.lists import Page, Paging, fetch_page
from rinf_chassis.http.verdicts import WantedVerdicts
from rinf_chassis.service.app import api_router
from rinf_query.api.journeys.saved_routes.saving import check_new_route, save_checked_route, with_its_route
from rinf_query.planning.saved_routes.models import (
    NewSavedRoute,
    RouteVerdict,
    SavedRoute,
    VerdictEntry,
)
from rinf_query.planning.saved_routes.outlook import Verdict
from rinf_query.planning.saved_routes.watching import stop_watching
from rinf_query.tables.undertakings.private_table import SAVED_ROUTES, Undertakings

router = api_router("Saved routes")
_Id = Annotated[UUID, Path(description="The saved route's id.")]
_GROUP = "The id of a fleet check or of a sealed decision, for which the routes are watched."

_OWN_ROUTES = """
    SELECT * FROM saved_routes
    WHERE organisation = $1 AND ($2::text[] = '{}' OR verdict = ANY($2)) AND ($3::uuid IS NULL OR $3 = ANY(groups))
"""
_ALERTED = """
    SELECT saved_route, name, entry FROM route_verdicts v JOIN saved_routes r ON r.id = saved_route
    WHERE organisation = $1 AND alert = $2 AND ($3::text[] = '{}' OR entry->>'verdict' = ANY($3))
"""
_WORST_FIRST = f"""
    array_position('{{{",".join(Verdict)}}}', entry->>'verdict') DESC,
    entry->>'verdict' = entry->>'previous_verdict', entry->>'day', name COLLATE "C", v.checked_at, v.id
"""


class SavedRouteFilter(Paging):
    verdict: WantedVerdicts = Field(default=[])
    group: UUID | None = Field(default=None, description=_GROUP)


class RouteVerdictFilter(Paging):
    alert: UUID = Field(description="The alert's id.")
    verdict: WantedVerdicts = Field(default=[])


class DeletedRoutes(BaseModel):
    deleted: int = Field(description="How many routes are no longer watched.")


@router.post("/saved-routes", status_code=201)
async def save_route(
    new: NewSavedRoute, caller: Subscriber, database: Undertakings, request: Request, response: Response
) -> SavedRoute:
    """Save a route; a 422 says why there is none. With a vehicle, a change of verdict alerts your organisation."""
    id, checked = uuid4(), await check_new_route(request, caller.organisation, new)
    response.headers["Location"] = f"{SAVED_ROUTES.path}/{id}"
    async with database.transaction() as connection:
        return await save_checked_route(connection, id, checked, caller, request)


@router.get("/saved-routes")
async def list_saved_routes(
    query: Annotated[SavedRouteFilter, Query()], caller: Reader, database: Undertakings, request: Request
) -> Page[SavedRoute]:
    """Your organisation's saved routes, newest first."""
    arguments = caller.organisation, query.verdict, query.group
    rows, total = await fetch_page(database, query, _OWN_ROUTES, "created_at DESC, name, id", *arguments)
    return query.page(request, [SavedRoute.of(row) for row in rows], total)


@router.delete("/saved-routes")
async def delete_saved_routes(
    group: Annotated[UUID, Query(description=_GROUP)],
    caller: Subscriber,
    database: Undertakings,
    request: Request,
) -> DeletedRoutes:
    """Stop watching a group's routes. One that is in another group too, or was saved on its own, stays."""
    async with database.transaction() as connection:
        deleted = await stop_watching(connection, caller.organisation, group)
        details = {"routes": deleted}
        await record(
            connection, Action.ROUTE_DELETED, caller=caller, request=request, subject=group, details=details
        )
    return DeletedRoutes(deleted=deleted)


@router.get("/saved-routes/{id}")
async def get_saved_route(id: _Id, caller: Reader, database: Undertakings, request: Request) -> SavedRoute:
    """The route and its verdict as last checked, and what is known of the days to come."""
    return await with_its_route(request, await SAVED_ROUTES.read(database, id, caller))


@router.get("/saved-routes/{id}/verdicts")
async def list_route_verdicts(
    id: _Id, paging: Annotated[Paging, Query()], caller: Reader, database: Undertakings, request: Request
) -> Page[VerdictEntry]:
    """Each change of its verdict, newest first."""
    await SAVED_ROUTES.read(database, id, caller)
    sql = "SELECT entry FROM route_verdicts WHERE saved_route = $1"
    rows, total = await fetch_page(database, paging, sql, "checked_at DESC", id)
    return paging.page(request, [VerdictEntry(**entry) for (entry,) in rows], total)


@router.get("/route-verdicts")
async def list_alerted_verdicts(
    query: Annotated[RouteVerdictFilter, Query()], caller: Reader, database: Undertakings, request: Request
) -> Page[RouteVerdict]:
    """Every change that an alert on watched routes tells of, the worst verdict first. Deleted routes are left out."""
    arguments = caller.organisation, query.alert, query.verdict
    rows, total = await fetch_page(database, query, _ALERTED, _WORST_FIRST, *arguments)
    items = [RouteVerdict(**entry, saved_route=route, name=name) for route, name, entry in rows]
    return query.page(request, items, total)


@router.put("/saved-routes/{id}")
async def replace_saved_route(
    id: _Id, new: NewSavedRoute, caller: Subscriber, database: Undertakings, request: Request
) -> SavedRoute:
    """Replace a route, keeping its history and subscriptions. No alert is raised: the response has the verdict."""
    organisation = (await SAVED_ROUTES.read(database, id, caller))["organisation"]
    checked = await check_new_route(request, organisation, new)
    async with database.transaction() as connection:
        return await save_checked_route(connection, id, checked, caller, request, replacing=True)


@router.delete("/saved-routes/{id}", status_code=204)
async def delete_saved_route(id: _Id, caller: Subscriber, database: Undertakings, request: Request) -> None:
    """Delete a saved route and its history. Its alerts stay in the inbox."""
    async with database.transaction() as connection:
        await SAVED_ROUTES.delete(connection, id, caller)
        await record(connection, Action.ROUTE_DELETED, caller=caller, request=request, subject=id)
