"""Converts a path to the elements that it passes."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from rinf_contracts.network import Kind, Part
from rinf_contracts.records import compress, encode_parts
from rinf_query.planning.network.day_graph import DayGraph
from rinf_query.planning.network.elements import GraphPoint, GraphSection, GraphTrack
from rinf_query.planning.network.paths import ArcPath
from rinf_query.planning.network.stored import read_elements
from rinf_query.planning.network.tracks.steps import Run
from rinf_query.planning.network.tracks.survey.courses import LineTrack
from rinf_query.planning.network.tracks.track_graph import TrackGraph
from rinf_query.planning.network.tracks.walks import Link, Visit, divide
from rinf_query.tables.validity import as_on

Covers = Literal["section", "part", "no_section"]


class LegWay(Struct, frozen=True, gc=False):
    """A leg of a route that runs on linear elements, if only elsewhere."""

    before: Visit
    after: Visit
    runs: list[Run]
    is_on_elements: bool
    covers: Covers = "section"
    length_km: float | None = None
    """Of a leg that is not a whole section."""


class LegPassage(Struct, frozen=True, gc=False):
    """The elements of a leg. Each `Part` is decoded on demand, and holds what applies on the day."""

    day: date
    section: GraphSection
    track: GraphTrack
    forward: bool
    """Whether the leg runs from the section's start to its end."""
    from_id: str
    to_id: str
    from_point: GraphPoint | None
    to_point: GraphPoint | None
    """None where no dataset describes the point."""
    point_tracks: tuple[str, ...]
    """The tracks of `to_point` that lead to the next leg, where it describes its connections."""
    way: LegWay | None = None

    @property
    def covers(self) -> Covers:
        return self.way.covers if self.way else "section"

    @property
    def length_km(self) -> float | None:
        way = self.way
        return way.length_km if way and way.covers != "section" else self.section.length_km

    def section_part(self) -> Part:
        return self.section.part(self.day)

    def track_part(self) -> Part:
        return as_on(self.section.decode().parts[self.track.position], self.day)

    def from_part(self) -> Part | None:
        return self.from_point.part(self.day) if self.from_point else None

    def to_part(self) -> Part | None:
        return self.to_point.part(self.day) if self.to_point else None


def passages_of(day_graph: DayGraph, path: ArcPath, day: date) -> list[LegPassage]:
    if isinstance(day_graph, TrackGraph) and max(path) >= day_graph.first_step:
        return _on_elements(day_graph, path, day)
    graph = day_graph.graph
    passages: list[LegPassage] = []
    rows = day_graph.arcs.take(path)[["tail", "head", "section", "track", "forward"]].tolist()
    dataset = end = None
    for arc, onward, (tail, head, serial, track, forward) in zip(path, [*path[1:], -1], rows, strict=True):
        section, from_id, to_id = graph.sections[serial], graph.node_ids[tail], graph.node_ids[head]
        start = end if section.dataset == dataset else day_graph.point(from_id, section.dataset)
        dataset, end = section.dataset, day_graph.point(to_id, section.dataset)
        through = day_graph.moves.get((arc, onward), ())
        passages.append(
            LegPassage(day, section, section.tracks[track], forward, from_id, to_id, start, end, through)
        )
    return passages


def points_of(passages: Sequence[LegPassage]) -> list[tuple[str, str]]:
    """Return the ID and the name of each point, from the departure on. One without a name has an empty one."""
    ends = [(passages[0].from_id, passages[0].from_point), *((p.to_id, p.to_point) for p in passages)]
    return [(point.id, point.name or "") if point else (id, "") for id, point in ends]


def datasets_of(passages: Sequence[LegPassage]) -> set[str]:
    """Return those of the sections and points."""
    return {each.dataset for p in passages for each in (p.section, p.from_point, p.to_point) if each}


def _on_elements(graph: TrackGraph, path: ArcPath, day: date) -> list[LegPassage]:
    visits, links = divide(graph, path)
    passages = []
    dataset = end = None
    for before, link, after, onward in zip(visits, links, visits[1:], [*links[1:], None], strict=False):
        way = LegWay(before, after, link.runs, link.arc is None)
        through: tuple[str, ...] = ()
        if link.arc is not None:
            (section, track), forward = graph.track_of(link.arc), graph.arcs["forward"].item(link.arc)
            if onward and onward.arc is not None and not after.calls:
                through = graph.moves.get((link.arc, onward.arc), ())
        elif main := _main_track(link, (before.node, after.node)):
            line, heading = main
            section, track, forward = line.section, line.track, heading == line.ends
            if heading != (before.node, after.node):
                way = replace(way, covers="part", length_km=round(link.metres / 1000, 3))
        else:
            section, forward = _no_section(graph, link, before, after), True
            track = section.tracks[0]
            way = replace(way, covers="no_section", length_km=round(link.metres / 1000, 3))
        start = end if section.dataset == dataset else graph.point(before.node, section.dataset)
        dataset, end = section.dataset, graph.point(after.node, section.dataset)
        passages.append(
            LegPassage(day, section, track, forward, before.node, after.node, start, end, through, way)
        )
    return passages


def _main_track(link: Link, ends: tuple[str, str]) -> tuple[LineTrack, tuple[str, str]] | None:
    """Return the track that the leg runs on longest, with its heading. One between the leg's own ends comes first."""
    if len(link.runs) == 1 and (run := link.runs[0]).line and run.heading:
        return run.line, run.heading
    metres: dict[tuple[LineTrack, tuple[str, str]], float] = defaultdict(float)
    for run in link.runs:
        if run.line and run.heading:
            metres[run.line, run.heading] += run.piece.high - run.piece.low
    return max(metres, key=lambda each: (each[1] == ends, metres[each]), default=None)


def _no_section(graph: TrackGraph, link: Link, before: Visit, after: Visit) -> GraphSection:
    """Return a section with no name and one blank track, to stand for the linear elements between two points."""
    runs = [*link.runs, *before.runs[-1:], *after.runs[:1]]
    dataset = runs[0].piece.name[0] if runs else graph.sites[after.node][0].dataset
    blank = Part(Kind.SECTION, parts=[Part(Kind.SECTION_TRACK)])
    [section] = read_elements(dataset, [(0, compress(encode_parts([blank])))])
    assert isinstance(section, GraphSection)
    speed = min(filter(None, (run.speed() for run in runs)), default=None)
    return replace(section, tracks=(replace(section.tracks[0], speed=speed),))
