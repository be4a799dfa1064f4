"""Locates rows on the map. Most have no geometry of their own, and follow the linear elements that they lie on."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

import asyncpg
import msgspec
import shapely

from rinf_chassis.admission import run_in_thread
from rinf_chassis.db.database import Connection
from rinf_contracts.network import Kind
from rinf_contracts.values import Period
from rinf_query.tables.moments import Moment
from rinf_query.tables.topology.reading import PlacedPart, placed_parts, topology_at, with_bodies
from rinf_topology.elements import LinearElement, NetRelation
from rinf_topology.network import TrackNetwork
from rinf_topology.placement import Location, locate


def valid_in(period: Period) -> str:
    """Return the SQL test that a row `r` is valid on some day of the period."""
    if period.first == period.last:
        return f"r.valid @> '{period.first}'::date"
    return f"r.valid && daterange('{period.first}', '{period.last}', '[]')"


def rows_on(moment: Moment, keys: str) -> str:
    """Select the rows that lie on an array of keys, once for each. OFFSET keeps the planner to the index."""
    return f"""
        SELECT r.* FROM unnest({keys}) AS wanted, LATERAL (
            SELECT * FROM {topology_at(moment)} r WHERE lies_on @> ARRAY[wanted] OFFSET 0
        ) r"""


async def locate_rows(
    connection: Connection, moment: Moment, period: Period, rows: Sequence[asyncpg.Record]
) -> list[tuple[PlacedPart, Location | None]]:
    """Decode and locate rows that have a `body`, on the linear elements that are valid in the period."""
    derived = [row for row in rows if row["is_derived"]]
    keys = {key for row in derived for key in row["lies_on"]}
    # Only the relations between them tell on which side a way enters each of its elements.
    joined = {key for row in derived if row["kind"] != Kind.NET_RELATION for key in row["lies_on"][1:]}
    joined |= {row["lies_on"][0] for row in derived if not joined.isdisjoint(row["lies_on"][1:])}
    needed = f"""
        SELECT * FROM {topology_at(moment)} r WHERE key = ANY($1) AND {valid_in(period)}
        UNION ALL SELECT DISTINCT ON (dataset, identity, period) * FROM ({rows_on(moment, "$2::int8[]")}) r
        WHERE kind = 'net_relation' AND {valid_in(period)}
    """
    network = await connection.fetch(with_bodies(moment, needed), list(keys), list(joined)) if keys else []
    day = min(max(moment.on, period.first), period.last)
    return await run_in_thread(_locate, rows, network, day)


def _locate(
    rows: Sequence[asyncpg.Record], network_rows: Sequence[asyncpg.Record], today: date
) -> list[tuple[PlacedPart, Location | None]]:
    elements, relations = defaultdict(list), defaultdict(list)
    for row, placed in zip(network_rows, placed_parts(network_rows), strict=True):
        if row["key"] is not None:
            elements[row["key"]].append((placed, LinearElement.of(placed.part)))
        elif relation := NetRelation.of(placed.part):
            relations[row["lies_on"][0]].append(relation)
    located = []
    for row, placed in zip(rows, placed_parts(rows), strict=True):
        keys, day = row["lies_on"] or (), min(max(today, placed.days.first), placed.days.last)
        network = TrackNetwork(
            (_preferred(elements[key], placed.dataset, day) for key in keys if key in elements),
            (
                each
                for key in keys
                for each in relations.get(key, ())
                if len(keys) > 1 and each.valid.covers(day)
            ),
        )
        located.append((placed, locate(placed.part, network)))
    return located


def _preferred(
    descriptions: Iterable[tuple[PlacedPart, LinearElement]], dataset: str, day: date
) -> LinearElement:
    """Of several descriptions of a linear element, prefer that of the day, then the dataset's own."""
    return max(descriptions, key=lambda each: (each[0].days.covers(day), each[0].dataset == dataset))[1]


def shape_of(location: Location) -> shapely.Geometry:
    """Return the simplest geometry that holds a location. Among lines, a point is a line of no length."""
    paths = [[(round(x, 7), round(y, 7)) for x, y in path] for path in location.paths]
    if all(len(set(path)) == 1 for path in paths):
        points = list(dict.fromkeys(path[0] for path in paths))
        return shapely.Point(points[0]) if len(points) == 1 else shapely.MultiPoint(points)
    lines = [paths[0] * (1 if len(paths[0]) > 1 else 2)]
    for path in paths[1:]:
        if lines[-1][-1] == path[0] and not location.is_area:
            lines[-1] += path[1:]
        else:
            lines.append(path * (1 if len(path) > 1 else 2))
    if (
        location.is_area
        and not (area := shapely.build_area(shapely.node(shapely.MultiLineString(lines)))).is_empty
    ):
        return area
    return shapely.LineString(lines[0]) if len(lines) == 1 else shapely.MultiLineString(lines)


def to_geojson(location: Location) -> dict[str, Any]:
    geometry: dict[str, Any] = msgspec.json.decode(shapely.to_geojson(shape_of(location)))
    return geometry
