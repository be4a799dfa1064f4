"""Selects the features of the track-level network, and the extents of their collections."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta

import asyncpg

from rinf_chassis.admission import run_in_thread
from rinf_chassis.db.database import Database
from rinf_chassis.http.problems import Problem
from rinf_contracts.network import TOPOLOGY_KINDS
from rinf_query.api.elements.search.sql.filters import Search
from rinf_query.api.elements.topology.locations import locate_rows, to_geojson
from rinf_query.api.elements.topology.selection import TopologyKey, TopologySelection
from rinf_query.api.maps.features.extents import temporal_extent
from rinf_query.api.maps.features.ids import feature_id, parse_feature_id
from rinf_query.api.maps.features.models import OgcExtent, OgcFeature, OgcGeometry, OgcSpatialExtent
from rinf_query.api.maps.features.topology.layers import TOPOLOGY_LAYERS, TopologyLayer
from rinf_query.tables.search.sql_builder import search_transaction
from rinf_query.tables.topology.reading import PlacedPart, topology_at
from rinf_query.tables.topology.rows import id_of
from rinf_topology.placement import Location

_MAX_FEATURES_OF_ELEMENT = 100_000


def refuse_conditions(layer: TopologyLayer, where: Sequence[str]) -> None:
    if any(condition.strip() for condition in where):
        detail = (
            f"`where` tests the parameters of points, sections and tunnels. Leave it out for {layer.name}."
        )
        raise Problem(400, "invalid-condition", detail)


async def select_features(
    database: Database,
    layer: TopologyLayer,
    selection: TopologySelection,
    after: TopologyKey | None,
    limit: int,
) -> tuple[list[OgcFeature], int, list[object] | None]:
    """Return a page, the number of all matches, and the position after the page if more follow."""
    async with search_transaction(database) as connection:
        rows, total = await selection.page(connection, after, limit + 1)
        located = await locate_rows(connection, selection.moment, selection.period, rows[:limit])
    following = [rows[limit - 1][key] for key in TopologyKey._fields] if len(rows) > limit else None
    return await run_in_thread(_features, layer, rows, located), total, following


async def features_of_element(
    database: Database, layer: TopologyLayer, selection: TopologySelection, id: str
) -> list[OgcFeature]:
    """Return the features of the element that a feature's ID starts with."""
    dataset, identities = parse_feature_id(id)
    datasets = [dataset] if selection.datasets is None or dataset in selection.datasets else []
    narrowed = replace(selection, datasets=datasets, identities=identities)
    return (await select_features(database, layer, narrowed, None, _MAX_FEATURES_OF_ELEMENT))[0]


def _features(
    layer: TopologyLayer,
    rows: Sequence[asyncpg.Record],
    located: Sequence[tuple[PlacedPart, Location | None]],
) -> list[OgcFeature]:
    names, features = list(layer.properties), []
    for row, (placed, location) in zip(rows, located, strict=False):
        values = layer.values(placed, location)
        features.append(
            OgcFeature(
                id=feature_id(row["dataset"], row["identity"], row["period"], _name_in_element(placed)),
                geometry=OgcGeometry(**to_geojson(location)) if location else None,
                properties={name: values[name] for name in names},
            )
        )
    return features


def _name_in_element(placed: PlacedPart) -> tuple[str, int] | None:
    """For a signal on a track: its name, and how many signals of that name come before it in the element."""
    part = placed.part
    if part.kind in TOPOLOGY_KINDS:
        return None
    namesakes = (
        each for each in placed.element.walk() if each.kind is part.kind and id_of(each) == id_of(part)
    )
    return id_of(part), next(number for number, each in enumerate(namesakes) if each is part)


async def topology_extents(database: Database, search: Search) -> dict[str, OgcExtent]:
    """Return the extent of each collection that has features. The box is that of all the stated geometry."""
    rows = await database.pool.fetch(
        f"""
        SELECT kind, range_agg(valid) AS days, min(west) AS west, min(south) AS south, max(east) AS east,
            max(north) AS north
        FROM (
            SELECT kind, valid, min((box[1])[0]) AS west, min((box[1])[1]) AS south, max((box[0])[0]) AS east,
                max((box[0])[1]) AS north
            FROM {topology_at(search.moment)} r WHERE ($1::text[] IS NULL OR dataset = ANY($1)) AND NOT isempty(valid)
            GROUP BY kind, valid
        ) alike GROUP BY kind
        """,
        search.datasets,
    )
    boxes = [row for row in rows if row["west"] is not None]
    sides = ((min, "west"), (min, "south"), (max, "east"), (max, "north"))
    spatial = (
        OgcSpatialExtent(bbox=[[pick(row[side] for row in boxes) for pick, side in sides]]) if boxes else None
    )
    extents = {}
    for layer in TOPOLOGY_LAYERS.values():
        if periods := [period for row in rows if row["kind"] in layer.kinds for period in row["days"]]:
            firsts, ends = [each.lower for each in periods], [each.upper for each in periods]
            last = None if None in ends else max(ends) - timedelta(days=1)
            temporal = temporal_extent(None if None in firsts else min(firsts), last)
            extents[layer.name] = OgcExtent(spatial=spatial, temporal=temporal)
    return extents
