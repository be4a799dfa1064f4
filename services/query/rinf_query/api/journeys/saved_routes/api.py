"""Endpoints for an organisation's saved routes and their verdicts."""

from datetime import UTC, datetime
from typing import Annotated, NamedTuple
from uuid import UUID, uuid4

from fastapi import Path, Query, Request, Response
from starlette.datastructures import State

from rinf_chassis.admission import admit, run_in_thread
from rinf_chassis.auth import Caller, Reader, Subscriber
from rinf_chassis.auth.audit import Action, record
from rinf_chassis.db.database import Connection
from rinf_chassis.http.lists import Page, Paging, fetch_page
from rinf_chassis.service.app import api_router
from rinf_query.api.workloads import ROUTES
from rinf_query.planning.checks.models import CheckQuery
from rinf_query.planning.cost import route_cost
from rinf_query.planning.routes.avoidance import AvoidResolver
from rinf_query.planning.routes.planner import best_route, journey_for
from rinf_query.planning.saved_routes.forecast import Forecast, Forecaster, way_of
from rinf_query.planning.saved_routes.models import NewSavedRoute, SavedQuery, SavedRoute, VerdictEntry
from rinf_query.planning.saved_routes.store import store_entry, store_forecast
from rinf_query.planning.trains.models import dump_train, saved_ids
from rinf_query.planning.trains.resolver import TrainResolver
from rinf_query.tables.undertakings.check_queue import Cause
from rinf_query.tables.undertakings.private_table import SAVED_ROUTES, Undertakings

router = api_router("Saved routes")
_Id = Annotated[UUID, Path(description="The saved route's id.")]

# It is due at once, since a version may have been published while it was checked.
_SAVE = """
    INSERT INTO saved_routes (id, organisation, name, query, train, uses, saved_points, due_at, cause)
    VALUES ($1, $2, $3, $4, $5, $6, $7, now(), $8)
    ON CONFLICT (id) DO UPDATE SET name = $3, query = $4, train = $5, uses = $6, saved_points = $7,
        due_at = now(), claim = NULL, cause = $8, updated_at = now()
"""


class _CheckedRoute(NamedTuple):
    organisation: UUID
    new: NewSavedRoute
    name: str
    query: CheckQuery
    points: list[str]
    forecast: Forecast


@router.post("/saved-routes", status_code=201)
async def save_route(
    new: NewSavedRoute, caller: Subscriber, database: Undertakings, request: Request, response: Response
) -> SavedRoute:
    """Save a route; a 422 says why there is none. With a vehicle, a change of verdict alerts your organisation."""
    id, checked = uuid4(), await _check(request, caller.organisation, new)
    response.headers["Location"] = f"{SAVED_ROUTES.path}/{id}"
    async with database.transaction() as connection:
        return await _save(connection, id, checked, caller, request)


@router.get("/saved-routes")
async def list_saved_routes(
    paging: Annotated[Paging, Query()], caller: Reader, database: Undertakings, request: Request
) -> Page[SavedRoute]:
    """Your organisation's saved routes, newest first."""
    rows, total = await SAVED_ROUTES.page(database, caller, paging)
    return paging.page(request, [SavedRoute.of(row, with_route=False) for row in rows], total)


@router.get("/saved-routes/{id}")
async def get_saved_route(id: _Id, caller: Reader, database: Undertakings) -> SavedRoute:
    """The route and its verdict as last checked, and what is known of the days to come."""
    return SavedRoute.of(await SAVED_ROUTES.read(database, id, caller))


@router.get("/saved-routes/{id}/verdicts")
async def list_route_verdicts(
    id: _Id, paging: Annotated[Paging, Query()], caller: Reader, database: Undertakings, request: Request
) -> Page[VerdictEntry]:
    """Each change of its verdict, newest first."""
    await SAVED_ROUTES.read(database, id, caller)
    sql = "SELECT entry FROM route_verdicts WHERE saved_route = $1"
    rows, total = await fetch_page(database, paging, sql, "checked_at DESC", id)
    return paging.page(request, [VerdictEntry(**entry) for (entry,) in rows], total)


@router.put("/saved-routes/{id}")
async def replace_saved_route(
    id: _Id, new: NewSavedRoute, caller: Subscriber, database: Undertakings, request: Request
) -> SavedRoute:
    """Replace a route, keeping its history and subscriptions. No alert is raised: the response has the verdict."""
    checked = await _check(request, (await SAVED_ROUTES.read(database, id, caller))["organisation"], new)
    async with database.transaction() as connection:
        return await _save(connection, id, checked, caller, request, replacing=True)


@router.delete("/saved-routes/{id}", status_code=204)
async def delete_saved_route(id: _Id, caller: Subscriber, database: Undertakings, request: Request) -> None:
    """Delete a saved route and its history. Its alerts stay in the inbox."""
    async with database.transaction() as connection:
        await SAVED_ROUTES.delete(connection, id, caller)
        await record(connection, Action.ROUTE_DELETED, caller=caller, request=request, subject=id)


async def _check(request: Request, organisation: UUID, new: NewSavedRoute) -> _CheckedRoute:
    async with admit(request, ROUTES, route_cost(new)):
        return await _plan_and_forecast(request.app.state, organisation, new)


async def _plan_and_forecast(state: State, organisation: UUID, new: NewSavedRoute) -> _CheckedRoute:
    today = datetime.now(UTC).date()
    async with state.undertakings.pool.acquire() as connection:
        train = (
            None if new.vehicle is None else await TrainResolver(connection, organisation).train(new.vehicle)
        )
    journey = await journey_for(state, new.model_copy(update={"on": max(today, new.on or today)}))
    route = await run_in_thread(best_route, journey)
    avoidance = AvoidResolver(state.heavy_database, journey.snapshot.graph, journey.moment, new.datasets)
    ids = {
        "from_": route.from_.id,
        "to": route.to.id,
        "via": [point.id for point in route.via],
        "avoid": [await avoidance.pin_to_id(text) for text in new.avoid],
    }
    query = SavedQuery(**{field: getattr(new, field) for field in CheckQuery.model_fields} | ids)
    way = way_of(route)
    forecast = await Forecaster(state, query, train).forecast(today, way.points)
    name = new.name or f"{way.names[0]} to {way.names[-1]}"
    return _CheckedRoute(organisation, new, name, query, way.points, forecast)


async def _save(
    connection: Connection,
    id: UUID,
    checked: _CheckedRoute,
    caller: Caller,
    request: Request,
    *,
    replacing: bool = False,
) -> SavedRoute:
    vehicle, first = checked.new.vehicle, checked.forecast.outlook[0]
    if vehicle is not None:
        await TrainResolver(connection, checked.organisation).train(vehicle)  # Holds off its deletion.
    if replacing:
        await SAVED_ROUTES.fetch_owned(connection, id, caller, lock="FOR NO KEY UPDATE")
    query, cause = checked.query.model_dump(mode="json"), Cause(kind="saved")
    await connection.execute(
        _SAVE,
        id,
        checked.organisation,
        checked.name,
        query,
        dump_train(vehicle),
        saved_ids(vehicle),
        checked.points,
        cause.model_dump(),
    )
    await store_forecast(connection, id, checked.forecast)
    entry = VerdictEntry(
        id=uuid4(),
        checked_at=datetime.now(UTC),
        cause=cause,
        verdict=first.verdict,
        previous_verdict=None,
        day=first.first_day,
        last_day=first.last_day,
        summary=f"{checked.name}: saved",
        lines=[],
    )
    await store_entry(connection, id, entry)
    await record(connection, Action.ROUTE_SAVED, caller=caller, request=request, subject=id)
    return SavedRoute.of(await SAVED_ROUTES.fetch_owned(connection, id, caller))
