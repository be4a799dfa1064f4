"""Checks layouts off the event loop, one at a time."""

from collections.abc import Callable
from contextlib import AsyncExitStack
from functools import partial
from typing import TypeVar

from rinf_chassis.db.database import Database
from rinf_chassis.http.problems import Problem, unavailable
from rinf_chassis.workers import WorkerDied, Workers
from rinf_query.api.etcs_layouts import jobs
from rinf_query.tables.moments import When

Result = TypeVar("Result")
_MOST_WAITING = 16


class LayoutChecker:
    def __init__(self, database: Database, stack: AsyncExitStack) -> None:
        self._database = database
        self._workers = Workers(1, preload=jobs.__name__, niceness=5)
        self._waiting = 0
        stack.push_async_exit(self._workers)  # Not entered, so its process starts with the first check.

    async def check(self, content: bytes, dataset: str | None, when: When, version: int | None = None) -> str:
        """`content` is compressed if it is a stored `version`."""
        read = await self._run(partial(jobs.read, content, stored=version is not None))
        register = await self._register(dataset or read.dataset, read.points, when)
        return await self._run(partial(jobs.check, read.text, version, register))

    async def _register(self, dataset: str | None, points: list[str], when: When) -> jobs.Register:
        moment = await when.moment(self._database, dataset)
        # One statement, so that the elements are those of the version.
        row = await self._database.pool.fetchrow(
            f"""
            SELECT version, ARRAY(
                SELECT body FROM {moment.elements}
                WHERE dataset = $1 AND valid @> $2::date AND (point_id = ANY($3) OR start_id = ANY($3))
                ORDER BY identity, period
            )
            FROM {moment.datasets} WHERE name = $1
            """,
            dataset,
            moment.on,
            points,
        )
        version, bodies = row or (None, [])
        return jobs.Register(dataset, version, moment.on, when.on, bodies)

    async def _run(self, job: Callable[[], Result | jobs.Refusal]) -> Result:
        if self._waiting >= _MOST_WAITING:
            raise unavailable("busy", "Too many layouts wait for their check. Try again shortly.")
        self._waiting += 1
        try:
            result = await self._workers.run(job)
        except WorkerDied as error:
            raise unavailable("check-interrupted", "The check was interrupted. Try again.") from error
        finally:
            self._waiting -= 1
        if isinstance(result, jobs.Refusal):
            raise Problem(422, "unusable-layout", " ".join(result.faults), faults=result.faults)
        return result
