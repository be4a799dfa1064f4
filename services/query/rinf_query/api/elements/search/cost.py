"""Estimates how many seconds a search takes, for admission."""

from rinf_query.api.elements.search.sql.filters import Search
from rinf_query.api.workloads import SECONDS_PER_ROW

_PLAIN = 0.02
_PER_CONDITION = 0.025
_PER_CORNER = 0.005
_PER_FACET = 0.02
_COLUMNS_PER_ROW = 4
"""So many parameter columns double the cost of a row."""


def search_cost(search: Search, rows: int = 0, format: str = "json") -> float:
    """Return the cost of finding the matches, and of writing `rows` of them."""
    query = search.query
    corners = sum(len(area.corners) for area in search.areas if not area.is_box)
    finding = _PLAIN + _PER_CONDITION * len(search.conditions) + _PER_CORNER * corners
    writing = rows * SECONDS_PER_ROW[format] * (1 + len(query.column) / _COLUMNS_PER_ROW)
    return finding + _PER_FACET * len(query.facet) + writing
