"""Deletes old alerts of every kind."""

import asyncio
from datetime import UTC, datetime, timedelta

from rinf_chassis.db.database import Database
from rinf_chassis.retries import retry_with_backoff

RETENTION = timedelta(days=90)
"""Must exceed the time from one lapse warning to the next, or a deleted warning would be raised again."""

_INTERVAL_SECONDS = 3600
_PURGE_SOME = """
    DELETE FROM alerts
    WHERE id IN (SELECT id FROM alerts WHERE created_at < $1 LIMIT 5000 FOR UPDATE SKIP LOCKED)
"""


async def purge_periodically(database: Database) -> None:
    while True:
        await retry_with_backoff(lambda: purge(database, datetime.now(UTC)), what="Purging old alerts")
        await asyncio.sleep(_INTERVAL_SECONDS)


async def purge(database: Database, now: datetime) -> None:
    while await database.pool.execute(_PURGE_SOME, now - RETENTION) != "DELETE 0":
        pass
    await database.pool.execute("DELETE FROM feeds WHERE user_id IN (SELECT id FROM ingest.erased_users)")
