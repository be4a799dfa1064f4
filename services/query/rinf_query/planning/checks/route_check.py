"""Plans a route for a train and checks it: the entry for everything else in the process that needs that."""

import asyncio
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

from fastapi import Request
from starlette.datastructures import State

from rinf_chassis.http.problems import Problem
from rinf_compatibility import Evidence, Outcome, PointStretch, SectionStretch, Stretch, check_route
from rinf_contracts.vehicles import Train
from rinf_query.planning.checks.models import CheckQuery, RouteCheck
from rinf_query.planning.checks.runnable import Runner
from rinf_query.planning.network.elements import Point
from rinf_query.planning.query import RouteQuery
from rinf_query.planning.routes.journeys import Journey
from rinf_query.planning.routes.models import Route, RoutePoint
from rinf_query.planning.routes.planner import best_paths, journey_for, paths_by, route_along

_MOST_DETOURS = 12


async def run_check(source: Request | State, query: RouteQuery, train: Train) -> RouteCheck:
    """Give a `CheckQuery` to avoid what is incompatible. Raises a 422 `Problem` where there is no route."""
    return await asyncio.to_thread(check_journey, await journey_for(source, query), train)


def check_journey(journey: Journey, train: Train) -> RouteCheck:
    journey = replace(journey, top_speed=train.top_speed_kmh)
    first = check = _check(journey, train)
    # The search judges section tracks only, so it is run again without the points that turn out to bar the train.
    for _ in range(_MOST_DETOURS):
        if not check.runnable_route_found:
            break
        if not (barring := set(_barring_points(journey, check))):
            return check
        if barring.intersection(journey.stops):
            break
        journey = replace(journey, avoided=[*journey.avoided, *barring])
        try:
            check = _check(journey, train)
        except Problem:
            break
    return first


def _barring_points(journey: Journey, check: RouteCheck) -> Iterator[str]:
    passages = check.route.passages
    points = [point for point in (passages[0].from_point, *(each.to_point for each in passages)) if point]
    ids = [point.id for point in points]
    for _, stretch in check.having(Outcome.INCOMPATIBLE):
        if stretch.where == "points":
            start = ids.index(stretch.from_id)
            for point in points[start : ids.index(stretch.to_id, start) + 1]:
                yield journey.snapshot.graph.node_id(point.dataset, point.id)


def _check(journey: Journey, train: Train) -> RouteCheck:
    runner = Runner(journey, train)
    avoiding = isinstance(journey.query, CheckQuery) and journey.query.avoid_incompatible
    runnable = paths_by(journey, runner.search) if avoiding else []
    route = route_along(journey, [runner.on_best_tracks(path) for path in runnable or best_paths(journey)])
    result = check_route(train, list(_stretches(route)))
    return RouteCheck(**dict(result), route=route, runnable_route_found=bool(runnable) if avoiding else None)


def _stretches(route: Route) -> Iterator[Stretch]:
    km = 0.0
    if departure := route.passages[0].from_point:
        yield _stop(departure, route.on, km)
    for leg, passage in zip(route.legs, route.passages, strict=True):
        yield SectionStretch(
            track=passage.track.evidence,
            from_id=leg.from_.id,
            from_name=_name(leg.from_),
            to_id=leg.to.id,
            to_name=_name(leg.to),
            from_km=km,
            to_km=leg.cumulative_km,
            link=leg.is_link,
        )
        km = leg.cumulative_km
        if (point := passage.to_point) is None:
            continue
        if leg is route.legs[-1]:
            yield _stop(point, route.on, km)
        else:
            tracks = _ways_through(point, route.on, passage.point_tracks)
            yield PointStretch(point=point.evidence, tracks=tracks, id=point.id, name=_name(point), km=km)


def _stop(point: Point, day: date, km: float) -> PointStretch:
    return PointStretch(
        point=point.evidence, tracks=(), id=point.id, name=_name(point), km=km, stop=point.part(day)
    )


def _ways_through(point: Point, day: date, taken: Sequence[str]) -> list[Evidence]:
    """Where the connections say which tracks the train takes, the others are no way through."""
    tracks = [track for track in point.tracks if track.valid.covers(day)]
    return [track.evidence for track in [track for track in tracks if track.id in taken] or tracks]


def _name(point: RoutePoint | Point) -> str:
    return point.name or point.id
