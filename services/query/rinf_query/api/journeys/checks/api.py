"""The endpoint that checks whether a train can run from one point to another."""

from fastapi import Request
from pydantic import Field

from rinf_chassis.auth import OptionalCaller
from rinf_chassis.service.app import api_router
from rinf_query.planning.checks.models import CheckQuery, RouteCheck
from rinf_query.planning.checks.route_check import run_check
from rinf_query.planning.trains.resolver import GivenTrain, resolve_train

router = api_router("Routes")


class CheckRequest(CheckQuery):
    vehicle: GivenTrain = Field(
        description="A vehicle, a train, the id of a saved one of either, or the name of an example."
    )


@router.post("/route-checks")
async def create_route_check(request: Request, caller: OptionalCaller, body: CheckRequest) -> RouteCheck:
    """Check a vehicle or a train against a route. Nothing is stored. Where there is no route, a 422 says why."""
    return await run_check(request, body, await resolve_train(request, caller, body.vehicle))
