"""Converts a railML document to the elements of the network model."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cached_property

from rinf_contracts.json_format.model import Position, RailwayLocation
from rinf_contracts.network import Kind
from rinf_railml.document import Document
from rinf_railml.network.division import NEAR_M, Division
from rinf_railml.network.fittings import ON_NO_TRACK, TrackFitter
from rinf_railml.network.graph import kilometre_parts, read_network, topology_parts
from rinf_railml.network.installations import installations
from rinf_railml.network.points import MADE_UP_PREFIX, RINF_REGISTERS, Point, read_points
from rinf_railml.network.sections import Section, SectionFinder
from rinf_railml.network.tracks import Track, TrackWriter, name_tracks
from rinf_railml.node import Node
from rinf_railml.parameters.statements import Statements
from rinf_railml.parts import PartBuilder
from rinf_railml.topology.coordinates import gml_path, position_of
from rinf_railml.topology.locations import Locator
from rinf_railml.topology.references import References, merged
from rinf_topology.pieces import Step

_POINT_TYPES = {
    "station": "10",
    "depot": "50",
    "stoppingPoint": "70",
    "junction": "80",
    "borderPoint": "90",
    "shuntingYard": "100",
    "crossover": "120",
    "siding": "130",
}
_REGULAR, _LINK = "10", "20"


class Conversion:
    """Read all of `elements()` before the document's leftovers, which are what has not been read by then."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.locator = Locator(document)
        self.statements = Statements(self.locator)
        self._network = read_network(self.locator)
        self._references = References(self.locator, self._network)
        self._writer = TrackWriter(self.locator, self._references, self.statements)
        self._points = read_points(self.locator, self._network)
        self.division = Division(self.locator, self._network, self._points)
        finder = SectionFinder(self.division, self._points)
        self._sections = finder.sections()
        self.division.give_to_nearest(lambda piece, _: piece not in finder.open_line)
        self._areas: dict[Point, list[int]] = defaultdict(list)
        for piece, point in sorted(self.division.owners.items()):
            self._areas[point].append(piece)
        self._report_loose_tracks(finder.open_line)

    def elements(self) -> Iterator[PartBuilder]:
        """Yield every element, and the header last."""
        in_points = {point: self._point_tracks(point) for point in self._points}
        lines: dict[Point | str, set[str]] = defaultdict(set)
        for section in self._sections:
            name_tracks(section.tracks)
            for track in section.tracks:
                track.manager = self._manager(section.line, track.node, section.start.node)
            if (
                section.start.measure
                and section.end.measure
                and section.start.measure[0] == section.end.measure[0]
            ):
                for key in (section.start, section.end, section.start.measure[0]):
                    lines[key].add(section.line_id)
        tracks = [
            track for own in (*in_points.values(), *(each.tracks for each in self._sections)) for track in own
        ]
        fitter = TrackFitter(self.locator, self._network, self._references, tracks)
        fitter.add_platforms()
        fitter.add_tunnels()
        yield from fitter.add_signals()
        yield from (self._point(point, own, lines[point]) for point, own in in_points.items())
        yield from map(self._section, self._sections)
        yield from installations(self.locator, self._references)
        yield from topology_parts(self.locator, self._network, self._references)
        systems = {key: min(ids) for key, ids in lines.items() if isinstance(key, str) and len(ids) == 1}
        yield from kilometre_parts(self.locator, self._references, systems)
        for node in (node for claims in self.statements.all() for node in claims.unused):
            if node.tag not in ("line", "levelCrossingIS") and not node.is_settled:
                self.document.skip(node, ON_NO_TRACK)
        prefixes = Counter(point.id[:2] for point in self._points if re.match("[A-Z]{2}", point.id))
        countries = [code for code, _ in prefixes.most_common() if code not in (MADE_UP_PREFIX, "EU")]
        yield PartBuilder(Kind.HEADER, self.document.line, country=next(iter(countries), None))

    def _report_loose_tracks(self, open_line: set[int]) -> None:
        for node, steps in self.division.courses.items():
            loose = [
                piece for piece, _ in steps if piece not in open_line and piece not in self.division.owners
            ]
            reason = f"is on no section's track, nor within {NEAR_M:,} m of a point. Its net elements have no values."
            if not steps:
                self.document.skip(node, "It has no position on a net element in operation.")
            elif all(self.division.track_at[piece][0] is not node for piece, _ in steps):
                self.document.skip(node, "Other tracks cover all of it.")
            elif len(loose) == len(steps):
                self.document.skip(node, f"It {reason}")
            elif loose:
                self.document.omit(node, f"A part of it {reason}")

    def _point_tracks(self, point: Point) -> list[Track]:
        division = self.division
        groups: dict[Node, set[int]] = defaultdict(set)
        for piece in self._areas[point]:
            element = self.locator.elements[division.graph.pieces[piece].element]
            if (piece in division.track_at or element.is_micro) and division.graph.length(piece):
                groups[division.track_at.get(piece, (element.node,))[0]].add(piece)
        tracks = []
        for node, pieces in groups.items():
            course = dict.fromkeys(
                division.courses.get(node) or (Step(piece, True) for piece in sorted(pieces))
            )
            stretches = merged(division.graph.stretch(step) for step in course if step.piece in pieces)
            kind = Kind.SIDING if division.is_siding(min(pieces)) else Kind.POINT_TRACK
            is_main = node.tag == "track" and node.get("type") == "mainTrack"
            manager = self._manager(node, point.node)
            tracks.append(Track(kind, node.visit(), stretches, self.document.period(node), is_main, manager))
        name_tracks(tracks)
        return tracks

    def _point(self, point: Point, tracks: list[Track], lines: set[str]) -> PartBuilder:
        node = point.node
        stated = [position_of(self.document, location) for location in node.find("spotLocation")]
        on_course = (self._network.position(element, offset) for element, offset, _ in point.spots)
        position = next(filter(None, (*stated, *gml_path(node, "point"), *on_course)), None)
        operations = [
            each for each in node.descendants("opOperation") if each.peek("operationalType") in _POINT_TYPES
        ]
        code = node.designator("primarylocationcode", "plc", "taftap")
        built = PartBuilder(
            Kind.OPERATIONAL_POINT,
            node.visit().line,
            self.document.period(node),
            name=node.name() or node.id,
            id=point.id,
            taf_tap_code=code,
            type=_POINT_TYPES[operations[0].get("operationalType") or ""] if operations else None,
            position=position and Position(latitude=round(position[1], 7), longitude=round(position[0], 7)),
        )
        if point.measure:
            for line in sorted(lines) or [point.measure[0]]:
                built.field(
                    "railway_locations", RailwayLocation(km=round(point.measure[1] / 1000, 3), line=line)
                )
        built.field("manager", None if tracks else self._manager(node))
        for inner in (inner for track in tracks for inner in self._writer.parts(track)):
            built.hold(inner)
        area = self._references.area(self.division.graph.pieces[piece] for piece in self._areas[point])
        return built.refer([*self._references.points(point.spots), *area])

    def _section(self, section: Section) -> PartBuilder:
        stretches = [stretch for track in section.tracks for stretch in track.stretches]
        built = PartBuilder(
            Kind.SECTION,
            (section.line or section.tracks[0].node).line,
            self.document.period(section.line) if section.line else None,
            manager=section.tracks[0].manager,
            line=section.line_id,
            start=section.start.id,
            end=section.end.id,
            length_km=None if section.length_m is None else round(section.length_m / 1000, 3),
            nature=_LINK if stretches and all(each.start == each.end for each in stretches) else _REGULAR,
        )
        for inner in (inner for track in section.tracks for inner in self._writer.parts(track)):
            built.hold(inner)
        return built

    def _manager(self, *nodes: Node | None) -> str | None:
        """Return the code of the first of the objects' managers, or of the file's only one."""
        tags = ("infrastructureManager", "organizationalUnit")
        named = [self.document.lookup(node.ref("infrastructureManagerRef"), *tags) for node in nodes if node]
        unit = next(filter(None, named), self._only_manager)
        code = (unit.designator(*RINF_REGISTERS, "uic", "rics") or unit.get("code")) if unit else None
        if unit and code and not re.search("[0-9]", code):
            self.document.assume(
                unit, "Its code is taken as the manager's, but is no company code such as 0054."
            )
        return code

    @cached_property
    def _only_manager(self) -> Node | None:
        units = [
            node for node in self.document.all("organizationalUnit") if node.first("isInfrastructureManager")
        ]
        managers = [*self.document.all("infrastructureManager"), *units]
        return managers[0] if len(managers) == 1 else None
