"""Finds the tracks, sidings and platforms behind a check's findings. The check itself keeps only their values."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from rinf_compatibility import CheckInputs, PointStretch, RouteStretch, SectionStretch
from rinf_contracts.differences import Step
from rinf_contracts.differences.grouping import step_to
from rinf_contracts.network import ElementKey, Kind, Part
from rinf_query.planning.network.elements import GraphPoint, GraphPointTrack, GraphTrack, PointOrSection
from rinf_query.planning.network.tracks.steps import Call, Run
from rinf_query.planning.routes.models import Route

_Track = tuple[PointOrSection, GraphTrack | GraphPointTrack]
_Key = tuple[str, tuple[str, ...]]


class Located(NamedTuple):
    """A part as it is on the day of the check."""

    element: PointOrSection
    path: tuple[Step, ...]
    part: Part
    is_beside: bool = False
    """Whether it is a platform or a siding at a stop, on which the train does not run."""
    is_choice: bool = False
    """Whether another of its kind would do as well."""

    def inner(self, part: Part) -> "Located":
        return self._replace(path=(*self.path, step_to(part)), part=part)


def key_of(element: PointOrSection) -> ElementKey:
    if isinstance(element, GraphPoint):
        return ElementKey(Kind.OPERATIONAL_POINT, (element.id,))
    return ElementKey(Kind.SECTION, element.identity)


class RouteTracks:
    def __init__(self, route: Route) -> None:
        self._day: date = route.on
        self._parts: dict[PointOrSection, Part] = {}
        self._on_path: dict[CheckInputs, list[_Track]] = defaultdict(list)
        self.elements: dict[_Key, PointOrSection] = {}
        """The points and sections of the route, by dataset and identity."""
        for passage in route.passages:
            for element in (passage.section, passage.from_point, passage.to_point):
                self._note(element)
        for element, track in _tracks_on_path(route):
            self._note(element)
            for inputs in _inputs_of(track):
                self._on_path[inputs].append((element, track))

    def element_at(self, stretch: RouteStretch) -> Located | None:
        place = stretch.place
        element = self.elements.get((place.dataset, place.identity)) if place else None
        return Located(element, (), self._part(element)) if element else None

    def parts_at(self, stretch: RouteStretch) -> list[Located]:
        """Return every part whose values the check reads there, or may come to read."""
        if stretch.place is None:
            return []
        places = (stretch.place, *stretch.place.others)
        here = [each for place in places if (each := self.elements.get((place.dataset, place.identity)))]
        found: list[Located] = []
        for choice in _used(stretch):
            tracks = [track for inputs in choice for track in self._used_tracks(inputs, here)]
            found += self._locate(tracks, is_choice=len(choice) > 1)
        found += self._locate(self._alike(stretch.rivals, here))
        if isinstance(stretch, PointStretch):
            found += self._locate(self._alike([*stretch.tracks, *stretch.bypassed], here), is_choice=True)
            found += self._locate(self._alike(stretch.possible, here))
            if stretch.stop and (point := self.element_at(stretch)):
                found += _at_stop(point, stretch)
        return found

    def _used_tracks(self, inputs: CheckInputs, here: Sequence[PointOrSection]) -> list[_Track]:
        on_path = self._on_path.get(inputs, [])
        return [each for each in on_path if each[0] in here] or on_path or self._alike([inputs], here)

    def _alike(self, wanted: Sequence[CheckInputs], here: Sequence[PointOrSection]) -> list[_Track]:
        return [
            (element, track)
            for element in here
            for track in element.tracks
            if track.valid.covers(self._day) and any(each in wanted for each in _inputs_of(track))
        ]

    def _locate(self, tracks: Sequence[_Track], *, is_choice: bool = False) -> Iterator[Located]:
        distinct = dict.fromkeys((each, track.check_inputs.kind, track.id.strip()) for each, track in tracks)
        for element, kind, id in distinct:
            whole = Located(element, (), self._part(element), is_choice=is_choice and len(distinct) > 1)
            for part in whole.part.parts:
                if part.kind is kind and part.identity()[0].strip() == id:
                    yield whole.inner(part)

    def _part(self, element: PointOrSection) -> Part:
        if element not in self._parts:
            self._parts[element] = element.part(self._day)
        return self._parts[element]

    def _note(self, element: PointOrSection | None) -> None:
        if element and any(identity := key_of(element).identity):
            self.elements[element.dataset, identity] = element


def _used(stretch: RouteStretch) -> Sequence[Sequence[CheckInputs]]:
    if isinstance(stretch, SectionStretch) and stretch.used is None:
        return [[stretch.track]] if stretch.track else []
    return stretch.used or ()


def _at_stop(point: Located, stretch: PointStretch) -> Iterator[Located]:
    running = [part for part in point.part.parts if part.kind is Kind.POINT_TRACK]
    tracks = [point.inner(track) for track in stretch.stop_tracks or running]
    platforms = [
        each.inner(part) for each in tracks for part in each.part.parts if part.kind is Kind.PLATFORM
    ]
    sidings = [point.inner(part) for part in point.part.parts if part.kind is Kind.SIDING]
    for group in (platforms, sidings):
        yield from (each._replace(is_beside=True, is_choice=len(group) > 1) for each in group)


def _inputs_of(track: GraphTrack | GraphPointTrack) -> set[CheckInputs]:
    place = track.placement
    return {
        track.check_inputs,
        *((place.check_inputs, *(each for _, each in place.tunnels)) if place else ()),
    }


def _tracks_on_path(route: Route) -> Iterator[_Track]:
    for passage in route.passages:
        yield passage.section, passage.track
        if point := passage.to_point:
            named = (track for track in point.tracks if track.id in passage.point_tracks)
            yield from ((point, track) for track in named if track.valid.covers(passage.day))
        if way := passage.way:
            yield from _tracks_of(
                [*way.before.runs, *way.runs, *way.after.runs], [*way.before.calls, *way.after.calls]
            )


def _tracks_of(runs: Sequence[Run], calls: Sequence[Call]) -> Iterator[_Track]:
    for run in runs:
        yield from ((each.section, each.track) for group in run.line_choices() for each in group)
        yield from ((each.point, each.track) for each in run.piece.stations)
    for call in calls:
        yield from ((each.point, each.track) for each in call.stop.tracks)
