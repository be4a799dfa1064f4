"""Cuts and unites the lines that geometries draw."""

from rinf_contracts.catalogue.composites import figure
from rinf_contracts.catalogue.geometry import Path
from rinf_topology.geometry import Coordinates, distance, line_of, piece_of

_MAX_GAP_M = 2000
"""Tracks may be drawn only up to the limits of their station."""


def runs_backwards(line: Path, start: Coordinates, end: Coordinates) -> bool:
    return distance(line[0], start) + distance(line[-1], end) > distance(line[0], end) + distance(
        line[-1], start
    )


def split_course(
    wkt: str | None, share: float, start: Coordinates | None, end: Coordinates | None
) -> tuple[str, str] | None:
    """Cut a line at a share of the way from `start`. Each piece keeps the line's own direction."""
    if not ((line := line_of(wkt)) and start and end):
        return None
    if runs_backwards(line, start, end):
        return _text(piece_of(line, 1 - share, 1)), _text(piece_of(line, 0, 1 - share))
    return _text(piece_of(line, 0, share)), _text(piece_of(line, share, 1))


def join_courses(first: str | None, second: str | None) -> str | None:
    """Unite two lines at their nearest ends, in the direction of the first."""
    one, other = line_of(first), line_of(second)
    if not (one and other):
        return None
    orders = [pair for it in (other, other[::-1]) for pair in ((one, it), (it, one))]
    before, after = min(orders, key=lambda pair: distance(pair[0][-1], pair[1][0]))
    if distance(before[-1], after[0]) > _MAX_GAP_M:
        return None
    return _text(before + after[before[-1] == after[0] :])


def _text(line: Path) -> str:
    return f"LINESTRING ({', '.join(f'{figure(round(x, 7))} {figure(round(y, 7))}' for x, y in line)})"
