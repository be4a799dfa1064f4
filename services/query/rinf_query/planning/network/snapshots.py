"""The graph at one set of dataset versions."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from threading import Lock
from typing import NamedTuple
from uuid import UUID

from rinf_query.planning.network.contracted_graph import ContractedGraph
from rinf_query.planning.network.day_graph import DayGraph
from rinf_query.planning.network.elements import PointOrSection
from rinf_query.planning.network.graph import NetworkGraph
from rinf_query.planning.query import Measure

_MAX_DAY_GRAPHS = 3

Elements = dict[str, tuple[PointOrSection, ...]]
"""A dataset's descriptions, by encoded identity."""


class DatasetVersion(NamedTuple):
    number: int
    submission: UUID | None = None
    """Distinguishes it from the same number on another log, after a rebuild."""


@dataclass(frozen=True, eq=False)
class NetworkSnapshot:
    versions: Mapping[str, DatasetVersion] = field(default_factory=dict)
    elements: Mapping[str, Elements] = field(default_factory=dict)
    graph: NetworkGraph = field(default_factory=NetworkGraph)
    skeletons: dict[Measure, ContractedGraph] = field(default_factory=dict)
    """The contracted graphs, each built when a long route first needs it."""
    _day_graphs: dict[tuple[date, frozenset[str]], DayGraph] = field(default_factory=dict)
    _lock: Lock = field(default_factory=Lock)

    def day_graph(self, day: date, datasets: frozenset[str]) -> DayGraph:
        with self._lock:
            day_graph = self._day_graphs.pop((day, datasets), None) or DayGraph(self.graph, day, datasets)
            self._day_graphs[day, datasets] = day_graph
            if len(self._day_graphs) > _MAX_DAY_GRAPHS:
                del self._day_graphs[next(iter(self._day_graphs))]
            return day_graph

    def at(
        self, versions: Mapping[str, DatasetVersion], changed: Mapping[str, Elements]
    ) -> "NetworkSnapshot":
        """Derive a snapshot. `changed` has all elements of each changed dataset, unchanged ones as the same objects."""
        elements = {name: changed[name] if name in changed else self.elements[name] for name in versions}
        gone: list[PointOrSection] = []
        new: list[PointOrSection] = []
        for name in sorted({*changed, *(self.versions.keys() - versions.keys())}):
            before, after = self.elements.get(name, {}), elements.get(name, {})
            gone += [each for key, held in before.items() if after.get(key) is not held for each in held]
            new += [each for key, held in after.items() if before.get(key) is not held for each in held]
        return NetworkSnapshot(versions, elements, self.graph.changed(gone, new))
