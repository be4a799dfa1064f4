"""What can be sealed, and the answer that goes into the files."""

import asyncio
from typing import Self

from fastapi import Request
from pydantic import BaseModel, ConfigDict, Field, JsonValue, model_validator

from rinf_chassis.auth import Caller
from rinf_chassis.http.problems import Problem
from rinf_contracts.vehicles import Train
from rinf_query.api.elements.search.export import SearchTable, search_table, write_json
from rinf_query.api.journeys.checks.api import CheckRequest
from rinf_query.api.reports.itinerary import detached
from rinf_query.api.reports.sealed_exports.contents import CheckContent, RouteContent, SearchContent
from rinf_query.api.reports.sealed_exports.files import Content
from rinf_query.planning.checks.route_check import run_check
from rinf_query.planning.query import RouteQuery
from rinf_query.planning.routes.models import Route
from rinf_query.planning.routes.planner import plan_route
from rinf_query.planning.trains.resolver import resolve_train
from rinf_query.tables.search.kinds import Collection

MOST_ROWS = 5000
MOST_CELLS = 100_000
MOST_LEGS = 3000


class SearchRequest(BaseModel):
    """Beside `collection`, it takes the filters of that list, such as `dataset`, `q`, `where` and `on`."""

    model_config = ConfigDict(extra="allow")

    collection: Collection = Field(description="What to search: the name of the list.")


class ExportRequest(BaseModel):
    """Exactly one of the three."""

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


async def answered(
    request: Request, caller: Caller, asked: ExportRequest
) -> tuple[dict[str, JsonValue], Content]:
    """With the query as it is sealed. That names its day, since 'today' means nothing later on."""
    if asked.search:
        search = await _search(request, asked.search)
        return asked.search.model_dump(mode="json") | {"on": str(search.on)}, search
    if asked.check:
        train = await resolve_train(request, caller, asked.check.vehicle)
        check = await run_check(request, asked.check, train)
        check = check.model_copy(update={"route": detached(check.route)})
        # A saved vehicle can be edited afterwards, so its id would not say what was checked.
        vehicle = train.model_dump(mode="json", exclude_none=True)
        return _route_query(asked.check, check.route) | {"vehicle": vehicle}, CheckContent(
            check, _name(train)
        )
    assert asked.route
    route = detached(await plan_route(request, asked.route))
    return _route_query(asked.route, route), RouteContent(route)


def _route_query(query: RouteQuery, route: Route) -> dict[str, JsonValue]:
    if (legs := sum(len(each.legs) for each in (route, *route.alternatives))) > MOST_LEGS:
        raise too_large(f"The answer has {legs:,} legs, and a sealed export holds {MOST_LEGS:,}.")
    return query.model_dump(mode="json", exclude={"vehicle"}) | {"on": str(route.on)}


async def _search(request: Request, asked: SearchRequest) -> SearchContent:
    found = await search_table(request.app.state.database, asked.collection, asked.model_extra or {})
    most = min(MOST_ROWS, MOST_CELLS // len(found.table.columns))
    if found.total > most:
        raise too_large(
            f"The search has {found.total:,} results, and a sealed export of these columns holds {most:,}."
        )
    return await asyncio.to_thread(_in_memory, asked.collection, found)


def _in_memory(collection: Collection, found: SearchTable) -> SearchContent:
    as_json = b"".join(write_json(found, geographic=False))
    note = found.other_days.message if found.other_days else None
    return SearchContent(
        collection, found.on, found.table.columns, list(found.table.rows), found.versions, as_json, note
    )


def _name(train: Train) -> str:
    coupled = (
        f"{each.count} × " * (each.count > 1) + (each.vehicle.name or "unnamed vehicle")
        for each in train.vehicles
    )
    return train.name or " + ".join(coupled)
