"""Reads the two lists of a fleet check item by item, and refuses a request that is past the limits."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime
from typing import Any

from pydantic import TypeAdapter, ValidationError

from rinf_chassis.admission import checkpoint
from rinf_chassis.http.problems import Problem
from rinf_query.planning.checks.models import CheckQuery
from rinf_query.planning.cost import route_cost
from rinf_query.planning.fleets.models import (
    MAX_CELLS,
    MAX_ROUTES,
    MAX_VEHICLES,
    FleetProblem,
    FleetRequest,
    FleetRoute,
    FleetVehicle,
)
from rinf_query.planning.trains.models import GivenTrain

_SECONDS_PER_CELL = 0.002
_SECONDS_PER_GRAPH = 0.2
_SHARE_OF_SEARCH = 0.25
"""Of a single check's cost, where each vehicle needs a search of its own."""
_MAX_SECONDS = 600
_MAX_CAUSES = 5
_UNION_TAGS = ("named", "described")
_TRAIN = TypeAdapter[GivenTrain](GivenTrain)


@dataclass
class Fleet:
    """A request, as far as it can be read. What cannot is None, and is among the problems."""

    on: date
    vehicles: list[FleetVehicle | None]
    routes: list[FleetRoute | None]
    problems: list[FleetProblem]


def read_routes(request: FleetRequest) -> Fleet:
    """Return the fleet without its vehicles, which may take long to read."""
    vehicles, routes = len(request.vehicles), len(request.routes)
    if not (vehicles and routes):
        raise Problem(422, "invalid-request", "Give at least one vehicle and one route.")
    if vehicles > MAX_VEHICLES or routes > MAX_ROUTES or vehicles * routes > MAX_CELLS:
        raise _too_large(
            f"{vehicles:,} vehicles by {routes:,} routes are past the limit: {MAX_VEHICLES} vehicles, "
            f"{MAX_ROUTES:,} routes and {MAX_CELLS:,} cells."
        )
    fleet = Fleet(request.on or datetime.now(UTC).date(), [], [], [])
    given: Any
    for index, given in enumerate(request.routes):
        source = _source(given, f"routes[{index}]")
        try:
            route = FleetRoute.model_validate(given)
        except ValidationError as error:
            fleet.problems.append(FleetProblem(source=source, detail=causes_of(error), route=index))
            fleet.routes.append(None)
            continue
        shared = {"source": source, "on": route.on or fleet.on, "known_at": request.known_at}
        if "avoid_incompatible" not in route.model_fields_set:
            shared["avoid_incompatible"] = request.avoid_incompatible
        fleet.routes.append(route.model_copy(update=shared))
    return fleet


def read_vehicles(request: FleetRequest, fleet: Fleet) -> None:
    given: Any
    for index, given in enumerate(request.vehicles):
        checkpoint()
        source = _source(given, f"vehicles[{index}]")
        try:
            if isinstance(given, dict) and "source" in given:
                fleet.vehicles.append(FleetVehicle.model_validate(given))
            else:
                fleet.vehicles.append(FleetVehicle(source=source, vehicle=_TRAIN.validate_python(given)))
        except ValidationError as error:
            fleet.problems.append(FleetProblem(source=source, detail=causes_of(error), vehicle=index))
            fleet.vehicles.append(None)


def fleet_cost(fleet: Fleet, vehicles: int) -> float:
    """Estimate the seconds, for admission. Raise a 422 `Problem` if they are too many."""
    routes = [route for route in fleet.routes if route]
    cost = _SECONDS_PER_GRAPH * len({graph_of(route) for route in routes})
    for route in routes:
        search = route_cost(route) * _SHARE_OF_SEARCH
        is_own = route.avoid_incompatible or route.by == "fastest"
        cost += search + vehicles * (_SECONDS_PER_CELL + is_own * search)
    if cost > _MAX_SECONDS:
        raise _too_large(
            f"It would take about {cost / 60:.0f} minutes, and the limit is {_MAX_SECONDS // 60}. With "
            "avoid_incompatible or by=fastest, each vehicle is routed by itself, past each via point and stop."
        )
    return cost


def graph_of(query: CheckQuery) -> tuple[date, tuple[str, ...]]:
    """Return what routes must have in common to be planned on one graph."""
    return query.on or date.min, tuple(sorted(query.datasets))


def causes_of(error: ValidationError) -> str:
    def each() -> Iterator[str]:
        for found in error.errors():
            place = ".".join(str(part) for part in found["loc"] if part not in _UNION_TAGS)
            # A vehicle given alone is read as a train of one.
            place = place.removeprefix("vehicle.").removeprefix("vehicles.0.vehicle").strip(".")
            words = "not known here" if found["type"] == "extra_forbidden" else found["msg"]
            if found["type"] != "too_short" or error.error_count() == 1:
                yield f"{place[:100]}{': ' * bool(place)}{words.removeprefix('Value error, ').rstrip('.')}"

    text = "; ".join(list(each())[:_MAX_CAUSES]) or str(error.errors()[0]["msg"])
    return text.encode(errors="replace").decode() + "." * (not text.endswith("?"))


def _source(given: object, default: str) -> str:
    source = given.get("source") if isinstance(given, dict) else None
    return source[:200] if isinstance(source, str) and source.strip() and source.isprintable() else default


def _too_large(cause: str) -> Problem:
    return Problem(422, "fleet-too-large", f"{cause} Divide the routes among several checks.")
