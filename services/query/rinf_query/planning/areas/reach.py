"""Finds what a train can run to from a depot, on the graph and with the closures that a route search has."""

from collections.abc import Mapping
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order

from rinf_query.planning.areas.network import AreaNetwork, track_keys_of
from rinf_query.planning.network.day_graph import Numbers
from rinf_query.planning.network.tracks.steps import Call
from rinf_query.planning.network.tracks.track_graph import TrackGraph
from rinf_query.planning.routes.journeys import Journey

Severities = Mapping[str, Numbers]
"""The severity of each item, by its kind."""
_NEVER = 99
_ANY_GAUGE = -1


class Reach(NamedTuple):
    sections: NDArray[np.bool_]
    """Whether the train gets onto each section."""
    points: NDArray[np.bool_]
    """Whether its route can end at each point other than the depot, in the order of the graph's `nodes`."""


class DepotSearch:
    def __init__(self, network: AreaNetwork, journey: Journey, gauges: Numbers | None) -> None:
        """For a train of variable gauge, `gauges` has a bit for each of its gauges that each track has."""
        self._network, self._graph = network, network.day_graph
        graph, routed, depot = self._graph, network.routed, journey.stops[0]
        self._tails = graph.tails[graph.order]
        self._moves = np.flatnonzero(graph.carried < 0)
        self._is_closed = journey.costs() == inf
        departures = graph.departures(graph.nodes[depot]) if depot in graph.nodes else []
        self._starts = np.flatnonzero(np.isin(self._tails, departures) & (graph.carried >= 0))
        self._tracks = network.track_of_arc[routed]
        self._tail_ends, self._head_ends = network.tail_end[routed], network.head_end[routed]
        self._is_free = ~np.isin(network.node_of_end, list(graph.junctions))
        self._on_section = np.flatnonzero(graph.arcs["section"] >= 0)
        tracks = self._tracks
        self._ends_at = graph.arcs["head"].copy()
        if isinstance(graph, TrackGraph):
            tracks = np.searchsorted(network.track_keys.numbers, track_keys_of(graph.arcs)[self._on_section])
            self._list_sites(graph)
        self._sections = network.section_of_track[tracks]
        self._is_destination = np.zeros(len(graph.nodes), bool)
        self._is_destination[network.node_of_end[[bool(p and graph.includes(p)) for p in network.points]]] = (
            True
        )
        self._is_destination[len(network.graph.nodes) :] = True
        self._is_destination[[graph.nodes[depot]] if depot in graph.nodes else []] = False
        self._gauges: Numbers | None = None
        if gauges is not None:
            self._gauges = np.full(len(graph.arcs) + 1, _ANY_GAUGE)
            self._gauges[self._on_section] = np.where(gauges[tracks] == 0, _ANY_GAUGE, gauges[tracks])
            self._layers = int(gauges.max(initial=1)).bit_length()

    def search(self, severities: Severities, worst: int) -> Reach:
        """Search on what is no worse than `worst`."""
        graph = self._graph
        passing, leaving, ending = self._severities_of_arcs(severities)
        is_open = np.append(passing <= worst, True)[graph.carried]
        is_open[self._moves] = severities["moves"][graph.order[self._moves] - len(self._tracks)] <= worst
        starts = self._starts[is_open[self._starts] & (leaving[graph.carried[self._starts]] <= worst)]
        edges = self._taken(np.flatnonzero(is_open), starts, severities, worst)
        is_taken = np.zeros(len(graph.arcs) + 1, bool)
        is_taken[graph.carried[edges]] = True
        sections = np.zeros(len(self._network.sections), bool)
        sections[self._sections[is_taken[self._on_section]]] = True
        is_end = np.zeros(len(self._graph.nodes), bool)
        is_end[self._ends_at[is_taken[:-1] & (ending <= worst)]] = True
        return Reach(sections, is_end & self._is_destination)

    def _severities_of_arcs(self, severities: Severities) -> tuple[Numbers, Numbers, Numbers]:
        """Return that of running each arc and on through its point, of starting a route by it, and of ending one."""
        passes = np.where(self._is_free, severities["passes"], 0)
        passing = np.maximum(severities["tracks"][self._tracks], passes[self._head_ends])
        leaving, ending = severities["stops"][self._tail_ends], severities["stops"][self._head_ends]
        if isinstance(self._graph, TrackGraph):
            in_node = np.zeros(len(self._graph.nodes), np.int8)
            in_node[self._site_nodes] = severities["sites"]
            nodes, steps = self._network.node_of_end, severities["steps"].copy()
            np.maximum.at(steps, self._steps_in_sites[0], severities["sites"][self._steps_in_sites[1]])
            passing = np.append(np.maximum(passing, in_node[nodes[self._head_ends]]), steps)
            leaving = np.append(np.maximum(leaving, in_node[nodes[self._tail_ends]]), severities["calls"])
            ending = np.append(ending, np.where(self._is_arrival, severities["calls"], _NEVER))
        return np.where(self._is_closed, _NEVER, passing), leaving, ending

    def _taken(self, edges: Numbers, starts: Numbers, severities: Severities, worst: int) -> Numbers:
        """Return the open edges that the train gets to. With variable gauge, the graph has a layer for each."""
        graph, size = self._graph, self._graph.size
        layers = 1 if self._gauges is None else self._layers
        source = layers * size
        tails = np.append(self._tails[edges], np.full(len(starts), source))
        edges = np.append(edges, starts)
        heads = graph.neighbours[edges]
        if self._gauges is not None:
            in_node = np.zeros(len(self._graph.nodes) + 1, np.int8)
            np.maximum.at(in_node, self._network.node_of_end, severities["changeovers"])
            in_node[-1] = _NEVER
            may_change = in_node[np.append(graph.arcs["head"], -1)[graph.carried[edges]]] <= worst
            gauges, parts = self._gauges[graph.carried[edges]], []
            for one, other in np.ndindex(layers, layers):
                own = (gauges >> one & 1 > 0) & (may_change | (one == other))
                parts.append(
                    [edges[own], np.minimum(tails[own] + one * size, source), heads[own] + other * size]
                )
            edges, tails, heads = np.hstack(parts)
        matrix = coo_array(
            (np.ones(len(edges), bool), (tails, heads)), shape=(source + 1, source + 1)
        ).tocsr()
        is_reached = np.zeros(source + 1, bool)
        is_reached[breadth_first_order(matrix, source, return_predecessors=False)] = True
        return np.asarray(edges[is_reached[tails]])

    def _list_sites(self, graph: TrackGraph) -> None:
        first = graph.first_step
        self._site_nodes = [graph.nodes[id] for id in graph.sites]
        pairs = [
            (arc - first, number)
            for number, id in enumerate(graph.sites)
            for arc in (*graph.steps_in(id), *graph.turns_in(id))
        ]
        self._steps_in_sites = np.array(pairs, np.intp).reshape(-1, 2).T
        self._is_arrival = np.zeros(len(graph.steps), bool)
        for number, step in enumerate(graph.steps):
            if isinstance(step, Call) and step.arrives and step.stop in step.site.stops:
                self._is_arrival[number], self._ends_at[first + number] = True, graph.nodes[step.site.node]
