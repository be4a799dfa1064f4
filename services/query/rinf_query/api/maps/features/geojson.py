"""Rows as GeoJSON features, and the schema that they follow."""

from collections.abc import Sequence
from typing import Any

import asyncpg

from rinf_query.api.elements.search.hits import hits
from rinf_query.api.elements.search.models import Hit
from rinf_query.api.elements.search.sql.filters import Search
from rinf_query.api.maps.features.ids import feature_id
from rinf_query.api.maps.features.layers import JsonType, Layer, Scalar
from rinf_query.api.maps.features.models import OgcFeature, OgcGeometry
from rinf_query.api.maps.tiles.themes import Value


def features(layer: Layer, search: Search, rows: Sequence[asyncpg.Record]) -> list[OgcFeature]:
    parameters = layer.parameters
    return [_feature(layer, parameters, *pair) for pair in zip(rows, hits(search, rows), strict=True)]


def _feature(layer: Layer, parameters: list[str], row: asyncpg.Record, hit: Hit) -> OgcFeature:
    located_by, *degrees = row["geometry"]
    geometry = None if None in degrees else _geometry(layer, degrees)
    is_tunnel = layer.name == "tunnels"
    fields = hit.model_dump(mode="json") | {
        "tunnel" if is_tunnel else "point": getattr(hit, "id", None),
        "managers": " + ".join(row["managers"]) or None,
        "tracks": row.get("tracks"),
        "located_by": located_by if geometry else None,
    }
    facts = {name: [Value(*one) for one in own] for name, own in zip(parameters, row["facts"], strict=True)}
    properties = {
        name: _typed(each.type, each.read(*map(facts.get, each.parameters)) if each.read else fields[name])
        for name, each in layer.properties.items()
    }
    tunnel = (row["label"], row["namesakes"]) if is_tunnel else None
    id = feature_id(row["dataset"], row["identity"], row["period"], tunnel)
    return OgcFeature(id=id, geometry=geometry, properties=properties)


def _geometry(layer: Layer, degrees: list[float]) -> OgcGeometry:
    """A GIS takes one type for a layer, so a tunnel at a point is a line of no length."""
    if layer.name == "operational-points":
        return OgcGeometry(type="Point", coordinates=degrees[:2])
    return OgcGeometry(type="LineString", coordinates=[degrees[:2], degrees[2:]])


def _typed(type: JsonType, value: Scalar) -> Scalar:
    """A GIS that saw 10 first would make a column of integers, and cut 10.5 short."""
    if isinstance(value, int | float) and type in ("integer", "number"):
        return round(value) if type == "integer" else float(value)
    return value


def feature_schema(layer: Layer) -> dict[str, Any]:
    """With `nullable`, as in OpenAPI 3.0: GDAL makes a column of text where it finds a list of types."""
    described = {
        name: {"type": "string", "format": "date"} if each.type == "date" else {"type": each.type}
        for name, each in layer.properties.items()
    }
    properties = {
        name: {**described[name], "nullable": True, "title": each.title}
        for name, each in layer.properties.items()
    }
    return {
        "title": layer.title,
        "type": "object",
        "required": ["type", "id", "geometry", "properties"],
        "properties": {
            "type": {"type": "string", "enum": ["Feature"]},
            "id": {"type": "string"},
            "geometry": {"type": "object", "nullable": True},
            "properties": {"type": "object", "properties": properties, "required": list(properties)},
        },
    }
