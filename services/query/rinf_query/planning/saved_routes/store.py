"""Reads saved routes for a check, and stores its results."""

from collections.abc import Mapping, Sequence
from datetime import UTC, date, datetime, time, timedelta
from uuid import UUID

import msgspec
from asyncpg import Record
from pydantic import TypeAdapter

from rinf_chassis.db.database import Connection, Database
from rinf_query.planning.saved_routes.coverage import store_coverage
from rinf_query.planning.saved_routes.forecast import Forecast, WatchedRoute
from rinf_query.planning.saved_routes.models import SavedQuery, VerdictEntry
from rinf_query.planning.saved_routes.outlook import Standing, Verdict
from rinf_query.planning.trains.models import GivenTrain, ResolvedTrain
from rinf_query.planning.trains.resolver import TrainResolver

OUTLOOK = TypeAdapter(list[Standing])
_TRAIN: TypeAdapter[GivenTrain] = TypeAdapter(GivenTrain)

_STORE = """
    UPDATE saved_routes SET outlook = $2, verdict = $3, versions = $4, datasets = coalesce($5, datasets),
        stranded = $6, cut = $9, reach_km = $7, provisional = false, unfinished_entry = $8,
        earlier_outlook = CASE WHEN $8::uuid IS NOT NULL THEN outlook END, revision = revision + 1, checked_at = now()
    WHERE id = $1
"""


async def read_routes(database: Database, rows: Sequence[Record]) -> list[WatchedRoute]:
    """Resolve the rows' queries and trains. Equal ones become one object, on which later caches rely."""
    queries: dict[bytes, SavedQuery] = {}
    trains: dict[tuple[UUID, bytes], ResolvedTrain] = {}
    routes = []
    async with database.pool.acquire() as connection:
        for row in rows:
            if (query := msgspec.json.encode(row["query"])) not in queries:
                queries[query] = SavedQuery.model_validate(row["query"])
            train = row["organisation"], msgspec.json.encode(row["train"])
            if row["train"] is not None and train not in trains:
                resolver = TrainResolver(connection, row["organisation"])
                trains[train] = await resolver.train(_TRAIN.validate_python(row["train"]))
            routes.append(WatchedRoute(queries[query], trains.get(train), row["saved_points"]))
    return routes


async def store_forecasts(
    connection: Connection, forecasts: Mapping[UUID, Forecast], entries: Mapping[UUID, VerdictEntry]
) -> set[UUID]:
    """Store them, given with their new history entries by the routes' IDs. Return the routes that watch more."""
    await connection.executemany(
        _STORE,
        (
            (
                id,
                msgspec.Raw(OUTLOOK.dump_json(forecast.outlook, exclude_defaults=True)),
                forecast.outlook[0].verdict.value,
                forecast.datasets,
                sorted(forecast.datasets) or None,
                any(each.is_stranded and each.way for each in forecast.foreseeable()),
                forecast.reach_km,
                entries[id].id if id in entries and forecast.lacks_alternative else None,
                any(each.verdict is Verdict.NO_ROUTE for each in forecast.foreseeable()),
            )
            for id, forecast in forecasts.items()
        ),
    )
    return await store_coverage(connection, forecasts)


def next_check(forecast: Forecast, today: date) -> datetime | None:
    """Return when to check again. A blocked route is checked daily, since a line may open anywhere."""
    is_blocked = any(standing.verdict.blocks for standing in forecast.foreseeable())
    day = today + timedelta(days=1) if is_blocked else forecast.next_day
    return datetime.combine(day, time.min, UTC) if day else None


async def store_entries(
    connection: Connection, entries: Mapping[UUID, VerdictEntry], *, alert_by: datetime | None = None
) -> None:
    """Add an entry to the history of each route. With `alert_by`, they are owed an alert."""
    await connection.copy_records_to_table(
        "route_verdicts",
        records=[
            (entry.id, route, msgspec.Raw(entry.model_dump_json().encode()), alert_by)
            for route, entry in entries.items()
        ],
        columns=("id", "saved_route", "entry", "alert_by"),
    )
