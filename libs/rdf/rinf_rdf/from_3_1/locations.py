"""Rewrites positions, which 3.1 attaches to net references, and kilometres, which it counts from kilometric posts."""

from decimal import Decimal

from rinf_rdf.from_3_1.rewriter import POINT, SIGNAL, TUNNEL, Rewriter
from rinf_rdf.from_3_1.topology import NET_REFERENCE
from rinf_rdf.terms import WKT, Statement, era, literal, text_of
from rinf_rdf.values.places import AS_WKT, HAS_GEOMETRY, KILOMETRE, LATITUDE, LONGITUDE
from rinf_rdf.values.scalars import double, numeral

_COORDINATE, _POST, _SYSTEM = map(era, ("hasLrsCoordinate", "kmPost", "hasLRS"))
_OFFSET = era("offsetFromKilometricPost")


def rewrite_locations(rewriter: Rewriter) -> None:
    graph = rewriter.graph
    for subject in rewriter.instances(POINT, SIGNAL):
        for reference in graph.objects(subject, NET_REFERENCE):
            statements = [(HAS_GEOMETRY, each) for each in _positions(rewriter, reference)]
            if rewriter.classes[subject] == POINT:
                statements += ((era("lineReference"), each) for each in _line_references(rewriter, reference))
            _restate(rewriter, subject, (NET_REFERENCE, reference), statements)
    for tunnel in rewriter.instances(TUNNEL):
        _locate_portal(rewriter, tunnel, "Start", era("startsAt"))
        _locate_portal(rewriter, tunnel, "End", era("endsAt"))


def _restate(rewriter: Rewriter, subject: str, link: Statement, statements: list[Statement]) -> None:
    if statements:
        rewriter.graph.add_all(f"{subject} {predicate} {term}" for predicate, term in statements)
        rewriter.use_link(subject, *link)


def _locate_portal(rewriter: Rewriter, tunnel: str, end: str, along: str) -> None:
    link = era(f"lineReferenceTunnel{end}")

    def statements_for(reference: str) -> list[Statement]:
        positions = [(era(f"{end.lower()}Location"), each) for each in _positions(rewriter, reference)]
        return positions + [(link, each) for each in _line_references(rewriter, reference)]

    stated = rewriter.graph.objects(tunnel, link)
    for reference in stated:
        if statements := statements_for(reference):
            rewriter.graph.discard(tunnel, (link, reference))
            _restate(rewriter, tunnel, (NET_REFERENCE, reference), statements)
            rewriter.graph.add(tunnel, NET_REFERENCE, reference)
    extents = [each for each in rewriter.graph.objects(tunnel, NET_REFERENCE) if rewriter.first(each, along)]
    if not stated and len(extents) == 1:
        reference = rewriter.first(extents[0], along) or ""
        if statements := statements_for(reference):
            rewriter.use_link(extents[0], along, reference)
            _restate(rewriter, tunnel, (NET_REFERENCE, extents[0]), statements)


def _positions(rewriter: Rewriter, reference: str) -> list[str]:
    """Return the reference's point geometries, skipping others such as the outline of an area."""
    found = []
    for geometry in rewriter.graph.objects(reference, HAS_GEOMETRY):
        if "POINT" in (text_of(rewriter.first(geometry, AS_WKT)) or "").upper():
            rewriter.use(reference, HAS_GEOMETRY, geometry)
            found.append(geometry)
    north, east = (numeral(rewriter.first(reference, each)) for each in (LATITUDE, LONGITUDE))
    if north and east:
        rewriter.take(reference, LATITUDE)
        rewriter.take(reference, LONGITUDE)
        found.append(rewriter.new_node([(AS_WKT, literal(f"POINT({east} {north})", WKT))]))
    return found


def _line_references(rewriter: Rewriter, reference: str) -> list[str]:
    found = []
    for coordinate in rewriter.graph.objects(reference, _COORDINATE):
        post = rewriter.first(coordinate, _POST)
        kilometre = numeral(rewriter.first(post, KILOMETRE))
        offset = numeral(rewriter.first(coordinate, _OFFSET) or '"0"', -3)
        if kilometre and offset:
            rewriter.use_link(reference, _COORDINATE, coordinate)
            for subject, predicate in ((coordinate, _POST), (coordinate, _OFFSET), (post, KILOMETRE)):
                rewriter.take(subject, predicate)
            line = rewriter.take(post, _SYSTEM) or rewriter.take(coordinate, _SYSTEM)
            along = double(float(Decimal(kilometre) + Decimal(offset)))
            found.append(rewriter.new_node([(KILOMETRE, along), (era("lineNationalId"), line)]))
    return found
