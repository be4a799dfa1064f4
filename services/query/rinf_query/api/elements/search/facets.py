"""Counts the matches of a search by dataset, kind, manager, country or parameter value."""

from collections import Counter

from rinf_chassis.db.database import Connection
from rinf_chassis.http.problems import Problem
from rinf_contracts.catalogue import load_catalogue
from rinf_query.api.elements.search.conditions import operands
from rinf_query.api.elements.search.models import FacetCount
from rinf_query.api.elements.search.sql.filters import Search
from rinf_query.api.elements.search.sql.parameter_sql import profile_lists
from rinf_query.tables.search.sql_builder import SqlBuilder

_MAX_VALUES = 100
_BUILT_IN = ("dataset", "kind", "manager", "country")


async def count_facets(connection: Connection, search: Search) -> dict[str, list[FacetCount]]:
    names = search.query.facet
    fixed = await _count_built_in(connection, search) if set(names) & set(_BUILT_IN) else {}
    return {
        name: fixed[name] if name in fixed else await _count_values(connection, search, name)
        for name in names
    }


async def _count_built_in(connection: Connection, search: Search) -> dict[str, list[FacetCount]]:
    """Count all the built-in facets in one pass over the result."""
    statement = SqlBuilder(search.moment)
    groups = await statement.fetch(
        connection,
        f"""
        SELECT dataset, kind, managers, country, size
        FROM (SELECT dataset, kind, managers, count(*) AS size {search.matching(statement)} GROUP BY 1, 2, 3) alike
        LEFT JOIN (SELECT name, country FROM {search.moment.datasets}) d ON name = dataset""",
    )
    counts: dict[str, Counter[str]] = {name: Counter() for name in _BUILT_IN}
    for dataset, kind, managers, country, size in groups:
        for name, values in zip(_BUILT_IN, ([dataset], [kind], managers, [country]), strict=True):
            counts[name].update(dict.fromkeys(filter(None, values), size))
    return {
        name: [
            FacetCount(value=value, label=value, count=count)
            for value, count in sorted(each.items(), key=lambda item: (-item[1], item[0]))[:_MAX_VALUES]
        ]
        for name, each in counts.items()
    }


async def _count_values(connection: Connection, search: Search, name: str) -> list[FacetCount]:
    if not load_catalogue().find(name):
        hint = f"Use {', '.join(_BUILT_IN)} or a parameter's number, XML ID or vocabulary property."
        raise Problem(422, "invalid-facet", f"There is no facet {name!r}. {hint}")
    statement = SqlBuilder(search.moment)
    found = f"(SELECT r.* {search.matching(statement)}) r"
    # Most rows share their profiles, so they are counted first and the facts read once for them all.
    each = " UNION ALL ".join(
        f"""
        SELECT value, label, count FROM (
            SELECT profiles, count(*) FROM ({profile_lists(statement, kind, subject, found)}) l GROUP BY 1
        ) alike, LATERAL (
            SELECT coalesce(term, words) AS value, min(words) AS label FROM {statement.facts}
            WHERE parameter = '{subject.parameter.number}' AND profile = ANY(profiles) GROUP BY 1
        ) f"""
        for kind, subject in operands(name, search.collection).items()
    )
    rows = await statement.fetch(
        connection,
        f"""
        SELECT value, min(label) AS label, sum(count)::int8 AS count FROM ({each}) each WHERE value IS NOT NULL
        GROUP BY value ORDER BY 3 DESC, value LIMIT {_MAX_VALUES}
        """,
    )
    return [FacetCount(**row) for row in rows]
