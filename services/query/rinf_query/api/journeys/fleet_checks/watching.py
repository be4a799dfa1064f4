"""Saves the vehicles of a fleet check, and watches each of its cells."""

from uuid import uuid4

from fastapi import Request

from rinf_chassis.auth import Caller
from rinf_chassis.auth.audit import Action, record
from rinf_compatibility.eratv.report import Conversion
from rinf_contracts.vehicles import Vehicle
from rinf_query.api.journeys.vehicles.store import VehicleStore
from rinf_query.planning.fleets.lists import Fleet
from rinf_query.planning.fleets.models import FleetCheck, FleetVehicle
from rinf_query.planning.saved_routes.outlook import Verdict
from rinf_query.planning.saved_routes.watching import Watched, pin_query, watch_routes_for
from rinf_query.planning.trains.models import Formation, GivenCoupled, GivenTrain

_MAX_NAME = 98
"""Of the vehicle's and of the route's, so that both fit the name of a saved route."""


async def save_vehicles(request: Request, caller: Caller, fleet: Fleet) -> None:
    """Put ids in the place of described vehicles. One that is saved already brings its assessments."""
    async with request.app.state.undertakings.transaction() as connection:
        store = VehicleStore(connection, caller, request)
        for each in filter(None, fleet.vehicles):
            each.vehicle = await _with_ids(store, each)


async def _with_ids(store: VehicleStore, given: FleetVehicle) -> GivenTrain:
    if not isinstance(train := given.vehicle, Formation):
        return train
    coupled = []
    for each in train.vehicles:
        if isinstance(vehicle := each.vehicle, Vehicle):
            file = None if given.source.startswith("vehicles[") else given.source
            saved = await store.save(Conversion(vehicle=vehicle, import_report=None), file=file)
            vehicle = str(saved.row["id"])
        coupled.append(GivenCoupled(vehicle=vehicle, count=each.count))
    is_alone = len(coupled) == coupled[0].count == 1 and len(train.model_dump(exclude_none=True)) == 1
    return str(coupled[0].vehicle) if is_alone else train.model_copy(update={"vehicles": tuple(coupled)})


async def watch_cells(request: Request, caller: Caller, check: FleetCheck) -> None:
    """Watch the cells of every route whose points were found, and note the saved routes in the check."""
    state, check.group = request.app.state, uuid4()
    queries = {
        index: await pin_query(state, route.query)
        for index, route in enumerate(check.routes)
        if route.query and route.ends
    }
    cells, watched = [cell for cell in check.cells if cell.route in queries], []
    for cell in cells:
        vehicle, route, query = check.vehicles[cell.vehicle], check.routes[cell.route], queries[cell.route]
        assert vehicle.vehicle is not None
        name = f"{route.name[:_MAX_NAME]}: {vehicle.name[:_MAX_NAME]}"
        verdict = Verdict(cell.verdict)
        watched.append(Watched(name, query, vehicle.vehicle, verdict, query.on or check.on))
    if not watched:
        check.group = None
        return
    async with state.undertakings.transaction() as connection:
        ids = await watch_routes_for(connection, caller.organisation, check.group, watched)
        details = {"routes": len(set(ids))}
        await record(
            connection,
            Action.ROUTE_SAVED,
            caller=caller,
            request=request,
            subject=check.group,
            details=details,
        )
    for cell, id in zip(cells, ids, strict=True):
        cell.saved_route = id
