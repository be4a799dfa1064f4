"""Walks the tracks of a layout by distance, and finds the objects on them. Kilometres are labels, never subtracted."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from heapq import heappop, heappush
from math import inf
from typing import Generic, NamedTuple

from rinf_contracts.etcs import Direction, KilometrageJump, Layout, Switch, Track, TrackEnd, TrackKind
from rinf_etcs.kilometrage import Kilometrage
from rinf_etcs.paths import Facing, Path, PathLeg, S, SwitchPassage, TrackPosition, round_mm

__all__ = [
    "LayoutContext",
    "LayoutGeometry",
    "Path",
    "PathLeg",
    "SpotIndex",
    "SwitchPassage",
    "TooManyPathsError",
    "TrackPosition",
]

MAX_PATHS = 5000


class TooManyPathsError(ValueError):
    """More paths lead on from one place than can be listed."""


class _Turn(NamedTuple):
    """A way off a track, at `at_m`."""

    at_m: float
    onto: TrackPosition
    switch: Switch | None
    facing: bool


class LayoutGeometry:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        # Of tracks that share an id, the longest holds every place that names it.
        self.tracks: dict[str, Track] = {}
        for track in layout.tracks:
            if track.id not in self.tracks or track.length_m > self.tracks[track.id].length_m:
                self.tracks[track.id] = track
        jumps: dict[str, list[KilometrageJump]] = defaultdict(list)
        for jump in layout.kilometrage_jumps:
            jumps[jump.track].append(jump)
        self.kilometrage = {name: Kilometrage(track, jumps[name]) for name, track in self.tracks.items()}
        self._switches: dict[str, list[Switch]] = defaultdict(list)
        self._beyond: dict[tuple[str, Direction], _Turn] = {}
        for joint in layout.joints:
            self._connect(joint.from_, self.entering(joint.to), None)
            self._connect(joint.to, self.entering(joint.from_), None)
        for switch in layout.switches:
            self._switches[switch.track].append(switch)
            self._connect(switch.branch, self.at_toe(switch).reversed(), switch)

    def km_at(self, track: str, at_m: float) -> float:
        return self.kilometrage[track].km_at(at_m)

    def places_at_km(self, track: str, km: float) -> list[float]:
        """Return the track's metres at a kilometre: none if a jump skips it, and several if one repeats it."""
        return self.kilometrage[track].places_at(km)

    def beyond(self, track: str, direction: Direction) -> TrackPosition | None:
        """Return where a train arrives that runs off the end of the track, or None at the edge of the layout."""
        turn = self._beyond.get((track, direction))
        return turn.onto if turn else None

    def paths(self, start: TrackPosition, within_m: float = inf, *, straight: bool = False) -> list[Path]:
        """Return every path ahead, each up to `within_m`, the edge of the layout, or where it would repeat itself.

        The first goes straight on at each facing switch. Paths double at every loop, so prefer `ahead`
        for long distances. To look behind, start from `start.reversed()`.
        """
        found: list[Path] = []
        pending: list[tuple[TrackPosition, float, tuple[PathLeg, ...], tuple[_Turn, ...]]] = [
            (start, 0, (), ())
        ]
        while pending:
            position, covered, legs, turns = pending.pop()
            last = self.leg_from(position, covered, within_m)
            taken = {turn.onto for turn in turns}
            ends_here = True
            for turn in self._turns(position):
                distance = last.distance_to(turn.at_m)
                if distance is None or turn.onto in taken:
                    continue
                if turn.facing and (straight or distance >= within_m):
                    continue
                ends_here = ends_here and turn.facing
                pending.append((turn.onto, distance, (*legs, last._replace(to_m=turn.at_m)), (*turns, turn)))
            if ends_here:
                found.append(self._path((*legs, last), turns))
            if len(found) > MAX_PATHS:
                raise TooManyPathsError(
                    f"More than {MAX_PATHS} ways lead on from {start.at_m:.10g} m of track '{start.track}'. "
                    "Split the layout into shorter lines."
                )
        return found

    def straight_on(self, start: TrackPosition, within_m: float = inf) -> Path:
        """Return the one path ahead that takes no branch at a facing switch."""
        return self.paths(start, within_m, straight=True)[0]

    def ahead(
        self, start: TrackPosition, spots: Iterable[S], within_m: float = inf, facing: Facing = "any"
    ) -> list[tuple[float, S]]:
        """Return the objects reachable without reversing, each with its shortest distance, nearest first."""
        legs: dict[str, list[PathLeg]] = defaultdict(list)
        for leg in self.reach(start, within_m):
            legs[leg.track].append(leg)
        found = []
        for spot in spots:
            if spot.track in legs:
                distances = [d for leg in legs[spot.track] if (d := leg.meets(spot, facing)) is not None]
                if distances:
                    found.append((min(distances), spot))
        return sorted(found, key=lambda each: each[0])

    def distance(self, start: TrackPosition, track: str, at_m: float, within_m: float = inf) -> float | None:
        """Return the shortest distance to a place without reversing, or None if it is out of reach."""
        distances = (leg.distance_to(at_m) for leg in self.reach(start, within_m) if leg.track == track)
        return min((each for each in distances if each is not None), default=None)

    def reach(self, start: TrackPosition, within_m: float = inf) -> Iterator[PathLeg]:
        """Yield all track ahead: one leg from each place where a track is entered, by the shortest path there."""
        queue, seen = [(0.0, start)], set()
        while queue:
            covered, position = heappop(queue)
            if position not in seen:
                seen.add(position)
                yield (leg := self.leg_from(position, covered, within_m))
                for turn in self._turns(position):
                    if (distance := leg.distance_to(turn.at_m)) is not None:
                        heappush(queue, (distance, turn.onto))

    def entering(self, end: TrackEnd) -> TrackPosition:
        if end.end == "start":
            return TrackPosition(end.track, 0, Direction.FORWARD)
        return TrackPosition(end.track, self.tracks[end.track].length_m, Direction.BACKWARD)

    def at_toe(self, switch: Switch) -> TrackPosition:
        return TrackPosition(switch.track, switch.at_m, switch.facing)

    def leg_from(self, start: TrackPosition, covered: float, within_m: float = inf) -> PathLeg:
        reached = start.at_m + max(within_m - covered, 0) * start.direction.sign
        to_m = min(max(round_mm(reached), 0), self.tracks[start.track].length_m)
        return PathLeg(start.track, start.at_m, to_m, start.direction, covered)

    def _connect(self, end: TrackEnd, onto: TrackPosition, switch: Switch | None) -> None:
        leaving = self.entering(end).reversed()
        self._beyond[end.track, leaving.direction] = _Turn(leaving.at_m, onto, switch, facing=False)

    def _turns(self, position: TrackPosition) -> Iterator[_Turn]:
        for switch in self._switches.get(position.track, ()):
            if switch.facing is position.direction:
                yield _Turn(switch.at_m, self.entering(switch.branch), switch, facing=True)
        if turn := self._beyond.get((position.track, position.direction)):
            yield turn

    def _path(self, legs: tuple[PathLeg, ...], turns: tuple[_Turn, ...]) -> Path:
        passages = [
            SwitchPassage(turn.switch, turn.facing, True, leg.offset_m)
            for turn, leg in zip(turns, legs[1:], strict=True)
            if turn.switch
        ]
        branched = {(id(passage.switch), passage.toe_m) for passage in passages}
        for leg in legs:
            for switch in self._switches.get(leg.track, ()):
                toe_m = leg.distance_to(switch.at_m)
                if toe_m is not None and (id(switch), toe_m) not in branched:
                    passages.append(SwitchPassage(switch, switch.facing is leg.direction, False, toe_m))
        return Path(legs, tuple(sorted(passages, key=lambda each: (each.toe_m, each.facing))))


class SpotIndex(Generic[S]):
    """Objects of one kind, indexed by track so that a search reads only the tracks that it passes."""

    def __init__(self, geometry: LayoutGeometry, spots: Iterable[S]) -> None:
        self._geometry = geometry
        self._all = list(spots)
        self._by_track: dict[str, list[S]] = defaultdict(list)
        for spot in self._all:
            self._by_track[spot.track].append(spot)

    def __iter__(self) -> Iterator[S]:
        return iter(self._all)

    def on(self, track: str) -> list[S]:
        return self._by_track.get(track, [])

    def along(self, path: Path, facing: Facing = "any") -> list[tuple[float, S]]:
        tracks = dict.fromkeys(leg.track for leg in path.legs)
        return path.find((spot for track in tracks for spot in self.on(track)), facing)

    def first(self, path: Path, facing: Facing = "any", from_m: float = 0) -> tuple[float, S] | None:
        return next((each for each in self.along(path, facing) if each[0] >= from_m), None)

    def onward(self, start: TrackPosition, facing: Facing = "any") -> Iterator[tuple[float, S]]:
        """Yield the objects straight ahead at any distance, nearest first. Lazy, since a long line has thousands."""
        place: TrackPosition | None = start
        covered_m, entered = 0.0, set()
        while place and place not in entered:
            entered.add(place)
            leg = self._geometry.leg_from(place, covered_m)
            if spots := self.on(place.track):
                yield from Path((leg,), ()).find(spots, facing)
            covered_m += leg.length_m
            place = self._geometry.beyond(place.track, place.direction)

    def nearest(self, start: TrackPosition, facing: Facing = "any") -> tuple[float, S] | None:
        return next(self.onward(start, facing), None)

    def around(self, place: TrackPosition, within_m: float, facing: Facing = "any") -> list[S]:
        """Return the objects on either side of a place, nearest first. `facing` is relative to its direction."""
        behind: Facing = "any" if facing == "any" else "opposite" if facing == "same" else "same"
        found = [
            each
            for start, side in ((place, facing), (place.reversed(), behind))
            for each in self.along(self._geometry.straight_on(start, within_m), side)
        ]
        return list({id(spot): spot for _, spot in sorted(found, key=lambda each: each[0])}.values())


class LayoutContext:
    """The look-ups that both rules and derivations start from."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.line = layout, layout.line
        self.geometry = LayoutGeometry(layout)
        self.tracks = self.geometry.tracks
        self.straight_on = self.geometry.straight_on
        self.main_signals = self.spots(signal for signal in layout.signals if signal.is_main)
        self.buffer_stops = self.spots(layout.buffer_stops)

    def spots(self, spots: Iterable[S]) -> SpotIndex[S]:
        return SpotIndex(self.geometry, spots)

    def kind_of(self, track: str) -> TrackKind:
        return self.tracks[track].kind
