"""Lays the tracks of sections on the linear elements, each from its section's start towards its end."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import inf

from rinf_compatibility import CheckInputs
from rinf_query.planning.network.elements import GraphPoint, GraphPointTrack, GraphSection, GraphTrack
from rinf_query.planning.network.placements import Placement, Spot
from rinf_query.planning.network.tracks.survey.claims import Claims
from rinf_query.planning.network.tracks.survey.layout import Course, Layout
from rinf_topology.geometry import Coordinates, distance, nearest_on
from rinf_topology.network import Stretch

_SPANNING_RATIO = 1.2
"""A track that is this many times as long as its section runs on beyond it."""

Spans = frozenset[tuple[str, float, float]]
"""The stretches of a track in no order or direction. They are kept once two tracks had to be compared."""


@dataclass(eq=False, slots=True)
class LineTrack:
    section: GraphSection
    number: int
    """Its index among the section's tracks."""
    placement: Placement
    ends: tuple[str, str]
    """The node IDs of the section's start and end."""
    courses: list[Course]
    spans: Spans | None = None
    rivals: tuple[CheckInputs, ...] = ()
    """The other tracks of its section that claim the very same extent."""

    @property
    def track(self) -> GraphTrack:
        return self.section.tracks[self.number]

    @property
    def metres(self) -> float:
        return sum(map(metres, self.courses))


@dataclass(eq=False, slots=True)
class StationTrack:
    point: GraphPoint
    node: str
    track: GraphPointTrack
    placement: Placement
    courses: list[Course]
    spans: Spans | None = None
    rivals: tuple[CheckInputs, ...] = ()
    """The other tracks and sidings of its point that claim the very same extent."""


def metres(stretches: Sequence[Stretch]) -> float:
    return sum(abs(each.end - each.start) for each in stretches)


def extent_of(track: LineTrack | StationTrack) -> list[Stretch]:
    return [stretch for course in track.courses for stretch in course]


def spans_of(track: LineTrack | StationTrack) -> Spans:
    if track.spans is None:
        track.spans = frozenset((each.element, each.low, each.high) for each in extent_of(track))
    return track.spans


def note_rivals(tracks: Sequence[LineTrack] | Sequence[StationTrack]) -> None:
    """Find those of one section or point that have the same extent, and may as well be one track described twice."""
    alike: dict[Spans, list[LineTrack | StationTrack]] = defaultdict(list)
    for track in tracks if len(tracks) > 1 else ():
        alike[spans_of(track)].append(track)
    for group in alike.values():
        for track in group if len(group) > 1 else ():
            rivals = (each.track.check_inputs for each in group if _are_rivals(track, each))
            track.rivals = tuple(dict.fromkeys(rivals))


def _are_rivals(one: LineTrack | StationTrack, other: LineTrack | StationTrack) -> bool:
    """An element plainly stands for both if they have only their section's place, or run opposite ways."""
    if isinstance(one, LineTrack) and isinstance(other, LineTrack):
        is_pair = {one.track.normally_forward, other.track.normally_forward} == {True, False}
        return not is_pair and one.placement.location is not other.placement.location
    return one is not other


def outer_ends(course: Course) -> Iterator[tuple[Spot, bool]]:
    """Yield the first and the last place of a course, each with whether offsets rise beyond it."""
    first, last = course[0], course[-1]
    yield Spot(first.element, first.start), first.start > first.end
    yield Spot(last.element, last.end), last.end > last.start


def position_on(layout: Layout, course: Sequence[Stretch], place: Coordinates) -> float | None:
    """Return how far along the course the place is nearest, or None if the course has no geometry."""
    nearest, along, found = inf, 0.0, None
    for stretch in course:
        if line := layout.network.course(stretch):
            away, fraction = nearest_on(line, place)
            if away < nearest:
                nearest, found = away, along + fraction * metres([stretch])
        along += metres([stretch])
    return found


@dataclass(frozen=True)
class CourseFitter:
    """A reference may run either way, and a track that spans several sections has its whole length in each."""

    layout: Layout
    claims: Claims
    places: dict[str, Coordinates]

    def fitted(self, track: LineTrack) -> list[Course]:
        """Return the track's courses within its section. There are none if that part cannot be told."""
        fitted = []
        for given in track.courses:
            course = _reversed(given) if self._runs_backwards(given, track.ends) else given
            if (within := self._within_section(course, track)) is None:
                return []
            fitted.append(within)
        return [course for course in fitted if course]

    def _runs_backwards(self, course: Course, ends: tuple[str, str]) -> bool:
        start, end = (self._claimed_position(course, point) for point in ends)
        if start is not None and end is not None and start != end:
            return start > end
        clues = []
        for is_last, (spot, rising) in enumerate(outer_ends(course)):
            for away, points in self.claims.ahead(spot, ends, rising=rising):
                if len(shared := set(points).intersection(ends)) == 1:
                    clues.append((away, len(points), (ends[0] in shared) == bool(is_last)))
                    break
        if clues:
            return min(clues)[2]
        first, last = (self.layout.network.position(*spot) for spot, _ in outer_ends(course))
        one, other = (self.places.get(point) for point in ends)
        if first and last and one and other:
            return distance(first, other) + distance(last, one) < distance(first, one) + distance(last, other)
        half = metres(course) / 2
        return (start is not None and start > half) or (end is not None and end < half)

    def _within_section(self, course: Course, track: LineTrack) -> Course | None:
        overlapping = {claim.points for stretch in course for claim in self.claims.overlapping(stretch)}
        others = [points for points in overlapping if len(points) == 2 and set(points) != set(track.ends)]
        is_shared = [any(point in points for points in others) for point in track.ends]
        if not any(is_shared):
            return course
        whole, length = metres(course), (track.section.length_km or 0) * 1000
        start = self._position(course, track.ends[0]) if is_shared[0] else 0.0
        end = self._position(course, track.ends[1]) if is_shared[1] else whole
        if length and whole > length * _SPANNING_RATIO:
            if start is None and end is None:
                return None
            start = (end or 0) - length if start is None else start
            end = start + length if end is None else end
        start, end = max(start or 0, 0), min(whole if end is None else end, whole)
        return self._cut(course, start, end) if start < end else course

    def _position(self, course: Course, point: str) -> float | None:
        position = self._claimed_position(course, point)
        if position is None and (place := self.places.get(point)):
            return position_on(self.layout, course, place)
        return position

    def _claimed_position(self, course: Course, point: str) -> float | None:
        """Return how far along the course the middle of the point is, if the point lies on it."""
        along, found = 0.0, []
        for stretch in course:
            for claim in self.claims.overlapping(stretch):
                if claim.points == (point,):
                    shared = max(claim.stretch.low, stretch.low), min(claim.stretch.high, stretch.high)
                    found += [along + abs(offset - stretch.start) for offset in shared]
            along += metres([stretch])
        return (min(found) + max(found)) / 2 if found else None

    def _cut(self, course: Course, start: float, end: float) -> Course:
        along, kept = 0.0, []
        for element, first, last in course:
            sign, length = (1 if last > first else -1), abs(last - first)
            near, far = max(start - along, 0), min(end - along, length)
            one, other = (self.layout.snap(element, first + sign * each) for each in (near, far))
            if near < far and one != other:
                kept.append(Stretch(element, one, other))
            along += length
        return tuple(kept)


def _reversed(course: Course) -> Course:
    return tuple(Stretch(element, end, start) for element, start, end in reversed(course))
