"""Checks layouts off the event loop, one at a time."""

from collections.abc import Callable
from contextlib import AsyncExitStack
from functools import partial
from typing import TypeVar

from rinf_chassis.db.database import Database
from rinf_chassis.http.problems import Problem
from rinf_query.api.etcs_layouts import jobs
from rinf_query.api.workers import LazyWorker
from rinf_query.tables.moments import MomentQuery

Result = TypeVar("Result")
_INTERRUPTED = "check-interrupted", "The check was interrupted. Try again."
_BUSY = "busy", "Too many layouts wait for their check. Try again shortly."


class LayoutChecker:
    def __init__(self, database: Database, stack: AsyncExitStack) -> None:
        self._database = database
        self._worker = LazyWorker(stack, jobs, _INTERRUPTED, _BUSY)

    async def check(
        self, content: bytes, dataset: str | None, when: MomentQuery, version: int | None = None
    ) -> str:
        """Return a `LayoutCheck` as JSON. `content` is compressed if it is a stored `version`."""
        parsed = await self._run(partial(jobs.parse, content, stored=version is not None))
        register = await self._register(dataset or parsed.dataset, parsed.points, when)
        return await self._run(partial(jobs.check, parsed.text, version, register))

    async def _register(
        self, dataset: str | None, points: list[str], when: MomentQuery
    ) -> jobs.RegisterExtract:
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
        return jobs.RegisterExtract(dataset, version, moment.on, when.on, bodies)

    async def _run(self, job: Callable[[], Result | jobs.InvalidLayout]) -> Result:
        result = await self._worker.run(job)
        if isinstance(result, jobs.InvalidLayout):
            raise Problem(422, "unusable-layout", " ".join(result.errors), faults=result.errors)
        return result
