"""Checks one track or one point, with the rules and the rulings of a route check."""

from collections.abc import Hashable, Sequence
from datetime import date
from typing import Any, NamedTuple

from rinf_compatibility import CheckInputs, PointStretch, SectionStretch
from rinf_compatibility.evaluator import Evaluator, Findings
from rinf_compatibility.routes.route_findings import find_in_point, find_on_section
from rinf_compatibility.routes.rulings import Ruling, apply_rulings
from rinf_compatibility.routes.stretches import Place
from rinf_query.planning.checks.doubts import possible_tracks
from rinf_query.planning.network.elements import GraphPoint, GraphSection, GraphTrack, StopPart

_MAX_CACHED = 10_000


class _PointTracks(NamedTuple):
    running: tuple[CheckInputs, ...]
    possible: tuple[CheckInputs, ...]
    number: int
    """The same for points with equal tracks."""
    holder: object


class ElementChecker:
    """Points that are alike share their findings, so `track_value` may be another point's. A new checker's is exact."""

    def __init__(self, evaluator: Evaluator, rulings: Sequence[Ruling], day: date) -> None:
        self.evaluator, self.rulings, self.day = evaluator, rulings, day
        self._points: dict[Hashable, Findings] = {}
        self._tracks: dict[int, _PointTracks] = {}
        self._numbers: dict[Hashable, int] = {}
        self._classes: dict[str | None, _StopClasses] = {}

    def on_track(self, section: GraphSection, track: GraphTrack) -> Findings:
        stretch = SectionStretch(
            track=track.check_inputs,
            from_id=section.start,
            from_name=section.start,
            to_id=section.end,
            to_name=section.end,
            from_km=0,
            to_km=section.length_km or 0,
            place=Place(section.dataset, section.identity) if self.rulings else None,
            link=section.is_link,
        )
        return find_on_section(self.evaluator, stretch, self.rulings)

    def in_point(self, point: GraphPoint | None, country: str | None, *, stops: bool) -> Findings:
        """Check a point on the track that suits the train best, as a route without connections or topology does."""
        if point is None:
            return {}
        running, possible, number, _ = self._tracks_of(point)
        key: tuple[Hashable, ...] = (country, stops, number)
        if stops:
            if (classes := self._classes.get(country)) is None:
                classes = self._classes[country] = _StopClasses(self.evaluator, self.day, country)
            key += tuple(map(classes.__getitem__, point.stop_parts))
        if (findings := self._points.get(key)) is None:
            if len(self._points) > _MAX_CACHED:
                self._points.clear()
            stop = point.part(self.day) if stops else None
            stretch = self._stretch(point, tracks=running, possible=possible, stop=stop)
            findings = self._points[key] = find_in_point(self.evaluator, stretch, country)
        if not self.rulings:
            return findings
        return apply_rulings(self.rulings, findings, place_of(point)._replace(is_stop=stops))

    def on_way(
        self, point: GraphPoint, country: str | None, *, changes_gauge: bool = False, **way: Any
    ) -> Findings:
        """Check a point on the way through it that these fields of a `PointStretch` describe."""
        stretch = self._stretch(point, **way)
        return find_in_point(self.evaluator, stretch, country, self.rulings, changes_gauge=changes_gauge)

    def _stretch(self, point: GraphPoint, *, tracks: Sequence[CheckInputs] = (), **way: Any) -> PointStretch:
        return PointStretch(
            point=point.check_inputs,
            tracks=tracks,
            beside=self._tracks_of(point).running,
            id=point.id,
            name=point.name or point.id,
            km=0,
            place=place_of(point),
            **way,
        )

    def _tracks_of(self, point: GraphPoint) -> _PointTracks:
        if (found := self._tracks.get(id(point.tracks))) is None:
            valid = [track for track in point.tracks if track.valid.covers(self.day)]
            running = tuple(track.check_inputs for track in valid if not track.is_siding)
            possible = tuple(possible_tracks([point], None, self.day))
            number = self._numbers.setdefault((running, possible), len(self._numbers))
            found = self._tracks[id(point.tracks)] = _PointTracks(running, possible, number, point.tracks)
        return found


def place_of(point: GraphPoint) -> Place:
    return Place(point.dataset, (point.id,))


class _StopClasses(dict[StopPart, int]):
    """Gives one number to the platforms or sidings whose findings differ only in the track's value."""

    def __init__(self, evaluator: Evaluator, day: date, country: str | None) -> None:
        self._evaluator, self._day, self._country = evaluator, day, country
        self._numbers: dict[Hashable, int] = {}

    def __missing__(self, part: StopPart) -> int:
        key: Hashable = part.valid.covers(self._day)
        if key and (inputs := part.check_inputs):
            findings = self._evaluator.evaluate(inputs, self._country)
            key = (inputs.kind, *((row, each._replace(track_value="")) for row, each in findings.items()))
        self[part] = self._numbers.setdefault(key, len(self._numbers))
        return self[part]
