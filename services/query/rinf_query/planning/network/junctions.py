"""The moves between section tracks that a point's connections allow."""

from collections import defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from rinf_contracts.connections import TrackReference
from rinf_query.planning.network.elements import GraphPoint, GraphSection, GraphTrack

ArcsAt = Mapping[int, tuple[GraphSection, GraphTrack]]
Move = tuple[int, int, tuple[str, ...]]
"""The arriving arc, the leaving arc, and the point's own tracks between them."""


def describes_connections(point: GraphPoint, day: date) -> bool:
    return point.valid.covers(day) and any(each.valid.covers(day) for each in point.connections)


def moves_at(points: Sequence[GraphPoint], day: date, arriving: ArcsAt, leaving: ArcsAt) -> Iterator[Move]:
    """Yield the allowed moves. At a border, a manager's connections bind only the neighbour's tracks that they name."""
    steps: dict[TrackReference, list[TrackReference]] = defaultdict(list)
    named: dict[tuple[str, ...] | None, set[str]] = defaultdict(set)
    for point in points:
        for connection in point.connections:
            if connection.valid.covers(day):
                for end in (connection.start, connection.end):
                    named[_unpadded(end).section].add(point.dataset)
                for start, end in connection.moves():
                    steps[_unpadded(start)].append(_unpadded(end))

    def governing_datasets(section: GraphSection, reference: TrackReference) -> set[str]:
        return named[reference.section] | {
            point.dataset for point in points if point.dataset == section.dataset
        }

    exits = [(arc, section, _reference(section, track)) for arc, (section, track) in leaving.items()]
    for arc, (section, track) in arriving.items():
        entry = _reference(section, track)
        reached = _reachable_tracks(steps, entry)
        for onward, next_section, exit in exits:
            if exit in reached:
                yield arc, onward, reached[exit]
            elif not governing_datasets(section, entry) & governing_datasets(next_section, exit):
                yield arc, onward, ()


def _reachable_tracks(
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


def _reference(section: GraphSection, track: GraphTrack) -> TrackReference:
    return _unpadded(TrackReference(track.id, section.identity))


def _unpadded(reference: TrackReference) -> TrackReference:
    section = reference.section and tuple(name.strip() for name in reference.section)
    return TrackReference(reference.track.strip(), section)
