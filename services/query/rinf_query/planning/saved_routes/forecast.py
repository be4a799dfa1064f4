"""Checks a route today, and on each later day on which something along it starts or ends."""

import asyncio
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

from starlette.datastructures import State

from rinf_chassis.http.problems import Problem
from rinf_compatibility.results import CheckOutcome, CheckResult
from rinf_query.planning.checks.models import CheckQuery
from rinf_query.planning.checks.route_check import run_check
from rinf_query.planning.network.tracks.topology import DatasetTopology
from rinf_query.planning.routes.models import Route
from rinf_query.planning.routes.planner import plan_route
from rinf_query.planning.saved_routes.calendar import fetch_change_days
from rinf_query.planning.saved_routes.outlook import Alternative, Obstacle, Standing, Verdict, Way, extend
from rinf_query.planning.trains.models import ResolvedTrain
from rinf_query.tables.moments import Moment

_MAX_CHECKED_DAYS = 24
_MAX_OBSTACLES = 200


@dataclass
class Forecast:
    points: set[str]
    """The points that affect it: those of every route and alternative, and of the route as it was saved."""
    outlook: list[Standing] = field(default_factory=list)
    route: Route | None = None
    """The route on the first day."""
    datasets: dict[str, int] = field(default_factory=dict)
    """The datasets of its routes, each with the version that was read."""
    next_day: date | None = None
    """The first day on which something starts or ends."""


@dataclass(frozen=True)
class Forecaster:
    state: State
    query: CheckQuery
    train: ResolvedTrain | None

    async def forecast(self, today: date, saved_points: Iterable[str]) -> Forecast:
        forecast = Forecast({id.strip() for id in saved_points})
        day, days, dated = max(today, self.query.on or today), set[date](), set[str]()
        elements: set[str] = set()
        for _ in range(_MAX_CHECKED_DAYS):
            standing, routes = await self._standing(day)
            if routes and not forecast.outlook:
                forecast.route = routes[0]
            extend(forecast.outlook, standing)
            for route in routes:
                forecast.points.update(way_of(route).points, _points_inside_legs(route))
                elements.update([each["element"] for each in route.path.stretches()] if route.path else ())
                forecast.datasets.update(route.dataset_versions)
            if forecast.points != dated:
                days = await fetch_change_days(self.state.database, forecast.points)
                dated = set(forecast.points)
            topologies = (await self.state.networks.at(Moment(day))).topologies.values()
            near = (
                await asyncio.to_thread(_topology_days, topologies, forecast.points, elements)
                if topologies
                else set()
            )
            if (following := min((each for each in days | near if each > day), default=None)) is None:
                break
            forecast.next_day, day = forecast.next_day or following, following
        return forecast

    async def _standing(self, day: date) -> tuple[Standing, list[Route]]:
        query = self.query.model_copy(update={"on": day})
        try:
            if self.train is None:
                route = await plan_route(self.state, query)
                return Standing(first_day=day, verdict=Verdict.UNCHECKED, way=way_of(route)), [route]
            check = await run_check(self.state, query, self.train)
        except Problem as problem:
            if problem.status >= 500:
                raise
            return Standing(first_day=day, verdict=Verdict.NO_ROUTE, why_no_route=problem.detail), []
        standing = Standing(
            first_day=day, verdict=_verdict(check), way=way_of(check.route), obstacles=_obstacles(check)
        )
        if standing.verdict.blocks and not query.avoid_incompatible:
            avoiding = query.model_copy(update={"avoid_incompatible": True, "alternatives": 0})
            other = await run_check(self.state, avoiding, self.train)
            if not _verdict(other).blocks:
                extra = round(other.route.length_km - check.route.length_km, 3)
                standing.alternative = Alternative(
                    **dict(way_of(other.route)), extra_km=extra, verdict=_verdict(other)
                )
                return standing, [check.route, other.route]
        return standing, [check.route]


def way_of(route: Route) -> Way:
    points = [route.from_, *(leg.to for leg in route.legs)]
    return Way(
        length_km=route.length_km,
        points=[point.id.strip() for point in points],
        names=[point.name or point.id.strip() for point in points],
    )


def _points_inside_legs(route: Route) -> set[str]:
    """Return the points whose tracks the path runs on although no leg ends there, and the ends of its sections."""
    ways = [passage.way for passage in route.passages if passage.way]
    runs = [run for way in ways for part in (way.before.runs, way.runs, way.after.runs) for run in part]
    ids = {track.node for run in runs for track in run.piece.stations}
    ids.update(
        *(run.piece.touches for run in runs), *(line.ends for run in runs for line, _ in run.piece.lines)
    )
    return {id.strip() for id in ids}


def _topology_days(topologies: Iterable[DatasetTopology], points: set[str], elements: set[str]) -> set[date]:
    return {day for each in topologies for day in each.change_days_near(points, elements)}


def _verdict(check: CheckResult) -> Verdict:
    return Verdict.COMPATIBLE if check.verdict is CheckOutcome.NOT_APPLICABLE else Verdict(check.verdict)


def _obstacles(check: CheckResult) -> list[Obstacle]:
    """Return what is incompatible, or else every restriction and the first gap in the data of each check."""
    first_gaps = {row.id: (row, stretch) for row, stretch in reversed(check.having(CheckOutcome.UNKNOWN))}
    found = check.having(CheckOutcome.INCOMPATIBLE) or [
        *check.having(CheckOutcome.RESTRICTED),
        *first_gaps.values(),
    ]
    return [Obstacle(**dict(stretch), check=row.id, name=row.name) for row, stretch in found[:_MAX_OBSTACLES]]
