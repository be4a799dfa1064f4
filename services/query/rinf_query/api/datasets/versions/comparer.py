"""Finds the changes between two versions, and remembers those that it had to work out."""

import asyncio
from contextlib import AsyncExitStack
from functools import partial
from uuid import UUID

from rinf_chassis.db.database import Database
from rinf_chassis.http.problems import unavailable
from rinf_chassis.workers import WorkerDied, Workers
from rinf_query.tables.history import change_rows
from rinf_query.tables.history.change_rows import ChangeRow, TwoStates, changes_between

_REMEMBERED = 16
_INLINE_BYTES = 32 * 1024


async def recorded_changes(database: Database, submission: UUID) -> list[ChangeRow]:
    rows = await database.pool.fetch(
        f"SELECT {', '.join(ChangeRow._fields)} FROM history.changes WHERE submission = $1 ORDER BY kind, identity",
        submission,
    )
    return [ChangeRow(*row) for row in rows]


class Comparer:
    def __init__(self, database: Database, stack: AsyncExitStack) -> None:
        self._database = database
        # Not entered, which would start a process before anyone has asked.
        self._workers = Workers(1, preload=change_rows.__name__, niceness=5)
        stack.push_async_exit(self._workers)
        self._turn = asyncio.Lock()
        self._answers: dict[tuple[str, int, int], list[ChangeRow]] = {}

    async def between(self, dataset: str, old: int, new: int) -> list[ChangeRow]:
        """Either version may be the later one."""
        key = (dataset, old, new)
        if key not in self._answers:
            # One at a time: those who ask the same share the work, and one dataset is in memory.
            async with self._turn:
                if key not in self._answers:
                    self._answers[key] = await self._compare(*key)
                if len(self._answers) > _REMEMBERED:
                    del self._answers[next(iter(self._answers))]
        return self._answers[key]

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
        states = [TwoStates(*row) for row in rows]
        if sum(len(body) for state in states for body in state.before + state.after) <= _INLINE_BYTES:
            return changes_between(states)
        try:
            return await self._workers.run(partial(changes_between, states))
        except WorkerDied as error:
            raise unavailable(
                "comparison-interrupted", "The comparison was interrupted. Try again."
            ) from error
