"""Names the temporary closure that leaves a journey without a route."""

from itertools import pairwise

import numpy as np

from rinf_chassis.http.problems import Problem
from rinf_contracts.network import Kind, describe
from rinf_query.planning.network.elements import GraphPoint
from rinf_query.planning.routes.journeys import Journey
from rinf_query.planning.routes.models import RouteSection
from rinf_query.planning.routes.no_route.problems import no_route
from rinf_query.planning.routes.passages import passages_of
from rinf_query.planning.routes.restrictions import Restrictions

_PENALTY = 1e6
_CHANGED = (
    " Its section or track has changed since, so it closes what may have replaced it until it is amended."
)


def explain_closure(journey: Journey, free: Journey) -> Problem | None:
    """`free` is the same journey with no restriction. The graphs of the two have the same arcs."""
    if not (restrictions := journey.restrictions):
        return None
    day_graph, closed = journey.day_graph, np.isinf(journey.costs())
    if not (path := free.search(free.costs() + _PENALTY * closed)):
        return None
    if (arc := next((arc for arc in path if closed[arc]), None)) is None:
        point = _without_connection(journey, free, restrictions, path)
        return _in_point(journey, restrictions, point) if point else None
    if point := restrictions.effects(day_graph).closed_in_points.get(arc):
        return _in_point(journey, restrictions, point)
    section, track = day_graph.track_of(arc)
    met = restrictions.on(section, track, day_graph.arcs["forward"].item(arc))
    closure = next(each for each in met if each.speed_kmh == 0)
    until = f"until {closure.valid_until}" if closure.valid_until else "until it is lifted"
    detail = (
        f"Every route meets a closed track: speed restriction {closure.id} sets 0 km/h on the "
        f"{describe(Kind.SECTION, section.identity)}, {closure.extent}, {closure.times or until}."
    )
    detail += _CHANGED * restrictions.has_changed_place(section.dataset, closure.id)
    named = RouteSection(dataset=section.dataset, line=section.line, start=section.start, end=section.end)
    return no_route("closed-track", detail, section=named, speed_restriction=closure.id)


def _without_connection(
    journey: Journey, free: Journey, restrictions: Restrictions, path: list[int]
) -> GraphPoint | None:
    """Return the point on the path whose connections lead over a closed track."""
    graph, causes = journey.snapshot.graph, restrictions.in_points.causes
    lost = free.day_graph.moves.keys() - journey.day_graph.moves.keys()
    ids = [graph.node_ids[free.day_graph.arcs["head"][move[0]]] for move in pairwise(path) if move in lost]
    ids += [passage.to_id for passage in passages_of(free.day_graph, path, journey.moment.on)]
    return next((point for id in ids for point in graph.descriptions(id) if point in causes), None)


def _in_point(journey: Journey, restrictions: Restrictions, point: GraphPoint) -> Problem:
    closures = restrictions.in_points.causes[point]
    shown = journey.point(journey.snapshot.graph.node_id(point.dataset, point.id))
    named = "; ".join(f"speed restriction {each.id} closes {each.extent}, {each.times}" for each in closures)
    detail = f"Every route meets a closed track in {shown}: {named}."
    detail += _CHANGED * any(restrictions.has_changed_place(each.dataset, each.id) for each in closures)
    return no_route("closed-track", detail, point=shown, speed_restriction=closures[0].id)
