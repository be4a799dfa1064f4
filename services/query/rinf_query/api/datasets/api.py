"""Endpoints for the datasets and their exports."""

from datetime import date, datetime
from functools import partial
from typing import Annotated
from uuid import UUID

import asyncpg
from fastapi import Query, Request
from fastapi.responses import Response, StreamingResponse
from pydantic import BaseModel, Field

from rinf_chassis.admission import Slot, admit
from rinf_chassis.db.database import Database
from rinf_chassis.http.lists import Page, Paging
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import ServiceDatabase, api_router
from rinf_contracts.json_format import dataset_schema
from rinf_contracts.records import compress, decode_parts, decompress, encode_parts
from rinf_contracts.summaries import Counts
from rinf_query.api.datasets.exports.response import (
    ExportFormat,
    ExportPlan,
    export_cost,
    export_response,
    plan_file,
)
from rinf_query.api.workloads import EXPORTS, HeavyDatabase
from rinf_query.tables.datasets import unpublished_dataset
from rinf_query.tables.history.availability import require_version_retained
from rinf_query.tables.moments import Moment, MomentQuery
from rinf_query.tables.validity import as_on
from rinf_rdf.terms import Vocabulary

router = api_router("Datasets")


class Dataset(BaseModel):
    name: str
    version: int
    country: str | None
    counts: Counts
    published_at: datetime
    submission: UUID = Field(description="The submission that made this version.")


class DatasetQuery(MomentQuery):
    on: date | None = Field(default=None, description="Changes nothing: counts cover every day.")


class DatasetFilter(DatasetQuery, Paging):
    pass


class ExportQuery(MomentQuery):
    format: ExportFormat = Field(
        default="xml",
        description="RINF XML; JSON, which holds everything; or RDF, as `turtle` (also `ttl`) "
        "and `ntriples` (also `nt`).",
    )
    vocabulary: Vocabulary | None = Field(
        default=None, description="The version of ERA's vocabulary, for RDF. 3.0 by default."
    )
    version: int | None = Field(default=None, description="The newest by default.")
    on: date | None = Field(
        default=None, description="Keep to what is valid on this day. Everything by default."
    )

    def require_consistent(self) -> None:
        if self.version is not None and self.known_at:
            raise Problem(
                422, "invalid-request", "Give `version` or `known_at`, not both: each chooses a version."
            )
        if self.vocabulary and self.format in ("xml", "json"):
            raise Problem(
                422, "invalid-request", "Only RDF has a `vocabulary`. Add `format=turtle`, or leave it out."
            )


@router.get("/datasets")
async def list_datasets(
    request: Request, database: ServiceDatabase, query: Annotated[DatasetFilter, Query()]
) -> Page[Dataset]:
    moment = await query.moment(database)
    rows = await database.pool.fetch(f"SELECT * FROM {moment.datasets} ORDER BY name")
    return query.slice(request, [Dataset(**row) for row in rows])


@router.get("/datasets/{name}")
async def get_dataset(
    name: str, database: ServiceDatabase, when: Annotated[DatasetQuery, Query()]
) -> Dataset:
    return await fetch_dataset(database, name, await when.moment(database, name))


@router.get("/datasets/{name}/export", response_class=StreamingResponse)
async def export_dataset(
    request: Request, name: str, database: HeavyDatabase, query: Annotated[ExportQuery, Query()]
) -> StreamingResponse:
    """The dataset, with exactly the elements and attributes that were submitted.

    Where XML has no place for something, the header `RINF-Left-Out` and a comment at the top count it.
    RDF, like JSON, holds everything.
    """
    query.require_consistent()
    moment = await query.moment(database, name)
    cost = export_cost(await export_counts(database, name, moment, query), query.format)
    async with admit(request, EXPORTS, cost) as slot:
        return await export_response(slot, await plan_export(database, slot, name, moment, query))


async def plan_export(
    database: Database, slot: Slot, name: str, moment: Moment, query: ExportQuery
) -> ExportPlan:
    version, bodies = await fetch_bodies(database, name, moment, query)
    if query.on:
        bodies = await slot.run(partial(_keep_valid_on, bodies, query.on))
    return await plan_file(slot, name, version, bodies, query.format, query.vocabulary or "3.0")


async def export_counts(database: Database, name: str, moment: Moment, query: ExportQuery) -> Counts:
    """Return the size of the version that is asked for."""
    counts = (await fetch_dataset(database, name, moment)).counts
    if query.version is None:
        return counts
    return await _counts_of_version(database, name, query.version) or counts


async def _counts_of_version(database: Database, name: str, version: int) -> Counts | None:
    counts = await database.pool.fetchval(
        "SELECT counts FROM history.versions WHERE dataset = $1 AND version = $2::numeric", name, version
    )
    return Counts(**counts) if counts else None


async def fetch_bodies(
    database: Database, name: str, moment: Moment, query: ExportQuery
) -> tuple[int, list[bytes]]:
    """Return the number of the version that is asked for, and its stored elements, the header first."""
    rows = await _bodies(database, name, moment, query)
    if not rows:
        newest = (await fetch_dataset(database, name, moment)).version
        version = newest if query.version is None else query.version
        if not 1 <= version <= newest:
            raise unknown_version(name, version, newest)
        await require_version_retained(database, name, version)
        rows = await _bodies(database, name, moment.in_version(version), query)
    return rows[0]["version"], [row["body"] for row in rows]


async def _bodies(database: Database, name: str, moment: Moment, query: ExportQuery) -> list[asyncpg.Record]:
    # One statement, so that the rows are of one version and a slow reader holds no connection.
    return await database.pool.fetch(
        f"""
        SELECT version, body FROM {moment.datasets} JOIN {moment.elements} ON dataset = name
        WHERE name = $1 AND version = coalesce($2::numeric, version)
            AND ($3::date IS NULL OR kind = 'header' OR valid @> $3::date)
        ORDER BY kind <> 'header', kind, identity, period
        """,
        name,
        query.version,
        query.on,
    )


def _keep_valid_on(bodies: list[bytes], day: date) -> list[bytes]:
    return [
        compress(encode_parts([as_on(part, day) for part in decode_parts(decompress(body))]))
        for body in bodies
    ]


@router.get("/schemas/dataset.json", response_class=Response)
async def get_dataset_schema() -> Response:
    """The JSON Schema of a full dataset."""
    return Response(dataset_schema(), media_type="application/schema+json")


async def fetch_dataset(database: Database, name: str, moment: Moment | None = None) -> Dataset:
    """Return the dataset as it is now, or as it was at `moment`. Raise a 404 if there is none."""
    datasets = moment.datasets if moment else "datasets"
    if row := await database.pool.fetchrow(f"SELECT * FROM {datasets} WHERE name = $1", name):
        return Dataset(**row)
    raise await unpublished_dataset(database, name, moment)


def unknown_version(name: str, version: int, newest: int) -> Problem:
    return Problem(404, "unknown-version", f"{name} has no version {version}. The newest is {newest}.")
