"""Puts a speed board wherever the speed changes, for a train from any side."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

from rinf_contracts.etcs import Direction
from rinf_etcs.drafting.notes import Notes
from rinf_etcs.drafting.survey import SpeedLimit
from rinf_etcs.drafting.tracks.plan import Chain, Place, Plan

_Profile = list[tuple[float, int | None]]
"""In the order of travel: where each speed begins."""


def speed_boards(
    plan: Plan, limits: Iterable[SpeedLimit], links: Iterable[tuple[Place, Place]], notes: Notes
) -> Iterator[tuple[Place, int]]:
    covering: dict[tuple[Chain, Direction], list[tuple[float, float, SpeedLimit]]] = defaultdict(list)
    for limit in limits:
        for chain, from_m, to_m, is_aligned in plan.runs(limit.stretch):
            for forward in (True, False) if limit.forward is None else (limit.forward,):
                direction = Direction.FORWARD if forward == is_aligned else Direction.BACKWARD
                covering[chain, direction].append((from_m, to_m, limit))
    profiles = {
        (chain, direction): _profile(chain, direction, covering[chain, direction], notes)
        for chain in plan.chains
        for direction in Direction
    }
    arrivals: dict[tuple[Chain, Direction], dict[float, set[int | None]]] = defaultdict(dict)
    for one, other in links:
        turned = [place._replace(direction=place.direction.opposite) for place in (other, one)]
        for before, after in ((one, other), turned):
            speed = _speed_at(profiles[before.chain, before.direction], before)
            arrivals[after.chain, after.direction].setdefault(after.at_m, set()).add(speed)
    for (chain, direction), profile in profiles.items():
        arriving = arrivals[chain, direction]
        changes = {at_m for at_m, _ in profile[1:]}
        for at_m in sorted({profile[0][0], *changes, *arriving}, reverse=direction is Direction.BACKWARD):
            speed = _speed_at(profile, place := Place(chain, at_m, direction))
            if speed and (at_m in changes or arriving.get(at_m) != {speed}):
                yield place, speed


def _profile(
    chain: Chain, direction: Direction, limits: list[tuple[float, float, SpeedLimit]], notes: Notes
) -> _Profile:
    cuts = sorted({0, chain.length_m, *(end for limit in limits for end in limit[:2])})
    profile: _Profile = []
    for start, end in pairwise(cuts[:: direction.sign]):
        here = [limit for low, high, limit in limits if low <= min(start, end) and max(start, end) <= high]
        lowest = min(here, key=lambda limit: (limit.is_of_whole_track, limit.kmh), default=None)
        if lowest is None:
            notes.add(
                "to_fill_in",
                "Add `speed_boards` where a track has no speed in one or both directions.",
                chain.id,
            )
        elif lowest.is_of_whole_track:
            message = (
                "A track's maximum speed stands for its speed boards. Add the lower limits that it hides."
            )
            notes.add("assumed", message, chain.id)
        if not profile or profile[-1][1] != (lowest and lowest.kmh):
            profile.append((start, lowest.kmh if lowest else None))
    return profile


def _speed_at(profile: _Profile, place: Place) -> int | None:
    return [speed for at_m, speed in profile if (place.at_m - at_m) * place.direction.sign >= 0][-1]
