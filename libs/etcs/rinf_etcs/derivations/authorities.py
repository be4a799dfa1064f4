"""The shortest authority that the RBC must be able to give from each balise group (3.10.11)."""

from collections import defaultdict
from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import product
from math import inf

from rinf_contracts.etcs import BaliseGroup, Direction, TrackKind
from rinf_contracts.etcs.derived import AuthorityEnd, ShortestAuthority, SpeedProfile, SpeedStep
from rinf_etcs.derivations.context import DerivationContext
from rinf_etcs.paths import PathLeg, TrackPosition, position_of

# Speed in km/h up to which a row applies, distance in m that the authority must exceed, and item of the clause.
_MIN_LENGTHS = ((120, 5000, "a"), (160, 6000, "b"), (200, 7500, "c"))
_LIST, _CLAUSE = "shortest_authorities", "3.10.11"
_EDGE = "the line beyond the edge of the layout, for the routes that leave it before they are long enough"


def shortest_authorities(
    context: DerivationContext, profiles: list[SpeedProfile]
) -> Iterator[ShortestAuthority]:
    line = context.line
    if not context.layout.balise_groups:
        return
    context.note_unset(_LIST, _CLAUSE, "speed_kmh", "block_system")
    if line.speed_kmh is None or line.block_system is None:
        return
    routes = _RouteSearch(context, profiles, line.speed_kmh)
    for group, direction in product(context.layout.balise_groups, Direction):
        kind = context.kind_of(group.track)
        applies = kind is TrackKind.STATION or line.block_system == "automatic_block"
        if applies and kind is not TrackKind.SIDING and (ends := routes.ends(group, direction)):
            start = TrackPosition(group.track, group.at_m, direction)
            about = context.result_fields(group.id, start, ends[-1].clause)
            yield ShortestAuthority(**about, length_m=ends[-1].distance_m, ends=ends)


class _RouteSearch:
    def __init__(self, context: DerivationContext, profiles: list[SpeedProfile], line_speed_kmh: int) -> None:
        self.context, self.geometry, self.line_speed_kmh = context, context.geometry, line_speed_kmh
        self.authority_ends = context.spots(context.authority_ends)
        self.exits = context.spots(signal for signal in context.layout.signals if signal.kind == "exit")
        self.steps: dict[tuple[str, Direction], list[SpeedStep]] = defaultdict(list)
        for profile in profiles:
            self.steps[profile.track, profile.direction] += profile.steps

    def ends(self, group: BaliseGroup, direction: Direction) -> list[AuthorityEnd]:
        """Follow each route, nearest first, to its first end of authority that is far enough away."""
        start = TrackPosition(group.track, group.at_m, direction)
        in_station = self.context.kind_of(group.track) is TrackKind.STATION
        queue = [(0.0, start, self._allowed_speed(start) if in_station else self.line_speed_kmh, in_station)]
        seen, found = set(), dict[TrackPosition, AuthorityEnd]()
        while queue:
            covered_m, position, speed_kmh, departing = heappop(queue)
            if (position, speed_kmh, departing) in seen:
                continue
            seen.add((position, speed_kmh, departing))
            track = self.geometry.tracks[position.track]
            departing = departing and track.kind is not TrackKind.LINE
            leg = self.geometry.leg_from(position, covered_m)
            route_kmh = self._departure_speed(leg, inf, speed_kmh) if departing else speed_kmh
            end = self._end_on(leg, route_kmh, in_station)
            if end:
                found.setdefault(TrackPosition(end.track, end.at_m, end.direction), end)
            elif not self.geometry.beyond(track.id, leg.direction) and not self.context.buffer_stops.on(
                track.id
            ):
                self._note_edge(group, speed_kmh)
            for distance_m, onto, limit_kmh in self._turns(leg):
                if not end or distance_m < end.distance_m:
                    onward = speed_kmh
                    if departing:
                        onward = int(min(self._departure_speed(leg, distance_m, speed_kmh), limit_kmh))
                    heappush(queue, (distance_m, onto, onward, departing))
        return sorted(found.values(), key=lambda each: each.distance_m)

    def _note_edge(self, group: BaliseGroup, speed_kmh: int) -> None:
        too_fast = speed_kmh > _MIN_LENGTHS[-1][0]
        missing = "a distance for speeds over 200 km/h, which the clause does not give" if too_fast else _EDGE
        self.context.note_missing(_LIST, _CLAUSE, missing, group.id)

    def _end_on(self, leg: PathLeg, speed_kmh: int, in_station: bool) -> AuthorityEnd | None:
        reach_m, item = next(((m, item) for top, m, item in _MIN_LENGTHS if speed_kmh <= top), (inf, ""))
        ends = self.authority_ends.on(leg.track)
        far = [(distance, end) for end in ends if (distance := leg.meets(end, "same") or 0) > reach_m]
        if not far:
            return None
        distance_m, end = min(far, key=lambda each: each[0])
        clause = f"{_CLAUSE} {'d' if in_station else item}"
        about = self.context.result_fields(end.id, position_of(end), clause)
        return AuthorityEnd(**about, speed_kmh=speed_kmh, further_than_m=reach_m, distance_m=distance_m)

    def _turns(self, leg: PathLeg) -> Iterator[tuple[float, TrackPosition, float]]:
        """Yield each way off the leg on which a train can get an authority, with its distance and speed limit."""
        turns: list[tuple[float | None, TrackPosition, float]] = [
            (leg.distance_to(switch.at_m), self.geometry.entering(switch.branch), switch.branch_speed_kmh)
            for switch in self.context.switches.on(leg.track)
            if switch.facing is leg.direction
        ]
        if onto := self.geometry.beyond(leg.track, leg.direction):
            leaving = TrackPosition(leg.track, leg.to_m, leg.direction).reversed()
            switches = self.context.switches.on(onto.track)
            trailed = [each for each in switches if self.geometry.entering(each.branch) == leaving]
            turns.append((leg.distance_to(leg.to_m), onto, trailed[0].branch_speed_kmh if trailed else inf))
        for distance_m, onto, speed_kmh in turns:
            if distance_m is not None and self.context.kind_of(onto.track) is not TrackKind.SIDING:
                yield distance_m, onto, speed_kmh

    def _departure_speed(self, leg: PathLeg, until_m: float, speed_kmh: int) -> int:
        """Return the speed of the departure route so far. It starts again at an exit signal."""
        since_m = leg.offset_m
        for signal in self.exits.on(leg.track):
            if (distance_m := leg.meets(signal, "same")) is not None and since_m <= distance_m <= until_m:
                since_m, speed_kmh = distance_m, self._allowed_speed(position_of(signal))
        for switch in self.context.switches.on(leg.track):
            if switch.straight_speed_kmh and since_m < (leg.distance_to(switch.at_m) or 0) < until_m:
                speed_kmh = min(speed_kmh, switch.straight_speed_kmh)
        return speed_kmh

    def _allowed_speed(self, at: TrackPosition) -> int:
        """Return the speed of the fastest band at a place, capped at the line speed."""
        steps = self.steps[at.track, at.direction]
        here = [step.speed_kmh for step in steps if (step.from_m - at.at_m) * (step.to_m - at.at_m) <= 0]
        return min(max(here, default=self.line_speed_kmh), self.line_speed_kmh)
