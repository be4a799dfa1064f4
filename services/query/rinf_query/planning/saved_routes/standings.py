"""Finds how a saved route stands on one day. It takes a single check's findings, and builds no report of them."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

from rinf_chassis.http.problems import Problem
from rinf_compatibility.results import CheckOutcome
from rinf_compatibility.routes.report import stretches_having
from rinf_compatibility.routes.route_findings import RouteFindings
from rinf_compatibility.routes.rulings import Ruling
from rinf_contracts.restrictions import SpeedRestriction
from rinf_contracts.vehicles import Train
from rinf_query.planning.checks.judge import JourneyJudge
from rinf_query.planning.checks.models import CheckQuery
from rinf_query.planning.routes.journeys import Journey
from rinf_query.planning.routes.models import LegRestriction, Route
from rinf_query.planning.routes.passages import LegPassage, points_of
from rinf_query.planning.routes.planner import best_paths
from rinf_query.planning.routes.trips import Trip
from rinf_query.planning.saved_routes.outlook import Alternative, Obstacle, Standing, Verdict
from rinf_query.planning.saved_routes.ways import Way, WayRestriction
from rinf_query.planning.successions.points import former_points

_MAX_OBSTACLES = 200


class StandingFinder:
    """Checks any number of trains on one journey. Those on the same tracks share their `Trip` and their `Way`."""

    def __init__(self, journey: Journey) -> None:
        query, self._journey, self._judge = journey.query, journey, JourneyJudge(journey)
        self._ways: dict[Trip, Way] = {}
        self._avoiding = None
        if not (isinstance(query, CheckQuery) and query.avoid_incompatible):
            avoiding = query.model_copy(update={"avoid_incompatible": True})
            self._avoiding = JourneyJudge(replace(journey, query=avoiding))

    def find(
        self, train: Train | None, rulings: Sequence[Ruling], *, with_alternative: bool = True
    ) -> tuple[Standing, list[Trip]]:
        """Return the standing, with its trip and that of its alternative."""
        day = self._journey.moment.on
        try:
            if train is None:
                trip = Trip.on(self._journey, best_paths(self._journey))
                return Standing(first_day=day, verdict=Verdict.UNCHECKED, way=self._way(trip)), [trip]
            trip, findings, _ = self._judge.judge_trip(train, rulings)
        except Problem as problem:
            if problem.status >= 500:
                raise
            return Standing(first_day=day, verdict=Verdict.NO_ROUTE, why_no_route=problem.detail), []
        verdict = Verdict(findings.verdict)
        standing = Standing(
            first_day=day, verdict=verdict, way=self._way(trip), obstacles=_obstacles(findings, verdict)
        )
        if verdict.blocks and self._avoiding and not with_alternative:
            standing.seeking_alternative = True
        elif verdict.blocks and self._avoiding:
            with suppress(Problem):  # The way round misses one of the stops.
                other, findings, _ = self._avoiding.judge_trip(train, rulings)
                if not (verdict := Verdict(findings.verdict)).blocks:
                    extra, way = round(other.km[-1] - trip.km[-1], 3), dict(self._way(other))
                    standing.alternative = Alternative.model_construct(**way, extra_km=extra, verdict=verdict)
                    return standing, [trip, other]
        return standing, [trip]

    def _way(self, trip: Trip) -> Way:
        if trip not in self._ways:
            restrictions = self._journey.restrictions
            met = map(restrictions.on_leg, trip.passages) if restrictions else ()
            way = self._ways[trip] = _way_along(trip.passages, trip.km, met)
            way.former_points = former_points(
                self._journey.snapshot.graph, (each.section for each in trip.passages)
            )
            if restrictions and way.speed_restrictions is not None:
                way.speed_restrictions += map(_in_point, restrictions.slow_in_points(trip.passages))
        return self._ways[trip]


def _in_point(restriction: SpeedRestriction) -> WayRestriction:
    extent = f"point {restriction.point}, {restriction.extent}"
    if restriction.starts_at or restriction.ends_at:
        extent += f", {restriction.times}"
    return WayRestriction(
        dataset=restriction.dataset, id=restriction.id, speed_kmh=restriction.speed_kmh, extent=extent
    )


def way_of(route: Route) -> Way:
    met = (leg.speed_restrictions for leg in route.legs)
    return _way_along(route.passages, [0, *(leg.cumulative_km for leg in route.legs)], met)


def _way_along(passages: Sequence[LegPassage], km: list[float], met: Iterable[list[LegRestriction]]) -> Way:
    """`met` has the temporary speed restrictions of each leg, or nothing if there are none."""
    points = points_of(passages)
    restrictions = {
        (passage.section.dataset, each.id): WayRestriction(
            dataset=passage.section.dataset,
            id=each.id,
            speed_kmh=each.speed_kmh,
            extent=f"line {passage.section.line}, {each.extent}" + f", {each.times}" * bool(each.times),
        )
        for passage, on_leg in zip(passages, met, strict=False)
        for each in on_leg
    }
    return Way(
        length_km=km[-1],
        points=[id.strip() for id, _ in points],
        names=[name or id.strip() for id, name in points],
        km=km,
        lines=[each.section.line if each.covers == "section" else "" for each in passages],
        speeds=[each.track.speed for each in passages],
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
