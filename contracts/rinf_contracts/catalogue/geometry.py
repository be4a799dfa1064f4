"""Parses geometries in well-known text (WKT)."""

import re

from rinf_contracts.catalogue.composites import Composite
from rinf_contracts.values import read_number

Path = tuple[tuple[float, float], ...]

_HEAD = re.compile(r"(?:<[^<>]{1,200}> ?|SRID=\d{1,6}; ?)?([A-Z]{5,15}?) ?(?:ZM|Z|M)? ?(?=\()", re.ASCII)
_PATH = re.compile(r"\(([^()]*+)\)")
_RINGS = r"\(x(?:,x)*+\)"
_SHAPES = {
    "POINT": (re.compile("x"), 1),
    "LINESTRING": (re.compile("x"), 2),
    "POLYGON": (re.compile(_RINGS), 4),
    "MULTIPOINT": (re.compile(f"x|{_RINGS}"), 1),
    "MULTILINESTRING": (re.compile(_RINGS), 2),
    "MULTIPOLYGON": (re.compile(rf"\({_RINGS}(?:,{_RINGS})*+\)"), 4),
}
"""For each geometry type: how its brackets nest (x is a path), and the minimum number of points in a path."""


class Geometry(Composite, frozen=True):
    type: str
    """Such as `LINESTRING`."""
    paths: tuple[Path, ...]
    """Each line or ring, as pairs of x and y: longitude, then latitude."""
    wkt: str

    def in_words(self) -> str:
        count = sum(map(len, self.paths))
        return self.wkt if count == 1 else f"{self.type.lower()} of {count} points"

    def as_submitted(self) -> str:
        return self.wkt


def read_geometry(text: str) -> Geometry | None:
    upper = text.upper()
    head = _HEAD.match(upper)
    if head is None or head[1] not in _SHAPES:
        return None
    shape, body = head[1], upper[head.end() :]
    nesting, min_points = _SHAPES[shape]
    if not nesting.fullmatch(_PATH.sub("x", body).replace(" ", "")):
        return None
    paths = tuple(map(_parse_path, _PATH.findall(body)))
    if any(len(path) < min_points or ("POLYGON" in shape and path[0] != path[-1]) for path in paths):
        return None
    return None if shape == "POINT" and len(paths[0]) > 1 else Geometry(shape, paths, text)


def _parse_path(text: str) -> Path:
    """Parse comma-separated points. Return an empty path if any of them is unreadable."""
    points = []
    for point in text.split(","):
        numbers = [read_number(number) for number in point.split()]
        match numbers:
            case [float(x), float(y), *further] if len(further) <= 2 and None not in further:
                points.append((x, y))
            case _:
                return ()
    return tuple(points)
