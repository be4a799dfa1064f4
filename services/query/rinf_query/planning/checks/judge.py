"""Chooses a train's route and evaluates it. Trains on one journey share every step that does not depend on them."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from rinf_chassis.http.problems import Problem
from rinf_compatibility import CheckOutcome
from rinf_compatibility.routes.course import Course
from rinf_compatibility.routes.route_findings import RouteFindings
from rinf_compatibility.routes.rulings import Ruling
from rinf_contracts.vehicles import Train
from rinf_query.planning.assessments.ruling import avoiding_barred
from rinf_query.planning.checks.models import CheckQuery
from rinf_query.planning.checks.parallel_tracks import ParallelTracks
from rinf_query.planning.checks.stretches import stretches_of
from rinf_query.planning.checks.track_choice import other_connections, take_connections
from rinf_query.planning.checks.train_router import TrainRouter
from rinf_query.planning.network.paths import ArcPath
from rinf_query.planning.routes.journeys import Journey
from rinf_query.planning.routes.models import Route
from rinf_query.planning.routes.planner import best_paths, find_paths
from rinf_query.planning.routes.trips import Trip

_MAX_DETOURS = 12


class Judgement(NamedTuple):
    route: Route
    findings: RouteFindings
    runnable_route_found: bool | None


class TripJudgement(NamedTuple):
    """A judgement for those who show no route."""

    trip: Trip
    findings: RouteFindings
    runnable_route_found: bool | None


@dataclass
class _Search:
    """A journey with one set of costs, and what was found with them."""

    journey: Journey
    tracks: dict[tuple[int, ...], ParallelTracks] = field(default_factory=dict)
    _best: list[ArcPath] | Problem | None = None

    def best_paths(self) -> list[ArcPath]:
        if self._best is None:
            try:
                self._best = best_paths(self.journey)
            except Problem as problem:
                self._best = problem
        if isinstance(self._best, Problem):
            raise self._best.with_traceback(None)
        return self._best


class JourneyJudge:
    """Trains that take the same tracks get the same `Trip`, which is timed at the journey's own `top_speed`."""

    def __init__(self, journey: Journey) -> None:
        self._journey = journey
        self._searches: dict[Hashable, _Search] = {}
        self._trips: dict[Hashable, Trip] = {}
        self._courses: dict[Hashable, tuple[Trip, Course]] = {}

    def judge(self, train: Train, rulings: Sequence[Ruling] = ()) -> Judgement:
        """Raise a 422 `Problem` if there is no route."""
        trip, findings, runnable_route_found = self.judge_trip(train, rulings)
        return Judgement(trip.route, findings, runnable_route_found)

    def judge_trip(self, train: Train, rulings: Sequence[Ruling] = ()) -> TripJudgement:
        found = self._around_blocking_points(train, rulings)
        if found.runnable_route_found and rulings:
            conflicts = found.findings.having(CheckOutcome.INCOMPATIBLE)
            if any(finding.assessment for _, finding in conflicts):
                plain = self._attempt(train, rulings, tuple(self._journey.avoided), may_avoid=False)
                return plain._replace(runnable_route_found=False)
        return found

    def _around_blocking_points(self, train: Train, rulings: Sequence[Ruling]) -> TripJudgement:
        avoided = tuple(self._journey.avoided)
        first = found = self._attempt(train, rulings, avoided)
        # Without topology the search judges section tracks only, so it is repeated without the points that block.
        for _ in range(_MAX_DETOURS):
            if not found.runnable_route_found:
                break
            if not (blocking := set(self._blocking_points(found))):
                return found
            if blocking.intersection(self._journey.stops):
                break
            avoided += tuple(sorted(blocking))
            try:
                found = self._attempt(train, rulings, avoided)
            except Problem:
                break
        return first

    def _attempt(
        self, train: Train, rulings: Sequence[Ruling], avoided: tuple[str, ...], *, may_avoid: bool = True
    ) -> TripJudgement:
        search, query = self._search_for(train, avoided), self._journey.query
        router = TrainRouter(search.journey, train)
        avoiding = may_avoid and isinstance(query, CheckQuery) and query.avoid_incompatible
        runnable = (
            find_paths(search.journey, avoiding_barred(router.search, search.journey, rulings))
            if avoiding
            else []
        )
        paths = [router.on_best_tracks(path, search.tracks) for path in runnable or search.best_paths()]
        trip, course = self._course_on(paths, train)
        return TripJudgement(
            trip, RouteFindings(train, course, rulings), bool(runnable) if avoiding else None
        )

    def _search_for(self, train: Train, avoided: tuple[str, ...]) -> _Search:
        journey = self._journey
        speed = train.top_speed_kmh if journey.query.by == "fastest" or journey.restrictions else None
        if (speed, avoided) not in self._searches:
            self._searches[speed, avoided] = _Search(replace(journey, top_speed=speed, avoided=avoided))
        return self._searches[speed, avoided]

    def _course_on(self, paths: Sequence[ArcPath], train: Train) -> tuple[Trip, Course]:
        arcs = tuple(map(tuple, paths))
        if arcs not in self._trips:
            self._trips[arcs] = Trip.on(self._journey, paths)
        trip = self._trips[arcs]
        changes = tuple(tuple(other_connections(passages, train, trip.stops)) for passages in trip.ways)
        if (arcs, changes) not in self._courses:
            if any(changes):
                route = (trip := Trip.on(self._journey, paths)).route
                for itinerary, connections in zip((route, *route.alternatives), changes, strict=True):
                    take_connections(itinerary, connections)
                trip.passages[:] = route.passages
            self._courses[arcs, changes] = trip, Course(list(stretches_of(trip)))
        return self._courses[arcs, changes]

    def _blocking_points(self, found: TripJudgement) -> Iterator[str]:
        passages = found.trip.passages
        ends = (passages[0].from_point, *(each.to_point for each in passages))
        datasets = {point.id: point.dataset for point in ends if point}
        for point, findings in zip(found.findings.points, found.findings.in_points, strict=True):
            if any(finding.outcome is CheckOutcome.INCOMPATIBLE for finding in findings.values()):
                dataset = datasets.get(point.id)  # None if it lies inside a section.
                yield self._journey.snapshot.graph.node_id(dataset, point.id) if dataset else point.id.strip()
