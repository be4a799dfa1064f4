"""Adds the terms of 3.1 to an element's triples in 3.0, for the queries that mix both vocabularies.

The export in 3.1 cannot do that: it has other IRIs for many parts, and would state many values a second time.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cache
from math import floor

from rinf_contracts.network import Kind
from rinf_rdf.classes import CLASSES, DERIVED, GROUPS, VALID_FROM, VALID_UNTIL, WITHOUT_VALUE
from rinf_rdf.from_3_1.containment import HAS_PART, IS_PART_OF, LINKS
from rinf_rdf.from_3_1.renamed_properties import older_names
from rinf_rdf.from_3_1.rewriter import POINT
from rinf_rdf.from_3_1.validity import TIME, VALIDITY
from rinf_rdf.iris import Context, minted_for, name_of
from rinf_rdf.terms import LABEL, TYPE, Node, Triple, era, last_segment, text_of
from rinf_rdf.values.net_references.terms import NET_REFERENCE
from rinf_rdf.values.places import AS_WKT, HAS_GEOMETRY, LATITUDE, LONGITUDE
from rinf_rdf.values.scalars import double, numeral
from rinf_sparql.triples.linear_references import COLLECTIONS, ENDS, LINEAR_REFERENCE, POINT_REFERENCE

_LINE = era("NationalRailwayLine")
_CLASSES = {
    era("Track"): era("RunningTrack"),
    GROUPS["etcs"].term: era("ETCS"),
    _LINE: era("LinearPositioningSystem"),
    CLASSES[Kind.SUBSET].term: era("CommonCharacteristicsSubset"),
}
_PART_LINKS = {(holder, link) for (holder, _), link in LINKS.items()}
_ON_NODES = tuple(map(era, ("organisationCode", "primaryLocationCode", "linesideDistanceIndication")))
"""Properties that are more than renamed: in 3.1, a node stands between them and the part."""
_STRUCTURE = """
    hasPart isPartOf lineId validity infrastructureManager OrganisationRole roleOf role Body primaryLocation
    PrimaryLocation netReference NetPointReference NetLinearReference startsAt endsAt hasLrsCoordinate
    LinearPositioningSystemCoordinate kmPost KilometricPost hasLRS offsetFromKilometricPost
"""
_LINE_OF = era("lineNationalId")


@cache
def newer_properties() -> dict[str, str]:
    """Map the properties' names in 3.0 to those in 3.1."""
    renamed = (pair for kind in Kind for pair in older_names(kind).items())
    return {older: newer for newer, older in renamed if newer not in _ON_NODES}


@cache
def added_terms() -> frozenset[str]:
    """Return the classes and properties of 3.1 that are added."""
    structure = map(era, _STRUCTURE.split())
    return frozenset(_ON_NODES).union(_CLASSES.values(), newer_properties().values(), structure)


def added_lines(nodes: Sequence[Node], context: Context) -> set[str]:
    """Return the lines that are added to one element's nodes in 3.0. None repeats them."""
    element = _Element(nodes, context)
    return {f"{' '.join(triple)} .\n" for triple in element.triples() if not element.has(*triple)}


class _Element:
    def __init__(self, nodes: Sequence[Node], context: Context) -> None:
        self._context = context
        self._statements: dict[str, dict[str, list[str]]] = {}
        for node in nodes:
            if self._is_own(node.subject):
                statements = self._statements.setdefault(node.subject, defaultdict(list))
                for predicate, term in node.statements:
                    statements[predicate].append(term)

    def has(self, subject: str, predicate: str, term: str) -> bool:
        return term in self._all(subject, predicate)

    def triples(self) -> Iterator[Triple]:
        for subject, statements in self._statements.items():
            if of_class := self._first(subject, TYPE):
                yield from self._renamed(subject, of_class)
                yield from self._organisations(subject)
                # What a file in 3.1 said in more detail was kept, and must not be said a second time.
                if VALIDITY not in statements:
                    yield from self._validity(subject)
                if of_class == POINT:
                    yield from self._point_references(subject)
                elif of_class in COLLECTIONS and self._spots(subject) == self._all(subject, NET_REFERENCE):
                    yield from self._linear_reference(subject, COLLECTIONS[of_class])

    def _is_own(self, term: str) -> bool:
        return minted_for(term) == name_of(self._context.dataset)

    def _all(self, subject: str | None, predicate: str) -> list[str]:
        return self._statements.get(subject or "", {}).get(predicate, [])

    def _first(self, subject: str | None, predicate: str) -> str | None:
        return next(iter(self._all(subject, predicate)), None)

    def _node(self, collection: str, *terms: str | None) -> str:
        names = (text_of(term) or last_segment(term) if term else None for term in terms)
        return self._context.value_iri(collection, *(name or "-" for name in names))

    def _renamed(self, subject: str, of_class: str) -> Iterator[Triple]:
        names = newer_properties()
        if of_class in _CLASSES:
            yield subject, TYPE, _CLASSES[of_class]
        if of_class == _LINE:
            yield from ((subject, era("lineId"), name) for name in self._all(subject, LABEL))
        for predicate, terms in self._statements[subject].items():
            if (of_class, predicate) in _PART_LINKS:
                for part in filter(self._is_own, terms):
                    yield from ((subject, HAS_PART, part), (part, IS_PART_OF, subject))
            elif predicate in WITHOUT_VALUE.values():
                yield from ((subject, predicate, names[term]) for term in terms if term in names)
            elif predicate in names and of_class != era("LineReference"):
                yield from ((subject, names[predicate], term) for term in terms)

    def _organisations(self, subject: str) -> Iterator[Triple]:
        for code in self._all(subject, era("imCode")):
            role, body = self._node("organisationRoles", code), self._node("bodies", code)
            yield subject, era("infrastructureManager"), role
            yield from _describe(role, era("OrganisationRole"), roleOf=body)
            yield from _describe(body, era("Body"), role=role, organisationCode=code)
        for code in self._all(subject, era("tafTAPCode")):
            location = self._node("primaryLocations", code)
            yield subject, era("primaryLocation"), location
            yield from _describe(location, era("PrimaryLocation"), primaryLocationCode=code)

    def _validity(self, subject: str) -> Iterator[Triple]:
        days = [self._first(subject, each) for each in (VALID_FROM, VALID_UNTIL)]
        if any(days):
            interval = self._node("intervals", *days)
            yield from ((subject, VALIDITY, interval), (interval, TYPE, TIME("Interval")))
            for end, day in zip(("hasBeginning", "hasEnd"), days, strict=True):
                if day:
                    instant = self._node("instants", day)
                    yield from ((interval, TIME(end), instant), (instant, TIME("inXSDDate"), day))

    def _spots(self, subject: str) -> list[str]:
        return [each for each in self._all(subject, NET_REFERENCE) if self.has(each, TYPE, POINT_REFERENCE)]

    def _point_references(self, point: str) -> Iterator[Triple]:
        """Yield a reference for each of a point's lines, at which the sections on that line end."""
        position, stored = self._first(point, HAS_GEOMETRY), self._spots(point)
        for along in self._all(point, era("lineReference")) or (None,):
            spot = self._node("netPointReferences", point, self._first(along, _LINE_OF))
            yield from () if stored else [(point, NET_REFERENCE, spot)]
            yield from self._spot(spot, position, along)
        for spot in stored:
            if self._all(self._first(spot, HAS_GEOMETRY), AS_WKT) == self._all(position, AS_WKT):
                yield from self._degrees(spot, position)

    def _linear_reference(self, subject: str, collection: str) -> Iterator[Triple]:
        stretch = self._node(collection, subject)
        yield from ((subject, NET_REFERENCE, stretch), (stretch, TYPE, LINEAR_REFERENCE), (stretch, *DERIVED))
        for end, link in ENDS.items():
            position = self._first(subject, era(f"{end.lower()}Location"))
            along = self._first(subject, era(f"lineReferenceTunnel{end}"))
            if point := self._first(subject, era(f"op{end}")):
                yield stretch, link, self._node("netPointReferences", point, self._first(subject, _LINE_OF))
            elif position or along:
                spot = self._node("portalReferences", position, along)
                yield stretch, link, spot
                yield from self._spot(spot, position, along)

    def _degrees(self, spot: str, position: str | None) -> Iterator[Triple]:
        return ((spot, axis, each) for axis in (LATITUDE, LONGITUDE) for each in self._all(position, axis))

    def _spot(self, spot: str, position: str | None, along: str | None) -> Iterator[Triple]:
        yield spot, TYPE, POINT_REFERENCE
        if position:
            yield spot, HAS_GEOMETRY, position
            yield from self._degrees(spot, position)
        if kilometre := numeral(self._first(along, era("kilometer"))):
            whole, line = floor(Decimal(kilometre)), self._first(along, _LINE_OF)
            coordinate, post = self._node("coordinates", along), self._node("posts", line, f'"{whole}"')
            yield spot, era("hasLrsCoordinate"), coordinate
            yield from _describe(post, era("KilometricPost"), kilometer=double(float(whole)), hasLRS=line)
            yield from _describe(
                coordinate,
                era("LinearPositioningSystemCoordinate"),
                kmPost=post,
                offsetFromKilometricPost=double(float((Decimal(kilometre) - whole) * 1000)),
            )


def _describe(subject: str, of_class: str, **values: str | None) -> Iterator[Triple]:
    yield subject, TYPE, of_class
    yield from ((subject, era(name), term) for name, term in values.items() if term)
