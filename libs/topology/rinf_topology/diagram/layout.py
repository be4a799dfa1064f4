"""Lays a scope out in pixels. Elements never touch: only a link, drawn for a navigable relation, joins two."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from rinf_topology.diagram.chains import assign_columns, join_chains
from rinf_topology.diagram.joints import GAP, Joint, Pixel, joint_lines, straighten
from rinf_topology.diagram.lanes import Chain, Link, assign_lanes
from rinf_topology.diagram.pieces import Piece, Plan, Port, plan_pieces
from rinf_topology.diagram.scope import Scope
from rinf_topology.elements import End, NetRelation
from rinf_topology.network import TrackNetwork

LANE = 56
"""The distance between two tracks."""
_MIN_WIDTH, _EXIT_WIDTH, _PADDING = 28, 64, 8

Vertex = tuple[float, float, float]
"""A pixel, and the offset on the linear element that it stands for."""


class Slot(NamedTuple):
    """Room for a symbol or a label on an element."""

    element: str
    offset: float
    width: float


class Spot(NamedTuple):
    x: float
    y: float
    rightward: bool
    """For a slot, whether offsets rise to the right. For an end, whether it points to the right."""


class Layout(NamedTuple):
    lines: dict[str, list[Vertex]]
    """By element, from its origin."""
    links: list[tuple[NetRelation, list[Pixel]]]
    """For each navigable relation, from A to B."""
    ends: dict[End, Spot]
    slots: list[Spot]
    relations: list[NetRelation]
    """All that join two ends in the diagram, navigable or not."""

    def moved(self, right: float, down: float) -> "Layout":
        def move(x: float, y: float) -> Pixel:
            return round(x + right, 1), round(y + down, 1)

        return Layout(
            {id: [(*move(x, y), offset) for x, y, offset in line] for id, line in self.lines.items()},
            [(relation, [move(*pixel) for pixel in line]) for relation, line in self.links],
            {end: Spot(*move(x, y), rightward) for end, (x, y, rightward) in self.ends.items()},
            [Spot(*move(x, y), rightward) for x, y, rightward in self.slots],
            self.relations,
        )


def lay_out(
    scope: Scope,
    network: TrackNetwork,
    slots: Sequence[Slot],
    tracks: Mapping[str, Collection[object]],
    weights: Mapping[str, float],
) -> Layout:
    """`tracks` holds what lies on each element, which is kept straight. The greater weights go in the middle."""
    plan = plan_pieces(scope, network, sorted(scope.windows, key=lambda id: (-weights.get(id, 0), id)))
    columns = assign_columns(plan, scope)
    held = _slots_by_piece(plan, slots)
    passable = [relation for relation in plan.relations if relation.moves()]
    joints = [(plan.ports[each.a], plan.ports[each.b]) for each in passable] + plan.bends
    members, above = join_chains(plan, scope, network, tracks)
    chain_of = {piece: index for index, chain in enumerate(members) for piece in chain}
    partners: dict[Port, list[Port]] = defaultdict(list)
    for one, other in joints:
        partners[one].append(other)
        partners[other].append(one)
    crossovers = [chain[0] for chain in members if len(chain) == 1 and _is_bare(chain[0], held, partners)]
    chains = [
        Chain(
            columns[chain[0].left],
            columns[chain[-1].right],
            0 if chain[0] in crossovers else 0.5,
            sum(weights.get(piece.stretch.element, 0) for piece in chain) * (chain[0] not in crossovers),
        )
        for chain in members
    ]
    lanes = assign_lanes(
        chains,
        [Link(columns[one.node], chain_of[one.piece], chain_of[other.piece]) for one, other in joints],
        [(chain_of[one], chain_of[other]) for one, other in above],
    )
    widths = {piece: 2 * _PADDING + sum(slots[index].width for index in own) for piece, own in held.items()}
    for piece in (plan.ports[end].piece for end in scope.exits):
        widths[piece] = max(widths[piece], _EXIT_WIDTH)
    xs = _column_positions(columns, widths)
    pixels = {
        port: (xs[columns[port.node]] + (-GAP if port.is_right else GAP) / 2, lanes[chain] * LANE)
        for piece, chain in chain_of.items()
        for port in (Port(piece, False), Port(piece, True))
    }
    straighten(crossovers, columns, partners, pixels)
    across = joint_lines(joints, pixels)
    spots: dict[int, Spot] = {}
    lines = {
        element: list(_line(element, plan, held, slots, pixels, across, spots)) for element in plan.pieces
    }
    return Layout(
        lines,
        [(each, across[plan.ports[each.a], plan.ports[each.b]]) for each in passable],
        {end: Spot(*pixels[port], port.is_right) for end, port in plan.ports.items()},
        [spots[index] for index in range(len(slots))],
        plan.relations,
    )


def _slots_by_piece(plan: Plan, slots: Sequence[Slot]) -> dict[Piece, list[int]]:
    held: dict[Piece, list[int]] = {piece: [] for pieces in plan.pieces.values() for piece in pieces}
    for index in sorted(range(len(slots)), key=lambda index: slots[index].offset):
        pieces = plan.pieces[slots[index].element]
        held[next((each for each in pieces if slots[index].offset <= each.stretch.high), pieces[-1])].append(
            index
        )
    return held


def _is_bare(piece: Piece, held: Mapping[Piece, Sequence[int]], partners: Mapping[Port, list[Port]]) -> bool:
    """Return whether a piece carries nothing, and only leads from one track to another."""
    ports = Port(piece, False), Port(piece, True)
    return not held[piece] and all(
        any(other.is_right != port.is_right for other in partners[port]) for port in ports
    )


def _column_positions(columns: Mapping[int, int], widths: Mapping[Piece, float]) -> list[float]:
    ending: dict[int, list[Piece]] = defaultdict(list)
    for piece in widths:
        ending[columns[piece.right]].append(piece)
    xs = [0.0]
    for column in range(1, max(columns.values()) + 1):
        needed = [xs[columns[piece.left]] + widths[piece] for piece in ending[column]]
        xs.append(GAP + max([xs[-1] + _MIN_WIDTH, *needed]))
    return xs


def _line(
    element: str,
    plan: Plan,
    held: Mapping[Piece, Sequence[int]],
    slots: Sequence[Slot],
    pixels: Mapping[Port, Pixel],
    across: Mapping[Joint, Sequence[Pixel]],
    spots: dict[int, Spot],
) -> Iterator[Vertex]:
    """Yield an element's vertices, and note its slots in `spots`. Spare width is shared out by metres."""
    entry = plan.ports[End(element, True)]
    for piece in plan.pieces[element]:
        low, high = piece.stretch.low, piece.stretch.high
        if piece is not entry.piece:
            left_by, entry = Port(entry.piece, not entry.is_right), Port(piece, not entry.is_right)
            yield from ((x, y, low) for x, y in across[left_by, entry][1:-1])
        (x, y), last = pixels[entry], pixels[Port(piece, not entry.is_right)]
        spare = abs(last[0] - x) - 2 * _PADDING - sum(slots[index].width for index in held[piece])
        sign, used = -1 if entry.is_right else 1, float(_PADDING)
        yield x, y, low
        for index in held[piece]:
            offset = min(max(slots[index].offset, low), high)
            share = (offset - low) / (high - low) if high > low else 0.5
            spots[index] = Spot(x + sign * (used + slots[index].width / 2 + spare * share), y, sign > 0)
            used += slots[index].width
            yield spots[index].x, y, offset
        yield *last, high
