"""The moves between section tracks that a point's connections allow."""

from collections import defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from rinf_contracts.connections import TrackReference
from rinf_query.planning.network.elements import Point, Section, Track

ArcsAt = Mapping[int, tuple[Section, Track]]
Move = tuple[int, int, tuple[str, ...]]
"""The arriving arc, the leaving arc, and the point's own tracks between them."""


def describes_connections(point: Point, day: date) -> bool:
    return point.valid.covers(day) and any(each.valid.covers(day) for each in point.connections)


def moves_at(points: Sequence[Point], day: date, arriving: ArcsAt, leaving: ArcsAt) -> Iterator[Move]:
    """At a border, one manager's connections do not bind the neighbour's tracks unless they name them."""
    steps: dict[TrackReference, list[TrackReference]] = defaultdict(list)
    named: dict[tuple[str, ...] | None, set[str]] = defaultdict(set)
    for point in points:
        for connection in point.connections:
            if connection.valid.covers(day):
                for end in (connection.start, connection.end):
                    named[_unpadded(end).section].add(point.dataset)
                for start, end in connection.moves():
                    steps[_unpadded(start)].append(_unpadded(end))

    def speaking_for(section: Section, reference: TrackReference) -> set[str]:
        return named[reference.section] | {
            point.dataset for point in points if point.dataset == section.dataset
        }

    exits = [(arc, section, _reference(section, track)) for arc, (section, track) in leaving.items()]
    for arc, (section, track) in arriving.items():
        entry = _reference(section, track)
        reached = _reached(steps, entry)
        for onward, next_section, exit in exits:
            if exit in reached:
                yield arc, onward, reached[exit]
            elif not speaking_for(section, entry) & speaking_for(next_section, exit):
                yield arc, onward, ()


def _reached(
    steps: Mapping[TrackReference, list[TrackReference]], entry: TrackReference
) -> dict[TrackReference, tuple[str, ...]]:
    reached: dict[TrackReference, tuple[str, ...]] = {}
    waiting: deque[tuple[TrackReference, tuple[str, ...]]] = deque([(entry, ())])
    while waiting:
        here, passed = waiting.popleft()
        for there in steps.get(here, ()):
            if there not in reached:
                reached[there] = passed
                if there.section is None:
                    waiting.append((there, (*passed, there.track)))
    return reached


def _reference(section: Section, track: Track) -> TrackReference:
    return _unpadded(TrackReference(track.id, section.identity))


def _unpadded(reference: TrackReference) -> TrackReference:
    section = reference.section and tuple(name.strip() for name in reference.section)
    return TrackReference(reference.track.strip(), section)
