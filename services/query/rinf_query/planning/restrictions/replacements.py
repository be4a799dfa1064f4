"""Finds what has taken the place of a closed section or track. A full file does not say, and the closure must hold."""

from collections import deque
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import product
from math import inf

from rinf_contracts.restrictions import PointSpan, RestrictedSpan, SpanSurroundings, SpeedRestriction
from rinf_query.planning.network.elements import GraphSection
from rinf_query.planning.network.graph import NetworkGraph
from rinf_query.planning.restrictions.points import named_by, track_names
from rinf_query.planning.restrictions.stand_ins import (
    Link,
    descriptions_of,
    links_at,
    near_point,
    points_at,
    points_of,
)

_MAX_SECTIONS = 50
_SAME_LENGTH = 0.9
"""The share of a section's length at which the sections in its place are taken to end."""
_MARGIN_M = 50


def is_outdated(restriction: SpeedRestriction, graph: NetworkGraph, day: date) -> bool:
    """Return whether the dataset lacks a section, a point or a track of the restriction on the day."""
    network = _Sections(graph, restriction.dataset, day)
    for span in restriction.spans:
        if (section := network.own(span)) is None or not set(span.tracks) <= _track_ids(section, day):
            return True
    for placed in restriction.point_spans:
        points = descriptions_of(graph, restriction.dataset, placed.point, day)
        if not any(named_by(placed) <= track_names(point, day) for point in points):
            return True
    return False


def replacing_spans(restriction: SpeedRestriction, graph: NetworkGraph, day: date) -> list[RestrictedSpan]:
    """Return spans on whatever may stand for the restriction's sections and tracks that are gone."""
    network, found = _Sections(graph, restriction.dataset, day), []
    for span in restriction.spans:
        if own := network.own(span):
            if tracks := _new_tracks(span, own, day):
                found.append(span.model_copy(update={"tracks": tracks}))
            continue
        for section in network.in_place_of(span):
            tracks = [*_track_ids(section, day).intersection(span.tracks), *_new_tracks(span, section, day)]
            if tracks or not span.tracks:
                place = dict(zip(("line", "start", "end"), section.identity, strict=True))
                whole = {"from_m": 0, "to_m": _metres(section), "estimated": True, "direction": "both"}
                found.append(span.model_copy(update={**place, **whole, "tracks": tracks}))
    for placed in restriction.point_spans:
        found += _over(placed, graph, restriction.dataset, day)
    return found


def _over(span: PointSpan, graph: NetworkGraph, dataset: str, day: date) -> list[RestrictedSpan]:
    """If a point that no train could pass is gone, return spans on the sections that now join its neighbours."""
    is_impassable = span.is_whole or (span.tracks and not span.other_tracks)
    if not is_impassable or points_of(span, graph, dataset, day):
        return []
    links = (link for _, link in near_point(span, graph, dataset, day) if link.leads_to in span.neighbours)
    return [
        RestrictedSpan(
            line=each.line,
            start=each.start,
            end=each.end,
            tracks=[],
            direction="both",
            from_m=0,
            to_m=_metres(each),
            estimated=True,
        )
        for each in dict.fromkeys(link.section for link in links)
    ]


def section_of(span: RestrictedSpan, dataset: str, graph: NetworkGraph, day: date) -> GraphSection | None:
    return _Sections(graph, dataset, day).own(span)


def _track_ids(section: GraphSection, day: date) -> set[str]:
    return {track.id for track in section.tracks if track.valid.covers(day)}


def _new_tracks(span: RestrictedSpan, section: GraphSection, day: date) -> list[str]:
    """If a track of the span is gone, return those that may be it under another ID."""
    ids, others = _track_ids(section, day), span.surroundings.other_tracks if span.surroundings else ()
    return [] if set(span.tracks) <= ids else sorted(ids.difference(span.tracks, others))


def _metres(section: GraphSection) -> float:
    return (section.length_km or 0) * 1000


class _Sections:
    """The sections of one dataset on one day."""

    def __init__(self, graph: NetworkGraph, dataset: str, day: date) -> None:
        self._graph, self._dataset, self._day = graph, dataset, day

    def at(self, point: str) -> list[Link]:
        return links_at(self._graph, self._dataset, point, self._day)

    def own(self, span: RestrictedSpan) -> GraphSection | None:
        return next((each for each, _ in self.at(span.start) if each.identity == span.identity), None)

    def in_place_of(self, span: RestrictedSpan) -> list[GraphSection]:
        """Look between the points that now lie at its ends if these have new IDs, and else from the old ones."""
        around = span.surroundings
        if around is None:
            return self._on_line(span) or self._on_any_line(span)
        others = {span.start.strip(), span.end.strip(), *around.beyond_start, *around.beyond_end}
        starts = self._ids_now(span.start, around.start_position, others)
        ends = self._ids_now(span.end, around.end_position, others)
        moved = [span.model_copy(update={"start": start, "end": end}) for start, end in product(starts, ends)]
        found = [each for it in moved for each in self._on_line(it) or self._on_any_line(it)]
        return list(dict.fromkeys(found or self._on_line(span) or self._across(span, around)))

    def _ids_now(self, id: str, position: tuple[float, float] | None, others: set[str]) -> list[str]:
        if self.at(id):
            return [id]
        return [point.id for point in points_at(self._graph, self._dataset, position, self._day, others)] or [
            id
        ]

    def _on_line(self, span: RestrictedSpan) -> list[GraphSection]:
        start, end, around = span.start.strip(), span.end.strip(), span.surroundings
        ways = [*self._ways(span, start, end, around.beyond_start if around else ())]
        if whole := next((way for way in ways if way[-1].leads_to == end), None):
            return list(_within(span, [section for section, _ in whole]))
        if around is None:
            return []
        # One of its ends is gone, or has another ID.
        ways += self._ways(span, end, start, around.beyond_end)
        return list(dict.fromkeys(way[-1].section for way in ways))

    def _on_any_line(self, span: RestrictedSpan) -> list[GraphSection]:
        """Return the sections between its two points under another line's name, if they are about as long."""
        start, end, links = span.start.strip(), span.end.strip(), self.at(span.start)
        if (direct := [each for each, other in links if other == end]) or span.surroundings is None:
            return direct
        for line in sorted({link.section.line for link in links}):
            for way in self._ways(
                span.model_copy(update={"line": line}), start, end, span.surroundings.beyond_start
            ):
                sections = [section for section, _ in way]
                is_as_long = sum(map(_metres, sections)) * _SAME_LENGTH <= span.surroundings.length_m
                if way[-1].leads_to == end and is_as_long:
                    return list(_within(span, sections))
        return []

    def _across(self, span: RestrictedSpan, around: SpanSurroundings) -> list[GraphSection]:
        """If both of its ends are gone, return the way along the line between the points that lay beyond them."""
        if self.at(span.start) or self.at(span.end):
            return []
        unlimited = span.model_copy(update={"surroundings": None})
        ways = (
            way
            for start, end in product(around.beyond_start, around.beyond_end)
            for way in self._ways(unlimited, start, end, ())
            if way[-1].leads_to == end
        )
        return [section for section, _ in min(ways, key=len, default=[])]

    def _ways(
        self, span: RestrictedSpan, start: str, end: str, beyond: Sequence[str]
    ) -> Iterator[list[Link]]:
        """Yield the ways along the line that leave `start` where the section did, and are no longer than it was."""
        reach = span.surroundings.length_m * _SAME_LENGTH if span.surroundings else inf
        seen, waiting = {start, *beyond}, deque[tuple[str, list[Link]]]([(start, [])])
        while waiting and len(seen) < _MAX_SECTIONS:
            point, before = waiting.popleft()
            for link in self.at(point):
                if _is_on(span.line, link) and link.leads_to not in seen:
                    seen.add(link.leads_to)
                    yield (way := [*before, link])
                    goes_on = sum(_metres(each) for each, _ in way) < reach or self._adjoin(
                        link.leads_to, end
                    )
                    if link.leads_to != end and goes_on:
                        waiting.append((link.leads_to, way))

    def _adjoin(self, one: str, other: str) -> bool:
        return any(link.leads_to == other for link in self.at(one))


def _is_on(line: str, link: Link) -> bool:
    return link.section.line.strip() == line.strip()


def _within(span: RestrictedSpan, sections: Sequence[GraphSection]) -> Iterator[GraphSection]:
    """Yield those of the sections, in order from the span's start, that it reaches into. In doubt, all."""
    total, begin = sum(map(_metres, sections)), 0.0
    margin = _MARGIN_M + abs(total - span.surroundings.length_m) if span.surroundings else inf
    for section in sections:
        end = begin + _metres(section)
        if span.estimated or (begin - margin <= span.to_m and span.from_m <= end + margin):
            yield section
        begin = end
