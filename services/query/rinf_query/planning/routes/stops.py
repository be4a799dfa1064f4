"""Resolves and validates the points of a query."""

from collections.abc import Sequence
from datetime import date
from itertools import groupby

from rinf_chassis.http.problems import Problem, unavailable
from rinf_contracts.values import Period
from rinf_query.planning.network.graph import NetworkGraph
from rinf_query.planning.network.snapshots import NetworkSnapshot
from rinf_query.planning.query import RouteQuery
from rinf_query.planning.routes.itineraries import route_point
from rinf_query.planning.routes.journeys import Journey
from rinf_query.planning.routes.models import Itinerary, RoutePoint
from rinf_query.planning.routes.restrictions import Restrictions
from rinf_query.tables.datasets import unknown_dataset
from rinf_query.tables.moments import Moment
from rinf_query.tables.search.point_lookup import PointMatch


def known_id(graph: NetworkGraph, text: str) -> str | None:
    """Return the node ID of the point with this ID. Padding is ignored, but an exact match wins."""
    points = graph.points.get(text.strip(), ())
    if point := min(points, key=lambda each: (each.id != text, each.id != text.strip()), default=None):
        return graph.node_id(point.dataset, point.id)
    return None


def node_of(graph: NetworkGraph, place: PointMatch) -> str:
    if id := known_id(graph, place.id):
        return id
    raise unavailable("not-ready", f"{place.name} was published this very moment. Ask again.")


def require_datasets(snapshot: NetworkSnapshot, names: Sequence[str]) -> None:
    for name in names:
        if name not in snapshot.versions:
            raise unknown_dataset(name, status=422)


def build_journey(
    snapshot: NetworkSnapshot,
    query: RouteQuery,
    moment: Moment,
    stops: Sequence[str],
    avoided: Sequence[str],
    restrictions: Restrictions | None = None,
) -> Journey:
    placed = restrictions and restrictions.placed_on(snapshot.graph, moment.on)
    closed = placed.in_points.tracks if placed else frozenset()
    day_graph = snapshot.day_graph(moment.on, frozenset(query.datasets), stops[0], closed)
    stops = [stop for stop, _ in groupby(stops)]
    journey = Journey(query, moment, snapshot, day_graph, stops, avoided, restrictions=placed)
    if len(journey.stops) == 1:
        detail = f"The route starts and ends at {journey.point(stops[0])}. Choose two different points."
        raise Problem(422, "same-point", detail)
    for stop in journey.stops:
        if stop in avoided:
            detail = (
                f"{journey.point(stop)} is both on the route and to be avoided. Take it out of one of them."
            )
            raise Problem(422, "point-avoided", detail)
        require_valid(journey, stop)
    return journey


def pinned_points(journey: Journey) -> dict[str, object]:
    """Return the query's ends, via points and stops by their IDs."""
    start, *via, end = (journey.point(stop).id for stop in journey.stops)
    return {
        "from_": start,
        "to": end,
        # A via point that is an end drops out, but a list without any would turn the stops into via points.
        "via": (via or [start] * bool(journey.calls)) if journey.query.via else [],
        "stops": [journey.point(call).id for call in journey.calls],
    }


def stops_on(journey: Journey, itinerary: Itinerary) -> list[RoutePoint]:
    """Return the points at which the train stops between its ends, in running order."""
    if not journey.calls:
        return []
    wanted = {(point := journey.point(node)).id.strip(): point for node in journey.calls}
    passed = {point.id.strip() for leg in itinerary.legs for point in (leg.from_, leg.to)}
    if missed := next((point for id, point in wanted.items() if id not in passed), None):
        detail = f"The route does not pass the stop {missed}. Add it to via, in its place."
        raise Problem(422, "stop-off-route", detail, point=missed)
    return [leg.to for leg in itinerary.legs[:-1] if leg.to.id.strip() in wanted]


def describe_validity(periods: Sequence[Period], day: date) -> tuple[str, dict[str, date | None]]:
    """Say when something that is not valid on the day is valid: in words, and as members of a problem."""
    periods = [period for period in periods if not period.is_empty]
    last = max((period.last for period in periods if period.last < day), default=None)
    following = min((period.first for period in periods if period.first > day), default=None)
    words = "has validity dates that leave no day on which it applies"
    if last:
        words = f"has lapsed: it was last valid on {last}. Ask again with on={last}"
    elif following:
        words = f"is not valid before {following}. Ask again with on={following}"
    return words, {"last_valid_day": last, "next_valid_day": following}


def require_valid(journey: Journey, stop: str) -> None:
    points, datasets = journey.snapshot.graph.descriptions(stop), journey.query.datasets
    shown = route_point(stop, points[0])
    if datasets and not any(point.dataset in datasets for point in points):
        detail = f"{shown} is not in {', '.join(datasets)}. Add {points[0].dataset} to datasets."
        raise Problem(422, "point-outside-datasets", detail, point=shown)
    if not any(map(journey.day_graph.includes, points)):
        periods = [point.valid for point in points if not datasets or point.dataset in datasets]
        words, days = describe_validity(periods, journey.moment.on)
        raise Problem(422, "lapsed-point", f"{shown} {words}.", headers=None, point=shown, **days)
