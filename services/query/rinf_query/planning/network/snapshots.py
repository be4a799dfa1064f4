"""The graph at one set of dataset versions."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from threading import Lock
from typing import NamedTuple
from uuid import UUID

from rinf_contracts.successions import Lineage, Succession
from rinf_query.planning.network.contracted_graph import ContractedGraph
from rinf_query.planning.network.day_graph import DayGraph
from rinf_query.planning.network.elements import ClosedTracks, GraphPoint, GraphSection, PointOrSection
from rinf_query.planning.network.graph import NetworkGraph
from rinf_query.planning.network.heap import freeze_heap
from rinf_query.planning.network.stored import StoredElement
from rinf_query.planning.network.tracks.reach import TopologyReach
from rinf_query.planning.network.tracks.region import Region
from rinf_query.planning.network.tracks.topology import DatasetTopology, joined_datasets
from rinf_query.planning.network.tracks.track_graph import TrackGraph
from rinf_query.planning.query import Measure

_MAX_DAY_GRAPHS = 4
_MAX_REGIONS_PER_DATASET = 3
_MIN_STEPS_TO_FREEZE = 20_000
_NO_LINEAGE = Lineage()

Elements = dict[str, tuple[StoredElement, ...]]
"""A dataset's descriptions, by kind and encoded identity."""
_RegionKey = tuple[tuple[DatasetTopology, int], ...]
"""Datasets that refer to each other, each with its epoch."""


class DatasetVersion(NamedTuple):
    number: int
    submission: UUID | None = None
    """Distinguishes it from the same number on another log, after a rebuild."""


@dataclass(frozen=True, eq=False)
class NetworkSnapshot:
    versions: Mapping[str, DatasetVersion] = field(default_factory=dict)
    elements: Mapping[str, Elements] = field(default_factory=dict)
    graph: NetworkGraph = field(default_factory=NetworkGraph)
    topologies: Mapping[str, DatasetTopology] = field(default_factory=dict)
    """Of the datasets that have any."""
    regions: dict[_RegionKey, Region] = field(default_factory=dict)
    """The track-level graphs last used. They pass to later snapshots, as long as their datasets do not change."""
    skeletons: dict[Measure, ContractedGraph] = field(default_factory=dict)
    """The contracted graphs, each built when a long route first needs it."""
    _day_graphs: dict[tuple[date, frozenset[str], frozenset[str], ClosedTracks], DayGraph] = field(
        default_factory=dict
    )
    _lock: Lock = field(default_factory=Lock)

    def day_graph(
        self,
        day: date,
        datasets: frozenset[str],
        start: str | None = None,
        closed: ClosedTracks = frozenset(),
    ) -> DayGraph:
        """Return the graph of a day. Given a point to start from, it leaves out the topology that is out of reach."""
        with self._lock:
            detailed = frozenset(self.topologies)
            if detailed and start is not None:
                detailed = self._reach.of(start)
            key = day, datasets, detailed & datasets if datasets else detailed, closed
            day_graph = self._day_graphs.pop(key) if key in self._day_graphs else self._build(*key)
            self._day_graphs[key] = day_graph
            if len(self._day_graphs) > _MAX_DAY_GRAPHS:
                del self._day_graphs[next(iter(self._day_graphs))]
            return day_graph

    @cached_property
    def _reach(self) -> TopologyReach:
        return TopologyReach(self.graph, self.topologies)

    def _build(
        self, day: date, datasets: frozenset[str], detailed: frozenset[str], closed: ClosedTracks
    ) -> DayGraph:
        groups = joined_datasets({name: self.topologies[name] for name in detailed})
        if not groups:
            return DayGraph(self.graph, day, datasets, closed=closed)
        known = set(self.regions.values())
        graph = TrackGraph(self.graph, day, datasets, [self._region(group, day) for group in groups], closed)
        if sum(len(region.steps) for region in graph.regions if region not in known) > _MIN_STEPS_TO_FREEZE:
            freeze_heap()
        return graph

    def _region(self, group: Sequence[DatasetTopology], day: date) -> Region:
        key = tuple((each, each.epoch(day)) for each in group)
        region = self.regions.pop(key) if key in self.regions else Region(group, day, self.graph)
        self.regions[key] = region
        for old in [other for other in self.regions if other[0][0] is group[0]][:-_MAX_REGIONS_PER_DATASET]:
            del self.regions[old]
        return region

    def at(
        self,
        versions: Mapping[str, DatasetVersion],
        changed: Mapping[str, Elements],
        successions: Mapping[str, Sequence[Succession]] | None = None,
    ) -> "NetworkSnapshot":
        """Derive a snapshot. `changed` has all elements of each changed dataset, unchanged ones as the same objects.

        `successions` has all those of each changed dataset that has any.
        """
        elements = {name: changed[name] if name in changed else self.elements[name] for name in versions}
        gone: list[PointOrSection] = []
        new: list[PointOrSection] = []
        for name in sorted({*changed, *(self.versions.keys() - versions.keys())}):
            before, after = self.elements.get(name, {}), elements.get(name, {})
            gone += _lacking(before, after)
            new += _lacking(after, before)
        topologies = {
            name: each for name, each in self.topologies.items() if name in versions.keys() - changed
        }
        for name in sorted(changed):
            topology = DatasetTopology(name, (each for held in changed[name].values() for each in held))
            if not topology.is_empty:
                topologies[name] = topology
        regions = {
            key: region
            for key, region in self.regions.copy().items()
            if all(topologies.get(each.name) is each for each, _ in key)
        }
        graph = self.graph.changed(gone, new)
        lineages = {name: each for name, each in graph.lineages.items() if name in versions.keys() - changed}
        for name, steps in (successions or {}).items():
            known = graph.lineages.get(name)
            lineages[name] = known if known and known.successions == tuple(steps) else Lineage(steps)
        if lineages != graph.lineages:
            graph = replace(graph, lineages=lineages)
        return NetworkSnapshot(versions, elements, graph, topologies, regions)

    def lineage(self, dataset: str) -> Lineage:
        return self.graph.lineages.get(dataset, _NO_LINEAGE)


def _lacking(elements: Elements, other: Elements) -> Iterator[PointOrSection]:
    """Yield the points and sections that the other elements do not hold as the same objects."""
    for key, held in elements.items():
        if other.get(key) is not held:
            yield from (each for each in held if isinstance(each, GraphPoint | GraphSection))
