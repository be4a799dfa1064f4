"""Finds which speed boards are in force where (3.9.1). A board stays in force through joints and switches."""

from collections import defaultdict, deque
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from rinf_contracts.etcs import Direction, SpeedBoard
from rinf_contracts.etcs import SpeedBoardKind as Kind
from rinf_etcs.geometry import LayoutGeometry, TooManyPathsError
from rinf_etcs.paths import TrackPosition, position_of

_MAX_COMBINATIONS = 200
_ENDS = {Kind.N: Kind.UPPER_N, Kind.NS_END: Kind.NS, Kind.PROFILE_150_END: Kind.PROFILE_150}


class ActiveBoard(NamedTuple):
    kind: Kind
    number: int
    """The index in `Layout.speed_boards`."""
    here: bool
    """The train has not moved since it met the board."""


InForce = frozenset[ActiveBoard]
_NONE: InForce = frozenset()


def boards_in_force(
    geometry: LayoutGeometry, cuts: dict[str, list[float]]
) -> dict[TrackPosition, set[InForce]]:
    """Return the boards in force from each cut onwards: one set for each way by which a train can arrive.

    The cuts of a track are in order, and include its ends, boards and switches.
    """
    boards: dict[TrackPosition, list[tuple[int, SpeedBoard]]] = defaultdict(list)
    for number, board in enumerate(geometry.layout.speed_boards):
        boards[position_of(board)].append((number, board))
    onward: dict[TrackPosition, list[tuple[TrackPosition, bool]]] = defaultdict(list)
    inlets: dict[TrackPosition, int] = defaultdict(int)
    for start, end, moves in _links(geometry, cuts):
        onward[start].append((end, moves))
        inlets[end] += 1
    found: dict[TrackPosition, set[InForce]] = defaultdict(set)
    pending = [(start, _NONE) for start in onward if not inlets[start]]
    # A train out of a siding has seen no board, which must not cancel those of the line that it joins. So
    # it goes on only where no other train comes. The same start serves a ring, which has no edge.
    unreached = deque([*boards, *onward])
    while pending or unreached:
        if not pending:
            if (start := unreached.popleft()) not in found:
                pending.append((start, _NONE))
            continue
        position, before = pending.pop()
        if (after := _pass_boards(before, boards[position])) in found[position]:
            continue
        found[position].add(after)
        if len(found[position]) > _MAX_COMBINATIONS:
            raise TooManyPathsError(f"Too many different speed boards lead to track '{position.track}'.")
        moved = frozenset(each._replace(here=False) for each in after)
        for end, moves in onward.get(position, ()):
            if not after and inlets[end] > 1:
                unreached.appendleft(end)
            else:
                pending.append((end, moved if moves else after))
    return found


def _pass_boards(before: InForce, boards: list[tuple[int, SpeedBoard]]) -> InForce:
    if not boards:
        return before
    held = {each.kind: each for each in before}
    # Of two boards of one kind at one place, the lower is put up last and so holds.
    for number, board in sorted(boards, key=lambda each: -(design_speed(each[1]) or 0)):
        if (ended := held.get(_ENDS.get(board.kind, board.kind))) and not ended.here:
            del held[ended.kind]
        if board.speed_kmh is not None:
            held[board.kind] = ActiveBoard(board.kind, number, here=True)
    return frozenset(held.values())


def design_speed(board: SpeedBoard) -> int | None:
    return board.design_speed_kmh if board.only_for else board.speed_kmh


def _links(
    geometry: LayoutGeometry, cuts: dict[str, list[float]]
) -> Iterator[tuple[TrackPosition, TrackPosition, bool]]:
    """Yield each pair of consecutive cuts, and whether any distance lies between them."""
    for track, places in cuts.items():
        for direction in Direction:
            positions = [TrackPosition(track, at_m, direction) for at_m in places[:: direction.sign]]
            yield from ((start, end, True) for start, end in pairwise(positions))
            if beyond := geometry.beyond(track, direction):
                yield positions[-1], beyond, False
    for switch in geometry.layout.switches:
        yield geometry.at_toe(switch), geometry.entering(switch.branch), False
