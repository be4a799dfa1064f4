"""Announcements of areas in which the passenger emergency brake must not stop a train (3.12.14)."""

from collections.abc import Iterator
from itertools import product

from rinf_contracts.etcs import Direction, Stretch
from rinf_contracts.etcs.derived import Announcement
from rinf_etcs.derivations.context import DerivationContext
from rinf_etcs.paths import TrackPosition

# Line speed in km/h up to which a row applies, lead in braking distances, and item of the clause.
_LEADS = ((120, 1, "a"), (160, 2, "b"), (220, 3, "c"))
_LIST, _CLAUSE = "announcements", "3.12.14"
_TOUCHING_M = 0.01


def non_stopping_announcements(context: DerivationContext) -> Iterator[Announcement]:
    layout = context.layout
    areas: list[Stretch] = [
        *(tunnel for tunnel in layout.tunnels if tunnel.non_stopping),
        *(bridge for bridge in layout.bridges if bridge.non_stopping),
        *(area for area in layout.areas if area.kind == "non_stopping"),
    ]
    if not areas or not (lead := _lead(context)):
        return
    distance_m, clause = lead
    for area, direction in product(areas, Direction):
        start = TrackPosition(area.track, area.entry_m(direction), direction)
        # A tunnel that is listed on two tracks in a row is one area, and is announced once.
        if all(path.overlaps(areas) for path in context.geometry.paths(start.reversed(), _TOUCHING_M)):
            continue
        yield Announcement(
            **context.result_fields(area.id, start, clause),
            kind="non_stopping",
            distance_m=distance_m,
            points=context.announcement_points(start, distance_m, clause, area.id),
            ends=[context.place(_end(context, start, areas))],
        )


def _lead(context: DerivationContext) -> tuple[float, str] | None:
    line = context.line
    context.note_unset(_LIST, _CLAUSE, "speed_kmh", "braking_distance_m")
    if line.speed_kmh is None or line.braking_distance_m is None:
        return None
    for top_kmh, times, item in _LEADS:
        if line.speed_kmh <= top_kmh:
            return times * line.braking_distance_m, f"{_CLAUSE} {item}"
    missing = "a distance for speeds over 220 km/h, which the clause does not give"
    context.note_missing(_LIST, _CLAUSE, missing)
    return None


def _end(context: DerivationContext, start: TrackPosition, areas: list[Stretch]) -> TrackPosition:
    path = context.straight_on(start, sum(area.length_m for area in areas))
    reached_m = 0.0
    for near_m, far_m, _ in path.overlaps(areas):
        if near_m <= reached_m + _TOUCHING_M:
            reached_m = max(reached_m, far_m)
    return path.position_at(reached_m) or path.end
