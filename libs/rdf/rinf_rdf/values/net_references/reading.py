"""Reads a net reference from a graph."""

from collections.abc import Mapping
from typing import Any

import msgspec
from msgspec.structs import asdict, replace

from rinf_contracts.network import Kind
from rinf_contracts.topology.references import (
    AreaReference,
    Extent,
    LinearReference,
    LineCoordinate,
    NetReference,
    Place,
    PointReference,
)
from rinf_rdf.classes import DERIVED
from rinf_rdf.terms import TYPE, era, text_of
from rinf_rdf.values.codecs import NodeReader
from rinf_rdf.values.net_references.terms import (
    APPLIES_TO,
    AREA_REFERENCE,
    CHECKSUM,
    DIRECTIONS,
    ENDS_AT,
    FIRST,
    INCLUDES,
    LINEAR_REFERENCE,
    NIL,
    OFFSET,
    ON_ELEMENT,
    ON_LINE,
    ON_NETWORK,
    POST,
    POST_OFFSET,
    REST,
    SEQUENCE,
    STARTS_AT,
    SYSTEM,
    checksum_of,
    derived_end_name,
)
from rinf_rdf.values.places import AS_WKT, HAS_GEOMETRY, LATITUDE, LONGITUDE
from rinf_rdf.values.scalars import numeral
from rinf_rdf.values.topology import element_id, given_iri

_DIRECTION_OF = {term: direction for direction, term in DIRECTIONS.items()}
_DIRECTION_OF |= {term.replace("ons/0", "ons/rinf/0"): each for term, each in _DIRECTION_OF.items()}
_MAX_METRES = 1e9


def read_net_reference(term: str, reader: NodeReader) -> NetReference | None:
    """Read a reference of any of the three classes. Return None if the node says nothing of where it lies."""
    parser = _Parser(reader)
    about = reader.graph.about(term)
    predicates = {predicate for predicate, _ in about}
    reference: NetReference
    if INCLUDES in predicates or (TYPE, AREA_REFERENCE) in about:
        reference = parser.area(term)
    elif predicates & {SEQUENCE, STARTS_AT, ENDS_AT} or (TYPE, LINEAR_REFERENCE) in about:
        reference = LinearReference(**asdict(parser.extent(term)))
    else:
        reference = PointReference(**asdict(parser.place(term)))
    if replace(reference, iris={}) == type(reference)() and not predicates >= {TYPE}:
        return None
    if parser.has_iris:
        return replace(reference, iris=reference.iris | {CHECKSUM: checksum_of(reference)})
    return reference


class _Parser:
    def __init__(self, reader: NodeReader) -> None:
        self._reader, self._graph = reader, reader.graph
        self.has_iris = False

    def area(self, term: str) -> AreaReference:
        members, cells = self._members(term, INCLUDES)
        return AreaReference(tuple(map(self._included, members)), **self._common(term, cells))

    def _included(self, term: str) -> Extent:
        about = self._graph.about(term)
        if any(predicate == ON_NETWORK for predicate, _ in about):
            return Extent(start=self.place(term), end=self.place(term))
        if not about or (TYPE, era("LinearElement")) in about:
            return Extent(tuple(filter(None, [element_id(self._graph, Kind.LINEAR_ELEMENT, term)])))
        return self.extent(term)

    def extent(self, term: str) -> Extent:
        members, cells = self._members(term, SEQUENCE)
        ids = tuple(filter(None, (element_id(self._graph, Kind.LINEAR_ELEMENT, each) for each in members)))
        start, end = (self._reader.take(term, link) for link in (STARTS_AT, ENDS_AT))
        return Extent(ids, self._end(start), self._end(end), **self._common(term, cells))

    def _end(self, term: str | None) -> Place | None:
        """Read a start or an end. One that an export has derived counts only once it has been edited."""
        if term is None:
            return None
        place = self.place(term)
        if DERIVED in self._graph.about(term) and place == Place(place.element, place.offset_m):
            return None if term.endswith(f"/{derived_end_name(place.element, place.offset_m)}>") else place
        return place

    def place(self, term: str) -> Place:
        # In the ontology of 3.1.0 an extent starts at a coordinate; in the later shapes, at a point reference.
        is_coordinate = bool(self._graph.objects(term, ON_ELEMENT))
        coordinate = term if is_coordinate else self._reader.take(term, ON_NETWORK)
        direction = next(iter(self._graph.objects(term, APPLIES_TO)), "")
        if direction in _DIRECTION_OF:
            self._reader.take(term, APPLIES_TO)
        on_line = self._reader.take_all(term, ON_LINE)
        return Place(
            self._id(Kind.LINEAR_ELEMENT, coordinate, ON_ELEMENT),
            self._metres(coordinate, OFFSET),
            _DIRECTION_OF.get(direction),
            tuple(sorted(map(self._line_coordinate, on_line), key=msgspec.json.encode)),
            **self._common(term, {"coordinate": coordinate} | ({"self": None} if is_coordinate else {})),
        )

    def _line_coordinate(self, term: str) -> LineCoordinate:
        post, system = (
            self._id(Kind.KILOMETRE_POST, term, POST),
            self._id(Kind.POSITIONING_SYSTEM, term, SYSTEM),
        )
        return LineCoordinate(post, self._metres(term, POST_OFFSET), system, self._iri(term))

    def _common(self, term: str, nodes: Mapping[str, str | None]) -> dict[str, Any]:
        geometry, wkt = self._geometry(term)
        roles = {"self": term, "geometry": geometry, **nodes}
        iris = {role: iri for role, node in roles.items() if (iri := self._iri(node))}
        return {"geometry": wkt, "iris": iris}

    def _geometry(self, term: str) -> tuple[str | None, str | None]:
        """Return the geometry's node and its text."""
        for geometry in self._graph.objects(term, HAS_GEOMETRY)[:1]:
            if wkt := text_of(geometry) or text_of(next(iter(self._graph.objects(geometry, AS_WKT)), None)):
                self._reader.take(self._reader.take(term, HAS_GEOMETRY), AS_WKT)
                self._reader.spend(len(wkt) // 100)
                return geometry, wkt
        north, east = (numeral(next(iter(self._graph.objects(term, p)), None)) for p in (LATITUDE, LONGITUDE))
        if not (north and east):
            return None, None
        self._reader.take(term, LATITUDE)
        self._reader.take(term, LONGITUDE)
        return None, f"POINT({east} {north})"

    def _iri(self, term: str | None) -> str | None:
        if term is None or term[0] != "<" or not given_iri(term[1:-1]):
            return None
        self.has_iris = True
        return term[1:-1]

    def _id(self, kind: Kind, subject: str | None, predicate: str) -> str | None:
        term = self._reader.take(subject, predicate)
        return element_id(self._graph, kind, term) if term else None

    def _metres(self, subject: str | None, predicate: str) -> float | None:
        """Return a distance. An unreadable one is left unused, so that it is kept and reported."""
        self._reader.asked.add(predicate)
        text = numeral(next(iter(self._graph.objects(subject or "", predicate)), None))
        if text is None or abs(float(text)) > _MAX_METRES:
            return None
        self._reader.take(subject, predicate)
        return float(text)

    def _members(self, subject: str, predicate: str) -> tuple[list[str], dict[str, str | None]]:
        """Return a predicate's values, whether they are lists or given one by one, and the lists' nodes by role."""
        members: list[str] = []
        cells: dict[str, int] = {}
        for term in self._reader.take_all(subject, predicate):
            if term != NIL and not self._graph.objects(term, FIRST):
                members.append(term)
            cell: str | None = term
            while cell and cell not in cells and self._graph.objects(cell, FIRST):
                cells[cell] = len(members)
                members.append(self._reader.take(cell, FIRST) or NIL)
                cell = self._reader.take(cell, REST)
        return members, {f"list_{index}": cell for cell, index in cells.items()}
