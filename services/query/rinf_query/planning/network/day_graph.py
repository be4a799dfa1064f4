"""The graph as it can be run on one day, in the form that the search takes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rinf_query.planning.network.elements import ClosedTracks, GraphPoint, GraphSection, GraphTrack
from rinf_query.planning.network.graph import NetworkGraph
from rinf_query.planning.network.junctions import describes_connections, moves_at

Costs = NDArray[np.float64]
"""One cost for each arc of a `DayGraph`. An infinite cost closes the arc."""
Numbers = NDArray[np.integer[Any]]


class DayGraph:
    """The arcs valid on a day. At a point with connections, each arc has a node of its own, and moves join those.

    The edges of the search are the arcs, then the moves. Without a day, all arcs count and no connections.
    """

    def __init__(
        self,
        graph: NetworkGraph,
        day: date | None,
        datasets: frozenset[str],
        *,
        connections: bool = True,
        without: NDArray[np.bool_] | None = None,
        closed: ClosedTracks = frozenset(),
    ) -> None:
        self.graph, self.day, self.datasets = graph, day, datasets
        self._reduced = {point: point.without(tracks) for point, tracks in closed}
        self.nodes = graph.nodes
        """The number of each point that a route can reach, by its node ID."""
        included = graph.arcs["tail"] != graph.arcs["head"]
        if without is not None:
            included &= ~without
        if day:
            included &= (graph.arcs["first_day"] <= day.toordinal()) & (
                day.toordinal() <= graph.arcs["last_day"]
            )
        if datasets:
            included &= np.isin(graph.arcs["dataset"], [graph.dataset_numbers.get(n, -1) for n in datasets])
        self.arcs = graph.arcs if included.all() else graph.arcs.compress(included)
        self.size = len(graph.nodes)
        self.tails, self.heads = self.arcs["tail"].copy(), self.arcs["head"].copy()
        self._first_leaving = np.searchsorted(self.tails, np.arange(self.size + 1))
        self.moves: dict[tuple[int, int], tuple[str, ...]] = {}
        self.junctions: dict[int, tuple[list[int], list[int]]] = {}
        """The arriving and the leaving arcs of each node that has connections."""
        if day and connections:
            self._split_junctions(day)
        self.owners = np.arange(self.size)
        """The point of each of these search nodes."""
        if self.junctions:
            self.owners[self.tails[: len(self.arcs)]] = self.arcs["tail"]
            self.owners[self.heads[: len(self.arcs)]] = self.arcs["head"]
        carried = np.concatenate([np.arange(len(self.arcs)), np.full(len(self.moves), -1)])
        self.index_edges(self.tails, self.heads, carried)
        self.turns: Numbers = np.empty(0, np.intp)
        """The arcs that are reversals."""
        self.is_run = np.zeros(len(self.arcs), bool)
        """Whether each arc runs along a linear element."""
        self.cached_costs: dict[tuple[str, str], Costs] = {}
        """The costs of plain queries, which are the same for everyone."""

    def index_edges(self, tails: Numbers, heads: Numbers, carried: Numbers) -> None:
        """Set the edges of the search, with the arc that each carries, or -1 for a move."""
        self.tails, self.heads = tails.astype(np.int32, copy=False), heads.astype(np.int32, copy=False)
        self.order = np.argsort(self.tails, kind="stable")
        self.offsets = np.searchsorted(self.tails[self.order], np.arange(self.size + 1)).astype(np.int32)
        self.neighbours, self.carried = self.heads[self.order], carried[self.order]
        self._edges_are_arcs = bool(np.array_equal(self.carried, np.arange(len(self.arcs))))

    def weights(self, costs: Costs) -> Costs:
        """Return the cost of each edge, in the order of `neighbours`."""
        return costs if self._edges_are_arcs else np.append(costs, 0.0)[self.carried]

    def preferring(self, costs: Costs) -> Costs:
        """Raise the costs of the arcs that a route should take only for a reason."""
        return costs

    def entering(self, ids: Iterable[str]) -> NDArray[np.bool_]:
        """Return which arcs lead into any of the points."""
        return np.isin(self.arcs["head"], [self.nodes.get(id, -1) for id in ids])

    def arcs_of_section(self, key: tuple[str, ...]) -> Iterator[int]:
        """Yield the arcs of a section, given by its dataset and identity."""
        graph, (dataset, _, start, end) = self.graph, key
        for node in {graph.nodes.get(graph.node_id(dataset, id)) for id in (start, end)}:
            for arc in () if node is None else self.leaving(node):
                section = graph.sections[self.arcs["section"].item(arc)]
                if (section.dataset, *section.identity) == key:
                    yield arc

    def share_of_track(self, arc: int) -> float:
        """Return how much of its section's track an arc covers."""
        return 1

    def track_of(self, arc: int) -> tuple[GraphSection, GraphTrack]:
        section = self.graph.sections[self.arcs["section"][arc]]
        return section, section.tracks[self.arcs["track"][arc]]

    def leaving(self, node: int) -> range:
        return range(self._first_leaving[node], self._first_leaving[node + 1])

    def departures(self, node: int) -> list[int]:
        return self.tails[self.junctions[node][1]].tolist() if node in self.junctions else [node]

    def arrivals(self, node: int) -> list[int]:
        return self.heads[self.junctions[node][0]].tolist() if node in self.junctions else [node]

    def passing(self, node: int) -> list[int]:
        """Return the search nodes at which a train has come to a point that it need not stop at."""
        return self.arrivals(node)

    def point(self, node_id: str, dataset: str | None = None) -> GraphPoint | None:
        """Return the best description of a point: one that is valid on the day, and then that of the dataset."""
        points = self.descriptions(node_id)
        if len(points) == 1:
            return points[0]
        return max(points, key=lambda p: (self.includes(p), p.dataset == dataset), default=None)

    def descriptions(self, node_id: str) -> Sequence[GraphPoint]:
        """Return a point's descriptions, without the tracks that are closed."""
        points = self.graph.descriptions(node_id)
        return [self._reduced.get(each, each) for each in points] if self._reduced else points

    def includes(self, point: GraphPoint) -> bool:
        is_valid = self.day is None or point.valid.covers(self.day)
        return is_valid and (not self.datasets or point.dataset in self.datasets)

    def _split_junctions(self, day: date) -> None:
        described: dict[int, list[GraphPoint]] = defaultdict(list)
        for key in sorted(self.graph.junctions):
            for point in self.graph.points[key]:
                node = self.graph.nodes.get(self.graph.node_id(point.dataset, point.id))
                if node is not None and self.includes(point) and describes_connections(point, day):
                    described[node].append(self._reduced.get(point, point))
        self.junctions = {node: ([], list(self.leaving(node))) for node in described}
        for arc in np.flatnonzero(np.isin(self.heads, list(described))).tolist():
            self.junctions[self.heads[arc]][0].append(arc)
        for node, (arriving, leaving) in self.junctions.items():
            for ends, arcs in ((self.heads, arriving), (self.tails, leaving)):
                ends[arcs] = np.arange(self.size, self.size + len(arcs))
                self.size += len(arcs)
            tracks_in, tracks_out = (
                {arc: self.track_of(arc) for arc in arcs} for arcs in (arriving, leaving)
            )
            for arc, onward, tracks in moves_at(described[node], day, tracks_in, tracks_out):
                self.moves[arc, onward] = tracks
        entries, exits = [arc for arc, _ in self.moves], [onward for _, onward in self.moves]
        self.tails, self.heads = (
            np.concatenate([self.tails, self.heads[entries]]),
            np.concatenate([self.heads, self.tails[exits]]),
        )
