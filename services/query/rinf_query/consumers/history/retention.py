"""Purges what was withdrawn or superseded longer ago than the retention period.

Versions are marked first and deleted after a pause, so that a reader who has found one retained gets all of it.
"""

import asyncio
from datetime import UTC, datetime
from functools import partial

from rinf_chassis.db.database import Database
from rinf_chassis.retries import retry_with_backoff
from rinf_query.tables.history.availability import DRY_RUN_RETENTION
from rinf_query.tables.search.unused_facts import sweep

_READER_GRACE_SECONDS = 60
_INTERVAL_SECONDS = 3600
_OLDEST_RETAINED = """
    SELECT DISTINCT ON (dataset) dataset, version, known_from FROM versions
    WHERE NOT purged ORDER BY dataset, version
"""


async def purge_periodically(database: Database, years: int) -> None:
    while True:
        now = datetime.now(UTC)
        await retry_with_backoff(partial(expire, database, now, years), what="Expiring old versions")
        await asyncio.sleep(_READER_GRACE_SECONDS)
        await retry_with_backoff(partial(purge, database, now), what="Purging expired versions")
        await asyncio.sleep(_INTERVAL_SECONDS)


async def expire(database: Database, now: datetime, years: int) -> None:
    """Mark as purged the versions that were superseded too long ago. The newest version never expires."""
    await database.pool.execute(
        """
        UPDATE versions SET purged = true
        WHERE NOT purged AND known_until < $1::timestamptz - make_interval(years => $2)
        """,
        now,
        years,
    )


async def purge(database: Database, now: datetime) -> None:
    """Delete what only expired versions and old dry runs need."""
    await database.pool.execute(
        f"""
        WITH held AS ({_OLDEST_RETAINED}), old_elements AS (
            DELETE FROM elements e USING held WHERE e.dataset = held.dataset AND until_version <= held.version
        ), old_findables AS (
            DELETE FROM findables f USING held WHERE f.dataset = held.dataset AND until_version <= held.version
        ), old_topology AS (
            DELETE FROM topology t USING held WHERE t.dataset = held.dataset AND until_version <= held.version
        ), old_findings AS (
            DELETE FROM standing_findings f USING held
            WHERE f.dataset = held.dataset AND f.known_until <= held.known_from
        ), old_changes AS (
            -- The changes that made a version hold the values of the one before it.
            DELETE FROM changes c USING held
            WHERE c.dataset = held.dataset AND held.version > 1 AND c.version <= held.version
        ), old_dry_runs AS (
            DELETE FROM dry_runs WHERE decided_at < $1 RETURNING submission
        )
        DELETE FROM changes WHERE submission IN (SELECT submission FROM old_dry_runs)
        """,
        now - DRY_RUN_RETENTION,
    )
    await sweep(database)
