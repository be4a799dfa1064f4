"""Converts a path to the elements that it passes."""

from datetime import date

from msgspec import Struct

from rinf_contracts.network import Part
from rinf_query.planning.network.day_graph import DayGraph
from rinf_query.planning.network.elements import GraphPoint, GraphSection, GraphTrack
from rinf_query.planning.network.paths import ArcPath
from rinf_query.tables.validity import as_on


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

    def section_part(self) -> Part:
        return self.section.part(self.day)

    def track_part(self) -> Part:
        return as_on(self.section.decode().parts[self.track.position], self.day)

    def from_part(self) -> Part | None:
        return self.from_point.part(self.day) if self.from_point else None

    def to_part(self) -> Part | None:
        return self.to_point.part(self.day) if self.to_point else None


def passages_of(day_graph: DayGraph, path: ArcPath, day: date) -> list[LegPassage]:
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
