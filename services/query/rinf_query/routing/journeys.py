"""A query whose points are known, set on the network of its day."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import cos, hypot, inf, radians

import numpy as np

from rinf_query.moments import Moment
from rinf_query.routing.answers import RoutePoint
from rinf_query.routing.itineraries import shown_point
from rinf_query.routing.layout import Costs, Layout
from rinf_query.routing.paths import Path, cheapest_path
from rinf_query.routing.queries import RouteQuery
from rinf_query.routing.snapshots import Snapshot

KM_PER_DEGREE = 111.2
_USUAL_DETOUR = 1.6
_USUAL_SPEED = 80
# Far below a metre. Among equals: fewer legs, then the normal direction, then the faster track.
_TIE = 1e-8

Search = Callable[[Costs], Path | None]


@dataclass(frozen=True)
class Journey:
    query: RouteQuery
    moment: Moment
    snapshot: Snapshot
    layout: Layout
    stops: Sequence[str]
    """The node IDs of the departure, the via points and the destination."""
    avoided: Sequence[str]

    def point(self, node_id: str) -> RoutePoint:
        return shown_point(node_id, self.layout.point(node_id))

    def costs(self) -> Costs:
        """Shared between requests: copy them before changing any."""
        layout, key = self.layout, (self.query.by, self.query.direction)
        arcs = layout.arcs
        if key not in layout.prepared:
            costs = arcs["km"] * _USUAL_SPEED / arcs["speed"] if self.query.by == "fastest" else arcs["km"]
            against = inf if self.query.direction == "normal" else _TIE
            layout.prepared[key] = (
                costs + _TIE * (2 + 1 / arcs["speed"]) + np.where(arcs["against"], against, 0)
            )
        if not self.avoided:
            return layout.prepared[key]
        avoided = [layout.graph.nodes.get(id, -1) for id in self.avoided]
        return np.where(np.isin(arcs["head"], avoided), inf, layout.prepared[key])

    def search(self, costs: Costs) -> Path | None:
        nodes = self.layout.graph.nodes
        if not all(stop in nodes for stop in self.stops):
            return None
        points = [self.point(stop) for stop in self.stops]
        likely = 20 + _USUAL_DETOUR * sum(map(straight_km, points, points[1:]))
        return cheapest_path(self.layout, costs, [nodes[stop] for stop in self.stops], likely)


def straight_km(one: RoutePoint, other: RoutePoint) -> float:
    """Roughly. Infinite without both positions."""
    if one.latitude is None or one.longitude is None or other.latitude is None or other.longitude is None:
        return inf
    east = (one.longitude - other.longitude) * cos(radians((one.latitude + other.latitude) / 2))
    return KM_PER_DEGREE * hypot(one.latitude - other.latitude, east)
