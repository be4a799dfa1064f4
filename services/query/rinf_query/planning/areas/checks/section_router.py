"""Finds the way over one section where tracks lie on linear elements, as a check of just that section would.

The router works on the whole graph each time, which is too slow for every section. This search has the router's
costs, and stays near the section.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from heapq import heappop, heappush
from math import inf

from rinf_compatibility import CheckOutcome
from rinf_contracts.vehicles import Train
from rinf_query.planning.checks.track_choice import LEAST_KM, PENALTIES, call_penalty
from rinf_query.planning.checks.train_router import TrainRouter
from rinf_query.planning.network.elements import GraphSection
from rinf_query.planning.network.paths import ArcPath
from rinf_query.planning.network.tracks.steps import Call, Turn
from rinf_query.planning.network.tracks.track_graph import TrackGraph
from rinf_query.planning.network.tracks.walks import divide
from rinf_query.planning.routes.journeys import Journey
from rinf_query.planning.routes.trips import Trip

_TIE = 1e-10
_MAX_TIED_PATHS = 64
_State = tuple[int, bool]
"""A search node, and whether the train has run on the section."""


class SectionRouter:
    def __init__(self, journey: Journey, train: Train) -> None:
        assert isinstance(journey.day_graph, TrackGraph)
        self._journey, self._graph, self._train = journey, journey.day_graph, train
        self._costs, self._outcome = journey.costs(), cache(TrainRouter(journey, train).outcome)
        self._call_penalty = cache(lambda call: call_penalty(train, call, journey.moment.on))
        arcs = self._graph.arcs
        self._sections, self._forward = arcs["section"], arcs["forward"]
        self._km, self._profiles = arcs["km"], arcs["profile"]

    def trips(self, section: GraphSection) -> Iterator[Trip]:
        """Yield the best route each way, from stop to stop. Where several are as good, a check may take any."""
        ends = [self._graph.graph.node_id(section.dataset, id) for id in (section.start, section.end)]
        for forward, stops in ((True, ends), (False, ends[::-1])) if ends[0] != ends[1] else ():
            for path in self._paths(section.serial, forward, *stops):
                yield Trip.on(replace(self._journey, stops=stops, restrictions=None), [path])

    def _paths(self, serial: int, forward: bool, start: str, end: str) -> list[ArcPath]:
        graph = self._graph
        in_ends = {arc for id in (start, end) for arc in (*graph.steps_in(id), *graph.turns_in(id))}

        def plain(arc: int) -> float:
            own = self._sections.item(arc)
            is_on_way = self._forward.item(arc) == forward if own == serial else own < 0 and graph.is_run[arc]
            return float(self._costs.item(arc)) if is_on_way or arc in in_ends else inf

        if not (found := self._search(serial, start, end, plain)):
            return []
        return self._search(serial, start, end, self._suiting(found[0], start, end)) or found

    def _suiting(self, path: ArcPath, start: str, end: str) -> Callable[[int], float]:
        """Return `suiting_costs`, for one arc at a time."""
        graph, on_path = self._graph, set(path)
        directed = {(self._sections.item(arc), self._forward.item(arc)) for arc in path}
        in_points = {arc for visit in divide(graph, path)[0] for arc in graph.steps_in(visit.node)}
        turning = {step.site.node for step in map(graph.step, path) if isinstance(step, Turn)}

        def cost_of(arc: int) -> float:
            step, own, cost = graph.step(arc), self._sections.item(arc), float(self._costs.item(arc))
            if isinstance(step, Turn):
                is_short = (self._train.total_length_m or 0) > step.place.room_m
                return cost + is_short * PENALTIES[CheckOutcome.UNKNOWN] if step.site.node in turning else inf
            if own >= 0:
                is_allowed = (own, self._forward.item(arc)) in directed
            else:
                is_allowed = (arc in in_points or graph.is_open_line[arc]) and not graph.is_siding[arc]
            if not (is_allowed or arc in on_path):
                return inf
            if isinstance(step, Call) and step.site.node == (end if step.arrives else start):
                cost += self._call_penalty(step)
            penalty = PENALTIES.get(self._outcome(self._profiles.item(arc)), 0)
            return cost + penalty * max(float(self._km.item(arc)), LEAST_KM)

        return cost_of

    def _search(self, serial: int, start: str, end: str, cost_of: Callable[[int], float]) -> list[ArcPath]:
        """Return cheapest paths that run on the section: enough of them to hold every arc that any holds."""
        graph = self._graph
        goals = set(graph.arrivals(graph.nodes[end]))
        costs = {(node, False): 0.0 for node in graph.departures(graph.nodes[start])}
        came_by: dict[_State, list[tuple[_State, int]]] = {state: [] for state in costs}
        waiting = sorted((0.0, state) for state in costs)
        least, last = inf, []
        while waiting and waiting[0][0] <= least + _TIE:
            cost, state = heappop(waiting)
            node, has_run = state
            if cost > costs[state]:
                continue
            if has_run and node in goals:
                least = min(least, cost)
                last.append(state)
                continue
            for edge in range(graph.offsets.item(node), graph.offsets.item(node + 1)):
                arc = graph.carried.item(edge)
                if arc < 0 or (total := cost + cost_of(arc)) == inf:
                    continue
                onward = graph.neighbours.item(edge), has_run or self._sections.item(arc) == serial
                if total < costs.get(onward, inf) - _TIE:
                    costs[onward], came_by[onward] = total, [(state, arc)]
                    heappush(waiting, (total, onward))
                elif total <= costs[onward] + _TIE and cost < costs[onward]:
                    came_by[onward].append((state, arc))
        return _covering_paths(came_by, last)


def _covering_paths(came_by: dict[_State, list[tuple[_State, int]]], last: list[_State]) -> list[ArcPath]:
    paths: list[ArcPath] = []
    seen: set[_State] = set()
    waiting: list[tuple[_State, ArcPath]] = [(state, []) for state in last]
    while waiting and len(paths) < _MAX_TIED_PATHS:
        state, rest = waiting.pop()
        while ways := came_by[state]:
            if state not in seen:
                seen.add(state)
                waiting += [(before, [arc, *rest]) for before, arc in ways[1:]]
            state, rest = ways[0][0], [ways[0][1], *rest]
        paths.append(rest)
    return paths
