"""Surveys datasets in a worker process, and remembers the answers."""

import asyncio
from contextlib import AsyncExitStack
from datetime import date
from functools import partial

from rinf_chassis.db.database import Database
from rinf_chassis.http.problems import unavailable
from rinf_chassis.workers import WorkerDied, Workers
from rinf_query.api.datasets.quality import report_builder
from rinf_query.api.datasets.quality.report import NetworkQuality
from rinf_query.tables.moments import Moment

_REMEMBERED = 64

Surveyed = tuple[int, NetworkQuality]
"""With the version that was surveyed."""


class Surveyor:
    def __init__(self, database: Database, stack: AsyncExitStack) -> None:
        self._database = database
        # Not entered, which would start a process before anyone has asked for a report.
        self._workers = Workers(1, preload=report_builder.__name__, niceness=5)
        stack.push_async_exit(self._workers)
        self._turn = asyncio.Lock()
        self._answers: dict[tuple[str, int, date], NetworkQuality] = {}

    async def quality(self, dataset: str, version: int, moment: Moment) -> Surveyed:
        """Of this version, or of one that has replaced it meanwhile."""
        on = moment.on
        if (dataset, version, on) not in self._answers:
            # One at a time: those who ask the same share the work, and one dataset is in memory.
            async with self._turn:
                if (dataset, version, on) not in self._answers:
                    version = await self._survey(dataset, moment)
        return version, self._answers[dataset, version, on]

    async def _survey(self, dataset: str, moment: Moment) -> int:
        rows = await self._database.pool.fetch(
            f"""
            SELECT version, body FROM {moment.datasets}
            LEFT JOIN {moment.elements} ON dataset = name AND kind IN ('operational_point', 'section')
            WHERE name = $1
            """,
            dataset,
        )
        if not rows:
            raise unavailable("not-ready", f"{dataset} is being rebuilt. Try again shortly.")
        bodies = [row["body"] for row in rows if row["body"]]
        try:
            answer = await self._workers.run(partial(report_builder.survey_stored, bodies, moment.on))
        except WorkerDied as error:
            raise unavailable("report-interrupted", "The report was interrupted. Try again.") from error
        if len(self._answers) >= _REMEMBERED:
            del self._answers[next(iter(self._answers))]
        version: int = rows[0]["version"]
        self._answers[dataset, version, moment.on] = answer
        return version
