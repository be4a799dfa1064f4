"""Reads the points and sections of one dataset on one day, for the map."""

from dataclasses import dataclass, field
from typing import NamedTuple

from rinf_chassis.db.database import Connection
from rinf_contracts.network import Kind
from rinf_query.api.elements.lookup.selection import OtherDays, find_other_days
from rinf_query.api.maps.surroundings import topology_sql
from rinf_query.api.maps.tiles.themes import find_parameter
from rinf_query.tables.moments import Moment
from rinf_query.tables.search.facts import slot_of
from rinf_query.tables.search.sql_builder import SqlBuilder

LonLat = tuple[float, float]
"""Longitude and latitude."""

_TRACK_GEOMETRY = "1.1.1.0.1.1"
_PLACE = "(summary->>'longitude')::float8, (summary->>'latitude')::float8"
_VALID = "dataset = $1 AND valid @> $2::date"


class MapPoint(NamedTuple):
    dataset: str
    identity: str
    id: str
    name: str
    type: str | None
    longitude: float
    latitude: float


class MapSection(NamedTuple):
    dataset: str
    identity: str
    line: str
    start: str
    end: str
    length_km: float | None


@dataclass(frozen=True)
class DatasetGeometry:
    dataset: str
    points: list[MapPoint]
    sections: list[MapSection]
    courses: dict[str, str]
    """By a section's identity: the well-known text of one of its tracks."""
    sizes: dict[str, int]
    """By a point's identity: how many tracks and platforms it has."""
    other_days: OtherDays | None = None
    """Set when most of the dataset is not valid on the day."""
    has_courses: bool = False
    """Whether it gives a geometry for anything at track level."""
    traces: dict[str, list[LonLat]] = field(default_factory=dict)
    """By a section's identity: a place on each of its tracks whose whole course is known."""


async def read_dataset_geometry(connection: Connection, moment: Moment, dataset: str) -> DatasetGeometry:
    statement = SqlBuilder(moment, [dataset, moment.on])
    points = await statement.fetch(
        connection,
        f"""
        SELECT DISTINCT ON (identity) dataset, identity, summary->>'id', coalesce(summary->>'name', point_id),
            summary->>'type', {_PLACE}
        FROM {moment.elements} WHERE kind = 'operational_point' AND {_VALID} AND summary->>'latitude' IS NOT NULL
        ORDER BY identity, period DESC""",
    )
    sections = await statement.fetch(
        connection,
        f"""
        SELECT DISTINCT ON (identity) dataset, identity, summary->>'line', summary->>'start', summary->>'end',
            (summary->>'length_km')::float8
        FROM {moment.elements} WHERE kind = 'section' AND {_VALID} ORDER BY identity, period DESC""",
    )
    courses = await statement.fetch(
        connection,
        f"""
        SELECT identity, min(term) FROM {statement.rows("tracks")} r JOIN {statement.facts} f
            ON parameter = '{_TRACK_GEOMETRY}' AND profile = profiles[{slot_of(find_parameter(_TRACK_GEOMETRY))}]
        WHERE kind = 'section_track' AND {_VALID} AND applies = 'Y' GROUP BY identity""",
    )
    sizes = await statement.fetch(
        connection,
        f"""
        SELECT identity, count(*) FROM ({statement.rows("tracks")} UNION ALL {statement.rows("platforms")}) r
        WHERE kind <> 'section_track' AND {_VALID} GROUP BY identity""",
    )
    days = f"""
        SELECT range_agg(valid) AS valid FROM {moment.elements}
        WHERE kind IN ('operational_point', 'section') AND dataset = $1 GROUP BY identity"""
    other_days = await find_other_days(connection, days, [dataset], moment.on)
    # Naming every kind lets the index, which starts with it, rule out a dataset without topology.
    has_courses = await connection.fetchval(
        f"""
        SELECT EXISTS (
            SELECT FROM {topology_sql(moment)} t WHERE element_kind = ANY($2) AND dataset = $1 AND box IS NOT NULL
        )""",
        dataset,
        list(Kind),
    )
    return DatasetGeometry(
        dataset,
        [MapPoint(*row) for row in points],
        [MapSection(*row) for row in sections],
        {row[0]: row[1] for row in courses},
        {row[0]: row[1] for row in sizes},
        other_days if other_days and other_days.count > len(points) + len(sections) else None,
        has_courses,
        await _read_traces(connection, moment, dataset) if has_courses else {},
    )


async def _read_traces(connection: Connection, moment: Moment, dataset: str) -> dict[str, list[LonLat]]:
    rows = await connection.fetch(
        f"""
        WITH tracks AS (
            SELECT identity, position, box, lies_on FROM {topology_sql(moment)} t
            WHERE element_kind = 'section' AND dataset = $1 AND kind = 'section_track'
        )
        SELECT identity, (center(box))[0], (center(box))[1] FROM tracks WHERE width(box) + height(box) > 0
        UNION ALL
        SELECT tracks.identity, min((center(linear.box))[0]), min((center(linear.box))[1])
        FROM tracks CROSS JOIN unnest(tracks.lies_on) AS named(key)
        LEFT JOIN {topology_sql(moment)} linear ON linear.key = named.key
        WHERE tracks.box IS NULL
        GROUP BY tracks.identity, tracks.position HAVING bool_and(linear.box IS NOT NULL)""",
        dataset,
    )
    traces: dict[str, list[LonLat]] = {}
    for identity, longitude, latitude in rows:
        traces.setdefault(identity, []).append((longitude, latitude))
    return traces


async def read_foreign_ends(
    connection: Connection, moment: Moment, geometry: DatasetGeometry
) -> dict[str, MapPoint]:
    """Return, by unpadded ID, the section ends that have a position only in another dataset or on another day."""
    ends = {end.strip() for section in geometry.sections for end in (section.start, section.end)}
    lacking = ends - {point.id.strip() for point in geometry.points}
    rows = await connection.fetch(
        f"""
        SELECT DISTINCT ON (point_id) dataset, identity, point_id, coalesce(summary->>'name', point_id),
            summary->>'type', {_PLACE}
        FROM {moment.elements} WHERE point_id = ANY($1) AND summary->>'latitude' IS NOT NULL
        ORDER BY point_id, valid @> $2::date DESC, dataset, period DESC""",
        lacking,
        moment.on,
    )
    return {row[2]: MapPoint(*row) for row in rows}
