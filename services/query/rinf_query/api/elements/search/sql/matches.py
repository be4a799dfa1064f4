"""What a search's filters were found to keep, so that its page and its facets need not apply them again."""

from dataclasses import dataclass

from rinf_query.tables.search.statement import Statement

_MOST_LOOKED_UP = 1500
"""Of more rows than this, a page is quicker found by reading in order than by fetching and sorting them."""


@dataclass(frozen=True)
class Matches:
    ids: list[int]
    elements: list[int] | None
    """Of the same rows, unless they are elements themselves."""
    first_dataset: str | None
    last_dataset: str | None

    def test(self, statement: Statement) -> str:
        """About the row `r`."""
        if not self.ids:
            return "false"
        ids = f"SELECT unnest({statement.bind(self.ids, 'int8[]')})"
        if len(self.ids) > _MOST_LOOKED_UP:
            first, last = statement.bind(self.first_dataset), statement.bind(self.last_dataset)
            return f"r.dataset BETWEEN {first} AND {last} AND (r.id IN ({ids})) IS TRUE"
        if self.elements is None:
            return f"r.element = ANY(ARRAY({ids}))"
        elements = f"SELECT unnest({statement.bind(self.elements, 'int8[]')})"
        return f"r.element = ANY(ARRAY({elements})) AND (r.id IN ({ids})) IS TRUE"
