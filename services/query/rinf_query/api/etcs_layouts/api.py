"""Layouts, their versions and their checks."""

import json
from typing import Annotated, Any

from fastapi import Path, Query, Request, Response
from pydantic import Field

from rinf_chassis.auth import DatasetName
from rinf_chassis.db.database import Database
from rinf_chassis.http.lists import Page, Paging
from rinf_chassis.http.problems import Problem
from rinf_chassis.http.size_limit import OWN_LIMIT
from rinf_chassis.service.app import API, OwnDatabase, api_router
from rinf_contracts.etcs import Layout, layout_schema
from rinf_contracts.etcs.checks import LayoutCheck, LayoutVersion
from rinf_contracts.events import DATASET_NAME
from rinf_contracts.layout_decisions import LAYOUT_NAME
from rinf_contracts.records import decompress
from rinf_etcs.example import example
from rinf_etcs.layout_file import layout_text
from rinf_query.api.etcs_layouts.checker import LayoutChecker
from rinf_query.tables.moments import Known, When

router = api_router("ETCS layouts")

LayoutName = Annotated[str, Path(pattern=LAYOUT_NAME, description="The layout's name in its dataset.")]
_MOST_PUBLIC_BYTES = 1024 * 1024
_KNOWN = "($1::timestamptz IS NULL OR published_at <= $1)"
_TAKES_A_LAYOUT: dict[str, Any] = {
    OWN_LIMIT: _MOST_PUBLIC_BYTES,
    "requestBody": {
        "required": True,
        "content": {"application/json": {"schema": {"type": "object", "description": "A layout."}}},
    },
}


class History(Known, Paging):
    pass


class LayoutFilter(History):
    dataset: str | None = Field(default=None, pattern=DATASET_NAME, description="Keep to this dataset.")


class Versioned(Known):
    version: int | None = Field(
        default=None, ge=1, lt=2**31, description="The layout's version. The newest by default."
    )


class VersionedWhen(Versioned, When):
    pass


class Against(When):
    dataset: str | None = Field(
        default=None,
        pattern=DATASET_NAME,
        description="Compare with this dataset, not with the layout's own.",
    )


@router.get("/layouts")
async def list_layouts(
    request: Request, database: OwnDatabase, query: Annotated[LayoutFilter, Query()]
) -> Page[LayoutVersion]:
    """The newest version of each layout."""
    newest = f"""
        SELECT DISTINCT ON (dataset, layout) answer FROM layouts
        WHERE {_KNOWN} AND ($2::text IS NULL OR dataset = $2) ORDER BY dataset, layout, version DESC
    """
    return await _page(request, database, query, newest, query.dataset)


@router.get("/datasets/{name}/layouts/{layout}", response_model=Layout)
async def get_layout(
    name: DatasetName, layout: LayoutName, database: OwnDatabase, query: Annotated[Versioned, Query()]
) -> Response:
    """A layout as it was submitted."""
    _, body = await _stored(database, name, layout, query)
    return _json(decompress(body))


@router.get("/datasets/{name}/layouts/{layout}/versions")
async def list_layout_versions(
    request: Request,
    name: DatasetName,
    layout: LayoutName,
    database: OwnDatabase,
    query: Annotated[History, Query()],
) -> Page[LayoutVersion]:
    """A layout's versions, newest first, each with what it changed."""
    versions = (
        f"SELECT answer FROM layouts WHERE {_KNOWN} AND dataset = $2 AND layout = $3 ORDER BY version DESC"
    )
    page = await _page(request, database, query, versions, name, layout)
    if not page.total:
        raise _unknown(name, layout, Versioned(known_at=query.known_at))
    return page


@router.get("/datasets/{name}/layouts/{layout}/check", response_model=LayoutCheck)
async def check_stored_layout(
    request: Request,
    name: DatasetName,
    layout: LayoutName,
    database: OwnDatabase,
    query: Annotated[VersionedWhen, Query()],
) -> Response:
    """Broken design rules, derived values, disagreements with the register, and the update that aligns it."""
    version, body = await _stored(database, name, layout, query)
    checker: LayoutChecker = request.app.state.layout_checker
    return _json(await checker.check(body, name, query, version))


@router.post("/layout-checks", response_model=LayoutCheck, openapi_extra=_TAKES_A_LAYOUT)
async def check_layout(request: Request, query: Annotated[Against, Query()]) -> Response:
    """Check a layout of up to 1 MiB, and store nothing."""
    checker: LayoutChecker = request.app.state.layout_checker
    return _json(await checker.check(await request.body(), query.dataset, query))


@router.get("/layout-example", response_model=Layout)
def get_layout_example() -> Response:
    """A sound layout of a fictional line with two stations."""
    return _json(layout_text(example()))


@router.get("/schemas/layout.json", response_class=Response)
def get_layout_schema() -> Response:
    """The JSON Schema of a layout."""
    return Response(json.dumps(layout_schema()), media_type="application/schema+json")


async def _page(
    request: Request, database: Database, query: History, source: str, *arguments: str | None
) -> Page[LayoutVersion]:
    rows = await database.pool.fetch(
        f"{source} LIMIT {query.limit:d} OFFSET {query.offset:d}", query.known_at, *arguments
    )
    total = await database.pool.fetchval(f"SELECT count(*) FROM ({source}) found", query.known_at, *arguments)
    return query.page(request, [LayoutVersion.model_validate(answer) for (answer,) in rows], total)


async def _stored(database: Database, dataset: str, layout: str, query: Versioned) -> tuple[int, bytes]:
    row = await database.pool.fetchrow(
        f"""
        SELECT version, body FROM layouts
        WHERE {_KNOWN} AND dataset = $2 AND layout = $3 AND ($4::integer IS NULL OR version = $4)
        ORDER BY version DESC LIMIT 1
        """,
        query.known_at,
        dataset,
        layout,
        query.version,
    )
    if row is None:
        raise _unknown(dataset, layout, query)
    return row["version"], row["body"]


def _unknown(dataset: str, layout: str, query: Versioned) -> Problem:
    which = f"version {query.version} of a layout" if query.version else "layout"
    when = " at that time" if query.known_at else ""
    return Problem(
        404, "unknown-layout", f"{dataset} has no {which} {layout!r}{when}. {API}/layouts lists them."
    )


def _json(content: str | bytes) -> Response:
    return Response(content, media_type="application/json")
