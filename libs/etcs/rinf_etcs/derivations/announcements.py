"""Finds the places from which a track condition is announced."""

from rinf_contracts.etcs.derived import TrackPlace
from rinf_etcs.derivations.context import Survey
from rinf_etcs.geometry import Position


def points_before(
    survey: Survey, start: Position, distance_m: float, clause: str, subject: str
) -> list[TrackPlace]:
    """One on each way to `start`. On a way that begins nearer, at a buffer stop, it is that beginning."""
    buffered = {stop.track for stop in survey.layout.buffer_stops}
    points = []
    for way in survey.geometry.paths(start.reversed(), distance_m):
        if way.length_m >= round(distance_m, 3) or way.end.track in buffered:
            points.append(way.end.reversed())
        else:
            missing = "the track before the condition, as far back as its announcement"
            survey.lacks("announcements", clause, missing, subject)
    return [survey.place(point) for point in dict.fromkeys(points)]
