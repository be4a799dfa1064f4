"""The lines across a column, which join the ends of pieces."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from rinf_topology.diagram.pieces import Piece, Port

GAP = 44
"""The width of a column."""
_CORNER = 16

Pixel = tuple[float, float]
Joint = tuple[Port, Port]


def straighten(
    crossovers: Sequence[Piece],
    columns: Mapping[int, int],
    partners: Mapping[Port, list[Port]],
    pixels: dict[Port, Pixel],
) -> None:
    """Draw a crossover and its links as one slope, where no level piece is in the way."""
    short = [piece for piece in crossovers if columns[piece.right] - columns[piece.left] == 1]
    for piece in short:
        ports = Port(piece, False), Port(piece, True)
        if any(len(partners[port]) > 1 or partners[port][0].piece in short for port in ports):
            continue
        (left, top), (right, bottom) = (pixels[partners[port][0]] for port in ports)
        is_blocked = any(
            port.piece is not piece
            and columns[port.piece.left] <= columns[piece.right]
            and columns[port.piece.right] >= columns[piece.left]
            and min(top, bottom) < y < max(top, bottom)
            and (port.piece not in short or columns[port.piece.left] != columns[piece.left])
            for port, (_, y) in pixels.items()
        )
        if min(top, bottom) < pixels[ports[0]][1] < max(top, bottom) and not is_blocked:
            for port in ports:
                x = pixels[port][0]
                pixels[port] = x, top + (bottom - top) * (x - left) / (right - left)


def joint_lines(joints: Iterable[Joint], pixels: Mapping[Port, Pixel]) -> dict[Joint, list[Pixel]]:
    """Return a straight line for each joint, or a turn if both ends are on one side of the column.

    Turns at one column differ in depth, as two that ran together would look joined.
    """
    lines: dict[Joint, list[Pixel]] = {}
    turns: dict[float, list[Joint]] = defaultdict(list)
    for one, other in joints:
        lines[one, other] = [pixels[one], pixels[other]]
        if one.is_right == other.is_right:
            turns[pixels[one][0]].append((one, other))
    for x, own in turns.items():
        own.sort(key=lambda joint: abs(pixels[joint[0]][1] - pixels[joint[1]][1]))
        for rank, (one, other) in enumerate(own, 1):
            turn = x + (GAP if one.is_right else -GAP) * (0.1 + 0.32 * rank / len(own))
            y, other_y = pixels[one][1], pixels[other][1]
            corner = min(max((other_y - y) / 3, -_CORNER), _CORNER)
            lines[one, other][1:1] = [(turn, y + corner), (turn, other_y - corner)]
    return lines
