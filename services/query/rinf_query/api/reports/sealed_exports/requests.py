"""The request for a sealed export, and the query that fills its files."""

import asyncio
from typing import Self

from fastapi import Request
from pydantic import BaseModel, ConfigDict, Field, JsonValue, model_validator

from rinf_chassis.auth import Caller
from rinf_chassis.http.problems import Problem
from rinf_contracts.vehicles import Train
from rinf_query.api.elements.search.export import SearchTable, search_table, write_json
from rinf_query.api.journeys.checks.api import CheckRequest
from rinf_query.api.reports.itinerary import picklable
from rinf_query.api.reports.sealed_exports.contents import CheckContent, Content, RouteContent, SearchContent
from rinf_query.planning.checks.route_check import run_check
from rinf_query.planning.query import RouteQuery
from rinf_query.planning.routes.models import Route
from rinf_query.planning.routes.planner import plan_route
from rinf_query.planning.trains.resolver import resolve_train
from rinf_query.tables.search.kinds import Collection

MAX_ROWS = 5000
MAX_CELLS = 100_000
MAX_LEGS = 3000


class SearchRequest(BaseModel):
    """Beside `collection`, it takes the filters of that list, such as `dataset`, `q`, `where` and `on`."""

    model_config = ConfigDict(extra="allow")

    collection: Collection = Field(description="What to search: the name of the list.")


class ExportRequest(BaseModel):
    """What to seal: exactly one of a search, a route and a check."""

    model_config = ConfigDict(extra="forbid")

    search: SearchRequest | None = Field(default=None, description="Up to 5,000 results and 100,000 cells.")
    route: RouteQuery | None = Field(default=None, description="The query of `GET /routes`.")
    check: CheckRequest | None = Field(default=None, description="The body of `POST /route-checks`.")

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if [self.search, self.route, self.check].count(None) != 2:
            raise ValueError("give exactly one of search, route and check")
        return self


def too_large(cause: str) -> Problem:
    return Problem(422, "too-large-to-seal", f"{cause} Narrow the query, or seal it in parts.")


async def run_query(
    request: Request, caller: Caller, body: ExportRequest
) -> tuple[dict[str, JsonValue], Content]:
    """Return the query as it is sealed, and its result. The query names its day, as 'today' means nothing later."""
    if body.search:
        search = await _search(request, body.search)
        return body.search.model_dump(mode="json") | {"on": str(search.on)}, search
    if body.check:
        train = await resolve_train(request, caller, body.check.vehicle)
        check = await run_check(request, body.check, train)
        check = check.model_copy(update={"route": picklable(check.route)})
        # A saved vehicle can be edited afterwards, so its id would not say what was checked.
        vehicle = train.model_dump(mode="json", exclude_none=True)
        query = _route_query(body.check, check.route) | {"vehicle": vehicle}
        return query, CheckContent(check, _train_name(train))
    assert body.route
    route = picklable(await plan_route(request, body.route))
    return _route_query(body.route, route), RouteContent(route)


def _route_query(query: RouteQuery, route: Route) -> dict[str, JsonValue]:
    if (legs := sum(len(each.legs) for each in (route, *route.alternatives))) > MAX_LEGS:
        raise too_large(f"The answer has {legs:,} legs, and a sealed export holds {MAX_LEGS:,}.")
    return query.model_dump(mode="json", exclude={"vehicle"}) | {"on": str(route.on)}


async def _search(request: Request, body: SearchRequest) -> SearchContent:
    found = await search_table(request.app.state.database, body.collection, body.model_extra or {})
    max_rows = min(MAX_ROWS, MAX_CELLS // len(found.table.columns))
    if found.total > max_rows:
        raise too_large(
            f"The search has {found.total:,} results, and a sealed export of these columns holds {max_rows:,}."
        )
    return await asyncio.to_thread(_in_memory, body.collection, found)


def _in_memory(collection: Collection, found: SearchTable) -> SearchContent:
    as_json = b"".join(write_json(found, geographic=False))
    note = found.other_days.message if found.other_days else None
    return SearchContent(
        collection, found.on, found.table.columns, list(found.table.rows), found.versions, as_json, note
    )


def _train_name(train: Train) -> str:
    coupled = (
        f"{each.count} × " * (each.count > 1) + (each.vehicle.name or "unnamed vehicle")
        for each in train.vehicles
    )
    return train.name or " + ".join(coupled)
