"""Tells the track of an operational point from that of its sections and neighbours, and where a track leads."""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from rinf_contracts.network import Kind, Part
from rinf_topology.elements import End
from rinf_topology.network import Stretch
from rinf_topology.spans import Span, SpanIndex

REACH_M = 2000
"""Track that belongs to nothing is drawn with the point if it is no longer than this."""
TOLERANCE_M = 1
TRACK_KINDS = (Kind.POINT_TRACK, Kind.SIDING, Kind.SECTION_TRACK)
_CLAIMING = (Kind.OPERATIONAL_POINT, Kind.SECTION, *TRACK_KINDS)
_MAX_FOLLOWED = 40


class Destination(NamedTuple):
    point: str | None
    """None on a section that does not adjoin the point."""
    section: tuple[str, ...] | None = None
    track: str | None = None


class Claims:
    def __init__(self, point: Part, index: SpanIndex) -> None:
        self.point, self.index, self.network = point, index, index.network
        self.id = point.identity()[0].strip()
        self.own = index.of(point)
        self._own_elements = {span.stretch.element for span in self.own}
        self._covered = {span.stretch.element for span in self.own if span.stretch.low < span.stretch.high}

    def neighbour(self, owner: Part) -> str | None:
        """Return the point at the other end of an adjoining section, or None for anything else."""
        if owner.kind is not Kind.SECTION:
            return None
        _, start, end = (name.strip() for name in owner.identity())
        return end if start == self.id else start if end == self.id else None

    def length(self, element: str) -> float:
        """Return the element's length, or else the greatest offset on it."""
        offsets = (span.stretch.high for span in self.index.on(element))
        return self.network.length(element) or max(offsets, default=0.0)

    def offset(self, end: End) -> float:
        return 0.0 if end.at_origin else self.length(end.element)

    def foreign(self, element: str) -> list[Span]:
        """Return what other points and all sections have on the element."""
        spans = self.index.on(element)
        return [span for span in spans if span.owner is not self.point and span.part.kind in _CLAIMING]

    def ahead(self, offset: float, end: End) -> list[Span]:
        """Return the foreign spans between an offset and an end, except tracks that the point shares."""
        rest = Stretch(end.element, offset, self.offset(end))
        return [
            span
            for span in self.foreign(end.element)
            if (_reach(span, offset, end) > TOLERANCE_M or not self.length(end.element))
            and not self.is_shared(span)
            and not self._is_arriving(span, rest)
        ]

    def is_shared(self, span: Span) -> bool:
        """Return whether another point's track is also one of this point's."""
        return (
            span.part.kind in (Kind.POINT_TRACK, Kind.SIDING)
            and span.stretch.element in self._own_elements
            and any(own.way == span.way and own.part is not own.owner for own in self.own)
        )

    def _is_arriving(self, span: Span, rest: Stretch) -> bool:
        """Return whether an adjoining section's track comes from behind and ends soon, so leads nowhere ahead."""
        if span.part is span.owner or self.neighbour(span.owner) is None:
            return False
        own, cut = span.stretch, min(max(rest.start, span.stretch.low), span.stretch.high)
        behind = [*span.way[: span.position], own._replace(end=cut)]
        ahead = [own._replace(start=cut), *span.way[span.position + 1 :]]
        if (own.end > own.start) != (rest.end > rest.start):
            behind, ahead = ahead, behind
        outside = sum(each.high - each.low for each in behind if not self._is_covered(each))
        return sum(each.high - each.low for each in ahead) < min(outside, REACH_M)

    def _is_covered(self, stretch: Stretch) -> bool:
        return stretch.element in self._covered and any(
            own.stretch.element == stretch.element
            and own.stretch.low - TOLERANCE_M <= stretch.low
            and stretch.high <= own.stretch.high + TOLERANCE_M
            for own in self.own
        )

    def destinations(self, offset: float, end: End) -> list[Destination]:
        """Follow the track from an offset through an end, up to the first section or point on each branch."""
        found: list[Destination] = []
        waiting, seen = deque([(offset, end)]), {end}
        while waiting and len(seen) <= _MAX_FOLLOWED:
            offset, end = waiting.popleft()
            if spans := self.ahead(offset, end):
                found += self._named(spans, offset, end)
                continue
            for entry in self._onward(end):
                if entry.opposite not in seen:
                    seen.add(entry.opposite)
                    waiting.append((self.offset(entry), entry.opposite))
        tracked = {each.section for each in found if each.track is not None}
        return [
            each for each in dict.fromkeys(found) if each.track is not None or each.section not in tracked
        ]

    def _onward(self, end: End) -> Iterator[End]:
        self.index.consulted.update(other.element for other in self.network.meeting(end))
        for relation in self.network.relations:
            if end in (relation.a, relation.b) and relation.moves():
                yield relation.b if end == relation.a else relation.a

    def _named(self, spans: list[Span], offset: float, end: End) -> list[Destination]:
        adjoining = [span for span in spans if self.neighbour(span.owner) is not None]
        if points := [span for span in spans if span.owner.kind is Kind.OPERATIONAL_POINT]:
            spans = [min(points, key=lambda span: (span.part is not span.owner, _reach(span, offset, end)))]
        return [
            Destination(span.owner.identity()[0].strip())
            if span.owner.kind is Kind.OPERATIONAL_POINT
            else Destination(
                self.neighbour(span.owner),
                span.owner.identity(),
                None if span.part is span.owner else span.part.identity()[0],
            )
            for span in adjoining or spans
        ]


def _reach(span: Span, offset: float, end: End) -> float:
    """Return how far a span goes beyond an offset, towards an end."""
    return offset - span.stretch.low if end.at_origin else span.stretch.high - offset
