"""The ids of a search's matches, kept so that its page and its facets need not apply the filters again."""

from dataclasses import dataclass

from rinf_query.tables.search.sql_builder import SqlBuilder

_MAX_LOOKUPS = 1500
"""With more matches than this, reading in order finds a page faster than fetching and sorting them."""


@dataclass(frozen=True)
class Matches:
    ids: list[int]
    elements: list[int] | None
    """The elements of the same rows. None if the rows are elements themselves."""
    first_dataset: str | None
    last_dataset: str | None

    def test(self, statement: SqlBuilder) -> str:
        """Return the SQL condition that the row `r` is one of the matches."""
        if not self.ids:
            return "false"
        ids = f"SELECT unnest({statement.bind(self.ids, 'int8[]')})"
        if len(self.ids) > _MAX_LOOKUPS:
            first, last = statement.bind(self.first_dataset), statement.bind(self.last_dataset)
            return f"r.dataset BETWEEN {first} AND {last} AND (r.id IN ({ids})) IS TRUE"
        if self.elements is None:
            return f"r.element = ANY(ARRAY({ids}))"
        elements = f"SELECT unnest({statement.bind(self.elements, 'int8[]')})"
        return f"r.element = ANY(ARRAY({elements})) AND (r.id IN ({ids})) IS TRUE"
