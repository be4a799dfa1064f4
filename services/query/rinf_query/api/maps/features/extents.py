"""The spatial and temporal extents of the collections."""

from collections.abc import Iterable
from datetime import date

from rinf_chassis.db.database import Connection, Database
from rinf_query.api.elements.search.sql.filters import Search
from rinf_query.api.maps.features.geometry import is_known
from rinf_query.api.maps.features.layers import Layer
from rinf_query.api.maps.features.models import OgcExtent, OgcSpatialExtent, OgcTemporalExtent
from rinf_query.tables.search.sql_builder import SqlBuilder, search_transaction

_IN_DATASETS = "($1::text[] IS NULL OR dataset = ANY($1))"


async def fetch_extents(database: Database, search: Search, layers: Iterable[Layer]) -> list[OgcExtent]:
    async with search_transaction(database) as connection:
        spatial = await _spatial(connection, search)
        return [
            OgcExtent(spatial=spatial, temporal=await _temporal(connection, search, each)) for each in layers
        ]


async def _spatial(connection: Connection, search: Search) -> OgcSpatialExtent | None:
    """Return the network's bounding box, including the neighbours' points at which its sections end."""
    statement = SqlBuilder(search.moment)
    ends = f"SELECT unnest(ARRAY[start_id, end_id]) FROM {statement.rows('sections')} s WHERE {_IN_DATASETS}"
    [box] = await connection.fetch(
        f"""
        SELECT min(place[0]), min(place[1]), max(place[0]), max(place[1]) FROM {statement.points} p
        WHERE {is_known("place")} AND ({_IN_DATASETS} OR point_id IN ({ends}))
        """,
        search.datasets,
    )
    return None if box[0] is None else OgcSpatialExtent(bbox=[list(box)])


async def _temporal(connection: Connection, search: Search, layer: Layer) -> OgcTemporalExtent | None:
    [(days, first, last)] = await connection.fetch(
        f"""
        SELECT days IS NOT NULL, lower(days), upper(days) - 1 FROM (
            SELECT range_agg(valid) AS days FROM (
                SELECT DISTINCT valid FROM {SqlBuilder(search.moment).rows(layer.name)} r
                WHERE {_IN_DATASETS} AND NOT isempty(valid)
            ) r
        ) r
        """,
        search.datasets,
    )
    return temporal_extent(first, last) if days else None


def temporal_extent(first: date | None, last: date | None) -> OgcTemporalExtent:
    return OgcTemporalExtent(interval=[[_at(first, "00:00:00"), _at(last, "23:59:59")]])


def _at(day: date | None, time: str) -> str | None:
    return f"{day}T{time}Z" if day else None
