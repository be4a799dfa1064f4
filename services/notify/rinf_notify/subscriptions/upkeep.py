"""Keeps subscriptions true to the register and to the saved routes, which both change without them."""

import asyncio
from collections.abc import Sequence
from typing import NamedTuple
from uuid import UUID

import asyncpg

from rinf_chassis.auth.audit import Action, record
from rinf_chassis.db.database import Connection, Database
from rinf_chassis.retries import retry_with_backoff
from rinf_notify.matching.filters import Filter
from rinf_notify.subscriptions.register_names import RegisterNames, has_element_for, look_up_names
from rinf_notify.subscriptions.resolution import FilterResolver

_INTERVAL_SECONDS = 60
_PLACES = ("datasets", "countries", "managers", "lines", "points", "sections")
_UNREADABLE = (asyncpg.UndefinedTableError, asyncpg.InsufficientPrivilegeError, asyncpg.LockNotAvailableError)
"""The query service may never have started, or its tables may be locked for a rebuild."""
_NOT_CHECKED = (
    "The register cannot be read just now, so the filter's names were not checked. Look again later."
)
_WITH_DELETED_ROUTES = """
    SELECT id, organisation, ARRAY(
        SELECT route FROM jsonb_array_elements_text(filter->'saved_routes') route
        WHERE EXISTS (SELECT FROM undertakings.saved_route_owners WHERE saved_route = route::uuid)
    ) AS remaining
    FROM subscriptions
    WHERE filter ? 'saved_routes' AND ($1::uuid IS NULL OR organisation = $1) AND EXISTS (
        SELECT FROM jsonb_array_elements_text(filter->'saved_routes') route
        WHERE NOT EXISTS (SELECT FROM undertakings.saved_route_owners WHERE saved_route = route::uuid)
    )
    ORDER BY id FOR UPDATE OF subscriptions
"""


class ResolvedFilter(NamedTuple):
    filter: Filter
    warnings: list[str]


async def resolve_filter(database: Database, filter: Filter) -> ResolvedFilter:
    """Resolve a new filter's names. An ambiguous one raises a 422."""
    if not _places(filter):
        return ResolvedFilter(filter, [])
    try:
        async with database.transaction() as connection:
            names = await _look_up(connection, [filter])
            resolved = FilterResolver(filter, names).resolved()
            return ResolvedFilter(resolved, await _warnings(connection, resolved, names))
    except _UNREADABLE:
        return ResolvedFilter(filter, [_NOT_CHECKED])


async def current_warnings(database: Database, rows: Sequence[asyncpg.Record]) -> dict[UUID, list[str]]:
    """Look again for what stored filters have not found so far."""
    filters = {row["id"]: Filter.model_validate(row["filter"]) for row in rows if not row["is_resolved"]}
    filters = {id: filter for id, filter in filters.items() if _places(filter)}
    if not filters:
        return {}
    try:
        async with database.transaction() as connection:
            names = await _look_up(connection, list(filters.values()))
            warnings = {id: await _warnings(connection, filter, names) for id, filter in filters.items()}
    except _UNREADABLE:
        return {id: [_NOT_CHECKED] for id in filters}
    found = [(row["id"], row["filter"]) for row in rows if warnings.get(row["id"]) == []]
    query = "UPDATE subscriptions SET is_resolved = true WHERE id = $1 AND filter = $2"
    for id, stored in found:
        await database.pool.execute(query, id, stored)
    return warnings


async def _look_up(connection: Connection, filters: Sequence[Filter]) -> RegisterNames:
    await connection.execute("SET LOCAL lock_timeout = '1s'")
    return await look_up_names(connection, filters)


async def _warnings(connection: Connection, filter: Filter, names: RegisterNames) -> list[str]:
    warnings = FilterResolver(filter, names).warnings()
    places = _places(filter)
    if not warnings and len(places) > 1 and not await has_element_for(connection, filter, names):
        return [
            f"No point or section fits {' and '.join(places)} at once yet, and a change must fit every field. "
            "To follow each of them, make a subscription for each."
        ]
    return warnings


def _places(filter: Filter) -> list[str]:
    return [name for name in _PLACES if getattr(filter, name)]


async def drop_deleted_routes(database: Database, organisation: UUID | None = None) -> None:
    """Take deleted routes out of subscriptions. One that has none left goes too: it would follow everything."""
    try:
        async with database.transaction() as connection:
            for id, owner, remaining in await connection.fetch(_WITH_DELETED_ROUTES, organisation):
                if remaining:
                    query = "UPDATE subscriptions SET filter = filter || $2 WHERE id = $1"
                    await connection.execute(query, id, {"saved_routes": remaining})
                else:
                    await connection.execute("DELETE FROM subscriptions WHERE id = $1", id)
                action = Action.SUBSCRIPTION_CHANGED if remaining else Action.SUBSCRIPTION_DELETED
                details = {"reason": "saved_route_deleted"}
                await record(connection, action, organisation=owner, subject=id, details=details)
    except _UNREADABLE:
        return


async def drop_deleted_routes_periodically(database: Database) -> None:
    while True:
        await asyncio.sleep(_INTERVAL_SECONDS)
        await retry_with_backoff(lambda: drop_deleted_routes(database), what="Dropping deleted routes")
