"""Guards for reads of history: it must have caught up, and must still retain what is requested."""

import asyncio
from datetime import datetime, timedelta
from functools import partial
from uuid import UUID

from rinf_chassis.db.database import Database
from rinf_chassis.http.problems import Problem, unavailable
from rinf_query.tables.schemas import RECORDED
from rinf_query.tables.waiting import wait_until_stored

DRY_RUN_RETENTION = timedelta(days=7)
_CATCH_UP_SECONDS = 15


async def wait_for_history(database: Database, datasets: list[str] | None) -> None:
    """Wait until history has every version that is published by now, of these datasets or of all."""
    behind = await database.pool.fetch(
        """
        SELECT name, version FROM datasets d
        WHERE ($1::text[] IS NULL OR name = ANY($1))
            AND NOT EXISTS (SELECT FROM history.versions v WHERE dataset = name COLLATE "C" AND v.version = d.version)
        """,
        datasets,
    )
    clock = asyncio.get_running_loop().time
    deadline = clock() + _CATCH_UP_SECONDS
    for name, version in behind:
        await wait_for_version(database, name, version, seconds=deadline - clock())


async def wait_for_version(
    database: Database, dataset: str, version: int, *, seconds: float = _CATCH_UP_SECONDS
) -> None:
    query = "SELECT true FROM history.versions WHERE dataset = $1 AND version = $2"
    read = partial(database.pool.fetchval, query, dataset, version)
    if not await wait_until_stored(database, RECORDED, dataset, read, seconds=seconds):
        raise _history_behind(f"version {version} of {dataset}")


async def wait_for_dry_run(database: Database, dataset: str, submission: UUID) -> None:
    query = "SELECT true FROM history.dry_runs WHERE submission = $1"
    read = partial(database.pool.fetchval, query, submission)
    if not await wait_until_stored(database, RECORDED, dataset, read, seconds=_CATCH_UP_SECONDS):
        raise _history_behind("this dry run")


async def require_time_retained(database: Database, datasets: list[str] | None, instant: datetime) -> None:
    purged = await database.pool.fetchrow(
        """
        SELECT dataset, max(known_until) FROM history.versions
        WHERE purged AND ($1::text[] IS NULL OR dataset = ANY($1))
        GROUP BY dataset HAVING min(known_from) <= $2 AND max(known_until) > $2 ORDER BY 2 DESC LIMIT 1
        """,
        datasets,
        instant,
    )
    if purged:
        dataset, earliest = purged
        raise Problem(
            410,
            "history-purged",
            f"What {dataset} said at {instant.isoformat()} has been purged, since its retention period is "
            f"over. Ask with known_at={earliest:%Y-%m-%dT%H:%M:%S.%fZ} or later.",
            earliest_known_at=earliest,
        )


async def require_version_retained(database: Database, dataset: str, version: int) -> None:
    """Raise 410 if a published version was purged. Version 0 is the empty dataset before the first."""
    if version == 0:
        return
    await wait_for_version(database, dataset, version)
    query = "SELECT min(version) FROM history.versions WHERE dataset = $1 AND NOT purged"
    oldest = await database.pool.fetchval(query, dataset) or 1
    if version < oldest:
        raise Problem(
            410,
            "history-purged",
            f"Version {version} of {dataset} has been purged, since its retention period is over. "
            f"The oldest that is held is {oldest}.",
            oldest_version=oldest,
        )


def _history_behind(what: str) -> Problem:
    return unavailable(
        "history-behind",
        f"The history has not recorded {what} yet. Try again shortly. Reads of the present are not affected.",
    )
