"""Runs a search."""

from fastapi import Request

from rinf_chassis.admission import run_in_thread
from rinf_chassis.db.database import Connection, Database
from rinf_chassis.http.lists import next_page
from rinf_query.api.elements.lookup.selection import OtherDays, find_other_days
from rinf_query.api.elements.search.conditions import parse_condition
from rinf_query.api.elements.search.facets import count_facets
from rinf_query.api.elements.search.hits import hits_sql, to_hits
from rinf_query.api.elements.search.models import Hit, Results
from rinf_query.api.elements.search.ordering import SortKey
from rinf_query.api.elements.search.query import SearchQuery
from rinf_query.api.elements.search.sql.areas import read_box, read_polygon
from rinf_query.api.elements.search.sql.filters import Search
from rinf_query.api.elements.search.sql.totals import count_matches
from rinf_query.tables.history.backlog import in_countries
from rinf_query.tables.search.kinds import Collection
from rinf_query.tables.search.name_matching import NameQuery
from rinf_query.tables.search.sql_builder import SqlBuilder, search_transaction

_MAX_INLINE_ROWS = 101


async def parse_search(database: Database, collection: Collection, query: SearchQuery) -> Search:
    conditions = tuple(parse_condition(text, collection) for text in query.where)
    areas = tuple(
        read(text) for read, text in ((read_box, query.bbox), (read_polygon, query.polygon)) if text
    )
    moment = await query.moment(database, *query.dataset, only=in_countries(query.country))
    datasets = query.dataset or None
    if query.country:
        rows = await database.pool.fetch(
            f"SELECT name FROM {moment.datasets} WHERE country = ANY($1)", [c.upper() for c in query.country]
        )
        datasets = [row["name"] for row in rows if not datasets or row["name"] in datasets]
    await moment.wait_for_neighbours(database, datasets)
    return Search(
        collection, query, moment, datasets, NameQuery.of(query.q) if query.q else None, areas, conditions
    )


async def other_days(connection: Connection, search: Search) -> OtherDays | None:
    statement = SqlBuilder(search.moment)
    rows = f"SELECT {search.days(statement)} AS valid {search.matching(statement, any_day=True)}"
    return await find_other_days(connection, rows, statement.arguments, search.moment.on)


async def run_search(request: Request, database: Database, search: Search) -> str:
    """Return a page of `Results` as JSON."""
    limit, after = search.query.limit, search.query.position(SortKey)
    async with search_transaction(database) as connection:
        search, total = await count_matches(connection, search)
        statement = SqlBuilder(search.moment)
        # One extra row tells whether another page follows.
        rows = await statement.fetch(connection, hits_sql(search, statement, after, limit + 1))
        counts = await count_facets(connection, search)
        other = None if total else await other_days(connection, search)
    more = len(rows) > limit
    page = Results[Hit](
        items=[],
        total=total,
        next=next_page(request, [rows[limit - 1][key] for key in SortKey._fields]) if more else None,
        other_days=other,
        approximate=bool(search.wording and search.wording.approximate and (total or other)),
        facets=counts,
    )

    def write() -> str:
        return page.model_copy(update={"items": to_hits(search, rows[:limit])}).model_dump_json()

    return write() if len(rows) <= _MAX_INLINE_ROWS else await run_in_thread(write)
