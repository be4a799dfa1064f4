"""Gives each node a column, and joins the pieces that go straight on into chains."""

from cmath import phase
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from graphlib import TopologicalSorter
from itertools import chain, combinations, product
from typing import NamedTuple

from rinf_topology.diagram.pieces import Piece, Plan, heading
from rinf_topology.diagram.scope import Scope
from rinf_topology.elements import End
from rinf_topology.network import TrackNetwork

_TIGHTENING_ROUNDS = 4


class Chains(NamedTuple):
    members: list[list[Piece]]
    """The pieces of each chain, from the left."""
    above: list[tuple[Piece, Piece]]
    """Pairs of which the first should be drawn above the second."""


def assign_columns(plan: Plan, scope: Scope) -> dict[int, int]:
    """Return each node's column. Exits stand at the edges, and short pieces are kept short."""
    before: dict[int, list[tuple[int, float]]] = defaultdict(list)
    after: dict[int, list[tuple[int, float]]] = defaultdict(list)
    exits = {plan.ports[end].node for end in scope.exits}
    for piece in (piece for pieces in plan.pieces.values() for piece in pieces):
        pull = 0 if {piece.left, piece.right} & exits else 1 / (20 + piece.stretch.high - piece.stretch.low)
        before[piece.right].append((piece.left, pull))
        after[piece.left].append((piece.right, pull))
    order = list(
        TopologicalSorter({n: [left for left, _ in own] for n, own in before.items()}).static_order()
    )
    columns: dict[int, int] = {}
    for node in order:
        columns[node] = max((columns[left] + 1 for left, _ in before[node]), default=0)
    last = max(columns.values())
    columns |= {node: last for node in exits if before[node]}
    for _ in range(_TIGHTENING_ROUNDS):
        for node in reversed(order):
            # Against a dead end, which follows, nothing holds a node back.
            back = sum(pull for left, pull in before[node] if before[left] or len(after[left]) > 1)
            if node not in exits and sum(pull for _, pull in after[node]) > back:
                columns[node] = min(columns[right] for right, _ in after[node]) - 1
    return columns


def join_chains(
    plan: Plan, scope: Scope, network: TrackNetwork, tracks: Mapping[str, Collection[object]]
) -> Chains:
    """Choose the pieces that go straight through each junction. `tracks` holds what lies on each element."""
    passable = {frozenset((each.a, each.b)) for each in plan.relations if each.moves()}
    rank = {element: index for index, element in enumerate(plan.pieces)}

    def awkwardness(pair: tuple[End, End]) -> tuple[bool, bool, int, int]:
        one, other = pair
        turn = abs(phase(-heading(network, one) * heading(network, other).conjugate() or 1))
        shared = set(tracks.get(one.element, ())) & set(tracks.get(other.element, ()))
        return (
            frozenset(pair) not in passable,
            not shared,
            round(turn * 200),
            rank[one.element] + rank[other.element],
        )

    following: dict[Piece, Piece] = {}
    above: list[tuple[Piece, Piece]] = []
    for ends in scope.junctions:
        arriving = [end for end in ends if plan.ports[end].is_right]
        leaving = [end for end in ends if not plan.ports[end].is_right]
        stacked = [*_stacked(network, arriving, -1), *_stacked(network, leaving, 1)]
        pairs = sorted(product(arriving, leaving), key=awkwardness)
        moves = [pair for pair in pairs if frozenset(pair) in passable]
        straight = pairs[:1]
        if len(arriving) == len(leaving) == 2 and len(moves) > 2:
            # A slip is drawn as two tracks side by side, with the other moves between them.
            level = list(zip(*stacked, strict=True)) if len(stacked) == 2 else []
            options = [level, *(list(two) for two in combinations(moves, 2))]
            straight = next(two for two in options if len({*chain(*two)}) == 4 and set(two) <= set(moves))
        elif len(arriving) == len(leaving) == 2 and not stacked:  # A crossing, of which no geometry is known.
            stacked = [(one, pairs[0][0]) for one in arriving if one not in pairs[0]]
            stacked += [(pairs[0][1], other) for other in leaving if other not in pairs[0]]
        following |= {plan.ports[one].piece: plan.ports[other].piece for one, other in straight}
        above += [(plan.ports[one].piece, plan.ports[other].piece) for one, other in stacked]
    continuing = set(following.values())
    members = [[piece] for pieces in plan.pieces.values() for piece in pieces if piece not in continuing]
    for pieces in members:
        while pieces[-1] in following:
            pieces.append(following[pieces[-1]])
    return Chains(members, above)


def _stacked(network: TrackNetwork, legs: Sequence[End], rightward: int) -> Iterator[tuple[End, End]]:
    """Yield the legs on one side of a junction in pairs, the upper first, as they lie on the ground."""
    for one, other in combinations(legs, 2):
        metres = min(150, *((network.length(end.element) or 0) / 2 for end in (one, other)))
        turn = heading(network, other, metres) * heading(network, one, metres).conjugate()
        if turn and abs(phase(turn)) > 1e-4:
            yield (other, one) if turn.imag * rightward > 0 else (one, other)
