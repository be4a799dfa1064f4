"""The endpoint that checks whether a train can run from one point to another."""

from fastapi import Request, Response
from pydantic import Field

from rinf_chassis.admission import admit
from rinf_chassis.auth import OptionalCaller
from rinf_chassis.service.app import api_router
from rinf_query.api.journeys.responses import json_response
from rinf_query.api.workloads import ROUTES
from rinf_query.planning.checks.models import CheckQuery, RouteCheck
from rinf_query.planning.checks.route_check import run_check
from rinf_query.planning.cost import route_cost
from rinf_query.planning.trains.resolver import GivenTrain, resolve_train

router = api_router("Routes")


class CheckRequest(CheckQuery):
    vehicle: GivenTrain = Field(
        description="A vehicle, a train, the id of a saved one of either, or the name of an example."
    )


@router.post("/route-checks", response_model=RouteCheck)
async def create_route_check(request: Request, caller: OptionalCaller, body: CheckRequest) -> Response:
    """Check a vehicle or a train against a route. Nothing is stored. Where there is no route, a 422 says why."""
    train = await resolve_train(request, caller, body.vehicle)
    async with admit(request, ROUTES, route_cost(body)):
        return await json_response(await run_check(request, body, train))
