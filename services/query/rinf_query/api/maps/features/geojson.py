"""Converts rows to GeoJSON features, and builds their schema."""

from collections.abc import Mapping, Sequence
from typing import Any

import asyncpg

from rinf_query.api.elements.search.hits import to_hits
from rinf_query.api.elements.search.models import Hit
from rinf_query.api.elements.search.sql.filters import Search
from rinf_query.api.maps.features.ids import feature_id
from rinf_query.api.maps.features.layers import Attribute, JsonType, Layer, Scalar
from rinf_query.api.maps.features.models import OgcFeature, OgcGeometry
from rinf_query.api.maps.tiles.themes import FactValue


def to_features(layer: Layer, search: Search, rows: Sequence[asyncpg.Record]) -> list[OgcFeature]:
    parameters = layer.parameters
    return [_feature(layer, parameters, *pair) for pair in zip(rows, to_hits(search, rows), strict=True)]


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
    facts = {
        name: [FactValue(*one) for one in own] for name, own in zip(parameters, row["facts"], strict=True)
    }
    properties = {
        name: _coerce(each.type, each.read(*map(facts.get, each.parameters)) if each.read else fields[name])
        for name, each in layer.properties.items()
    }
    tunnel = (row["label"], row["namesakes"]) if is_tunnel else None
    id = feature_id(row["dataset"], row["identity"], row["period"], tunnel)
    return OgcFeature(id=id, geometry=geometry, properties=properties)


def _geometry(layer: Layer, degrees: list[float]) -> OgcGeometry:
    """Return the geometry. A GIS takes one type for a layer, so a tunnel at a point is a line of no length."""
    if layer.name == "operational-points":
        return OgcGeometry(type="Point", coordinates=degrees[:2])
    return OgcGeometry(type="LineString", coordinates=[degrees[:2], degrees[2:]])


def _coerce(type: JsonType, value: Scalar) -> Scalar:
    """Convert a number to the column's type: a GIS that saw 10 first would infer integers, and truncate 10.5."""
    if isinstance(value, int | float) and type in ("integer", "number"):
        return round(value) if type == "integer" else float(value)
    return value


def feature_schema(title: str, attributes: Mapping[str, Attribute]) -> dict[str, Any]:
    """Return a feature's schema. It uses OpenAPI 3.0's `nullable`, as GDAL reads a list of types as text."""
    properties = {
        name: ({"type": "string", "format": "date"} if each.type == "date" else {"type": each.type})
        | {"nullable": True, "title": each.title}
        for name, each in attributes.items()
    }
    return {
        "title": title,
        "type": "object",
        "required": ["type", "id", "geometry", "properties"],
        "properties": {
            "type": {"type": "string", "enum": ["Feature"]},
            "id": {"type": "string"},
            "geometry": {"type": "object", "nullable": True},
            "properties": {"type": "object", "properties": properties, "required": list(properties)},
        },
    }
