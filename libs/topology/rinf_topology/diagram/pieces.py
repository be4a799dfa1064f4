"""Turns a scope into level pieces that run from left to right, between numbered nodes.

A linear element is one piece, unless a reversing loop or a ring makes it bend: then it is two or three.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import count, pairwise
from math import cos, radians
from typing import NamedTuple

from rinf_topology.diagram.scope import Scope
from rinf_topology.elements import End, NetRelation
from rinf_topology.network import Stretch, TrackNetwork


@dataclass(eq=False)
class Piece:
    stretch: Stretch
    """From the left to the right."""
    left: int
    right: int


class Port(NamedTuple):
    """An end of a piece."""

    piece: Piece
    is_right: bool

    @property
    def node(self) -> int:
        return self.piece.right if self.is_right else self.piece.left


class Plan(NamedTuple):
    pieces: dict[str, list[Piece]]
    """By linear element, from its origin."""
    ports: dict[End, Port]
    bends: list[tuple[Port, Port]]
    relations: list[NetRelation]
    """Those between the ends in the diagram."""


class _Sides:
    """A union-find that knows which of its members are on opposite sides."""

    def __init__(self) -> None:
        self._parents: dict[Hashable, tuple[Hashable, bool]] = {}

    def find(self, member: Hashable) -> tuple[Hashable, bool]:
        root, side = member, False
        while root in self._parents:
            root, flipped = self._parents[root]
            side ^= flipped
        if root != member:
            self._parents[member] = root, side
        return root, side

    def tie(self, one: Hashable, other: Hashable, *, opposite: bool) -> None:
        """Record the relation, unless earlier ones have settled it."""
        (root, side), (other_root, other_side) = self.find(one), self.find(other)
        if root != other_root:
            self._parents[other_root] = root, side ^ other_side ^ opposite


def plan_pieces(scope: Scope, network: TrackNetwork, elements: Sequence[str]) -> Plan:
    """`elements` are those of the scope, the most important first: the last ones bend if some must."""
    nodes = {end: node for node, ends in enumerate(scope.junctions) for end in ends}
    relations = [each for each in network.relations if each.a in nodes and each.b in nodes]
    nodes |= {end: node for node, end in enumerate(scope.exits, len(scope.junctions))}
    is_right = _choose_sides(scope, network, elements, relations)
    spare = count(len(scope.junctions) + len(scope.exits))
    plan = Plan({}, {}, [], relations)
    following: dict[int, list[int]] = defaultdict(list)
    for element in elements:
        origin, end = End(element, True), End(element, False)
        # Whether each piece runs to the right, from the origin on.
        runs = [not is_right[origin]]
        if is_right[origin] == is_right[end]:
            runs.append(not runs[0])
        else:
            left, right = (nodes[origin], nodes[end]) if runs[0] else (nodes[end], nodes[origin])
            if _reaches(following, right, left):
                runs += [not runs[0], runs[0]]
            else:
                following[left].append(right)
        stops = [nodes[origin], *(next(spare) for _ in runs[1:]), nodes[end]]
        _add_pieces(plan, scope.windows[element], runs, stops)
    return plan


def _add_pieces(plan: Plan, window: Stretch, runs: Sequence[bool], nodes: Sequence[int]) -> None:
    element, low, high = window
    cuts = [*(low + (high - low) * index / len(runs) for index in range(len(runs))), high]
    pieces = [
        Piece(Stretch(element, start, end), first, last)
        if rightward
        else Piece(Stretch(element, end, start), last, first)
        for rightward, (start, end), (first, last) in zip(runs, pairwise(cuts), pairwise(nodes), strict=True)
    ]
    plan.pieces[element] = pieces
    plan.ports[End(element, True)] = Port(pieces[0], not runs[0])
    plan.ports[End(element, False)] = Port(pieces[-1], runs[-1])
    for (one, other), rightward in zip(pairwise(pieces), runs, strict=False):
        plan.bends.append((Port(one, rightward), Port(other, rightward)))


def _reaches(following: dict[int, list[int]], start: int, goal: int) -> bool:
    waiting, seen = [start], {start}
    while waiting:
        fresh = set(following.get(waiting.pop(), ())) - seen
        seen |= fresh
        waiting += fresh
    return goal in seen


def _choose_sides(
    scope: Scope, network: TrackNetwork, elements: Sequence[str], relations: Iterable[NetRelation]
) -> dict[End, bool]:
    """Return whether each end is the right one of its piece. A move joins a right end to a left one."""
    sides = _Sides()
    for relation in relations:
        if relation.moves():
            sides.tie(relation.a, relation.b, opposite=True)
    for element in elements:
        sides.tie(End(element, True), End(element, False), opposite=True)
    sizes = {end: len(ends) for ends in scope.junctions for end in ends}
    for relation in relations:
        one, other = heading(network, relation.a), heading(network, relation.b)
        facing = (one * other.conjugate()).real < 0 if one and other else sizes[relation.a] == 2
        sides.tie(relation.a, relation.b, opposite=facing)
    for end, destinations in scope.exits.items():
        for destination in destinations[:1]:
            sides.tie(("towards", destination.point), end, opposite=False)
    # Each connected group is turned so that west is on the left, or north if it runs more that way.
    drifts: dict[Hashable, complex] = defaultdict(complex)
    upright: dict[Hashable, bool] = {}
    for element in elements:
        root, side = sides.find(End(element, False))
        upright.setdefault(root, side)
        drifts[root] += heading(network, End(element, True)) * (1 if side else -1)
    for root, drift in drifts.items():
        if drift:
            upright[root] = drift.real > 0 if abs(drift.real) * 3 > abs(drift.imag) else drift.imag < 0
    found = {end: sides.find(end) for id in elements for end in (End(id, True), End(id, False))}
    return {end: side == upright[root] for end, (root, side) in found.items()}


def heading(network: TrackNetwork, end: End, metres: float = 150) -> complex:
    """Return the way from an end into its element, as east and north. It is zero without a geometry."""
    length = network.length(end.element) or 0.0
    step = min(metres, length / 2)
    start, stop = (0.0, step) if end.at_origin else (length, length - step)
    course = network.course(Stretch(end.element, start, stop))
    if not course:
        return 0j
    (east, north), (next_east, next_north) = course[0], course[-1]
    return complex((next_east - east) * cos(radians(north)), next_north - north)
