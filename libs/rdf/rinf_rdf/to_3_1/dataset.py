"""Writes the elements of a dataset one after the other, linked to one another and under their given IRIs."""

from collections.abc import Sequence
from operator import itemgetter

from rinf_contracts.network import Kind, Part
from rinf_rdf.classes import CLASSES
from rinf_rdf.iris import Context
from rinf_rdf.terms import Node, era
from rinf_rdf.to_3_1.descriptions import Describer, Description
from rinf_rdf.to_3_1.given.restoring import GivenIris
from rinf_rdf.to_3_1.nodes import own_classes, positioning_system
from rinf_rdf.to_3_1.survey import Survey
from rinf_rdf.to_3_1.terms import BELONGS_TO, NATIONAL_LINE
from rinf_rdf.values.net_references.terms import SYSTEM
from rinf_rdf.values.references import UOPID

_ENDS = (era("opStart"), era("opEnd"))
_TO_OTHER_ELEMENTS = frozenset((*_ENDS, BELONGS_TO, NATIONAL_LINE, SYSTEM))
_PREDICATE = itemgetter(0)
_RANKS = {
    Kind.HEADER: 0,
    Kind.LINEAR_ELEMENT: 1,
    Kind.NET_RELATION: 1,
    Kind.OPERATIONAL_POINT: 3,
    Kind.SECTION: 4,
}


def writing_order(kind: Kind) -> int:
    """Return a key by which an element sorts after those that it refers to."""
    return _RANKS.get(kind, 2)


class DatasetWriter:
    def __init__(self, context: Context) -> None:
        self._context, self._survey = context, Survey()
        self._given = GivenIris(context, self._survey)
        self._links: dict[str, str] = {}
        """The term of each point, subset and positioning system, by the one that other elements know it by."""
        self._points: dict[str, str] = {}
        """The term of each point, by the term of its ID."""

    def nodes(self, periods: Sequence[Part]) -> list[Node]:
        """Return the triples of the next element in `writing_order`."""
        kind = periods[0].kind
        self._survey.add(periods, self._context)
        described = Describer(self._context, self._survey).element(periods)
        targets = [
            each for each in described[0].walk() if each.part.kind in (Kind.OPERATIONAL_POINT, Kind.SUBSET)
        ]
        minted = [each.subject for each in targets]
        self._given.restore(described)
        self._links |= {name: each.subject for name, each in zip(minted, targets, strict=True)}
        nodes = _flatten(described)
        if kind is Kind.HEADER:
            nodes += own_classes()
        elif kind is Kind.POSITIONING_SYSTEM:
            self._link_lines()
        elif kind is Kind.OPERATIONAL_POINT:
            ids = (term for predicate, term in nodes[0].statements if predicate == UOPID)
            self._points.setdefault(next(ids, ""), nodes[0].subject)
        if kind in (Kind.OPERATIONAL_POINT, Kind.SECTION):
            nodes = self._linked(nodes)
        return nodes + self._given.shared_with_notes(described)

    def _link_lines(self) -> None:
        for line in list(self._survey.systems)[-1:]:
            self._links[positioning_system(self._context, line).subject] = self._survey.systems[line][0]

    def _linked(self, nodes: Sequence[Node]) -> list[Node]:
        """Point the links to other elements at those, and drop the nodes that stood in for them."""
        links, points = self._links, self._context.namespace(CLASSES[Kind.OPERATIONAL_POINT].collection)
        for subject, statements, is_shared in nodes:
            # A section may spell its end with other padding than the point does.
            is_end = is_shared and statements[0][0] == UOPID and subject.startswith(points, 1)
            if is_end and (point := self._points.get(statements[0][1])):
                links.setdefault(subject, point)
        return [
            node
            if _TO_OTHER_ELEMENTS.isdisjoint(map(_PREDICATE, node.statements))
            else node._replace(
                statements=tuple(
                    (each[0], links.get(each[1], each[1])) if each[0] in _TO_OTHER_ELEMENTS else each
                    for each in node.statements
                )
            )
            for node in nodes
            if not (node.shared and node.subject in links)
        ]


def _flatten(described: Sequence[Description]) -> list[Node]:
    return list(dict.fromkeys(node for each in described for node in each.flatten()))
