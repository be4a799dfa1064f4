"""The graph at one set of dataset versions."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from threading import Lock
from typing import NamedTuple
from uuid import UUID

from rinf_query.planning.network.day_graph import Layout
from rinf_query.planning.network.elements import Point, Section
from rinf_query.planning.network.graph import Graph
from rinf_query.planning.network.skeleton import Skeleton
from rinf_query.planning.query import Measure

_LAYOUTS_KEPT = 3

Elements = dict[str, tuple[Point | Section, ...]]
"""A dataset's descriptions, by encoded identity."""


class Version(NamedTuple):
    number: int
    submission: UUID | None = None
    """Tells it from the same number on another log, after a rebuild."""


@dataclass(frozen=True, eq=False)
class Snapshot:
    versions: Mapping[str, Version] = field(default_factory=dict)
    elements: Mapping[str, Elements] = field(default_factory=dict)
    graph: Graph = field(default_factory=Graph)
    skeletons: dict[Measure, Skeleton] = field(default_factory=dict)
    """Each is made when a long route first needs it."""
    _layouts: dict[tuple[date, frozenset[str]], Layout] = field(default_factory=dict)
    _turn: Lock = field(default_factory=Lock)

    def layout(self, day: date, datasets: frozenset[str]) -> Layout:
        with self._turn:
            layout = self._layouts.pop((day, datasets), None) or Layout(self.graph, day, datasets)
            self._layouts[day, datasets] = layout
            if len(self._layouts) > _LAYOUTS_KEPT:
                del self._layouts[next(iter(self._layouts))]
            return layout

    def at(self, versions: Mapping[str, Version], changed: Mapping[str, Elements]) -> "Snapshot":
        """`changed` holds all elements of each dataset that differs. Unchanged ones are the same objects."""
        elements = {name: changed[name] if name in changed else self.elements[name] for name in versions}
        gone: list[Point | Section] = []
        new: list[Point | Section] = []
        for name in sorted({*changed, *(self.versions.keys() - versions.keys())}):
            before, after = self.elements.get(name, {}), elements.get(name, {})
            gone += [each for key, held in before.items() if after.get(key) is not held for each in held]
            new += [each for key, held in after.items() if before.get(key) is not held for each in held]
        return Snapshot(versions, elements, self.graph.changed(gone, new))
