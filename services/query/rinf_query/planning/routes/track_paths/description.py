"""Describes a route's way over linear elements: its stretches, its tracks and its course on the map."""

from collections.abc import Sequence

from rinf_contracts.catalogue.geometry import Path
from rinf_query.planning.network.elements import GraphPoint
from rinf_query.planning.network.tracks.steps import Run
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
        found: list[PathStretch] = []
        line, first, is_whole, index = self.line, None, bool(runs), 0
        while index < len(runs):
            opening = index
            piece, rising = runs[index].piece, runs[index].rising
            low, high, element = piece.low, piece.high, piece.described
            while (index := index + 1) < len(runs) and (following := runs[index].piece).described is element:
                if runs[index].rising != rising or (
                    following.low != high if rising else following.high != low
                ):
                    break
                low, high = min(low, following.low), max(high, following.high)
            dataset, id = piece.name
            start, end = (low, high) if rising else (high, low)
            found.append({"dataset": dataset, "element": id, "from_m": start, "to_m": end})
            self.metres += high - low
            if not (course := element.course):
                is_whole = False
                continue
            if low or high != element.length_m:
                course = _course_of(runs[opening:index] if rising else runs[opening:index][::-1])
            course = course if rising else course[::-1]
            joins = bool(line) and line[-1] == course[0]
            first = len(line) - joins if first is None else first
            line += course[1:] if joins else course
        return found, (first, len(line) - 1) if is_whole and first is not None else None


def _course_of(runs: Sequence[Run]) -> Path:
    """Return the line of pieces that follow each other on one element, with rising offsets."""
    first, *others = (run.piece.course() for run in runs)
    return first + tuple(point for course in others for point in course[1:])
