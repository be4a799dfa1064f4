"""The network on all days, as arrays. A graph never changes: a new version makes a new one from the old."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rinf_compatibility import TrackProfile
from rinf_contracts.successions import Lineage
from rinf_query.planning.network.elements import GraphPoint, GraphSection, PointOrSection

ASSUMED_SPEED = 40.0
"""In km/h, for a track that states none."""

# An arc is one track, run one way.
ARC = np.dtype(
    [
        ("tail", "i4"),
        ("head", "i4"),
        ("section", "i8"),
        ("track", "i4"),
        ("dataset", "i4"),
        ("profile", "i4"),
        ("first_day", "i4"),
        ("last_day", "i4"),
        ("km", "f8"),
        ("speed", "f4"),
        ("forward", "?"),
        ("against", "?"),
    ]
)
Arcs = NDArray[Any]


@dataclass(frozen=True, eq=False)
class NetworkGraph:
    """The graph of all datasets. A node is a point's unpadded ID, so datasets join where they name the same point."""

    nodes: dict[str, int] = field(default_factory=dict)
    node_ids: list[str] = field(default_factory=list)
    dataset_numbers: dict[str, int] = field(default_factory=dict)
    profile_numbers: dict[TrackProfile | None, int] = field(default_factory=dict)
    profiles: list[TrackProfile | None] = field(default_factory=list)
    points: dict[str, tuple[GraphPoint, ...]] = field(default_factory=dict)
    """By ID without padding."""
    sections: dict[int, GraphSection] = field(default_factory=dict)
    arcs: Arcs = field(default_factory=lambda: np.empty(0, ARC))
    twins: frozenset[tuple[str, str]] = frozenset()
    """The dataset and ID of each point that differs from another only in padding. It is a node of its own."""
    junctions: frozenset[str] = frozenset()
    """The points that describe their connections."""
    lineages: Mapping[str, Lineage] = field(default_factory=dict)
    """Of the datasets that have split, joined or renamed anything."""

    def node_id(self, dataset: str, id: str) -> str:
        return id if (dataset, id) in self.twins else id.strip()

    def descriptions(self, node_id: str) -> Sequence[GraphPoint]:
        if not self.twins:
            return self.points.get(node_id, ())
        points = self.points.get(node_id.strip(), ())
        return [point for point in points if self.node_id(point.dataset, point.id) == node_id]

    def changed(self, gone: Sequence[PointOrSection], new: Sequence[PointOrSection]) -> "NetworkGraph":
        graph = self._with_points(
            [each for each in gone if isinstance(each, GraphPoint)],
            [each for each in new if isinstance(each, GraphPoint)],
        )
        removed = [each.serial for each in gone if isinstance(each, GraphSection)]
        added = [each for each in new if isinstance(each, GraphSection)]
        if removed or added:
            graph = replace(graph, sections=self.sections | {each.serial: each for each in added})
            for serial in removed:
                del graph.sections[serial]
        if graph.twins != self.twins:
            return graph._with_arcs(self.arcs[:0], graph.sections.values())
        if removed or added:
            return graph._with_arcs(self.arcs.compress(~np.isin(self.arcs["section"], removed)), added)
        return graph

    def _with_points(self, gone: list[GraphPoint], new: list[GraphPoint]) -> "NetworkGraph":
        if not (gone or new):
            return self
        points = dict(self.points)
        for point in gone:
            key = point.id.strip()
            points[key] = tuple(other for other in points[key] if other is not point)
        for point in new:
            key = point.id.strip()
            points[key] = tuple(sorted((*points.get(key, ()), point), key=lambda p: (p.dataset, p.id)))
        touched = {point.id.strip() for point in chain(gone, new)}
        twins = {twin for twin in self.twins if twin[1].strip() not in touched}
        junctions = set(self.junctions - touched)
        for key in touched:
            for point in points[key]:
                if point.id != key and any(
                    p.dataset == point.dataset and p.id != point.id for p in points[key]
                ):
                    twins.add((point.dataset, point.id))
                if point.connections:
                    junctions.add(key)
        return replace(self, points=points, twins=frozenset(twins), junctions=frozenset(junctions))

    def _with_arcs(self, kept: Arcs, sections: Iterable[GraphSection]) -> "NetworkGraph":
        graph = replace(
            self,
            nodes=dict(self.nodes),
            dataset_numbers=dict(self.dataset_numbers),
            profile_numbers=dict(self.profile_numbers),
        )
        added = np.fromiter(chain.from_iterable(map(graph._arcs_of, sections)), ARC)
        arcs = np.concatenate([kept, added])
        in_order = arcs.take(np.argsort(arcs["tail"], kind="stable"))
        return replace(graph, arcs=in_order, node_ids=list(graph.nodes), profiles=list(graph.profile_numbers))

    def _arcs_of(self, section: GraphSection) -> Iterator[tuple[float, ...]]:
        start, end = (
            self.nodes.setdefault(self.node_id(section.dataset, id), len(self.nodes))
            for id in (section.start, section.end)
        )
        dataset = self.dataset_numbers.setdefault(section.dataset, len(self.dataset_numbers))
        for number, track in enumerate(section.tracks):
            days = track.valid.first.toordinal(), track.valid.last.toordinal()
            profile = self.profile_numbers.setdefault(track.profile, len(self.profile_numbers))
            both_ways = (section.serial, number, dataset, profile, *days, section.length_km or 0)
            speed = track.speed or ASSUMED_SPEED
            yield start, end, *both_ways, speed, True, track.normally_forward is False
            yield end, start, *both_ways, speed, False, track.normally_forward is True
