"""The endpoint that finds a route from one point to another."""

from typing import Annotated

from fastapi import Query, Request

from rinf_chassis.service.app import api_router
from rinf_query.planning.query import RouteQuery
from rinf_query.planning.routes.models import Route
from rinf_query.planning.routes.planner import plan_route

router = api_router("Routes")


@router.get("/routes")
async def get_route(request: Request, query: Annotated[RouteQuery, Query()]) -> Route:
    """The shortest or fastest route on a day. Where there is none, a 422 says why."""
    return await plan_route(request, query)
