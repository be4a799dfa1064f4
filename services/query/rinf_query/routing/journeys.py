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
    top_speed: float | None = None
    """Of the train, in km/h."""

    def point(self, node_id: str) -> RoutePoint:
        return shown_point(node_id, self.layout.point(node_id))

    def costs(self) -> Costs:
        """Shared between requests: copy them before changing any."""
        layout = self.layout
        if self.query.by == "fastest" and self.top_speed:
            costs = self._open_costs()
        else:
            key = (self.query.by, self.query.direction)
            if key not in layout.prepared:
                layout.prepared[key] = self._open_costs()
            costs = layout.prepared[key]
        if not self.avoided:
            return costs
        avoided = [layout.graph.nodes.get(id, -1) for id in self.avoided]
        return np.where(np.isin(layout.arcs["head"], avoided), inf, costs)

    def _open_costs(self) -> Costs:
        arcs = self.layout.arcs
        costs: Costs = arcs["km"]
        if self.query.by == "fastest":
            costs = costs * _USUAL_SPEED / np.clip(arcs["speed"], None, max(self.top_speed or inf, 1))
        against = np.where(arcs["against"], inf if self.query.direction == "normal" else _TIE, 0)
        return np.asarray(costs + _TIE * (2 + 1 / arcs["speed"]) + against)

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
