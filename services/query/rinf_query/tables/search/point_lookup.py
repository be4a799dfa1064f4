"""Resolves what a user typed to one operational point."""

from datetime import date

import asyncpg
from pydantic import BaseModel, Field

from rinf_chassis.db.database import Connection, Database
from rinf_chassis.db.normalisation import plain_words
from rinf_chassis.http.problems import Problem
from rinf_query.tables.moments import Moment
from rinf_query.tables.search.name_matching import NameQuery
from rinf_query.tables.search.sql_builder import SqlBuilder, search_transaction

_MAX_CANDIDATES = 10
_WHOLE_NAME = 3
"""The last class of `NameQuery.rank` that is an exact match."""


class PointMatch(BaseModel):
    id: str = Field(description="The point's ID, without padding.")
    name: str = Field(description="Its name.")
    dataset: str = Field(description="A dataset that describes it. A border point has another.")


async def resolve_point(
    database: Database, text: str, moment: Moment, datasets: list[str] | None = None
) -> PointMatch:
    """Find a point by ID, location code or name. Raise 422: `unknown-point`, `ambiguous-point`, `lapsed-point`."""
    text = text.replace("\0", " ").strip()[:200]
    rows = await _fetch_ranked(database.pool, moment, datasets, text, None)
    if not rows:
        async with search_transaction(database) as connection:
            query = NameQuery.of(text)
            rows = await _fetch_ranked(connection, moment, datasets, text, query)
            if not rows:
                query = await query.corrected(connection, moment, datasets or None, "operational-points")
                raise _unknown_point(text, await _fetch_ranked(connection, moment, datasets, text, query))
    exact = [row for row in rows if row["rank"] <= _WHOLE_NAME]
    if not exact and not any(_is_in_name(text, row["name"]) for row in rows):
        # Part of an ID is a mistyped one, and must not pass for another point.
        raise _unknown_point(text, rows)
    current = [row for row in exact or rows if row["current"]]
    if not current:
        raise _lapsed_point((exact or rows)[0], moment.on)
    places = _matches([row for row in current if not exact or row["rank"] == current[0]["rank"]])
    if len(places) > 1:
        detail = f"{text!r} fits several operational points: {_format_matches(places)}. Give the ID of one."
        raise Problem(422, "ambiguous-point", detail, candidates=places)
    return places[0]


def _is_in_name(text: str, name: str) -> bool:
    words = plain_words(text)
    return words in name or (not any(map(str.isdigit, words)) and all(w in name for w in words.split()))


async def _fetch_ranked(
    connection: "Connection | asyncpg.Pool[asyncpg.Record]",
    moment: Moment,
    datasets: list[str] | None,
    text: str,
    query: NameQuery | None,
) -> list[asyncpg.Record]:
    """Fetch the matching points, best first. Without a name query, match the ID alone."""
    statement = SqlBuilder(moment)
    test = query.matches(statement, "p") if query else f"point_id = {statement.bind(text)}"
    rank = query.rank(statement, "p") if query else "0"
    if datasets:
        test += f" AND dataset = ANY({statement.bind(datasets, 'text[]')})"
    return await connection.fetch(
        f"""
        SELECT point_id, label, name, dataset, {rank} / 1000 AS rank, valid @> {statement.day} AS current,
            upper(valid) - 1 AS last, lower(valid) AS first
        FROM {statement.points} p WHERE {test}
        ORDER BY rank, current DESC, length(name), point_id, last DESC, dataset LIMIT 200
        """,
        *statement.arguments,
    )


def _matches(rows: list[asyncpg.Record]) -> list[PointMatch]:
    places: dict[str, PointMatch] = {}
    for row in rows:
        places.setdefault(
            row["point_id"], PointMatch(id=row["point_id"], name=row["label"], dataset=row["dataset"])
        )
    return list(places.values())[:_MAX_CANDIDATES]


def _format_matches(places: list[PointMatch]) -> str:
    return ", ".join(f"{place.name} ({place.id})" for place in places)


def _unknown_point(text: str, near: list[asyncpg.Record]) -> Problem:
    places = _matches(near)
    hint = f"Did you mean {_format_matches(places)}?" if places else "No point has a name or ID like it."
    return Problem(422, "unknown-point", f"There is no operational point {text!r}. {hint}", candidates=places)


def _lapsed_point(row: asyncpg.Record, day: date) -> Problem:
    reason = "Its validity dates leave that day out."
    if row["last"] and row["last"] < day:
        reason = f"Its data has lapsed: it was last valid on {row['last']}. Ask again with on={row['last']}."
    elif row["first"] and row["first"] > day:
        reason = f"It is not valid yet: it starts on {row['first']}. Ask again with on={row['first']}."
    detail = f"The operational point {row['label']} ({row['point_id']}) is not valid on {day}. {reason}"
    return Problem(422, "lapsed-point", detail)
