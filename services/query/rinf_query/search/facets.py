"""Counts a result by the values that it holds."""

from rinf_chassis.database import Connection
from rinf_chassis.web.problems import Problem
from rinf_contracts.catalogue import load_catalogue
from rinf_query.search.answers import FacetCount
from rinf_query.search.conditions import subjects
from rinf_query.search.filters import Search
from rinf_query.search.parameter_sql import values
from rinf_query.search.statement import Statement

_MOST_VALUES = 100


async def facet(connection: Connection, search: Search, name: str) -> list[FacetCount]:
    statement = Statement(search.moment)
    found = f"(SELECT r.* {search.matching(statement)}) r"
    fixed = {
        "dataset": f"dataset AS value FROM {found}",
        "kind": f"kind AS value FROM {found}",
        "manager": f"unnest(managers) AS value FROM {found}",
        "country": f"country AS value FROM {found} JOIN {search.moment.datasets} ON datasets.name = r.dataset",
    }
    if name in fixed:
        each = f"SELECT value, value AS label FROM (SELECT {fixed[name]}) plain"
    elif load_catalogue().find(name):
        each = " UNION ALL ".join(
            f"""
            SELECT coalesce(f.term, f.words) AS value, min(f.words) AS label
            {values(statement, kind, subject, found)} GROUP BY r.id, 1"""
            for kind, subject in subjects(name, search.collection).items()
        )
    else:
        mend = f"Use {', '.join(fixed)} or a parameter's number, XML ID or vocabulary property."
        raise Problem(422, "invalid-facet", f"There is no facet {name!r}. {mend}")
    rows = await statement.fetch(
        connection,
        f"""
        SELECT value, min(label) AS label, count(*) FROM ({each}) each WHERE value IS NOT NULL
        GROUP BY value ORDER BY count DESC, value LIMIT {_MOST_VALUES}
        """,
    )
    return [FacetCount(**row) for row in rows]
