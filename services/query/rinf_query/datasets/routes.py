"""The datasets, and their exports."""

from datetime import datetime
from typing import Annotated
from uuid import UUID

from fastapi import Query, Request
from fastapi.responses import Response, StreamingResponse
from pydantic import BaseModel, Field

from rinf_chassis.database import Database
from rinf_chassis.web.lists import Page, Paging
from rinf_chassis.web.problems import Problem
from rinf_chassis.web.service import OwnDatabase, api_router
from rinf_contracts.json_format import dataset_schema
from rinf_contracts.summaries import Counts
from rinf_query.exports.answers import ExportFormat, export_answer

router = api_router("Datasets")


class Dataset(BaseModel):
    name: str
    version: int
    country: str | None
    counts: Counts
    published_at: datetime
    submission: UUID = Field(description="The submission that made this version.")


@router.get("/datasets")
async def list_datasets(
    request: Request, database: OwnDatabase, paging: Annotated[Paging, Query()]
) -> Page[Dataset]:
    rows = await database.pool.fetch("SELECT * FROM datasets ORDER BY name")
    return paging.slice(request, [Dataset(**row) for row in rows])


@router.get("/datasets/{name}")
async def get_dataset(name: str, database: OwnDatabase) -> Dataset:
    row = await database.pool.fetchrow("SELECT * FROM datasets WHERE name = $1", name)
    if row is None:
        raise await unknown_dataset(database, name)
    return Dataset(**row)


@router.get("/datasets/{name}/export", response_class=StreamingResponse)
async def export_dataset(
    name: str,
    database: OwnDatabase,
    format: Annotated[ExportFormat, Query(description="RINF XML, or JSON, which holds everything.")] = "xml",
    version: Annotated[int | None, Query(description="The newest by default.")] = None,
) -> StreamingResponse:
    """The dataset, with exactly the elements and attributes that were submitted.

    Where XML has no place for something, the header `RINF-Left-Out` and a comment at the top count it.
    """
    # One statement, so that the rows are of one version and a slow reader holds no connection.
    rows = await database.pool.fetch(
        """
        SELECT version, body FROM datasets JOIN elements ON dataset = name
        WHERE name = $1 ORDER BY kind, identity, period
        """,
        name,
    )
    if not rows:
        raise await unknown_dataset(database, name)
    newest = rows[0]["version"]
    if version not in (None, newest):
        raise Problem(
            404, "unknown-version", f"Version {version} of {name} is not held. The newest is {newest}."
        )
    return await export_answer(name, newest, [row["body"] for row in rows], format)


@router.get("/schemas/dataset.json", response_class=Response)
async def get_dataset_schema() -> Response:
    """The JSON Schema of a full dataset."""
    return Response(dataset_schema(), media_type="application/schema+json")


async def unknown_dataset(database: Database, name: str) -> Problem:
    names = await database.pool.fetchval("SELECT string_agg(name, ', ' ORDER BY name) FROM datasets")
    return Problem(
        404, "unknown-dataset", f"No dataset {name!r} is published. These are: {names or 'none yet'}."
    )
