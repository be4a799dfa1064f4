"""Cheapest paths through a layout. A path is a list of arcs."""

from collections.abc import Callable, Iterator, Sequence
from math import inf

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, dijkstra

from rinf_query.planning.network.day_graph import Costs, Layout

Path = list[int]
_SPARE_ATTEMPTS = 4


def cheapest_path(layout: Layout, costs: Costs, stops: Sequence[int], likely: float = inf) -> Path | None:
    """Through the stops in order. `likely` is a guess at the cost: it saves time and never changes the answer."""
    weights = _weights(layout, costs)
    starts = dict.fromkeys(layout.departures(stops[0]), 0.0)
    trees = []
    for stop in stops[1:]:
        matrix, ends = _matrix(layout, weights, starts), layout.arrivals(stop)
        for limit in dict.fromkeys([likely, inf]):
            distances, tree = dijkstra(matrix, indices=layout.size, return_predecessors=True, limit=limit)
            starts = {end: distances[end] for end in ends if distances[end] < inf}
            if len(starts) == len(ends):
                break
        if not starts:
            return None
        trees.append(tree)
    nodes = [min(starts, key=starts.__getitem__)]
    for tree in reversed(trees):
        while (previous := tree.item(nodes[-1])) != layout.size:
            nodes.append(previous)
    edges = _cheapest_edges(layout, weights, np.array(nodes[::-1]))
    path: Path = edges[edges < len(layout.arcs)].tolist()
    return path


def reachable(layout: Layout, node: int) -> NDArray[np.int32]:
    matrix = _matrix(layout, np.ones(len(layout.order)), {})
    return np.asarray(breadth_first_order(matrix, node, return_predecessors=False))


def other_paths(
    layout: Layout, costs: Costs, best: Path, wanted: int, search: Callable[[Costs], Path | None]
) -> Iterator[Path]:
    """Paths through other points, found by making the known ones dearer and dearer."""
    if not wanted:
        return
    tails, heads = layout.arcs["tail"].astype(np.int64), layout.arcs["head"]
    hops = tails * layout.size + heads
    seen, path, costs = {tuple(hops[best])}, best, costs.copy()
    for attempt in range(wanted + _SPARE_ATTEMPTS):
        costs[np.isin(hops, hops[path])] *= 1.3 + attempt / 2
        path = search(costs) or best
        if tuple(hops[path]) not in seen:
            seen.add(tuple(hops[path]))
            yield path
            if len(seen) > wanted:
                return


def _weights(layout: Layout, costs: Costs) -> Costs:
    return np.concatenate([costs, np.zeros(len(layout.moves))])[layout.order] if layout.junctions else costs


def _matrix(layout: Layout, weights: Costs, starts: dict[int, float]) -> csr_array:
    """With one more node, from which an edge leads to each start at what it has cost to get there."""
    return csr_array(
        (
            np.concatenate([weights, list(starts.values())]),
            np.concatenate([layout.neighbours, np.fromiter(starts, np.int32)]),
            np.append(layout.offsets, np.int32(len(weights) + len(starts))),
        ),
        shape=(layout.size + 1, layout.size + 1),
    )


def _cheapest_edges(layout: Layout, weights: Costs, nodes: NDArray[np.intp]) -> NDArray[np.intp]:
    """From each node to the next. Among equals, the first."""
    firsts = layout.offsets[nodes[:-1]]
    counts = layout.offsets[nodes[:-1] + 1] - firsts
    starts = np.cumsum(counts) - counts
    steps = np.repeat(np.arange(len(counts)), counts)
    leaving = (firsts - starts)[steps] + np.arange(len(steps))
    costs = np.where(layout.neighbours[leaving] == nodes[1:][steps], weights[leaving], inf)
    return np.asarray(layout.order[leaving[np.lexsort((costs, steps))[starts]]])
