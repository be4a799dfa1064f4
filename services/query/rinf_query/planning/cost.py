"""Estimates how many seconds it takes to plan a route, for admission."""

from rinf_query.planning.checks.models import CheckQuery
from rinf_query.planning.query import RouteQuery

_PER_STAGE = 0.02
_PER_PLACE_TO_AVOID = 0.005
_PARAMETERS_PER_ROUTE = 2
"""So many parameters on each leg double the cost of a route."""


def route_cost(query: RouteQuery) -> float:
    stages = 1 + sum(text.count(",") + 1 for text in query.via or query.stops)  # A text may list several IDs.
    cost = (
        _PER_STAGE * stages * (1 + query.alternatives) * (1 + len(query.parameters) / _PARAMETERS_PER_ROUTE)
    )
    if isinstance(query, CheckQuery):
        cost *= 3 if query.avoid_incompatible else 2
    return cost + _PER_PLACE_TO_AVOID * len(query.avoid)
