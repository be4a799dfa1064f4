"""Deletes the facts of profiles that no row holds any more, while writers go on.

A writer that finds a fact stored does not store it again, so it may be about to use one that looks unused.
Once the fact is deleted, even before the commit, a writer that wants it waits and then stores it anew. That
leaves the writers who came earlier: the sweep lets them finish, checks again, and gives up if one used a fact.
"""

import asyncio
from contextlib import suppress
from functools import partial

import asyncpg

from rinf_chassis.db.database import Connection, Database
from rinf_chassis.retries import retry_with_backoff

_INTERVAL_SECONDS = 3600
_IN_USE = "SELECT unnest(profiles) AS profile FROM findables"
# The consumers' connections are set up to find single rows.
_SCANNING = """
    SET LOCAL enable_seqscan = on; SET LOCAL plan_cache_mode = force_custom_plan; SET LOCAL work_mem = '64MB';
    SET LOCAL max_parallel_workers_per_gather = 0
"""
# Writers queue behind the request for this lock, so it is brief, and the lock is released at once.
_AWAIT_WRITERS = """
    SAVEPOINT waiting; SET LOCAL lock_timeout = '100ms'; LOCK facts IN SHARE MODE; ROLLBACK TO waiting
"""


class _FactReusedError(Exception):
    """Rolls back the deletion."""


async def sweep_periodically(database: Database) -> None:
    while True:
        await asyncio.sleep(_INTERVAL_SECONDS)
        await retry_with_backoff(partial(sweep, database), what="Deleting unused facts")


async def sweep(database: Database) -> None:
    """Delete the unused facts. If a writer interferes, leave them for the next sweep."""
    async with database.pool.acquire() as connection:
        with suppress(_FactReusedError, asyncpg.LockNotAvailableError):
            async with connection.transaction(isolation="read_committed"):
                await connection.execute(_SCANNING)
                if unused := await connection.fetchval(
                    f"SELECT array_agg(profile) FROM (SELECT profile FROM facts EXCEPT {_IN_USE}) unused"
                ):
                    await _delete(connection, unused)


async def _delete(connection: Connection, profiles: list[int]) -> None:
    await connection.execute("DELETE FROM facts WHERE profile IN (SELECT unnest($1::int8[]))", profiles)
    await connection.execute(_AWAIT_WRITERS)
    if await connection.fetchval(f"SELECT EXISTS (SELECT unnest($1::int8[]) INTERSECT {_IN_USE})", profiles):
        raise _FactReusedError
