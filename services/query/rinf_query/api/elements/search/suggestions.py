"""Autocompletion for a search box."""

from dataclasses import replace
from functools import cache
from typing import Literal

from pydantic import BaseModel, Field

from rinf_chassis.db.database import Connection, Database
from rinf_chassis.db.normalisation import plain_words
from rinf_contracts.catalogue import Parameter, load_catalogue
from rinf_query.api.elements.search.query import SearchQuery, Text
from rinf_query.api.elements.search.runner import parse_search
from rinf_query.api.elements.search.sql.filters import Search
from rinf_query.api.elements.search.sql.totals import count_matches
from rinf_query.tables.moments import MomentQuery
from rinf_query.tables.search.name_matching import NameQuery
from rinf_query.tables.search.sql_builder import SqlBuilder, search_transaction


class SuggestionQuery(MomentQuery):
    q: Text = Field(description="What has been typed so far.")
    dataset: list[Text] = Field(default=[], description="Keep to the points and lines of these datasets.")
    limit: int = Field(default=5, ge=1, le=50, description="The most suggestions of each kind.")


class Suggestion(BaseModel):
    kind: Literal["operational_point", "line", "parameter"] = Field(description="What is suggested.")
    id: str = Field(description="A point's ID, a line's identification or a parameter's number.")
    label: str = Field(description="Its name.")
    dataset: str | None = Field(default=None, description="For a point or a line: a dataset that has it.")
    latitude: float | None = Field(default=None, description="For a point, in degrees.")
    longitude: float | None = Field(default=None, description="For a point, in degrees.")
    valid: bool = Field(default=True, description="False if it applies only on other days, or is retired.")


async def suggest(database: Database, query: SuggestionQuery) -> list[Suggestion]:
    scope = SearchQuery(dataset=query.dataset, on=query.on, known_at=query.known_at)
    wording = NameQuery.of(query.q)
    search = replace(await parse_search(database, "operational-points", scope), wording=wording)
    if not wording.words:
        return []
    async with search_transaction(database) as connection:
        found = await _points(connection, search, wording, query.limit)
        found += await _lines(connection, search, wording, query.limit)
        found += _parameters(wording)[: query.limit]
        if not found:
            search, _ = await count_matches(connection, search)
            found = await _points(connection, search, search.wording or wording, query.limit)
    return found


async def _points(connection: Connection, search: Search, wording: NameQuery, limit: int) -> list[Suggestion]:
    statement = SqlBuilder(search.moment)
    rows = await statement.fetch(
        connection,
        f"""
        SELECT point_id AS id, label, dataset, place[0] AS longitude, place[1] AS latitude,
            r.valid @> {statement.day} AS valid
        {search.matching(statement, any_day=True)}
        ORDER BY {wording.rank(statement, "r")} / 1000, 6 DESC, length(name), point_id, dataset LIMIT {3 * limit}
        """,
    )
    points: dict[str, Suggestion] = {}
    for row in rows:
        points.setdefault(row["id"], Suggestion(kind="operational_point", **row))
    return list(points.values())[:limit]


async def _lines(connection: Connection, search: Search, wording: NameQuery, limit: int) -> list[Suggestion]:
    statement = SqlBuilder(search.moment)
    words = statement.bind([f"%{word}%" for word, *_ in wording.words], "text[]")
    rows = await statement.fetch(
        connection,
        f"""
        SELECT lines[1] AS id, lines[1] AS label, dataset, bool_or(valid @> {statement.day}) AS valid
        {replace(search, collection="sections", wording=None).matching(statement, any_day=True)}
            AND {wording.matches(statement, "r")} AND name LIKE ALL({words})
        GROUP BY 1, dataset ORDER BY length(lines[1]), 1, dataset LIMIT {limit}
        """,
    )
    return [Suggestion(kind="line", **row) for row in rows]


def _parameters(wording: NameQuery) -> list[Suggestion]:
    words = [word for word, *_ in wording.words]
    if wording.text.replace(".", "").isdigit():
        found = [parameter for parameter, _ in _names() if parameter.number.startswith(wording.text)]
    else:
        found = [parameter for parameter, names in _names() if all(word in names for word in words)]
        found.sort(key=lambda parameter: (bool(parameter.retired), len(parameter.name)))
    return [Suggestion(kind="parameter", id=p.number, label=p.name, valid=not p.retired) for p in found]


@cache
def _names() -> list[tuple[Parameter, str]]:
    return [
        (p, plain_words(" ".join([p.name, *p.xml_ids, p.property or "", *p.names.values()])))
        for p in load_catalogue().parameters
    ]
