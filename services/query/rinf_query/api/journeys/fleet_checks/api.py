"""Endpoints that check many vehicles on many routes."""

import asyncio
from datetime import date
from functools import partial
from typing import Annotated, Any

from fastapi import Query, Request, Response

from rinf_chassis.admission import (
    PROGRESS_RESPONSES,
    Progress,
    Slot,
    Workload,
    admit,
    run_in_thread,
    run_to_end,
    run_with_progress,
)
from rinf_chassis.auth import Caller, OptionalCaller, Subscriber
from rinf_chassis.http.problems import Problem
from rinf_chassis.http.size_limit import MAX_BODY_BYTES_KEY
from rinf_chassis.service.app import api_router
from rinf_contracts.rights import Scope
from rinf_query.api.export_files import export_file
from rinf_query.api.journeys.fleet_checks.sheets.catalogue import load_known_vehicles
from rinf_query.api.journeys.fleet_checks.sheets.reader import FleetSheets, read_sheets
from rinf_query.api.journeys.fleet_checks.sheets.template import write_template
from rinf_query.api.journeys.fleet_checks.watching import save_vehicles, watch_cells
from rinf_query.api.journeys.fleet_checks.workbook import workbook_of
from rinf_query.api.maps.site import site_url
from rinf_query.api.workloads import EXPORTS
from rinf_query.planning.fleets.lists import fleet_cost, read_routes, read_vehicles
from rinf_query.planning.fleets.matrix import check_fleet
from rinf_query.planning.fleets.models import FleetCheck, FleetRequest
from rinf_query.planning.trains.resolver import resolve_train
from rinf_query.tables.moments import Moment
from rinf_spreadsheets.writer import MEDIA_TYPES

router = api_router("Fleet checks")

_FLEET_CHECKS = Workload("fleet checks", large_from=1)
_MIB = 1024 * 1024
_LISTS = {MAX_BODY_BYTES_KEY: 4 * _MIB}
_SECONDS_PER_BYTE = 1e-6
_WORKBOOK: dict[int | str, dict[str, Any]] = {200: {"content": {MEDIA_TYPES["xlsx"]: {}}}}


def _raw_body(max_mib: int, media_type: str, schema: dict[str, str]) -> dict[str, Any]:
    body = {"required": True, "content": {media_type: {"schema": schema}}}
    return {MAX_BODY_BYTES_KEY: max_mib * _MIB, "requestBody": body}


@router.post("/fleet-checks", response_model=FleetCheck, responses=PROGRESS_RESPONSES, openapi_extra=_LISTS)
async def create_fleet_check(request: Request, caller: OptionalCaller, body: FleetRequest) -> Response:
    """Check each vehicle on each route. Nothing is stored. A bad vehicle or route is named in `problems`."""
    return await _run(request, caller, body, watcher=None)


@router.post("/watched-fleets", response_model=FleetCheck, responses=PROGRESS_RESPONSES, openapi_extra=_LISTS)
async def watch_fleet(request: Request, caller: Subscriber, body: FleetRequest) -> Response:
    """Check a fleet, save its vehicles, and watch every cell. What is saved or watched already is recognised."""
    if body.known_at:
        raise Problem(
            422, "invalid-request", "Watching follows the register as it changes. Leave known_at out."
        )
    return await _run(request, caller, body, watcher=caller)


async def _run(
    request: Request, caller: Caller | None, body: FleetRequest, watcher: Caller | None
) -> Response:
    fleet = await run_in_thread(read_routes, body)

    async def work(_: Slot, progress: Progress) -> str:
        await run_in_thread(read_vehicles, body, fleet)
        if watcher:
            await save_vehicles(request, watcher, fleet)
        check = await check_fleet(request.app.state, fleet, partial(resolve_train, request, caller), progress)
        if watcher:
            await watch_cells(request, watcher, check)
        return await run_in_thread(check.model_dump_json, by_alias=True)

    return await run_with_progress(request, _FLEET_CHECKS, fleet_cost(fleet, len(body.vehicles)), work)


@router.post(
    "/fleet-checks/sheets",
    response_model=FleetSheets,
    openapi_extra=_raw_body(4, "application/octet-stream", {"type": "string", "format": "binary"}),
)
async def read_fleet_sheets(
    request: Request,
    caller: OptionalCaller,
    file: Annotated[str, Query(max_length=1000, description="The file's name, for messages.")] = "",
) -> Response:
    """Read a CSV file or a workbook into the `vehicles` and `routes` of a fleet check. Nothing is stored."""
    content = await request.body()
    owner = caller.organisation if caller and Scope.READ in caller.scopes else None
    async with admit(request, _FLEET_CHECKS, 0.2 + len(content) * _SECONDS_PER_BYTE):
        known = await load_known_vehicles(request.app.state.undertakings, owner)
        snapshot = await run_to_end(asyncio.create_task(request.app.state.networks.at(Moment(date.min))))
        places = (point.name for each in snapshot.graph.points.values() for point in each if point.name)
        found = await run_in_thread(read_sheets, content, file, known, places)
        return Response(await run_in_thread(found.as_json), media_type="application/json")


@router.get("/fleet-checks/template", response_class=Response, responses=_WORKBOOK)
async def get_fleet_template(request: Request) -> Response:
    """A workbook with a sheet of vehicles and one of routes, to fill in."""
    async with admit(request, EXPORTS, 0.05) as slot:
        return await export_file(slot, write_template, "fleet-template.xlsx", MEDIA_TYPES["xlsx"])


@router.post(
    "/fleet-checks/workbook",
    response_class=Response,
    responses=_WORKBOOK,
    openapi_extra=_raw_body(32, "application/json", {"$ref": "#/components/schemas/FleetCheck"}),
)
async def write_fleet_workbook(request: Request) -> Response:
    """Write the answer of a fleet check as XLSX, in which each cell links to its check. Nothing is checked again."""
    content = await request.body()
    async with admit(request, EXPORTS, len(content) * _SECONDS_PER_BYTE) as slot:
        write = partial(workbook_of, content, site_url(request))
        return await export_file(slot, write, "fleet-check.xlsx", MEDIA_TYPES["xlsx"])
