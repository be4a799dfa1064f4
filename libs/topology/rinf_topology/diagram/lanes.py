"""Stacks chains so that none overlap, with few crossings and short links."""

from collections import defaultdict
from collections.abc import Sequence
from heapq import heappop, heappush
from itertools import accumulate
from typing import NamedTuple

_CROSSING, _WRONG_SIDE, _DETOUR = 6, 8, 1


class Chain(NamedTuple):
    first: int
    last: int
    """The columns of its ends."""
    height: float
    """The room that it needs on either side, in lanes."""
    weight: float
    """The heaviest is the trunk, around which the others are stacked."""

    def meets(self, other: "Chain") -> bool:
        return self.first <= other.last and other.first <= self.last


class Link(NamedTuple):
    column: int
    one: int
    other: int


def assign_lanes(
    chains: Sequence[Chain], links: Sequence[Link], above: Sequence[tuple[int, int]]
) -> list[float]:
    """Return each chain's distance from the top, in lanes. Links and `above` name chains by their index."""
    stack = _Stack(chains, links, above)
    sequence = stack.sequence()
    for chain in sequence:
        stack.insert(chain)
    for chain in sequence[1:]:
        stack.order.remove(chain)
        stack.insert(chain)
    return _compact(chains, stack.order, sequence[0])


class _Stack:
    def __init__(
        self, chains: Sequence[Chain], links: Sequence[Link], above: Sequence[tuple[int, int]]
    ) -> None:
        self.order: list[int] = []
        self._chains = chains
        self._links = [link for link in links if link.one != link.other]
        self._linked: dict[int, list[tuple[int, int]]] = defaultdict(list)
        self._wishes: dict[int, list[tuple[int, bool]]] = defaultdict(list)
        for column, one, other in self._links:
            self._linked[one].append((column, other))
            self._linked[other].append((column, one))
        for upper, lower in above:
            self._wishes[upper].append((lower, True))
            self._wishes[lower].append((upper, False))

    def sequence(self) -> list[int]:
        """Return the chains so that each follows one that it is linked to, the heavier first."""
        done: dict[int, None] = {}
        for start in sorted(range(len(self._chains)), key=lambda chain: -self._chains[chain].weight):
            waiting = [(0.0, start)]
            while waiting:
                _, chain = heappop(waiting)
                if chain not in done:
                    done[chain] = None
                    for _, other in self._linked[chain]:
                        heappush(waiting, (-self._chains[other].weight, other))
        return list(done)

    def insert(self, chain: int) -> None:
        """Put a chain into the cheapest gap of the order. Of equal ones it takes the lowest."""
        own = self._chains[chain]
        places = {other: place for place, other in enumerate(self.order)}
        # The cost of each gap, less that of the gap above it.
        steps = [0] * (len(self.order) + 1)
        for column, linked in self._linked[chain]:
            for place, other in enumerate(self.order if linked in places else ()):
                passed = self._chains[other]
                if other != linked and passed.meets(own):
                    cost = _DETOUR + _CROSSING * (passed.first < column < passed.last)
                    steps[place + 1] += cost if place > places[linked] else -cost
        for column, one, other in self._links:
            if own.first <= column <= own.last and one in places and other in places:
                cost = _CROSSING if own.first < column < own.last else _DETOUR
                steps[min(places[one], places[other]) + 1] += cost
                steps[max(places[one], places[other]) + 1] -= cost
        for other, is_above in self._wishes[chain]:
            if other in places:
                steps[places[other] + 1] += _WRONG_SIDE if is_above else -_WRONG_SIDE
        costs = list(accumulate(steps))
        self.order.insert(min(range(len(costs)), key=lambda gap: (costs[gap], -gap)), chain)


def _compact(chains: Sequence[Chain], order: Sequence[int], trunk: int) -> list[float]:
    """Move every chain as near to the trunk as the order allows."""
    lanes = {trunk: 0.0}
    middle = order.index(trunk)
    for sign, side in ((1, order[middle + 1 :]), (-1, order[:middle][::-1])):
        for chain in side:
            own = chains[chain]
            taken = (
                sign * lane + max(own.height + chains[other].height, 0.5)
                for other, lane in lanes.items()
                if chains[other].meets(own)
            )
            lanes[chain] = sign * max(taken, default=0.0)
    top = min(lanes.values())
    return [lanes[chain] - top for chain in range(len(chains))]
