"""Stores the points and sections at whose change a saved route is checked again."""

import hashlib
from collections.abc import Iterator, Mapping
from uuid import UUID

import msgspec

from rinf_chassis.db.database import Connection, Database
from rinf_contracts.coverage import covered_name
from rinf_query.planning.saved_routes.forecast import Forecast

_Identities = list[tuple[str, ...]]
_TOPOLOGY = "topology"

# A route that is cut keeps what it covered, so that its subscribers hear of the reopening.
_LINK = """
    WITH wanted AS (
        SELECT * FROM unnest($2::uuid[], $3::uuid[], $4::boolean[]) AS given (saved_route, coverage, on_route)
    ), unwanted AS MATERIALIZED (
        SELECT saved_route, coverage FROM route_coverages WHERE saved_route = ANY($1)
        EXCEPT SELECT saved_route, coverage FROM wanted
    ), leaving AS (
        UPDATE route_coverages held SET on_route = false, left_at = now() FROM unwanted
        WHERE (held.saved_route, held.coverage) = (unwanted.saved_route, unwanted.coverage) AND on_route
            AND held.saved_route IN (SELECT saved_route FROM wanted WHERE on_route)
    ), forgotten AS (
        DELETE FROM route_coverages held USING unwanted
        WHERE (held.saved_route, held.coverage) = (unwanted.saved_route, unwanted.coverage) AND NOT on_route
            AND coalesce(left_at < now() - interval '7 days', true)
    )
    INSERT INTO route_coverages AS old (saved_route, coverage, on_route) TABLE wanted
    ON CONFLICT (saved_route, coverage) DO UPDATE SET on_route = excluded.on_route, left_at = NULL
    WHERE old.on_route <> excluded.on_route
    RETURNING saved_route
"""
_DELETE_UNUSED = """
    WITH deleted AS (
        DELETE FROM coverages WHERE id IN (
            SELECT id FROM coverages WHERE NOT EXISTS (SELECT FROM route_coverages WHERE coverage = id)
            LIMIT 500 FOR UPDATE SKIP LOCKED
        ) RETURNING id
    )
    DELETE FROM coverage_elements WHERE coverage = ANY (ARRAY(TABLE deleted))
"""


def topology_key(dataset: str) -> str:
    """Return what a route watches for a dataset's linear elements and relations. Any of them may open a shorter way."""
    return covered_name([_TOPOLOGY, dataset])


async def store_coverage(connection: Connection, forecasts: Mapping[UUID, Forecast]) -> set[UUID]:
    """Return the routes that watch something new, whose changes their check may have missed."""
    contents: dict[UUID, _Identities] = {}
    links = []
    for route, forecast in forecasts.items():
        for identities, on_route in _coverages(forecast):
            id = UUID(bytes=hashlib.sha256(msgspec.json.encode([identities, on_route])).digest()[:16])
            contents[id] = identities
            links.append((route, id, on_route))
    await _add_missing(connection, contents)
    columns = [[link[column] for link in links] for column in range(3)]
    return {route for (route,) in await connection.fetch(_LINK, list(forecasts), *columns)}


async def delete_unused_coverages(database: Database) -> bool:
    """Delete some, and return whether there were any."""
    return await database.pool.execute(_DELETE_UNUSED) != "DELETE 0"


def _coverages(forecast: Forecast) -> Iterator[tuple[_Identities, bool]]:
    """Yield what lies on the route, and what else affects it."""
    way = forecast.outlook[0].way
    passed = way.points if way else []
    if way:
        yield [*((point,) for point in passed), *forecast.sections], True
    beside = [(point,) for point in sorted(forecast.points.difference(passed))]
    yield [*beside, *((_TOPOLOGY, name) for name in sorted(forecast.datasets))], False


async def _add_missing(connection: Connection, contents: Mapping[UUID, _Identities]) -> None:
    # The lock keeps an unused one from being deleted, and the order keeps two instances from waiting for each other.
    held = await connection.fetch("SELECT id FROM coverages WHERE id = ANY($1) FOR KEY SHARE", list(contents))
    if missing := sorted(contents.keys() - {id for (id,) in held}):
        insert = "INSERT INTO coverages SELECT unnest($1::uuid[]) ON CONFLICT DO NOTHING RETURNING id"
        added = await connection.fetch(insert, missing)
        rows = [(name, id) for (id,) in added for name in set(map(covered_name, contents[id]))]
        await connection.copy_records_to_table("coverage_elements", records=rows)
