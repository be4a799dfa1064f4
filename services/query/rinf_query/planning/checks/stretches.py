"""Converts a route to what a check reads: each section and point, with the tracks that the train uses there."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from functools import lru_cache

from msgspec.structs import replace

from rinf_compatibility import CheckInputs, check_inputs_of
from rinf_compatibility.routes.stretches import (
    Choice,
    Place,
    PointStretch,
    RouteStretch,
    SectionStretch,
    Stray,
)
from rinf_contracts.network import Kind, Part
from rinf_contracts.topology.readings import short_id
from rinf_query.planning.checks.doubts import possible_tracks, rivals_on
from rinf_query.planning.checks.platforms import passed_tracks, running_tracks, stop_tracks
from rinf_query.planning.network.elements import GraphPoint
from rinf_query.planning.network.tracks.steps import Run
from rinf_query.planning.network.tracks.survey.courses import LineTrack, StationTrack
from rinf_query.planning.network.tracks.walks import Visit
from rinf_query.planning.routes.passages import LegPassage, LegWay, points_of
from rinf_query.planning.routes.track_paths.usage import own_choices, settled
from rinf_query.planning.routes.trips import Trip

_Point = tuple[str, str, float]
"""Its ID, its name, and its distance from the start."""


def stretches_of(trip: Trip) -> Iterator[RouteStretch]:
    passages, stops = trip.passages, trip.stops
    points = [(id, name or id, km) for (id, name), km in zip(points_of(passages), trip.km, strict=True)]
    yield from _in_point(None, passages[0], points[0], is_stop=True)
    for passage, following, start, end in zip(
        passages, [*passages[1:], None], points, points[1:], strict=False
    ):
        yield _on_section(passage, start, end)
        if way := passage.way:
            yield from _other_points(way.runs, (passage.from_id, passage.to_id), start[2], passage.day)
        yield from _in_point(passage, following, end, is_stop=not following or end[0] in stops)


def _on_section(passage: LegPassage, start: _Point, end: _Point) -> SectionStretch:
    way, section, (from_id, from_name, from_km), (to_id, to_name, to_km) = (
        passage.way,
        passage.section,
        start,
        end,
    )
    return SectionStretch(
        track=passage.track.check_inputs,
        from_id=from_id,
        from_name=from_name,
        to_id=to_id,
        to_name=to_name,
        from_km=from_km,
        to_km=to_km,
        place=_with_others(Place(section.dataset, section.identity), way.runs if way else ()),
        link=section.is_link,
        used=_beside_stations(way.runs) if way and way.is_on_elements else None,
        undescribed=_undescribed(way.runs) if way else (),
        strays=_strays(way.runs) if way else (),
        rivals=rivals_on(way.runs) if way else (),
    )


def stretches_on_run(run: Run, place: Place | None, ends: Sequence[str], day: date) -> Iterator[RouteStretch]:
    """Yield what a check reads on one run, whatever the route. `ends` are the IDs of the points around it."""
    yield SectionStretch(
        track=None,
        from_id=ends[0],
        from_name=ends[0],
        to_id=ends[-1],
        to_name=ends[-1],
        from_km=0,
        to_km=run.metres / 1000,
        place=_with_others(place, [run]) if place else None,
        link=bool(run.line and run.line.section.is_link),
        used=_beside_stations([run]),
        undescribed=_undescribed([run]),
        strays=_strays([run]),
        rivals=rivals_on([run]),
    )
    yield from _other_points([run], (), 0, day)


def _in_point(
    before: LegPassage | None, after: LegPassage | None, shown: _Point, *, is_stop: bool
) -> list[PointStretch]:
    passage, (id, name, km) = before or after, shown
    assert passage is not None
    point, day, way = passage.to_point if before else passage.from_point, passage.day, passage.way
    if point is None and way is None:
        return []
    named = before.point_tracks if before else ()
    descriptions = (point, after.from_point if after else None)
    visit = (way.after if before else way.before) if way else None
    if visit is None and not is_stop:
        return [replace(_passed(descriptions, id, name, named, day), km=km)]
    stretch = replace(
        _passed(descriptions, id, name, named, day),
        km=km,
        stop=point.part(day) if point and is_stop else None,
        stop_tracks=_named_tracks(point, named, day) if point and is_stop and named else (),
    )
    if visit is None:
        return [stretch]
    described = [each for each in descriptions if each]
    if not stretch.used:
        stretch = replace(stretch, possible=possible_tracks(described, visit, day))
    own = _on_elements(
        stretch, visit, before.way if before else None, after.way if after else None, described, day
    )
    return [own, *_other_points(visit.runs, (visit.node,), km, day)]


@lru_cache(maxsize=4096)
def _passed(
    descriptions: tuple[GraphPoint | None, ...], id: str, name: str, named: tuple[str, ...], day: date
) -> PointStretch:
    """Return a point as every route meets it that passes it without linear elements, at km 0."""
    point = descriptions[0]
    valid = [track for track in point.tracks if track.valid.covers(day)] if point else []
    running = [track.check_inputs for track in valid if track.check_inputs.kind is Kind.POINT_TRACK]
    taken = [[track.check_inputs] for track in valid if track.id in named] if named else ()
    return PointStretch(
        point=point.check_inputs if point else check_inputs_of(Part(Kind.OPERATIONAL_POINT)),
        tracks=() if taken else running,
        used=taken,
        beside=running,
        possible=() if taken else possible_tracks([each for each in descriptions if each], None, day),
        id=id,
        name=name,
        km=0,
        place=Place(point.dataset, (point.id,)) if point else None,
    )


def _named_tracks(point: GraphPoint, ids: Sequence[str], day: date) -> list[Part]:
    """Return the running tracks with these IDs. A way over sidings alone has no platform."""
    tracks = running_tracks(point, day)
    return [tracks[id] for id in ids if id in tracks] or [Part(Kind.POINT_TRACK)]


def _on_elements(
    stretch: PointStretch,
    visit: Visit,
    before: LegWay | None,
    after: LegWay | None,
    descriptions: Sequence[GraphPoint],
    day: date,
) -> PointStretch:
    """Narrow a point to the tracks on the path. Those of a description of which none is on it stay a choice."""
    groups, runs = own_choices(visit, before, after), visit.runs
    reduced = {point.dataset: point for point in descriptions if point.closed}
    if reduced:
        groups = [tuple(each for each in group if _is_open(each, reduced)) or group for group in groups]
    placed = {each.track for site in visit.sites for each in site.tracks}
    candidates: Sequence[CheckInputs] = ()
    for point in () if stretch.used else descriptions:
        if not candidates and not any(group[0].point.body is point.body for group in groups):
            may_use_any = visit.basis != "topology" or bool(visit.calls)
            candidates = [
                track.check_inputs
                for track in point.tracks
                if track.valid.covers(day) and not track.is_siding and (may_use_any or track not in placed)
            ]
    is_bypassed = visit.basis == "topology" and not (groups or visit.calls)
    at_stop = stretch.stop_tracks
    if stretch.stop and before and after:
        stations = {track for group in groups for track in group}
        passed = passed_tracks(visit.sites, stations, [*before.runs, *runs, *after.runs], day)
        at_stop = passed or at_stop or ([Part(Kind.POINT_TRACK)] if is_bypassed else ())
    elif stretch.stop and visit.calls:
        at_stop = [*stop_tracks(visit.calls[-1 if before else 0].stop, day)]
    for point in reduced.values() if at_stop else ():
        at_stop = [*filter(point.has_open, at_stop)] or [Part(Kind.POINT_TRACK)]
    return replace(
        stretch,
        place=stretch.place and _with_others(stretch.place, runs, descriptions),
        tracks=candidates,
        used=[*stretch.used, *map(_inputs, groups), *_beside_stations(runs)],
        bypassed=stretch.beside if is_bypassed else (),
        undescribed=_undescribed(runs),
        strays=_strays(runs),
        rivals=rivals_on(runs),
        stop_tracks=at_stop,
        reversal_room_m=min((turn.place.room_m for turn in visit.turns), default=None),
    )


def _is_open(station: StationTrack, reduced: Mapping[str, GraphPoint]) -> bool:
    point = reduced.get(station.point.dataset)
    return point is None or (station.track.check_inputs.kind, station.track.id) not in point.closed


def _other_points(
    runs: Sequence[Run], apart_from: Sequence[str], km: float, day: date
) -> Iterator[PointStretch]:
    """Yield the points on whose tracks the runs lie, such as a halt inside a section."""
    groups: dict[GraphPoint, list[tuple[StationTrack, ...]]] = defaultdict(list)
    places: dict[GraphPoint, float] = {}
    for run in runs:
        for group in run.station_choices():
            if group[0].node not in apart_from and not _is_copy(group[0], run, apart_from):
                groups[group[0].point].append(group)
                places.setdefault(group[0].point, km)
        km += run.metres / 1000 if len(apart_from) > 1 else 0
    for point, found in groups.items():
        beside = [
            track.check_inputs for track in point.tracks if track.valid.covers(day) and not track.is_siding
        ]
        used = [*map(_inputs, settled(found))]
        yield PointStretch(
            point=point.check_inputs,
            tracks=(),
            used=used,
            beside=beside,
            id=point.id,
            name=_name(point),
            km=places[point],
            place=Place(point.dataset, (point.id,)),
        )


def _with_others(place: Place, runs: Sequence[Run], points: Sequence[GraphPoint] = ()) -> Place:
    if not (runs or points):
        return place
    sections = (line.section for run in runs for group in run.line_choices() for line in group)
    others = [Place(each.dataset, each.identity) for each in sections if not each.is_link]
    others += [Place(each.dataset, (each.id,)) for each in points]
    return place._replace(others=tuple(each for each in dict.fromkeys(others) if each != place))


def _is_copy(track: StationTrack, run: Run, nodes: Sequence[str]) -> bool:
    """Return whether it is one track with that of a point which is checked anyway. It then runs through both."""
    return any(
        other.node in nodes and other.placement.check_inputs == track.placement.check_inputs
        for other in run.piece.stations
    )


def _beside_stations(runs: Sequence[Run]) -> list[Choice]:
    """Return the tracks of sections and the tunnels on the runs. A link's track has no parameters."""
    lines = settled(group for run in runs for group in run.line_choices() if not group[0].section.is_link)
    tunnels = dict.fromkeys(inputs for run in runs for inputs in run.piece.tunnels)
    return [*map(_inputs, lines), *([inputs] for inputs in tunnels)]


def _inputs(group: Iterable[LineTrack | StationTrack]) -> Choice:
    return [track.placement.check_inputs for track in group]


def _undescribed(runs: Sequence[Run]) -> list[str]:
    pieces = (run.piece for run in runs if run.is_undescribed)
    return list(dict.fromkeys(short_id(piece.name[1]) for piece in pieces))


def _strays(runs: Sequence[Run]) -> list[Stray]:
    return list(dict.fromkeys(stray for run in runs for stray in run.piece.strays))


def _name(point: GraphPoint) -> str:
    return point.name or point.id
