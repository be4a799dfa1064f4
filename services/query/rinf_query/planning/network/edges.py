"""The edges of a search with their costs, as a sparse matrix takes them."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import Self

import numpy as np
from scipy.sparse import csr_array

from rinf_query.planning.network.day_graph import Costs, DayGraph, Numbers


@dataclass(frozen=True)
class Edges:
    offsets: Numbers
    neighbours: Numbers
    weights: Costs
    carried: Numbers
    """The arc of each edge, or -1 for a move."""
    numbers: Numbers | None = None
    """For a part of a graph: its number for each node of the whole. All that it leaves out have its last."""

    @classmethod
    def of(cls, graph: DayGraph, costs: Costs) -> Self:
        return cls(graph.offsets, graph.neighbours, graph.weights(costs), graph.carried)

    @classmethod
    def among(cls, graph: DayGraph, costs: Costs, nodes: Numbers) -> Self:
        """Keep the edges that leave some nodes. The search then takes no time for the rest of the graph."""
        numbers = np.full(graph.size, len(nodes), np.int32)
        numbers[nodes] = np.arange(len(nodes))
        leaving, offsets, _ = ranges_of(graph.offsets, nodes)
        carried = graph.carried[leaving]
        offsets = np.append(offsets, [len(leaving)] * 2).astype(np.int32)
        weights = np.where(carried >= 0, costs[carried], 0)
        return cls(offsets, numbers[graph.neighbours[leaving]], weights, carried, numbers)

    @property
    def size(self) -> int:
        return len(self.offsets) - 1

    def numbered(self, nodes: Sequence[int]) -> list[int]:
        if self.numbers is None:
            return list(nodes)
        return [number for number in self.numbers[list(nodes)].tolist() if number < self.size - 1]

    def matrix(self, starts: dict[int, float]) -> csr_array:
        """Build the adjacency matrix, with an extra source node whose edge to each start has the cost so far."""
        return csr_array(
            (
                np.concatenate([self.weights, list(starts.values())]),
                np.concatenate([self.neighbours, np.fromiter(starts, np.int32)]),
                np.append(self.offsets, np.int32(len(self.weights) + len(starts))),
            ),
            shape=(self.size + 1, self.size + 1),
        )

    def cheapest(self, nodes: Numbers) -> Numbers:
        """Return the cheapest edge from each node to the next, and among equals the first."""
        leaving, starts, steps = ranges_of(self.offsets, nodes[:-1])
        costs = np.where(self.neighbours[leaving] == nodes[1:][steps], self.weights[leaving], inf)
        return leaving[np.lexsort((costs, steps))[starts]]


def ranges_of(offsets: Numbers, nodes: Numbers) -> tuple[Numbers, Numbers, Numbers]:
    """Return the entries of some rows of a sparse table, where each row starts among them, and the row of each."""
    firsts = offsets[nodes]
    counts = offsets[nodes + 1] - firsts
    starts = np.cumsum(counts) - counts
    steps = np.repeat(np.arange(len(counts)), counts)
    return (firsts - starts)[steps] + np.arange(len(steps)), starts, steps
