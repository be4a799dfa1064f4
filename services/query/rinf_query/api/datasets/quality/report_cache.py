"""Builds quality reports in a worker process, and caches them."""

from contextlib import AsyncExitStack
from functools import partial

from rinf_chassis.db.database import Database
from rinf_chassis.http.problems import unavailable
from rinf_query.api.datasets.quality import report_builder
from rinf_query.api.datasets.quality.report import NetworkQuality
from rinf_query.api.workers import LazyWorker, ResultCache
from rinf_query.tables.moments import Moment

_MAX_CACHED_REPORTS = 64
_INTERRUPTED = "report-interrupted", "The report was interrupted. Try again."


class QualityReportCache:
    def __init__(self, database: Database, stack: AsyncExitStack) -> None:
        self._database = database
        self._worker = LazyWorker(stack, report_builder, _INTERRUPTED)
        self._cache = ResultCache[tuple[int, NetworkQuality]](_MAX_CACHED_REPORTS)

    async def get(self, dataset: str, version: int, moment: Moment) -> tuple[int, NetworkQuality]:
        """Return a version and its report: the given version, or one that has replaced it meanwhile."""
        build = partial(self._build, dataset, moment)
        return await self._cache.get(
            (dataset, version, moment.on), build, lambda built: (dataset, built[0], moment.on)
        )

    async def _build(self, dataset: str, moment: Moment) -> tuple[int, NetworkQuality]:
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
        return rows[0]["version"], await self._worker.run(
            partial(report_builder.build_report, bodies, moment.on)
        )
