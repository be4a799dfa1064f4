"""Where the row `r` is, as SQL: from the place `a` to the place `b`, which are the same for a point."""

from collections.abc import Sequence

from rinf_contracts.network import Kind
from rinf_query.api.elements.search.conditions import subjects
from rinf_query.api.elements.search.sql.parameter_sql import values
from rinf_query.api.maps.features.query import Box
from rinf_query.tables.search.kinds import Collection
from rinf_query.tables.search.statement import Statement

_PORTALS = ("1.1.1.1.8.3", "1.1.1.1.8.4")
_LOCATION = r"^(-?[0-9.]+), (-?[0-9.]+)(?: \(km |$)"
"""A position in words, as the facts hold it."""


def is_known(place: str) -> str:
    """Files write 0, 0 for a position that they do not know."""
    return f"({place}[0] <> 0 OR {place}[1] <> 0)"


def located(statement: Statement, collection: Collection) -> str:
    """A subquery of one row: `a`, `b` and `located_by`. A place that is unknown is null."""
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


def in_boxes(statement: Statement, collection: Collection, boxes: Sequence[Box]) -> str:
    if collection == "operational-points":
        return _meets(boxes, *[f"(CASE WHEN {is_known('r.place')} THEN r.place END)"] * 2)
    exact = f"(SELECT {_meets(boxes, 'g.a', 'g.b')} FROM ({located(statement, collection)}) g)"
    # CASE keeps the planner from making the dearer test first.
    return f"CASE WHEN {_may_meet(statement, boxes)} THEN {exact} END" if collection == "sections" else exact


def _meets(boxes: Sequence[Box], a: str, b: str) -> str:
    """The standard has a box match what has no geometry, too."""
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


def _may_meet(statement: Statement, boxes: Sequence[Box]) -> str:
    """Rules out most sections in one join, which is far quicker than locating each."""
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


def _along(statement: Statement, section: str) -> str:
    """A border point may be described only by the neighbour, or only for other days."""
    start, end = (
        f"""(
            SELECT p.place FROM {statement.points} p WHERE p.point_id = {section}.{end} AND {is_known("p.place")}
            ORDER BY p.valid @> {statement.day} DESC, p.dataset = r.dataset DESC, p.dataset, p.identity, p.period
            LIMIT 1
        )"""
        for end in ("start_id", "end_id")
    )
    # OFFSET has each end looked up once, however often a test names it.
    return f"SELECT {start} AS a, {end} AS b, 'section' AS located_by OFFSET 0"


def _portal(statement: Statement, number: str) -> str:
    facts = values(statement, Kind.SECTION_TUNNEL, subjects(number, "tunnels")[Kind.SECTION_TUNNEL])
    return f"""(
        SELECT point(degrees[2]::float8, degrees[1]::float8)
        FROM (SELECT regexp_match(f.words, '{_LOCATION}') AS degrees {facts} ORDER BY f.position LIMIT 1) portal
    )"""
