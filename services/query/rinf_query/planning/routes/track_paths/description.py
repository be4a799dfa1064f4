"""Describes a route's way over linear elements: its stretches, its tracks and its course on the map."""

from collections.abc import Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

from rinf_query.planning.network.elements import GraphPoint
from rinf_query.planning.network.tracks.steps import Run
from rinf_query.planning.network.tracks.survey.layout import Layout
from rinf_query.planning.network.tracks.walks import Visit
from rinf_query.planning.routes.passages import LegPassage, LegWay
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


_described: WeakKeyDictionary[Layout, dict[tuple[int, ...], _Described]] = WeakKeyDictionary()


def track_path(passages: Sequence[LegPassage]) -> TrackPath | None:
    """Describe the way, or return None if the route runs on no linear element."""
    if passages[0].way is None:
        return None
    ways = [passage.way for passage in passages if passage.way]
    writer = _Writer()
    points = [writer.point(ways[0].before, passages[0].from_point, None, ways[0], ())]
    legs: list[LegPath] = []
    for passage, way, following in zip(passages, ways, [*ways[1:], None], strict=True):
        tracks = [passage.track.id]
        if len(way.runs) > 1:
            tracks = [*dict.fromkeys([run.line.track.id for run in way.runs if run.line])]
        stretches, drawn = writer.stretches(way.runs)
        legs.append(
            {
                "tracks": tracks if passage.track.id else [],
                "stretches": stretches,
                "geometry_range": drawn,
            }
        )
        points.append(writer.point(way.after, passage.to_point, way, following, passage.point_tracks))
    geometry = PathGeometry.model_construct(coordinates=writer.line) if len(writer.line) > 1 else None
    return TrackPath.model_construct(
        length_m=round(writer.metres, 3), legs=legs, points=points, geometry=geometry
    )


class _Writer:
    def __init__(self) -> None:
        self.line: list[tuple[float, ...]] = []
        self.metres = 0.0

    def point(
        self,
        visit: Visit,
        point: GraphPoint | None,
        before: LegWay | None,
        after: LegWay | None,
        named: Sequence[str],
    ) -> PointPath:
        length = len(self.line)
        stretches, drawn = self.stretches(visit.runs)
        if len(self.line) == length and point and point.longitude is not None and point.latitude is not None:
            # The point's position is beside the track, so it is used only where no course comes near.
            beside = [*(before.runs[-1:] if before else ()), *(after.runs[:1] if after else ())]
            if not any(run.piece.described.course for run in beside):
                self.line.append((point.longitude, point.latitude))
        tracks = [track.track.id for track in own_tracks(visit, before, after)] or list(named)
        id = point.id if point else visit.node
        return {
            "id": id,
            "tracks": tracks,
            "stretches": stretches,
            "geometry_range": drawn,
            "basis": visit.basis,
        }

    def stretches(self, runs: Sequence[Run]) -> tuple[list[PathStretch], tuple[int, int] | None]:
        """Add the course of the runs to the line. Return their stretches, and its indices there if it is whole."""
        if not runs:
            return [], None
        stretches, metres, course, is_whole = _remembered(tuple(runs))
        line = self.line
        joins = bool(line and course) and line[-1] == course[0]
        first = len(line) - joins
        line += course[1:] if joins else course
        self.metres += metres
        return stretches, (first, len(line) - 1) if is_whole else None


def _remembered(runs: tuple[Run, ...]) -> _Described:
    """Describe the runs once. Most routes share their ways through stations with others."""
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
    return _Described(stretches, sum(run.metres for run in runs), line, is_whole)


def _continues(run: Run, following: Run) -> bool:
    one, other = run.piece, following.piece
    meets = one.high == other.low if run.rising else one.low == other.high
    return meets and one.described is other.described and run.rising == following.rising
