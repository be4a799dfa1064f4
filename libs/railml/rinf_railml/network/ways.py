"""Finds the ways over open line from each operational point to the next. They are the tracks of sections."""

from collections import defaultdict
from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import pairwise
from typing import NamedTuple

from rinf_railml.network.division import Division
from rinf_railml.network.points import Point
from rinf_topology.pieces import Step

_CROSSOVERS = ("connectingTrack", "secondaryTrack")


class Way(NamedTuple):
    steps: tuple[Step, ...]
    """From the last piece of the start to the first piece of the end."""
    forward: bool = True
    backward: bool = False

    @property
    def reversed(self) -> "Way":
        return Way(tuple(step.reversed for step in self.steps[::-1]), self.backward, self.forward)


def find_ways(division: Division) -> dict[tuple[Point, Point], list[Way]]:
    """Return the ways between each pair of neighbours. Those of one pair share no piece, as parallel tracks."""
    found: dict[tuple[Point, Point], dict[tuple[Step, ...], Way]] = defaultdict(dict)
    for piece, start in division.owners.items():
        for forward in (True, False):
            for first in division.graph.onward(Step(piece, forward)):
                for way in _ways_from(division, Step(piece, forward), first):
                    end = division.owners[way.steps[-1].piece]
                    pair, way = (
                        ((start, end), way) if _is_before(start, end) else ((end, start), way.reversed)
                    )
                    found[pair][way.steps] = _with_directions(division, way)
    return {pair: _parallel(division, list(ways.values())) for pair, ways in found.items()}


def _is_before(one: Point, other: Point) -> bool:
    """A section runs with the kilometres, or else in the order of the IDs."""
    if one.measure and other.measure and one.measure[0] == other.measure[0] and one.measure != other.measure:
        return one.measure < other.measure
    return one.id < other.id


def _cost(division: Division, piece: int) -> float:
    """Return a length that counts crossovers and loops many times, so that a way keeps to its track."""
    return division.graph.length(piece) * (1000 if division.track_type(piece) in _CROSSOVERS else 1)


def _ways_from(division: Division, exit: Step, first: Step) -> Iterator[Way]:
    start = division.owners[exit.piece]
    came_from: dict[Step, Step] = {}
    queue = [(0.0, first, exit)]
    while queue:
        cost, step, before = heappop(queue)
        if step in came_from or division.owners.get(step.piece) is start:
            continue
        came_from[step] = before
        division.locator.document.spend(1)
        if step.piece in division.owners:
            steps = [step]
            while steps[-1] != exit:
                steps.append(came_from[steps[-1]])
            division.locator.document.spend(len(steps))
            yield Way(tuple(steps[::-1]))
        elif not division.is_siding(step.piece):
            for following in division.graph.onward(step):
                heappush(queue, (cost + _cost(division, step.piece), following, step))


def _with_directions(division: Division, way: Way) -> Way:
    forward, backward = (
        all(after in division.graph.onward(before) for before, after in pairwise(steps))
        for steps in (way.steps, way.reversed.steps)
    )
    return Way(way.steps, forward, backward)


def _parallel(division: Division, ways: list[Way]) -> list[Way]:
    ways = [way for way in ways if division.is_micro(way.steps[0].piece)] or ways
    taken: set[int] = set()
    chosen = []
    for way in sorted(ways, key=lambda way: (_rank(division, way), way.steps)):
        pieces = {piece for piece, _ in way.steps[1:-1]} or {-1}  # Points that touch get one link.
        if taken.isdisjoint(pieces):
            taken |= pieces
            chosen.append(way)
    return sorted(chosen)


def _rank(division: Division, way: Way) -> tuple[int, float]:
    """A way along main tracks comes first, and so leaves the parallel track to another."""
    inner = [piece for piece, _ in way.steps[1:-1]]
    sides = sum(division.track_type(piece) in _CROSSOVERS for piece, _ in way.steps)
    return sides, round(sum(_cost(division, piece) for piece in inner), 3)
