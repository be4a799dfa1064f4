"""Explains where the sections leave a gap between two points."""

from collections.abc import Iterable
from math import cos, inf, radians

import numpy as np
import shapely

from rinf_chassis.http.problems import Problem
from rinf_query.planning.network.day_graph import DayGraph
from rinf_query.planning.network.elements import GraphSection
from rinf_query.planning.network.paths import reachable
from rinf_query.planning.routes.journeys import Journey, straight_km
from rinf_query.planning.routes.models import RoutePoint
from rinf_query.planning.routes.no_route.problems import no_route


def explain_gap(journey: Journey) -> Problem:
    graph = journey.snapshot.graph
    day_graph = DayGraph(graph, journey.moment.on, journey.day_graph.datasets, connections=False)
    sides = []
    for stop in (journey.stops[0], journey.stops[-1]):
        if stop not in graph.nodes or not day_graph.leaving(graph.nodes[stop]):
            point = journey.point(stop)
            return no_route(
                "point-on-no-section", f"No section starts or ends at {point} that day.", point=point
            )
        arcs = day_graph.arcs.compress(np.isin(day_graph.tails, reachable(day_graph, graph.nodes[stop])))
        sides.append([graph.sections[serial] for serial in np.unique(arcs["section"]).tolist()])
    near, far = sides
    lines = {(each.dataset, each.line) for each in near} & {(each.dataset, each.line) for each in far}
    if lines:
        near, far = ([each for each in side if (each.dataset, each.line) in lines] for side in sides)
    ends = _nearest(_ends(journey, near), _ends(journey, far))
    apart = straight_km(*ends)
    between = f"{ends[0]} and {ends[1]}" + (f", {apart:,.1f} km apart" if apart < inf else "")
    if lines:
        at_gap = (each for each in near if ends[0].id.strip() in (each.start.strip(), each.end.strip()))
        line = next(at_gap, near[0]).line
        return no_route(
            "gap-in-line", f"Line {line.strip()} has a gap between {between}.", line=line, ends=ends
        )
    here, there = (sorted({each.dataset for each in side}) for side in sides)
    networks = f"They are in separate networks ({', '.join(here)}; {', '.join(there)}) that no section joins."
    return no_route("separate-networks", f"{networks} The nearest ends are {between}.", ends=ends)


def _ends(journey: Journey, sections: Iterable[GraphSection]) -> list[RoutePoint]:
    node_id = journey.snapshot.graph.node_id
    ids = dict.fromkeys(node_id(each.dataset, id) for each in sections for id in (each.start, each.end))
    return [journey.point(id) for id in ids]


def _nearest(near: list[RoutePoint], far: list[RoutePoint]) -> tuple[RoutePoint, RoutePoint]:
    placed = [[point for point in side if point.latitude or point.longitude] for side in (near, far)]
    if not all(placed):
        return near[-1], far[0]
    squeeze = cos(radians(placed[0][0].latitude or 0))
    here, there = (
        shapely.points([((point.longitude or 0) * squeeze, point.latitude or 0) for point in side])
        for side in placed
    )
    pairs, distances = shapely.STRtree(np.asarray(there)).query_nearest(
        np.asarray(here), return_distance=True
    )
    one, other = pairs[:, distances.argmin()].tolist()
    return placed[0][one], placed[1][other]
