"""The way from one point to another."""

from typing import Annotated

from fastapi import Query, Request

from rinf_chassis.service.app import api_router
from rinf_query.routing.answers import Route
from rinf_query.routing.planning import plan_route
from rinf_query.routing.queries import RouteQuery

router = api_router("Routes")


@router.get("/routes")
async def get_route(request: Request, query: Annotated[RouteQuery, Query()]) -> Route:
    """The shortest or fastest route on a day. Where there is none, a 422 says why."""
    return await plan_route(request, query)
