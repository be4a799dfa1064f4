"""Lower bounds between the points of a track-level graph, so that a long search can keep to a corridor.

Without the nodes at stops, the graph falls into cells, such as a section's track with the throats at its ends. Every
path through a cell enters it from a stop, so a cell matters only if one of those points does.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import inf
from weakref import WeakKeyDictionary

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from rinf_query.planning.network.contracted_graph import Corridor, cheapest_links
from rinf_query.planning.network.day_graph import Costs, Numbers
from rinf_query.planning.network.edges import ranges_of
from rinf_query.planning.network.tracks.track_graph import TrackGraph

_MAX_ENTRIES = 16
"""A cell that is entered from more points is taken to have no length."""

_SLACK_KM, _SLACK_SHARE = 10, 0.02
"""What reversals and the choice of tracks usually add to the lower bound."""

_Links = tuple[Numbers, Numbers, Costs]


@dataclass(frozen=True)
class _PlaceCorridor(Corridor):
    """Its detours are those of places, each with many search nodes."""

    offsets: Numbers
    nodes: Numbers
    ends: Numbers
    """The calls at the stops. No other route passes them, so they belong to no place."""

    def nodes_within(self, width: float) -> Numbers:
        entries, _, _ = ranges_of(self.offsets, super().nodes_within(width))
        return np.append(self.nodes[entries], self.ends)


class TrackSkeleton:
    def __init__(self, graph: TrackGraph, costs: Costs) -> None:
        self._size, count = graph.size, len(graph.nodes)
        self._owners = owners = _owners(graph)
        self._tails, self._heads = tails, heads = graph.tails[graph.order], graph.neighbours
        self._weights = weights = graph.weights(costs)
        from_point, to_point = owners[tails] >= 0, owners[heads] >= 0
        self._inner, self._exits = ~from_point & ~to_point, ~from_point & to_point
        inner = self._inner
        joined = coo_array((np.ones(inner.sum()), (tails[inner], heads[inner])), shape=(graph.size,) * 2)
        self._cell_count, cells = connected_components(joined, directed=False)
        self._cells = cells.astype(np.intp)

        entries = np.flatnonzero(from_point & ~to_point)
        pairs, numbers = np.unique(
            self._cells[heads[entries]] * count + owners[tails[entries]], return_inverse=True
        )
        entered, self._sources = pairs // count, pairs % count
        distinct, self._firsts, counts = np.unique(entered, return_index=True, return_counts=True)
        turns = np.arange(len(pairs)) - np.repeat(self._firsts, counts)
        is_large = np.repeat(counts > _MAX_ENTRIES, counts)
        turns[is_large] = 0

        direct = from_point & to_point
        links: list[_Links] = [(owners[tails[direct]], owners[heads[direct]], weights[direct])]
        first_sources = np.repeat(self._sources[self._firsts], counts)
        links.append((first_sources[is_large], self._sources[is_large], np.zeros(is_large.sum())))
        for turn in range(turns.max(initial=-1) + 1):
            sources = np.full(self._cell_count, -1)
            sources[entered[turns == turn]] = self._sources[turns == turn]
            links.append(self._through_cells(entries[turns[numbers] == turn], sources))
        ones, others, lengths = cheapest_links(count, *map(np.concatenate, zip(*links, strict=True)))
        both_ways = np.hstack([[ones, others], [others, ones]]).astype(np.int32)
        self._matrix = csr_array((np.tile(lengths, 2), tuple(both_ways)), shape=(count, count))

        # A place is a point, or after those a cell. The last holds the nodes that no route passes through.
        places = np.full(self._cell_count, count + len(distinct))
        places[distinct] = count + np.arange(len(distinct))
        places = np.where(owners >= 0, owners, places[self._cells])
        self._is_end = graph.route_ends()
        places[self._is_end] = count + len(distinct)
        self._nodes = np.argsort(places, kind="stable").astype(np.int32)
        self._offsets = np.searchsorted(places[self._nodes], np.arange(count + len(distinct) + 1))
        del self._owners, self._tails, self._heads, self._weights, self._inner, self._exits, self._cells

    def corridor(self, graph: TrackGraph, stops: Sequence[int]) -> Corridor:
        away = dict(zip(stops, dijkstra(self._matrix, indices=list(stops)), strict=True))
        lower_bound = float(sum(away[start][end] for start, end in pairwise(stops)))
        if lower_bound == inf:
            return Corridor(inf, 0, np.empty(0))
        of_points = np.min(
            [away[start] + away[end] - away[start][end] for start, end in pairwise(stops)], axis=0
        )
        of_cells = np.minimum.reduceat(of_points[self._sources], self._firsts)
        slack, detours = _SLACK_KM + _SLACK_SHARE * lower_bound, np.append(of_points, of_cells)
        ends = np.array([*graph.end_nodes(stops[0]), *graph.end_nodes(stops[-1])], np.int32)
        return _PlaceCorridor(
            lower_bound, slack, detours, self._offsets, self._nodes, np.unique(ends[self._is_end[ends]])
        )

    def _through_cells(self, entries: Numbers, sources: Numbers) -> _Links:
        """Return the links from one point of each cell, given by its edges into the cell, to those beyond it."""
        inner, exits, size = self._inner, self._exits, self._size
        starts = np.full(size, inf)
        np.minimum.at(starts, self._heads[entries], self._weights[entries])
        entered = np.flatnonzero(starts < inf)
        tails = np.concatenate([self._tails[inner], np.full(len(entered), size)])
        heads = np.concatenate([self._heads[inner], entered]).astype(np.int32)
        offsets = np.searchsorted(tails, np.arange(size + 2)).astype(np.int32)
        weights = np.concatenate([self._weights[inner], starts[entered]])
        distances = dijkstra(csr_array((weights, heads, offsets), shape=(size + 1, size + 1)), indices=size)
        last, costs = self._tails[exits], distances[self._tails[exits]] + self._weights[exits]
        found = costs < inf
        return sources[self._cells[last[found]]], self._owners[self._heads[exits][found]], costs[found]


_skeletons: WeakKeyDictionary[TrackGraph, dict[str, TrackSkeleton]] = WeakKeyDictionary()


def skeleton_of(graph: TrackGraph, measure: str, costs: Callable[[], Costs]) -> TrackSkeleton:
    """Return the graph's skeleton for a measure. It is built when a long route first needs it."""
    built = _skeletons.setdefault(graph, {})
    if measure not in built:
        built[measure] = TrackSkeleton(graph, costs())
    return built[measure]


def _owners(graph: TrackGraph) -> Numbers:
    """Return the point of each search node that is at a stop or between whole sections, and -1 for the others."""
    owners = np.full(graph.size, -1)
    owners[: len(graph.owners)] = graph.owners
    for id, nodes in graph.stopping():
        owners[nodes] = graph.nodes[id]
    return owners
