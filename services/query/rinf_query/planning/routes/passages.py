"""A path as the elements that it passes."""

from datetime import date

from msgspec import Struct

from rinf_contracts.network import Part
from rinf_query.planning.network.day_graph import Layout
from rinf_query.planning.network.elements import Point, Section, Track
from rinf_query.planning.network.paths import Path
from rinf_query.tables.validity import as_on


class Passage(Struct, frozen=True, gc=False):
    """What stands behind a leg. Each `Part` is decoded when asked for, and holds what applies on the day."""

    day: date
    section: Section
    track: Track
    forward: bool
    """From the section's start to its end."""
    from_id: str
    to_id: str
    from_point: Point | None
    to_point: Point | None
    """None where no dataset describes the point."""
    point_tracks: tuple[str, ...]
    """The tracks of `to_point` that lead to the next leg, where it describes its connections."""

    def section_part(self) -> Part:
        return self.section.part(self.day)

    def track_part(self) -> Part:
        return as_on(self.section.whole().parts[self.track.position], self.day)

    def from_part(self) -> Part | None:
        return self.from_point.part(self.day) if self.from_point else None

    def to_part(self) -> Part | None:
        return self.to_point.part(self.day) if self.to_point else None


def passages_of(layout: Layout, path: Path, day: date) -> list[Passage]:
    graph = layout.graph
    passages: list[Passage] = []
    rows = layout.arcs.take(path)[["tail", "head", "section", "track", "forward"]].tolist()
    dataset = end = None
    for arc, onward, (tail, head, serial, track, forward) in zip(path, [*path[1:], -1], rows, strict=True):
        section, from_id, to_id = graph.sections[serial], graph.node_ids[tail], graph.node_ids[head]
        start = end if section.dataset == dataset else layout.point(from_id, section.dataset)
        dataset, end = section.dataset, layout.point(to_id, section.dataset)
        through = layout.moves.get((arc, onward), ())
        passages.append(
            Passage(day, section, section.tracks[track], forward, from_id, to_id, start, end, through)
        )
    return passages
