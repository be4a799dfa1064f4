"""The endpoints that answer where a vehicle may run. Nothing is stored: each request says what it is about."""

import asyncio
from collections.abc import Hashable
from hashlib import blake2b
from typing import Annotated
from weakref import WeakValueDictionary

from fastapi import Path, Query, Request, Response

from rinf_chassis.admission import (
    PROGRESS_RESPONSES,
    Progress,
    Slot,
    admit,
    run_in_thread,
    run_with_progress,
)
from rinf_chassis.auth import OptionalCaller
from rinf_chassis.http.lists import Page
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import api_router
from rinf_query.api.journeys.areas.colouring import AreaColouring
from rinf_query.api.journeys.areas.files import file_response
from rinf_query.api.journeys.areas.models import (
    AreaRequest,
    AreaSection,
    AreaSectionQuery,
    FileFormat,
    NamedAreaQuery,
)
from rinf_query.api.journeys.areas.sections import SectionList, gain_named
from rinf_query.api.maps.tiles.cache import MapCache
from rinf_query.api.maps.tiles.clipping import cut_tile
from rinf_query.api.maps.tiles.encoding import MEDIA_TYPE
from rinf_query.api.maps.tiles.models import MapQuery
from rinf_query.api.workloads import AREAS, MAPS
from rinf_query.planning.areas.cache import AreaCache, AreaJob, area_job_for
from rinf_query.planning.areas.models import AreaCheck
from rinf_query.planning.areas.result import AreaResult
from rinf_query.planning.trains.resolver import resolve_train

router = api_router("Routes")

_PRIVATE = {"Cache-Control": "private, no-cache"}
_waiting = WeakValueDictionary[Hashable, asyncio.Lock]()


@router.post("/area-checks", response_model=AreaCheck, responses=PROGRESS_RESPONSES)
async def create_area_check(
    request: Request,
    caller: OptionalCaller,
    body: AreaRequest,
    format: Annotated[
        FileFormat | None, Query(description="Download the sections in place of the figures.")
    ] = None,
) -> Response:
    """Check a vehicle or a train against every section, and find what it can reach and what one more system opens."""
    cache: AreaCache = request.app.state.areas
    job = await area_job_for(request.app.state, body, await resolve_train(request, caller, body.vehicle))
    if format:
        result = await _result(request, job)
        async with admit(request, AREAS, 0.05):
            sections = await run_in_thread(SectionList, job, result)
            indexes = await run_in_thread(sections.in_order, range(len(result.sections)))
        return await file_response(request, sections, indexes, format)

    async def work(_: Slot, progress: Progress) -> str:
        check = (await cache.result(job, progress)).check
        return check.model_copy(update={"known_at": job.moment.known_at}).model_dump_json()

    return await run_with_progress(request, AREAS, cache.cost(job), work)


@router.get("/area-checks/sections", response_model=Page[AreaSection])
async def list_area_sections(
    request: Request, caller: OptionalCaller, query: Annotated[AreaSectionQuery, Query()]
) -> Response:
    """The sections of an area check with their reasons. With `system`, those that it would open."""
    job = await area_job_for(request.app.state, query, await resolve_train(request, caller, query.vehicle))
    result = await _result(request, job)
    async with admit(request, AREAS, 0.1):
        sections = await run_in_thread(SectionList, job, result)
        indexes = await run_in_thread(sections.matching, query)
        shown = indexes[query.offset : query.offset + query.limit]
        items = [] if query.format else await run_in_thread(sections.items, shown)
    if query.format:
        return await file_response(request, sections, indexes, query.format)
    page = query.page(request, items, len(indexes))
    return Response(page.model_dump_json(), media_type="application/json", headers=_PRIVATE)


@router.get(
    "/area-checks/tiles/{z}/{x}/{y}.mvt",
    response_class=Response,
    responses={200: {"content": {MEDIA_TYPE: {}}}, 304: {"description": "The tile has not changed."}},
)
async def get_area_tile(
    request: Request,
    caller: OptionalCaller,
    z: Annotated[int, Path(ge=0, le=22, description="The zoom.")],
    x: Annotated[int, Path(ge=0, description="The column, from the west.")],
    y: Annotated[int, Path(ge=0, description="The row, from the north.")],
    query: Annotated[NamedAreaQuery, Query()],
) -> Response:
    """A tile of the map whose `sections` have their `verdict`.

    Those that are reachable from the depot have `reachable`: `established`, `not_incompatible` or `with_system`.
    Those that the `system` would open have `opened`.
    """
    if max(x, y) >> z:
        raise Problem(404, "unknown-tile", f"At zoom {z}, x and y run from 0 to {2**z - 1}.")
    job = await area_job_for(request.app.state, query, await resolve_train(request, caller, query.vehicle))
    result = await _result(request, job)
    gain = gain_named(result, query.system) if query.system else None
    maps: MapCache = request.app.state.map_cache
    async with admit(request, MAPS, 0.02):
        view = await maps.view(MapQuery(on=job.moment.on, known_at=query.known_at, dataset=query.datasets))
        tag = blake2b(repr((result.id, view.key, query.system)).encode(), digest_size=12).hexdigest()
        headers = _PRIVATE | {"ETag": f'"{tag}"'}
        if tag in request.headers.get("If-None-Match", ""):
            return Response(status_code=304, headers=headers)
        drawing, _ = await maps.colouring_of(view)
        tile = await run_in_thread(lambda: cut_tile(drawing, AreaColouring(drawing, result, gain), z, x, y))
    return Response(tile, headers=headers, media_type=MEDIA_TYPE)


async def _result(request: Request, job: AreaJob) -> AreaResult:
    """Return the result. Of the many tiles that may need it at once, only the first asks for a slot."""
    cache: AreaCache = request.app.state.areas
    async with _waiting.setdefault(job.key, asyncio.Lock()):
        if result := cache.cached(job):
            return result
        async with admit(request, AREAS, cache.cost(job)):
            return await cache.result(job, Progress())
