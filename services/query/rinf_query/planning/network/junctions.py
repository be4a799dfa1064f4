"""The moves between section tracks that a point's connections allow."""

from collections import defaultdict, deque
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from rinf_contracts.connections import TrackReference
from rinf_query.planning.network.elements import GraphPoint, GraphSection, GraphTrack

ArcsAt = Mapping[int, tuple[GraphSection, GraphTrack]]
Move = tuple[int, int, tuple[str, ...]]
"""The arriving arc, the leaving arc, and the point's own tracks between them."""


def describes_connections(point: GraphPoint, day: date) -> bool:
    return point.valid.covers(day) and any(each.valid.covers(day) for each in point.connections)


class TrackEnd(NamedTuple):
    """A track as connections name it, with the dataset that describes it."""

    reference: TrackReference
    dataset: str


class Junction:
    """The connections of a point on one day."""

    def __init__(self, points: Sequence[GraphPoint], day: date, without: Collection[str] = ()) -> None:
        """`without` names tracks of the point that are not to be passed."""
        self._datasets = {point.dataset for point in points}
        self._steps: dict[TrackReference, list[TrackReference]] = defaultdict(list)
        self._named: dict[tuple[str, ...] | None, set[str]] = defaultdict(set)
        self._reached: dict[TrackReference, dict[TrackReference, tuple[str, ...]]] = {}
        for point in points:
            barred = {*without, *(id for _, id in point.closed)}
            for connection in point.connections:
                if connection.valid.covers(day):
                    for end in (connection.start, connection.end):
                        self._named[_unpadded(end).section].add(point.dataset)
                    for start, end in connection.moves():
                        if end.section or end.track.strip() not in barred:
                            self._steps[_unpadded(start)].append(_unpadded(end))

    def between(self, entry: TrackEnd, exit: TrackEnd) -> tuple[str, ...] | None:
        """Return the point's own tracks between two tracks, or None if the move is not allowed.

        At a border, a manager's connections bind only the neighbour's tracks that they name.
        """
        if entry.reference not in self._reached:
            self._reached[entry.reference] = _reachable_tracks(self._steps, entry.reference)
        if (tracks := self._reached[entry.reference].get(exit.reference)) is not None:
            return tracks
        return None if self._governing(entry) & self._governing(exit) else ()

    def _governing(self, end: TrackEnd) -> set[str]:
        named = self._named[end.reference.section] if end.reference.section else set()
        return named | (self._datasets & {end.dataset})


def moves_at(points: Sequence[GraphPoint], day: date, arriving: ArcsAt, leaving: ArcsAt) -> Iterator[Move]:
    """Yield the allowed moves."""
    junction = Junction(points, day)
    exits = [(arc, section_track(*track)) for arc, track in leaving.items()]
    for arc, track in arriving.items():
        entry = section_track(*track)
        for onward, exit in exits:
            if (tracks := junction.between(entry, exit)) is not None:
                yield arc, onward, tracks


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


def section_track(section: GraphSection, track: GraphTrack) -> TrackEnd:
    return TrackEnd(_unpadded(TrackReference(track.id, section.identity)), section.dataset)


def _unpadded(reference: TrackReference) -> TrackReference:
    section = reference.section and tuple(name.strip() for name in reference.section)
    return TrackReference(reference.track.strip(), section)
