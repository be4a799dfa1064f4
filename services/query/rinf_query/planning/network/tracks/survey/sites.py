"""Where operational points lie on the linear elements."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from rinf_query.planning.network.elements import GraphPoint
from rinf_query.planning.network.placements import Spot
from rinf_query.planning.network.tracks.survey.claims import Claims
from rinf_query.planning.network.tracks.survey.courses import (
    LineTrack,
    StationTrack,
    extent_of,
    metres,
    note_rivals,
    spans_of,
)
from rinf_query.planning.network.tracks.survey.layout import Layout
from rinf_topology.network import Stretch


class Rank(IntEnum):
    """How well a place stands for its point, from the best to the worst."""

    STATED = 0
    """The point's own place, or a track with a platform."""
    RUNNING_TRACK = 1
    OTHER = 2
    """A siding, or the end of a section's track."""


@dataclass(eq=False, slots=True)
class Stop:
    """A place at which a route may start or end, or pass to a part of the network that no relation joins."""

    site: "Site"
    spot: Spot
    rank: Rank
    tracks: tuple[StationTrack, ...] = ()
    """The point's own tracks at the place."""
    line_tracks: tuple[LineTrack, ...] = ()
    """The tracks of sections that end at the place."""
    is_loose: bool = False
    """Whether such a track ends here with its element, and no relation names that end."""
    is_open_end: bool = False
    """Whether the topology ends here. Such a place only hands a train over, and no route starts or ends at it."""


class TurningPlace(NamedTuple):
    spot: Spot
    room_m: float
    track: StationTrack | None


@dataclass(eq=False, slots=True)
class Site:
    """An operational point, as one dataset places it."""

    layout: Layout
    dataset: str
    node: str
    point: GraphPoint | None = None
    area: list[Stretch] = field(default_factory=list)
    spots: list[Spot] = field(default_factory=list)
    tracks: list[StationTrack] = field(default_factory=list)
    has_unplaced_tracks: bool = False
    own: list[tuple[StationTrack, list[Stretch]]] = field(default_factory=list)
    """Each track's stretches within the point. A track may run on through other points."""
    ground: list[Stretch] = field(default_factory=list)
    """All that lies in the point: its area, and its own stretches that are not those of a section too."""
    section_ends: dict[Spot, list[LineTrack]] = field(default_factory=dict)
    neighbours: set[str] = field(default_factory=set)
    stops: list[Stop] = field(default_factory=list)
    turning_places: list[TurningPlace] = field(default_factory=list)
    lacks_relations: bool = False
    """Whether a track ends here with its element, and the dataset gives no relation at all in the point."""

    def elements(self) -> set[str]:
        spots = (*self.spots, *self.section_ends, *(stop.spot for stop in self.stops))
        return {each.element for each in self.ground} | {each.element for each in spots}


def place_point(site: Site, point: GraphPoint) -> None:
    """Add a description of the point to its site."""
    site.point, layout = point, site.layout
    if point.location:
        site.area += layout.stretches(point.dataset, point.location)
        site.spots += layout.spots(point.dataset, point.location)
    for track in point.tracks:
        if track.valid.covers(layout.day):
            placement = track.placement
            if placement and (courses := layout.courses(point.dataset, placement.location)):
                site.tracks.append(StationTrack(point, site.node, track, placement, courses))
            else:
                site.has_unplaced_tracks |= not track.is_siding
    note_rivals(site.tracks)
    if any(each.track.is_siding for each in site.tracks):
        # Where one element stands for a running track and a siding, a train takes the running track.
        running = {spans_of(each) for each in site.tracks if not each.track.is_siding}
        site.tracks = [
            each for each in site.tracks if not (each.track.is_siding and spans_of(each) in running)
        ]


def mark_out(sites: Sequence[Site], lines: Claims, layout: Layout) -> None:
    """Find what lies in each point, from its area and from the tracks that are its alone."""
    tracks = Claims(layout)
    for site in sites:
        for track in site.tracks:
            tracks.add(extent_of(track), site.node)
    for site in sites:
        area: dict[str, list[Stretch]] = defaultdict(list)
        for stretch in site.area:
            area[stretch.element].append(stretch)
        site.ground += site.area
        for track in site.tracks:
            stretches = [each for each in extent_of(track) if each.start != each.end]
            if not (own := [shared for each in stretches for shared in _shared(each, area[each.element])]):
                own = [each for each in stretches if not _is_mostly_claimed(each, tracks, (site.node,))]
                site.ground += [each for each in own if not _is_mostly_claimed(each, lines, ())]
            site.own.append((track, own))


def _shared(stretch: Stretch, others: Sequence[Stretch]) -> Iterator[Stretch]:
    for other in others:
        low, high = max(stretch.low, other.low), min(stretch.high, other.high)
        if low < high:
            yield Stretch(stretch.element, low, high)


def _is_mostly_claimed(stretch: Stretch, claims: Claims, apart_from: tuple[str, ...]) -> bool:
    others = {each.stretch for each in claims.overlapping(stretch) if each.points != apart_from}
    return bool(others) and metres([*_shared(stretch, [*others])]) > metres([stretch]) / 2
