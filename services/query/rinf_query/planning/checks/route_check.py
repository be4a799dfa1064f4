"""The entry point for planning a route for a train and checking it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from fastapi import Request
from starlette.datastructures import State

from rinf_chassis.admission import run_in_thread
from rinf_chassis.http.problems import Problem
from rinf_compatibility import CheckOutcome
from rinf_compatibility.route import result_of
from rinf_compatibility.route_findings import RouteFindings, find_on_route
from rinf_compatibility.rulings import Ruling
from rinf_contracts.vehicles import Train
from rinf_query.planning.checks.models import CheckQuery, RouteCheck
from rinf_query.planning.checks.rulings import load_rulings
from rinf_query.planning.checks.speed_conditions import add_speed_restrictions
from rinf_query.planning.checks.stretches import stretches_of
from rinf_query.planning.checks.track_choice import choose_connections
from rinf_query.planning.checks.train_router import TrainRouter
from rinf_query.planning.query import RouteQuery
from rinf_query.planning.routes.journeys import Journey
from rinf_query.planning.routes.models import Route
from rinf_query.planning.routes.planner import best_paths, build_route, find_paths, journey_for
from rinf_query.planning.trains.models import ResolvedTrain

_MAX_DETOURS = 12


class Judgement(NamedTuple):
    route: Route
    findings: RouteFindings
    runnable_route_found: bool | None


async def run_check(source: Request | State, query: RouteQuery, train: ResolvedTrain) -> RouteCheck:
    """Plan and check a route, or raise a 422 `Problem`. Pass a `CheckQuery` to avoid what is incompatible."""
    state = source.app.state if isinstance(source, Request) else source
    journey = await journey_for(state, query)
    rulings = await load_rulings(state, train, journey.snapshot, journey.moment)
    return await run_in_thread(check_journey, journey, train.train, rulings)


def check_journey(journey: Journey, train: Train, rulings: Sequence[Ruling] = ()) -> RouteCheck:
    route, findings, runnable = judge_journey(journey, train, rulings)
    result = result_of(findings)
    add_speed_restrictions(result.next_steps, route, journey.restrictions)
    return RouteCheck(**dict(result), route=route, runnable_route_found=runnable)


def judge_journey(journey: Journey, train: Train, rulings: Sequence[Ruling] = ()) -> Judgement:
    """Choose the train's route and evaluate it, without building the report."""
    journey = replace(journey, top_speed=train.top_speed_kmh)
    first = found = _judge(journey, train, rulings)
    # Without topology the search judges section tracks only, so it is repeated without the points that block.
    for _ in range(_MAX_DETOURS):
        if not found.runnable_route_found:
            break
        if not (blocking := set(_blocking_points(journey, found))):
            return found
        if blocking.intersection(journey.stops):
            break
        journey = replace(journey, avoided=[*journey.avoided, *blocking])
        try:
            found = _judge(journey, train, rulings)
        except Problem:
            break
    return first


def _blocking_points(journey: Journey, found: Judgement) -> Iterator[str]:
    passages = found.route.passages
    ends = (passages[0].from_point, *(each.to_point for each in passages))
    datasets = {point.id: point.dataset for point in ends if point}
    for point, findings in zip(found.findings.points, found.findings.in_points, strict=True):
        if any(finding.outcome is CheckOutcome.INCOMPATIBLE for finding in findings.values()):
            dataset = datasets.get(point.id)  # None if it lies inside a section.
            yield journey.snapshot.graph.node_id(dataset, point.id) if dataset else point.id.strip()


def _judge(journey: Journey, train: Train, rulings: Sequence[Ruling]) -> Judgement:
    router = TrainRouter(journey, train)
    avoiding = isinstance(journey.query, CheckQuery) and journey.query.avoid_incompatible
    runnable = find_paths(journey, router.search) if avoiding else []
    route = build_route(journey, [router.on_best_tracks(path) for path in runnable or best_paths(journey)])
    for itinerary in (route, *route.alternatives):
        choose_connections(itinerary, train, route.stops)
    findings = find_on_route(train, list(stretches_of(route)), rulings)
    return Judgement(route, findings, bool(runnable) if avoiding else None)
