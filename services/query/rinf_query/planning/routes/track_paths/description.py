"""Describes a route's way over linear elements: its stretches, its tracks and its course on the map."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple
from weakref import WeakKeyDictionary

from rinf_query.planning.network.elements import GraphPoint
from rinf_query.planning.network.tracks.steps import Run
from rinf_query.planning.network.tracks.survey.layout import Layout
from rinf_query.planning.network.tracks.walks import Visit
from rinf_query.planning.routes.passages import LegPassage
from rinf_query.planning.routes.track_paths.models import (
    LegPath,
    PathGeometry,
    PathStretch,
    PointPath,
    TrackPath,
)
from rinf_query.planning.routes.track_paths.usage import own_tracks

_MAX_REMEMBERED = 20_000


class _Described(NamedTuple):
    stretches: list[PathStretch]
    metres: float
    course: list[tuple[float, ...]]
    is_whole: bool
    """Whether each element has a course."""
    stations: tuple[tuple[str, str], ...] | None
    """The node and the ID of each point's track on the runs. None if two share a piece, and one must be chosen."""


_NOTHING = _Described([], 0, [], False, ())


_described: WeakKeyDictionary[Layout, dict[tuple[int, ...], _Described]] = WeakKeyDictionary()


def track_path(passages: Sequence[LegPassage]) -> TrackPath | None:
    """Describe the way, or return None if the route runs on no linear element."""
    if passages[0].way is None:
        return None
    ways = [passage.way for passage in passages if passage.way]
    line = _Line()
    on_legs = [_remembered(way.runs) for way in ways]
    sides = [_NOTHING, *on_legs, _NOTHING]
    points: list[PointPath] = []
    legs: list[LegPath] = []
    for index, (before, after) in enumerate(pairwise([None, *ways, None])):
        passage = passages[max(index - 1, 0)]
        if before:
            tracks = [passage.track.id] if passage.track.id else []
            if len(before.runs) > 1:
                tracks = [*dict.fromkeys([run.line.track.id for run in before.runs if run.line])]
            on_leg = sides[index]
            legs.append({"tracks": tracks, "stretches": on_leg.stretches, "geometry_range": line.add(on_leg)})
        visit, point = (before.after, passage.to_point) if before else (ways[0].before, passage.from_point)
        inside, around = _remembered(visit.runs), (sides[index], sides[index + 1])
        if not (inside.course or around[0].course or around[1].course):
            line.add_position(point)  # It is beside the track, so it is used only where no course comes near.
        tracks = _plain_tracks(visit, around[0], inside, around[1])
        tracks = tracks or [each.track.id for each in own_tracks(visit, before, after)]
        points.append(
            {
                "id": point.id if point else visit.node,
                "tracks": tracks or list(passage.point_tracks if before else ()),
                "stretches": inside.stretches,
                "geometry_range": line.add(inside),
                "basis": visit.basis,
            }
        )
    geometry = PathGeometry.model_construct(coordinates=line.points) if len(line.points) > 1 else None
    return TrackPath.model_construct(
        length_m=round(line.metres, 3), legs=legs, points=points, geometry=geometry
    )


def _plain_tracks(visit: Visit, before: _Described, inside: _Described, after: _Described) -> list[str]:
    """Return the point's tracks if it leaves nothing to choose, as most do. Otherwise return none."""
    if visit.calls or before.stations is None or inside.stations is None or after.stations is None:
        return []
    passed = dict.fromkeys(before.stations + inside.stations + after.stations)
    return [id for node, id in passed if node == visit.node]


class _Line:
    def __init__(self) -> None:
        self.points: list[tuple[float, ...]] = []
        self.metres = 0.0

    def add(self, part: _Described) -> tuple[int, int] | None:
        """Add the part's course, and return its indices if it is whole."""
        points, course = self.points, part.course
        joins = bool(points and course) and points[-1] == course[0]
        first = len(points) - joins
        points += course[1:] if joins else course
        self.metres += part.metres
        return (first, len(points) - 1) if part.is_whole else None

    def add_position(self, point: GraphPoint | None) -> None:
        if point and point.longitude is not None and point.latitude is not None:
            self.points.append((point.longitude, point.latitude))


def _remembered(runs: Sequence[Run]) -> _Described:
    """Describe the runs once. Most routes share their ways through stations with others."""
    if not runs:
        return _NOTHING
    layout = runs[0].piece.layout
    if (known := _described.get(layout)) is None or len(known) > _MAX_REMEMBERED:
        known = _described[layout] = {}
    # By identity, since a key that held the runs would keep their layout alive.
    key = tuple(map(id, runs))
    if (described := known.get(key)) is None:
        described = known[key] = _describe(runs)
    return described


def _describe(runs: Sequence[Run]) -> _Described:
    groups: list[list[Run]] = []
    for run in runs:
        if groups and _continues(groups[-1][-1], run):
            groups[-1].append(run)
        else:
            groups.append([run])
    stretches: list[PathStretch] = []
    line: list[tuple[float, ...]] = []
    for group in groups:
        rising = group[0].rising
        pieces = [run.piece for run in (group if rising else group[::-1])]
        low, high, element, (dataset, id) = (
            pieces[0].low,
            pieces[-1].high,
            pieces[0].described,
            pieces[0].name,
        )
        start, end = (low, high) if rising else (high, low)
        stretches.append({"dataset": dataset, "element": id, "from_m": start, "to_m": end})
        course = element.course
        if (low, high) != (0, element.length_m):
            course = pieces[0].course() + tuple(point for piece in pieces[1:] for point in piece.course()[1:])
        course = course if rising else course[::-1]
        line += course[1:] if line and course and line[-1] == course[0] else course
    is_whole = all(run.piece.described.course for run in runs)
    held = dict.fromkeys(run.piece.stations for run in runs)
    stations = tuple((each.node, each.track.id) for tracks in held for each in tracks)
    is_plain = all(len(tracks) < 2 for tracks in held)
    return _Described(
        stretches, sum(run.metres for run in runs), line, is_whole, stations if is_plain else None
    )


def _continues(run: Run, following: Run) -> bool:
    one, other = run.piece, following.piece
    meets = one.high == other.low if run.rising else one.low == other.high
    return meets and one.described is other.described and run.rising == following.rising
