"""The shortest authority that the RBC must be able to give from each balise group (3.10.11)."""

from collections import defaultdict
from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import product
from math import inf

from rinf_contracts.etcs import BaliseGroup, Direction, TrackKind
from rinf_contracts.etcs.derived import AuthorityEnd, ShortestAuthority, SpeedProfile, SpeedStep
from rinf_etcs.derivations.context import Survey
from rinf_etcs.geometry import Leg, Position, Spots

# Up to this speed, the authority ends further away than this.
_REACHES = ((120, 5000, "a"), (160, 6000, "b"), (200, 7500, "c"))
_LIST, _CLAUSE = "shortest_authorities", "3.10.11"
_EDGE = "the line beyond the edge of the layout, for the routes that leave it before they are long enough"


def shortest_authorities(survey: Survey, profiles: list[SpeedProfile]) -> Iterator[ShortestAuthority]:
    line = survey.layout.line
    if not survey.layout.balise_groups:
        return
    survey.note_unset(_LIST, _CLAUSE, "speed_kmh", "block_system")
    if line.speed_kmh is None or line.block_system is None:
        return
    routes = _Routes(survey, profiles, line.speed_kmh)
    for group, direction in product(survey.layout.balise_groups, Direction):
        kind = survey.geometry.tracks[group.track].kind
        if kind is TrackKind.SIDING or (
            kind is not TrackKind.STATION and line.block_system != "automatic_block"
        ):
            continue
        if ends := routes.ends(group, direction):
            about = survey.about(group.id, Position(group.track, group.at_m, direction), ends[-1].clause)
            yield ShortestAuthority(**about, length_m=ends[-1].distance_m, ends=ends)


class _Routes:
    def __init__(self, survey: Survey, profiles: list[SpeedProfile], line_speed_kmh: int) -> None:
        self.survey, self.geometry, self.line_speed_kmh = survey, survey.geometry, line_speed_kmh
        self.authority_ends = Spots(self.geometry, survey.authority_ends)
        self.exits = Spots(self.geometry, (each for each in survey.layout.signals if each.kind == "exit"))
        self.steps: dict[tuple[str, Direction], list[SpeedStep]] = defaultdict(list)
        for profile in profiles:
            self.steps[profile.track, profile.direction] += profile.steps

    def ends(self, group: BaliseGroup, direction: Direction) -> list[AuthorityEnd]:
        """Follows each route, nearest first, up to its first end of authority that is far enough."""
        start = Position(group.track, group.at_m, direction)
        in_station = self.geometry.tracks[group.track].kind is TrackKind.STATION
        queue = [(0.0, start, self._allowed(start) if in_station else self.line_speed_kmh, in_station)]
        seen, found = set(), dict[Position, AuthorityEnd]()
        while queue:
            covered_m, position, speed_kmh, departing = heappop(queue)
            if (position, speed_kmh, departing) in seen:
                continue
            seen.add((position, speed_kmh, departing))
            track = self.geometry.tracks[position.track]
            departing = departing and track.kind is not TrackKind.LINE
            leg = self.geometry.leg_from(position, covered_m)
            route_kmh = self._departure(leg, inf, speed_kmh) if departing else speed_kmh
            end = self._end_on(leg, route_kmh, in_station)
            if end:
                found.setdefault(Position(end.track, end.at_m, end.direction), end)
            elif (
                not self.geometry.beyond(track.id, leg.direction)
                and track.id not in self.survey.buffered_tracks
            ):
                self._note_edge(group, speed_kmh)
            for distance_m, onto, limit_kmh in self._turns(leg):
                if not end or distance_m < end.distance_m:
                    onward = speed_kmh
                    if departing:
                        onward = int(min(self._departure(leg, distance_m, speed_kmh), limit_kmh))
                    heappush(queue, (distance_m, onto, onward, departing))
        return sorted(found.values(), key=lambda each: each.distance_m)

    def _note_edge(self, group: BaliseGroup, speed_kmh: int) -> None:
        too_fast = speed_kmh > _REACHES[-1][0]
        missing = "a distance for speeds over 200 km/h, which the clause does not give" if too_fast else _EDGE
        self.survey.lacks(_LIST, _CLAUSE, missing, group.id)

    def _end_on(self, leg: Leg, speed_kmh: int, in_station: bool) -> AuthorityEnd | None:
        reach_m, item = next(((m, item) for top, m, item in _REACHES if speed_kmh <= top), (inf, ""))
        ends = self.authority_ends.on(leg.track)
        far = [(distance, end) for end in ends if (distance := leg.meets(end, "same") or 0) > reach_m]
        if not far:
            return None
        distance_m, end = min(far, key=lambda each: each[0])
        about = self.survey.about(end.id, Position.of(end), f"{_CLAUSE} {'d' if in_station else item}")
        return AuthorityEnd(**about, speed_kmh=speed_kmh, further_than_m=reach_m, distance_m=distance_m)

    def _turns(self, leg: Leg) -> Iterator[tuple[float, Position, float]]:
        """Each way off the leg on which a train can get an authority, and the speed through that turn."""
        turns: list[tuple[float | None, Position, float]] = [
            (leg.distance_to(switch.at_m), self.geometry.entering(switch.branch), switch.branch_speed_kmh)
            for switch in self.survey.switches.on(leg.track)
            if switch.facing is leg.direction
        ]
        if onto := self.geometry.beyond(leg.track, leg.direction):
            leaving = Position(leg.track, leg.to_m, leg.direction).reversed()
            trailed = [
                s for s in self.survey.switches.on(onto.track) if self.geometry.entering(s.branch) == leaving
            ]
            turns.append((leg.distance_to(leg.to_m), onto, trailed[0].branch_speed_kmh if trailed else inf))
        for distance_m, onto, speed_kmh in turns:
            if distance_m is not None and self.geometry.tracks[onto.track].kind is not TrackKind.SIDING:
                yield distance_m, onto, speed_kmh

    def _departure(self, leg: Leg, until_m: float, speed_kmh: int) -> int:
        """The speed of the departure route so far. It begins anew at an exit signal."""
        since_m = leg.offset_m
        for signal in self.exits.on(leg.track):
            if (distance_m := leg.meets(signal, "same")) is not None and since_m <= distance_m <= until_m:
                since_m, speed_kmh = distance_m, self._allowed(Position.of(signal))
        for switch in self.survey.switches.on(leg.track):
            if switch.straight_speed_kmh and since_m < (leg.distance_to(switch.at_m) or 0) < until_m:
                speed_kmh = min(speed_kmh, switch.straight_speed_kmh)
        return speed_kmh

    def _allowed(self, at: Position) -> int:
        """The speed of the fastest band at a place, up to the line speed."""
        steps = self.steps[at.track, at.direction]
        here = [step.speed_kmh for step in steps if (step.from_m - at.at_m) * (step.to_m - at.at_m) <= 0]
        return min(max(here, default=self.line_speed_kmh), self.line_speed_kmh)
