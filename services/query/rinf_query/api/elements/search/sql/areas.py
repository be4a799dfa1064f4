"""Parses a box or a polygon, and builds the SQL that finds what lies in it."""

from dataclasses import dataclass
from itertools import pairwise

from rinf_chassis.http.problems import Problem
from rinf_contracts.catalogue.geometry import read_geometry
from rinf_query.tables.search.sql_builder import SqlBuilder

_MAX_CORNERS = 200
_MARGIN = 1.0
"""In degrees: a section that crosses an area with both ends outside is found if it starts this near."""


@dataclass(frozen=True)
class SearchArea:
    corners: tuple[tuple[float, float], ...]
    """Longitude and latitude. The last is the first again."""
    is_box: bool = False

    def contains(self, place: str) -> str:
        inside = f"{place} <@ {self._box(0)}"
        return inside if self.is_box else f"{inside} AND '{self.corners}'::polygon @> {place}"

    def points(self, statement: SqlBuilder) -> str:
        return f"SELECT element FROM {statement.points} p WHERE {self.contains('place')}"

    def sections(self, statement: SqlBuilder) -> str:
        points, sections = statement.points, statement.rows("sections")
        edges = [f"lseg(a.place, b.place) ?# '[{a},{b}]'::lseg" for a, b in pairwise(self.corners)]
        ends = "".join(
            f"""
            SELECT s.element FROM {points} p JOIN {sections} s ON s.{end} = p.point_id AND s.valid && p.valid
            WHERE {self.contains("p.place")} UNION ALL"""
            for end in ("start_id", "end_id")
        )
        return f"""{ends}
            SELECT s.element FROM {points} a
            JOIN {sections} s ON s.start_id = a.point_id AND s.valid && a.valid
            JOIN {points} b ON s.end_id = b.point_id AND s.valid && b.valid
            WHERE a.place <@ {self._box(_MARGIN)} AND NOT ({self.contains("a.place")})
                AND box(a.place, b.place) && {self._box(0)} AND ({" OR ".join(edges)})"""

    def _box(self, margin: float) -> str:
        xs, ys = zip(*self.corners, strict=True)
        return f"'({min(xs) - margin},{min(ys) - margin}),({max(xs) + margin},{max(ys) + margin})'::box"


def read_box(text: str) -> SearchArea:
    match _degrees(text):
        case [west, south, east, north] if west <= east and south <= north:
            return SearchArea(
                ((west, south), (east, south), (east, north), (west, north), (west, south)), True
            )
    raise Problem(422, "invalid-area", "Write bbox as west,south,east,north in degrees: 14.2,49.9,14.7,50.2.")


def read_polygon(text: str) -> SearchArea:
    shape = read_geometry(text.strip())
    if shape and shape.type == "POLYGON" and len(shape.paths) == 1:
        text = ",".join(str(number) for corner in shape.paths[0] for number in corner)
    numbers = _degrees(text)
    if len(numbers) % 2 or not 3 <= len(numbers) // 2 <= _MAX_CORNERS:
        hint = f"3 to {_MAX_CORNERS} pairs of longitude,latitude, or as a WKT POLYGON without holes"
        raise Problem(422, "invalid-area", f"Write polygon as {hint}: 14,50,15,50,14.5,51.")
    corners = tuple(zip(numbers[::2], numbers[1::2], strict=True))
    return SearchArea(corners if corners[0] == corners[-1] else (*corners, corners[0]))


def _degrees(text: str) -> list[float]:
    """Empty unless all are numbers. A map that is zoomed out shows more than one world."""
    try:
        numbers = [round(float(piece), 9) for piece in text.replace(",", " ").replace(";", " ").split()]
    except ValueError:
        return []
    return numbers if all(abs(number) <= 720 for number in numbers) else []
