"""Plans a route for a train and checks it: the entry for everything else in the process that needs that."""

import asyncio
from collections.abc import Iterator, Sequence
from dataclasses import replace

from fastapi import Request
from msgspec import structs
from starlette.datastructures import State

from rinf_contracts.network import Kind, Part
from rinf_contracts.vehicles import Train
from rinf_query.compatibility import PointStretch, SectionStretch, Stretch, check_route
from rinf_query.route_checks.answers import CheckQuery, RouteCheck
from rinf_query.route_checks.runnable import Runner
from rinf_query.routing.answers import Route, RoutePoint
from rinf_query.routing.journeys import Journey
from rinf_query.routing.planning import best_paths, journey_for, paths_by, route_along
from rinf_query.routing.queries import RouteQuery


async def run_check(source: Request | State, query: RouteQuery, train: Train) -> RouteCheck:
    """Give a `CheckQuery` to avoid what is incompatible. Raises a 422 `Problem` where there is no route."""
    return await asyncio.to_thread(check_journey, await journey_for(source, query), train)


def check_journey(journey: Journey, train: Train) -> RouteCheck:
    journey = replace(journey, top_speed=train.top_speed_kmh)
    runner = Runner(journey, train)
    avoiding = isinstance(journey.query, CheckQuery) and journey.query.avoid_incompatible
    runnable = paths_by(journey, runner.search) if avoiding else []
    route = route_along(journey, [runner.on_best_tracks(path) for path in runnable or best_paths(journey)])
    result = check_route(train, list(_stretches(route)))
    return RouteCheck(**dict(result), route=route, runnable_route_found=bool(runnable) if avoiding else None)


def _stretches(route: Route) -> Iterator[Stretch]:
    km = 0.0
    if departure := route.passages[0].from_part():
        yield PointStretch(point=departure, id=route.from_.id, name=_name(route.from_), km=km, stops=True)
    for leg, passage in zip(route.legs, route.passages, strict=True):
        yield SectionStretch(
            track=passage.track_part(),
            from_id=leg.from_.id,
            from_name=_name(leg.from_),
            to_id=leg.to.id,
            to_name=_name(leg.to),
            from_km=km,
            to_km=leg.cumulative_km,
            link=leg.is_link,
        )
        km = leg.cumulative_km
        if point := passage.to_part():
            point = _with_only(point, passage.point_tracks)
            yield PointStretch(
                point=point, id=leg.to.id, name=_name(leg.to), km=km, stops=leg is route.legs[-1]
            )


def _with_only(point: Part, tracks: Sequence[str]) -> Part:
    """Where the connections say which tracks the train takes, the others are no way through."""
    taken = (
        [
            part
            for part in point.parts
            if part.kind is Kind.POINT_TRACK and part.identity()[0].strip() in tracks
        ]
        if tracks
        else []
    )
    return structs.replace(point, parts=taken) if taken else point


def _name(point: RoutePoint) -> str:
    return point.name or point.id
