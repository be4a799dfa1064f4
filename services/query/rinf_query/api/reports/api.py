"""Endpoints for the route book and the network statement."""

from functools import partial
from typing import Annotated, Any

from fastapi import Query, Request
from fastapi.responses import StreamingResponse
from pydantic import Field

from rinf_chassis.admission import admit, run_in_thread
from rinf_chassis.auth import Caller, OptionalCaller
from rinf_chassis.auth.credentials import identify
from rinf_chassis.db.database import Database
from rinf_chassis.http.downloads import download
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import api_router
from rinf_contracts.network import Kind
from rinf_contracts.vehicles.fields import Text
from rinf_query.api.datasets.api import fetch_dataset
from rinf_query.api.elements.lookup.selection import ElementSelection
from rinf_query.api.reports.network_statement import StatementSource, render_statement
from rinf_query.api.reports.route_book import render_route_book, route_book_data
from rinf_query.api.result_cache import ResultCache
from rinf_query.api.workloads import DOCUMENTS, ROUTES, HeavyDatabase, printing_cost
from rinf_query.planning.checks.expected import as_expected
from rinf_query.planning.checks.models import CheckQuery, RouteCheck
from rinf_query.planning.checks.route_check import run_check
from rinf_query.planning.cost import route_cost
from rinf_query.planning.fingerprint import Expected
from rinf_query.planning.routes.models import Route
from rinf_query.planning.routes.planner import plan_route
from rinf_query.planning.trains.resolver import GivenTrain, resolve_train
from rinf_query.tables.datasets import unpublished_dataset
from rinf_query.tables.moments import Moment, MomentQuery

router = api_router("Printed documents")

MAX_BOOK_SECTIONS = 1000
MAX_STATEMENT_ELEMENTS = 40_000
MAX_CACHED_STATEMENTS = 16
_ROWS_PER_LEG = 5
_PDF = "application/pdf"
_RESPONSES: dict[int | str, dict[str, Any]] = {200: {"content": {_PDF: {}}}}


class RouteBookQuery(CheckQuery):
    vehicle: Text | None = Field(
        default=None, description="The id of a saved vehicle or train, or the name of an example."
    )
    expected: Expected = None


class RouteBookRequest(CheckQuery):
    """The body of a route check."""

    vehicle: GivenTrain | None = Field(
        default=None,
        description="A vehicle, a train, the id of a saved one of either, or the name of an example.",
    )
    expected: Expected = None


@router.get("/route-book", response_class=StreamingResponse, responses=_RESPONSES)
async def get_route_book(request: Request, query: Annotated[RouteBookQuery, Query()]) -> StreamingResponse:
    """The route book (Appendix D2) of a route, as PDF. With a vehicle, of its check. Up to 1,000 sections."""
    # Without a vehicle it reads nothing private, so a stale token does not get in the way.
    return await _route_book(request, await identify(request) if query.vehicle else None, query)


@router.post("/route-book", response_class=StreamingResponse, responses=_RESPONSES)
async def create_route_book(
    request: Request, caller: OptionalCaller, body: RouteBookRequest
) -> StreamingResponse:
    """The route book of a check: its way, its tracks and the train's conditions, as PDF. Nothing is stored."""
    return await _route_book(request, caller, body)


async def _route_book(
    request: Request, caller: Caller | None, query: RouteBookQuery | RouteBookRequest
) -> StreamingResponse:
    if query.alternatives:
        raise Problem(
            422, "invalid-request", "A route book is of one route. Choose it with `via`, not `alternatives`."
        )
    if query.avoid_incompatible and query.vehicle is None:
        raise Problem(
            422, "invalid-request", "`avoid_incompatible` needs a `vehicle`. Give one, or leave it out."
        )
    train = None if query.vehicle is None else await resolve_train(request, caller, query.vehicle)
    answer: Route | RouteCheck
    async with admit(request, ROUTES, route_cost(query)):
        if train:
            answer = await as_expected(run_check(request, query, train), query.expected)
            route = answer.route
        else:
            answer = route = await as_expected(plan_route(request, query), query.expected)
    if len(route.legs) > MAX_BOOK_SECTIONS:
        detail = f"The route has more than the {MAX_BOOK_SECTIONS:,} sections of a book. Print it in parts."
        raise Problem(422, "too-large-to-print", detail)
    async with admit(request, DOCUMENTS, printing_cost(_ROWS_PER_LEG * len(route.legs))) as slot:
        data = await run_in_thread(route_book_data, answer, train.train if train else None)
        pdf = await slot.run_in_process(partial(render_route_book, data))
    return download(
        [pdf], f"route-book-{route.from_.id.strip()}-{route.to.id.strip()}.pdf", _PDF, size=len(pdf)
    )


@router.get("/datasets/{name}/network-statement", response_class=StreamingResponse, responses=_RESPONSES)
async def get_network_statement(
    request: Request, name: str, database: HeavyDatabase, when: Annotated[MomentQuery, Query()]
) -> StreamingResponse:
    """The description of the dataset's infrastructure, as PDF: figures, and each line with its sections."""
    moment = await when.moment(database, name)
    dataset = await fetch_dataset(database, name, moment)
    cache: ResultCache[tuple[int, bytes]] = request.app.state.statements

    async def render() -> tuple[int, bytes]:
        async with admit(request, DOCUMENTS, printing_cost(dataset.counts.sections)) as slot:
            source = await fetch_statement(database, name, moment)
            return source.version, await slot.run_in_process(partial(render_statement, source))

    # A newer version may be published before the rows are read, so the PDF is kept under the one that it shows.
    version, pdf = await cache.get(
        (name, dataset.version, moment.on), render, lambda rendered: (name, rendered[0], moment.on)
    )
    return download([pdf], f"network-statement-{name}-{version}.pdf", _PDF, size=len(pdf))


async def fetch_statement(database: Database, name: str, moment: Moment) -> StatementSource:
    # One statement, so that the rows are of the version that the document names.
    rows = await database.pool.fetch(
        f"""
        SELECT version, body FROM {moment.datasets} LEFT JOIN {moment.elements}
            ON dataset = name AND kind IN ('operational_point', 'section') AND valid @> $2::date
        WHERE name = $1 ORDER BY kind, identity, period LIMIT {MAX_STATEMENT_ELEMENTS + 1}
        """,
        name,
        moment.on,
    )
    if not rows:
        raise await unpublished_dataset(database, name, moment)
    if len(rows) > MAX_STATEMENT_ELEMENTS:
        detail = f"{name} has more than {MAX_STATEMENT_ELEMENTS:,} points and sections. Export it as a table."
        raise Problem(422, "too-large-to-print", detail)
    version, bodies = rows[0]["version"], [row["body"] for row in rows if row["body"]]
    note = None if bodies else await _why_empty(database, name, moment)
    return StatementSource(name, version, moment.on, bodies, note)


async def _why_empty(database: Database, name: str, moment: Moment) -> str:
    points = ElementSelection(Kind.OPERATIONAL_POINT, moment)
    points.where("dataset = {}", name)
    other = await points.other_days(database)
    note = f"Nothing in this dataset is valid on {moment.on}."
    if other and other.last_valid_day:
        return f"{note} The data has lapsed: it was last valid on {other.last_valid_day}."
    return f"{note} It is valid from {other.next_valid_day}." if other and other.next_valid_day else note
