"""Geographic positions. A coordinate counts only if its reference system is named and puts it in Europe."""

import re
from collections.abc import Callable
from functools import lru_cache

from rinf_contracts.catalogue.geometry import Path
from rinf_railml.document import Document
from rinf_railml.node import Node, parse_number
from rinf_topology.geometry import Coordinates

_EPSG_CODE = re.compile(r"epsg(?:\D+|[:/][\d.]*[:/])(\d{4,5})$", re.IGNORECASE)
_WGS_84 = re.compile(r"wgs.?84$|crs84$", re.IGNORECASE)
_EUROPE = (-32.0, 27.0, 45.0, 82.0)
_MARGIN_DEGREES = 12
"""Norway uses one UTM zone for all of its width."""

_Conversion = Callable[[float, float], Coordinates | None]


def position_of(document: Document, holder: Node) -> Coordinates | None:
    """Return the `geometricCoordinate` inside an element. One that is no position stays unread."""
    for coordinate in holder.find("geometricCoordinate"):
        system = document.lookup(coordinate.peek("positioningSystemRef"), "geometricPositioningSystem")
        convert = _conversion(system.peek("crsDefinition") or "") if system else None
        x, y = parse_number(coordinate.peek("x")), parse_number(coordinate.peek("y"))
        if system and convert and x is not None and y is not None and (position := convert(x, y)):
            system.settle()
            for name in ("positioningSystemRef", "x", "y"):
                coordinate.get(name)
            return position
    return None


def gml_path(node: Node, shape: str) -> Path:
    """Return an object's GML `point` or `lineString`."""
    for location in node.find("gmlLocations", "gmlLocation"):
        for geometry in location.find(shape, shape[0].upper() + shape[1:]):
            lists = [*geometry.descendants("posList"), *geometry.descendants("pos")]
            named = (each.peek("srsName") for each in (*lists[:1], geometry))
            convert = _conversion(next(filter(None, named), ""))
            path = [convert(*pair) for each in lists for pair in _pairs(each, geometry)] if convert else []
            if path and all(path):
                geometry.settle()
                return tuple(filter(None, path))
    return ()


def wkt(path: Path) -> str:
    points = ", ".join(f"{x:.7f} {y:.7f}" for x, y in path)
    return f"LINESTRING({points})" if len(path) > 1 else f"POINT({points})"


def _pairs(positions: Node, geometry: Node) -> list[Coordinates]:
    numbers = [parse_number(word) for word in positions.text.split()]
    size = 3 if "3" in (positions.peek("srsDimension"), geometry.peek("srsDimension")) else 2
    size = len(numbers) if positions.tag == "pos" else size
    known = [number for number in numbers if number is not None]
    if size < 2 or len(known) < len(numbers) or len(known) % size:
        return []
    return list(zip(known[::size], known[1::size], strict=True))


@lru_cache(maxsize=64)
def _conversion(name: str) -> _Conversion | None:
    """Return what converts a pair to degrees. Files give the axes in either order, so the area of use decides."""
    code = _EPSG_CODE.search(name)
    if not code and not _WGS_84.search(name):
        return None
    from pyproj import CRS, Transformer  # Loading it takes 20 MB, and most submissions are not railML.
    from pyproj.exceptions import ProjError

    try:
        system = CRS.from_epsg(code[1]) if code else CRS.from_user_input("OGC:CRS84")
        transformer = Transformer.from_crs(system, "OGC:CRS84")
    except ProjError:
        return None
    if not (system.is_geographic or system.is_projected):
        return None
    area = system.area_of_use.bounds if system.area_of_use else _EUROPE

    def convert(x: float, y: float) -> Coordinates | None:
        for east, north in (transformer.transform(x, y), transformer.transform(y, x)):
            if _lies_in(_EUROPE, east, north, 0) and _lies_in(area, east, north, _MARGIN_DEGREES):
                return round(east, 7), round(north, 7)
        return None

    return convert


def _lies_in(bounds: tuple[float, float, float, float], east: float, north: float, margin: float) -> bool:
    return bounds[0] - margin <= east <= bounds[2] + margin and bounds[1] - 1 <= north <= bounds[3] + 1
