"""Cuts the linear elements into pieces along which nothing changes."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import TypeVar

from rinf_compatibility import CheckInputs
from rinf_compatibility.routes.stretches import Stray
from rinf_contracts.catalogue.geometry import Path
from rinf_query.planning.network.placements import Spot
from rinf_query.planning.network.tracks.survey.courses import (
    LineTrack,
    Spans,
    StationTrack,
    extent_of,
    spans_of,
)
from rinf_query.planning.network.tracks.survey.layout import Layout
from rinf_query.planning.network.tracks.survey.placing import out_of_use
from rinf_query.planning.network.tracks.survey.sites import Site
from rinf_topology.elements import LinearElement
from rinf_topology.network import Stretch

PlacedTrack = LineTrack | StationTrack
_Track = TypeVar("_Track", LineTrack, StationTrack)


@dataclass(eq=False, slots=True)
class Piece:
    layout: Layout
    element: str
    low: float
    high: float
    described: LinearElement
    name: tuple[str, str]
    """The dataset and the ID of its element."""
    lines: tuple[tuple[LineTrack, bool], ...] = ()
    """The sections' tracks on it, each with whether offsets rise towards its section's end."""
    stations: tuple[StationTrack, ...] = ()
    tunnels: tuple[CheckInputs, ...] = ()
    strays: tuple[Stray, ...] = ()
    inside: tuple[str, ...] = ()
    """The node IDs of the points in which it lies."""
    touches: tuple[str, ...] = ()
    """Those, and the points at its ends."""
    _course: Path | None = None

    def course(self) -> Path:
        """Return its line on the map, with rising offsets. Empty if its element has none."""
        if self._course is None:
            element = self.described
            self._course = element.course
            if element.course and (self.low, self.high) != (0, element.length_m):
                line = self.layout.network.course(Stretch(self.element, self.low, self.high))
                first, last = ((round(x, 7), round(y, 7)) for x, y in (line[0], line[-1]))
                self._course = (first, *line[1:-1], last)
        return self._course


class Pieces:
    def __init__(self, layout: Layout, lines: Sequence[LineTrack], sites: Sequence[Site]) -> None:
        stations = [track for site in sites for track in site.tracks]
        tracks: list[PlacedTrack] = [*lines, *stations]
        tunnels = [each for track in tracks for each in _tunnels(layout, track)]
        stretches = [each for track in tracks for each in extent_of(track)]
        stretches += [each for _, held in tunnels for each in held]
        stretches += [each for site in sites for each in site.ground]
        strays = list(_strays(layout))
        stretches += [each for _, held in strays for each in held]
        stretches += (absent := out_of_use(layout))
        cuts = {element: {0.0, layout.lengths[element]} for element in layout.open}
        spots = [Spot(each.element, offset) for each in stretches for offset in (each.start, each.end)]
        spots += [each.spot for site in sites for each in site.turning_places]
        for element, offset in (*spots, *(spot for site in sites for spot in _spots(site))):
            if element in cuts:
                cuts[element].add(offset)
        self._cuts = {element: sorted(offsets) for element, offsets in cuts.items()}
        self.on = {
            element: [Piece(layout, element, *ends, described, name) for ends in pairwise(offsets)]
            for element, offsets in self._cuts.items()
            for described, name in [(layout.network.elements[element], layout.name(element))]
        }
        for line in lines:
            for stretch in extent_of(line):
                for piece in self.within([stretch]):
                    piece.lines += ((line, stretch.end > stretch.start),)
        for station in stations:
            for piece in self.within(extent_of(station)):
                piece.stations += (station,)
        self.closed = {piece for piece in self.within(absent) if not (piece.lines or piece.stations)}
        """Those whose tracks are all not valid on the day."""
        for inputs, held in tunnels:
            for piece in self.within(held):
                piece.tunnels += (inputs,)
        for stray, held in strays:
            for piece in self.within(held):
                piece.strays += (stray,)
        for site in sites:
            ground = self.within(site.ground)
            for piece in ground:
                piece.inside += (site.node,)
            beside = (piece for spot in _spots(site) for piece in self.around(spot) if piece)
            for piece in {*ground, *beside}:
                piece.touches += (site.node,)

    def within(self, stretches: Iterable[Stretch]) -> list[Piece]:
        found: list[Piece] = []
        for each in stretches:
            if cuts := self._cuts.get(each.element):
                found += self.on[each.element][bisect_left(cuts, each.low) : bisect_left(cuts, each.high)]
        return list(dict.fromkeys(found))

    def around(self, spot: Spot) -> tuple[Piece | None, Piece | None]:
        """Return the piece that ends at a cut, and the one that starts there."""
        pieces = self.on.get(spot.element, [])
        index = bisect_left(self._cuts.get(spot.element, ()), spot.offset)
        return pieces[index - 1] if index else None, pieces[index] if index < len(pieces) else None


def choices(tracks: Sequence[_Track]) -> list[tuple[_Track, ...]]:
    """Group the tracks on one piece, so that a train runs on one of each group.

    Tracks of one section or point share a piece where they join, or where one element stands for several tracks.
    But a track that lies wholly within another describes a part of it, and then both count.
    """
    if len(tracks) < 2:
        return [tuple(tracks)] if tracks else []
    by_owner: dict[object, list[_Track]] = defaultdict(list)
    for track in tracks:
        by_owner[track.section.serial if isinstance(track, LineTrack) else track.point].append(track)
    groups: dict[object, list[_Track]] = defaultdict(list)
    for owner, own in by_owner.items():
        extents = {spans_of(track) for track in own} if len(own) > 1 else set()
        for track in own:
            groups[owner, frozenset(each for each in extents if _lies_within(spans_of(track), each))].append(
                track
            )
    return [tuple(group) for group in groups.values()]


@lru_cache(maxsize=4096)
def _lies_within(inner: Spans, outer: Spans) -> bool:
    return _contains(outer, inner) and not _contains(inner, outer)


def _contains(outer: Spans, inner: Spans) -> bool:
    return all(
        any(element == its and start <= low and high <= end for its, start, end in outer)
        for element, low, high in inner - outer
    )


def _spots(site: Site) -> list[Spot]:
    return [*site.spots, *site.section_ends, *(stop.spot for stop in site.stops)]


def _strays(layout: Layout) -> Iterator[tuple[Stray, list[Stretch]]]:
    for topology in layout.topologies:
        for each in topology.strays:
            if each.stray and each.location and each.valid.covers(layout.day):
                yield each.stray, layout.stretches(topology.name, each.location)


def _tunnels(layout: Layout, track: PlacedTrack) -> Iterator[tuple[CheckInputs, list[Stretch]]]:
    """Yield where each tunnel lies. One whose place is in doubt, or is not on its track, holds for the whole track."""
    dataset = track.section.dataset if isinstance(track, LineTrack) else track.point.dataset
    for location, inputs in track.placement.tunnels:
        held, whole = layout.stretches(dataset, location), extent_of(track)
        is_on_track = any(each.start != each.end and each.overlaps(own) for each in held for own in whole)
        yield inputs, held if is_on_track and layout.courses(dataset, location) else [*held, *whole]
