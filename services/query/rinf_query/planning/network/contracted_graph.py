"""The graph contracted to its hubs: the nodes at which lines branch or end. Most nodes just lie between two.

It ignores days, directions and connections, so its costs are lower bounds. They tell a search which nodes are too far
off the way to matter.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import pairwise
from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

_Numbers = NDArray[np.intp]
_Costs = NDArray[np.float64]
_KEPT_PLACES = 64


@dataclass(frozen=True)
class Corridor:
    lower_bound: float
    """No path through the stops costs less. Infinite if there is none."""
    slack: float
    """What the paths between the stops and their hubs may add to that."""
    detours: NDArray[np.floating[Any]]
    """For each node: a path through it costs at least this much more than `lower_bound`."""

    def nodes_within(self, width: float) -> NDArray[np.integer[Any]]:
        return np.flatnonzero(self.detours <= width)


class ContractedGraph:
    """Distances between places. A place is a hub, or all nodes between two hubs."""

    def __init__(self, size: int, tails: _Numbers, heads: _Numbers, costs: _Costs) -> None:
        ones, others, costs = cheapest_links(size, tails, heads, costs)
        nodes, neighbours = np.concatenate([ones, others]), np.concatenate([others, ones])
        is_hub = np.bincount(nodes, minlength=size) != 2
        inner = ~is_hub[ones] & ~is_hub[others]
        chains = coo_array((np.ones(inner.sum()), (ones[inner], others[inner])), shape=(size, size))
        count, places = connected_components(chains, directed=False)
        self._places = places.astype(np.intp)

        direct = is_hub[ones] & is_hub[others]
        owners = self._places[np.where(is_hub[ones], others, ones)]
        self._lengths = np.bincount(owners[~direct], costs[~direct], count)

        # A ring with no hub keeps the spare number at both ends.
        spare, hubs = int(is_hub.sum()), np.cumsum(is_hub) - 1
        self._ends = np.full((2, count), spare)
        self._ends[:, self._places[is_hub]] = hubs[is_hub]
        at_end = ~is_hub[nodes] & is_hub[neighbours]
        ended, by = self._places[nodes[at_end]], hubs[neighbours[at_end]]
        order = np.argsort(ended)
        between = ended[order[::2]]
        self._ends[:, between] = by[order].reshape(-1, 2).T

        ones, others, costs = cheapest_links(
            spare + 1,
            np.concatenate([hubs[ones[direct]], self._ends[0, between]]),
            np.concatenate([hubs[others[direct]], self._ends[1, between]]),
            np.concatenate([costs[direct], self._lengths[between]]),
        )
        both_ways = np.hstack([[ones, others], [others, ones]]).astype(np.int32)
        matrix = csr_array((np.tile(costs, 2), tuple(both_ways)), shape=(spare + 1, spare + 1))
        # Many routes start or end in the same place, and this takes longer than the search in the corridor.
        self._distances = lru_cache(_KEPT_PLACES)(partial(_distances, matrix, self._ends))

    def corridor(self, stops: Sequence[int]) -> Corridor:
        places = self._places[list(stops)].tolist()
        away = {place: self._distances(place) for place in set(places)}
        lower_bound, slack, detours = 0.0, 0.0, np.full(len(self._lengths), inf)
        for start, end in pairwise(places):
            if (direct := away[start].item(end)) == inf:
                return Corridor(inf, 0, detours[self._places])
            lower_bound += direct
            slack += self._lengths.item(start) + self._lengths.item(end)
            detours = np.minimum(detours, away[start] + away[end] - direct)
        return Corridor(lower_bound, slack, detours[self._places])


def _distances(matrix: csr_array, ends: _Numbers, place: int) -> _Costs:
    """Return the distance to each place, between the nearest ends of the two."""
    to_hubs = dijkstra(matrix, indices=np.unique(ends[:, place]), min_only=True)
    return np.asarray(np.minimum(to_hubs[ends[0]], to_hubs[ends[1]]))


def cheapest_links(
    size: int, tails: _Numbers, heads: _Numbers, costs: _Costs
) -> tuple[_Numbers, _Numbers, _Costs]:
    """Return the cheapest link between each pair of different nodes, regardless of direction."""
    apart = tails != heads
    keys = (np.minimum(tails, heads).astype(np.intp) * size + np.maximum(tails, heads))[apart]
    pairs, numbers = np.unique(keys, return_inverse=True)
    cheapest = np.full(len(pairs), inf)
    np.minimum.at(cheapest, numbers, costs[apart])
    return pairs // size, pairs % size, cheapest
