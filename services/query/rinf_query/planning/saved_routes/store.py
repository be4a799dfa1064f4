"""Stores the results of checking a saved route."""

from datetime import UTC, date, datetime, time, timedelta
from uuid import UUID

from rinf_chassis.db.database import Connection
from rinf_contracts.coverage import covered_name
from rinf_query.planning.saved_routes.forecast import Forecast, way_of
from rinf_query.planning.saved_routes.models import VerdictEntry

_WATCH = """
    WITH wanted AS (
        SELECT element, element = ANY($3) AS on_route FROM unnest($2::text[]) element
    ), leaving AS (
        UPDATE saved_route_elements SET on_route = false, left_at = now()
        WHERE saved_route = $1 AND on_route AND element <> ALL($2)
    ), forgotten AS (
        DELETE FROM saved_route_elements
        WHERE saved_route = $1 AND NOT on_route AND element <> ALL($2)
            AND coalesce(left_at < now() - interval '7 days', true)
    ), kept AS (
        INSERT INTO saved_route_elements AS old (element, saved_route, on_route)
        SELECT element, $1, on_route FROM wanted
        ON CONFLICT (element, saved_route) DO UPDATE
        SET on_route = excluded.on_route, left_at = CASE WHEN old.on_route THEN now() END
        WHERE old.on_route <> excluded.on_route
    )
    SELECT EXISTS (SELECT element FROM wanted EXCEPT SELECT element FROM saved_route_elements WHERE saved_route = $1)
"""


def topology_key(dataset: str) -> str:
    """Return what a route watches for a dataset's linear elements and relations. Any of them may open a shorter way."""
    return covered_name(["topology", dataset])


async def store_forecast(connection: Connection, id: UUID, forecast: Forecast) -> bool:
    """Store a forecast. Return whether it watches new elements, whose changes the check may have missed."""
    await connection.execute(
        """
        UPDATE saved_routes SET outlook = $2, route = $3, datasets = coalesce($4, datasets), stranded = $5,
            revision = revision + 1, checked_at = now()
        WHERE id = $1
        """,
        id,
        [standing.model_dump(mode="json") for standing in forecast.outlook],
        forecast.route and forecast.route.model_dump(mode="json"),
        sorted(forecast.datasets) or None,
        any(standing.is_stranded for standing in forecast.outlook),
    )
    watched = {covered_name([point]) for point in forecast.points} | set(map(topology_key, forecast.datasets))
    if route := forecast.route:
        covered = {covered_name([point]) for point in way_of(route).points}
        covered |= {
            covered_name([leg.section.line, leg.section.start, leg.section.end]) for leg in route.legs
        }
    else:
        # A route that is cut keeps what it covered, so that its subscribers hear of the reopening.
        query = "SELECT element FROM saved_route_elements WHERE saved_route = $1 AND on_route"
        covered = {element for (element,) in await connection.fetch(query, id)}
    return bool(await connection.fetchval(_WATCH, id, list(watched | covered), list(covered)))


def next_check(forecast: Forecast, today: date) -> datetime | None:
    """Return when to check again. A blocked route is checked daily, since a line may open anywhere."""
    is_blocked = any(standing.verdict.blocks for standing in forecast.outlook)
    day = today + timedelta(days=1) if is_blocked else forecast.next_day
    return datetime.combine(day, time.min, UTC) if day else None


async def store_entry(connection: Connection, route: UUID, entry: VerdictEntry) -> None:
    await connection.execute(
        "INSERT INTO route_verdicts (id, saved_route, entry) VALUES ($1, $2, $3)",
        entry.id,
        route,
        entry.model_dump(mode="json"),
    )
