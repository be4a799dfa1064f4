"""The endpoint for the template of a partial update."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, groupby
from operator import itemgetter
from typing import Annotated

from fastapi import Query, Request
from fastapi.responses import StreamingResponse

from rinf_chassis.admission import admit
from rinf_chassis.db.database import Database
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import api_router
from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.json_format.faults import shown, suggestion
from rinf_contracts.records import decode_parts, decompress
from rinf_query.api.datasets.api import fetch_dataset
from rinf_query.api.datasets.templates.rows import COLUMNS, UpdateTemplate, write_rows
from rinf_query.api.export_files import export_file
from rinf_query.api.workloads import EXPORTS, HeavyDatabase
from rinf_query.tables.datasets import unpublished_dataset
from rinf_spreadsheets.writer import MEDIA_TYPES, TableFormat

router = api_router("Datasets")

_SECONDS_PER_ROW = 2e-5
_USUAL_LINE_ROWS, _USUAL_POINT_ROWS = 1000, 100


@router.get("/datasets/{name}/template", response_class=StreamingResponse)
async def get_update_template(
    request: Request,
    name: str,
    database: HeavyDatabase,
    format: Annotated[TableFormat, Query(description="A workbook, or CSV.")] = "xlsx",
    line: Annotated[list[str], Query(description="The sections of this line. May be repeated.")] = [],  # noqa: B006
    point: Annotated[list[str], Query(description="This operational point. May be repeated.")] = [],  # noqa: B006
    parameter: Annotated[
        list[str], Query(description="Only this parameter, by number, XML ID or property. May be repeated.")
    ] = [],  # noqa: B006
) -> StreamingResponse:
    """The current values, one a row. Edit the column `value`, and send the file back as an update."""
    lines, points, numbers = _non_blank(line), _non_blank(point), _parameter_numbers(_non_blank(parameter))
    parameters = (await fetch_dataset(database, name)).counts.parameters
    if lines or points:
        parameters = min(parameters, _USUAL_LINE_ROWS * len(lines) + _USUAL_POINT_ROWS * len(points))
    async with admit(request, EXPORTS, parameters * _SECONDS_PER_ROW) as slot:
        version, elements = await _fetch_elements(database, name, lines, points)
        write = partial(_write_template, version, numbers, elements, format)
        return await export_file(slot, write, f"{name}-{version}-update.{format}", MEDIA_TYPES[format])


async def _fetch_elements(
    database: Database, name: str, lines: list[str], points: list[str]
) -> tuple[int, list[list[bytes]]]:
    """Return the version, and the stored periods of each element."""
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
    by_element = groupby(rows, itemgetter("kind", "identity"))
    return rows[0]["version"], [[row["body"] for row in periods if row["body"]] for _, periods in by_element]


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


def _write_template(
    version: int, numbers: set[str], stored: Sequence[Sequence[bytes]], format: TableFormat
) -> Iterator[bytes]:
    template = UpdateTemplate(load_catalogue(), version, numbers, format)
    elements = ([part for body in periods for part in decode_parts(decompress(body))] for periods in stored)
    return write_rows(chain.from_iterable(map(template.rows, elements)), COLUMNS, format)
