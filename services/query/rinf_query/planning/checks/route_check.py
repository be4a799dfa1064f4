"""The entry point for planning a route for a train and checking it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

from fastapi import Request
from starlette.datastructures import State

from rinf_chassis.admission import run_in_thread
from rinf_chassis.http.problems import Problem
from rinf_compatibility import CheckInputs, CheckOutcome, check_route
from rinf_compatibility.stretches import PointStretch, RouteStretch, SectionStretch
from rinf_contracts.vehicles import Train
from rinf_query.planning.checks.models import CheckQuery, RouteCheck
from rinf_query.planning.checks.train_router import TrainRouter
from rinf_query.planning.network.elements import GraphPoint
from rinf_query.planning.query import RouteQuery
from rinf_query.planning.routes.journeys import Journey
from rinf_query.planning.routes.models import Route, RoutePoint
from rinf_query.planning.routes.planner import best_paths, build_route, find_paths, journey_for

_MAX_DETOURS = 12


async def run_check(source: Request | State, query: RouteQuery, train: Train) -> RouteCheck:
    """Plan and check a route, or raise a 422 `Problem`. Pass a `CheckQuery` to avoid what is incompatible."""
    return await run_in_thread(check_journey, await journey_for(source, query), train)


def check_journey(journey: Journey, train: Train) -> RouteCheck:
    journey = replace(journey, top_speed=train.top_speed_kmh)
    first = check = _check(journey, train)
    # The search judges section tracks only, so it is repeated without the points that block the train.
    for _ in range(_MAX_DETOURS):
        if not check.runnable_route_found:
            break
        if not (blocking := set(_blocking_points(journey, check))):
            return check
        if blocking.intersection(journey.stops):
            break
        journey = replace(journey, avoided=[*journey.avoided, *blocking])
        try:
            check = _check(journey, train)
        except Problem:
            break
    return first


def _blocking_points(journey: Journey, check: RouteCheck) -> Iterator[str]:
    passages = check.route.passages
    points = [point for point in (passages[0].from_point, *(each.to_point for each in passages)) if point]
    ids = [point.id for point in points]
    for _, stretch in check.having(CheckOutcome.INCOMPATIBLE):
        if stretch.where == "points":
            start = ids.index(stretch.from_id)
            for point in points[start : ids.index(stretch.to_id, start) + 1]:
                yield journey.snapshot.graph.node_id(point.dataset, point.id)


def _check(journey: Journey, train: Train) -> RouteCheck:
    router = TrainRouter(journey, train)
    avoiding = isinstance(journey.query, CheckQuery) and journey.query.avoid_incompatible
    runnable = find_paths(journey, router.search) if avoiding else []
    route = build_route(journey, [router.on_best_tracks(path) for path in runnable or best_paths(journey)])
    result = check_route(train, list(_stretches(route)))
    return RouteCheck(**dict(result), route=route, runnable_route_found=bool(runnable) if avoiding else None)


def _stretches(route: Route) -> Iterator[RouteStretch]:
    km = 0.0
    if departure := route.passages[0].from_point:
        yield _stop_stretch(departure, route.on, km)
    for leg, passage in zip(route.legs, route.passages, strict=True):
        yield SectionStretch(
            track=passage.track.check_inputs,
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
            yield _stop_stretch(point, route.on, km)
        else:
            tracks = _through_tracks(point, route.on, passage.point_tracks)
            yield PointStretch(point=point.check_inputs, tracks=tracks, id=point.id, name=_name(point), km=km)


def _stop_stretch(point: GraphPoint, day: date, km: float) -> PointStretch:
    return PointStretch(
        point=point.check_inputs, tracks=(), id=point.id, name=_name(point), km=km, stop=point.part(day)
    )


def _through_tracks(point: GraphPoint, day: date, taken: Sequence[str]) -> list[CheckInputs]:
    """Return the point's tracks that the train may use: those that its connections name, or else all."""
    tracks = [track for track in point.tracks if track.valid.covers(day)]
    return [track.check_inputs for track in [track for track in tracks if track.id in taken] or tracks]


def _name(point: RoutePoint | GraphPoint) -> str:
    return point.name or point.id
