"""Writes a net reference as nodes."""

from collections.abc import Iterator, Mapping, Sequence
from hashlib import blake2b
from itertools import pairwise

from rinf_contracts.network import Kind
from rinf_contracts.topology.references import (
    AreaReference,
    Extent,
    NetReference,
    Place,
)
from rinf_rdf.iris import Context
from rinf_rdf.terms import GEO, TYPE, WKT, Node, Statement, era, literal
from rinf_rdf.values.net_references.terms import (
    APPLIES_TO,
    AREA_REFERENCE,
    CHECKSUM,
    COLLECTION,
    DIRECTIONS,
    ENDS_AT,
    FIRST,
    INCLUDES,
    LINEAR_REFERENCE,
    LIST,
    NIL,
    OFFSET,
    ON_ELEMENT,
    ON_LINE,
    ON_NETWORK,
    POINT_REFERENCE,
    POST,
    POST_OFFSET,
    REST,
    SEQUENCE,
    STARTS_AT,
    SYSTEM,
    checksum_of,
)
from rinf_rdf.values.places import AS_WKT, HAS_GEOMETRY
from rinf_rdf.values.scalars import double
from rinf_rdf.values.topology import element_term, given_iri


class ReferenceWriter:
    """A node without an IRI is named after the node that leads to it, so that a shared node says the same anywhere."""

    def __init__(self, reference: NetReference, context: Context) -> None:
        self._context = context
        checksum = reference.iris.get(CHECKSUM)
        self._has_valid_iris = checksum is None or checksum == checksum_of(reference)
        self.nodes: list[Node] = []

    def write(self, reference: Place | Extent | AreaReference, seed: str) -> str:
        subject = self._subject(reference.iris.get("self"), seed)
        if isinstance(reference, Place):
            said = [(TYPE, POINT_REFERENCE), *self._place(reference, subject)]
        elif isinstance(reference, Extent):
            said = [(TYPE, LINEAR_REFERENCE)]
            members = [self._element(Kind.LINEAR_ELEMENT, id) for id in reference.elements]
            said += [(SEQUENCE, self._list(members, reference.iris, subject))] if members else []
            ends = ((STARTS_AT, reference.start), (ENDS_AT, reference.end))
            said += ((link, self.write(place, subject + link)) for link, place in ends if place is not None)
        else:
            members = [self.write(each, f"{subject}{index}") for index, each in enumerate(reference.includes)]
            said = [(TYPE, AREA_REFERENCE), (INCLUDES, self._list(members, reference.iris, subject))]
        if reference.geometry:
            geometry = self._subject(reference.iris.get("geometry"), subject + HAS_GEOMETRY)
            self._add(geometry, [(TYPE, f"<{GEO}Geometry>"), (AS_WKT, literal(reference.geometry, WKT))])
            said.append((HAS_GEOMETRY, geometry))
        return self._add(subject, said)

    def _place(self, place: Place, subject: str) -> Iterator[Statement]:
        if place.element or place.offset_m is not None:
            said = [(TYPE, era("TopologicalCoordinate"))]
            said += [(ON_ELEMENT, self._element(Kind.LINEAR_ELEMENT, place.element))] if place.element else []
            said += [] if place.offset_m is None else [(OFFSET, double(place.offset_m))]
            yield (
                ON_NETWORK,
                self._add(self._subject(place.iris.get("coordinate"), subject + ON_NETWORK), said),
            )
        for index, each in enumerate(place.line_coordinates):
            said = [(TYPE, era("LinearPositioningSystemCoordinate"))]
            said += [(POST, self._element(Kind.KILOMETRE_POST, each.post))] if each.post else []
            said += [(SYSTEM, self._element(Kind.POSITIONING_SYSTEM, each.system))] if each.system else []
            said += [] if each.offset_m is None else [(POST_OFFSET, double(each.offset_m))]
            yield ON_LINE, self._add(self._subject(each.iri, f"{subject}{ON_LINE}{index}"), said)
        if place.direction:
            yield APPLIES_TO, DIRECTIONS[place.direction]

    def _element(self, kind: Kind, id: str) -> str:
        return element_term(kind, id.strip(), self._context)

    def _list(self, members: Sequence[str], iris: Mapping[str, str], owner: str) -> str:
        cells = [owner]
        for index in range(len(members)):
            cells.append(self._subject(iris.get(f"list_{index}"), cells[-1] + REST))
        cells.append(NIL)
        for member, (cell, rest) in zip(members, pairwise(cells[1:]), strict=True):
            self._add(cell, [(TYPE, LIST), (FIRST, member), (REST, rest)])
        return cells[1]

    def _subject(self, iri: str | None, seed: str) -> str:
        given = given_iri(iri) if iri and self._has_valid_iris else None
        return given or self._context.iri(COLLECTION, blake2b(seed.encode(), digest_size=10).hexdigest())

    def _add(self, subject: str, statements: list[Statement]) -> str:
        self.nodes.append(Node(subject, tuple(statements), shared=True))
        return subject
