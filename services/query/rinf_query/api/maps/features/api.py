"""OGC API Features: the landing page, the collections and their features."""

from collections.abc import Callable, Coroutine
from datetime import UTC, datetime
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Path, Query, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from fastapi.routing import APIRoute
from pydantic import BaseModel

from rinf_chassis.admission import run_in_thread
from rinf_chassis.http.lists import next_page
from rinf_chassis.http.problems import Problem, as_problem
from rinf_chassis.service.app import API
from rinf_query.api.maps.features import models
from rinf_query.api.maps.features.geojson import feature_schema
from rinf_query.api.maps.features.layers import LAYERS
from rinf_query.api.maps.features.links import GEOJSON, JSON_SCHEMA, link, self_link
from rinf_query.api.maps.features.query import ItemsQuery, OgcQuery
from rinf_query.api.maps.features.sources import AnyLayer, candidates_for, extents_of, feature_page
from rinf_query.api.maps.features.topology.layers import TOPOLOGY_LAYERS
from rinf_query.api.workloads import HeavyDatabase

_OGC = "/ogc"
_LAYERS: dict[str, AnyLayer] = {**LAYERS, **TOPOLOGY_LAYERS}
_CLASSES = ("core", "geojson")
"""Not `oas30`: the interface is described in OpenAPI 3.1."""
_OPENAPI = "application/vnd.oai.openapi+json;version=3.1"


class _Endpoint(APIRoute):
    """Turns a 422 into a 400, as the standard requires."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def handle_as_ogc(request: Request) -> Response:
            try:
                return await handle(request)
            except (Problem, RequestValidationError) as error:
                problem = as_problem(request, error)
                problem.status = 400 if problem.status == 422 else problem.status
                raise problem from None

        return handle_as_ogc


class _GeoJson(JSONResponse):
    media_type = GEOJSON


async def _layer(collection: Annotated[str, Path(description=f"One of {', '.join(_LAYERS)}.")]) -> AnyLayer:
    if collection not in _LAYERS:
        raise Problem(
            404, "unknown-collection", f"There is no collection {collection!r}. Use {', '.join(_LAYERS)}."
        )
    return _LAYERS[collection]


router = APIRouter(tags=["GIS"], route_class=_Endpoint, generate_unique_id_function=lambda route: route.name)
_Layer = Annotated[AnyLayer, Depends(_layer)]
_Scope = Annotated[OgcQuery, Query()]


@router.get(f"{_OGC}/", include_in_schema=False)
@router.get(_OGC)
async def get_ogc_landing_page(request: Request, _: _Scope) -> models.OgcLandingPage:
    """The address to give QGIS, GDAL or another client of OGC API Features."""
    return models.OgcLandingPage(
        title="RINF register",
        description="Operational points, sections of line, tunnels and the track-level network of the "
        "register of infrastructure.",
        links=[
            self_link(request),
            link(request, "service-desc", f"{API}/openapi.json", "The interface", _OPENAPI, keep=()),
            link(request, "conformance", f"{_OGC}/conformance", "The classes that are met", keep=()),
            link(request, "data", f"{_OGC}/collections", "The collections"),
            link(request, "related", f"{API}/tiles", "Vector tiles (TileJSON)", keep=("dataset", "known_at")),
        ],
    )


@router.get(f"{_OGC}/conformance")
async def get_ogc_conformance(_: _Scope) -> models.OgcConformance:
    """The conformance classes of OGC API Features that are met."""
    classes = [f"http://www.opengis.net/spec/ogcapi-features-1/1.0/conf/{name}" for name in _CLASSES]
    return models.OgcConformance(conforms_to=classes)


@router.get(f"{_OGC}/collections", response_model_exclude_none=True)
async def list_ogc_collections(
    request: Request, database: HeavyDatabase, scope: _Scope
) -> models.OgcCollections:
    """The collections, with their extents. Those of the track-level network are listed if they have features."""
    extents = await extents_of(request, database, scope, list(_LAYERS.values()))
    described = [_collection(request, _LAYERS[name], extent) for name, extent in extents.items()]
    return models.OgcCollections(collections=described, links=[self_link(request)])


@router.get(f"{_OGC}/collections/{{collection}}", response_model_exclude_none=True)
async def get_ogc_collection(
    request: Request, database: HeavyDatabase, layer: _Layer, scope: _Scope
) -> models.OgcCollection:
    """One collection of features, with its extent."""
    extents = await extents_of(request, database, scope, [layer])
    return _collection(request, layer, extents.get(layer.name, models.OgcExtent()))


@router.get(
    f"{_OGC}/collections/{{collection}}/schema",
    response_class=Response,
    responses={200: {"content": {JSON_SCHEMA: {}}}},
)
async def get_ogc_schema(layer: _Layer, _: _Scope) -> Response:
    """The schema of the collection's features, with the type and meaning of each property."""
    return JSONResponse(feature_schema(layer.title, layer.properties), media_type=JSON_SCHEMA)


@router.get(
    f"{_OGC}/collections/{{collection}}/items", response_model=models.OgcFeatures, response_class=_GeoJson
)
async def list_ogc_features(
    request: Request, database: HeavyDatabase, layer: _Layer, query: Annotated[ItemsQuery, Query()]
) -> Response:
    """A page of features as GeoJSON. Follow the link `next`."""
    async with feature_page(request, database, layer, query) as (found, total, following):
        links = [self_link(request, GEOJSON)]
        if following:
            links.append(
                link(request, "next", next_page(request, following), "The next page", GEOJSON, keep=())
            )
        now = f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}"
        page = models.OgcFeatures(
            features=found, links=links, time_stamp=now, number_matched=total, number_returned=len(found)
        )
        return await run_in_thread(_geojson, page)


@router.get(
    f"{_OGC}/collections/{{collection}}/items/{{id}}",
    response_model=models.OgcLinkedFeature,
    response_class=_GeoJson,
)
async def get_ogc_feature(
    request: Request,
    database: HeavyDatabase,
    layer: _Layer,
    id: Annotated[str, Path(description="The `id` of a feature in a list.")],
    scope: _Scope,
) -> Response:
    """One feature, whenever it is valid. With `datetime`, as it is then."""
    path = f"{_OGC}/collections/{layer.name}"
    for feature in await candidates_for(request, database, layer, scope, id):
        if feature.id == id:
            links = [self_link(request, GEOJSON), link(request, "collection", path, layer.title)]
            return _geojson(models.OgcLinkedFeature(**dict(feature), links=links))
    raise Problem(404, "unknown-feature", f"There is no feature {id!r}. {path}/items lists them.")


def _geojson(model: BaseModel) -> Response:
    return Response(model.model_dump_json(by_alias=True), media_type=GEOJSON)


def _collection(request: Request, layer: AnyLayer, extent: models.OgcExtent) -> models.OgcCollection:
    path = f"{_OGC}/collections/{layer.name}"
    links = [
        link(request, "self", path, "This collection"),
        link(request, "items", f"{path}/items", layer.title, GEOJSON),
        # Letter case does not count in a relation, but GDAL 3.6 knows only the second spelling.
        *(
            link(request, rel, f"{path}/schema", "The schema of a feature", JSON_SCHEMA, keep=())
            for rel in ("describedby", "describedBy")
        ),
    ]
    return models.OgcCollection(
        id=layer.name, title=layer.title, description=layer.description, extent=extent, links=links
    )
