"""Starts and stops watching many routes together, such as those of a fleet check."""

from collections.abc import Sequence
from datetime import UTC, date, datetime
from typing import NamedTuple
from uuid import UUID, uuid4

import msgspec
from starlette.datastructures import State

from rinf_chassis.db.database import Connection
from rinf_query.planning.checks.models import CheckQuery
from rinf_query.planning.routes.avoidance import AvoidResolver
from rinf_query.planning.routes.planner import journey_for
from rinf_query.planning.routes.stops import pinned_points
from rinf_query.planning.saved_routes.models import SavedQuery, VerdictEntry
from rinf_query.planning.saved_routes.outlook import Verdict
from rinf_query.planning.saved_routes.store import store_entries
from rinf_query.planning.trains.models import GivenTrain, dump_train, saved_ids
from rinf_query.planning.trains.resolver import TrainResolver
from rinf_query.tables.undertakings.check_queue import DUE, Cause, Priority

_LOCK = "SELECT pg_advisory_xact_lock(hashtextextended('rinf watching ' || $1::uuid, 0))"
_COLUMNS = (
    *("id", "organisation", "name", "query", "train", "uses", "saved_points", "outlook", "verdict"),
    *("provisional", "groups", "saved_alone", "due_at", "cause", "priority", "versions"),
)
_JOIN = """
    UPDATE saved_routes SET groups = array_remove(groups, $2) || $2::uuid
    WHERE id IN (SELECT id FROM saved_routes WHERE id = ANY($1) ORDER BY id FOR NO KEY UPDATE) RETURNING id
"""
_LEAVE = """
    UPDATE saved_routes SET groups = array_remove(groups, $2) WHERE id IN (
        SELECT id FROM saved_routes WHERE organisation = $1 AND $2 = ANY(groups) ORDER BY id FOR UPDATE
    ) RETURNING id
"""


class Watched(NamedTuple):
    """A vehicle on a route, with the verdict that it had on a day."""

    name: str
    query: SavedQuery
    vehicle: GivenTrain
    verdict: Verdict
    day: date


async def pin_query(state: State, query: CheckQuery) -> SavedQuery:
    """Name the query's points by their IDs, which outlive a renaming. No route need exist."""
    journey = await journey_for(state, query)
    avoidance = AvoidResolver(state.heavy_database, journey.snapshot.graph, journey.moment, query.datasets)
    pinned = pinned_points(journey) | {
        "departs_at": None,
        "arrives_at": None,
        "avoid": [await avoidance.pin_to_id(text) for text in query.avoid],
        "known_at": None,
    }
    return SavedQuery(**{field: getattr(query, field) for field in CheckQuery.model_fields} | pinned)


async def watch_routes_for(
    connection: Connection, organisation: UUID, group: UUID, routes: Sequence[Watched]
) -> list[UUID]:
    """Save the routes in the caller's transaction, and return their IDs. One that is watched already keeps its own.

    Nothing is planned here. Each shows the verdict given until its first check, which is queued.
    """
    now = datetime.now(UTC)
    await connection.execute(_LOCK, organisation)
    vehicles = {id(route.vehicle): route.vehicle for route in routes}
    dumped = {key: dump_train(vehicle) for key, vehicle in vehicles.items()}
    for vehicle in {_encoded(dumped[key]): vehicle for key, vehicle in vehicles.items()}.values():
        await TrainResolver(connection, organisation).train(vehicle)  # Holds off its deletion.
    queries = {id(route.query): route.query for route in routes}
    stored = {key: query.model_dump(mode="json") for key, query in queries.items()}
    keys = [_key(stored[id(route.query)], dumped[id(route.vehicle)], now.date()) for route in routes]
    ids = await _join_existing(connection, organisation, group, set(keys), now.date())
    versions = dict(map(tuple, await connection.fetch("SELECT name, version FROM projection.datasets")))
    cause, rows, entries = Cause(kind="saved"), [], {}
    for key, route in zip(keys, routes, strict=True):
        if key in ids:
            continue
        ids[key] = new = uuid4()
        last_day = route.day if route.day < now.date() else None
        outlook = [{"first_day": route.day, "last_day": last_day, "verdict": route.verdict}]
        given = stored[id(route.query)], dumped[id(route.vehicle)], saved_ids(route.vehicle)
        state = (
            outlook,
            route.verdict.value,
            True,
            [group],
            False,
            now,
            cause.model_dump(),
            Priority.FIRST,
            versions,
        )
        rows.append((new, organisation, route.name, *given, [route.query.from_, route.query.to], *state))
        entries[new] = VerdictEntry.on_saving(route.name, route.verdict, route.day, last_day)
    await connection.copy_records_to_table("saved_routes", records=rows, columns=_COLUMNS)
    await store_entries(connection, entries)
    await connection.execute("SELECT pg_notify($1, '')", DUE)
    return [ids[key] for key in keys]


async def stop_watching(connection: Connection, organisation: UUID, group: UUID) -> int:
    """Delete the group's routes, and return how many. Those that are watched for another reason too stay."""
    await connection.execute(_LOCK, organisation)
    left = [id for (id,) in await connection.fetch(_LEAVE, organisation, group)]
    query = "DELETE FROM saved_routes WHERE id = ANY($1) AND groups = '{}' AND NOT saved_alone"
    return int((await connection.execute(query, left)).split()[-1])


async def _join_existing(
    connection: Connection, organisation: UUID, group: UUID, keys: set[bytes], today: date
) -> dict[bytes, UUID]:
    own = "SELECT id, query, train FROM saved_routes WHERE organisation = $1 ORDER BY created_at DESC"
    rows = await connection.fetch(own, organisation)
    found = {key: id for id, query, train in rows if (key := _key(query, train, today)) in keys}
    joined = {id for (id,) in await connection.fetch(_JOIN, list(found.values()), group)}
    return {key: id for key, id in found.items() if id in joined}


def _key(query: dict[str, object], train: object, today: date) -> bytes:
    """Return what makes two saved routes the same. A day that has come no longer matters."""
    given = {name: value for name, value in query.items() if value not in (None, [])}
    if str(given.get("on", today)) <= str(today):
        given.pop("on", None)
    return _encoded([given, train.lower() if isinstance(train, str) else train])


def _encoded(value: object) -> bytes:
    return msgspec.json.encode(value, order="sorted")
