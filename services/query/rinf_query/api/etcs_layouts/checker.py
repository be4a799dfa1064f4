"""Checks layouts in a worker process."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from fastapi import Request

from rinf_chassis.admission import Slot, admit
from rinf_chassis.db.database import Database
from rinf_chassis.http.problems import Problem
from rinf_query.api.etcs_layouts import jobs
from rinf_query.api.workloads import LAYOUT_CHECKS
from rinf_query.tables.moments import MomentQuery

Result = TypeVar("Result")

_BYTES_FOR_ONE_SECOND = 80_000
"""The time of a check grows with about the square of the layout's size."""


async def check_layout_file(
    request: Request, content: bytes, dataset: str | None, when: MomentQuery, version: int | None = None
) -> str:
    """Return a `LayoutCheck` as JSON. `version` is given for a stored layout."""
    async with admit(request, LAYOUT_CHECKS, 0.05 + (len(content) / _BYTES_FOR_ONE_SECOND) ** 2) as slot:
        parsed = await _run(slot, partial(jobs.parse, content, stored=version is not None))
        database = request.app.state.heavy_database
        register = await _fetch_register(database, dataset or parsed.dataset, parsed.points, when)
        return await _run(slot, partial(jobs.check, parsed.text, version, register))


async def _fetch_register(
    database: Database, dataset: str | None, points: list[str], when: MomentQuery
) -> jobs.RegisterExtract:
    moment = await when.moment(database, dataset)
    # One statement, so that the elements are those of the version.
    row = await database.pool.fetchrow(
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


async def _run(slot: Slot, job: Callable[[], Result | jobs.InvalidLayout]) -> Result:
    result = await slot.run_in_process(job)
    if isinstance(result, jobs.InvalidLayout):
        raise Problem(422, "unusable-layout", " ".join(result.errors), faults=result.errors)
    return result
