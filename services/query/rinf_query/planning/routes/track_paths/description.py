"""Describes a route's way over linear elements: its stretches, its tracks and its course on the map."""

from collections.abc import Sequence

from rinf_query.planning.network.elements import GraphPoint
from rinf_query.planning.network.tracks.pieces import Piece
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
        lines = dict.fromkeys([run.line for run in way.runs])
        tracks = [line.track.id for line in lines if line] if way.runs else [passage.track.id]
        stretches, drawn = writer.stretches(way.runs)
        legs.append(
            {
                "tracks": [*filter(None, dict.fromkeys(tracks))],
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
            if not any(run.piece.course() for run in beside):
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
        line, rising, first, is_whole = self.line, True, None, True
        previous: Piece | None = None
        for run in runs:
            piece = run.piece
            start, end = (piece.low, piece.high) if run.rising else (piece.high, piece.low)
            self.metres += piece.high - piece.low
            if (
                previous
                and previous.element == piece.element
                and rising == run.rising
                and found[-1]["to_m"] == start
            ):
                found[-1]["to_m"] = end
            else:
                dataset, element = piece.layout.name(piece.element)
                found.append({"dataset": dataset, "element": element, "from_m": start, "to_m": end})
            previous, rising = piece, run.rising
            if not (course := piece.course()):
                is_whole = False
                continue
            course = course if rising else course[::-1]
            joins = bool(line) and line[-1] == course[0]
            first = len(line) - joins if first is None else first
            line += course[1:] if joins else course
        return found, (first, len(line) - 1) if is_whole and first is not None else None
