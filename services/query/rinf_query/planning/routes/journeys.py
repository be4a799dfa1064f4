"""A query with its points resolved, and the costs and the search on the graph of its day."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import cos, hypot, inf, radians

import numpy as np

from rinf_chassis.admission import checkpoint
from rinf_query.planning.network.contracted_graph import ContractedGraph, Corridor
from rinf_query.planning.network.day_graph import Costs, DayGraph
from rinf_query.planning.network.graph import Arcs
from rinf_query.planning.network.paths import ArcPath, cheapest_path, path_without_turning_back, turns_back
from rinf_query.planning.network.snapshots import NetworkSnapshot
from rinf_query.planning.network.tracks.skeleton import skeleton_of
from rinf_query.planning.network.tracks.track_graph import TrackGraph
from rinf_query.planning.query import RouteQuery
from rinf_query.planning.routes.itineraries import route_point
from rinf_query.planning.routes.models import RoutePoint
from rinf_query.planning.routes.restrictions import Restrictions
from rinf_query.tables.moments import Moment

KM_PER_DEGREE = 111.2
_USUAL_DETOUR = 1.6
_USUAL_SPEED = 80
# Far below a metre. Among equals: fewer legs, then the normal direction, then the faster track.
_TIE_BREAK = 1e-8
_TIE_MARGIN = 0.01
_MIN_CORRIDOR_KM = 300
"""Below this, searching all around is quicker than finding the corridor."""
_WIDENINGS = (0, 0.2)

Search = Callable[[Costs], ArcPath | None]


@dataclass(frozen=True)
class Journey:
    query: RouteQuery
    moment: Moment
    snapshot: NetworkSnapshot
    day_graph: DayGraph
    stops: Sequence[str]
    """The node IDs of the departure, the via points and the destination."""
    avoided: Sequence[str]
    top_speed: float | None = None
    """The train's maximum speed in km/h."""
    restrictions: Restrictions | None = None
    """The temporary speed restrictions of the day, if there are any."""
    calls: Sequence[str] = ()
    """The node IDs of the points at which the train stops on the way."""

    def point(self, node_id: str) -> RoutePoint:
        return route_point(node_id, self.day_graph.point(node_id))

    def costs(self) -> Costs:
        """Return the cost of each arc. The array is shared between requests: copy it before changing it."""
        day_graph = self.day_graph
        if self.query.by == "fastest" and self.top_speed:
            costs = self._base_costs()
        else:
            key = (self.query.by, self.query.direction)
            if key not in day_graph.cached_costs:
                day_graph.cached_costs[key] = self._base_costs()
            costs = day_graph.cached_costs[key]
        if self.restrictions:
            costs = self._with_restrictions(costs, self.restrictions)
        if not self.query.allow_reversal and len(day_graph.turns):
            costs = costs.copy()
            costs[day_graph.turns] = inf
        return np.where(day_graph.entering(self.avoided), inf, costs) if self.avoided else costs

    def _with_restrictions(self, costs: Costs, restrictions: Restrictions) -> Costs:
        """Add lost time and closures. On a shortest route, lost time only breaks ties, as between two tracks."""
        effects, costs = restrictions.effects(self.day_graph), costs.copy()
        lost = effects.lost_hours(self.day_graph, max(self.top_speed or inf, 1))
        if self.query.by == "fastest":
            np.add.at(costs, effects.arcs, lost * _USUAL_SPEED)
        else:
            np.add.at(costs, effects.arcs, _TIE_BREAK * lost / self.day_graph.arcs["km"][effects.arcs])
        costs[effects.closed] = inf
        return costs

    def _base_costs(self) -> Costs:
        arcs = self.day_graph.arcs
        costs = self.day_graph.preferring(self._measure(arcs, self.top_speed))
        against = np.where(arcs["against"], inf if self.query.direction == "normal" else _TIE_BREAK, 0)
        return np.asarray(costs + _TIE_BREAK * (2 + 1 / arcs["speed"]) + against)

    def _measure(self, arcs: Arcs, top_speed: float | None) -> Costs:
        costs: Costs = arcs["km"]
        if self.query.by == "fastest":
            costs = costs * _USUAL_SPEED / np.clip(arcs["speed"], None, max(top_speed or inf, 1))
        return costs

    def search(self, costs: Costs, *, is_narrowed: bool = False) -> ArcPath | None:
        """Find the cheapest path. The costs may be higher than `costs()`, but not lower.

        `is_narrowed` says that they already close all but a few arcs, so that a corridor would save nothing.
        """
        checkpoint()
        day_graph = self.day_graph
        if not all(stop in day_graph.nodes for stop in self.stops):
            return None
        points = [self.point(stop) for stop in self.stops]
        likely = 20 + _USUAL_DETOUR * sum(map(straight_km, points, points[1:]))
        stops = [day_graph.nodes[stop] for stop in self.stops]
        path = self._in_corridor(costs, stops) if likely > _MIN_CORRIDOR_KM and not is_narrowed else None
        path = path or cheapest_path(day_graph, costs, stops, likely)
        if path and not self.query.allow_reversal and turns_back(day_graph, path):
            return path_without_turning_back(day_graph, costs, stops)
        return path

    def _in_corridor(self, costs: Costs, stops: Sequence[int]) -> ArcPath | None:
        """Return the cheapest path of all, if the corridor has any."""
        if (corridor := self._corridor) is None:
            return None
        for widening in _WIDENINGS if corridor.lower_bound < inf else ():
            width = corridor.slack + widening * corridor.lower_bound + _TIE_MARGIN
            if path := self._within(corridor, width, costs, stops):
                # Only a path through a node with a smaller detour than this one's can be cheaper.
                excess = costs[path].sum() - corridor.lower_bound
                return path if excess <= width else self._within(corridor, excess, costs, stops)
        return None

    def _within(self, corridor: Corridor, width: float, costs: Costs, stops: Sequence[int]) -> ArcPath | None:
        return cheapest_path(self.day_graph, costs, stops, within=corridor.nodes_within(width + _TIE_MARGIN))

    @cached_property
    def _corridor(self) -> Corridor | None:
        day_graph, by = self.day_graph, self.query.by
        stops = [day_graph.nodes[stop] for stop in self.stops]
        if isinstance(day_graph, TrackGraph):
            # A train may pass a via point beside its stops, and the bounds hold only from stop to stop.
            if any(stop in day_graph.sites for stop in self.stops[1:-1]):
                return None
            return skeleton_of(day_graph, by, lambda: self._measure(day_graph.arcs, None)).corridor(
                day_graph, stops
            )
        graph, skeletons = self.snapshot.graph, self.snapshot.skeletons
        if by not in skeletons:
            arcs = graph.arcs.compress(graph.arcs["forward"])
            skeletons[by] = ContractedGraph(
                len(graph.nodes), arcs["tail"], arcs["head"], self._measure(arcs, None)
            )
        corridor = skeletons[by].corridor(stops)
        return (
            replace(corridor, detours=corridor.detours[day_graph.owners]) if day_graph.junctions else corridor
        )


def straight_km(one: RoutePoint, other: RoutePoint) -> float:
    """Return the approximate straight-line distance, or infinity without both positions."""
    if one.latitude is None or one.longitude is None or other.latitude is None or other.longitude is None:
        return inf
    east = (one.longitude - other.longitude) * cos(radians((one.latitude + other.latitude) / 2))
    return KM_PER_DEGREE * hypot(one.latitude - other.latitude, east)
