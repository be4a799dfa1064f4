"""Derives a net reference for each section and tunnel that has none. The export in 3.1 leaves these out."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from rinf_rdf.classes import DERIVED
from rinf_rdf.from_3_1.rewriter import POINT, SECTION, TUNNEL
from rinf_rdf.iris import Context, minted_for
from rinf_rdf.terms import TYPE, Node, era, last_segment
from rinf_rdf.to_3_1.nodes import point_reference
from rinf_rdf.values.net_references.terms import NET_REFERENCE, ON_LINE, POST, SYSTEM
from rinf_rdf.values.places import HAS_GEOMETRY

ENDS = {"Start": era("startsAt"), "End": era("endsAt")}
POINT_REFERENCE, LINEAR_REFERENCE = era("NetPointReference"), era("NetLinearReference")
COLLECTIONS = {SECTION: "sectionReferences", TUNNEL: "tunnelReferences"}

_TYPES = ((TYPE, LINEAR_REFERENCE), (TYPE, era("NetBasicReference")), DERIVED)
_OF_INTEREST = frozenset(
    (TYPE, NET_REFERENCE, ON_LINE, POST, SYSTEM, era("nationalLine")),
).union(*(map(era, (f"op{end}", f"{end.lower()}Location", f"lineReferenceTunnel{end}")) for end in ENDS))
_Statements = dict[tuple[str, str], list[str]]


class LinearReferences:
    """Takes the nodes in 3.1 of a dataset's elements, in the order in which the export writes them."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._systems: dict[str, list[str]] = {}
        """The positioning system of each post."""
        self._places: dict[str, dict[str, set[str]]] = {}
        """The references of each point, and the positioning systems on which each has a coordinate."""

    def nodes(self, element: Sequence[Node]) -> list[Node]:
        said: _Statements = defaultdict(list)
        for node in element:
            for predicate, term in node.statements:
                if predicate in _OF_INTEREST:
                    said[node.subject, predicate].append(term)
        self._systems |= {key[0]: terms for key, terms in said.items() if key[1] == SYSTEM}
        found: list[Node] = []
        for subject, of_class in [(key[0], term) for key in said if key[1] == TYPE for term in said[key]]:
            if of_class == POINT:
                self._note_places(subject, said)
            elif of_class in COLLECTIONS and _spots(subject, said) == said[subject, NET_REFERENCE]:
                found += self._reference(subject, of_class, said)
        return found

    def _note_places(self, point: str, said: _Statements) -> None:
        self._places[point] = {
            spot: {
                system
                for coordinate in said[spot, ON_LINE]
                for post in said[coordinate, POST]
                for system in self._systems.get(post, ())
            }
            for spot in _spots(point, said)
        }

    def _reference(self, subject: str, of_class: str, said: _Statements) -> Iterator[Node]:
        name = (minted_for(subject) and last_segment(subject)) or subject[1:-1]
        reference = self._context.value_iri(COLLECTIONS[of_class], name)
        ends = []
        for end, link in ENDS.items():
            if of_class == SECTION:
                lines = said[subject, era("nationalLine")]
                spots = (self._place(point, lines) for point in said[subject, era(f"op{end}")][:1])
                ends += [(link, spot) for spot in spots if spot]
                continue
            portal = [(HAS_GEOMETRY, each) for each in said[subject, era(f"{end.lower()}Location")][:1]]
            for along in said[subject, era(f"lineReferenceTunnel{end}")][:1]:
                portal += ((ON_LINE, each) for each in said[along, ON_LINE])
            if portal:
                spot = self._context.value_iri("portalReferences", *(term[1:-1] for _, term in portal))
                ends.append((link, spot))
                yield point_reference(spot, *portal, shared=True)
        yield Node(subject, ((NET_REFERENCE, reference),))
        yield Node(reference, (*_TYPES, *ends))

    def _place(self, point: str, lines: Sequence[str]) -> str | None:
        """Return the point's reference on one of the lines, or else its first."""
        places = self._places.get(point)
        if (
            places is None
        ):  # The section is converted by itself, so the point has the reference that is derived.
            return self._context.iri("places", point[1:-1].rpartition("/")[2]) if minted_for(point) else None
        return min(places, key=lambda spot: places[spot].isdisjoint(lines), default=None)


def _spots(subject: str, said: _Statements) -> list[str]:
    return [each for each in said[subject, NET_REFERENCE] if POINT_REFERENCE in said[each, TYPE]]
