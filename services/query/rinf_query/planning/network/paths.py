"""Cheapest paths through a `DayGraph`. A path is a list of arcs."""

from collections.abc import Callable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import count, groupby
from math import inf

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import breadth_first_order, dijkstra

from rinf_chassis.admission import checkpoint
from rinf_query.planning.network.day_graph import Costs, DayGraph, Numbers
from rinf_query.planning.network.edges import Edges

ArcPath = list[int]
_EXTRA_ATTEMPTS = 4
_State = tuple[int, int, tuple[int, bool, bool] | None]
"""The stops reached, the search node, and the last section: its direction, and whether all since were runs."""


def cheapest_path(
    graph: DayGraph,
    costs: Costs,
    stops: Sequence[int],
    likely: float = inf,
    within: Numbers | None = None,
) -> ArcPath | None:
    """Find the cheapest path through the stops in order. `likely`, a guess at the cost, affects only the speed.

    `within` lists the search nodes that it may pass.
    """
    edges = Edges.of(graph, costs) if within is None else Edges.among(graph, costs, within)
    starts = dict.fromkeys(edges.numbered(graph.departures(stops[0])), 0.0)
    trees = []
    for stage, stop in enumerate(stops[1:], 2):
        is_last = stage == len(stops)
        matrix, ends = (
            edges.matrix(starts),
            edges.numbered((graph.arrivals if is_last else graph.passing)(stop)),
        )
        for limit in dict.fromkeys([likely, inf]):
            distances, tree = dijkstra(matrix, indices=edges.size, return_predecessors=True, limit=limit)
            starts = {end: distances[end] for end in ends if distances[end] < inf}
            if len(starts) == len(ends) or (starts and is_last):
                break
        if not starts:
            return None
        trees.append(tree)
    nodes = [min(starts, key=starts.__getitem__)]
    for tree in reversed(trees):
        while (previous := tree.item(nodes[-1])) != edges.size:
            nodes.append(previous)
    arcs = edges.carried[edges.cheapest(np.array(nodes[::-1]))]
    path: ArcPath = arcs[arcs >= 0].tolist()
    return path


def path_without_turning_back(graph: DayGraph, costs: Costs, stops: Sequence[int]) -> ArcPath | None:
    """Find the cheapest path that never `turns_back`. Far slower than the plain search."""
    edges, arcs, is_run = Edges.of(graph, costs), graph.arcs, graph.is_run
    goals = [*(set(graph.passing(stop)) for stop in stops[1:-1]), set(graph.arrivals(stops[-1]))]
    came_by: dict[_State, tuple[_State | None, int]] = {}
    waiting: list[tuple[float, int, _State, _State | None, int]] = []
    serials = count()
    for node in graph.departures(stops[0]):
        heappush(waiting, (0.0, next(serials), (0, node, None), None, -1))
    while waiting:
        cost, _, state, before, arc = heappop(waiting)
        if state in came_by:
            continue
        checkpoint()
        came_by[state] = before, arc
        stage, node, section = state
        if stage == len(goals):
            return _traced(came_by, state)
        if node in goals[stage]:
            heappush(waiting, (cost, next(serials), (stage + 1, node, section), state, -1))
        for edge in range(edges.offsets.item(node), edges.offsets.item(node + 1)):
            arc, weight, onward = edges.carried.item(edge), edges.weights.item(edge), section
            if arc >= 0 and (serial := arcs["section"].item(arc)) >= 0:
                onward = serial, arcs["forward"].item(arc), bool(is_run[arc])
                if section and section[:2] == (serial, not onward[1]) and not (section[2] and onward[2]):
                    weight = inf
            elif arc >= 0 and section and not is_run[arc]:
                onward = section[0], section[1], False
            if weight < inf:
                following = stage, edges.neighbours.item(edge), onward
                heappush(waiting, (cost + weight, next(serials), following, state, arc))
    return None


def turns_back(graph: DayGraph, path: ArcPath) -> bool:
    """Return whether the path returns on the section by which it came, other than by a loop of linear elements."""
    arcs, is_run = graph.arcs.take(path), graph.is_run[path]
    places = np.flatnonzero(arcs["section"] >= 0)
    sections, forward = arcs["section"][places], arcs["forward"][places]
    back = np.flatnonzero((sections[1:] == sections[:-1]) & (forward[1:] != forward[:-1]))
    return not all(is_run[places[each] : places[each + 1] + 1].all() for each in back)


def _traced(came_by: dict[_State, tuple[_State | None, int]], last: _State) -> ArcPath:
    arcs, state = [], came_by[last][0]
    while state is not None:
        state, arc = came_by[state]
        arcs.append(arc)
    return [arc for arc in reversed(arcs) if arc >= 0]


def reachable(graph: DayGraph, node: int) -> NDArray[np.int32]:
    matrix = Edges.of(graph, np.ones(len(graph.arcs))).matrix({})
    return np.asarray(breadth_first_order(matrix, node, return_predecessors=False))


def alternative_paths(
    graph: DayGraph, costs: Costs, best: ArcPath, wanted: int, search: Callable[[Costs], ArcPath | None]
) -> Iterator[ArcPath]:
    """Yield paths through other points, found by raising the cost of the known ones again and again."""
    if not wanted:
        return
    tails, heads = graph.arcs["tail"].astype(np.int64), graph.arcs["head"]
    hops = tails * graph.size + heads

    def course(path: ArcPath) -> tuple[int, ...]:
        """A section is many arcs on linear elements, and the arcs inside a point have no hop."""
        return tuple(hop for hop, _ in groupby(hop for hop in hops[path].tolist() if hop >= 0))

    seen, path, costs = {course(best)}, best, costs.copy()
    for attempt in range(wanted + _EXTRA_ATTEMPTS):
        costs[np.isin(hops, course(path))] *= 1.3 + attempt / 2
        path = search(costs) or best
        if course(path) not in seen:
            seen.add(course(path))
            yield path
            if len(seen) > wanted:
                return
