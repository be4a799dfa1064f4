"""Finds the changes between two versions, and caches those that it had to compute."""

from contextlib import AsyncExitStack
from functools import partial
from uuid import UUID

from rinf_chassis.db.database import Database
from rinf_query.api.workers import LazyWorker, ResultCache
from rinf_query.tables.history import change_rows
from rinf_query.tables.history.change_rows import ChangeRow, ElementStates, changes_between

_INTERRUPTED = "comparison-interrupted", "The comparison was interrupted. Try again."
_MAX_CACHED_COMPARISONS = 16
_MAX_INLINE_BYTES = 32 * 1024


async def recorded_changes(database: Database, submission: UUID) -> list[ChangeRow]:
    rows = await database.pool.fetch(
        f"SELECT {', '.join(ChangeRow._fields)} FROM history.changes WHERE submission = $1 ORDER BY kind, identity",
        submission,
    )
    return [ChangeRow(*row) for row in rows]


class DiffCache:
    def __init__(self, database: Database, stack: AsyncExitStack) -> None:
        self._database = database
        self._worker = LazyWorker(stack, change_rows, _INTERRUPTED)
        self._cache = ResultCache[list[ChangeRow]](_MAX_CACHED_COMPARISONS)

    async def between(self, dataset: str, old: int, new: int) -> list[ChangeRow]:
        """Return the changes from `old` to `new`. Either version may be the later one."""
        return await self._cache.get((dataset, old, new), partial(self._compare, dataset, old, new))

    async def _compare(self, dataset: str, old: int, new: int) -> list[ChangeRow]:
        rows = await self._database.pool.fetch(
            """
            SELECT kind, identity,
                coalesce(array_agg(body ORDER BY period) FILTER (WHERE held @> $2::int), '{}'),
                coalesce(array_agg(body ORDER BY period) FILTER (WHERE held @> $3::int), '{}')
            FROM history.elements, int4range(since_version, until_version) held
            WHERE dataset = $1 AND (held @> $2::int) <> (held @> $3::int)
            GROUP BY kind, identity ORDER BY kind, identity
            """,
            dataset,
            old,
            new,
        )
        states = [ElementStates(*row) for row in rows]
        if sum(len(body) for state in states for body in state.before + state.after) <= _MAX_INLINE_BYTES:
            return changes_between(states)
        return await self._worker.run(partial(changes_between, states))
