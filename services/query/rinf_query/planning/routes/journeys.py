"""A query whose points are known, set on the network of its day."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import cos, hypot, inf, radians

import numpy as np

from rinf_query.planning.network.day_graph import Costs, Layout
from rinf_query.planning.network.graph import Arcs
from rinf_query.planning.network.paths import Path, cheapest_path
from rinf_query.planning.network.skeleton import Corridor, Skeleton
from rinf_query.planning.network.snapshots import Snapshot
from rinf_query.planning.query import RouteQuery
from rinf_query.planning.routes.itineraries import shown_point
from rinf_query.planning.routes.models import RoutePoint
from rinf_query.planning.routes.restrictions import Restrictions
from rinf_query.tables.moments import Moment

KM_PER_DEGREE = 111.2
_USUAL_DETOUR = 1.6
_USUAL_SPEED = 80
# Far below a metre. Among equals: fewer legs, then the normal direction, then the faster track.
_TIE = 1e-8
_ABOVE_TIES = 0.01
_LONG_KM = 300
"""Below this, searching all around is quicker than finding the corridor."""
_WIDENINGS = (0, 0.2)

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
    restrictions: Restrictions | None = None
    """The temporary speed restrictions of the day, if there are any."""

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
        if self.restrictions:
            costs = self._restricted(costs, self.restrictions)
        if not self.avoided:
            return costs
        avoided = [layout.graph.nodes.get(id, -1) for id in self.avoided]
        return np.where(np.isin(layout.arcs["head"], avoided), inf, costs)

    def _restricted(self, costs: Costs, restrictions: Restrictions) -> Costs:
        """On the shortest route, lost time only decides between equals, such as two tracks of a section."""
        effects, costs = restrictions.effects(self.layout), costs.copy()
        lost = effects.lost_hours(self.layout, max(self.top_speed or inf, 1))
        if self.query.by == "fastest":
            np.add.at(costs, effects.arcs, lost * _USUAL_SPEED)
        else:
            np.add.at(costs, effects.arcs, _TIE * lost / self.layout.arcs["km"][effects.arcs])
        costs[effects.closed] = inf
        return costs

    def _open_costs(self) -> Costs:
        arcs = self.layout.arcs
        costs = self._measured(arcs, self.top_speed)
        against = np.where(arcs["against"], inf if self.query.direction == "normal" else _TIE, 0)
        return np.asarray(costs + _TIE * (2 + 1 / arcs["speed"]) + against)

    def _measured(self, arcs: Arcs, top_speed: float | None) -> Costs:
        costs: Costs = arcs["km"]
        if self.query.by == "fastest":
            costs = costs * _USUAL_SPEED / np.clip(arcs["speed"], None, max(top_speed or inf, 1))
        return costs

    def search(self, costs: Costs) -> Path | None:
        """The costs may be higher than `costs()`, but not lower."""
        nodes = self.layout.graph.nodes
        if not all(stop in nodes for stop in self.stops):
            return None
        points = [self.point(stop) for stop in self.stops]
        likely = 20 + _USUAL_DETOUR * sum(map(straight_km, points, points[1:]))
        stops = [nodes[stop] for stop in self.stops]
        if likely > _LONG_KM and (path := self._in_corridor(costs, stops)):
            return path
        return cheapest_path(self.layout, costs, stops, likely)

    def _in_corridor(self, costs: Costs, stops: Sequence[int]) -> Path | None:
        """The cheapest path of all, if it is cheap enough to prove that none outside the corridor is cheaper."""
        corridor = self._corridor
        for widening in _WIDENINGS if corridor.least < inf else ():
            width = corridor.doubt + widening * corridor.least + _ABOVE_TIES
            inside = (corridor.detours <= width + _ABOVE_TIES)[self.layout.arcs["head"]]
            path = cheapest_path(self.layout, np.where(inside, costs, inf), stops)
            if path and costs[path].sum() <= corridor.least + width:
                return path
        return None

    @cached_property
    def _corridor(self) -> Corridor:
        graph, skeletons, by = self.snapshot.graph, self.snapshot.skeletons, self.query.by
        if by not in skeletons:
            arcs = graph.arcs.compress(graph.arcs["forward"])
            skeletons[by] = Skeleton(len(graph.nodes), arcs["tail"], arcs["head"], self._measured(arcs, None))
        return skeletons[by].corridor([graph.nodes[stop] for stop in self.stops])


def straight_km(one: RoutePoint, other: RoutePoint) -> float:
    """Roughly. Infinite without both positions."""
    if one.latitude is None or one.longitude is None or other.latitude is None or other.longitude is None:
        return inf
    east = (one.longitude - other.longitude) * cos(radians((one.latitude + other.latitude) / 2))
    return KM_PER_DEGREE * hypot(one.latitude - other.latitude, east)
