"""Builds the SQL for the geometry of the row `r`: a line from `a` to `b`, which are equal for a point."""

from collections.abc import Sequence

from rinf_contracts.network import Kind
from rinf_query.api.elements.search.conditions import operands
from rinf_query.api.elements.search.sql.parameter_sql import facts_sql
from rinf_query.api.maps.features.query import Box
from rinf_query.tables.search.kinds import Collection
from rinf_query.tables.search.sql_builder import SqlBuilder

_PORTALS = ("1.1.1.1.8.3", "1.1.1.1.8.4")
_LOCATION = r"^(-?[0-9.]+), (-?[0-9.]+)(?: \(km |$)"
"""Matches a position in the text form that the facts hold."""


def is_known(place: str) -> str:
    """Test that a position is not 0, 0, which files write for an unknown one."""
    return f"({place}[0] <> 0 OR {place}[1] <> 0)"


def location_sql(statement: SqlBuilder, collection: Collection) -> str:
    """Return a subquery of one row: `a`, `b` and `located_by`. An unknown position is null."""
    if collection == "operational-points":
        return _at("r.place")
    if collection == "sections":
        return _along(statement, "r")
    start, end = (_portal(statement, number) for number in _PORTALS)
    return f"""
        SELECT * FROM (
            SELECT * FROM (SELECT {start} AS a, {end} AS b, 'portals' AS located_by OFFSET 0) portals
            WHERE {is_known("a")} AND {is_known("b")}
            UNION ALL SELECT at.* FROM {statement.points} p, LATERAL ({_at("p.place")}) at WHERE p.element = r.element
            UNION ALL SELECT along.* FROM {statement.rows("sections")} s, LATERAL ({_along(statement, "s")}) along
            WHERE s.element = r.element
        ) ways ORDER BY located_by <> 'portals' LIMIT 1"""


def in_boxes(statement: SqlBuilder, collection: Collection, boxes: Sequence[Box]) -> str:
    if collection == "operational-points":
        return _intersects(boxes, *[f"(CASE WHEN {is_known('r.place')} THEN r.place END)"] * 2)
    exact = f"(SELECT {_intersects(boxes, 'g.a', 'g.b')} FROM ({location_sql(statement, collection)}) g)"
    # CASE keeps the planner from running the costlier test first.
    return f"CASE WHEN {_prefilter(statement, boxes)} THEN {exact} END" if collection == "sections" else exact


def _intersects(boxes: Sequence[Box], a: str, b: str) -> str:
    """Test that the line from `a` to `b` meets a box. By the standard, a missing geometry matches too."""
    tests = [f"{a} IS NULL OR {b} IS NULL"]
    for box in boxes:
        # A line whose own box overlaps misses only if all four corners lie on one side of it.
        sides = ", ".join(
            f"({b}[0] - {a}[0]) * ({y} - {a}[1]) - ({b}[1] - {a}[1]) * ({x} - {a}[0])"
            for x in (box.west, box.east)
            for y in (box.south, box.north)
        )
        tests.append(f"({_overlaps(box, a, b)} AND least({sides}) <= 0 AND greatest({sides}) >= 0)")
    return f"({' OR '.join(tests)})"


def _prefilter(statement: SqlBuilder, boxes: Sequence[Box]) -> str:
    """Rule out most sections in one join, which is far faster than locating each."""
    near = " OR ".join(_overlaps(box, "a.place", "b.place") for box in boxes)
    return f"""(r.id IN (
        SELECT s.id FROM {statement.rows("sections")} s
        LEFT JOIN {statement.points} a ON a.point_id = s.start_id
        LEFT JOIN {statement.points} b ON b.point_id = s.end_id
        WHERE ({is_known("a.place")} AND {is_known("b.place")}) IS NOT TRUE OR {near}
    ))"""


def _overlaps(box: Box, a: str, b: str) -> str:
    return f"""(least({a}[0], {b}[0]) <= {box.east} AND greatest({a}[0], {b}[0]) >= {box.west}
        AND least({a}[1], {b}[1]) <= {box.north} AND greatest({a}[1], {b}[1]) >= {box.south})"""


def _at(place: str) -> str:
    known = f"CASE WHEN {is_known(place)} THEN {place} END"
    return f"SELECT {known} AS a, {known} AS b, 'point' AS located_by"


def _along(statement: SqlBuilder, section: str) -> str:
    """Select the positions of a section's ends, which may be described only by a neighbour, or for other days."""
    start, end = (
        f"""(
            SELECT p.place FROM {statement.points} p WHERE p.point_id = {section}.{end} AND {is_known("p.place")}
            ORDER BY p.valid @> {statement.day} DESC, p.dataset = r.dataset DESC, p.dataset, p.identity, p.period
            LIMIT 1
        )"""
        for end in ("start_id", "end_id")
    )
    # OFFSET makes the planner look up each end once, however often a test uses it.
    return f"SELECT {start} AS a, {end} AS b, 'section' AS located_by OFFSET 0"


def _portal(statement: SqlBuilder, number: str) -> str:
    facts = facts_sql(statement, Kind.SECTION_TUNNEL, operands(number, "tunnels")[Kind.SECTION_TUNNEL])
    return f"""(
        SELECT point(degrees[2]::float8, degrees[1]::float8)
        FROM (SELECT regexp_match(f.words, '{_LOCATION}') AS degrees {facts} ORDER BY f.position LIMIT 1) portal
    )"""
