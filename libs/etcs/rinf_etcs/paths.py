"""A path through the tracks, and the objects along it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeVar

from rinf_contracts.etcs import DirectedSpot, Direction, Spot, Stretch, Switch

S = TypeVar("S", bound=Spot)
T = TypeVar("T", bound=Stretch)
Facing = Literal["any", "same", "opposite"]
"""Which directed objects count: all, those for the direction of travel, or those for the opposite one."""


def round_mm(metres: float) -> float:
    """Round metres to the millimetre, so that a sum of lengths that is exactly at a limit compares as equal."""
    return round(metres, 3) + 0.0


class TrackPosition(NamedTuple):
    """A place on a track, with a direction of travel."""

    track: str
    at_m: float
    direction: Direction

    def reversed(self) -> "TrackPosition":
        return TrackPosition(self.track, self.at_m, self.direction.opposite)


def position_of(spot: DirectedSpot) -> TrackPosition:
    return TrackPosition(spot.track, spot.at_m, spot.direction)


class PathLeg(NamedTuple):
    """The part of a path on one track. It begins `offset_m` into the path."""

    track: str
    from_m: float
    to_m: float
    direction: Direction
    offset_m: float

    @property
    def length_m(self) -> float:
        return round_mm(abs(self.to_m - self.from_m))

    def distance_to(self, at_m: float) -> float | None:
        """Return the distance from the start of the path to a place on this leg, or None if it is not on the leg."""
        along = round_mm((at_m - self.from_m) * self.direction.sign)
        return round_mm(self.offset_m + along) if 0 <= along <= self.length_m else None

    def meets(self, spot: Spot, facing: Facing) -> float | None:
        if spot.track != self.track:
            return None
        directed = facing != "any" and isinstance(spot, DirectedSpot)
        if directed and (vars(spot)["direction"] is self.direction) != (facing == "same"):
            return None
        return self.distance_to(spot.at_m)


class SwitchPassage(NamedTuple):
    """A switch as a path runs over it. Distances count from the start of the path."""

    switch: Switch
    facing: bool
    branching: bool
    toe_m: float

    @property
    def fouling_m(self) -> float:
        return round_mm(self.toe_m + self.switch.fouling_m * (1 if self.facing else -1))

    @property
    def start_m(self) -> float:
        """The start of the switch by clause 3.9.2 a. Negative if the path begins within the switch."""
        return min(self.toe_m, self.fouling_m)

    @property
    def end_m(self) -> float:
        """The end of the switch by clause 3.9.2 b."""
        return max(self.toe_m, self.fouling_m)

    @property
    def speed_kmh(self) -> int | None:
        return self.switch.branch_speed_kmh if self.branching else self.switch.straight_speed_kmh


@dataclass(frozen=True)
class Path:
    legs: tuple[PathLeg, ...]
    switches: tuple[SwitchPassage, ...]
    """The switches whose toe lies on the path, in order."""

    @property
    def length_m(self) -> float:
        return round_mm(self.legs[-1].offset_m + self.legs[-1].length_m)

    @property
    def end(self) -> TrackPosition:
        last = self.legs[-1]
        return TrackPosition(last.track, last.to_m, last.direction)

    def position_at(self, distance_m: float) -> TrackPosition | None:
        for leg in self.legs:
            if 0 <= (along := round_mm(distance_m - leg.offset_m)) <= leg.length_m:
                at_m = round_mm(leg.from_m + along * leg.direction.sign)
                return TrackPosition(leg.track, at_m, leg.direction)
        return None

    def find(self, spots: Iterable[S], facing: Facing = "any") -> list[tuple[float, S]]:
        """Return the objects on the path, both ends included, with their distances, nearest first."""
        tracks = {leg.track for leg in self.legs}
        found = [
            (distance, spot)
            for spot in spots
            if spot.track in tracks
            for leg in self.legs
            if (distance := leg.meets(spot, facing)) is not None
        ]
        return sorted(found, key=lambda each: each[0])

    def overlaps(self, stretches: Iterable[T]) -> list[tuple[float, float, T]]:
        """Return the distances at which the path enters and leaves each stretch, nearest first."""
        found = []
        for stretch in stretches:
            for leg in self.legs:
                low, high = sorted((leg.from_m, leg.to_m))
                low, high = max(low, stretch.from_m), min(high, stretch.to_m)
                if leg.track == stretch.track and low < high:
                    near, far = sorted(round_mm(leg.offset_m + abs(at - leg.from_m)) for at in (low, high))
                    found.append((near, far, stretch))
        return sorted(found, key=lambda each: each[0])
