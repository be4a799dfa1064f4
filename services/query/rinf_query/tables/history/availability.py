"""Guards for reads of history: it must have caught up, and must still retain what is requested."""

import asyncio
from datetime import datetime, timedelta
from functools import partial
from uuid import UUID

from rinf_chassis.db.database import Database
from rinf_chassis.http.problems import Problem, unavailable
from rinf_contracts.events import SubmissionOptions
from rinf_query.tables.history.backlog import EVERY_DATASET, IS_RECORDED, Relevance, find_backlog
from rinf_query.tables.schemas import RECORDED
from rinf_query.tables.waiting import wait_until_stored

DRY_RUN_RETENTION = timedelta(days=7)
CATCH_UP_SECONDS = 15
_HELD_RETENTION = timedelta(days=365)


def changes_kept_until(options: SubmissionOptions, checked_at: datetime) -> datetime:
    """Return when a dry run's changes are purged. Those of a held submission must outlast its wait."""
    if options.publish_at:
        return options.publish_at + DRY_RUN_RETENTION
    return checked_at + (_HELD_RETENTION if options.propose else DRY_RUN_RETENTION)


async def wait_for_history(
    database: Database,
    datasets: list[str] | None,
    *,
    until: datetime | None = None,
    only: Relevance = EVERY_DATASET,
    seconds: float = CATCH_UP_SECONDS,
) -> None:
    """Wait until history has what was decided by `until`, or by now, of these datasets or of all."""
    clock = asyncio.get_running_loop().time
    deadline = clock() + seconds
    for name, version, recheck in await find_backlog(database, datasets, until, only):
        if version:
            await wait_for_version(database, name, version, seconds=deadline - clock())
        if recheck:
            read = partial(
                database.pool.fetchval, f"SELECT true WHERE {IS_RECORDED.format('$1::uuid')}", recheck
            )
            if not await wait_until_stored(database, RECORDED, name, read, seconds=deadline - clock()):
                raise history_behind(f"the findings of the latest file of {name}")


async def wait_for_version(
    database: Database, dataset: str, version: int, *, seconds: float = CATCH_UP_SECONDS
) -> None:
    query = "SELECT true FROM history.versions WHERE dataset = $1 AND version = $2"
    read = partial(database.pool.fetchval, query, dataset, version)
    if not await wait_until_stored(database, RECORDED, dataset, read, seconds=seconds):
        raise history_behind(f"version {version} of {dataset}")


async def wait_for_dry_run(database: Database, dataset: str, submission: UUID) -> None:
    query = "SELECT true FROM history.dry_runs WHERE submission = $1"
    read = partial(database.pool.fetchval, query, submission)
    if not await wait_until_stored(database, RECORDED, dataset, read, seconds=CATCH_UP_SECONDS):
        raise history_behind("this dry run")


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


def history_behind(what: str) -> Problem:
    return unavailable(
        "history-behind",
        f"The history has not recorded {what} yet. Try again shortly. Reads of the present are not affected.",
    )
