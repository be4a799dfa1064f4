"""Finds what lies on a linear element: the reverse of the parts' net references."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from rinf_contracts.network import Kind, Part
from rinf_contracts.topology import fields
from rinf_contracts.topology.references import (
    ApplicationDirection,
    Place,
    extents_in,
    references_of,
)
from rinf_topology.elements import text_of
from rinf_topology.network import Stretch, TrackNetwork
from rinf_topology.placement import linear_elements_of


class Span(NamedTuple):
    """One stretch of a part's reference."""

    owner: Part
    """The element of the dataset that is the part or holds it."""
    part: Part
    way: tuple[Stretch, ...]
    """The whole extent, in order."""
    position: int
    direction: ApplicationDirection | None = None

    @property
    def stretch(self) -> Stretch:
        return self.way[self.position]


def elements_named_by(owner: Part) -> set[str]:
    """Return the IDs of the linear elements that an element of a dataset is, joins or lies on."""
    if owner.kind is Kind.LINEAR_ELEMENT:
        return {text_of(owner, fields.ID) or ""}
    return {id for part in owner.walk() for id in linear_elements_of(part)}


class SpanIndex:
    """Resolves references only when asked, so it can be given part of a dataset and tell what more it needs."""

    def __init__(self, parts: Iterable[Part]) -> None:
        self.parts = list(parts)
        self.network = TrackNetwork.of(self.parts)
        self.consulted: set[str] = set()
        """The linear elements on whose relations and parts the answers so far depend."""
        self._owners: dict[str, list[Part]] = defaultdict(list)
        self._spans: dict[int, dict[str, list[Span]]] = {}
        for owner in self.parts:
            if owner.kind not in (Kind.LINEAR_ELEMENT, Kind.NET_RELATION):
                for element in elements_named_by(owner):
                    self._owners[element].append(owner)

    def of(self, owner: Part) -> list[Span]:
        """Return where one of the parts, and all that it holds, lies on known linear elements."""
        return [span for spans in self._by_element(owner).values() for span in spans]

    def on(self, element: str) -> list[Span]:
        self.consulted.add(element)
        owners = self._owners.get(element, ())
        return [span for owner in owners for span in self._by_element(owner).get(element, ())]

    def _by_element(self, owner: Part) -> dict[str, list[Span]]:
        if id(owner) not in self._spans:
            self.consulted |= elements_named_by(owner)
            spans = self._spans[id(owner)] = {}
            for span in self._resolve(owner):
                if span.stretch.element in self.network.elements:
                    spans.setdefault(span.stretch.element, []).append(span)
        return self._spans[id(owner)]

    def _resolve(self, owner: Part) -> Iterator[Span]:
        for part in owner.walk():
            for reference in references_of(part):
                if isinstance(reference, Place):
                    for spot in self.network.stretches(reference):
                        yield Span(owner, part, (spot,), 0, reference.direction)
                for extent in extents_in(reference):
                    way = self.network.resolve(extent).stretches
                    yield from (Span(owner, part, way, position) for position in range(len(way)))
