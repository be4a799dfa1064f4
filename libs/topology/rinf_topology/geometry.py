"""Lines and positions in degrees, longitude first."""

import re
from collections.abc import Sequence
from itertools import accumulate, pairwise
from math import cos, hypot, radians

from rinf_contracts.catalogue.geometry import Path, read_geometry

Coordinates = tuple[float, float]

METRES_PER_DEGREE = 111_195
_SYSTEM = re.compile(r"\s*(?:<([^<>]*)>|SRID=(\d+);)", re.IGNORECASE)
_MEMBER = re.compile(
    r"(?:MULTI)?(?:POINT|LINESTRING|POLYGON) ?(?:ZM|Z|M)? ?\([^A-DF-Z]*\)", re.IGNORECASE | re.ASCII
)


def paths_of(wkt: str | None) -> tuple[Path, ...]:
    """Return the points, lines and rings of any geometry. There are none if it is unreadable or not in degrees."""
    text = " ".join((wkt or "").split())
    members = [text]
    if "GEOMETRYCOLLECTION" in text[:300].upper():
        members = [_balanced(member) for member in _MEMBER.findall(text)]
    paths = tuple(path for member in members if (shape := read_geometry(member)) for path in shape.paths)
    if system := _SYSTEM.match(text):
        # EPSG's geographic systems put the latitude first, except after PostGIS's SRID.
        if (system[1] or "").endswith(("/4326", "/4258", "/4979", "/4937")):
            paths = tuple(tuple((x, y) for y, x in path) for path in paths)
        elif not (system[1] or "").endswith(("CRS84", "CRS84h")) and system[2] not in ("4326", "4258"):
            return ()
    return paths if all(abs(x) <= 180 and abs(y) <= 90 for path in paths for x, y in path) else ()


def _balanced(member: str) -> str:
    """Cut off the brackets that close the collection."""
    extra = member.count(")") - member.count("(")
    return member.rsplit(")", extra)[0].rstrip() if extra > 0 else member


def line_of(wkt: str | None) -> Path:
    """Return a geometry as one line, joining pieces that follow each other. Empty if it is no line."""
    paths = paths_of(wkt)
    is_line = "LINESTRING" in (wkt or "")[:300].upper() and all(len(path) > 1 for path in paths)
    if not paths or not is_line or any(one[-1] != other[0] for one, other in pairwise(paths)):
        return ()
    return paths[0] + tuple(point for path in paths[1:] for point in path[1:])


def distance(one: Coordinates, other: Coordinates) -> float:
    """Return metres on a plane, which is exact enough between the points of a track."""
    east = (other[0] - one[0]) * cos(radians((one[1] + other[1]) / 2))
    return hypot(east, other[1] - one[1]) * METRES_PER_DEGREE


def length_of(line: Path) -> float:
    return sum(distance(*pair) for pair in pairwise(line))


def piece_of(line: Path, start: float, end: float) -> Path:
    """Return the line between two fractions of its length, backwards if `end` is the smaller."""
    if end < start:
        return piece_of(line, end, start)[::-1]
    marks = [0.0, *accumulate(distance(*pair) for pair in pairwise(line))]
    first, last = (min(max(fraction, 0), 1) * marks[-1] for fraction in (start, end))
    inner = (point for point, mark in zip(line, marks, strict=True) if first < mark < last)
    return (_at(line, marks, first), *inner, _at(line, marks, last))


def _at(line: Path, marks: Sequence[float], along: float) -> Coordinates:
    for (one, other), (before, after) in zip(pairwise(line), pairwise(marks), strict=True):
        if along < after:
            share = (along - before) / (after - before)
            return one[0] + (other[0] - one[0]) * share, one[1] + (other[1] - one[1]) * share
    return line[-1]


def nearest_on(line: Path, place: Coordinates) -> tuple[float, float]:
    """Return the distance from a place to a line, and the fraction of the line's length at which it is nearest."""
    squeeze = cos(radians(place[1]))
    best, along = (distance(line[0], place), 0.0), 0.0
    for one, other in pairwise(line):
        east, north = (other[0] - one[0]) * squeeze, other[1] - one[1]
        reach = (place[0] - one[0]) * squeeze * east + (place[1] - one[1]) * north
        share = min(max(reach / (east**2 + north**2), 0), 1) if east or north else 0
        foot = one[0] + (other[0] - one[0]) * share, one[1] + north * share
        best = min(best, (distance(foot, place), along + share * distance(one, other)))
        along += distance(one, other)
    return best[0], best[1] / along if along else 0.0


def centre_of(paths: Sequence[Path]) -> Coordinates | None:
    """Return the middle of the paths' bounding box."""
    points = [point for path in paths for point in path]
    if not points:
        return None
    east, north = ((min(axis) + max(axis)) / 2 for axis in zip(*points, strict=True))
    return round(east, 7), round(north, 7)
