"""The endpoint for the template of a partial update."""

from collections.abc import Sequence
from itertools import groupby, islice
from operator import itemgetter
from typing import Annotated

import asyncpg
from fastapi import Query
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import StreamingResponse

from rinf_chassis.http.downloads import download
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import ServiceDatabase, api_router
from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.json_format.faults import shown, suggestion
from rinf_contracts.records import decode_parts, decompress
from rinf_query.api.datasets.templates.rows import COLUMNS, LOCATION_COLUMNS, UpdateTemplate
from rinf_query.tables.datasets import unpublished_dataset
from rinf_spreadsheets.writer import MEDIA_TYPES, Table, TableFormat, write_table

router = api_router("Datasets")

MAX_ROWS = 30_000
"""A workbook with this many rows still fits in an update."""


@router.get("/datasets/{name}/template", response_class=StreamingResponse)
async def get_update_template(
    name: str,
    database: ServiceDatabase,
    format: Annotated[TableFormat, Query(description="A workbook, or CSV.")] = "xlsx",
    line: Annotated[list[str], Query(description="The sections of this line. May be repeated.")] = [],  # noqa: B006
    point: Annotated[list[str], Query(description="This operational point. May be repeated.")] = [],  # noqa: B006
    parameter: Annotated[
        list[str], Query(description="Only this parameter, by number, XML ID or property. May be repeated.")
    ] = [],  # noqa: B006
) -> StreamingResponse:
    """The current values, one a row. Edit the column `value`, and send the file back as an update."""
    lines, points, numbers = _non_blank(line), _non_blank(point), _parameter_numbers(_non_blank(parameter))
    # One statement, so that the values are those of the version that the template names.
    rows = await database.pool.fetch(
        """
        SELECT version, kind, identity, line, point_id, body FROM datasets LEFT JOIN elements
            ON dataset = name AND kind IN ('operational_point', 'section')
            AND ($4 OR lower(line) IN (SELECT lower(unnest($2::text[])))
                OR lower(point_id) IN (SELECT lower(unnest($3::text[]))))
        WHERE name = $1 ORDER BY kind, identity, period
        """,
        name,
        lines,
        points,
        not (lines or points),
    )
    if not rows:
        raise await unpublished_dataset(database, name)
    _require_found(name, "line", lines, [row["line"] for row in rows])
    _require_found(name, "point", points, [row["point_id"] for row in rows])
    version = rows[0]["version"]
    table = await run_in_threadpool(_build_table, UpdateTemplate(load_catalogue(), version, numbers), rows)
    return download(write_table(table, format), f"{name}-{version}-update.{format}", MEDIA_TYPES[format])


def _non_blank(texts: list[str]) -> list[str]:
    return [text.strip() for text in texts if text.strip()]


def _parameter_numbers(names: list[str]) -> set[str]:
    catalogue = load_catalogue()
    for name in names:
        if not catalogue.find(name):
            known = (each for parameter in catalogue.parameters for each in parameter.xml_ids)
            advice = suggestion(name, known) or " GET /api/v1/parameters lists them."
            raise Problem(422, "unknown-parameter", f"No parameter is called {shown(name)}.{advice}")
    return {parameter.number for name in names for parameter in catalogue.find(name)}


def _require_found(dataset: str, noun: str, wanted: list[str], found: list[str | None]) -> None:
    held = {each.lower() for each in found if each}
    for name in wanted:
        if name.lower() not in held:
            listing = "sections" if noun == "line" else "operational-points"
            raise Problem(
                404,
                f"unknown-{noun}",
                f"{dataset} has no {noun} {shown(name)}. Look it up with GET /api/v1/{listing}?dataset={dataset}&q=.",
            )


def _build_table(template: UpdateTemplate, stored: Sequence[asyncpg.Record]) -> Table:
    elements = (
        [part for row in periods if row["body"] for part in decode_parts(decompress(row["body"]))]
        for _, periods in groupby(stored, itemgetter("kind", "identity"))
    )
    rows = list(islice((row for element in elements for row in template.rows(element)), MAX_ROWS + 1))
    if len(rows) > MAX_ROWS:
        raise Problem(
            422,
            "template-too-large",
            f"The template would have more than the limit of {MAX_ROWS:,} rows. "
            "Narrow it with line, point or parameter.",
        )
    unused = set(LOCATION_COLUMNS).difference(*rows) if rows else set()
    columns = [column for column in COLUMNS if column not in unused]
    return Table("Changes", columns, ([row.get(column) for column in columns] for row in rows))
