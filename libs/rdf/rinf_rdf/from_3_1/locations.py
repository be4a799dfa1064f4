"""Rewrites positions, which 3.1 attaches to net references, and kilometres, which it counts from kilometric posts."""

import re
from decimal import Decimal

from rinf_contracts.catalogue.composites import figure
from rinf_contracts.network import Kind
from rinf_contracts.topology.references import Place
from rinf_rdf.classes import CLASSES, KILOMETRES_AT
from rinf_rdf.from_3_1.rewriter import POINT, SIGNAL, TRACK, TUNNEL, Rewriter
from rinf_rdf.from_3_1.topology import Topology
from rinf_rdf.terms import WGS, WKT, Statement, era, literal, text_of
from rinf_rdf.values.net_references.terms import (
    ENDS_AT,
    NET_REFERENCE,
    ON_LINE,
    POST,
    POST_OFFSET,
    STARTS_AT,
    SYSTEM,
)
from rinf_rdf.values.places import AS_WKT, HAS_GEOMETRY, KILOMETRE, LATITUDE, LONGITUDE
from rinf_rdf.values.scalars import double, numeral
from rinf_topology.geometry import centre_of, line_of, paths_of

_LINE_REFERENCE, _LINE = era("lineReference"), era("lineNationalId")
_FREE_STANDING = CLASSES[Kind.SIGNAL].term
_POINT_WKT = re.compile(r"\s*(?:<[^<>]*>|SRID=\d+;)?\s*POINT", re.IGNORECASE)


def rewrite_locations(rewriter: Rewriter, topology: Topology) -> None:
    """Use up the references that only carry a position. From the others, take what a part does not state itself."""
    for subject in rewriter.instances(POINT, SIGNAL, _FREE_STANDING):
        for reference in rewriter.graph.objects(subject, NET_REFERENCE):
            if reference not in rewriter.lasting_references:
                statements = [(HAS_GEOMETRY, each) for each in _positions(rewriter, reference)]
                if rewriter.classes[subject] == POINT:
                    statements += ((_LINE_REFERENCE, each) for each in _line_references(rewriter, reference))
                _restate(rewriter, subject, (NET_REFERENCE, reference), statements)
    for tunnel in rewriter.instances(TUNNEL):
        _locate_portal(rewriter, tunnel, "Start", STARTS_AT)
        _locate_portal(rewriter, tunnel, "End", ENDS_AT)
    with rewriter.only_reading():
        _take_marked_kilometres(rewriter)
        for subject in rewriter.instances(POINT, SIGNAL, _FREE_STANDING, TRACK):
            if not rewriter.is_exported(subject):
                _complete(rewriter, topology, subject)


def _take_marked_kilometres(rewriter: Rewriter) -> None:
    """Give each exported point the kilometres of the stored references that it names for them."""
    graph = rewriter.graph
    for point, predicate, reference in list(graph.having(KILOMETRES_AT)):
        graph.discard(point, (predicate, reference))
        graph.add_all(f"{point} {_LINE_REFERENCE} {each}" for each in _line_references(rewriter, reference))


def _restate(rewriter: Rewriter, subject: str, link: Statement, statements: list[Statement]) -> None:
    if statements:
        rewriter.graph.add_all(f"{subject} {predicate} {term}" for predicate, term in statements)
        rewriter.use_link(subject, *link)


def _complete(rewriter: Rewriter, topology: Topology, subject: str) -> None:
    graph, references = rewriter.graph, rewriter.graph.objects(subject, NET_REFERENCE)
    shapes = [_wkt(rewriter, each) for each in graph.objects(subject, HAS_GEOMETRY)]
    if rewriter.classes[subject] == TRACK:
        course = rewriter.first(references[0], HAS_GEOMETRY) if len(references) == 1 else None
        if course and not shapes and line_of(_wkt(rewriter, course)):
            graph.add(
                subject, HAS_GEOMETRY, rewriter.new_node([(AS_WKT, literal(_wkt(rewriter, course), WKT))])
            )
        return
    is_point = rewriter.classes[subject] == POINT
    if is_point and not rewriter.first(subject, _LINE_REFERENCE):
        places = (each for reference in references for each in _line_places(rewriter, reference))
        first_on_line = {line: along for along, line in reversed(list(places))}
        for line, along in first_on_line.items():
            graph.add(subject, _LINE_REFERENCE, rewriter.new_node([(KILOMETRE, along), (_LINE, line)]))
    geometries = (*graph.objects(subject, HAS_GEOMETRY), *graph.objects(subject, f"<{WGS}location>"))
    has_position = any(map(_POINT_WKT.match, shapes)) or any(rewriter.first(g, LATITUDE) for g in geometries)
    if not has_position and (is_point or not shapes) and (wkt := _position(topology, subject, shapes)):
        graph.add(subject, HAS_GEOMETRY, rewriter.new_node([(AS_WKT, literal(wkt, WKT))]))


def _position(topology: Topology, subject: str, shapes: list[str]) -> str | None:
    """Return the first point that the references give, or else the middle of what the part covers."""
    references = topology.references(subject)
    points = [each for each in references if isinstance(each, Place)]
    if stated := next((each.geometry for each in points if _POINT_WKT.match(each.geometry or "")), None):
        return stated
    for candidates in (points[:1], references):
        paths = [
            path for each in candidates for path in paths_of(each.geometry) or topology.network.paths(each)
        ]
        if centre := centre_of(paths):
            break
    else:
        centre = centre_of([path for each in shapes for path in paths_of(each)])
    return f"POINT({figure(centre[0])} {figure(centre[1])})" if centre else None


def _wkt(rewriter: Rewriter, geometry: str) -> str:
    return text_of(geometry) or text_of(rewriter.first(geometry, AS_WKT)) or ""


def _locate_portal(rewriter: Rewriter, tunnel: str, end: str, along: str) -> None:
    graph, link, location = rewriter.graph, era(f"lineReferenceTunnel{end}"), era(f"{end.lower()}Location")

    def statements_for(reference: str) -> list[Statement]:
        positions = [(location, each) for each in _positions(rewriter, reference)]
        return positions + [(link, each) for each in _line_references(rewriter, reference)]

    def copy_from(reference: str) -> None:
        with rewriter.only_reading():
            graph.add_all(f"{tunnel} {' '.join(each)}" for each in statements_for(reference))

    stated = graph.objects(tunnel, link)
    for reference in stated:
        if reference in rewriter.lasting_references:
            graph.discard(tunnel, (link, reference))
            graph.add(tunnel, NET_REFERENCE, reference)
            copy_from(reference)
        elif statements := statements_for(reference):
            graph.discard(tunnel, (link, reference))
            _restate(rewriter, tunnel, (NET_REFERENCE, reference), statements)
            graph.add(tunnel, NET_REFERENCE, reference)
    extents = [each for each in graph.objects(tunnel, NET_REFERENCE) if rewriter.first(each, along)]
    if len(extents) == 1 and not (stated or rewriter.first(tunnel, location) or rewriter.is_exported(tunnel)):
        copy_from(rewriter.first(extents[0], along) or "")


def _positions(rewriter: Rewriter, reference: str) -> list[str]:
    """Return the reference's point geometries, skipping others such as the outline of an area."""
    found = []
    for geometry in rewriter.graph.objects(reference, HAS_GEOMETRY):
        if _POINT_WKT.match(_wkt(rewriter, geometry)):
            rewriter.use(reference, HAS_GEOMETRY, geometry)
            found.append(geometry)
    north, east = (numeral(rewriter.first(reference, each)) for each in (LATITUDE, LONGITUDE))
    if north and east:
        rewriter.take(reference, LATITUDE)
        rewriter.take(reference, LONGITUDE)
        found.append(rewriter.new_node([(AS_WKT, literal(f"POINT({east} {north})", WKT))]))
    return found


def _line_references(rewriter: Rewriter, reference: str) -> list[str]:
    places = _line_places(rewriter, reference)
    return [rewriter.new_node([(KILOMETRE, along), (_LINE, line)]) for along, line in places]


def _line_places(rewriter: Rewriter, reference: str) -> list[tuple[str, str | None]]:
    """Return each kilometre of a reference, with its line."""
    found = []
    for coordinate in rewriter.graph.objects(reference, ON_LINE):
        post = rewriter.first(coordinate, POST)
        kilometre = numeral(rewriter.first(post, KILOMETRE))
        offset = numeral(rewriter.first(coordinate, POST_OFFSET) or '"0"', -3)
        if kilometre and offset:
            rewriter.use_link(reference, ON_LINE, coordinate)
            for subject, predicate in ((coordinate, POST), (coordinate, POST_OFFSET), (post, KILOMETRE)):
                rewriter.take(subject, predicate)
            line = rewriter.take(post, SYSTEM) or rewriter.take(coordinate, SYSTEM)
            along = double(float(Decimal(kilometre) + Decimal(offset)))
            found.append((along, line))
    return found
