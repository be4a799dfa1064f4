"""Builds quality reports in a worker process, and caches them."""

from functools import partial

from fastapi import Request

from rinf_chassis.admission import Slot, admit
from rinf_chassis.db.database import Database
from rinf_chassis.http.problems import unavailable
from rinf_query.api.datasets.api import Dataset
from rinf_query.api.datasets.quality import report_builder
from rinf_query.api.datasets.quality.report import NetworkQuality
from rinf_query.api.result_cache import ResultCache
from rinf_query.api.workloads import QUALITY_REPORTS
from rinf_query.tables.moments import Moment

_MAX_CACHED_REPORTS = 64
_SECONDS_PER_PARAMETER = 3e-6


class QualityReportCache:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._cache = ResultCache[tuple[int, NetworkQuality]](_MAX_CACHED_REPORTS)

    async def get(self, request: Request, dataset: Dataset, moment: Moment) -> tuple[int, NetworkQuality]:
        """Return a version and its report: the given version, or one that has replaced it meanwhile."""
        name, cost = dataset.name, dataset.counts.parameters * _SECONDS_PER_PARAMETER

        async def build() -> tuple[int, NetworkQuality]:
            async with admit(request, QUALITY_REPORTS, cost) as slot:
                return await self._build(slot, name, moment)

        return await self._cache.get(
            (name, dataset.version, moment.on), build, lambda built: (name, built[0], moment.on)
        )

    async def _build(self, slot: Slot, dataset: str, moment: Moment) -> tuple[int, NetworkQuality]:
        rows = await self._database.pool.fetch(
            f"""
            SELECT version, body FROM {moment.datasets}
            LEFT JOIN {moment.elements} ON dataset = name
                AND kind IN ('operational_point', 'section', 'linear_element', 'net_relation')
            WHERE name = $1
            """,
            dataset,
        )
        if not rows:
            raise unavailable("not-ready", f"{dataset} is being rebuilt. Try again shortly.")
        bodies = [row["body"] for row in rows if row["body"]]
        return rows[0]["version"], await slot.run_in_process(
            partial(report_builder.build_report, bodies, moment.on)
        )
