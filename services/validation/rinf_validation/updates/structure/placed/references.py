"""Cuts and unites the net references that lay a section and its tracks on linear elements."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from math import inf, isclose
from typing import TypeVar

from msgspec.structs import replace

from rinf_contracts.network import Part
from rinf_contracts.topology.references import (
    AreaReference,
    Extent,
    NetReference,
    Place,
    PointReference,
    references_of,
)
from rinf_topology.elements import End
from rinf_topology.geometry import distance
from rinf_topology.network import Stretch, TrackNetwork
from rinf_validation.rules.update import InvalidChangeError
from rinf_validation.updates.structure.placed.courses import join_courses, runs_backwards, split_course
from rinf_validation.updates.structure.placed.cut import BOTH, Cut, Halves, position_of

AnyExtent = TypeVar("AnyExtent", bound=Extent)
_Way = list[Stretch]


@dataclass
class ReferenceCutter:
    """Cuts the references of one description of a section."""

    network: TrackNetwork
    cut: Cut
    starts: Sequence[Part]
    ends: Sequence[Part]
    places: list[PointReference] = field(default_factory=list)
    """Where it has cut, which is where the new point lies."""
    _pieces: tuple[_Way, _Way] = field(default_factory=lambda: ([], []))

    def split(self, part: Part) -> tuple[list[NetReference], list[NetReference]]:
        """Return the part's references on each half. Raises `UpdateError`."""
        halves: tuple[list[NetReference], list[NetReference]] = [], []
        for reference in references_of(part):
            if isinstance(reference, Place):
                for half in self._halves_of(self.network.stretches(reference)) or BOTH:
                    halves[half].append(reference)
            elif isinstance(reference, AreaReference):
                pieces = [self._split_extent(each) for each in reference.includes]
                for half in BOTH:
                    if includes := tuple(filter(None, (each[half] for each in pieces))):
                        halves[half].append(AreaReference(includes=includes))
            else:
                for half, piece in enumerate(self._split_extent(reference)):
                    halves[half].extend([piece] if piece else [])
        return halves

    def halves(self, part: Part) -> Halves | None:
        """Return on which halves of the tracks that were cut a tunnel or a signal lies."""
        return self._halves_of([it for each in references_of(part) for it in self.network.stretches(each)])

    def _halves_of(self, stretches: _Way) -> Halves | None:
        found = (half for half in BOTH if any(a.overlaps(b) for a in stretches for b in self._pieces[half]))
        return frozenset(found) or None

    def _split_extent(self, extent: AnyExtent) -> list[AnyExtent | None]:
        stretches, is_exact = self.network.resolve(extent)
        if not is_exact:
            raise InvalidChangeError(
                "A net reference of the section cannot be cut, since its linear elements lack a length, or no net "
                "relation joins them. Mend that, or remove the reference, earlier in the same update."
            )
        is_backwards = self._is_backwards(list(stretches))
        way = _reversed(stretches) if is_backwards else list(stretches)
        offset, length = self._offset(way), _length(way)
        pieces = _cut_at(way, offset)
        for half in BOTH:
            self._pieces[half].extend(pieces[half])
        if not all(pieces):
            return [extent if piece else None for piece in pieces]
        place = PointReference(element=pieces[1][0].element, offset_m=pieces[1][0].start)
        self.places += [] if place in self.places else [place]
        ends = position_of(self.starts), position_of(self.ends)
        courses = split_course(extent.geometry, offset / length, *ends) or (None, None)
        return [
            _along(self.network, extent, _reversed(piece) if is_backwards else piece, course, [extent])
            for piece, course in zip(pieces, courses, strict=True)
        ]

    def _is_backwards(self, way: _Way) -> bool:
        starts, ends = (_ground(self.network, points) for points in (self.starts, self.ends))
        first, last = (way[0].element, way[0].start), (way[-1].element, way[-1].end)
        along = min(_gap(self.network, *first, starts), _gap(self.network, *last, ends))
        against = min(_gap(self.network, *first, ends), _gap(self.network, *last, starts))
        if along != against:
            return against < along
        tips = tuple(filter(None, (self.network.position(*each) for each in (first, last))))
        start, end = position_of(self.starts), position_of(self.ends)
        if len(tips) == 2 and start and end:
            return runs_backwards(tips, start, end)
        raise InvalidChangeError(
            "Nothing tells which end of a net reference of the section lies at its start. Give the linear elements "
            "a geometry, or one of the section's points a net reference."
        )

    def _offset(self, way: _Way) -> float:
        """Return how far along the way the cut lies. A track may end well before the centre of its point."""
        tips = self.network.position(way[0].element, way[0].start), self.network.position(*way[-1][::2])
        pairs = zip(tips, (position_of(self.starts), position_of(self.ends)), strict=True)
        lead, trail = (distance(tip, centre) if tip and centre else 0 for tip, centre in pairs)
        uncovered = self.cut.length_km * 1000 - _length(way)
        return self.cut.distance_km * 1000 - uncovered * (lead / (lead + trail) if lead + trail else 0.5)


def join_references(
    network: TrackNetwork, first: Part, second: Part, point: Sequence[Part]
) -> list[NetReference]:
    """Return the references of two parts together, those that meet at the point as one. Raises `UpdateError`."""
    ones, others = references_of(first), references_of(second)
    if bool(ones) != bool(others):
        raise InvalidChangeError("only one of them has net references")
    bridges = [network.stretches(it) for each in point for part in each.parts for it in references_of(part)]
    lines = [[each for each in some if isinstance(each, Extent)] for some in (ones, others)]
    areas = [
        [it for each in some if isinstance(each, AreaReference) for it in each.includes]
        for some in (ones, others)
    ]
    united = _united(network, lines[0], lines[1], bridges)
    if all(lines) and len(united) == sum(map(len, lines)):
        raise InvalidChangeError("their net references do not meet at the point")
    area = (
        [AreaReference(includes=tuple(_united(network, areas[0], areas[1], bridges)))] if any(areas) else []
    )
    places = [each for each in (*ones, *others) if isinstance(each, Place)]
    return [*united, *area, *places]


def _united(
    network: TrackNetwork, ones: Sequence[AnyExtent], others: Sequence[AnyExtent], bridges: Sequence[_Way]
) -> list[AnyExtent]:
    left, found = list(others), []
    for one in ones:
        met = next(((it, way) for it in left if (way := _through(network, one, it, bridges))), None)
        if met:
            left.remove(other := met[0])
            one = _along(network, one, met[1], join_courses(one.geometry, other.geometry), [one, other])
        found.append(one)
    return found + left


def _through(network: TrackNetwork, one: Extent, other: Extent, bridges: Sequence[_Way]) -> _Way | None:
    """Return the way over both extents, if they meet directly or over a track of the point."""
    own, far = (list(network.resolve(each).stretches) for each in (one, other))
    between = [[], *(way for bridge in bridges for way in (bridge, _reversed(bridge)))]
    for bridge in between if own and far else ():
        for way in (far, _reversed(far)):
            for stretches in ([*own, *bridge, *way], [*way, *bridge, *own]):
                whole = _merged(stretches)
                resolved = network.resolve(_along(network, Extent(), whole, None, []))
                if resolved.is_exact and list(resolved.stretches) == whole:
                    return whole
    return None


def _along(
    network: TrackNetwork, model: AnyExtent, way: _Way, geometry: str | None, sources: Iterable[Extent]
) -> AnyExtent:
    """Return an extent over a way. An end that one of the sources has keeps its line coordinates."""
    given = {(it.element, it.offset_m): it for each in sources for it in (each.start, each.end) if it}
    tips = (way[0].element, way[0].start), (way[-1].element, way[-1].end)
    start, end = (given.get(tip) or Place(element=tip[0], offset_m=tip[1]) for tip in tips)
    elements = tuple(each.element for each in way)
    bare = replace(model, elements=elements, start=None, end=None, geometry=geometry, iris={})
    is_whole = list(network.resolve(bare).stretches) == way and not any(tip in given for tip in tips)
    return bare if is_whole else replace(bare, start=start, end=end)


def _cut_at(way: _Way, offset: float) -> tuple[_Way, _Way]:
    before, after = [], []
    for each in way:
        length = each.high - each.low
        at = round(each.start + (offset if each.end > each.start else -offset), 3)
        if offset > 0 and each.low < at < each.high:
            before.append(each._replace(end=at))
            after.append(each._replace(start=at))
        else:
            (before if offset > length / 2 else after).append(each)
        offset -= length
    return before, after


def _merged(stretches: Iterable[Stretch]) -> _Way:
    way: _Way = []
    for each in stretches:
        last = way[-1] if way else None
        goes_on = last and (last.end - last.start) * (each.end - each.start) > 0
        if last and goes_on and last.element == each.element and isclose(last.end, each.start, abs_tol=0.01):
            way[-1] = last._replace(end=each.end)
        else:
            way.append(each)
    return way


def _reversed(way: Sequence[Stretch]) -> _Way:
    return [Stretch(each.element, each.end, each.start) for each in reversed(way)]


def _length(way: _Way) -> float:
    return sum(each.high - each.low for each in way)


def _ground(network: TrackNetwork, points: Iterable[Part]) -> _Way:
    parts = (part for point in points for part in point.walk())
    return [it for part in parts for each in references_of(part) for it in network.stretches(each)]


def _gap(network: TrackNetwork, element: str, offset: float, ground: _Way) -> float:
    """Return the metres from a place to the nearest of the stretches, on its element or the next."""
    places = [(element, offset, 0.0)]
    for at_origin, metres in ((True, offset), (False, (network.length(element) or 0) - offset)):
        for end in network.meeting(End(element, at_origin)):
            places.append((end.element, 0 if end.at_origin else network.length(end.element) or 0, metres))
    gaps = (
        way + max(each.low - at, at - each.high, 0)
        for id, at, way in places
        for each in ground
        if each.element == id
    )
    return min(gaps, default=inf)
