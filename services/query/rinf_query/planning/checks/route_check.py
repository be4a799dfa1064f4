"""The entry point for planning a route for a train and checking it."""

from collections.abc import Sequence
from dataclasses import replace

from fastapi import Request
from starlette.datastructures import State

from rinf_chassis.admission import run_in_thread
from rinf_compatibility.routes.report import result_of
from rinf_compatibility.routes.rulings import Ruling
from rinf_contracts.vehicles import Train
from rinf_query.planning.checks.judge import JourneyJudge, Judgement
from rinf_query.planning.checks.models import RouteCheck
from rinf_query.planning.checks.rulings import load_rulings
from rinf_query.planning.checks.speed_conditions import add_speed_restrictions, timed_under_conditions
from rinf_query.planning.query import RouteQuery
from rinf_query.planning.routes.journeys import Journey
from rinf_query.planning.routes.planner import journey_for
from rinf_query.planning.trains.models import ResolvedTrain


async def run_check(source: Request | State, query: RouteQuery, train: ResolvedTrain) -> RouteCheck:
    """Plan and check a route, or raise a 422 `Problem`. Pass a `CheckQuery` to avoid what is incompatible."""
    state = source.app.state if isinstance(source, Request) else source
    journey = await journey_for(state, query)
    rulings = await load_rulings(state, train, journey.snapshot, journey.moment)
    return await run_in_thread(check_journey, journey, train.train, rulings)


def check_journey(journey: Journey, train: Train, rulings: Sequence[Ruling] = ()) -> RouteCheck:
    route, findings, runnable = judge_journey(journey, train, rulings)
    result, route = result_of(findings), timed_under_conditions(route, findings)
    add_speed_restrictions(result.next_steps, route, journey.restrictions)
    return RouteCheck(**dict(result), route=route, runnable_route_found=runnable)


def judge_journey(journey: Journey, train: Train, rulings: Sequence[Ruling] = ()) -> Judgement:
    """Choose the train's route and evaluate it, without building the report."""
    return JourneyJudge(replace(journey, top_speed=train.top_speed_kmh)).judge(train, rulings)
