"""Finds the changes between two versions, and caches those that it had to compute."""

from functools import partial

from fastapi import Request

from rinf_chassis.admission import admit
from rinf_chassis.db.database import Database
from rinf_query.api.datasets.versions.workloads import COMPARISONS
from rinf_query.api.result_cache import ResultCache
from rinf_query.tables.history.change_rows import ChangeRow, ElementStates, changes_between

_MAX_CACHED_COMPARISONS = 16
_MAX_INLINE_BYTES = 32 * 1024
_SECONDS_PER_BYTE = 4e-7
_DIFFERING = """
    FROM history.elements, int4range(since_version, until_version) held
    WHERE dataset = $1 AND (held @> $2::int) <> (held @> $3::int)
"""


class DiffCache:
    def __init__(self) -> None:
        self._cache = ResultCache[list[ChangeRow]](_MAX_CACHED_COMPARISONS)

    async def between(
        self, request: Request, database: Database, dataset: str, old: int, new: int
    ) -> list[ChangeRow]:
        """Return the changes from `old` to `new`. Either version may be the later one."""
        return await self._cache.get(
            (dataset, old, new), partial(_compare, request, database, dataset, old, new)
        )


async def _compare(request: Request, database: Database, dataset: str, old: int, new: int) -> list[ChangeRow]:
    size = await database.pool.fetchval(
        f"SELECT coalesce(sum(octet_length(body)), 0) {_DIFFERING}", dataset, old, new
    )
    async with admit(request, COMPARISONS, size * _SECONDS_PER_BYTE) as slot:
        rows = await database.pool.fetch(
            f"""
            SELECT kind, identity,
                coalesce(array_agg(body ORDER BY period) FILTER (WHERE held @> $2::int), '{{}}'),
                coalesce(array_agg(body ORDER BY period) FILTER (WHERE held @> $3::int), '{{}}')
            {_DIFFERING} GROUP BY kind, identity ORDER BY kind, identity
            """,
            dataset,
            old,
            new,
        )
        compare = partial(changes_between, [ElementStates(*row) for row in rows])
        return await (slot.run(compare) if size <= _MAX_INLINE_BYTES else slot.run_in_process(compare))
