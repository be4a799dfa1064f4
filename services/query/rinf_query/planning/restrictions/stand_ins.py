"""Finds the point that a full file has given a new ID, by where it lies and what it adjoins."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Iterator
from datetime import date
from typing import NamedTuple

from rinf_contracts.restrictions import PointSpan, SpeedRestriction
from rinf_query.planning.network.elements import GraphPoint, GraphSection
from rinf_query.planning.network.graph import NetworkGraph
from rinf_topology.geometry import distance

_SAME_PLACE_M = 200
_TIE_M = 1
_MAX_TIES = 3


class Link(NamedTuple):
    section: GraphSection
    leads_to: str


def descriptions_of(graph: NetworkGraph, dataset: str, id: str, day: date) -> list[GraphPoint]:
    points = graph.descriptions(graph.node_id(dataset, id))
    return [point for point in points if point.dataset == dataset and point.valid.covers(day)]


def links_at(graph: NetworkGraph, dataset: str, point: str, day: date) -> list[Link]:
    node, tails = graph.nodes.get(graph.node_id(dataset, point), -1), graph.arcs["tail"]
    leaving = graph.arcs[bisect_left(tails, node) : bisect_left(tails, node + 1)]
    return [
        Link(section, graph.node_ids[head].strip())
        for serial, head in dict.fromkeys(leaving[["section", "head"]].tolist())
        if (section := graph.sections[serial]).dataset == dataset and section.valid.covers(day)
    ]


def points_at(
    graph: NetworkGraph,
    dataset: str,
    position: tuple[float, float] | None,
    day: date,
    others: Collection[str],
) -> list[GraphPoint]:
    """Return the points nearest to a position, if any is close. `others` are known to be other points."""
    near = [
        (metres, point)
        for points in (graph.points.values() if position else ())
        for point in points
        if point.dataset == dataset and point.valid.covers(day)
        if position and point.longitude is not None and point.latitude is not None
        if (metres := distance(position, (point.longitude, point.latitude))) <= _SAME_PLACE_M
    ]
    least = min((metres for metres, _ in near), default=0)
    nearest = [point for metres, point in near if metres <= least + _TIE_M]
    # A position that many points share is a placeholder, and tells nothing.
    is_telling = len(nearest) <= _MAX_TIES and not any(point.id.strip() in others for point in nearest)
    return nearest if is_telling else []


def points_of(span: PointSpan, graph: NetworkGraph, dataset: str, day: date) -> list[GraphPoint]:
    """Return the span's point or, if it is gone, those that may be it under another ID."""
    if own := descriptions_of(graph, dataset, span.point, day):
        return own
    if found := points_at(graph, dataset, span.position, day, span.neighbours):
        return found
    reached = Counter(
        end for _, end in {(id, link.leads_to) for id, link in near_point(span, graph, dataset, day)}
    )
    between = sorted(id for id, count in reached.items() if count > 1 and id not in span.neighbours)
    return [point for id in between for point in descriptions_of(graph, dataset, id, day)]


def stand_ins_of(restriction: SpeedRestriction, graph: NetworkGraph, day: date) -> set[str]:
    """Return the new IDs of the restriction's points, without padding."""
    found = (
        each for span in restriction.point_spans for each in points_of(span, graph, restriction.dataset, day)
    )
    return {point.id.strip() for point in found} - {id.strip() for id in restriction.points}


def near_point(span: PointSpan, graph: NetworkGraph, dataset: str, day: date) -> Iterator[tuple[str, Link]]:
    """Yield each former neighbour of the span's point, with each of its sections on that point's lines."""
    lines = {line.strip() for line in span.lines}
    for id in span.neighbours:
        links = links_at(graph, dataset, id, day)
        yield from ((id, link) for link in links if link.section.line.strip() in lines)
