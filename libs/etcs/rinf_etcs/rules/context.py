"""The look-ups in a layout that several rules share."""

from functools import cached_property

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
from rinf_etcs.geometry import LayoutContext, SpotIndex
from rinf_etcs.paths import Facing, Path, TrackPosition, position_of
from rinf_etcs.rules.speeds import SpeedLookup
from rinf_etcs.rules.tolerances import SEARCH_M

STATION_SIGNALS = (SignalKind.EXIT, SignalKind.ROUTE)
"""The signals that end a station track."""
TRAIN_SIGNALS = tuple(kind for kind in SignalKind if kind is not SignalKind.SHUNTING)


class RuleContext(LayoutContext):
    def __init__(self, layout: Layout) -> None:
        super().__init__(layout)
        self.groups = self.spots(layout.balise_groups)
        self.borders = self.spots(layout.level_borders)
        self.entries = [border for border in layout.level_borders if border.kind == "entry"]
        self.exits = [border for border in layout.level_borders if border.kind == "exit"]
        self._signals: dict[tuple[SignalKind, ...], SpotIndex[Signal]] = {}

    @cached_property
    def speeds(self) -> SpeedLookup:
        return SpeedLookup(self.geometry)

    def signals(self, *kinds: SignalKind) -> SpotIndex[Signal]:
        if kinds not in self._signals:
            self._signals[kinds] = self.spots(each for each in self.layout.signals if each.kind in kinds)
        return self._signals[kinds]

    def groups_with(self, *functions: BaliseFunction) -> SpotIndex[BaliseGroup]:
        return self.spots(group for group in self.groups if set(group.functions) & set(functions))

    def train_paths(self, start: TrackPosition, within_m: float = SEARCH_M) -> list[Path]:
        """Return every path ahead except those into sidings, where no train runs."""
        return [
            path
            for path in self.geometry.paths(start, within_m)
            if all(self.kind_of(leg.track) is not TrackKind.SIDING for leg in path.legs)
        ]

    def is_dead_end(self, path: Path) -> bool:
        return self.buffer_stops.first(path) is not None

    def in_area(self, place: TrackPosition) -> bool:
        """Return whether a train there is in level 2, going by the borders. Without any, the whole layout is."""
        if not self.layout.level_borders:
            return True
        here = self.straight_on(place, 0)
        if self.borders.first(here, "same"):
            return True
        behind, ahead = place.reversed(), place
        # The borders for the train's own direction say most; those for the other are a fallback.
        clues: tuple[tuple[TrackPosition, Facing, str], ...] = (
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
        """Return the nearest entry signal, on either side of the border, for the trains that cross it."""
        found = self.signals(SignalKind.ENTRY).around(position_of(border), SEARCH_M, "same")
        return found[0] if found else None

    def place_of(self, subject: Named, direction: Direction | None) -> tuple[str, float] | None:
        if isinstance(subject, Spot):
            return subject.track, subject.at_m
        if isinstance(subject, Stretch):
            return subject.track, subject.entry_m(direction or Direction.FORWARD)
        if isinstance(subject, Track):
            return subject.id, 0 if direction is not Direction.BACKWARD else subject.length_m
        return None
