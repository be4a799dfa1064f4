"""Finds how a saved route stands on one day. It takes a single check's findings, and builds no report of them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from rinf_chassis.http.problems import Problem
from rinf_compatibility.results import CheckOutcome
from rinf_compatibility.route import stretches_having
from rinf_compatibility.route_findings import RouteFindings
from rinf_compatibility.rulings import Ruling
from rinf_contracts.vehicles import Train
from rinf_query.planning.checks.judge import JourneyJudge
from rinf_query.planning.checks.models import CheckQuery
from rinf_query.planning.routes.journeys import Journey
from rinf_query.planning.routes.models import Route
from rinf_query.planning.routes.planner import best_route
from rinf_query.planning.saved_routes.outlook import Alternative, Obstacle, Standing, Verdict, Way
from rinf_query.planning.saved_routes.ways import WayRestriction

_MAX_OBSTACLES = 200


class StandingFinder:
    """Checks any number of trains on one journey. Those on the same tracks share their `Route` and their `Way`."""

    def __init__(self, journey: Journey) -> None:
        query, self._journey, self._judge = journey.query, journey, JourneyJudge(journey)
        self._ways: dict[int, tuple[Route, Way]] = {}
        """By the route's identity."""
        self._avoiding = None
        if not (isinstance(query, CheckQuery) and query.avoid_incompatible):
            avoiding = query.model_copy(update={"avoid_incompatible": True})
            self._avoiding = JourneyJudge(replace(journey, query=avoiding))

    def find(
        self, train: Train | None, rulings: Sequence[Ruling], *, with_alternative: bool = True
    ) -> tuple[Standing, list[Route]]:
        """Return the standing, with its route and that of its alternative."""
        day = self._journey.moment.on
        try:
            if train is None:
                route = best_route(self._journey)
                return Standing(first_day=day, verdict=Verdict.UNCHECKED, way=way_of(route)), [route]
            route, findings, _ = self._judge.judge(train, rulings)
        except Problem as problem:
            if problem.status >= 500:
                raise
            return Standing(first_day=day, verdict=Verdict.NO_ROUTE, why_no_route=problem.detail), []
        verdict = Verdict(findings.verdict)
        standing = Standing(
            first_day=day, verdict=verdict, way=self._way(route), obstacles=_obstacles(findings, verdict)
        )
        if verdict.blocks and self._avoiding and not with_alternative:
            standing.seeking_alternative = True
        elif verdict.blocks and self._avoiding:
            with suppress(Problem):  # The way round misses one of the stops.
                other, findings, _ = self._avoiding.judge(train, rulings)
                if not (verdict := Verdict(findings.verdict)).blocks:
                    extra, way = round(other.length_km - route.length_km, 3), dict(self._way(other))
                    standing.alternative = Alternative.model_construct(**way, extra_km=extra, verdict=verdict)
                    return standing, [route, other]
        return standing, [route]

    def _way(self, route: Route) -> Way:
        if id(route) not in self._ways:
            self._ways[id(route)] = route, way_of(route)
        return self._ways[id(route)][1]


def way_of(route: Route) -> Way:
    legs = route.legs
    points = [route.from_, *(leg.to for leg in legs)]
    restrictions = {
        (leg.section.dataset, each.id): WayRestriction(
            dataset=leg.section.dataset,
            id=each.id,
            speed_kmh=each.speed_kmh,
            extent=f"line {leg.section.line}, {each.extent}",
        )
        for leg in legs
        for each in leg.speed_restrictions
    }
    return Way(
        length_km=route.length_km,
        points=[point.id.strip() for point in points],
        names=[point.name or point.id.strip() for point in points],
        km=[0, *(leg.cumulative_km for leg in legs)],
        lines=[leg.section.line if leg.covers == "section" else "" for leg in legs],
        speeds=[leg.maximum_speed for leg in legs],
        speed_restrictions=list(restrictions.values()),
    )


def _obstacles(findings: RouteFindings, verdict: Verdict) -> list[Obstacle]:
    """Return what is incompatible, or else every restriction and the first gap in the data of each check."""
    if verdict is Verdict.INCOMPATIBLE:
        found = stretches_having(findings, CheckOutcome.INCOMPATIBLE)
    else:
        found = stretches_having(findings, CheckOutcome.RESTRICTED)[:_MAX_OBSTACLES]
        gaps = stretches_having(findings, CheckOutcome.UNKNOWN, first_only=True)
        found = [*found[: _MAX_OBSTACLES - len(gaps)], *gaps]
    return [
        Obstacle.model_validate({**fields, "check": row.id, "name": row.name})
        for row, fields in found[:_MAX_OBSTACLES]
    ]
