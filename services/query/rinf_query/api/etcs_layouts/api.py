"""Endpoints for layouts, their versions and their checks."""

import json
from datetime import UTC, datetime
from typing import Annotated, Any

from fastapi import Path, Query, Request, Response
from pydantic import Field

from rinf_chassis.db.database import Database
from rinf_chassis.http.lists import Page, Paging, fetch_page
from rinf_chassis.http.path_parameters import DatasetName
from rinf_chassis.http.problems import Problem
from rinf_chassis.http.size_limit import MAX_BODY_BYTES_KEY
from rinf_chassis.service.app import API, ServiceDatabase, api_router
from rinf_contracts.etcs import Layout, layout_schema
from rinf_contracts.etcs.checks import LayoutCheck, LayoutVersion
from rinf_contracts.events import DATASET_NAME
from rinf_contracts.layout_decisions import LAYOUT_NAME
from rinf_contracts.records import decompress
from rinf_etcs.drafting.notes import LayoutDraft
from rinf_etcs.example import example
from rinf_etcs.layout_file import layout_text
from rinf_query.api.etcs_layouts.checker import check_layout_file
from rinf_query.api.etcs_layouts.drafts import (
    DatasetDraftQuery,
    FileDraftQuery,
    draft_from_dataset,
    draft_from_file,
)
from rinf_query.tables.moments import KnownAtQuery, MomentQuery

router = api_router("ETCS layouts")

LayoutName = Annotated[str, Path(pattern=LAYOUT_NAME, description="The layout's name in its dataset.")]
_MAX_BODY_BYTES = 1024 * 1024
_KNOWN = "($1::timestamptz IS NULL OR published_at <= $1)"
_LAYOUT_BODY: dict[str, Any] = {
    MAX_BODY_BYTES_KEY: _MAX_BODY_BYTES,
    "requestBody": {
        "required": True,
        "content": {"application/json": {"schema": {"type": "object", "description": "A layout."}}},
    },
}

_RAILML_BODY: dict[str, Any] = {
    MAX_BODY_BYTES_KEY: 16 * 1024 * 1024,
    "requestBody": {
        "required": True,
        "content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}},
    },
}


class HistoryQuery(KnownAtQuery, Paging):
    pass


class LayoutFilter(HistoryQuery):
    dataset: str | None = Field(default=None, pattern=DATASET_NAME, description="Keep to this dataset.")


class VersionQuery(KnownAtQuery):
    version: int | None = Field(
        default=None, ge=1, lt=2**31, description="The layout's version. The newest by default."
    )


class StoredCheckQuery(VersionQuery, MomentQuery):
    pass


class UploadCheckQuery(MomentQuery):
    dataset: str | None = Field(
        default=None,
        pattern=DATASET_NAME,
        description="Compare with this dataset, not with the layout's own.",
    )


@router.get("/layouts")
async def list_layouts(
    request: Request, database: ServiceDatabase, query: Annotated[LayoutFilter, Query()]
) -> Page[LayoutVersion]:
    """The newest version of each layout."""
    newest = f"""
        SELECT DISTINCT ON (dataset, layout) answer FROM layouts
        WHERE {_KNOWN} AND ($2::text IS NULL OR dataset = $2)
    """
    order = "dataset, layout, version DESC"
    rows, total = await fetch_page(database, query, newest, order, query.known_at, query.dataset)
    return query.page(request, [LayoutVersion.model_validate(answer) for (answer,) in rows], total)


@router.get("/datasets/{name}/layouts/{layout}", response_model=Layout)
async def get_layout(
    name: DatasetName, layout: LayoutName, database: ServiceDatabase, query: Annotated[VersionQuery, Query()]
) -> Response:
    """A layout as it was submitted."""
    _, body = await _fetch_layout(database, name, layout, query)
    return _json(decompress(body))


@router.get("/datasets/{name}/layouts/{layout}/versions")
async def list_layout_versions(
    request: Request,
    name: DatasetName,
    layout: LayoutName,
    database: ServiceDatabase,
    query: Annotated[HistoryQuery, Query()],
) -> Page[LayoutVersion]:
    """A layout's versions, newest first, each with what it changed."""
    sql = f"SELECT answer FROM layouts WHERE {_KNOWN} AND dataset = $2 AND layout = $3"
    rows, total = await fetch_page(database, query, sql, "version DESC", query.known_at, name, layout)
    if not total:
        raise _unknown_layout(name, layout, VersionQuery(known_at=query.known_at))
    return query.page(request, [LayoutVersion.model_validate(answer) for (answer,) in rows], total)


@router.get("/datasets/{name}/layouts/{layout}/check", response_model=LayoutCheck)
async def check_stored_layout(
    request: Request,
    name: DatasetName,
    layout: LayoutName,
    database: ServiceDatabase,
    query: Annotated[StoredCheckQuery, Query()],
) -> Response:
    """Broken design rules, derived values, disagreements with the register, and the update that aligns it."""
    version, body = await _fetch_layout(database, name, layout, query)
    return _json(await check_layout_file(request, decompress(body), name, query, version))


@router.post("/layout-checks", response_model=LayoutCheck, openapi_extra=_LAYOUT_BODY)
async def check_layout(request: Request, query: Annotated[UploadCheckQuery, Query()]) -> Response:
    """Check a layout of up to 1 MiB, and store nothing."""
    return _json(await check_layout_file(request, await request.body(), query.dataset, query))


@router.get("/datasets/{name}/layout-draft", response_model=LayoutDraft)
async def draft_layout_from_dataset(
    request: Request,
    name: DatasetName,
    database: ServiceDatabase,
    query: Annotated[DatasetDraftQuery, Query()],
) -> Response:
    """A layout started from the dataset's topology, with what was assumed, not taken or is still to be filled in."""
    moment = await query.moment(database, name)
    return _json(await draft_from_dataset(request, name, query.selection(), moment))


@router.post("/layout-drafts", response_model=LayoutDraft, openapi_extra=_RAILML_BODY)
async def draft_layout_from_railml(request: Request, query: Annotated[FileDraftQuery, Query()]) -> Response:
    """A layout started from a railML 3 file of up to 16 MiB. Nothing is stored."""
    on = query.on or datetime.now(UTC).date()
    return _json(await draft_from_file(request, await request.body(), query.selection(), on))


@router.get("/layout-example", response_model=Layout)
def get_layout_example() -> Response:
    """A sound layout of a fictional line with two stations."""
    return _json(layout_text(example()))


@router.get("/schemas/layout.json", response_class=Response)
def get_layout_schema() -> Response:
    """The JSON Schema of a layout."""
    return Response(json.dumps(layout_schema()), media_type="application/schema+json")


async def _fetch_layout(
    database: Database, dataset: str, layout: str, query: VersionQuery
) -> tuple[int, bytes]:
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
        raise _unknown_layout(dataset, layout, query)
    return row["version"], row["body"]


def _unknown_layout(dataset: str, layout: str, query: VersionQuery) -> Problem:
    which = f"version {query.version} of a layout" if query.version else "layout"
    when = " at that time" if query.known_at else ""
    return Problem(
        404, "unknown-layout", f"{dataset} has no {which} {layout!r}{when}. {API}/layouts lists them."
    )


def _json(content: str | bytes) -> Response:
    return Response(content, media_type="application/json")
