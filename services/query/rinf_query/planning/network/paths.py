"""Cheapest paths through a `DayGraph`. A path is a list of arcs."""

from collections.abc import Callable, Iterator, Sequence
from math import inf

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, dijkstra

from rinf_query.planning.network.day_graph import Costs, DayGraph

ArcPath = list[int]
_EXTRA_ATTEMPTS = 4


def cheapest_path(graph: DayGraph, costs: Costs, stops: Sequence[int], likely: float = inf) -> ArcPath | None:
    """Find the cheapest path through the stops in order. `likely`, a guess at the cost, affects only the speed."""
    weights = _weights(graph, costs)
    starts = dict.fromkeys(graph.departures(stops[0]), 0.0)
    trees = []
    for stop in stops[1:]:
        matrix, ends = _matrix(graph, weights, starts), graph.arrivals(stop)
        for limit in dict.fromkeys([likely, inf]):
            distances, tree = dijkstra(matrix, indices=graph.size, return_predecessors=True, limit=limit)
            starts = {end: distances[end] for end in ends if distances[end] < inf}
            if len(starts) == len(ends):
                break
        if not starts:
            return None
        trees.append(tree)
    nodes = [min(starts, key=starts.__getitem__)]
    for tree in reversed(trees):
        while (previous := tree.item(nodes[-1])) != graph.size:
            nodes.append(previous)
    edges = _cheapest_edges(graph, weights, np.array(nodes[::-1]))
    path: ArcPath = edges[edges < len(graph.arcs)].tolist()
    return path


def reachable(graph: DayGraph, node: int) -> NDArray[np.int32]:
    matrix = _matrix(graph, np.ones(len(graph.order)), {})
    return np.asarray(breadth_first_order(matrix, node, return_predecessors=False))


def alternative_paths(
    graph: DayGraph, costs: Costs, best: ArcPath, wanted: int, search: Callable[[Costs], ArcPath | None]
) -> Iterator[ArcPath]:
    """Yield paths through other points, found by raising the cost of the known ones again and again."""
    if not wanted:
        return
    tails, heads = graph.arcs["tail"].astype(np.int64), graph.arcs["head"]
    hops = tails * graph.size + heads
    seen, path, costs = {tuple(hops[best])}, best, costs.copy()
    for attempt in range(wanted + _EXTRA_ATTEMPTS):
        costs[np.isin(hops, hops[path])] *= 1.3 + attempt / 2
        path = search(costs) or best
        if tuple(hops[path]) not in seen:
            seen.add(tuple(hops[path]))
            yield path
            if len(seen) > wanted:
                return


def _weights(graph: DayGraph, costs: Costs) -> Costs:
    return np.concatenate([costs, np.zeros(len(graph.moves))])[graph.order] if graph.junctions else costs


def _matrix(graph: DayGraph, weights: Costs, starts: dict[int, float]) -> csr_array:
    """Build the adjacency matrix, with an extra source node whose edge to each start has the cost so far."""
    return csr_array(
        (
            np.concatenate([weights, list(starts.values())]),
            np.concatenate([graph.neighbours, np.fromiter(starts, np.int32)]),
            np.append(graph.offsets, np.int32(len(weights) + len(starts))),
        ),
        shape=(graph.size + 1, graph.size + 1),
    )


def _cheapest_edges(graph: DayGraph, weights: Costs, nodes: NDArray[np.intp]) -> NDArray[np.intp]:
    """Return the cheapest edge from each node to the next, and among equals the first."""
    firsts = graph.offsets[nodes[:-1]]
    counts = graph.offsets[nodes[:-1] + 1] - firsts
    starts = np.cumsum(counts) - counts
    steps = np.repeat(np.arange(len(counts)), counts)
    leaving = (firsts - starts)[steps] + np.arange(len(steps))
    costs = np.where(graph.neighbours[leaving] == nodes[1:][steps], weights[leaving], inf)
    return np.asarray(graph.order[leaving[np.lexsort((costs, steps))[starts]]])
