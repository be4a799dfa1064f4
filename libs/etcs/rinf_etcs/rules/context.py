"""The questions that several rules ask of a layout."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Generic

from rinf_contracts.etcs import (
    BaliseFunction,
    BaliseGroup,
    Direction,
    Layout,
    LevelBorder,
    Named,
    Signal,
    SignalKind,
    Spot,
    Stretch,
    Track,
    TrackKind,
)
from rinf_etcs.geometry import Geometry, Leg, Path, Position
from rinf_etcs.paths import Facing, S
from rinf_etcs.rules.outcomes import Needed, Outcomes
from rinf_etcs.rules.speeds import Speeds
from rinf_etcs.rules.tolerances import AT_M, SEARCH_M

STATION_SIGNALS = (SignalKind.EXIT, SignalKind.ROUTE)
"""Those that end a station track."""


class Spots(Generic[S]):
    """Objects of one sort, kept by track so that a search reads only the tracks that it passes."""

    def __init__(self, geometry: Geometry, spots: Iterable[S]) -> None:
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

    def onward(self, start: Position, facing: Facing = "any") -> Iterator[tuple[float, S]]:
        """Straight on however far, nearest first. Lazy, since a long line has thousands."""
        place: Position | None = start
        covered_m, entered = 0.0, set()
        while place and place not in entered:
            entered.add(place)
            end_m = self._geometry.tracks[place.track].length_m if place.direction is Direction.FORWARD else 0
            leg = Leg(place.track, place.at_m, end_m, place.direction, covered_m)
            if spots := self.on(place.track):
                yield from Path((leg,), ()).find(spots, facing)
            covered_m += leg.length_m
            place = self._geometry.beyond(place.track, place.direction)

    def nearest(self, start: Position, facing: Facing = "any") -> tuple[float, S] | None:
        return next(self.onward(start, facing), None)

    def around(self, place: Position, within_m: float = AT_M, facing: Facing = "any") -> list[S]:
        """On either side of the place, nearest first. `facing` is as seen from its direction."""
        behind: Facing = "any" if facing == "any" else "opposite" if facing == "same" else "same"
        found = [
            each
            for start, side in ((place, facing), (place.reversed(), behind))
            for each in self.along(self._geometry.straight_on(start, within_m), side)
        ]
        return list({id(spot): spot for _, spot in sorted(found, key=lambda each: each[0])}.values())


class Survey:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.line = layout.line
        self.geometry = Geometry(layout)
        self.groups = self.spots(layout.balise_groups)
        self.main_signals = self.spots(signal for signal in layout.signals if signal.is_main)
        self.borders = self.spots(layout.level_borders)
        self.buffer_stops = self.spots(layout.buffer_stops)
        self.entries = [border for border in layout.level_borders if border.kind == "entry"]
        self.exits = [border for border in layout.level_borders if border.kind == "exit"]
        self._signals: dict[tuple[SignalKind, ...], Spots[Signal]] = {}

    @cached_property
    def speeds(self) -> Speeds:
        return Speeds(self.geometry)

    def spots(self, spots: Iterable[S]) -> Spots[S]:
        return Spots(self.geometry, spots)

    def signals(self, *kinds: SignalKind) -> Spots[Signal]:
        if kinds not in self._signals:
            self._signals[kinds] = self.spots(each for each in self.layout.signals if each.kind in kinds)
        return self._signals[kinds]

    def groups_with(self, *functions: BaliseFunction) -> Spots[BaliseGroup]:
        return self.spots(group for group in self.groups if set(group.functions) & set(functions))

    def kind_of(self, track: str) -> TrackKind:
        return self.geometry.tracks[track].kind

    def train_ways(self, start: Position, within_m: float = SEARCH_M) -> list[Path]:
        """Every way ahead but those into sidings, where no train runs."""
        return [
            path
            for path in self.geometry.paths(start, within_m)
            if all(self.kind_of(leg.track) is not TrackKind.SIDING for leg in path.legs)
        ]

    def is_dead_end(self, path: Path) -> bool:
        return self.buffer_stops.first(path) is not None

    def in_area(self, place: Position) -> bool:
        """Whether a train there is in level 2, going by the borders. Without any, all of the layout is."""
        if not self.layout.level_borders:
            return True
        here = self.geometry.straight_on(place, 0)
        if self.borders.first(here, "same"):
            return True
        behind, ahead = place.reversed(), place
        # The borders for the train's own direction say most; those for the other are a fallback.
        clues: tuple[tuple[Position, Facing, str], ...] = (
            (behind, "opposite", "entry"),
            (ahead, "same", "exit"),
            (behind, "same", "exit"),
            (ahead, "opposite", "entry"),
        )
        for start, facing, inside_if in clues:
            if found := self.borders.nearest(start, facing):
                return found[1].kind == inside_if
        return True

    def entry_signal_of(self, border: LevelBorder) -> Signal | None:
        """The signal at which trains that cross the border enter the station: the nearest either way."""
        found = self.signals(SignalKind.ENTRY).around(Position.of(border), SEARCH_M, "same")
        return found[0] if found else None

    def relying_on(self, groups: list[BaliseGroup]) -> Outcomes:
        """Any of the groups keeps a rule. If all lie where none is wanted, one of them has to."""
        unwanted = [*self.layout.platforms, *self.layout.tunnels]
        if groups and all(any(stretch.covers(group) for stretch in unwanted) for group in groups):
            yield Needed(groups[0])

    def place_of(self, subject: Named, direction: Direction | None) -> tuple[str, float] | None:
        if isinstance(subject, Spot):
            return subject.track, subject.at_m
        if isinstance(subject, Stretch):
            return subject.track, subject.entry_m(direction or Direction.FORWARD)
        if isinstance(subject, Track):
            return subject.id, 0 if direction is not Direction.BACKWARD else subject.length_m
        return None
