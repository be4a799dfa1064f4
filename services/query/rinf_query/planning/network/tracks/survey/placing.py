"""Places the points and sections of a group of datasets on its linear elements."""

from collections import defaultdict
from collections.abc import Callable
from itertools import groupby

from rinf_query.planning.network.elements import GraphPoint, GraphSection
from rinf_query.planning.network.placements import Spot
from rinf_query.planning.network.tracks.survey.claims import Claims
from rinf_query.planning.network.tracks.survey.courses import CourseFitter, LineTrack, extent_of, note_rivals
from rinf_query.planning.network.tracks.survey.layout import Layout
from rinf_query.planning.network.tracks.survey.sites import Site, mark_out, place_point
from rinf_query.planning.network.tracks.survey.stopping import StopFinder
from rinf_topology.network import Stretch

NodeId = Callable[[str, str], str]
"""Gives the node ID of a dataset's point."""


def survey(layout: Layout, node_id: NodeId) -> tuple[list[LineTrack], list[Site]]:
    """Return the sections' tracks whose references can be followed, and the points that have a place."""
    sites: dict[tuple[str, str], Site] = {}
    places = {}
    for topology in layout.topologies:
        for point in topology.points:
            if point.valid.covers(layout.day):
                key = point.dataset, node_id(point.dataset, point.id)
                place_point(sites.setdefault(key, Site(layout, *key)), point)
                if point.longitude is not None and point.latitude is not None:
                    places[key[1]] = point.longitude, point.latitude
    lines = _line_tracks(layout, node_id)
    as_given = _claims(layout, lines)
    mark_out(list(sites.values()), as_given, layout)
    fitter = CourseFitter(layout, _with_sites(as_given, sites), places)
    for line in lines:
        line.courses = fitter.fitted(line)
    lines = [line for line in lines if line.courses]
    for _, tracks in groupby(lines, lambda line: line.section.serial):
        note_rivals(list(tracks))

    finder = StopFinder(layout, _with_sites(_claims(layout, lines), sites))
    unconnected: dict[Site, list[Spot]] = defaultdict(list)
    for line in lines:
        for node, spot, leads_on in finder.section_ends(line):
            site = sites.setdefault((line.section.dataset, node), Site(layout, line.section.dataset, node))
            site.section_ends.setdefault(spot, []).append(line)
            site.neighbours.update(line.ends)
            if not leads_on:
                unconnected[site].append(spot)
    for site in sites.values():
        finder.complete(site, unconnected[site])
    return lines, [site for site in sites.values() if site.elements()]


def out_of_use(layout: Layout) -> list[Stretch]:
    """Return where the tracks lie that exist only on other days. Their elements need not say that they lapse too."""
    found = []
    for topology in layout.topologies:
        holders: list[tuple[object, GraphPoint | GraphSection]] = [
            (each.id, each) for each in topology.points
        ]
        holders += [(each.identity, each) for each in topology.sections]
        present, absent = set(), []
        for name, holder in holders:
            for track in holder.tracks:
                if holder.valid.covers(layout.day) and track.valid.covers(layout.day):
                    present.add((name, track.id))
                elif track.placement:
                    absent.append(((name, track.id), track.placement.location))
        for key, location in absent:
            found += [] if key in present else layout.stretches(topology.name, location)
    return found


def _line_tracks(layout: Layout, node_id: NodeId) -> list[LineTrack]:
    lines = []
    for section in (each for topology in layout.topologies for each in topology.sections):
        ends = node_id(section.dataset, section.start), node_id(section.dataset, section.end)
        for number, track in enumerate(section.tracks):
            if track.placement and track.valid.covers(layout.day) and ends[0] != ends[1]:
                courses = layout.courses(section.dataset, track.placement.location) or []
                if courses := [kept for each in courses if (kept := tuple(filter(_has_length, each)))]:
                    lines.append(LineTrack(section, number, track.placement, ends, courses))
    return lines


def _has_length(stretch: Stretch) -> bool:
    return stretch.start != stretch.end


def _claims(layout: Layout, lines: list[LineTrack]) -> Claims:
    claims = Claims(layout)
    for line in lines:
        claims.add(extent_of(line), *line.ends)
    return claims


def _with_sites(claims: Claims, sites: dict[tuple[str, str], Site]) -> Claims:
    for site in sites.values():
        spots = (Stretch(element, offset, offset) for element, offset in site.spots)
        claims.add(dict.fromkeys([*site.ground, *spots]), site.node)
    return claims
