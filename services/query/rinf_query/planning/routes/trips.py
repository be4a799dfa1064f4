"""A route as it is found and checked. Its response, which takes longer to build, is made only when it is read."""

from collections.abc import Sequence
from itertools import accumulate

from rinf_query.planning.network.paths import ArcPath
from rinf_query.planning.routes.journeys import Journey
from rinf_query.planning.routes.models import Route
from rinf_query.planning.routes.passages import LegPassage, passages_of
from rinf_query.planning.routes.planner import route_along


class Trip:
    def __init__(self, journey: Journey, ways: Sequence[list[LegPassage]]) -> None:
        self.journey = journey
        self.ways = ways
        """The passages of the best path, then those of each alternative."""
        self.passages = ways[0]
        self.km = [round(km, 3) for km in accumulate((each.length_km or 0 for each in ways[0]), initial=0.0)]
        """The distance of each point from the start."""
        self._route: Route | None = None
        self.stops = {point.id for point in self.route.stops} if journey.calls else set()
        """The IDs of the points at which the train stops between its ends."""

    @classmethod
    def on(cls, journey: Journey, paths: Sequence[ArcPath]) -> "Trip":
        """Raise a 422 `Problem` if the best path misses a stop."""
        return cls(journey, [passages_of(journey.day_graph, path, journey.moment.on) for path in paths])

    @property
    def route(self) -> Route:
        if self._route is None:
            self._route = route_along(self.journey, self.ways)
        return self._route
