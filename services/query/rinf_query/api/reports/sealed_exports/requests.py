"""The request for a sealed export, and the query that fills its files."""

from typing import Self

from fastapi import Request
from pydantic import BaseModel, ConfigDict, Field, JsonValue, model_validator

from rinf_chassis.admission import admit, run_in_thread
from rinf_chassis.auth import Caller
from rinf_chassis.http.problems import Problem
from rinf_contracts.limits import in_words
from rinf_contracts.seals import FILE_BYTES
from rinf_query.api.elements.search.cost import search_cost
from rinf_query.api.elements.search.export import (
    SearchTable,
    count_results,
    headings,
    read_query,
    search_table,
    write_json,
)
from rinf_query.api.elements.search.runner import parse_search
from rinf_query.api.elements.search.sql.filters import Search
from rinf_query.api.journeys.checks.api import CheckRequest
from rinf_query.api.reports.check_report import train_name
from rinf_query.api.reports.itinerary import picklable
from rinf_query.api.reports.sealed_exports.check_content import CheckContent
from rinf_query.api.reports.sealed_exports.contents import RouteContent, SearchContent
from rinf_query.api.reports.sealed_exports.datasets.certificate import CertificateRequest, gather_certificate
from rinf_query.api.reports.sealed_exports.datasets.certificate_content import CertificateContent
from rinf_query.api.reports.sealed_exports.datasets.export import DatasetExportRequest, export_content
from rinf_query.api.reports.sealed_exports.datasets.statement import StatementRequest, statement_content
from rinf_query.api.reports.sealed_exports.files import Content
from rinf_query.api.reports.sealed_exports.sign_off import require_settled, signatory_of
from rinf_query.api.workloads import EXPORTS, ROUTES
from rinf_query.planning.assessments.store import assessments_used, fetch_assessments
from rinf_query.planning.checks.expected import as_expected
from rinf_query.planning.checks.models import RouteCheck
from rinf_query.planning.checks.route_check import run_check
from rinf_query.planning.cost import route_cost
from rinf_query.planning.fingerprint import Expected
from rinf_query.planning.query import RouteQuery
from rinf_query.planning.routes.models import Route
from rinf_query.planning.routes.planner import plan_route
from rinf_query.planning.trains.resolver import resolve_train
from rinf_query.tables.search.kinds import Collection

MAX_ROWS = 5000
MAX_CELLS = 100_000
MAX_LEGS = 3000
_KINDS = {
    "search": "a search",
    "route": "a route",
    "check": "a check",
    "certificate": "a certificate",
    "export": "an export",
    "network_statement": "a network statement",
}


class SearchRequest(BaseModel):
    """Beside `collection`, it takes the filters of that list, such as `dataset`, `q`, `where` and `on`."""

    model_config = ConfigDict(extra="allow")

    collection: Collection = Field(description="What to search: the name of the list.")


class ExportRequest(BaseModel):
    """What to seal: exactly one of a search, a route, a check, a certificate, an export and a network statement."""

    model_config = ConfigDict(extra="forbid")

    search: SearchRequest | None = Field(default=None, description="Up to 5,000 results and 100,000 cells.")
    route: RouteQuery | None = Field(default=None, description="The query of `GET /routes`.")
    check: CheckRequest | None = Field(default=None, description="The body of `POST /route-checks`.")
    certificate: CertificateRequest | None = Field(
        default=None,
        description="A dataset's version on a day, its files' hashes, completeness and open findings.",
    )
    export: DatasetExportRequest | None = Field(
        default=None, description="`dataset`, and the query of its export. It also comes as a sealed `zip`."
    )
    network_statement: StatementRequest | None = Field(
        default=None, description="`dataset`, and the query of its network statement."
    )
    expected: Expected = None
    sign_off: bool = Field(
        default=False,
        description="Sign the check off in your name and your organisation's, and watch its route from now on. "
        "It must be compatible or restricted.",
    )

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        given = [kind for kind in _KINDS if getattr(self, kind)]
        if len(given) != 1:
            raise ValueError(
                "give exactly one of search, route and check, or of certificate, export and network_statement"
            )
        if self.expected and not (self.route or self.check):
            raise ValueError(f"{_KINDS[given[0]]} has no fingerprint. Leave expected out")
        if self.sign_off and not self.check:
            raise ValueError("only a check can be signed off. Give a check, or leave sign_off out")
        if self.sign_off and self.check and self.check.known_at:
            raise ValueError("a check is signed off on what the register knows now. Leave known_at out")
        return self


def too_large(cause: str) -> Problem:
    return Problem(422, "too-large-to-seal", f"{cause} Narrow the query, or seal it in parts.")


async def run_query(
    request: Request, caller: Caller, body: ExportRequest
) -> tuple[dict[str, JsonValue], Content, int]:
    """Return the query as it is sealed, its result, and its number of rows or legs.

    The query names its day, as 'today' means nothing later.
    """
    if body.search:
        search = await _search(request, body.search)
        return body.search.model_dump(mode="json") | {"on": str(search.on)}, search, len(search.rows)
    if body.check:
        train = await resolve_train(request, caller, body.check.vehicle)
        async with admit(request, ROUTES, route_cost(body.check)):
            check = await as_expected(run_check(request, body.check, train), body.expected)
        # A saved vehicle can be edited afterwards, so its id would not say what was checked.
        vehicle = train.train.model_dump(mode="json", exclude_none=True)
        query = _route_query(body.check, check.route) | {"vehicle": vehicle}
        content = await _check_content(
            request, caller, check, train_name(train.train), sign_off=body.sign_off
        )
        return query, content, _count_legs(check.route)
    if body.route is None:
        return await _run_dataset_query(request, caller, body)
    async with admit(request, ROUTES, route_cost(body.route)):
        route = picklable(await as_expected(plan_route(request, body.route), body.expected))
    return _route_query(body.route, route), RouteContent(route), _count_legs(route)


async def _run_dataset_query(
    request: Request, caller: Caller, body: ExportRequest
) -> tuple[dict[str, JsonValue], Content, int]:
    if body.certificate:
        certified = CertificateContent(await gather_certificate(request, caller, body.certificate))
        query = body.certificate.model_dump(mode="json") | {"on": str(certified.certificate.on)}
        return query, certified, certified.printed_rows
    if body.network_statement:
        statement, sections = await statement_content(request, body.network_statement)
        return (
            body.network_statement.model_dump(mode="json") | {"on": str(statement.source.on)},
            statement,
            sections,
        )
    assert body.export
    if (exported := await export_content(request, body.export)) is None:
        detail = f"Zipped, the export is larger than {in_words(FILE_BYTES)}. Choose the format xml, or a day with `on`."
        raise Problem(422, "too-large-to-seal", detail)
    return body.export.model_dump(mode="json"), exported, 0


async def _check_content(
    request: Request, caller: Caller, check: RouteCheck, train: str, *, sign_off: bool
) -> CheckContent:
    if sign_off:
        require_settled(check)
    async with request.app.state.undertakings.pool.acquire() as connection:
        assessments = await fetch_assessments(connection, caller.organisation, assessments_used(check))
        signatory = await signatory_of(connection, caller) if sign_off else None
    check = check.model_copy(update={"route": picklable(check.route)})
    return CheckContent(check, train, assessments, signatory)


def _count_legs(route: Route) -> int:
    return sum(len(each.legs) for each in (route, *route.alternatives))


def _route_query(query: RouteQuery, route: Route) -> dict[str, JsonValue]:
    if (legs := _count_legs(route)) > MAX_LEGS:
        raise too_large(f"The answer has {legs:,} legs, and a sealed export holds {MAX_LEGS:,}.")
    return query.model_dump(mode="json", exclude={"vehicle"}) | {"on": str(route.on)}


async def _search(request: Request, body: SearchRequest) -> SearchContent:
    database = request.app.state.heavy_database
    search = await parse_search(database, body.collection, read_query(body.model_extra or {}))
    total = await count_results(request, database, search)
    _require_sealable(search, total)
    async with admit(request, EXPORTS, search_cost(search, total)), search_table(database, search) as found:
        _require_sealable(search, found.total)  # A version may have been published since.
        return await run_in_thread(_in_memory, body.collection, found)


def _require_sealable(search: Search, total: int) -> None:
    max_rows = min(MAX_ROWS, MAX_CELLS // len(headings(search)))
    if total > max_rows:
        raise too_large(
            f"The search has {total:,} results, and a sealed export of these columns holds {max_rows:,}."
        )


def _in_memory(collection: Collection, found: SearchTable) -> SearchContent:
    as_json = b"".join(write_json(found, geographic=False))
    note = found.other_days.message if found.other_days else None
    return SearchContent(
        collection, found.on, found.table.columns, list(found.table.rows), found.versions, as_json, note
    )
