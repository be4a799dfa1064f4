"""The kinds of heavy work that the endpoints admit, and the connections that it uses."""

from collections.abc import AsyncIterator
from typing import Annotated

from fastapi import APIRouter, Depends, Request

from rinf_chassis.admission import Workload, admit
from rinf_chassis.db.database import Database

SEARCHES = Workload("searches", slots=4, large_from=0.2)
ROUTES = Workload("routes", slots=4, large_from=0.15)
AREAS = Workload("area checks", large_from=0.5)
MAPS = Workload("maps", slots=4)
EXPORTS = Workload("exports", large_from=0.25)
LAYOUT_CHECKS = Workload("layout checks", large_from=0.5, interrupted="check-interrupted")
QUALITY_REPORTS = Workload("quality reports", large_from=1, interrupted="report-interrupted")
DOCUMENTS = Workload("documents", large_from=1, busy="printing-busy", interrupted="printing-interrupted")

SECONDS_PER_ROW = {"csv": 5e-5, "json": 5e-5, "geojson": 5e-5, "xlsx": 2e-4}
"""The cost of a table of about 20 columns."""


def printing_cost(rows: int) -> float:
    """Return the cost of a PDF with this many rows in its tables."""
    return 0.1 + 0.003 * rows


def admitted(router: APIRouter, workload: Workload, cost: float) -> APIRouter:
    """Return the router's endpoints, which take no body and cost alike, with each request admitted."""

    async def hold_slot(request: Request) -> AsyncIterator[None]:
        async with admit(request, workload, cost):
            yield

    outer = APIRouter(dependencies=[Depends(hold_slot, scope="function")])
    outer.include_router(router)
    return outer


async def _heavy_database(request: Request) -> Database:
    database: Database = request.app.state.heavy_database
    return database


HeavyDatabase = Annotated[Database, Depends(_heavy_database)]
"""The projection, through a pool of its own, so that look-ups and status never wait for a connection."""
