"""Exports a whole search result as a table or as JSON."""

import json
import pickle
from collections.abc import AsyncIterator, Iterator, Mapping
from contextlib import asynccontextmanager
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any, get_origin

from fastapi import Request
from pydantic import ValidationError

from rinf_chassis.admission import admit, checkpoint
from rinf_chassis.db.database import Database
from rinf_chassis.http.problems import Problem
from rinf_contracts.catalogue.composites import figure
from rinf_query.api.elements.lookup.selection import OtherDays
from rinf_query.api.elements.search.conditions import operands
from rinf_query.api.elements.search.cost import search_cost
from rinf_query.api.elements.search.hits import HIT_MODELS, hits_sql, to_hits
from rinf_query.api.elements.search.query import Format, SearchQuery
from rinf_query.api.elements.search.runner import other_days
from rinf_query.api.elements.search.sql.filters import Search
from rinf_query.api.elements.search.sql.totals import count_matches
from rinf_query.api.workloads import SEARCHES
from rinf_query.tables.search.kinds import Collection
from rinf_query.tables.search.sql_builder import SqlBuilder, search_transaction
from rinf_spreadsheets.writer import Cell, Table, write_table

_BATCH_SIZE = 100
"""Small, because a look-up waits while the event loop reads a batch."""
_Item = dict[str, Any]


@dataclass(frozen=True)
class ResultSpool:
    """The matches in a file of pickled batches of rows, which a worker process can turn into items."""

    search: Search
    path: Path

    def batches(self) -> Iterator[list[_Item]]:
        with self.path.open("rb") as file:
            while file.peek(1):
                checkpoint()
                hits = to_hits(self.search, pickle.load(file))
                yield json.loads(f"[{','.join(hit.model_dump_json() for hit in hits)}]")

    def __iter__(self) -> Iterator[list[Cell]]:
        fields = _fields(self.search.collection)
        for batch in self.batches():
            for item in batch:
                yield [_cell(value) for value in (*(item[name] for name in fields), *item["values"].values())]


@dataclass(frozen=True)
class SearchTable:
    table: Table
    """Its rows can be read more than once."""
    versions: dict[str, int]
    """The version of each dataset that was searched, whether or not it had a match."""
    total: int
    on: date
    other_days: OtherDays | None
    items: ResultSpool


async def count_results(request: Request, database: Database, search: Search) -> int:
    """Count the matches, on which the cost of an export depends."""
    async with admit(request, SEARCHES, search_cost(search)), search_transaction(database) as connection:
        return (await count_matches(connection, search))[1]


@asynccontextmanager
async def search_table(database: Database, search: Search) -> AsyncIterator[SearchTable]:
    """Run a search without paging. The rows can be read until the block ends, and hold no connection."""
    with NamedTemporaryFile(prefix="rinf-search-") as file:
        async with search_transaction(database) as connection:
            search, total = await count_matches(connection, search)
            statement = SqlBuilder(search.moment)
            cursor = await connection.cursor(hits_sql(search, statement, None, None), *statement.arguments)
            while rows := await cursor.fetch(_BATCH_SIZE):
                pickle.dump([dict(row.items()) for row in rows], file)
            versions = await connection.fetch(
                f"SELECT name, version FROM {search.moment.datasets} WHERE $1::text[] IS NULL OR name = ANY($1)",
                search.datasets,
            )
            other = None if total else await other_days(connection, search)
        file.flush()
        spool = ResultSpool(Search(search.collection, search.query, search.moment), Path(file.name))
        table = Table(search.collection.replace("-", " ").capitalize(), headings(search), spool)
        yield SearchTable(table, dict(sorted(map(tuple, versions))), total, search.moment.on, other, spool)


def read_query(parameters: Mapping[str, object]) -> SearchQuery:
    """Read the parameters of `GET /{collection}`, with a list for a repeated one."""
    lists = {name for name, field in SearchQuery.model_fields.items() if get_origin(field.annotation) is list}
    given = {}
    for name, value in parameters.items():
        several = list(value) if isinstance(value, list | tuple) else [value]
        if several and value is not None:
            given[name] = several if name in lists else several[-1]
    try:
        return SearchQuery.model_validate(given)
    except ValidationError as error:
        causes = "; ".join(
            f"{'.'.join(map(str, e['loc'])) or 'query'}: {e['msg']}" for e in error.errors()[:10]
        )
        raise Problem(422, "invalid-request", f"{causes}. /api/v1/openapi.json describes a search.") from None


def headings(search: Search) -> list[str]:
    return [*_fields(search.collection), *(_heading(search, name) for name in search.query.column)]


def _fields(collection: Collection) -> list[str]:
    return [name for name in HIT_MODELS[collection].model_fields if name != "values"]


def _heading(search: Search, name: str) -> str:
    parameter = next(iter(operands(name, search.collection).values())).parameter
    return f"{name} {parameter.name}" + (f" ({parameter.unit})" if parameter.unit else "")


def _cell(value: object) -> Cell:
    match value:
        case [str() | float() as only]:
            return _cell(only)
        case list():
            return "; ".join(str(_cell(item)) for item in value) or None
        case {"line": line, "kilometre": kilometre}:
            return f"{line} km {'?' if kilometre is None else figure(kilometre)}"
        case float() if value.is_integer():
            return int(value)
        case str() | int() | float():
            return value
    return None


def write_export(result: SearchTable, format: Format) -> Iterator[bytes]:
    if format == "csv" or format == "xlsx":
        return write_table(result.table, format)
    return write_json(result, geographic=format == "geojson")


def write_json(result: SearchTable, *, geographic: bool) -> Iterator[bytes]:
    """Write the result in the shape of every list, or as a GeoJSON feature collection."""
    head = {
        **({"type": "FeatureCollection"} if geographic else {"next": None}),
        "total": result.total,
        "on": result.on.isoformat(),
        "versions": result.versions,
        "other_days": result.other_days and result.other_days.model_dump(mode="json"),
    }
    yield f'{json.dumps(head)[:-1]}, "{"features" if geographic else "items"}": ['.encode()
    for number, batch in enumerate(result.items.batches()):
        items = json.dumps([_feature(item) for item in batch] if geographic else batch, ensure_ascii=False)
        yield (("," if number else "") + items[1:-1]).encode()
    yield b"]}"


def _feature(item: _Item) -> _Item:
    own, start, end = (
        [item.get(f"{of}longitude"), item.get(f"{of}latitude")] for of in ("", "start_", "end_")
    )
    geometry: _Item | None = None
    if None not in own:
        geometry = {"type": "Point", "coordinates": own}
    elif None not in start + end:
        geometry = {"type": "LineString", "coordinates": [start, end]}
    # Mapping programs show only flat properties.
    columns = {name: _cell(values) for name, values in item.pop("values").items()}
    return {"type": "Feature", "geometry": geometry, "properties": item | columns}
