"""The endpoint that finds a route from one point to another."""

from typing import Annotated

from fastapi import Query, Request, Response

from rinf_chassis.admission import admit
from rinf_chassis.service.app import api_router
from rinf_query.api.journeys.responses import json_response
from rinf_query.api.workloads import ROUTES
from rinf_query.planning.cost import route_cost
from rinf_query.planning.query import RouteQuery
from rinf_query.planning.routes.models import Route
from rinf_query.planning.routes.planner import plan_route

router = api_router("Routes")


@router.get("/routes", response_model=Route)
async def get_route(request: Request, query: Annotated[RouteQuery, Query()]) -> Response:
    """The shortest or fastest route on a day. Where there is none, a 422 says why."""
    async with admit(request, ROUTES, route_cost(query)):
        return await json_response(await plan_route(request, query))
