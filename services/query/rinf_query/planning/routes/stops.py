"""Refuses the points of a query that no route can have."""

from collections.abc import Sequence
from datetime import date
from itertools import groupby

from rinf_chassis.http.problems import Problem, unavailable
from rinf_contracts.values import Period
from rinf_query.planning.network.graph import Graph
from rinf_query.planning.network.snapshots import Snapshot
from rinf_query.planning.query import RouteQuery
from rinf_query.planning.routes.itineraries import shown_point
from rinf_query.planning.routes.journeys import Journey
from rinf_query.tables.moments import Moment
from rinf_query.tables.search.point_lookup import Place


def known_id(graph: Graph, text: str) -> str | None:
    """The node with this ID. Padding is forgiven, but an exact ID wins."""
    points = graph.points.get(text.strip(), ())
    if point := min(points, key=lambda each: (each.id != text, each.id != text.strip()), default=None):
        return graph.node_id(point.dataset, point.id)
    return None


def node_of(graph: Graph, place: Place) -> str:
    if id := known_id(graph, place.id):
        return id
    raise unavailable("not-ready", f"{place.name} was published this very moment. Ask again.")


def require_datasets(snapshot: Snapshot, names: Sequence[str]) -> None:
    for name in names:
        if name not in snapshot.versions:
            raise Problem(
                422, "unknown-dataset", f"There is no dataset {name!r}. /api/v1/datasets lists them."
            )


def set_out(
    snapshot: Snapshot, query: RouteQuery, moment: Moment, stops: Sequence[str], avoided: Sequence[str]
) -> Journey:
    layout = snapshot.layout(moment.on, frozenset(query.datasets))
    journey = Journey(query, moment, snapshot, layout, [stop for stop, _ in groupby(stops)], avoided)
    if len(journey.stops) == 1:
        detail = f"The route starts and ends at {journey.point(stops[0])}. Choose two different points."
        raise Problem(422, "same-point", detail)
    for stop in journey.stops:
        if stop in avoided:
            detail = (
                f"{journey.point(stop)} is both on the route and to be avoided. Take it out of one of them."
            )
            raise Problem(422, "point-avoided", detail)
        _require_valid(journey, stop)
    return journey


def other_days(periods: Sequence[Period], day: date) -> tuple[str, dict[str, date | None]]:
    """When something applies that does not on the day: in words, and as members of a problem."""
    periods = [period for period in periods if not period.is_empty]
    last = max((period.last for period in periods if period.last < day), default=None)
    following = min((period.first for period in periods if period.first > day), default=None)
    words = "has validity dates that leave no day on which it applies"
    if last:
        words = f"has lapsed: it was last valid on {last}. Ask again with on={last}"
    elif following:
        words = f"is not valid before {following}. Ask again with on={following}"
    return words, {"last_valid_day": last, "next_valid_day": following}


def _require_valid(journey: Journey, stop: str) -> None:
    points, datasets = journey.snapshot.graph.descriptions(stop), journey.query.datasets
    shown = shown_point(stop, points[0])
    if datasets and not any(point.dataset in datasets for point in points):
        detail = f"{shown} is not in {', '.join(datasets)}. Add {points[0].dataset} to datasets."
        raise Problem(422, "point-outside-datasets", detail, point=shown)
    if not any(map(journey.layout.counts, points)):
        periods = [point.valid for point in points if not datasets or point.dataset in datasets]
        words, days = other_days(periods, journey.moment.on)
        raise Problem(422, "lapsed-point", f"{shown} {words}.", headers=None, point=shown, **days)
