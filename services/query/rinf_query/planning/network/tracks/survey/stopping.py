"""Finds the places in a point at which a train may stop, and those at which it may reverse."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rinf_query.planning.network.placements import Spot
from rinf_query.planning.network.tracks.survey.claims import Claims
from rinf_query.planning.network.tracks.survey.courses import (
    LineTrack,
    StationTrack,
    extent_of,
    metres,
    outer_ends,
)
from rinf_query.planning.network.tracks.survey.layout import Layout
from rinf_query.planning.network.tracks.survey.sites import Rank, Site, Stop, TurningPlace
from rinf_topology.elements import End
from rinf_topology.geometry import nearest_on
from rinf_topology.network import Stretch

SWITCH_CLEARANCE_M = 50
_MIN_STOPPING_M = 100
_PASSENGER_STOP = "70"
_OPEN_LINE = frozenset({"80", "90", "110", "120", "140", "150"})
"""Junction, border point, technical change, switch, domestic border point and crossing."""


@dataclass(frozen=True)
class StopFinder:
    layout: Layout
    claims: Claims

    def section_ends(self, track: LineTrack) -> Iterator[tuple[str, Spot, bool]]:
        """Yield each end of the track that no track of its section continues: its point, its place, and whether
        it leads on to the point's own tracks or place."""
        for course in track.courses:
            for (spot, rising), heading in zip(
                outer_ends(course), (track.ends[::-1], track.ends), strict=True
            ):
                seen = {each.points for each in self.claims.ahead(spot, track.ends, rising=rising)}
                if heading not in seen:
                    yield heading[1], spot, (heading[1],) in seen

    def complete(self, site: Site, unconnected: Sequence[Spot]) -> None:
        """Give the site its stops. `unconnected` are the ends of sections that lead to nothing of the point."""
        ranks = dict.fromkeys(site.spots, Rank.STATED)
        # A crossover is no place to stop, where there are proper tracks.
        proper = [(t, own) for t, own in site.own if t.placement.platforms or metres(own) >= _MIN_STOPPING_M]
        for track, own in proper if any(not t.track.is_siding for t, _ in proper) else site.own:
            if not any(_holds(extent_of(track), spot) for spot in site.spots):
                for spot, rank in self._stops_on(site, track, own):
                    ranks[spot] = min(rank, ranks.get(spot, rank))
        loose = {spot for spot in site.section_ends if self._is_loose(spot)}
        site.lacks_relations = bool(loose) and not self._has_relations(site)
        is_laid_out = bool(ranks and site.ground and site.tracks) and not site.has_unplaced_tracks
        for spot in site.section_ends if site.lacks_relations else unconnected:
            if site.lacks_relations or spot in loose or not is_laid_out:
                # A point that is only a spot on one track stands as well for the ends of the tracks beside it.
                ranks.setdefault(spot, Rank.OTHER if site.ground else Rank.STATED)
        if not ranks and (stretches := site.ground or [each for t in site.tracks for each in extent_of(t)]):
            ranks[self._nearest(site, stretches)] = Rank.OTHER
        for spot, rank in ranks.items():
            if spot.element in self.layout.open:
                tracks = tuple(track for track in site.tracks if _holds(extent_of(track), spot))
                ending = tuple(site.section_ends.get(spot, ()))
                site.stops.append(Stop(site, spot, rank, tracks, ending, spot in loose))
        site.turning_places = list({each.spot: each for each in self._turning_places(site)}.values())

    def _stops_on(self, site: Site, track: StationTrack, own: list[Stretch]) -> Iterator[tuple[Spot, Rank]]:
        whole = extent_of(track)
        for platform in filter(None, track.placement.platforms):
            spots = self.layout.spots(site.dataset, platform)
            if stretches := self.layout.stretches(site.dataset, platform):
                spots = [self._middle(_longest(stretches))]
            if spots and _holds(own or whole, spots[0]):
                yield spots[0], Rank.STATED
                return
        rank = Rank.STATED if track.placement.platforms else Rank.RUNNING_TRACK
        if inside := [each for each in own if any(map(each.overlaps, site.ground))]:
            yield self._middle(_longest(inside)), Rank.OTHER if track.track.is_siding else rank

    def _nearest(self, site: Site, stretches: Sequence[Stretch]) -> Spot:
        """Return the place that is nearest to the point's position, or else the middle of the longest stretch."""
        point, found = site.point, []
        if point and point.longitude is not None and point.latitude is not None:
            for stretch in stretches:
                if line := self.layout.network.course(stretch):
                    found.append((*nearest_on(line, (point.longitude, point.latitude)), stretch))
        if not found:
            return self._middle(_longest(stretches))
        _, fraction, (element, start, end) = min(found)
        return Spot(element, self.layout.snap(element, start + (end - start) * fraction))

    def _turning_places(self, site: Site) -> Iterator[TurningPlace]:
        if site.point is None or site.point.type in _OPEN_LINE:
            return
        for place, stretch in self._candidates(site):
            ends = (Spot(stretch.element, offset) for offset in (stretch.start, stretch.end))
            is_allowed = site.point.type != _PASSENGER_STOP or any(map(self._is_loose, ends))
            if is_allowed and place.spot.element in self.layout.open and self._is_clear(place.spot):
                yield place

    def _candidates(self, site: Site) -> Iterator[tuple[TurningPlace, Stretch]]:
        own: list[tuple[StationTrack | None, Stretch]] = [(t, each) for t, held in site.own for each in held]
        for track, stretch in own or [(None, each) for each in site.area]:
            stops = (stop.spot for stop in site.stops if _holds([stretch], stop.spot))
            spot = next(filter(self._is_clear, stops), None) or self._middle(stretch)
            yield TurningPlace(spot, metres([stretch]), track), stretch
        for stop in () if own or site.area else site.stops:
            whole = Stretch(stop.spot.element, 0, self.layout.lengths[stop.spot.element])
            place = TurningPlace(stop.spot, whole.end, stop.tracks[0] if stop.tracks else None)
            yield place, Stretch(whole.element, stop.spot.offset, stop.spot.offset)

    def _is_clear(self, spot: Spot) -> bool:
        """Return whether the place is far enough from any switch at the ends of its element."""
        away = {True: spot.offset, False: self.layout.lengths[spot.element] - spot.offset}
        near = (End(spot.element, side) for side in away if away[side] < SWITCH_CLEARANCE_M)
        meeting = self.layout.network.meeting
        return all(len([*meeting(each)]) <= 1 for end in near for each in (end, *meeting(end)))

    def _is_loose(self, spot: Spot) -> bool:
        end = self.layout.end_at(spot)
        return end is not None and end not in self.layout.relations

    def _has_relations(self, site: Site) -> bool:
        bounds = (Spot(each.element, offset) for each in site.ground for offset in (each.start, each.end))
        ends = map(self.layout.end_at, (*site.section_ends, *site.spots, *bounds))
        return any(end in self.layout.relations for end in ends)

    def _middle(self, stretch: Stretch) -> Spot:
        return Spot(stretch.element, self.layout.snap(stretch.element, (stretch.start + stretch.end) / 2))


def _longest(stretches: Sequence[Stretch]) -> Stretch:
    return max(stretches, key=lambda each: abs(each.end - each.start))


def _holds(stretches: Sequence[Stretch], spot: Spot) -> bool:
    return any(each.element == spot.element and each.low <= spot.offset <= each.high for each in stretches)
