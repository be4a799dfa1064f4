"""Sorts a result, with keyset paging that stays valid when the register changes."""

from typing import Annotated, NamedTuple

from msgspec import Meta

from rinf_chassis.http.problems import Problem
from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.records import index_key
from rinf_query.api.elements.search.conditions import operands
from rinf_query.api.elements.search.sql.filters import Search, km_sql
from rinf_query.api.elements.search.sql.parameter_sql import facts_sql
from rinf_query.tables.search.sql_builder import SqlBuilder

_Int32 = Annotated[int, Meta(ge=0, le=2**31 - 1)]
_LAST = 1e300


class SortKey(NamedTuple):
    number: float
    text: str
    dataset: str
    identity: str
    period: _Int32
    id: Annotated[int, Meta(ge=0, le=2**63 - 1)]


def ordered_sql(search: Search, statement: SqlBuilder, after: SortKey | None, limit: int | None) -> str:
    """Return the query for the sorted matches, each with the fields of a `SortKey`."""
    sort = search.query.sort or "relevance"
    descending = sort.startswith("-")
    number, text = _keys(search, statement, sort.lstrip("+-"), descending)
    # Rows without a value come last, whichever way the order runs.
    number = number and f"coalesce({number}, {-_LAST if descending else _LAST})"
    keys = [*(["number"] if number else []), *(["text"] if text else []), *SortKey._fields[2:]]
    rest = "true"
    if after:
        types = {"number": "float8", "period": "int", "id": "int8"}
        marks = ", ".join(statement.bind(getattr(after, key), types.get(key, "text")) for key in keys)
        rest = f"({', '.join(keys)}) {'<' if descending else '>'} ({marks})"
    return f"""
        SELECT * FROM (
            SELECT {number or 0}::float8 AS number, {text or "''"} COLLATE "C" AS text, r.*
            {search.matching(statement)}
        ) r WHERE {rest}
        ORDER BY {", ".join(f"{key} DESC" if descending else key for key in keys)} LIMIT {limit or "ALL"}"""


def _keys(
    search: Search, statement: SqlBuilder, sort: str, descending: bool
) -> tuple[str | None, str | None]:
    if sort == "id":
        return None, None
    if sort == "relevance":
        return _relevance(search, statement), None
    if sort == "name":
        start = f"(SELECT min(p.name) FROM {statement.points} p WHERE p.point_id = r.start_id)"
        return None, f"coalesce({start}, '')" if search.collection == "sections" else "r.name"
    if sort == "kilometre" and search.query.line:
        along = km_sql(statement.bind(index_key(search.query.line)))
        return f"(SELECT min(km) FROM ({_points_of(statement)}) p, {along})", None
    if not load_catalogue().find(sort):
        hint = "relevance, id, name, kilometre (with line) or a parameter, as in sort=-1.1.1.1.2.5"
        raise Problem(422, "invalid-sort", f"A result cannot be sorted by {sort!r}. Use {hint}.")
    sources = [facts_sql(statement, *pair) for pair in operands(sort, search.collection).items()]
    extreme = "max" if descending else "min"
    # Values that are no number come after those that are, and before rows that have none.
    worded = -_LAST / 2 if descending else _LAST / 2
    figures = ", ".join(
        f"(SELECT coalesce({extreme}(f.number), min(CASE f.applies WHEN 'Y' THEN {worded} END)::float8) {source})"
        for source in sources
    )
    words = ", ".join(f"(SELECT left(lower({extreme}(f.words)), 100) {source})" for source in sources)
    return f"coalesce({figures})", f"coalesce({words}, '')"


def _points_of(statement: SqlBuilder) -> str:
    """Return a query for the point that the row is in, or for the ends of its section."""
    return f"""
        SELECT p.* FROM {statement.points} p WHERE p.element = r.element
        UNION ALL SELECT p.* FROM {statement.rows("sections")} s, {statement.points} p
        WHERE s.element = r.element AND p.point_id IN (s.start_id, s.end_id)"""


def _relevance(search: Search, statement: SqlBuilder) -> str | None:
    if search.wording is None:
        return None
    own = search.wording.rank(statement, "r")
    if search.collection == "operational-points":
        return own
    points = _points_of(statement)
    if search.collection == "sections":
        points = f"SELECT * FROM {statement.points} p WHERE p.point_id IN (r.start_id, r.end_id)"
    return f"least({own}, (SELECT min({search.wording.rank(statement, 'p')}) FROM ({points}) p))"
