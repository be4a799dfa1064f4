"""Checks and saves one route, and plans it again when it is shown."""

from datetime import UTC, datetime
from typing import NamedTuple
from uuid import UUID

from asyncpg import Record
from fastapi import Request
from starlette.datastructures import State

from rinf_chassis.admission import admit
from rinf_chassis.auth import Caller
from rinf_chassis.auth.audit import Action, record
from rinf_chassis.db.database import Connection
from rinf_chassis.http.problems import Problem
from rinf_query.api.workloads import ROUTES
from rinf_query.planning.checks.expected import as_expected
from rinf_query.planning.checks.models import CheckQuery
from rinf_query.planning.checks.route_check import run_check
from rinf_query.planning.cost import route_cost
from rinf_query.planning.routes.models import Route
from rinf_query.planning.routes.planner import plan_route
from rinf_query.planning.saved_routes.forecast import Forecast, Forecaster, WatchedRoute
from rinf_query.planning.saved_routes.models import NewSavedRoute, SavedRoute, VerdictEntry
from rinf_query.planning.saved_routes.standings import way_of
from rinf_query.planning.saved_routes.store import read_routes, store_entries, store_forecasts
from rinf_query.planning.saved_routes.watching import pin_query
from rinf_query.planning.trains.models import ResolvedTrain, dump_train, saved_ids
from rinf_query.planning.trains.resolver import TrainResolver
from rinf_query.tables.undertakings.check_queue import Cause
from rinf_query.tables.undertakings.private_table import SAVED_ROUTES

# It is due at once, since a version may have been published while it was checked.
_SAVE = """
    INSERT INTO saved_routes (id, organisation, name, query, train, uses, saved_points, due_at, cause)
    VALUES ($1, $2, $3, $4, $5, $6, $7, now(), $8)
    ON CONFLICT (id) DO UPDATE SET name = $3, query = $4, train = $5, uses = $6, saved_points = $7,
        due_at = now(), claim = NULL, priority = DEFAULT, cause = $8, saved_alone = true, updated_at = now()
"""
# What was signed off says nothing of another route or train that takes its place.
_UNLINK_SIGN_OFFS = """
    WITH unlinked AS (
        UPDATE sealed_exports e SET saved_route = NULL FROM saved_routes r
        WHERE e.saved_route = $1 AND r.id = $1
            AND (r.query - 'on', r.train) IS DISTINCT FROM ($2::jsonb - 'on', $3::jsonb)
        RETURNING e.id
    )
    UPDATE saved_routes SET groups = ARRAY(SELECT g FROM unnest(groups) g WHERE g NOT IN (TABLE unlinked)) WHERE id = $1
"""


class CheckedRoute(NamedTuple):
    organisation: UUID
    new: NewSavedRoute
    watched: WatchedRoute
    route: Route
    forecast: Forecast


async def check_new_route(request: Request, organisation: UUID, new: NewSavedRoute) -> CheckedRoute:
    state, today, train = request.app.state, datetime.now(UTC).date(), None
    async with admit(request, ROUTES, route_cost(new)):
        if new.vehicle is not None:
            async with state.undertakings.pool.acquire() as connection:
                train = await TrainResolver(connection, organisation).train(new.vehicle)
        first = new.model_copy(update={"on": max(today, new.on or today)})
        is_past = new.on is not None and new.on < today
        if new.expected and is_past:
            await _plan(state, new, train, new.expected)
        route = await _plan(state, first, train, None if is_past else new.expected)
        query = (await pin_query(state, first)).model_copy(update={"on": new.on})
        watched = WatchedRoute(query, train, way_of(route).points)
        [forecast] = await (await Forecaster.at_present(state)).forecast([watched], today)
    return CheckedRoute(organisation, new, watched, route, forecast)


async def save_checked_route(
    connection: Connection,
    id: UUID,
    checked: CheckedRoute,
    caller: Caller,
    request: Request,
    *,
    replacing: bool = False,
) -> SavedRoute:
    vehicle, first, names = checked.new.vehicle, checked.forecast.outlook[0], way_of(checked.route).names
    name = checked.new.name or f"{names[0]} to {names[-1]}"
    if vehicle is not None:
        await TrainResolver(connection, checked.organisation).train(vehicle)  # Holds off its deletion.
    if replacing:
        await SAVED_ROUTES.fetch_owned(connection, id, caller, lock="FOR NO KEY UPDATE")
        await connection.execute(
            _UNLINK_SIGN_OFFS, id, checked.watched.query.model_dump(mode="json"), dump_train(vehicle)
        )
    await connection.execute(
        _SAVE,
        id,
        checked.organisation,
        name,
        checked.watched.query.model_dump(mode="json"),
        dump_train(vehicle),
        saved_ids(vehicle),
        checked.watched.saved_points,
        Cause(kind="saved").model_dump(),
    )
    await store_forecasts(connection, {id: checked.forecast}, {})
    entry = VerdictEntry.on_saving(name, first.verdict, first.first_day, first.last_day)
    await store_entries(connection, {id: entry})
    await record(connection, Action.ROUTE_SAVED, caller=caller, request=request, subject=id)
    return SavedRoute.of(await SAVED_ROUTES.fetch_owned(connection, id, caller), checked.route)


async def with_its_route(request: Request, row: Record) -> SavedRoute:
    """Plan the route, which is not stored. If it has moved since its last check, the outlook is made anew too."""
    state, saved = request.app.state, SavedRoute.of(row)
    first = saved.outlook[0]
    if first.way is None and not row["provisional"]:
        return saved
    async with admit(request, ROUTES, route_cost(saved.query)):
        [watched] = await read_routes(state.undertakings, [row])
        saved.route = await _plan_if_any(
            state, watched.query.model_copy(update={"on": first.first_day}), watched.train
        )
        if saved.route and first.way and way_of(saved.route).points == first.way.points:
            return saved
        now = datetime.now(UTC)
        [forecast] = await (await Forecaster.at_present(state)).forecast([watched], now.date())
        if (day := forecast.outlook[0].first_day) != first.first_day:
            saved.route = await _plan_if_any(
                state, watched.query.model_copy(update={"on": day}), watched.train
            )
    saved.outlook, saved.verdict, saved.checked_at = forecast.outlook, forecast.outlook[0].verdict, now
    return saved


async def _plan(
    state: State, query: CheckQuery, train: ResolvedTrain | None, expected: str | None = None
) -> Route:
    if train:
        return (await as_expected(run_check(state, query, train), expected)).route
    return await as_expected(plan_route(state, query), expected)


async def _plan_if_any(state: State, query: CheckQuery, train: ResolvedTrain | None) -> Route | None:
    try:
        return await _plan(state, query, train)
    except Problem as problem:
        if problem.status >= 500:
            raise
        return None
