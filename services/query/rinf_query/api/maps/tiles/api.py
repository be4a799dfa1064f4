"""Endpoints for vector tiles, their TileJSON and their legend."""

from hashlib import blake2b
from typing import Annotated

from fastapi import Path, Query, Request, Response

from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import API, ServiceDatabase, api_router
from rinf_query.api.maps.site import site_url
from rinf_query.api.maps.tiles.cache import MapCache
from rinf_query.api.maps.tiles.clipping import FULL_DETAIL_ZOOM
from rinf_query.api.maps.tiles.encoding import MEDIA_TYPE
from rinf_query.api.maps.tiles.models import (
    Legend,
    MapDataset,
    MapPublication,
    MapQuery,
    TileJson,
    VectorLayer,
)
from rinf_query.api.maps.tiles.tracks.reading import INSTALLATION_ZOOM, TRACK_DETAIL_ZOOM, TRACK_ZOOM

router = api_router("Map")

_WORLD = [-180.0, -85.0, 180.0, 85.0]
_FIELDS = {
    "dataset": "The dataset that describes it",
    "name": "A point's name, or those of a section's ends",
    "class": "Its label in the legend",
    "state": "The state of that class",
    "colour": "The colour of that class",
}
_SECTION = {"line": "Its line", "start": "A point's ID", "end": "A point's ID"}
_HOLDER = {"point": "The ID of the point that it is part of"} | {
    name: f"The {name} of the section that it is part of" for name in _SECTION
}
_NAMED = {"dataset": _FIELDS["dataset"], "id": "Its ID", "name": "Its name, or else its short ID"}
_LAYERS = [
    VectorLayer(
        id="sections",
        fields=_SECTION | _FIELDS | {"drawn_in": "`tracks`, if that layer has the course of its tracks"},
    ),
    VectorLayer(id="points", fields={"id": "Its ID", "importance": "Greater for larger stations"} | _FIELDS),
    VectorLayer(id="linear_elements", fields=_NAMED, minzoom=TRACK_ZOOM),
    VectorLayer(
        id="tracks",
        fields=_FIELDS | _NAMED | _HOLDER | {"kind": "section_track, point_track or siding"},
        minzoom=TRACK_ZOOM,
    ),
    VectorLayer(
        id="installations",
        fields=_NAMED
        | _HOLDER
        | {
            "kind": "switch, signal, level_crossing, kilometre_post, bridge, platform or tunnel",
            "bearing": "For a signal: the way of the trains that it applies to, in degrees from north",
            "direction": "For a signal: `both`, if it applies to the opposite way too",
        },
        minzoom=INSTALLATION_ZOOM,
    ),
]
_MapQuery = Annotated[MapQuery, Query()]


@router.get(
    "/tiles/{z}/{x}/{y}.mvt",
    response_class=Response,
    responses={200: {"content": {MEDIA_TYPE: {}}}, 304: {"description": "The tile has not changed."}},
)
async def get_tile(
    request: Request,
    z: Annotated[int, Path(ge=0, le=22, description="The zoom.")],
    x: Annotated[int, Path(ge=0, description="The column, from the west.")],
    y: Annotated[int, Path(ge=0, description="The row, from the north.")],
    query: _MapQuery,
) -> Response:
    """A Mapbox Vector Tile with the layers `sections` and `points`.

    Below zoom 12, lesser points give way to more important ones, and a crowded tile merges the sections of
    each class into one feature without IDs. Where the data has them, `linear_elements` and `tracks` follow
    from zoom 12, and `installations` from zoom 14.
    """
    if max(x, y) >> z:
        raise Problem(404, "unknown-tile", f"At zoom {z}, x and y run from 0 to {2**z - 1}.")
    cache: MapCache = request.app.state.map_cache
    view = await cache.view(query)
    tag = blake2b(repr((request.app.version, view.key)).encode(), digest_size=12).hexdigest()
    headers = {"ETag": f'"{tag}"', "Cache-Control": "no-cache"}
    if tag in request.headers.get("If-None-Match", ""):
        return Response(status_code=304, headers=headers)
    return Response(await cache.tile(view, z, x, y), headers=headers, media_type=MEDIA_TYPE)


@router.get("/tiles")
async def describe_tiles(request: Request, query: _MapQuery) -> TileJson:
    """The TileJSON of the map, for MapLibre, QGIS and the like."""
    cache: MapCache = request.app.state.map_cache
    view = await cache.view(query)
    drawing, _ = await cache.colouring_of(view)
    template = f"{site_url(request)}{API}/tiles/{{z}}/{{x}}/{{y}}.mvt?{request.url.query}"
    return TileJson(
        tiles=[template.rstrip("?")],
        maxzoom=TRACK_DETAIL_ZOOM if await cache.datasets_with_tracks(view) else FULL_DETAIL_ZOOM,
        bounds=drawing.bounds or _WORLD,
        vector_layers=_LAYERS,
    )


@router.get("/tiles/legend")
async def get_legend(request: Request, database: ServiceDatabase, query: _MapQuery) -> Legend:
    """What the colours of the tiles mean, with the kilometres of each, and which versions are drawn."""
    cache: MapCache = request.app.state.map_cache
    view = await cache.view(query)
    drawing, colouring = await cache.colouring_of(view)
    geometries = {each: await cache.geometry(view, each) for each in view.shown}
    publications = await database.pool.fetch(
        """
        SELECT dataset, version, known_from AS published_at FROM history.versions
        WHERE NOT purged AND (cardinality($1::text[]) = 0 OR dataset = ANY($1)) ORDER BY known_from DESC LIMIT 200
        """,
        query.dataset,
    )
    has_tracks = bool(await cache.datasets_with_tracks(view))
    return Legend(
        title=view.theme.title if view.theme else None,
        layer="points" if colouring.of_points else "sections",
        parameters=list(view.theme.parameters) if view.theme else [],
        classes=[each for each in colouring.classes if each.count],
        track_classes=colouring.classes if has_tracks else [],
        has_tracks=has_tracks,
        on=view.moment.on,
        bounds=drawing.bounds,
        sections_left_out=sum(len(geometry.sections) for geometry in geometries.values()) - drawing.sections,
        datasets=[
            MapDataset(name=each.dataset, version=each.version, other_days=geometry.other_days)
            for each, geometry in geometries.items()
        ],
        publications=[MapPublication(**row) for row in reversed(publications)],
    )
