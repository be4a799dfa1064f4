"""Chooses the track that a point's diagram shows: its own, what joins that up, and the start of each line."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field

from rinf_contracts.network import Kind, Part
from rinf_contracts.values import read_position
from rinf_topology.diagram.claims import REACH_M, TOLERANCE_M, Claims, Destination
from rinf_topology.elements import End
from rinf_topology.geometry import distance
from rinf_topology.network import Stretch
from rinf_topology.spans import Span, SpanIndex

MAX_ELEMENTS = 1500
_APPROACH_M = 1500
"""How much of a line is shown beyond the point's own track, for its home signals."""


class TooManyElementsError(Exception):
    pass


@dataclass
class Scope:
    windows: dict[str, Stretch] = field(default_factory=dict)
    """What is shown of each linear element, with rising offsets."""
    junctions: list[list[End]] = field(default_factory=list)
    """The ends that net relations tie together. An end without a relation is alone in one."""
    exits: dict[End, list[Destination]] = field(default_factory=dict)
    """The ends that lie beyond the diagram."""


def find_scope(point: Part, index: SpanIndex) -> Scope:
    """The index must hold the point and its sections. The scope is empty if none lies on an element."""
    return _Search(Claims(point, index)).run()


class _Search:
    def __init__(self, claims: Claims) -> None:
        self._claims, self._network = claims, claims.network
        self._scope = Scope()
        self._inner: set[End] = set()
        self._waiting: deque[End] = deque()

    def run(self) -> Scope:
        for stretch in _seeds(self._claims):
            self._show(stretch)
        while self._waiting:
            while self._waiting:
                end = self._waiting.popleft()
                if end not in self._inner and self._belongs(end):
                    self._add_junction(end)
            for end in self._outer():
                if end not in self._inner and self._closes_a_gap(end):
                    self._add_junction(end)
        edges = {end: self._edge(end) for end in self._outer()}
        for end, edge in edges.items():
            self._scope.exits[end] = self._claims.destinations(edge, end)
            approach = min(abs(self._claims.offset(end) - edge) / 2, _APPROACH_M)
            self._widen(end.element, edge - approach if end.at_origin else edge + approach)
        return self._scope

    def _outer(self) -> list[End]:
        ends = (End(element, at_origin) for element in self._scope.windows for at_origin in (True, False))
        return [end for end in ends if end not in self._inner]

    def _show(self, stretch: Stretch) -> None:
        element, length = stretch.element, self._claims.length(stretch.element)
        low, high = (min(max(offset, 0), length) for offset in (stretch.low, stretch.high))
        if element not in self._scope.windows:
            if len(self._scope.windows) == MAX_ELEMENTS:
                raise TooManyElementsError
            self._scope.windows[element] = Stretch(element, low, high)
            self._waiting += (End(element, True), End(element, False))
        self._widen(element, low, high)

    def _widen(self, element: str, *offsets: float) -> None:
        _, low, high = self._scope.windows[element]
        self._scope.windows[element] = Stretch(element, min(low, *offsets), max(high, *offsets))

    def _edge(self, end: End) -> float:
        window = self._scope.windows[end.element]
        return window.start if end.at_origin else window.end

    def _rest(self, end: End) -> float:
        return abs(self._claims.offset(end) - self._edge(end))

    def _meeting(self, end: End) -> list[End]:
        self._claims.index.consulted.update(other.element for other in self._network.meeting(end))
        return [other for other in self._network.meeting(end) if other.element in self._network.elements]

    def _belongs(self, end: End) -> bool:
        is_own = any(span.stretch.element == end.element for span in self._claims.own)
        if self._rest(end) <= TOLERANCE_M and (is_own or self._claims.length(end.element)):
            return True
        is_free = not self._claims.ahead(self._edge(end), end)
        return is_free and (self._rest(end) <= REACH_M or not self._meeting(end))

    def _closes_a_gap(self, end: End) -> bool:
        """Return whether an end that would be an exit meets another one nearby, with no other point before it."""

        def is_near(end: End) -> bool:
            spans = self._claims.ahead(self._edge(end), end)
            return self._rest(end) <= REACH_M and all(span.owner.kind is Kind.SECTION for span in spans)

        others = [other for other in self._meeting(end) if other.element in self._scope.windows]
        return bool(others) and all(map(is_near, [end, *others]))

    def _add_junction(self, first: End) -> None:
        ends = [first]
        self._inner.add(first)
        for end in ends:
            offset = self._claims.offset(end)
            self._show(Stretch(end.element, offset, offset))
            fresh = [other for other in self._meeting(end) if other not in self._inner]
            self._inner.update(fresh)
            ends += fresh
        self._scope.junctions.append(ends)


def _seeds(claims: Claims) -> list[Stretch]:
    """Return the point's own stretches, without those of tracks that run on into another point."""

    def is_elsewhere(span: Span) -> bool:
        return span.part is not span.owner and any(
            other.owner.kind is Kind.OPERATIONAL_POINT
            and (other.stretch.overlaps(span.stretch) if other.part is other.owner else other.way == span.way)
            for other in claims.foreign(span.stretch.element)
        )

    seeds = [span.stretch for span in claims.own if not is_elsewhere(span)]
    seeds = seeds or [span.stretch for span in claims.own]
    if any(stretch.low < stretch.high for stretch in seeds):
        return seeds
    return seeds + list(_section_ends(claims, {stretch.element for stretch in seeds}))


def _section_ends(claims: Claims, marked: set[str]) -> Iterator[Stretch]:
    """Yield where the tracks of the adjoining sections arrive, for a point that has no extent of its own."""
    for section in claims.index.parts:
        if claims.neighbour(section) is None:
            continue
        for span in claims.index.of(section):
            if span.part.kind is Kind.SECTION_TRACK and span.position == 0:
                first, last = span.way[0], span.way[-1]
                ends = [first._replace(end=first.start), last._replace(start=last.end)]
                if section.identity()[1].strip() != claims.id:
                    ends.reverse()
                if not marked & {stretch.element for stretch in span.way}:
                    known = (end for end in ends if end.element in claims.network.elements)
                    yield min(known, key=lambda end: _remoteness(claims, section, end))


def _remoteness(claims: Claims, section: Part, spot: Stretch) -> tuple[int, float]:
    """Rank an end of a section's track, which may run either way: by what it meets, then by its position."""
    touched = [spot]
    for end in (End(spot.element, True), End(spot.element, False)):
        if abs(claims.offset(end) - spot.start) <= TOLERANCE_M:
            for other in claims.network.meeting(end):
                touched.append(Stretch(other.element, claims.offset(other), claims.offset(other)))
    met = {
        claims.neighbour(span.owner)
        for each in touched
        for span in claims.foreign(each.element)
        if each.overlaps(span.stretch)
    } - {claims.neighbour(section)}
    own, place = read_position(claims.point.field("OPGeographicLocation")), claims.network.position(*spot[:2])
    metres = distance((own.longitude, own.latitude), place) if own and place else 0.0
    return (None in met) - bool(met - {None}), metres
