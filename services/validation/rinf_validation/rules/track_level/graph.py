"""The linear elements as a graph, for the rules that look for ways over them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from heapq import heappop, heappush
from math import inf
from typing import NamedTuple

from rinf_contracts.values import Period
from rinf_topology.elements import End
from rinf_topology.network import Stretch
from rinf_validation.rules.track_level.outline import TrackOutline

_NOWHERE = (inf, -inf)
_MAX_STEPS = 5000
_STEPS_FOR_EACH_RELATION = 100


class Way(NamedTuple):
    metres: float
    elements: frozenset[str]


class UndecidedError(Exception):
    """A search ran out of steps, or met an element of another dataset or of unknown length."""


class TrackGraph:
    """All that is valid on some day of a period. Trains may reverse anywhere, so a way that it lacks is absent.

    Each search and all searches together have a limit of steps, which keeps the rules linear in the network's size.
    """

    def __init__(self, outline: TrackOutline, period: Period) -> None:
        during = ((id, outline.during(id, period)) for id in outline.elements)
        self.lengths = {id: found[0].length for id, found in during if found}
        self._onward: dict[str, list[str]] = defaultdict(list)
        self._meeting: dict[End, list[tuple[End, bool]]] = defaultdict(list)
        for relation, _ in outline.relations:
            if relation.valid.overlaps(period):
                moves = relation.moves()
                self._meeting[relation.a].append((relation.b, bool(moves)))
                self._meeting[relation.b].append((relation.a, bool(moves)))
                for leaves, enters in moves:
                    self._onward[leaves.element].append(enters.element)
        self._steps = 20 * _MAX_STEPS + _STEPS_FOR_EACH_RELATION * len(outline.relations)

    def foreign(self) -> set[str]:
        """Return the elements that relations name and the dataset lacks."""
        return {end.element for end in self._meeting} - self.lengths.keys()

    def is_shut_off(self, id: str) -> bool:
        """Return whether an element has relations, and none of them is navigable."""
        relations = list(self._relations_at(id))
        return bool(relations) and not any(is_navigable for _, is_navigable in relations)

    def reached_from(self, ids: Iterable[str]) -> set[str]:
        reached = set(ids)
        queue = list(reached)
        for id in queue:
            for other in self._onward.get(id, ()):
                if other not in reached:
                    reached.add(other)
                    queue.append(other)
        return reached

    def pieces(self, ids: Collection[str]) -> Iterator[list[str]]:
        """Yield the groups of these elements that navigable relations join, in either direction."""
        seen: set[str] = set()
        for first in ids:
            if first not in seen:
                seen.add(first)
                piece = [first]
                for id in piece:
                    for end, is_navigable in self._relations_at(id):
                        if is_navigable and end.element in ids and end.element not in seen:
                            seen.add(end.element)
                            piece.append(end.element)
                yield piece

    def way(
        self,
        starts: Sequence[Stretch],
        goals: Sequence[Stretch],
        limit: float,
        *,
        navigable: bool = True,
        steps: int = _MAX_STEPS,
    ) -> Way | None:
        """Return the shortest way between two sets of stretches within the limit. Raises `UndecidedError`."""
        self._spend(len(starts) + len(goals))
        wanted: dict[str, tuple[float, float]] = {}
        for goal in goals:
            low, high = wanted.get(goal.element, _NOWHERE)
            wanted[goal.element] = min(low, goal.low), max(high, goal.high)
        queue: list[tuple[float, End, End]] = []
        best, arrival = inf, None
        for start in starts:
            origin, end = End(start.element, True), End(start.element, False)
            heappush(queue, (max(start.low, 0), origin, origin))
            heappush(queue, (max(self._length(start.element) - start.high, 0), end, end))
            low, high = wanted.get(start.element, _NOWHERE)
            if (gap := max(low - start.high, start.low - high, 0)) < best:
                best, arrival = gap, origin
        direct, came_from = best, dict[End, End]()
        while queue and queue[0][0] < min(best, limit):
            metres, end, before = heappop(queue)
            if end in came_from:
                continue
            came_from[end], length, meeting = before, self._length(end.element), self._meeting.get(end, ())
            self._spend(1 + len(meeting))
            if len(came_from) > steps:
                raise UndecidedError
            low, high = wanted.get(end.element, _NOWHERE)
            if (total := metres + max(low if end.at_origin else length - high, 0)) < best:
                best, arrival = total, end
            heappush(queue, (metres + length, end.opposite, end))
            for other, is_navigable in meeting:
                if (is_navigable or not navigable) and other not in came_from:
                    heappush(queue, (metres, other, end))
        if arrival is None or best > limit:
            return None
        return Way(best, frozenset([arrival.element]) if best == direct else _elements(arrival, came_from))

    def _relations_at(self, id: str) -> Iterator[tuple[End, bool]]:
        return (each for side in (True, False) for each in self._meeting.get(End(id, side), ()))

    def _length(self, id: str) -> float:
        if (length := self.lengths.get(id)) is None:
            raise UndecidedError
        return length

    def _spend(self, steps: int) -> None:
        self._steps -= steps
        if self._steps < 0:
            raise UndecidedError


def _elements(end: End, came_from: dict[End, End]) -> frozenset[str]:
    ids = {end.element}
    while came_from[end] != end:
        end = came_from[end]
        ids.add(end.element)
    return frozenset(ids)
