"""Gives a linear reference that covers its elements whole the start and end that ERA's shapes demand."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from rinf_contracts.network import Kind, Part
from rinf_contracts.topology.references import Extent
from rinf_rdf.classes import DERIVED
from rinf_rdf.graph import RdfGraph
from rinf_rdf.iris import Context
from rinf_rdf.terms import TYPE, Node, era
from rinf_rdf.to_3_1.nodes import point_reference
from rinf_rdf.values.codecs import NodeReader
from rinf_rdf.values.net_references.reading import read_net_reference
from rinf_rdf.values.net_references.terms import (
    ENDS_AT,
    OFFSET,
    ON_ELEMENT,
    ON_NETWORK,
    STARTS_AT,
    derived_end_name,
)
from rinf_rdf.values.scalars import double
from rinf_rdf.values.topology import element_term
from rinf_topology.network import TrackNetwork

_LINEAR = (TYPE, era("NetLinearReference"))


class ReferenceEnds:
    """Takes the elements of a dataset in `writing_order`, which has the linear elements and relations first."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._parts: list[Part] = []

    @cached_property
    def _network(self) -> TrackNetwork:
        return TrackNetwork.of(self._parts)

    def complete(self, periods: Sequence[Part], nodes: list[Node]) -> list[Node]:
        """Return the nodes of one element, with the missing ends."""
        if periods[0].kind in (Kind.LINEAR_ELEMENT, Kind.NET_RELATION):
            self._parts += periods
            return nodes
        if not self._parts or not any(map(_lacks_an_end, nodes)):
            return nodes
        graph = RdfGraph()
        graph.add_all(f"{node.subject} {' '.join(each)}" for node in nodes for each in node.statements)
        return [
            new for node in nodes for new in (self._completed(node, graph) if _lacks_an_end(node) else [node])
        ]

    def _completed(self, node: Node, graph: RdfGraph) -> Iterator[Node]:
        extent = read_net_reference(node.subject, NodeReader(graph, lambda _: None))
        if not isinstance(extent, Extent) or not (resolved := self._network.resolve(extent)).is_exact:
            yield node
            return
        first, last = resolved.stretches[0], resolved.stretches[-1]
        ends = (
            (STARTS_AT, extent.start, first.element, first.start),
            (ENDS_AT, extent.end, last.element, last.end),
        )
        added = {link: self._end(element, offset) for link, stated, element, offset in ends if stated is None}
        yield node._replace(
            statements=(*node.statements, *((link, end[0].subject) for link, end in added.items()))
        )
        yield from (each for end in added.values() for each in end)

    def _end(self, element: str, offset: float) -> tuple[Node, Node]:
        name = derived_end_name(element, offset)
        coordinate = self._context.iri("endCoordinates", name)
        on_element = (ON_ELEMENT, element_term(Kind.LINEAR_ELEMENT, element, self._context))
        said = ((TYPE, era("TopologicalCoordinate")), DERIVED, on_element, (OFFSET, double(offset)))
        reference = point_reference(
            self._context.iri("referenceEnds", name), (ON_NETWORK, coordinate), shared=True
        )
        return reference, Node(coordinate, said, shared=True)


def _lacks_an_end(node: Node) -> bool:
    return _LINEAR in node.statements[:2] and not {STARTS_AT, ENDS_AT} <= {
        each[0] for each in node.statements
    }
