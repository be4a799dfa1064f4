"""The speeds that the boards allow, by the bands of 3.9.1. Where no board is in force, the line speed holds."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator

from rinf_contracts.etcs import Direction, SpeedBoard
from rinf_etcs.derivations.boards import boards_in_force
from rinf_etcs.derivations.speeds import BANDS, cut_points, signed_limit
from rinf_etcs.geometry import LayoutGeometry
from rinf_etcs.paths import TrackPosition, position_of

_JUST_BEFORE_M = 0.01


class SpeedLookup:
    def __init__(self, geometry: LayoutGeometry) -> None:
        self._geometry = geometry
        self._layout = geometry.layout
        self._cuts = cut_points(geometry, {})
        self._in_force = boards_in_force(geometry, self._cuts)

    def changes(self) -> Iterator[tuple[SpeedBoard, int, int]]:
        """Yield the speeds before and after each place with boards, for its steepest drop and its steepest rise."""
        places: dict[TrackPosition, SpeedBoard] = {}
        for board in self._layout.speed_boards:
            places.setdefault(position_of(board), board)
        for place, board in places.items():
            steps = [
                (pick(after) - pick(before), pick(before), pick(after))
                for path in self._geometry.paths(place.reversed(), _JUST_BEFORE_M)
                if path.length_m
                for before, after in zip(self._bands(path.end.reversed()), self._bands(place), strict=True)
                if before and after
                for pick in (min, max)
            ]
            for _, before_kmh, after_kmh in sorted({min(steps), max(steps)}) if steps else ():
                yield board, before_kmh, after_kmh

    def without_speed_before(self) -> Iterator[SpeedBoard]:
        for board in self._layout.speed_boards:
            path = self._geometry.straight_on(position_of(board).reversed(), _JUST_BEFORE_M)
            if path.length_m and not all(self._bands(path.end.reversed())):
                yield board

    def highest_at(self, place: TrackPosition) -> int | None:
        signed_kmh = max((speed for band in self._bands(place) for speed in band), default=None)
        return _lowest(signed_kmh, self._geometry.tracks[place.track].speed_kmh)

    def highest_before(self, place: TrackPosition, seconds: float) -> int | None:
        """Return the highest speed allowed on the track that the fastest train covers in `seconds` before a place."""
        shown = (board.design_speed_kmh or board.speed_kmh or 0 for board in self._layout.speed_boards)
        top_kmh = max([self._layout.line.speed_kmh or 0, *shown])
        speeds = []
        for path in self._geometry.paths(place.reversed(), top_kmh * seconds / 3.6):
            for leg in path.legs:
                for at_m in (leg.to_m, *self._cuts[leg.track]):
                    # The speed at a place holds from there on, so the place itself does not count.
                    if leg.distance_to(at_m):
                        speeds.append(self.highest_at(TrackPosition(leg.track, at_m, leg.direction.opposite)))
        known = [speed for speed in speeds if speed]
        return max(known) if known and len(known) == len(speeds) else self._layout.line.speed_kmh

    def highest_on_side_track(self, place: TrackPosition) -> int | None:
        """Return the highest speed, capped by the switches if the track is reached only through their branches."""
        speeds = [self.highest_at(place), self.highest_at(place.reversed())]
        open_ends = sum(self._geometry.beyond(place.track, each) is not None for each in Direction)
        branches = [it.branch_speed_kmh for it in self._layout.switches if it.branch.track == place.track]
        if self._geometry.tracks[place.track].speed_kmh or len(branches) < open_ends:
            branches = []
        return _lowest(max((speed for speed in speeds if speed), default=None), max(branches, default=None))

    def _bands(self, place: TrackPosition) -> list[list[int]]:
        """Return each band's speeds from this place on: one for each way by which a train can arrive."""
        cuts = self._cuts[place.track]
        forward = place.direction is Direction.FORWARD
        index = bisect_right(cuts, place.at_m) - 1 if forward else bisect_left(cuts, place.at_m)
        histories = self._in_force[place._replace(at_m=cuts[index])]
        default = [self._layout.line.speed_kmh] if self._layout.line.speed_kmh else []
        limits = ([signed_limit(self._layout, each, band) for each in histories] for band in BANDS)
        return [[each.speed_kmh for each in band if each and each.speed_kmh] or default for band in limits]


def _lowest(*speeds: int | None) -> int | None:
    return min((speed for speed in speeds if speed), default=None)
