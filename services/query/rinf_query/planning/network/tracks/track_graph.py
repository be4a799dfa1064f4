"""The graph of one day for a register with topology: the arcs of sections that have none, then the regions' steps."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from rinf_query.planning.network.day_graph import Costs, DayGraph, Numbers
from rinf_query.planning.network.elements import ClosedTracks
from rinf_query.planning.network.graph import NetworkGraph
from rinf_query.planning.network.junctions import Junction, describes_connections, section_track
from rinf_query.planning.network.tracks.handovers import allows, gates_of, track_ends, unjoined_stops
from rinf_query.planning.network.tracks.region import Region
from rinf_query.planning.network.tracks.steps import Demands, Run, Step
from rinf_query.planning.network.tracks.survey.sites import Site, Stop

_UNPLACED_KM = 1.0
"""What a track without a place counts more than its length, beside one that has a place."""
_TRACKS_PER_SECTION = 1 << 20


class TrackGraph(DayGraph):
    """Each step is an arc, and has a node: that of having taken it. Every edge into that node carries the arc."""

    def __init__(
        self,
        graph: NetworkGraph,
        day: date,
        datasets: frozenset[str],
        regions: Sequence[Region],
        closed: ClosedTracks = frozenset(),
    ) -> None:
        lines = [line for region in regions for line in region.lines]
        placed = [line.section.serial * _TRACKS_PER_SECTION + line.number for line in lines]
        is_placed = np.isin(graph.arcs["section"] * _TRACKS_PER_SECTION + graph.arcs["track"], placed)
        super().__init__(graph, day, datasets, without=is_placed, closed=closed)
        self.regions = regions
        self.first_step, self._first_node = len(self.arcs), self.size
        self.steps: list[Step] = [step for region in regions for step in region.steps]
        starts = accumulate((len(region.steps) for region in regions), initial=self.first_step)
        self._first_arcs = dict(zip(regions, starts, strict=False))
        self.sites: dict[str, list[Site]] = defaultdict(list)
        self._calls: dict[Stop, tuple[int, int]] = {}
        self._gates = {stop: gates for region in regions for stop, gates in region.gates.items()}
        for region, first in self._first_arcs.items():
            self._calls |= {stop: (first + one, first + other) for stop, (one, other) in region.calls.items()}
            for site in region.sites:
                self.sites[site.node].append(site)
        self.nodes = dict(graph.nodes)
        for id in self.sites:
            self.nodes.setdefault(id, len(self.nodes))
        self._ids = list(self.nodes)
        self.size += len(self.steps)
        self._origins = {self.nodes[id]: self.size + number for number, id in enumerate(self.sites)}
        self.size += len(self._origins)
        self._add_arcs([line.section.serial for line in lines])
        self._add_edges(day)

    def step(self, arc: int) -> Step | None:
        """Return the step of an arc, or None for the arc of a whole section."""
        return self.steps[arc - self.first_step] if arc >= self.first_step else None

    def touches_elements(self, path: Sequence[int]) -> bool:
        """Return whether the path runs on linear elements, or on a section that has another track on them."""
        sections = self.arcs["section"][list(path)].tolist()
        return max(path) >= self.first_step or not self.placed_sections.isdisjoint(sections)

    def node_of(self, arc: int) -> int:
        return self._first_node + arc - self.first_step if arc >= self.first_step else int(self.heads[arc])

    def departures(self, node: int) -> list[int]:
        by_section = super().departures(node) if node < len(self.graph.nodes) else []
        return [*by_section, self._origins[node]] if node in self._origins else by_section

    def arrivals(self, node: int) -> list[int]:
        calls = (self._calls[stop][0] for stop in self._stops(self._ids[node]))
        return self._by_section(node) + [self.node_of(arc) for arc in calls]

    def passing(self, node: int) -> list[int]:
        return self._by_section(node) + [self.node_of(arc) for arc in self.steps_in(self._ids[node])]

    def steps_in(self, id: str) -> list[int]:
        """Return the runs that touch a point, and the calls at its stops."""
        runs = [
            first + each for region, first in self._first_arcs.items() for each in region.passing.get(id, ())
        ]
        return runs + [arc for stop in self._places(id) for arc in self._calls[stop]]

    def turns_in(self, id: str) -> list[int]:
        return [
            first + each for region, first in self._first_arcs.items() for each in region.turning.get(id, ())
        ]

    def stopping(self) -> Iterator[tuple[str, list[int]]]:
        """Yield each point with the search nodes at which a train is at one of its stops."""
        for region, first in self._first_arcs.items():
            for id, runs in region.stopping.items():
                arcs = [
                    *(first + run for run in runs),
                    *(arc for stop in self._places(id) for arc in self._calls[stop]),
                ]
                yield id, [*map(self.node_of, arcs), self._origins[self.nodes[id]]]

    def route_ends(self) -> NDArray[np.bool_]:
        """Return which search nodes only start or end a route: the origins, and the calls that hand over nothing."""
        is_end = np.zeros(self.size, bool)
        is_end[list(self._origins.values())] = True
        is_entered = np.bincount(self.heads[~is_end[self.tails]], minlength=self.size) > 0
        calls = np.array(list(self._calls.values()), np.intp).reshape(-1, 2).T
        arrivals, departures = calls + self._first_node - self.first_step
        is_end[arrivals] = self.offsets[arrivals] == self.offsets[arrivals + 1]
        is_end[departures] = ~is_entered[departures]
        return is_end

    def end_nodes(self, node: int) -> list[int]:
        """Return the search nodes by which a route starts or ends at a point's stops."""
        calls = [self.node_of(arc) for stop in self._stops(self._ids[node]) for arc in self._calls[stop]]
        return [*calls, self._origins[node]] if node in self._origins else calls

    def entering(self, ids: Iterable[str]) -> NDArray[np.bool_]:
        ids = list(ids)
        found = super().entering(ids)
        found[self.first_step :] = False
        found[[arc for id in ids for arc in self.steps_in(id)]] = True
        found[[arc for id in ids for arc in self.turns_in(id)]] = True
        return found

    def arcs_of_section(self, key: tuple[str, ...]) -> Iterator[int]:
        yield from super().arcs_of_section(key)
        for region, first in self._first_arcs.items():
            yield from (first + run for run in region.on_section.get(key, ()))

    def share_of_track(self, arc: int) -> float:
        step = self.step(arc)
        return step.metres / step.line.metres if isinstance(step, Run) and step.line else 1

    def preferring(self, costs: Costs) -> Costs:
        return np.asarray(costs * self._factors + self._surcharges)

    def _by_section(self, node: int) -> list[int]:
        return super().arrivals(node) if node < len(self.graph.nodes) else []

    def _stops(self, id: str) -> list[Stop]:
        return [stop for site in self.sites.get(id, ()) for stop in site.stops]

    def _places(self, id: str) -> list[Stop]:
        """Return a point's stops, and the places that only hand trains over."""
        stops = self._stops(id)
        return [*stops, *dict.fromkeys(gate for stop in stops for gate in self._gates.get(stop, ()))]

    def _add_arcs(self, placed_sections: list[int]) -> None:
        regions, sections = self.regions, self.arcs
        self.demands: list[Demands] = []
        """What the profile numbers after those of the sections stand for."""
        self.arcs = np.concatenate([sections, *(region.arcs for region in regions)])
        for region, first in self._first_arcs.items():
            self.arcs["profile"][first : first + len(region.steps)] += len(self.graph.profiles) + len(
                self.demands
            )
            self.demands += region.demands
        beside_placed = _UNPLACED_KM * np.isin(sections["section"], placed_sections)
        self._factors = np.concatenate([np.ones(len(sections)), *(region.factors for region in regions)])
        self._surcharges = np.concatenate([beside_placed, *(region.surcharges for region in regions)])
        self.placed_sections = frozenset(placed_sections)
        none = np.zeros(len(sections), bool)
        self.is_open_line = np.concatenate([none, *(region.is_open_line for region in regions)])
        """Whether each arc is a run that touches no point."""
        self.is_run = np.append(none, self.arcs["km"][len(sections) :] > 0)
        self.is_siding = np.concatenate([none, *(region.is_siding for region in regions)])
        self.turns = np.flatnonzero(np.concatenate([region.is_turn for region in regions])) + self.first_step

    def _add_edges(self, day: date) -> None:
        shift = self._first_node - self.first_step
        inner = np.concatenate([region.edges + first for region, first in self._first_arcs.items()])
        outer = np.array(list(self._handovers(day)), np.int32).reshape(-1, 2)
        tails = np.concatenate([inner[:, 0] + shift, outer[:, 0]])
        arcs = np.concatenate([inner[:, 1], outer[:, 1]])
        heads = arcs + shift
        is_section = arcs < self.first_step
        heads[is_section] = self.heads[arcs[is_section]]
        carried: Numbers = np.concatenate([np.arange(self.first_step), np.full(len(self.moves), -1), arcs])
        self.index_edges(np.concatenate([self.tails, tails]), np.concatenate([self.heads, heads]), carried)

    def _handovers(self, day: date) -> Iterator[tuple[int, int]]:
        """Yield the edges that the regions lack, each as the node that it leaves and the arc that it carries."""
        arriving: dict[int, list[int]] = defaultdict(list)
        heads = self.arcs["head"][: self.first_step]
        for arc in np.flatnonzero(np.isin(heads, list(self._origins))).tolist():
            arriving[heads.item(arc)].append(arc)
        for id, sites in self.sites.items():
            node = self.nodes[id]
            points = [each for each in self.descriptions(id) if self.includes(each)]
            described = [each for each in points if describes_connections(each, day)]
            junction = Junction(described, day) if described else None
            # Connections name the very tracks between which a train passes.
            gates = {} if junction else self._gates
            yield from ((self._origins[node], self._calls[stop][1]) for stop in self._stops(id))
            for stop in gates_of(self._stops(id), gates):
                arrival, departure = self._calls[stop]
                for arc in arriving.get(node, ()):
                    if allows(junction, [section_track(*self.track_of(arc))], track_ends(stop)):
                        yield self.node_of(arc), departure
                for arc in self.leaving(node) if node < len(self.graph.nodes) else ():
                    if allows(junction, track_ends(stop), [section_track(*self.track_of(arc))]):
                        yield self.node_of(arrival), arc
            for one, other in unjoined_stops(sites, gates):
                if allows(junction, track_ends(one), track_ends(other)):
                    yield self.node_of(self._calls[one][0]), self._calls[other][1]
