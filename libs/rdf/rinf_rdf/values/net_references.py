"""Net references, in the terms of vocabulary 3.1, since 3.0 has none. Their nodes keep the submitted IRIs."""

import re
from collections.abc import Iterator, Mapping, Sequence
from hashlib import blake2b
from itertools import pairwise
from typing import Any

import msgspec
from msgspec.structs import asdict, replace

from rinf_contracts.network import REFERENCE_TAG, Entry, Kind
from rinf_contracts.topology.references import (
    ApplicationDirection,
    AreaReference,
    Extent,
    LinearReference,
    LineCoordinate,
    NetReference,
    Place,
    PointReference,
    places_in,
    read_reference,
    reference_entry,
)
from rinf_rdf.classes import DERIVED
from rinf_rdf.iris import Context
from rinf_rdf.terms import ERA, GEO, RDF, TYPE, WKT, Node, Statement, era, literal, text_of
from rinf_rdf.values.codecs import Codec, Encoded, NodeReader
from rinf_rdf.values.places import AS_WKT, HAS_GEOMETRY, LATITUDE, LONGITUDE
from rinf_rdf.values.scalars import double, numeral
from rinf_rdf.values.topology import element_id, element_term, given_iri

NET_REFERENCE, INCLUDES, SEQUENCE = map(era, ("netReference", "includes", "hasSequence"))
STARTS_AT, ENDS_AT, APPLIES_TO = map(era, ("startsAt", "endsAt", "appliesToDirection"))
ON_NETWORK, ON_ELEMENT, OFFSET = map(era, ("hasTopoCoordinate", "onLinearElement", "offsetFromOrigin"))
ON_LINE, POST, SYSTEM = map(era, ("hasLrsCoordinate", "kmPost", "hasLRS"))
POST_OFFSET = era("offsetFromKilometricPost")
FIRST, REST, NIL, LIST = (f"<{RDF}{name}>" for name in ("first", "rest", "nil", "List"))
STRUCTURE = (INCLUDES, SEQUENCE, STARTS_AT, ENDS_AT, ON_NETWORK, ON_LINE, HAS_GEOMETRY, FIRST, REST)
"""The predicates that lead from a reference to its other nodes."""
COLLECTION = "netReferences"

_POINT, _LINEAR, _AREA = (era(f"Net{name}Reference") for name in ("Point", "Linear", "Area"))
_DIRECTIONS: dict[ApplicationDirection, str] = {
    "normal": f"<{ERA}concepts/orientations/00>",
    "reverse": f"<{ERA}concepts/orientations/01>",
    "both": f"<{ERA}concepts/orientations/02>",
}
_DIRECTION_OF = {term: direction for direction, term in _DIRECTIONS.items()}
_DIRECTION_OF |= {term.replace("ons/0", "ons/rinf/0"): each for term, each in _DIRECTION_OF.items()}
_CHECKSUM = "checksum"
"""A key of `iris`. The IRIs lapse when the reference is edited, since other parts may share their nodes."""
_MAX_METRES = 1e9
_PLAIN = re.compile(
    r'(?:"(?!iris?")(?:[\w-]+(?:\.[\w-]+)*|[A-Z]+ ?\([-\d., ()]+\))"|\d(?!\d{9}|e)|-(?!0\.0\b)|[][{}:,.])+',
    re.ASCII,
)
"""JSON with no IRI, and with only simple IDs, geometries and numbers."""


class NetReferenceCodec(Codec):
    def write_text(self, predicate: str, text: str, context: Context) -> Encoded | None:
        reference = read_reference(Entry(tag=REFERENCE_TAG, value=text))
        if reference is None:
            return Encoded()
        writer = _Writer(reference, context)
        return Encoded(((predicate, writer.write(reference, text)),), tuple(writer.nodes))

    def text(self, term: str) -> str | None:
        return None

    def node_text(self, term: str, reader: NodeReader) -> str | None:
        reference = read_net_reference(term, reader)
        return reference_entry(reference).value if reference else None


def is_read_back(entry: Entry) -> bool:
    """Return whether a reference is so plain that its triples are sure to give it back. Trying it takes longer."""
    reference = read_reference(entry) if _PLAIN.fullmatch(entry.value or "") else None
    if reference is None or reference_entry(reference) != entry:
        return False
    places = list(places_in(reference))
    is_placed = bool(places) and all(each.element and each.offset_m is not None for each in places)
    orders = (list(map(msgspec.json.encode, each.line_coordinates)) for each in places)
    return is_placed and all(order == sorted(order) for order in orders)


def derived_end_name(element: str | None, offset: float | None) -> str:
    return blake2b(f"{element} {offset}".encode(), digest_size=10).hexdigest()


def _checksum(reference: NetReference) -> str:
    return blake2b(msgspec.json.encode(_content(msgspec.to_builtins(reference))), digest_size=8).hexdigest()


def _content(value: object) -> object:
    if isinstance(value, dict):
        return {key: _content(each) for key, each in value.items() if key not in ("iri", "iris")}
    return list(map(_content, value)) if isinstance(value, list | tuple) else value


class _Writer:
    """A node without an IRI is named after the node that leads to it, so that a shared node says the same anywhere."""

    def __init__(self, reference: NetReference, context: Context) -> None:
        self._context = context
        checksum = reference.iris.get(_CHECKSUM)
        self._has_valid_iris = checksum is None or checksum == _checksum(reference)
        self.nodes: list[Node] = []

    def write(self, reference: Place | Extent | AreaReference, seed: str) -> str:
        subject = self._subject(reference.iris.get("self"), seed)
        if isinstance(reference, Place):
            said = [(TYPE, _POINT), *self._place(reference, subject)]
        elif isinstance(reference, Extent):
            said = [(TYPE, _LINEAR)]
            members = [self._element(Kind.LINEAR_ELEMENT, id) for id in reference.elements]
            said += [(SEQUENCE, self._list(members, reference.iris, subject))] if members else []
            ends = ((STARTS_AT, reference.start), (ENDS_AT, reference.end))
            said += ((link, self.write(place, subject + link)) for link, place in ends if place is not None)
        else:
            members = [self.write(each, f"{subject}{index}") for index, each in enumerate(reference.includes)]
            said = [(TYPE, _AREA), (INCLUDES, self._list(members, reference.iris, subject))]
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
            yield APPLIES_TO, _DIRECTIONS[place.direction]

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


def read_net_reference(term: str, reader: NodeReader) -> NetReference | None:
    """Read a reference of any of the three classes. Return None if the node says nothing of where it lies."""
    parser = _Parser(reader)
    about = reader.graph.about(term)
    predicates = {predicate for predicate, _ in about}
    reference: NetReference
    if INCLUDES in predicates or (TYPE, _AREA) in about:
        reference = parser.area(term)
    elif predicates & {SEQUENCE, STARTS_AT, ENDS_AT} or (TYPE, _LINEAR) in about:
        reference = LinearReference(**asdict(parser.extent(term)))
    else:
        reference = PointReference(**asdict(parser.place(term)))
    if replace(reference, iris={}) == type(reference)() and not predicates >= {TYPE}:
        return None
    if parser.has_iris:
        return replace(reference, iris=reference.iris | {_CHECKSUM: _checksum(reference)})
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
