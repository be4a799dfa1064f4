"""Positions, which 3.1 hangs on net references, and kilometres, which it counts from kilometric posts."""

from decimal import Decimal

from rinf_rdf.from_3_1.rewriter import POINT, SIGNAL, TUNNEL, Rewriting
from rinf_rdf.from_3_1.topology import NET_REFERENCE
from rinf_rdf.terms import WKT, era, literal, text_of
from rinf_rdf.values.places import AS_WKT, HAS_GEOMETRY, KILOMETRE, LATITUDE, LONGITUDE
from rinf_rdf.values.scalars import double, numeral

_COORDINATE, _POST, _SYSTEM = map(era, ("hasLrsCoordinate", "kmPost", "hasLRS"))
_OFFSET = era("offsetFromKilometricPost")


def locate(rewriting: Rewriting) -> None:
    graph = rewriting.graph
    for subject in rewriting.instances(POINT, SIGNAL):
        for reference in graph.objects(subject, NET_REFERENCE):
            said = [(HAS_GEOMETRY, each) for each in _positions(rewriting, reference)]
            if rewriting.classes[subject] == POINT:
                said += ((era("lineReference"), each) for each in _line_references(rewriting, reference))
            _restate(rewriting, subject, (NET_REFERENCE, reference), said)
    for tunnel in rewriting.instances(TUNNEL):
        _locate_mouth(rewriting, tunnel, "Start", era("startsAt"))
        _locate_mouth(rewriting, tunnel, "End", era("endsAt"))


def _restate(rewriting: Rewriting, subject: str, link: tuple[str, str], said: list[tuple[str, str]]) -> None:
    if said:
        rewriting.graph.add_all(f"{subject} {predicate} {term}" for predicate, term in said)
        rewriting.use_link(subject, *link)


def _locate_mouth(rewriting: Rewriting, tunnel: str, end: str, along: str) -> None:
    link = era(f"lineReferenceTunnel{end}")

    def said_by(reference: str) -> list[tuple[str, str]]:
        positions = [(era(f"{end.lower()}Location"), each) for each in _positions(rewriting, reference)]
        return positions + [(link, each) for each in _line_references(rewriting, reference)]

    stated = rewriting.graph.objects(tunnel, link)
    for reference in stated:
        if said := said_by(reference):
            rewriting.graph.discard(tunnel, (link, reference))
            _restate(rewriting, tunnel, (NET_REFERENCE, reference), said)
            rewriting.graph.add(tunnel, NET_REFERENCE, reference)
    extents = [
        each for each in rewriting.graph.objects(tunnel, NET_REFERENCE) if rewriting.first(each, along)
    ]
    if not stated and len(extents) == 1:
        reference = rewriting.first(extents[0], along) or ""
        if said := said_by(reference):
            rewriting.use_link(extents[0], along, reference)
            _restate(rewriting, tunnel, (NET_REFERENCE, extents[0]), said)


def _positions(rewriting: Rewriting, reference: str) -> list[str]:
    """Geometries of one spot. The outline of an area is no position."""
    found = []
    for geometry in rewriting.graph.objects(reference, HAS_GEOMETRY):
        if "POINT" in (text_of(rewriting.first(geometry, AS_WKT)) or "").upper():
            rewriting.use(reference, HAS_GEOMETRY, geometry)
            found.append(geometry)
    north, east = (numeral(rewriting.first(reference, each)) for each in (LATITUDE, LONGITUDE))
    if north and east:
        rewriting.take(reference, LATITUDE)
        rewriting.take(reference, LONGITUDE)
        found.append(rewriting.new_node([(AS_WKT, literal(f"POINT({east} {north})", WKT))]))
    return found


def _line_references(rewriting: Rewriting, reference: str) -> list[str]:
    found = []
    for coordinate in rewriting.graph.objects(reference, _COORDINATE):
        post = rewriting.first(coordinate, _POST)
        kilometre = numeral(rewriting.first(post, KILOMETRE))
        offset = numeral(rewriting.first(coordinate, _OFFSET) or '"0"', -3)
        if kilometre and offset:
            rewriting.use_link(reference, _COORDINATE, coordinate)
            for subject, predicate in ((coordinate, _POST), (coordinate, _OFFSET), (post, KILOMETRE)):
                rewriting.take(subject, predicate)
            line = rewriting.take(post, _SYSTEM) or rewriting.take(coordinate, _SYSTEM)
            along = double(float(Decimal(kilometre) + Decimal(offset)))
            found.append(rewriting.new_node([(KILOMETRE, along), (era("lineNationalId"), line)]))
    return found
