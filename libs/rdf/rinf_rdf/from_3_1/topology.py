"""Finds which parts lie on the same stretch of the network's linear elements."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

from rinf_contracts.network import Kind
from rinf_contracts.topology.readings import read_boolean, read_navigability
from rinf_contracts.topology.references import NetReference
from rinf_rdf.classes import CLASSES
from rinf_rdf.from_3_1.rewriter import Rewriter
from rinf_rdf.terms import era, last_segment, text_of
from rinf_rdf.values.codecs import NodeReader
from rinf_rdf.values.net_references.reading import read_net_reference
from rinf_rdf.values.net_references.terms import NET_REFERENCE
from rinf_rdf.values.places import AS_WKT, HAS_GEOMETRY
from rinf_rdf.values.scalars import numeral
from rinf_rdf.values.topology import element_id
from rinf_topology.elements import End, LinearElement, NetRelation
from rinf_topology.geometry import length_of, line_of
from rinf_topology.network import Stretch, TrackNetwork


class Topology:
    """The graph's linear elements, and what lies on them."""

    def __init__(self, rewriter: Rewriter) -> None:
        self._rewriter, self._graph = rewriter, rewriter.graph
        self._references: dict[str, NetReference | None] = {}

    @cached_property
    def network(self) -> TrackNetwork:
        elements = map(self._element, self._rewriter.instances(CLASSES[Kind.LINEAR_ELEMENT].term))
        relations = map(self._relation, self._rewriter.instances(CLASSES[Kind.NET_RELATION].term))
        return TrackNetwork(elements, filter(None, relations))

    def _element(self, subject: str) -> LinearElement:
        first = self._rewriter.first
        course = line_of(text_of(first(first(subject, HAS_GEOMETRY), AS_WKT)))
        stated = numeral(first(subject, era("lengthOfNetLinearElement")))
        length = float(stated) if stated else length_of(course) or None
        return LinearElement(element_id(self._graph, Kind.LINEAR_ELEMENT, subject) or "", length, course)

    def _relation(self, subject: str) -> NetRelation | None:
        first, ends = self._rewriter.first, []
        for side in "AB":
            id = element_id(self._graph, Kind.LINEAR_ELEMENT, first(subject, era(f"element{side}")) or "_")
            at_origin = read_boolean(text_of(first(subject, era(f"isOnOriginOfElement{side}"))))
            if id is None or at_origin is None:
                return None
            ends.append(End(id, at_origin))
        navigability = read_navigability(last_segment(first(subject, era("navigability")) or "_"))
        return NetRelation(subject, ends[0], ends[1], navigability)

    def references(self, subject: str) -> list[NetReference]:
        terms = self._graph.objects(subject, NET_REFERENCE)
        for term in terms:
            if term not in self._references:
                reader = NodeReader(self._graph, lambda _: None, self._rewriter.budget)
                self._references[term] = read_net_reference(term, reader)
        return [reference for term in terms if (reference := self._references[term])]

    def holders(self, parts: Iterable[str], candidates: Iterable[str]) -> dict[str, list[str]]:
        """Return for each part the candidates that it overlaps."""
        on: dict[str, list[tuple[Stretch, str]]] = defaultdict(list)
        for candidate in candidates:
            for stretch in self._stretches(candidate):
                on[stretch.element].append((stretch, candidate))
        found = {}
        for part in parts:
            pairs = [(own, *other) for own in self._stretches(part) for other in on[own.element]]
            self._rewriter.budget.spend(len(pairs) // 10)
            found[part] = sorted({candidate for own, stretch, candidate in pairs if own.overlaps(stretch)})
        return found

    def _stretches(self, subject: str) -> list[Stretch]:
        stretches = [
            each for reference in self.references(subject) for each in self.network.stretches(reference)
        ]
        self._rewriter.budget.spend(len(stretches))
        return stretches
