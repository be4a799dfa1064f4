"""Applies a search's filters once, for its total and for the rows that they keep."""

from dataclasses import replace

from rinf_chassis.db.database import Connection
from rinf_query.api.elements.search.query import SearchQuery
from rinf_query.api.elements.search.sql.filters import Search
from rinf_query.api.elements.search.sql.matches import Matches
from rinf_query.api.elements.search.sql.parameter_sql import with_profiles
from rinf_query.tables.search.kinds import COLLECTION_OF, KINDS, PARENT_OF, Collection, ancestors
from rinf_query.tables.search.sql_builder import SqlBuilder

_MAX_KEPT_IDS = 5000
"""When more parts than this meet the conditions, testing rows again fills a page faster than listing their ids."""


async def count_matches(connection: Connection, search: Search) -> tuple[Search, int]:
    """Count the matches. Correct typos only if the words match nothing on any day, whatever the other filters are."""
    conditions = await with_profiles(connection, search.moment, search.conditions)
    search = replace(search, conditions=conditions)
    exact, total = await _count(connection, search)
    if total or not search.wording:
        return exact, total
    by_words = Search(search.collection, SearchQuery(), search.moment, search.datasets, search.wording)
    statement = SqlBuilder(search.moment)
    if await statement.fetch(
        connection, f"SELECT 1 WHERE 0 < (SELECT count(*) {by_words.matching(statement, any_day=True)})"
    ):
        return exact, 0
    among: list[Collection] = ["operational-points"]
    among += ["tunnels"] if search.collection == "tunnels" else []
    wording = await search.wording.corrected(connection, search.moment, search.datasets, *among)
    if wording.words == search.wording.words:
        return exact, 0
    return await _count(connection, replace(search, wording=wording))


async def _count(connection: Connection, search: Search) -> tuple[Search, int]:
    statement = SqlBuilder(search.moment)
    if not (search.conditions or search.query.manager or search.is_located):
        [[total]] = await statement.fetch(connection, f"SELECT count(*) {search.matching(statement)}")
        return search, total
    parts = _as_part_search(search)
    ids = "array_agg(DISTINCT r.element)" if parts else "array_agg(r.id)"
    of_parts = KINDS[search.collection][0] in PARENT_OF
    elements = "array_agg(r.element)" if of_parts else "NULL::int8[]"
    kept = f"cardinality(ids) <= {_MAX_KEPT_IDS}" if of_parts and not search.is_located else "true"
    # OFFSET keeps the planner from reading a whole table through an index to save a small sort.
    [(total, found, *others)] = await statement.fetch(
        connection,
        f"""
        SELECT cardinality(ids), CASE WHEN {kept} THEN ids END, CASE WHEN {kept} THEN elements END, first, last
        FROM (
            SELECT coalesce({ids}, '{{}}'), {elements}, min(r.dataset), max(r.dataset)
            FROM (SELECT r.id, r.element, r.dataset {(parts or search).matching(statement)} OFFSET 0) r
        ) matches (ids, elements, first, last)""",
    )
    return search if found is None else replace(search, matches=Matches(found, *others)), total


def _as_part_search(search: Search) -> Search | None:
    """Rewrite a search for elements as one for their parts, if only those decide. It saves a join.

    This is sound because an element is valid on every day on which one of its parts is.
    """
    own = KINDS[search.collection][0]
    if own in PARENT_OF or search.is_located or search.query.manager:
        return None
    conditions = [each[own] for each in search.conditions]
    chains = [[each.subject.kind, *ancestors(each.subject.kind)] for each in conditions]
    nearest = next(kind for kind in chains[0] if all(kind in chain for chain in chains))
    if nearest is own:
        return None
    return replace(
        search, collection=COLLECTION_OF[nearest], conditions=tuple({nearest: each} for each in conditions)
    )
