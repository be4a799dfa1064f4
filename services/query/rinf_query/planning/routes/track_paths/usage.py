"""Which tracks a train uses on a path over linear elements."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

from rinf_query.planning.network.tracks.pieces import choices
from rinf_query.planning.network.tracks.survey.courses import LineTrack, StationTrack, spans_of
from rinf_query.planning.network.tracks.walks import Visit
from rinf_query.planning.routes.passages import LegWay

_Track = TypeVar("_Track", LineTrack, StationTrack)


def own_choices(visit: Visit, before: LegWay | None, after: LegWay | None) -> list[tuple[StationTrack, ...]]:
    """Return the point's tracks that the train uses, in groups of which it takes one. They may reach into the legs."""
    node, runs = visit.node, visit.runs
    pieces = [
        run.piece
        for part in (before.runs if before else (), runs, after.runs if after else ())
        for run in part
    ]
    held = dict.fromkeys([piece.stations for piece in pieces if piece.stations])
    groups = [group for tracks in held for group in (choices(tracks) if len(tracks) > 1 else [tracks])]
    for call in visit.calls:
        if call.stop.tracks:
            groups.insert(len(groups) if call.arrives else 0, call.stop.tracks)
    return settled([group for group in groups if group[0].node == node])


def own_tracks(visit: Visit, before: LegWay | None, after: LegWay | None) -> list[StationTrack]:
    return [track for group in own_choices(visit, before, after) for track in group]


def settled(groups: Iterable[tuple[_Track, ...]]) -> list[tuple[_Track, ...]]:
    """Decide between tracks that share a piece.

    The train is on the one that it also uses alone. Failing that, only tracks with the very same extent stay a
    choice: one element then stands for them all. Of others, each counts.
    """
    distinct = dict.fromkeys(groups)
    if sum(map(len, distinct)) == len(distinct):
        return list(distinct)
    found: list[tuple[_Track, ...]] = []
    for group in distinct:
        if len(group) == 1 or _are_alike(group):
            found.append(group)
        elif not any((track,) in distinct for track in group):
            found += [(track,) for track in group]
    return list(dict.fromkeys(found))


def _are_alike(tracks: Sequence[LineTrack | StationTrack]) -> bool:
    return len({spans_of(track) for track in tracks}) == 1
