"""Runs a fleet check: resolves each vehicle and route as a single check would, and fills in the cells."""

from collections import Counter
from collections.abc import Awaitable, Callable, Sequence
from datetime import UTC, datetime
from operator import attrgetter
from typing import get_args

from starlette.datastructures import State

from rinf_chassis.admission import Progress, run_in_thread
from rinf_chassis.http.problems import Problem
from rinf_compatibility.evaluator import evaluator_for
from rinf_compatibility.routes.report import remarks_on
from rinf_query.planning.checks.models import CheckQuery
from rinf_query.planning.checks.rulings import load_rulings
from rinf_query.planning.fleets.cells import Candidate, cells_on, no_route_cell
from rinf_query.planning.fleets.lists import Fleet, graph_of
from rinf_query.planning.fleets.models import (
    CellVerdict,
    CheckedRoute,
    CheckedVehicle,
    FleetCell,
    FleetCheck,
    FleetProblem,
    FleetRoute,
)
from rinf_query.planning.routes.journeys import Journey
from rinf_query.planning.routes.planner import journey_for
from rinf_query.planning.routes.stops import pinned_points
from rinf_query.planning.trains.models import GivenTrain, ResolvedTrain

_TRAINS_AT_ONCE = 40
"""Bounds the memory of their evaluators. More trains take the routes in several rounds."""

Resolver = Callable[[GivenTrain], Awaitable[ResolvedTrain]]


async def check_fleet(state: State, fleet: Fleet, resolve: Resolver, progress: Progress) -> FleetCheck:
    started, matrix = datetime.now(UTC), _Matrix(state, fleet, progress)
    vehicles = [await matrix.add_vehicle(index, resolve) for index in range(len(fleet.vehicles))]
    routes = sorted(
        ((index, route) for index, route in enumerate(fleet.routes) if route),
        key=lambda each: graph_of(each[1]),
    )
    progress.total, progress.unit = len(matrix.trains) * len(routes), "cells"
    for start in range(0, len(matrix.trains), _TRAINS_AT_ONCE):
        await matrix.fill(matrix.trains[start : start + _TRAINS_AT_ONCE], routes)
    counts = Counter(cell.verdict for cell in matrix.cells)
    problems = {(each.route is not None, each.vehicle or each.route or 0): each for each in matrix.problems}
    return FleetCheck(
        on=fleet.on,
        checked_at=started,
        counts={verdict: counts[verdict] for verdict in get_args(CellVerdict)},
        problems=[problems[key] for key in sorted(problems)],
        vehicles=vehicles,
        routes=matrix.routes,
        cells=sorted(matrix.cells, key=attrgetter("vehicle", "route")),
    )


class _Matrix:
    def __init__(self, state: State, fleet: Fleet, progress: Progress) -> None:
        self._state, self._fleet, self._progress = state, fleet, progress
        self.trains: list[tuple[int, ResolvedTrain]] = []
        self.routes = [_as_given(index, route) for index, route in enumerate(fleet.routes)]
        self.cells: list[FleetCell] = []
        self.problems = [*fleet.problems]

    async def add_vehicle(self, index: int, resolve: Resolver) -> CheckedVehicle:
        given, name = self._fleet.vehicles[index], f"Vehicle {index + 1}"
        if given is None:
            return CheckedVehicle(name=name, vehicle=None)
        try:
            resolved = await resolve(given.vehicle)
        except Problem as problem:
            if problem.status != 422:
                raise
            self.problems.append(FleetProblem(source=given.source, detail=problem.detail, vehicle=index))
            return CheckedVehicle(name=given.name or name, vehicle=None)
        self.trains.append((index, resolved))
        train = resolved.train
        own = train.name or " + ".join(each.vehicle.name or "" for each in train.vehicles).strip(" +")
        return CheckedVehicle(
            name=given.name or own[:200] or name, vehicle=given.vehicle, remarks=list(remarks_on(train))
        )

    async def fill(
        self, trains: Sequence[tuple[int, ResolvedTrain]], routes: Sequence[tuple[int, FleetRoute]]
    ) -> None:
        held = [evaluator_for(each.train) for _, each in trains]
        candidates, basis = [], None
        for index, route in routes:
            try:
                journey = await journey_for(self._state, self.routes[index].query or route)
            except Problem as problem:
                self.cells += [no_route_cell(number, index, problem) for number, _ in trains]
                self.problems.append(
                    FleetProblem(source=route.source or "", detail=problem.detail, route=index)
                )
            else:
                self.routes[index] = _as_found(route, journey)
                if basis != (journey.snapshot, journey.moment):
                    basis = journey.snapshot, journey.moment
                    candidates = [
                        Candidate(number, each.train, await load_rulings(self._state, each, *basis))
                        for number, each in trains
                    ]
                await run_in_thread(self._add_cells, journey, index, candidates)
            self._progress.done = len(self.cells)
        held.clear()

    def _add_cells(self, journey: Journey, index: int, candidates: Sequence[Candidate]) -> None:
        for cell in cells_on(journey, index, candidates):
            self.cells.append(cell)
            self._progress.done += 1


def _as_given(index: int, route: FleetRoute | None) -> CheckedRoute:
    if route is None:
        return CheckedRoute(name=f"Route {index + 1}", query=None)
    query = CheckQuery(**{field: getattr(route, field) for field in CheckQuery.model_fields})
    return CheckedRoute(name=route.name or f"{route.from_} to {route.to}", query=query)


def _as_found(route: FleetRoute, journey: Journey) -> CheckedRoute:
    start, *_, end = map(journey.point, journey.stops)
    assert isinstance(journey.query, CheckQuery)
    ends = f"{start.name or start.id} to {end.name or end.id}"
    return CheckedRoute(
        name=route.name or ends, ends=ends, query=journey.query.model_copy(update=pinned_points(journey))
    )
