"""Reads each collection from its tables: those of a search, or that of the track-level network."""

from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from typing import NamedTuple

from fastapi import Request

from rinf_chassis.admission import admit, run_in_thread
from rinf_chassis.db.database import Database
from rinf_contracts.values import Period
from rinf_query.api.elements.search.cost import search_cost
from rinf_query.api.elements.search.ordering import SortKey
from rinf_query.api.elements.search.runner import parse_search
from rinf_query.api.elements.search.sql.filters import Search
from rinf_query.api.elements.topology.selection import TopologyKey, TopologySelection
from rinf_query.api.maps.features.extents import fetch_extents
from rinf_query.api.maps.features.geojson import to_features
from rinf_query.api.maps.features.layers import Layer
from rinf_query.api.maps.features.models import OgcExtent, OgcFeature
from rinf_query.api.maps.features.query import EVERY_DAY, Box, ItemsQuery, OgcQuery, read_boxes, read_days
from rinf_query.api.maps.features.selection import FeatureSearch, select
from rinf_query.api.maps.features.topology.layers import TopologyLayer
from rinf_query.api.maps.features.topology.selection import (
    features_of_element,
    refuse_conditions,
    select_features,
    topology_extents,
)
from rinf_query.api.workloads import SEARCHES

AnyLayer = Layer | TopologyLayer
_SECONDS_PER_FEATURE = 3e-4


class FeaturePage(NamedTuple):
    features: list[OgcFeature]
    total: int
    following: list[object] | None
    """The position for the next page's cursor, if there is one."""


@asynccontextmanager
async def feature_page(
    request: Request, database: Database, layer: AnyLayer, query: ItemsQuery
) -> AsyncIterator[FeaturePage]:
    """Yield a page, and hold the request's slot while the caller writes it."""
    period, boxes, limit = read_days(query.datetime), read_boxes(query.bbox), query.limit
    if isinstance(layer, TopologyLayer):
        refuse_conditions(layer, query.where)
        search = await _base_search(database, layer, query)
    else:
        search = await parse_search(database, layer.name, query.search_query())
    async with admit(request, SEARCHES, search_cost(search) + limit * _SECONDS_PER_FEATURE):
        if isinstance(layer, TopologyLayer):
            chosen, after = _of_topology(layer, search, period, boxes), query.position(TopologyKey)
            yield FeaturePage(*await select_features(database, layer, chosen, after, limit))
            return
        selection = FeatureSearch(**vars(search), period=period, boxes=boxes)
        rows, total = await select(database, layer, selection, query.position(SortKey), limit + 1)
        following = [rows[limit - 1][key] for key in SortKey._fields] if len(rows) > limit else None
        yield FeaturePage(await run_in_thread(to_features, layer, selection, rows[:limit]), total, following)


async def candidates_for(
    request: Request, database: Database, layer: AnyLayer, scope: OgcQuery, id: str
) -> list[OgcFeature]:
    """Return the features of the element that a feature's ID names."""
    period = EVERY_DAY if scope.datetime is None else read_days(scope.datetime)
    search = await _base_search(database, layer, scope)
    async with admit(request, SEARCHES, search_cost(search)):
        if isinstance(layer, TopologyLayer):
            return await features_of_element(database, layer, _of_topology(layer, search, period), id)
        selection = FeatureSearch(**vars(search), period=period, id=id)
        rows, _ = await select(database, layer, selection, None, None)
    return to_features(layer, selection, rows)


async def extents_of(
    request: Request, database: Database, scope: OgcQuery, layers: Sequence[AnyLayer]
) -> dict[str, OgcExtent]:
    """Return the extents by name, leaving out the collections of the track-level network that are empty."""
    search = await _base_search(database, layers[0], scope)
    searched = [layer for layer in layers if isinstance(layer, Layer)]
    async with admit(request, SEARCHES, search_cost(search) * (len(searched) + 1)):
        found = await fetch_extents(database, search, searched) if searched else []
        extents: dict[str, OgcExtent] = {
            layer.name: each for layer, each in zip(searched, found, strict=True)
        }
        if len(searched) < len(layers):
            extents |= await topology_extents(database, search)
    return extents


async def _base_search(database: Database, layer: AnyLayer, scope: OgcQuery) -> Search:
    collection = layer.name if isinstance(layer, Layer) else "operational-points"
    return await parse_search(database, collection, scope.model_copy(update={"where": []}).search_query())


def _of_topology(
    layer: TopologyLayer, search: Search, period: Period, boxes: Sequence[Box] = ()
) -> TopologySelection:
    return TopologySelection(
        moment=search.moment,
        period=period,
        kinds=layer.kinds,
        datasets=search.datasets,
        boxes=boxes,
        with_unlocated=True,
    )
