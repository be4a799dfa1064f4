"""Finds how a saved route stands on one day. It takes a single check's findings, and builds no report of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from rinf_chassis.http.problems import Problem
from rinf_compatibility.results import CheckOutcome
from rinf_compatibility.route import stretches_having
from rinf_compatibility.route_findings import RouteFindings
from rinf_compatibility.rulings import Ruling
from rinf_contracts.vehicles import Train
from rinf_query.planning.checks.models import CheckQuery
from rinf_query.planning.checks.route_check import judge_journey
from rinf_query.planning.routes.journeys import Journey
from rinf_query.planning.routes.models import Route
from rinf_query.planning.routes.planner import best_route
from rinf_query.planning.saved_routes.outlook import Alternative, Obstacle, Standing, Verdict, Way

_MAX_OBSTACLES = 200


@dataclass(frozen=True)
class StandingFinder:
    """Checks any number of trains on one journey."""

    journey: Journey
    with_alternatives: bool = True

    def find(self, train: Train | None, rulings: Sequence[Ruling]) -> tuple[Standing, list[Route]]:
        """Return the standing, with its route and that of its alternative."""
        day, query = self.journey.moment.on, self.journey.query
        try:
            if train is None:
                route = best_route(self.journey)
                return Standing(first_day=day, verdict=Verdict.UNCHECKED, way=way_of(route)), [route]
            route, findings, _ = judge_journey(self.journey, train, rulings)
        except Problem as problem:
            if problem.status >= 500:
                raise
            return Standing(first_day=day, verdict=Verdict.NO_ROUTE, why_no_route=problem.detail), []
        verdict = Verdict(findings.verdict)
        standing = Standing(
            first_day=day, verdict=verdict, way=way_of(route), obstacles=_obstacles(findings, verdict)
        )
        has_avoided = isinstance(query, CheckQuery) and query.avoid_incompatible
        if verdict.blocks and self.with_alternatives and not has_avoided:
            try:
                other, findings, _ = judge_journey(self._avoiding, train, rulings)
            except Problem:  # The way round misses one of the stops.
                return standing, [route]
            if not (verdict := Verdict(findings.verdict)).blocks:
                extra = round(other.length_km - route.length_km, 3)
                standing.alternative = Alternative(**dict(way_of(other)), extra_km=extra, verdict=verdict)
                return standing, [route, other]
        return standing, [route]

    @cached_property
    def _avoiding(self) -> Journey:
        return replace(self.journey, query=self.journey.query.model_copy(update={"avoid_incompatible": True}))


def way_of(route: Route) -> Way:
    legs = route.legs
    points = [route.from_, *(leg.to for leg in legs)]
    return Way(
        length_km=route.length_km,
        points=[point.id.strip() for point in points],
        names=[point.name or point.id.strip() for point in points],
        km=[0, *(leg.cumulative_km for leg in legs)],
        lines=[leg.section.line if leg.covers == "section" else "" for leg in legs],
        speeds=[leg.maximum_speed for leg in legs],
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
